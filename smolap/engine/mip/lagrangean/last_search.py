"""The multipliers, sites and pseudocosts of a level's last search, as a warm start for a slightly changed model.

Any multipliers within their limits give a valid bound, and the sites are only tried, so nothing here has to be right.
"""

import numpy as np

from smolap.engine.mip.branching import Pseudocosts
from smolap.engine.mip.lagrangean.structure import Structure
from smolap.engine.sparse import Mask, Vector
from smolap.engine.warm_start import WarmStart


class LastSearch:
    """A centre's multiplier is kept as a share of its flows' cost, so that it follows a changed demand or rate."""

    def __init__(self, structure: Structure, level: int, warm_start: WarmStart) -> None:
        self._entries, self._key = warm_start.entries, (LastSearch, level, structure.equal.tobytes())
        costs = np.bincount(structure.flows.centre, np.abs(structure.flows.cost), len(structure.limit))
        self._scale, self._columns = np.where(costs > 0, costs, 1), structure.columns
        self._most = structure.most

    def recall(self) -> tuple[Vector, Mask] | None:
        """The root's multipliers, and the master columns that the plan used."""
        if not (kept := self._entries.get(self._key)):
            return None
        return np.minimum(kept[0] * self._scale, self._most), np.isin(self._columns, kept[1])

    def pseudocosts(self) -> Pseudocosts:
        """Those of the earlier searches over the same columns, if any. This search adds to them."""
        key = Pseudocosts, *self._key[1:], self._columns.tobytes()
        found: Pseudocosts = self._entries.setdefault(key, Pseudocosts(len(self._columns)))
        found.halve_weights()
        return found

    def keep(self, multipliers: Vector, x: Vector) -> None:
        self._entries[self._key] = multipliers / self._scale, np.flatnonzero(x)
