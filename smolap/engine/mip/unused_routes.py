"""Presolve for routes that some best plan never uses. A route is a column that helps to meet just one demand row.

dominated    its centre has another route that nothing limits, and that costs no more on any level or under any cap.
             That is so beside a site that is always open and has no capacity, or where a shortage costs less
over a cap   it is a 0-1 choice, and would break a cap even if all other centres took their cheapest routes

A cap is any row that has most of the routes in it, such as one that holds an earlier level at its optimum.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.presolve import minimal_activity, with_demands_as_minimums
from smolap.engine.program import Program
from smolap.engine.sparse import Indices, Mask, Vector, least


class DemandRoutes(NamedTuple):
    """For each route: its column, its demand row, and the amount with which it meets that row alone."""

    column: Indices
    centre: Indices
    amount: Vector


def without_unused_routes(program: Program) -> Program:
    """Returns `program` if it has none."""
    is_free = program.lower < program.upper
    turned, is_demand = with_demands_as_minimums(program, is_free & (program.lower == 0))
    routes, matrix = _routes(turned, is_demand), turned.matrix
    is_route = np.zeros(matrix.width, bool)
    is_route[routes.column] = True
    is_cap = (
        2 * matrix.row_sums(is_route[matrix.column] & (matrix.value > 0)) > len(routes.column)
    ) & ~turned.equal
    is_unused = _dominated(turned, routes, is_demand, is_cap)
    if turned.integer[routes.column].any():
        for i in np.flatnonzero(is_cap).tolist():
            is_unused |= _over_cap(turned, routes, i)
    if not is_unused.any():
        return program
    upper = program.upper.copy()
    upper[routes.column[is_unused]] = 0
    return replace(program, upper=upper)


def _routes(program: Program, is_demand: Mask) -> DemandRoutes:
    """Those of the demand rows that have nothing else in them."""
    matrix = program.matrix
    entries = np.flatnonzero(
        is_demand[matrix.row] & ((program.lower != 0) | (program.upper != 0))[matrix.column]
    )
    row, column = matrix.row[entries], matrix.column[entries]
    is_other = (np.bincount(column)[column] > 1) | (program.lower[column] != 0)
    kept = np.bincount(row, is_other)[row] == 0
    return DemandRoutes(column[kept], row[kept], (program.limit[row] / matrix.value[entries])[kept])


def _dominated(program: Program, routes: DemandRoutes, is_demand: Mask, is_cap: Mask) -> Mask:
    """What such a route ships can move to its centre's best unlimited route, and no row or level is the worse."""
    matrix, (column, centre, amount) = program.matrix, routes
    elsewhere = ~is_demand[matrix.row]
    is_unlimited = (matrix.column_sums(elsewhere & ~is_cap[matrix.row])[column] == 0) & (
        program.upper[column] >= amount
    )
    if not is_unlimited.any():
        return is_unlimited
    is_needed = matrix.column_sums(elsewhere & ((matrix.value < 0) | program.equal[matrix.row])) > 0
    can_move = (~is_needed & (program.step == 0) & (program.costs >= 0).all(axis=0))[column]
    costs = np.vstack([program.costs, matrix.select(rows=is_cap).dense()])[:, column] * amount
    candidates = np.flatnonzero(is_unlimited & can_move)
    candidates = candidates[np.argsort(-costs[:, candidates].sum(axis=0), kind="stable")]
    best = np.full(matrix.height, -1)
    best[centre[candidates]] = candidates
    best = best[centre]
    has_other: Mask = can_move & (best >= 0) & (best != np.arange(len(best)))
    return has_other & np.all(costs >= costs[:, best], axis=0)


def _over_cap(program: Program, routes: DemandRoutes, i: int) -> Mask:
    """Each demand row is added to the cap at the price of its cheapest route. One step of a route must then fit."""
    (column, centre, amount), cap = routes, program.matrix.select(rows=np.arange(len(program.limit)) == i)
    cost = cap.dense()[0, column] * amount
    cheapest = least(centre, cost, len(program.limit))
    cheapest = np.where(np.isfinite(cheapest), cheapest.clip(0), 0)
    activity = minimal_activity(cap, program)
    size = activity.size[0] + cheapest.sum() + abs(program.limit[i])
    room = program.limit[i] - activity.total[0] - cheapest.sum() + 2 * tol.HARD_ROW * size
    is_too_dear: Mask = (cost - cheapest[centre]) / amount > room
    return is_too_dear & program.integer[column]
