"""The location structure of a presolved level, found from the shapes of its rows.

flows        columns that serve a demand row, each as a share of its upper bound. A 0-1 site controls each
master       all other columns: the sites, the deviations and so on
capacity     for each site, at most one row `sum(weight * flow) <= site`, which is kept
site rows    a few rows with no flow in them, such as a budget, which are kept
caps         those that count the flows as the level does are kept too: see `cost_caps.py`
priced rows  the demand rows and all others. Each has a multiplier, and is scaled so that its limit is near 1
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smolap.engine import tolerances as tol
from smolap.engine.mip.cost_caps import CostCap, without_cost_cap, without_own_cap
from smolap.engine.mip.lagrangean.open_sites import with_constants_in_limits, with_open_sites
from smolap.engine.mip.node_bounds import NodeBounds
from smolap.engine.mip.variable_upper_bounds import controlling_binaries, covering_row
from smolap.engine.presolve import (
    euclidean_reduction,
    maximal_activity,
    with_demands_as_minimums,
    without_loose_rows,
)
from smolap.engine.program import Program
from smolap.engine.sparse import Indices, Mask, Matrix, Vector, greatest, least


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

    A priced row's multiplier is at `most` so much, and with `equal` has either sign.
    No plan is worse on the level than `ceiling`. The row of `cap` is over the master columns.
    """

    flows: FlowColumns
    columns: Indices
    master: Program
    priced: Matrix
    limit: Vector
    equal: Mask
    is_demand: Mask
    ceiling: float
    cap: CostCap | None
    most: Vector

    def ceiling_within(self, bounds: NodeBounds) -> float:
        """The most that the cap leaves for the level."""
        if not self.cap:
            return math.inf
        return self.cap.limit - float(self.cap.row @ np.where(self.cap.row > 0, bounds.lower, bounds.upper))

    @property
    def is_plain(self) -> bool:
        """Whether the only priced rows are demands that flows alone must meet."""
        movable = (self.master.lower < self.master.upper)[self.priced.column]
        return bool(self.is_demand.all() and not movable.any() and not len(self.flows.side.value))

    @property
    def has_dear_shortage(self) -> bool:
        """Whether the dearest flow is one that is always open, as a shortage with a penalty is."""
        return bool(self.master.lower[self.flows.site[self.flows.cost.argmax()]] > 0)


def find_structure(program: Program, level: int) -> Structure | None:
    program, ceiling = without_own_cap(without_loose_rows(program, level), level)
    width, program = len(program.lower), with_constants_in_limits(program)
    site = controlling_binaries(program)
    is_amount = (program.lower == 0) & (program.upper > 0) & np.isfinite(program.upper) & ~program.integer
    program, is_demand = with_demands_as_minimums(program, is_amount & (site >= 0))
    matrix = program.matrix
    in_demand = is_demand[matrix.row]
    is_flow = (
        is_amount
        & (matrix.column_sums(in_demand) > 0)
        & (matrix.column_sums(in_demand & (matrix.value > 0)) == 0)
    )
    if not program.costs[level, is_flow & (site >= 0)].any():  # Shortages are then all that the level prices.
        is_flow &= site >= 0
    columns = np.flatnonzero(~is_flow & ((program.lower != 0) | (program.upper != 0)))
    controls = site[is_flow & (site >= 0)]
    if len(controls) < tol.LAGRANGEAN_FLOWS or not _sites_decide(program, controls, columns):
        return None
    if (site[is_flow] < 0).any():
        program = with_open_sites(program, is_flow & (site < 0))
        site, added = controlling_binaries(program), np.arange(width, len(program.lower))
        columns, is_flow = np.append(columns, added), np.pad(is_flow, (0, len(added)))
    return _structure(program, level, is_flow, site, columns, width, ceiling)


def _structure(
    program: Program, level: int, is_flow: Mask, site: Indices, columns: Indices, width: int, ceiling: float
) -> Structure:
    """The master columns from `width` on are the sites that are always open."""
    program, cap = without_cost_cap(program, level, is_flow)
    weight, implied = _capacities(program, is_flow, site)
    kept = _site_rows(program, is_flow)
    master = program.only_rows(kept)
    if weight.any():
        master = master.with_rows(*covering_row(program, binary=site))
    elif program.deviation[master.matrix.column].any():
        master = _with_capped_overloads(master, *covering_row(program, with_deviations=True, binary=site))
    in_master = np.isin(np.arange(len(is_flow)), columns)
    master, is_own = master.only_columns(in_master), columns < width
    master = replace(master, lower=np.where(is_own, master.lower, 1), integer=master.integer & is_own)

    priced, is_demand = with_demands_as_minimums(program.only_rows(~implied & ~kept), is_flow)
    rows = priced.matrix
    amounts = rows.value * np.where(is_flow, program.upper, 1)[rows.column]
    scale = _row_scales(priced, amounts, is_demand)
    rows = replace(rows, value=amounts / scale[rows.row])
    column = np.flatnonzero(is_flow)
    column = column[np.argsort(site[column], kind="stable")]
    centre, share, side = _flows(rows, column, is_demand)
    cost = (program.costs[level] * program.upper)[column]
    flows = FlowColumns(
        len(columns), (np.cumsum(in_master) - 1)[site[column]], centre, share, cost, weight[column], side
    )
    found = Structure(
        flows,
        columns,
        euclidean_reduction(master),
        rows.select(columns=in_master),
        priced.limit / scale,
        priced.equal,
        is_demand,
        ceiling,
        cap and cap._replace(row=cap.row[in_master]),
        np.full(len(scale), np.inf),
    )
    return _without_surplus(found)


def _with_capped_overloads(master: Program, covering: Matrix, limit: Vector) -> Program:
    """Where a row caps the overloads, the sites must hold the rest of the demand. That is the sum of the two rows."""
    row, rows = covering.dense().sum(axis=0), master.matrix.dense()
    is_overload = (row < 0) & ~master.integer
    caps = np.flatnonzero((rows[:, is_overload] > 0).all(axis=1))
    if not len(caps) or not is_overload.any() or master.lower[is_overload].min() < 0:
        return master
    factor = (-row[is_overload] / rows[caps[0], is_overload]).max()
    row = np.where(is_overload, 0, row + factor * rows[caps[0]])
    limit = limit + tol.COVERING_MARGIN * np.abs(limit) + factor * master.limit[caps[0]]
    return master.with_rows(Matrix.from_dense(row[None]), limit)


def _without_surplus(structure: Structure) -> Structure:
    """Cut each flow down to its centre's demand, where a minimum load has let it be larger.

    Otherwise a site that is slightly open could meet a whole demand. What is shipped beyond the demand never pays,
    and so can be left out, as long as its cost limits the multipliers of the rows that it eases.
    """
    flows, side = structure.flows, structure.flows.side
    asked = maximal_activity(structure.priced, structure.master).total - structure.limit
    part = asked[flows.centre] / flows.share
    is_cut = (part > 0) & (part < 1 - tol.HARD_ROW) & (flows.cost >= 0) & ~structure.equal[flows.centre]
    is_cut &= side.column_sums((structure.equal | structure.is_demand)[side.row]) == 0
    if not is_cut.any():
        return structure
    eases = is_cut[side.column] & (side.value < 0)
    prices = (flows.cost / np.maximum(1, side.column_sums(eases)))[side.column] / -side.value
    part = np.where(is_cut, part, 1)
    flows = replace(
        flows,
        share=flows.share * part,
        cost=flows.cost * part,
        weight=flows.weight * part,
        side=replace(side, value=side.value * part[side.column]),
    )
    return replace(structure, flows=flows, most=least(side.row[eases], prices[eases], side.height))


def _sites_decide(program: Program, controls: Indices, columns: Indices) -> bool:
    """Whether the master columns are bounded, and the integer ones are 0-1 and at least half of them sites."""
    ranges, sites = (program.upper - program.lower)[columns], np.count_nonzero(np.bincount(controls))
    choices = columns[program.integer[columns]]
    is_binary = (program.lower[choices] == 0) & (program.upper[choices] == 1)
    return bool(np.isfinite(ranges).all() and is_binary.all() and len(choices) <= 2 * sites)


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
    """Of the rows with no flow in them, the longest."""
    matrix = program.matrix
    length = np.where(matrix.row_sums(is_flow[matrix.column]) == 0, matrix.row_sums(None), 0)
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
