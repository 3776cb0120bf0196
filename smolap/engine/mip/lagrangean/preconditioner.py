"""The direction in which the multipliers move for a subgradient: a change of variables that evens out their scales.

A centre's multiplier takes steps in proportion to its own size, so large and remote centres keep up. That of any
other row on the flows takes shorter steps, the more they would change the reduced costs of the centres' near flows.

A cap is a row with most of the flows in it. Raising its multiplier makes them all dearer, so each centre's multiplier
rises with it, by the mean entry of its near flows. What is left of the change is small, and allows longer steps.
"""

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.mip.lagrangean.structure import FlowColumns, Structure
from smolap.engine.sparse import Vector


class Preconditioner:
    def __init__(self, structure: Structure) -> None:
        flows, priced, self._structure = structure.flows, structure.priced, structure
        cost = self._means(flows, np.abs(flows.cost / flows.share))
        self._by_cost = np.where(cost > 0, cost / (cost[structure.is_demand].mean() or 1), 1)
        self._scale = self._by_cost.copy()
        self._is_cap = (2 * flows.side.row_sums(None) > len(flows.site)) & ~structure.is_demand
        self._of_sites = tol.SITE_CURVATURE * priced.row_sums(priced.value**2)
        self._least = np.where(structure.equal, -np.inf, 0.0)
        self._shifts = np.zeros((0, len(cost)))

    def fit(self, near: FlowColumns, multipliers: Vector) -> None:
        """Take the steps from these multipliers, and from the flows that are near at them."""
        is_demand = self._structure.is_demand
        if usual := np.abs(multipliers[is_demand]).mean():
            own = np.abs(multipliers) / usual
            self._scale[is_demand] = (own + tol.STEP_BY_COST * (self._by_cost - own))[is_demand]
        if not len((side := near.side).value):
            return
        counts = np.bincount(near.centre)[near.centre]
        parts = side.value**2 / (near.share**2 * counts * self._scale[near.centre])[side.column]
        curvature = side.row_sums(parts)
        rows = (curvature > 0) & ~is_demand
        self._scale[rows] = (
            np.where(self._is_cap, tol.CAP_STEP, tol.SIDE_STEP)[rows] / (curvature + self._of_sites)[rows]
        )
        if self._is_cap.any():
            self._shifts = np.array(
                [self._means(near, own / near.share) for own in side.select(rows=self._is_cap).dense()]
            )

    def direction(self, subgradient: Vector, multipliers: Vector) -> tuple[Vector, float]:
        """Before the shift, with no move past a multiplier's limits; and the gain that a step of 1 promises."""
        if len(self._shifts):
            subgradient = subgradient.copy()
            subgradient[self._is_cap] += self._shifts @ subgradient
        can_move = np.where(subgradient > 0, multipliers < self._structure.most, multipliers > self._least)
        direction = subgradient * can_move * self._scale
        return direction, float(subgradient @ direction)

    def shift(self, move: Vector, multipliers: Vector) -> Vector | float:
        """How far the centres' multipliers go along with this move of the caps'."""
        if not len(self._shifts):
            return 0.0
        return np.maximum(move, self._least - multipliers)[self._is_cap] @ self._shifts

    def _means(self, flows: FlowColumns, values: Vector) -> Vector:
        count = len(self._structure.limit)
        return np.bincount(flows.centre, values, count) / np.maximum(
            1, np.bincount(flows.centre, None, count)
        )
