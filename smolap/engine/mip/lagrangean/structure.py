"""The location structure of a presolved level, found from the shapes of its rows.

flows        columns that a 0-1 site controls and that serve a demand row, each as a share of its upper bound
master       all other columns: the sites, the deviations and so on
capacity     for each site, at most one row `sum(weight * flow) <= site`, which is kept
site rows    a few rows with no flow in them, such as a budget, which are kept
priced rows  the demand rows and all others. Each has a multiplier, and is scaled so that its limit is near 1
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smolap.engine import tolerances as tol
from smolap.engine.mip.variable_upper_bounds import controlling_binaries, covering_row
from smolap.engine.presolve import euclidean_reduction, with_demands_as_minimums, without_loose_rows
from smolap.engine.program import Program
from smolap.engine.sparse import Indices, Mask, Matrix, Vector, greatest


@dataclass(frozen=True, eq=False)
class FlowColumns:
    """A flow covers `share` of the priced row `centre`. `side` has its entries in other priced rows.

    The flows stand in the order of their sites, which are among the `width` master columns.
    """

    width: int
    site: Indices
    centre: Indices
    share: Vector
    cost: Vector
    weight: Vector
    side: Matrix

    def select(self, kept: Mask) -> "FlowColumns":
        at = np.flatnonzero(kept)
        side = self.side.select(columns=kept) if len(self.side.value) else replace(self.side, width=len(at))
        return FlowColumns(
            self.width,
            self.site[at],
            self.centre[at],
            self.share[at],
            self.cost[at],
            self.weight[at],
            side,
        )

    def by_site(self, parts: Vector) -> Vector:
        """Add up one number for each flow."""
        sums, (sites, starts, _) = np.zeros(self.width), self._runs
        sums[sites] = np.add.reduceat(parts, starts)
        return sums

    def of_site(self, values: NDArray[Any]) -> NDArray[Any]:
        """Each flow's value, from one for each master column."""
        return values.repeat(self._runs[2])

    @cached_property
    def _runs(self) -> tuple[Indices, Indices, Indices]:
        """The sites that have flows, where their flows start, and how many each master column has."""
        starts = self.site.searchsorted(np.arange(self.width + 1))
        counts = np.diff(starts)
        return counts.nonzero()[0], starts[:-1][counts > 0], counts

    @cached_property
    def has_weights(self) -> bool:
        return bool(self.weight.any())

    def reduced_costs(self, multipliers: Vector) -> Vector:
        reduced = self.cost - multipliers[self.centre] * self.share
        return reduced + self.side.transposed_times(multipliers) if len(self.side.value) else reduced


@dataclass(frozen=True, eq=False)
class Structure:
    """`master` is the program over the master columns and the site rows. `priced` has those columns' other entries.

    A priced row with `equal` has a multiplier of either sign. No plan is worse on the level than `ceiling`.
    """

    flows: FlowColumns
    columns: Indices
    master: Program
    priced: Matrix
    limit: Vector
    equal: Mask
    is_demand: Mask
    ceiling: float

    @property
    def is_plain(self) -> bool:
        """Whether the only priced rows are demands that flows alone must meet."""
        movable = (self.master.lower < self.master.upper)[self.priced.column]
        return bool(self.is_demand.all() and not movable.any() and not len(self.flows.side.value))


def find_structure(program: Program, level: int) -> Structure | None:
    program, ceiling = _without_own_cap(without_loose_rows(program, level), level)
    site = controlling_binaries(program)
    is_flow = (site >= 0) & (program.upper > 0) & np.isfinite(program.upper) & ~program.integer
    program, is_demand = with_demands_as_minimums(program, is_flow)
    matrix = program.matrix
    is_flow &= matrix.column_sums(is_demand[matrix.row]) > 0
    columns = np.flatnonzero(~is_flow & ((program.lower != 0) | (program.upper != 0)))
    if is_flow.sum() < tol.LAGRANGEAN_FLOWS or not _sites_decide(program, np.unique(site[is_flow]), columns):
        return None

    weight, implied = _capacities(program, is_flow, site)
    kept = _site_rows(program, is_flow)
    master = program.only_rows(kept)
    if weight.any():
        master = master.with_rows(*covering_row(program))
    in_master = np.isin(np.arange(matrix.width), columns)

    priced = program.only_rows(~implied & ~kept)
    rows, is_demand = priced.matrix, is_demand[~implied & ~kept]
    amounts = rows.value * np.where(is_flow, program.upper, 1)[rows.column]
    scale = _row_scales(priced, amounts, is_demand)
    rows = replace(rows, value=amounts / scale[rows.row])
    column = np.flatnonzero(is_flow)
    column = column[np.argsort(site[column], kind="stable")]
    centre, share, side = _flows(rows, column, is_demand)
    cost = (program.costs[level] * program.upper)[column]
    return Structure(
        FlowColumns(
            len(columns), (np.cumsum(in_master) - 1)[site[column]], centre, share, cost, weight[column], side
        ),
        columns,
        euclidean_reduction(master.only_columns(in_master)),
        rows.select(columns=in_master),
        priced.limit / scale,
        priced.equal,
        is_demand,
        ceiling,
    )


def _sites_decide(program: Program, sites: Indices, columns: Indices) -> bool:
    """Whether the master columns are bounded, and the integer ones are 0-1 and at least half of them sites."""
    ranges = (program.upper - program.lower)[columns]
    choices = ranges[program.integer[columns] & (ranges > 0)]
    return bool(np.isfinite(ranges).all() and (choices == 1).all() and len(choices) <= 2 * len(sites))


def _without_own_cap(program: Program, level: int) -> tuple[Program, float]:
    """A row that limits the level's own cost need not be priced: it is a cutoff."""
    matrix, cost = program.matrix, program.costs[level]
    is_cap = (matrix.row_sums(None) == np.count_nonzero(cost)) & ~program.equal & cost.any()
    if not is_cap.any():
        return program, math.inf
    is_cap &= matrix.row_sums(matrix.value != cost[matrix.column]) == 0
    limit = program.limit[is_cap].min(initial=math.inf)
    return program.only_rows(~is_cap), float(limit + 2 * tol.HARD_ROW * abs(limit) + program.constants[level])


def _capacities(program: Program, is_flow: Mask, site: Indices) -> tuple[Vector, Mask]:
    """Each column's weight in its site's tightest capacity row; and the rows that these and the sites imply."""
    matrix = program.matrix
    loads = is_flow[matrix.column] & (matrix.value > 0)
    site_of_row = greatest(matrix.row[loads], site[matrix.column[loads]], matrix.height)
    own_flow = loads & (site[matrix.column] == site_of_row[matrix.row])
    own_site = (matrix.column == site_of_row[matrix.row]) & (matrix.value < 0)
    fixed_at_zero = ((program.lower == 0) & (program.upper == 0))[matrix.column]
    capacity = matrix.row_sums(-matrix.value * own_site)
    is_capacity = (matrix.row_sums(~(own_flow | own_site | fixed_at_zero)) == 0) & (capacity > 0)
    is_capacity &= (program.limit == 0) & ~program.equal

    entries = np.flatnonzero(own_flow & is_capacity[matrix.row])
    row, column = matrix.row[entries], matrix.column[entries]
    weights = matrix.value[entries] * program.upper[column] / capacity[row]
    full_load = np.bincount(row, weights, matrix.height)
    binding = np.flatnonzero(full_load > 1 + tol.HARD_ROW)
    binding = binding[np.argsort(-full_load[binding], kind="stable")]
    tightest = np.isin(
        np.arange(matrix.height), binding[np.unique(site_of_row[binding], return_index=True)[1]]
    )
    weight = np.bincount(column, weights * tightest[row], matrix.width).astype(float)
    looser = np.bincount(row, weights > weight[column], matrix.height) == 0
    return weight, is_capacity & (looser | (full_load <= 1 + tol.HARD_ROW))


def _site_rows(program: Program, is_flow: Mask) -> Mask:
    """Of the rows with nothing but integer variables and deviations in them, the longest."""
    matrix = program.matrix
    other = is_flow | (~program.integer & ~program.deviation & (program.lower < program.upper))
    length = np.where(matrix.row_sums(other[matrix.column]) == 0, matrix.row_sums(None), 0)
    longest = np.argsort(-length, kind="stable")[: tol.KEPT_SITE_ROWS]
    return np.isin(np.arange(matrix.height), longest) & (length > 0)


def _row_scales(priced: Program, amounts: Vector, is_demand: Mask) -> Vector:
    """A row that sums over many centres is broken by about the square root of their number."""
    largest = greatest(priced.matrix.row, np.abs(amounts), priced.matrix.height)
    largest, limit = np.where(largest > 0, largest, 1), np.abs(priced.limit)
    return np.where(is_demand, limit, np.sqrt(largest * np.maximum(largest, limit)))


def _flows(rows: Matrix, column: Indices, is_demand: Mask) -> tuple[Indices, Vector, Matrix]:
    """Each flow's centre, which is the first of its demand rows; its share of that; and the entries that are left."""
    place = np.full(rows.width, -1)
    place[column] = np.arange(len(column))
    place = place[rows.column]
    rows = Matrix.of(rows.row, place, rows.value * (place >= 0), rows.height, len(column))
    entries = np.flatnonzero(is_demand[rows.row])[::-1]
    first = np.zeros(rows.width, np.intp)
    first[rows.column[entries]] = entries
    rest = rows.value.copy()
    rest[first] = 0
    return rows.row[first], -rows.value[first], rows.with_values(rest)
