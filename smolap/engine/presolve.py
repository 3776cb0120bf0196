"""Presolve, shared by the engines: tighter bounds and rows that keep a best plan.

The steps and their names are those of Achterberg, Bixby, Gu, Rothberg and Weninger, "Presolve reductions in mixed
integer programming" (2020), with one change: a step that uses the costs must be right for every level at once.
Columns keep their places, so there is no postsolve.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.program import Program, remainders
from smolap.engine.rounding import allowance, common_steps, round_down, round_up, shortest_decimals
from smolap.engine.sparse import Indices, Mask, Matrix, Vector, greatest, least


class Infeasible(Exception):
    """No point keeps the rows and the bounds."""


class Activity:
    """The extreme value of each row's left side, which is `infinity` if it has no bound."""

    def __init__(self, matrix: Matrix, if_positive: Vector, if_negative: Vector, infinity: float) -> None:
        parts = matrix.value * np.concatenate([if_positive, if_negative])[matrix.signed_column]
        infinite = np.isinf(parts)
        parts[infinite] = 0
        self._matrix, self._parts, self._infinite, self._infinity = matrix, parts, infinite, infinity
        self._sum = matrix.row_sums(parts)
        self._count = np.bincount(matrix.row[infinite], None, matrix.height)
        self.total: Vector = np.where(self._count > 0, infinity, self._sum)

    def residual(self, entries: Indices) -> Vector:
        """For each of these entries, the extreme value of the rest of its row."""
        row = self._matrix.row[entries]
        rest = self._sum[row] - self._parts[entries]
        return np.where(self._count[row] > self._infinite[entries], self._infinity, rest)

    @cached_property
    def size(self) -> Vector:
        return self._matrix.row_sums(np.abs(self._parts))


def minimal_activity(matrix: Matrix, program: Program) -> Activity:
    return Activity(matrix, program.lower, program.upper, -np.inf)


def maximal_activity(matrix: Matrix, program: Program) -> Activity:
    return Activity(matrix, program.upper, program.lower, np.inf)


def inequalities(program: Program) -> tuple[Matrix, Vector]:
    """The rows, with each equation a second time, negated."""
    if not program.equal.any():
        return program.matrix, program.limit
    equations = program.matrix.select(rows=program.equal)
    return (
        program.matrix.stacked(replace(equations, value=-equations.value)),
        np.concatenate([program.limit, -program.limit[program.equal]]),
    )


def check_rows(program: Program) -> None:
    """Raise Infeasible if the bounds alone break a row. That row is then a Farkas certificate by itself."""
    _checked_activity(*inequalities(program), program)


def simplify(program: Program, passes: int = tol.SIMPLIFY_PASSES) -> Program:
    """The steps that keep every feasible point: singleton rows, forcing rows and redundant rows."""
    for _ in range(passes):
        before, (matrix, limit) = program, inequalities(program)
        activity = _checked_activity(matrix, limit, program)
        size = activity.size + np.abs(limit)
        forcing = limit - activity.total <= allowance(size, tol.ROUNDING)
        singleton = matrix.row_sums((program.lower < program.upper)[matrix.column]) <= 1
        if (rows := forcing | singleton).any():
            own = matrix.select(rows=rows), limit[rows], size[rows], forcing[rows], singleton[rows]
            program = _forcing_and_singleton_rows(program, *own)
            _checked_activity(matrix, limit, program)

        redundant = (maximal_activity(program.matrix, program).total <= program.limit) & ~program.equal
        program = program.only_rows(~(redundant | singleton[: len(redundant)]))
        if _same_bounds(before, program):
            break
    return program


def tighten(program: Program) -> Program:
    """All the steps, for a program with integer variables."""
    program = euclidean_reduction(simplify(_with_rounded_bounds(program, program.lower, program.upper)))
    for _ in range(tol.TIGHTEN_PASSES):
        before = program
        program = _coefficient_tightening(_dual_bound_strengthening(_bound_propagation(program)))
        if _same_bounds(before, program):
            break
    return simplify(program)


def euclidean_reduction(program: Program) -> Program:
    """A row of integer variables is a multiple of its coefficients' greatest common divisor, so its limit can be."""
    matrix, moving = program.matrix, program.lower < program.upper
    whole = matrix.row_sums((moving & (program.step == 0))[matrix.column]) == 0
    entries = whole[matrix.row] & moving[matrix.column]
    divisor = common_steps(
        matrix.row[entries], (matrix.value * program.step[matrix.column])[entries], len(whole)
    )
    rest = remainders(matrix, program.limit, np.where(moving, 0, program.lower))
    size = minimal_activity(matrix, program).size + np.abs(program.limit)
    allowed = allowance(size, tol.HARD_ROW)
    excess = rest - round_down(rest + allowed, divisor)
    reduced = (divisor > 0) & (excess > allowed)
    if (reduced & program.equal).any():
        raise Infeasible
    return replace(
        program, limit=shortest_decimals(program.limit - excess * reduced, tol.ROUNDING * size * reduced)
    )


def without_loose_rows(program: Program, level: int) -> Program:
    """The goals of later levels do not bind: their deviations cost nothing, and can be as large as needed."""
    matrix = program.matrix
    is_held = matrix.column_sums(matrix.value > 0) > 0
    loose = program.deviation & (program.costs[level] == 0) & ~is_held & np.isfinite(program.upper)
    program = replace(program, lower=np.where(loose, program.upper, program.lower))
    activity = maximal_activity(matrix, program)
    redundant = activity.total - program.limit <= tol.DEVIATION * activity.size
    program = program.only_rows(~redundant | program.equal)
    unused = loose & (program.matrix.column_sums(None) == 0)
    return replace(
        program, lower=np.where(unused, 0, program.lower), upper=np.where(unused, 0, program.upper)
    )


def with_demands_as_minimums(program: Program, is_flow: Mask) -> tuple[Program, Mask]:
    """Turn the equations `sum(flows) = demand` round, and mark all rows that ask for a least sum of flows."""
    matrix = program.matrix
    sign = np.where(program.equal & (program.limit > 0), -1.0, 1.0)
    matrix, limit = replace(matrix, value=matrix.value * sign[matrix.row]), program.limit * sign
    flows = is_flow[matrix.column]
    is_demand = (
        (limit < 0) & (matrix.row_sums(flows) > 0) & (matrix.row_sums(flows & (matrix.value > 0)) == 0)
    )
    return replace(program, matrix=matrix, limit=limit), is_demand


def _forcing_and_singleton_rows(
    program: Program, matrix: Matrix, limit: Vector, size: Vector, forcing: Mask, singleton: Mask
) -> Program:
    """A singleton row is a bound. A forcing row holds its variables at their bounds, unless their range is rounding."""
    lower, upper = program.lower[matrix.column], program.upper[matrix.column]
    has_range = np.abs(matrix.value) * (upper - lower) > allowance(size, tol.HARD_ROW)[matrix.row]
    is_forced = forcing[matrix.row] & has_range
    rest = remainders(matrix, limit, np.where(program.lower < program.upper, 0, program.lower))
    margin = allowance(size, tol.DEVIATION)[matrix.row] * (program.step > 0)[matrix.column]
    forced, implied = np.where(matrix.value > 0, lower, upper), (rest[matrix.row] + margin) / matrix.value
    entries = (lower < upper) & (is_forced | singleton[matrix.row])
    return _with_bounds(program, matrix, entries, np.where(is_forced, forced, implied))


def _bound_propagation(program: Program) -> Program:
    """Bound propagation: each variable is bounded by what its rows leave when the others take least."""
    matrix, limit = inequalities(program)
    for _ in range(tol.PROPAGATION_PASSES):
        activity, ranges = minimal_activity(matrix, program), program.upper - program.lower
        size = np.where(activity.size > 0, activity.size + np.abs(limit), 0)
        widening = np.maximum(0, tol.NARROWEST_IMPLIED_RANGE * size - (limit - activity.total))
        # A row can bound only a variable whose range is more than the row leaves.
        left = np.where(np.isfinite(activity.total), limit - activity.total, 0)
        at = np.flatnonzero(np.abs(matrix.value) * ranges[matrix.column] > left[matrix.row])
        own = Matrix(matrix.row[at], matrix.column[at], matrix.value[at], matrix.height, matrix.width)
        continuous = program.step[own.column] == 0
        margin = tol.ACCUMULATED_ROUNDING * size[own.row] + widening[own.row] * continuous
        bound = (limit[own.row] + margin - activity.residual(at)) / own.value
        with np.errstate(invalid="ignore"):
            gain = np.where(
                own.value > 0, program.upper[own.column] - bound, bound - program.lower[own.column]
            )
            least_gain = tol.BOUND_GAIN * np.minimum(ranges[own.column], np.finfo(float).max)
            useful = gain > np.where(continuous, least_gain, tol.INTEGRALITY)
        useful &= np.abs(bound) < tol.LARGEST_IMPLIED_BOUND
        if not useful.any():
            break
        program = _with_bounds(program, own, useful, bound)
    return program


def _dual_bound_strengthening(program: Program) -> Program:
    """Dual bound strengthening: a variable that no level gains from need not rise once all its rows are redundant.

    This is what bounds a shipment by its centre's demand. Any goal or hard row that asks for more, on any
    level, raises the bound to that amount.
    """
    matrix, limit = _balance_rows_as_inequalities(program)
    activity = maximal_activity(matrix, program)
    helps = np.flatnonzero(matrix.value < 0)
    row, rest = matrix.row[helps], activity.residual(helps)
    margin = np.where(rest != 0, tol.ACCUMULATED_ROUNDING * activity.size[row], 0)
    enough = (limit[row] - rest - margin) / matrix.value[helps]
    needed = round_up(greatest(matrix.column[helps], enough, matrix.width), program.step)
    needed = np.maximum(program.lower, needed)
    applies = (program.costs >= 0).all(axis=0) & np.isfinite(needed)
    return replace(program, upper=np.where(applies, np.minimum(program.upper, needed), program.upper))


def _balance_rows_as_inequalities(program: Program) -> tuple[Matrix, Vector]:
    """The inequalities, less the side `in <= out` of each balance row at which a surplus could always be cut.

    That is so if the inflows can fall at no cost to any level, and break no row by it but other such sides. A point
    that keeps the rest can then be lowered until it keeps these too, so upper bounds that suit the one suit the other.
    """
    matrix, limit = inequalities(program)
    equations, height = np.flatnonzero(program.equal), len(program.equal)
    other_side = np.arange(len(limit))
    other_side[equations], other_side[height:] = other_side[height:].copy(), equations
    dropped = (other_side != np.arange(len(limit))) & (limit == 0)
    can_fall = (program.step == 0) & (program.costs >= 0).all(axis=0) & np.isfinite(program.lower)
    while dropped.any():
        holding = matrix.column_sums((matrix.value < 0) & ~dropped[matrix.row])
        falls = can_fall[matrix.column] & (holding[matrix.column] == ~dropped[other_side][matrix.row])
        is_low = falls | (matrix.value < 0)
        parts = matrix.value * np.where(is_low, program.lower[matrix.column], program.upper[matrix.column])
        still = dropped & (matrix.row_sums(parts) <= 0)
        if np.array_equal(still, dropped):
            still[height:] &= ~still[equations]  # One side must stay.
            if np.array_equal(still, dropped):
                return matrix.select(rows=~dropped), limit[~dropped]
        dropped = still
    return matrix, limit


def _coefficient_tightening(program: Program) -> Program:
    """Coefficient tightening: cut each big M down to the most that the rest of its row can come to.

    If a row can be broken by `excess` at most, an integer variable with a larger coefficient makes the row
    redundant as soon as it moves one step from its worst bound; a coefficient of `excess` does the same.
    """
    matrix = program.matrix
    activity = maximal_activity(matrix, program)
    excess, size = activity.total - program.limit, activity.size + np.abs(program.limit)
    is_exact = (excess == np.round(excess)) & (size < tol.LARGEST_WHOLE)
    margin = np.where(is_exact, 0, tol.ACCUMULATED_ROUNDING * size)
    excess = np.where(program.equal | (excess <= tol.LEAST_EXCESS * size), np.inf, excess + margin)
    at = np.flatnonzero((program.integer & (program.lower < program.upper))[matrix.column])
    at = at[np.abs(matrix.value[at]) > excess[matrix.row[at]]]
    row, column, value = matrix.row[at], matrix.column[at], matrix.value.copy()
    value[at] = np.copysign(excess[row], value[at])
    worst = np.where(value[at] > 0, program.upper[column], program.lower[column])
    shift = np.bincount(row, (value[at] - matrix.value[at]) * worst, matrix.height)
    limit = program.limit + shift + np.where((shift == 0) | is_exact, 0, tol.ROUNDING * size)
    return replace(program, matrix=replace(matrix, value=value), limit=limit)


def _checked_activity(matrix: Matrix, limit: Vector, program: Program) -> Activity:
    """Feasibility is judged on the rows, whose sizes say what is rounding; a bound near zero does not."""
    activity = minimal_activity(matrix, program)
    if (activity.total - limit > allowance(activity.size + np.abs(limit), tol.DEVIATION)).any():
        raise Infeasible
    return activity


def _with_bounds(program: Program, matrix: Matrix, entries: Mask, bound: Vector) -> Program:
    """Take `bound` as an upper bound at the chosen positive entries, and as a lower one at the negative."""
    tops, bottoms = entries & (matrix.value > 0), entries & (matrix.value < 0)
    upper = np.minimum(program.upper, least(matrix.column[tops], bound[tops], matrix.width))
    lower = np.maximum(program.lower, greatest(matrix.column[bottoms], bound[bottoms], matrix.width))
    return _with_rounded_bounds(program, lower, upper)


def _with_rounded_bounds(program: Program, lower: Vector, upper: Vector) -> Program:
    """Continuous bounds that cross are made to meet, and the rows then say whether that is only rounding."""
    if len(stepped := np.flatnonzero(program.step)):
        lower, upper, step = lower.copy(), upper.copy(), program.step[stepped]
        size = np.minimum(np.abs(lower[stepped]), np.abs(upper[stepped])) + step
        margin = allowance(np.minimum(size, tol.LARGEST_WHOLE), tol.WHOLE_BOUND)
        lower[stepped] = round_up(lower[stepped] - margin, step)
        upper[stepped] = round_down(upper[stepped] + margin, step)
        if (lower[stepped] > upper[stepped]).any():
            raise Infeasible
    lower = np.minimum(lower, np.maximum(upper, program.lower))
    return replace(program, lower=lower, upper=np.maximum(upper, lower))


def _same_bounds(before: Program, after: Program) -> bool:
    return np.array_equal(before.lower, after.lower) and np.array_equal(before.upper, after.upper)
