"""Presolve for routes that some best plan never uses. A route is a column that helps to meet just one demand row.

dominated    its centre has another route that nothing limits, and that costs no more on any level or under any cap.
             That is so beside a site that is always open and has no capacity, or where a shortage costs less
over a cap   it is a 0-1 choice, and would break a cap even if all other centres took their cheapest routes

A cap is any row that has most of the routes in it, such as one that holds an earlier level at its optimum.
"""

from dataclasses import replace

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.presolve import Infeasible, minimal_activity, with_demands_as_minimums
from smolap.engine.program import Program
from smolap.engine.sparse import Mask, least


def without_unused_routes(program: Program) -> Program:
    """Returns `program` if it has none."""
    routes = DemandRoutes(program)
    if not len(unused := routes.column[routes.over_a_cap() | routes.dominated()]):
        return program
    upper = program.upper.copy()
    upper[unused] = 0
    return replace(program, upper=upper)


class DemandRoutes:
    """Each route has a `column`, a demand row with nothing but routes in it, and the amount that meets that row."""

    def __init__(self, program: Program) -> None:
        program, self._is_demand = with_demands_as_minimums(
            program, (program.lower == 0) & (program.upper > 0)
        )
        self._program, matrix = program, program.matrix
        is_live = (program.lower != 0) | (program.upper != 0)
        entries = np.flatnonzero(self._is_demand[matrix.row] & is_live[matrix.column])
        row, column = matrix.row[entries], matrix.column[entries]
        is_other = (np.bincount(column)[column] > 1) | (program.lower[column] != 0)
        kept = np.bincount(row, is_other)[row] == 0
        self.column, self._centre = column[kept], row[kept]
        self._amount = program.limit[self._centre] / matrix.value[entries[kept]]

        is_route = np.bincount(self.column, minlength=matrix.width) > 0
        lengths = matrix.row_sums(is_route[matrix.column] & (matrix.value > 0))
        self._is_cap = (2 * lengths > len(self.column)) & ~program.equal
        self._caps = matrix.select(rows=self._is_cap)
        self._loads = self._caps.dense()[:, self.column] * self._amount

    def over_a_cap(self) -> Mask:
        """Each demand is added to the cap at the price of its cheapest route. Raises Infeasible if that breaks it."""
        program, activity = self._program, minimal_activity(self._caps, self._program)
        is_over = np.zeros(len(self.column), bool)
        for loads, limit, lowest, size in zip(
            self._loads, program.limit[self._is_cap], activity.total, activity.size
        ):
            cheapest = least(self._centre, loads, len(program.limit))
            cheapest = np.where(np.isfinite(cheapest), cheapest.clip(0), 0)
            room = limit - lowest - cheapest.sum() + 2 * tol.HARD_ROW * (size + cheapest.sum() + abs(limit))
            if room < 0:
                raise Infeasible
            is_over |= loads - cheapest[self._centre] > room * self._amount
        is_over &= program.integer[self.column]
        return is_over

    def dominated(self) -> Mask:
        """What such a route ships can move to its centre's best unlimited route, and no row or level is the worse."""
        program, matrix, column = self._program, self._program.matrix, self.column
        elsewhere = ~self._is_demand[matrix.row]
        is_unlimited = matrix.column_sums(elsewhere & ~self._is_cap[matrix.row])[column] == 0
        if not len(candidates := np.flatnonzero(is_unlimited & (program.upper[column] >= self._amount))):
            return np.zeros(len(column), bool)
        is_needed = matrix.column_sums(elsewhere & ((matrix.value < 0) | program.equal[matrix.row])) > 0
        can_move = (~is_needed & (program.step == 0) & (program.costs >= 0).all(axis=0))[column]
        costs = np.vstack([program.costs[:, column] * self._amount, self._loads])
        candidates = candidates[can_move[candidates]]
        candidates = candidates[np.argsort(-costs[:, candidates].sum(axis=0), kind="stable")]
        best = np.full(matrix.height, -1)
        best[self._centre[candidates]] = candidates
        best = best[self._centre]
        has_other = can_move & (best >= 0) & (best != np.arange(len(best)))
        is_dominated: Mask = has_other & (costs >= costs[:, best]).all(axis=0)
        return is_dominated
