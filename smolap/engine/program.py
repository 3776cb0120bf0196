"""A linear goal program in matrix form.

    minimise, in order,  costs[k] . x + constants[k]
    subject to           matrix x <= limit  (= where `equal`),  lower <= x <= upper,  x whole where `integer`

`formulation.py` makes one from a model.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.rounding import allowance, common_steps, shortest_decimals
from smolap.engine.sparse import Indices, Mask, Matrix, Vector


@dataclass(frozen=True, eq=False)
class Program:
    """
    step       a column need only take multiples of this: 1 if integer, 0 if continuous. A deviation has one if its
               row has only integer variables (implied integrality)
    deviation  the columns that measure how far a row is from its target
    unit       for each level, its least weighted coefficient, or 1 if that is less
    origin     row i stands for the model's row `origin[i]` times `sign[i]`; the origin of any other row is -1
    """

    matrix: Matrix
    limit: Vector
    equal: Mask
    lower: Vector
    upper: Vector
    integer: Mask
    step: Vector
    deviation: Mask
    costs: Vector
    constants: Vector
    unit: Vector
    origin: Indices
    sign: Vector

    def ranges(self) -> tuple[Vector, Vector]:
        """The lower and upper bounds of the columns, then of the rows' values."""
        row_lower = np.where(self.equal, self.limit, -np.inf)
        return np.concatenate([self.lower, row_lower]), np.concatenate([self.upper, self.limit])

    def achievement(self, x: Vector) -> Vector:
        return self.costs @ x + self.constants

    def rounding_errors(self, x: Vector) -> Vector:
        """By how much each achievement at x may be off. A goal that is met adds nothing, whatever its weight."""
        costs, computed = np.abs(self.costs), np.abs(x) * ~self.integer
        exact_terms = costs @ (np.abs(x) + self.row_sizes(x) * (x != 0)) + np.abs(self.constants)
        near_zero = tol.LEVEL_RESOLUTION * self.unit
        errors: Vector = near_zero + allowance(costs @ computed, tol.DEVIATION) + tol.ROUNDING * exact_terms
        return errors

    def row_sizes(self, x: Vector) -> Vector:
        """For each deviation, the size of the sum that it is the rest of; 0 for the other columns."""
        matrix = self.matrix
        sizes = matrix.row_sums(np.abs(matrix.value * x[matrix.column])) * (self.origin >= 0)
        own = np.flatnonzero(self.deviation[matrix.column])
        return np.bincount(matrix.column[own], sizes[matrix.row[own]], matrix.width).astype(float, copy=False)

    @cached_property
    def granularity(self) -> Vector:
        """For each level, what the achievements of any two plans differ by a multiple of; or 0."""
        level, column = np.nonzero(self.costs)
        continuous = np.bincount(level, self.step[column] == 0, len(self.costs)) > 0
        level, column = level[~continuous[level]], column[~continuous[level]]
        return common_steps(level, self.costs[level, column] * self.step[column], len(self.costs))

    @property
    def has_balance_rows(self) -> bool:
        """Whether some equation says of continuous variables alone that what comes in goes out."""
        is_balance = self.equal & (self.limit == 0)
        return bool(
            is_balance.any()
            and (self.matrix.row_sums(self.integer[self.matrix.column]) == 0)[is_balance].any()
        )

    def trivial_bound(self, level: int) -> float:
        """The least achievement that the bounds alone allow."""
        cost = self.costs[level]
        used = cost != 0
        return float(cost[used] @ np.where(cost > 0, self.lower, self.upper)[used] + self.constants[level])

    def leading_goals(self, levels: Sequence[int]) -> list[int]:
        """Those of these levels, before the last and before any cost, that may well be met."""
        return list(takewhile(self._is_goal, levels[:-1]))

    def _is_goal(self, level: int) -> bool:
        """Whether it counts deviations, or a few of the variables, as a goal to keep some sites closed does."""
        counted, kinds = self.costs[level] != 0, (self.integer, ~self.integer & ~self.deviation)
        return self.trivial_bound(level) == 0 and all(
            2 * np.sum(counted & kind) <= kind.sum() for kind in kinds
        )

    def with_goals_met(self, goals: list[int]) -> "Program":
        """Fixing: these levels' variables are held where they cost least, level by level."""
        lower, upper = self.lower, self.upper
        for cost in self.costs[goals]:
            lower, upper = np.where(cost < 0, upper, lower), np.where(cost > 0, lower, upper)
        return replace(self, lower=lower, upper=upper)

    def with_goal_missed(self, level: int) -> "Program":
        """If the level counts one column, such as the sites above a number, that is at least one step from 0."""
        counted = self.costs[level] * (self.lower < self.upper)
        is_one = np.count_nonzero(counted) == 1
        return replace(self, lower=np.minimum(self.upper, self.lower + self.step * (counted > 0) * is_one))

    def relaxed(self) -> "Program":
        return replace(self, integer=np.zeros_like(self.integer), step=np.zeros_like(self.step))

    def with_rows(self, matrix: Matrix, limit: Vector) -> "Program":
        count = matrix.height
        return replace(
            self,
            matrix=self.matrix.stacked(matrix),
            limit=np.concatenate([self.limit, limit]),
            equal=np.concatenate([self.equal, np.zeros(count, bool)]),
            origin=np.concatenate([self.origin, np.full(count, -1)]),
            sign=np.concatenate([self.sign, np.ones(count)]),
        )

    def with_columns(self, columns: Matrix, lower: Vector, costs: Vector) -> "Program":
        """More continuous columns, with no upper bound."""
        no = np.zeros(columns.width, bool)
        return replace(
            self,
            matrix=self.matrix.transposed.stacked(columns.transposed).transposed,
            lower=np.concatenate([self.lower, lower]),
            upper=np.concatenate([self.upper, np.full(columns.width, np.inf)]),
            integer=np.concatenate([self.integer, no]),
            step=np.concatenate([self.step, no]),
            deviation=np.concatenate([self.deviation, no]),
            costs=np.hstack([self.costs, costs]),
        )

    def padded(self, count: int, lower: float = 0.0, upper: float = 1.0, integer: bool = False) -> "Program":
        """More columns, with no entries and no costs."""
        return replace(
            self,
            matrix=replace(self.matrix, width=self.matrix.width + count),
            lower=np.append(self.lower, np.full(count, lower)),
            upper=np.append(self.upper, np.full(count, upper)),
            integer=np.append(self.integer, np.full(count, integer)),
            step=np.append(self.step, np.full(count, integer)),
            deviation=np.pad(self.deviation, (0, count)),
            costs=np.pad(self.costs, ((0, 0), (0, count))),
        )

    def with_cap(self, level: int, cap: float) -> "Program":
        """One more row. A cap that only rounding puts below the level's trivial bound is at that bound."""
        least, size = self.trivial_bound(level), abs(cap) + abs(self.constants[level])
        if 0 < least - cap <= tol.LEVEL_RESOLUTION * self.unit[level] + allowance(size, tol.DEVIATION):
            cap = least
        return self.with_rows(Matrix.from_dense(self.costs[[level]]), cap - self.constants[[level]])

    def only_rows(self, kept: Mask) -> "Program":
        return replace(
            self,
            matrix=self.matrix.select(rows=kept),
            limit=self.limit[kept],
            equal=self.equal[kept],
            origin=self.origin[kept],
            sign=self.sign[kept],
        )

    def only_columns(self, kept: Mask) -> "Program":
        """The others count as 0."""
        return replace(
            self,
            matrix=self.matrix.select(columns=kept),
            lower=self.lower[kept],
            upper=self.upper[kept],
            integer=self.integer[kept],
            step=self.step[kept],
            deviation=self.deviation[kept],
            costs=self.costs[:, kept],
        )

    def without_fixed(self) -> "Program":
        """The program over the columns that can still move."""
        free = self.lower < self.upper
        fixed = np.where(free, 0.0, self.lower)
        limit = remainders(self.matrix, self.limit, fixed)
        return replace(self.only_columns(free), limit=limit, constants=self.achievement(fixed))


def remainders(matrix: Matrix, limit: Vector, x: Vector) -> Vector:
    """What x leaves of each limit, without the rounding errors of the subtraction."""
    parts = matrix.value * x[matrix.column]
    size = matrix.row_sums(np.abs(parts))
    return shortest_decimals(limit - matrix.row_sums(parts), tol.ROUNDING * size)
