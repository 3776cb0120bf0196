"""Presolve, shared by the engines: tighter bounds and rows that keep a best plan.

The steps are those of Achterberg, Bixby, Gu, Rothberg and Weninger, "Presolve reductions in mixed integer
programming" (2020), with one change: a step that uses the costs must be right for every level at once.
Columns keep their places, so a plan needs no translating back.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from smolap.engine.program import Program
from smolap.engine.sparse import Mask, Matrix, Vector, greatest, least

ROUNDING = 1e-13  # Of the numbers that a bound was worked out from.
BROKEN = 1e-11  # A row that is off by more than this share of its numbers cannot be kept.


class Infeasible(Exception):
    """No point keeps the rows and the bounds."""


class Extent(NamedTuple):
    """The least value of each row's left side and, by entry, of the rest of its row; either may be -inf."""

    total: Vector
    rest: Vector
    size: Vector


def lowest(matrix: Matrix, lower: Vector, upper: Vector) -> Extent:
    parts = matrix.value * np.where(matrix.value > 0, lower[matrix.column], upper[matrix.column])
    endless = np.isinf(parts)
    parts[endless] = 0
    total, count = matrix.row_sums(parts), matrix.row_sums(endless)
    rest = np.where(count[matrix.row] > endless, -np.inf, total[matrix.row] - parts)
    return Extent(np.where(count > 0, -np.inf, total), rest, matrix.row_sums(np.abs(parts)))


def highest(matrix: Matrix, lower: Vector, upper: Vector) -> Extent:
    total, rest, size = lowest(replace(matrix, value=-matrix.value), lower, upper)
    return Extent(-total, -rest, size)


def inequalities(program: Program) -> tuple[Matrix, Vector]:
    """The rows, with each equation a second time, turned round."""
    turned = program.matrix.select(rows=program.equal)
    return (
        program.matrix.stacked(replace(turned, value=-turned.value)),
        np.concatenate([program.limit, -program.limit[program.equal]]),
    )


def simplify(program: Program) -> Program:
    """The steps that round nothing: rows of one variable become bounds, and rows with no choice go."""
    for _ in range(20):
        matrix, limit = inequalities(program)
        lower, upper = program.lower, program.upper
        extent = _checked(matrix, limit, program)
        size = extent.size + np.abs(limit)
        moving = (lower < upper)[matrix.column]
        forcing = extent.total - limit >= -1e-15 * size
        single = matrix.row_sums(moving) <= 1
        rest = limit - matrix.row_sums(matrix.value * np.where(moving, 0, lower[matrix.column]))
        rest[np.abs(rest) <= 1e-15 * size] = 0
        margin = ROUNDING * size[matrix.row] * program.integer[matrix.column]
        bound = np.where(
            forcing[matrix.row],
            np.where(matrix.value > 0, lower[matrix.column], upper[matrix.column]),
            (rest[matrix.row] + margin) / matrix.value,
        )
        program = _bounded(program, matrix, moving & (forcing | single)[matrix.row], bound)
        _checked(matrix, limit, program)
        slack = highest(program.matrix, program.lower, program.upper).total <= program.limit
        program = program.only_rows(~(single[: len(slack)] | (slack & ~program.equal)))
        if np.array_equal(lower, program.lower) and np.array_equal(upper, program.upper):
            break
    return program


def _checked(matrix: Matrix, limit: Vector, program: Program) -> Extent:
    """Feasibility is judged on the rows, whose sizes say what is rounding; a bound near zero does not."""
    extent = lowest(matrix, program.lower, program.upper)
    if (extent.total - limit > BROKEN * (extent.size + np.abs(limit))).any():
        raise Infeasible
    return extent


def tighten(program: Program) -> Program:
    """All the steps, for a program with integer variables."""
    rounded = _whole(program.lower, program.upper, program.integer)
    program = simplify(replace(program, lower=rounded[0], upper=rounded[1]))
    for _ in range(4):
        before = program
        program = _shrink_coefficients(_drop_needless(propagate(program)))
        if np.array_equal(before.lower, program.lower) and np.array_equal(before.upper, program.upper):
            break
    return simplify(program)


def propagate(program: Program) -> Program:
    """Bound each variable by what its rows leave when the others take least."""
    matrix, limit = inequalities(program)
    for _ in range(8):
        lower, upper = program.lower[matrix.column], program.upper[matrix.column]
        extent = lowest(matrix, program.lower, program.upper)
        size = np.where(extent.size > 0, extent.size + np.abs(limit), 0)
        # A continuous variable is left some room: a range no wider than the tolerances helps nothing.
        cramped = np.maximum(0, 1e-5 * size - (limit - extent.total))
        margin = ROUNDING * size[matrix.row] + cramped[matrix.row] * ~program.integer[matrix.column]
        bound = (limit[matrix.row] + margin - extent.rest) / matrix.value
        with np.errstate(invalid="ignore"):
            gain = np.where(matrix.value > 0, upper - bound, bound - lower)
            worthwhile = np.where(
                program.integer[matrix.column], 1e-6, 0.05 * np.minimum(upper - lower, 1e30)
            )
            useful = (gain > worthwhile) & (np.abs(bound) < 1e12)
        if not useful.any():
            break
        program = _bounded(program, matrix, useful, bound)
    return program


def _bounded(program: Program, matrix: Matrix, entries: Mask, bound: Vector) -> Program:
    """Take `bound` as an upper bound at the chosen positive entries, and as a lower one at the negative."""
    tops, bottoms = entries & (matrix.value > 0), entries & (matrix.value < 0)
    upper = np.minimum(program.upper, least(matrix.column[tops], bound[tops], matrix.width))
    lower = np.maximum(program.lower, greatest(matrix.column[bottoms], bound[bottoms], matrix.width))
    lower, upper = _whole(lower, upper, program.integer)
    lower = np.minimum(lower, np.maximum(upper, program.lower))
    return replace(program, lower=lower, upper=np.maximum(upper, lower))


def _whole(lower: Vector, upper: Vector, integer: Mask) -> tuple[Vector, Vector]:
    slack = 1e-11 * np.minimum(1e9, 1 + np.minimum(np.abs(lower), np.abs(upper)))
    lower, upper = (
        np.where(integer, np.ceil(lower - slack), lower),
        np.where(integer, np.floor(upper + slack), upper),
    )
    if (lower > upper)[integer].any():
        raise Infeasible
    return lower + 0.0, upper


def _drop_needless(program: Program) -> Program:
    """A variable that no level gains from need not rise past the point where every row is content with it.

    This is what bounds a shipment by its centre's demand. Any goal or hard row that wants more, on any
    level, raises the bound to what it wants.
    """
    matrix, limit = inequalities(program)
    extent = highest(matrix, program.lower, program.upper)
    rest = extent.rest + np.where(extent.rest != 0, ROUNDING * extent.size[matrix.row], 0)
    wants = matrix.value < 0
    content = greatest(matrix.column[wants], ((limit[matrix.row] - rest) / matrix.value)[wants], matrix.width)
    content = np.maximum(program.lower, np.where(program.integer, np.ceil(content), content))
    needless = (program.costs >= 0).all(axis=0) & np.isfinite(content)
    return replace(program, upper=np.where(needless, np.minimum(program.upper, content), program.upper))


def _shrink_coefficients(program: Program) -> Program:
    """Cut each big M down to the most that the rest of its row can come to.

    If a row can be broken by `excess` at most, an integer variable with a larger coefficient settles the row
    as soon as it moves one step from its worst bound; a coefficient of `excess` does the same.
    """
    matrix = program.matrix
    extent = highest(matrix, program.lower, program.upper)
    excess, size = extent.total - program.limit, extent.size + np.abs(program.limit)
    margin = np.where(excess == np.round(excess), 0, ROUNDING * size)
    excess = np.where(program.equal | (excess <= 1e-9 * size), np.inf, excess + margin)[matrix.row]
    large = (program.integer & (program.lower < program.upper))[matrix.column] & (
        np.abs(matrix.value) > excess
    )
    value = np.where(large, np.copysign(excess, matrix.value), matrix.value)
    worst = np.where(matrix.value > 0, program.upper[matrix.column], program.lower[matrix.column])
    shift = matrix.row_sums((value - matrix.value) * np.where(large, worst, 0))
    limit = program.limit + shift + np.where(shift != 0, margin / 100, 0)
    return replace(program, matrix=replace(matrix, value=value), limit=limit)
