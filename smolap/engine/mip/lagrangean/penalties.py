"""Penalties: how far the master's bound must rise when a site is closed, and when it is opened.

A whole choice of sites costs the bound plus a loss: the reduced cost of each site that is not at its cheaper end, and
the binding row's multiplier for each unit of that row which is left unused. The sites for which a change is cheapest
are the core, whose subsets are enumerated. Any change outside the core loses at least its own reduced cost.
"""

import sys

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.mip.lagrangean.master import SiteChoice
from smolap.engine.mip.node_bounds import NodeBounds
from smolap.engine.mip.subsets import least_by_item, subsets
from smolap.engine.presolve import Infeasible
from smolap.engine.sparse import Mask, Vector


def fix_sites(
    choice: SiteChoice, bound: float, bounds: NodeBounds, is_site: Mask, cutoff: float
) -> tuple[NodeBounds, float]:
    """Reduced-cost fixing by the penalties, and the bound that they give. Raises Infeasible if it passes the cutoff."""
    if bound > cutoff:
        raise Infeasible
    free, cutoff = is_site & (bounds.lower < bounds.upper), min(cutoff, sys.float_info.max)
    closed, opened = (bound + each * (1 - tol.HARD_ROW) for each in penalties(choice, bounds, is_site))
    bound = float(np.minimum(closed, opened)[free].max(initial=bound))
    if bound > cutoff:
        raise Infeasible
    lower = np.where(free & (closed > cutoff), bounds.upper, bounds.lower)
    return NodeBounds(lower, np.where(free & (opened > cutoff), bounds.lower, bounds.upper)), bound


def penalties(choice: SiteChoice, bounds: NodeBounds, is_site: Mask) -> tuple[Vector, Vector]:
    """For each master column, at its lower and at its upper bound. They count only for the sites that are free."""
    is_up, changes = choice.reduced < 0, np.abs(choice.reduced)
    kept, changed = np.zeros(len(changes)), changes
    if binding := choice.binding:
        moves = (bounds.lower < bounds.upper) & (binding.row != 0)
        if moves.any() and is_site[moves].all():
            sites = moves.nonzero()[0]
            sites = sites[changes[sites].argsort(kind="stable")]
            room = binding.limit - binding.row @ np.where(is_up, bounds.upper, bounds.lower)
            added = np.where(is_up, -binding.row, binding.row)[sites]
            own = _losses(changes[sites], added, float(room), binding.price) - binding.price * binding.allowed
            kept += max(0.0, own[:, 0].min())
            changed = changes + kept
            kept[sites], changed[sites] = own
    return np.where(is_up, changed, kept), np.where(is_up, kept, changed)


def _losses(changes: Vector, added: Vector, room: float, price: float) -> Vector:
    """The least loss if each site is left as it is, and if it is changed. The cheapest changes come first."""
    size = min(tol.KNAPSACK_CORE, len(changes))
    outside = [*changes[size : size + 2].tolist(), np.inf, np.inf]
    loads = added[:size] @ subsets(size)
    losses = changes[:size] @ subsets(size) + price * (room - loads)
    kept, changed = found = np.empty((2, len(changes)))
    found[:, :size] = least_by_item(np.where(loads <= room, losses, np.inf))
    kept[size:] = found[:, 0].min()
    np.minimum(kept, outside[0], out=kept)
    changed[:size] = np.minimum(changed[:size], changes[:size] + outside[0])

    order = loads.argsort()
    least = np.append(np.inf, np.minimum.accumulate(losses[order]))
    alone = least[loads[order].searchsorted(room - added[size:], "right")] - price * added[size:]
    another = np.where(np.arange(len(alone)) == 0, outside[1], outside[0])
    changed[size:] = changes[size:] + np.minimum(alone, another)
    changed[np.maximum(0, added) + np.minimum(0, added).sum() > room] = np.inf
    return found
