"""The assignment structure of a presolved level, found from the shapes of its rows.

routes       0-1 columns, of which each centre takes exactly one
master       all other columns, then one that is fixed at 1 for each site that is always open
capacity     for each site, at most one row `sum(weight * route) <= capacity * site`, which is kept
site rows    rows with no route in them, such as a budget, which are kept
priced rows  all others, such as minimum loads. Each has a multiplier, and is scaled so that its entries are near 1
surplus      what a route ships beyond the demand. It is left out, but its cost limits the multipliers of its rows
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.mip.variable_upper_bounds import controlling_binaries, variable_upper_bounds
from smolap.engine.presolve import euclidean_reduction, inequalities, maximal_activity, without_loose_rows
from smolap.engine.program import Program
from smolap.engine.sparse import Indices, Mask, Matrix, Vector, greatest, least


@dataclass(frozen=True, eq=False)
class RouteColumns:
    """`column` is a route's place among the program's integer variables, and `side` has its priced entries."""

    column: Indices
    site: Indices
    centre: Indices
    cost: Vector
    weight: Vector
    side: Matrix

    def select(self, kept: Mask) -> "RouteColumns":
        side = self.side.select(columns=kept)
        return RouteColumns(
            self.column[kept], self.site[kept], self.centre[kept], self.cost[kept], self.weight[kept], side
        )


@dataclass(frozen=True, eq=False)
class Assignment:
    """
    columns      the places of the master's integer columns among the program's integer variables
    ceiling      for each priced row, the least that a surplus costs for each unit by which it eases the row
    """

    routes: RouteColumns
    centres: int
    demand: float
    capacity: Vector
    master: Program
    columns: Indices
    priced: Matrix
    limit: Vector
    ceiling: Vector
    granularity: float

    @cached_property
    def minimum_loads(self) -> tuple[Vector, Vector]:
        """For each site, what a priced row asks it to carry if it is open; and the cost of each unit of shortfall."""
        side, priced, routes = self.routes.side, self.priced, self.routes
        site = greatest(side.row, routes.site[side.column], side.height)
        unit = side.row_sums(routes.weight[side.column]) / side.row_sums(np.abs(side.value)).clip(tol.ZERO)
        others = side.row_sums((side.value > 0) | (routes.site[side.column] != site[side.row]))
        rows = (others + priced.row_sums(priced.column != site[priced.row]) == 0) & (unit > 0)
        site, asked = site[rows].astype(np.intp), (priced.row_sums(priced.value) - self.limit) * unit
        minimum = greatest(site, asked[rows] * (1 - tol.HARD_ROW), len(self.capacity)).clip(0)
        return minimum, least(site, self.ceiling[rows] / unit[rows], len(self.capacity))


def find_assignment(program: Program, level: int) -> Assignment | None:
    is_free = program.lower < program.upper
    choices, amounts = (
        int(np.sum(is_free & kind)) for kind in (program.integer, ~program.integer & ~program.deviation)
    )
    if choices < max(tol.ASSIGNMENT_ROUTES, amounts):  # An amount can only be the surplus of one choice.
        return None
    program = without_loose_rows(program, level)
    place = np.flatnonzero((program.lower < program.upper)[program.integer])
    program = program.without_fixed()
    granularity = float(program.granularity[level])
    program, ceiling = _without_surplus(program, level)
    eased, program = program.only_rows(ceiling < np.inf), program.only_rows(ceiling == np.inf)
    matrix, limit = program.matrix, program.limit
    binary = program.integer & (program.lower == 0) & (program.upper == 1)
    label, is_partition = _centres(matrix, limit, binary)
    is_route = label >= 0
    is_decided = np.where(
        program.integer, binary, program.deviation & np.isfinite(program.upper - program.lower)
    ).all()
    if (
        is_route.sum() < max(tol.ASSIGNMENT_ROUTES, (~is_route).sum())
        or not is_decided
        or not program.costs[level][is_route].any()
    ):
        return None

    site, weight, capacity, implied = _sites(program, matrix, limit, label)
    in_master = np.concatenate([~is_route, np.isin(np.arange(len(capacity)), site[is_route])[matrix.width :]])
    length = np.where(matrix.row_sums(is_route[matrix.column]) > 0, 0, matrix.row_sums(None))
    is_kept = (np.argsort(np.argsort(-length, kind="stable")) < tol.KEPT_SITE_ROWS) & (length > 0)
    is_priced = ~(is_kept | is_partition | implied)
    priced = replace(matrix.select(rows=is_priced).stacked(eased.matrix), width=len(in_master))
    scale = greatest(priced.row, np.abs(priced.value), priced.height)
    priced = priced.with_values(priced.value / scale[priced.row])

    centre = np.unique(label[is_route], return_inverse=True)[1]
    site, capacity = (np.cumsum(in_master) - 1)[site[is_route]], capacity[in_master]
    weight, capacity, demand = _in_one_unit(site, centre, weight[is_route], capacity)
    master = program.only_rows(is_kept).only_columns(~is_route)
    master = master.padded(len(capacity) - len(master.lower), lower=1)
    cover = np.array([-demand * (1 - tol.COVERING_MARGIN)])
    side = priced.select(columns=np.pad(is_route, (0, matrix.height + 1)))
    return Assignment(
        RouteColumns(place[is_route[binary]], site, centre, program.costs[level][is_route], weight, side),
        int(centre.max()) + 1,
        demand,
        capacity * (1 + tol.HARD_ROW),
        euclidean_reduction(master.with_rows(Matrix.from_dense(-capacity[None]), cover)),
        place[~is_route[binary]],
        priced.select(columns=in_master),
        np.concatenate([limit[is_priced], eased.limit]) / scale,
        np.concatenate([np.full(is_priced.sum(), np.inf), ceiling[ceiling < np.inf]]) * scale,
        granularity,
    )


def _without_surplus(program: Program, level: int) -> tuple[Program, Vector]:
    """The inequalities that can bind without those columns; and their ceilings, which share each column's cost."""
    controlled, by = variable_upper_bounds(program)
    is_surplus = np.isin(np.arange(len(program.lower)), controlled[np.bincount(by)[by] == 1])
    is_surplus &= ~program.integer & (program.costs[level] >= 0)
    matrix, limit = inequalities(program)
    eases = is_surplus[matrix.column] & (matrix.value < 0)
    cost = (program.costs[level] / np.maximum(1, matrix.column_sums(eases)))[matrix.column]
    ceiling = least(matrix.row[eases], (cost / -matrix.value)[eases], matrix.height)
    program = (
        program.only_rows(np.zeros(len(program.limit), bool))
        .with_rows(matrix, limit)
        .only_columns(~is_surplus)
    )
    can_bind = (maximal_activity(program.matrix, program).total > limit) & (program.matrix.row_sums(None) > 0)
    return program.only_rows(can_bind), ceiling[can_bind]


def _centres(matrix: Matrix, limit: Vector, binary: Mask) -> tuple[Vector, Mask]:
    """For each column a label of its centre, or -1; and the rows that give each centre at least and at most one."""
    row, column, length = matrix.row, matrix.column, matrix.row_sums(None)
    low, high = least(row, matrix.value, matrix.height), greatest(row, matrix.value, matrix.height)
    is_binary = (matrix.row_sums(~binary[column]) == 0) & (length > 1)
    at_most = is_binary & (high <= limit) & (limit < 2 * low * (1 - tol.HARD_ROW))
    at_least = is_binary & (high <= limit * (1 - tol.DEVIATION)) & (limit < 0)
    packing = greatest(column[at_most[row]], row[at_most[row]], matrix.width)
    first, last = least(row, packing[column], matrix.height), greatest(row, packing[column], matrix.height)
    is_whole_set = (
        (first == last) & (first >= 0) & (length == length[first.clip(0, len(length) - 1).astype(int)])
    )
    centre = np.where(np.isin(packing, first[at_least & is_whole_set]), packing, -1)
    return centre, (at_least | at_most) & is_whole_set & np.isin(first, centre)


def _sites(
    program: Program, matrix: Matrix, limit: Vector, centre: Vector
) -> tuple[Indices, Vector, Vector, Mask]:
    """Each route's site and weight, each site's capacity, and the rows that these imply.

    A site is the 0-1 column that controls the route. One that is always open is numbered after the columns, by its
    capacity row; the last number is for the routes that have neither.
    """
    row, column, (height, width) = matrix.row, matrix.column, (matrix.height, matrix.width)
    site = controlling_binaries(program)
    site[(centre < 0) | (centre[site] >= 0)] = -1
    loads = (centre >= 0)[column] & (matrix.value > 0)
    owner = greatest(row[loads], site[column[loads]], height)
    opens = (column == owner[row]) & (matrix.value < 0)
    room = limit - matrix.row_sums(matrix.value * opens)
    is_capacity = (matrix.row_sums(~(opens | loads & (site[column] == owner[row]))) == 0) & (room > 0)
    pairs = np.unique(row[loads] * height + centre[column[loads]].astype(np.intp))
    is_capacity &= (np.bincount(pairs // height, minlength=height) == matrix.row_sums(loads)) & (limit >= 0)

    entries = np.flatnonzero(loads & is_capacity[row])
    row, column, value = row[entries], column[entries], matrix.value[entries]
    full_load = np.bincount(row, value / room[row], height)
    order = np.lexsort((row, full_load[row]))
    tightest = np.full(width, height)
    tightest[column[order]] = row[order]
    site = np.where(site >= 0, site, width + tightest)
    chosen = np.full(width + height + 1, -1)
    chosen[site[column[order]]] = row[order]
    weight = np.bincount(column, value * (chosen[site[column]] == row), width).astype(float)
    capacity = np.where(chosen >= 0, room[chosen], 0)
    is_larger = value * capacity[site[column]] > weight[column] * room[row] * (1 + tol.DEVIATION)
    is_larger |= weight[column] == 0
    one_site = least(row, site[column], height) == greatest(row, site[column], height)
    return (
        site,
        weight,
        capacity,
        one_site & ((np.bincount(row, is_larger, height) == 0) | (full_load <= 1 + tol.HARD_ROW)),
    )


def _in_one_unit(
    site: Indices, centre: Indices, weight: Vector, capacity: Vector
) -> tuple[Vector, Vector, float]:
    """The weights and capacities, scaled so that a centre weighs about the same everywhere; and the least total."""
    scale, loaded = np.ones(len(capacity)), weight > 0
    for _ in range(tol.COVERING_PASSES):
        demand = least(centre[loaded], (weight * scale[site])[loaded], centre.max() + 1)
        scale = greatest(site[loaded], demand[centre[loaded]] / weight[loaded], len(capacity)).clip(0)
    weight = weight * scale[site]
    return weight, capacity * scale, float(least(centre, weight, centre.max() + 1).sum())
