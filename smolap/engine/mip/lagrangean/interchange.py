"""Local search over the open sites by add, drop and swap moves, with each centre served from its nearest.

All moves are priced at once from each centre's nearest and second nearest open site, as in Resende and Werneck,
"A fast swap-based local search procedure for location problems" (2007). The rows on the sites are kept. Capacities
count only through the prices that the caller has added to the costs, so the result is a plan to try.
"""

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.mip.lagrangean.structure import FlowColumns, Structure
from smolap.engine.mip.node_bounds import NodeBounds
from smolap.engine.monitor import Monitor
from smolap.engine.presolve import inequalities
from smolap.engine.sparse import Indices, Mask, Vector, least


def interchange(
    structure: Structure,
    flows: FlowColumns,
    site_costs: Vector,
    bounds: NodeBounds,
    is_open: Mask,
    monitor: Monitor,
) -> Mask:
    master, is_open = structure.master, is_open.copy()
    if not is_open.any() or not len(flows.site):
        return is_open
    matrix, limit = inequalities(master)
    # A last column of zeros stands for no site, which makes adds and drops into swaps.
    rows, cost = np.pad(matrix.dense(), ((0, 0), (0, 1))), np.append(site_costs, 0)
    free = master.integer & (bounds.lower < bounds.upper)
    size = np.abs(flows.cost).max() + np.abs(cost).max()
    flows, visited = _cheapest_of_each_route(flows, len(structure.limit)), set()
    while is_open.tobytes() not in visited:  # Rounding could make a cycle of moves look like savings.
        monitor.check()
        visited.add(is_open.tobytes())
        point = np.where(master.integer, is_open, bounds.upper)
        room = limit - matrix.times(point) + tol.HARD_ROW * np.abs(limit)
        entering, leaving = (
            np.flatnonzero(np.append(sites, True)) for sites in (free & ~is_open, free & is_open)
        )
        change = _transport_changes(
            flows, is_open | (bounds.lower > 0), len(structure.limit), entering, leaving
        )
        change += cost[entering, None] - cost[leaving]
        for row, left in zip(rows, room):
            change[row[entering, None] - row[leaving] > left] = np.inf
        i, k = np.unravel_index(change.argmin(), change.shape)
        if change[i, k] >= -tol.LEAST_SAVING * size:
            break
        is_open[[site for site in (entering[i], leaving[k]) if site < len(is_open)]] ^= True
    return is_open


def _cheapest_of_each_route(flows: FlowColumns, centres: int) -> FlowColumns:
    """A site may reach a centre by several flows, such as road and rail. A move saves on only one of them."""
    route = flows.site * centres + flows.centre
    order = np.lexsort((flows.cost / flows.share, route))
    is_cheapest = np.zeros(len(route), bool)
    is_cheapest[order] = np.diff(route[order], prepend=-1) > 0
    return flows.select(is_cheapest)


def _transport_changes(
    flows: FlowColumns, is_open: Mask, centres: int, entering: Indices, leaving: Indices
) -> Vector:
    """The change in the flows' cost when the site down is opened and the site across is closed."""
    cost, size = flows.cost / flows.share, len(is_open) + 1
    unserved = centres * (np.abs(cost).max() + 1)
    usable = np.flatnonzero(is_open[flows.site])
    centre = flows.centre[usable]
    first = np.minimum(least(centre, cost[usable], centres), unserved)
    best = usable[cost[usable] == first[centre]]
    nearest = np.full(centres, size - 1)
    nearest[flows.centre[best]] = flows.site[best]
    others = usable[flows.site[usable] != nearest[centre]]
    second = np.minimum(least(flows.centre[others], cost[others], centres), unserved)

    near = np.flatnonzero(cost < second[flows.centre])
    site, centre, cost = flows.site[near], flows.centre[near], cost[near]
    gain = np.bincount(site, np.maximum(0, first[centre] - cost), size)
    loss = np.bincount(nearest, second - first, size)
    down, across = np.full((2, size), -1)
    down[entering], across[leaving] = np.arange(len(entering)), np.arange(len(leaving))
    both = (down[site] >= 0) & (across[nearest[centre]] >= 0)
    saved = second[centre] - np.maximum(cost, first[centre])
    pairs = down[site] * len(leaving) + across[nearest[centre]]
    extra = np.bincount(pairs[both], saved[both], len(entering) * len(leaving)).reshape(len(entering), -1)
    change: Vector = loss[leaving] - gain[entering, None] - extra
    return change
