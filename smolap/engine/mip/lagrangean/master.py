"""The master problem: choose the sites, given a value for each, under the few rows on the sites alone.

It is solved as a linear program. Mostly one row binds, and a sort does it.
"""

from typing import NamedTuple

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.lp.linear_program import LinearProgram
from smolap.engine.lp.protocol import EngineClass
from smolap.engine.monitor import Monitor
from smolap.engine.presolve import Infeasible, inequalities
from smolap.engine.program import Program
from smolap.engine.sparse import Vector


class BindingRow(NamedTuple):
    """`row . y <= limit` with its multiplier. The limit is `allowed` above the one that the bound counts on."""

    row: Vector
    limit: float
    price: float
    allowed: float = 0.0


class SiteChoice(NamedTuple):
    """`bound` follows from the rows' multipliers alone, so it holds however well they were chosen."""

    bound: float
    point: Vector
    reduced: Vector
    binding: BindingRow | None = None


class Master:
    def __init__(self, program: Program, engine: EngineClass, monitor: Monitor) -> None:
        matrix, self._limit = inequalities(program)
        self._rows = matrix.dense()
        size = np.abs(self._rows) @ np.maximum(np.abs(program.lower), np.abs(program.upper)) + np.abs(
            self._limit
        )
        self._allowed = tol.HARD_ROW * size
        self._most, self._widened = (
            self._limit + self._allowed,
            self._limit + tol.DEVIATION * np.abs(self._limit),
        )
        no_rows = program.only_rows(np.zeros(len(program.limit), bool))
        self._lp = (
            LinearProgram(no_rows.with_rows(matrix, self._limit), engine, monitor) if len(size) > 1 else None
        )

    def solve(self, values: Vector, lower: Vector, upper: Vector) -> SiteChoice:
        """Raises Infeasible if the rows cannot hold within the bounds."""
        start = np.where(values < 0, upper, lower)
        choice, broken = SiteChoice(float(values @ start), start, values), self._broken(start)
        for i in broken:
            row = self._rows[i]
            point, price = _continuous_knapsack(
                row, self._limit[i], self._allowed[i], values, start, lower, upper
            )
            reduced = values + price * row
            bound = _least_sum(reduced, lower, upper) - price * self._widened[i]
            choice = SiteChoice(bound, point, reduced, self._binding(i, price))
            if not self._broken(point):
                return choice
        return (self._by_simplex(values, lower, upper) if broken else None) or choice

    def solve_with_row(
        self, values: Vector, lower: Vector, upper: Vector, row: Vector, limit: float
    ) -> tuple[SiteChoice, float]:
        """Under one more row, `row . y <= limit`. Returns that row's multiplier too."""
        start = np.where(values < 0, upper, lower)
        if row @ start > limit:
            point, price = _continuous_knapsack(row, limit, 0, values, start, lower, upper)
            if not self._broken(point):
                reduced = values + price * row
                return SiteChoice(
                    _least_sum(reduced, lower, upper) - price * limit,
                    point,
                    reduced,
                    BindingRow(row, limit, price),
                ), price
        return self._search_multiplier(values, lower, upper, row, limit)

    def _search_multiplier(
        self, values: Vector, lower: Vector, upper: Vector, row: Vector, limit: float
    ) -> tuple[SiteChoice, float]:
        """By cutting planes: it is tried where a point that breaks the row and one that keeps it are as good."""
        choice = self.solve(values, lower, upper)
        if row @ choice.point <= limit:
            return choice, 0.0
        lightest = self.solve(row, lower, upper)
        if lightest.bound > limit:
            raise Infeasible
        over, under = choice.point, lightest.point
        if row @ under > limit:
            return choice, 0.0
        for _ in range(tol.MULTIPLIER_CUTS):
            price = max(0.0, float(values @ (under - over) / (row @ over - row @ under)))
            priced = values + price * row
            choice = self.solve(priced, lower, upper)
            if priced @ (over - choice.point) <= tol.HARD_ROW * np.abs(priced) @ np.abs(over):
                break
            over, under = (choice.point, under) if row @ choice.point > limit else (over, choice.point)
        point = under + (over - under) * (limit - row @ under) / (row @ over - row @ under)
        return SiteChoice(choice.bound - price * limit, point, choice.reduced, choice.binding), price

    def _by_simplex(self, values: Vector, lower: Vector, upper: Vector) -> SiteChoice | None:
        if not self._lp:
            return None
        self._lp.lower[: len(lower)], self._lp.upper[: len(upper)] = lower, upper
        self._lp.set_objective(values)
        result = self._lp.relax(np.inf)
        if result.outcome == "infeasible":
            raise Infeasible
        if result.outcome != "optimal":
            return None
        multipliers = np.maximum(0, -result.reduced[len(lower) :])
        reduced, i = values + multipliers @ self._rows, int((multipliers * self._allowed).argmax())
        bound = _least_sum(reduced, lower, upper) - float(multipliers @ self._widened)
        return SiteChoice(bound, result.x, reduced, self._binding(i, multipliers[i]))

    def _binding(self, i: int, price: float) -> BindingRow:
        return BindingRow(self._rows[i], self._most[i], price, self._most[i] - self._widened[i])

    def _broken(self, point: Vector) -> list[int]:
        rows: list[int] = (self._rows @ point > self._most).nonzero()[0].tolist()
        return rows


def _least_sum(values: Vector, lower: Vector, upper: Vector) -> float:
    return float(values @ np.where(values < 0, upper, lower))


def _continuous_knapsack(
    row: Vector, limit: float, allowed: float, values: Vector, start: Vector, lower: Vector, upper: Vector
) -> tuple[Vector, float]:
    """Make the row hold by the moves that cost least for each unit of it. Returns the point and the multiplier."""
    moves = np.where(row > 0, lower, upper) - start
    changes = row * moves
    helpful = changes.nonzero()[0]
    ratios = np.abs(values[helpful] / row[helpful])
    order = ratios.argsort(kind="stable")
    helpful, excess = helpful[order], row @ start - limit
    reached = -changes[helpful].cumsum()
    last = int(reached.searchsorted(excess - allowed))
    if last == len(helpful):
        raise Infeasible
    point, moved, j = start.copy(), helpful[: last + 1], helpful[last]
    point[moved] += moves[moved]
    point[j] += moves[j] * max(0.0, reached[last] - excess) / changes[j]
    return point, float(ratios[order[last]])
