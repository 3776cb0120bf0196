"""Rows that tie continuous variables to the 0-1 variable that switches them on.

A row such as `x1 + x2 - M y <= 0` says that x1 and x2 are 0 unless y is 1, but lets the relaxation open a
site by a sliver. Two kinds of row say the same of whole plans and far more of fractional ones:

    x <= upper(x) y          for each switched variable: many, so they wait in a pool until broken
    a.x - over <= limit y    in place of `a.x - over <= limit`, when y switches all of x

Both are found from the rows' shapes alone, whatever their names and order.
"""

from dataclasses import replace

import numpy as np

from smolap.engine.presolve import inequalities
from smolap.engine.program import Program
from smolap.engine.sparse import Indices, Matrix, Vector, greatest, least


def switches(program: Program) -> Indices:
    """For each column, the 0-1 column whose 0 holds it at 0; or -1."""
    matrix, limit = inequalities(program)
    lower, upper = program.lower, program.upper
    live = ((lower != 0) | (upper != 0))[matrix.column]
    switch = (program.integer & (lower == 0) & (upper == 1))[matrix.column] & (matrix.value < 0)
    switched = (lower == 0)[matrix.column] & (matrix.value > 0) & live
    linking = (
        (limit == 0) & (matrix.row_sums(switch) == 1) & (matrix.row_sums(live & ~switch & ~switched) == 0)
    )
    of_row = matrix.row_sums(matrix.column * switch)
    entries = switched & linking[matrix.row]
    found = greatest(matrix.column[entries], of_row[matrix.row[entries]], matrix.width)
    return np.maximum(found, -1).astype(np.intp)


def switch_limits(program: Program) -> Program:
    """Multiply by y the limit of each row whose rising parts y switches."""
    matrix, switch = program.matrix, switches(program)
    rising = (matrix.value > 0) & (program.upper != 0)[matrix.column]
    rows, of_entry = matrix.row[rising], switch[matrix.column[rising]]
    y = greatest(rows, of_entry, matrix.height)
    spoilt = (program.lower < 0)[matrix.column] | (matrix.column == y[matrix.row])
    alike = (y >= 0) & (y == least(rows, of_entry, matrix.height)) & (matrix.row_sums(spoilt) == 0)
    chosen = np.flatnonzero(alike & (program.limit > 0) & ~program.equal)
    limit = program.limit.copy()
    limit[chosen] = 0
    linked = Matrix.of(
        np.concatenate([matrix.row, chosen]),
        np.concatenate([matrix.column, y[chosen]]),
        np.concatenate([matrix.value, -program.limit[chosen]]),
        matrix.height,
        matrix.width,
    )
    return replace(program, matrix=linked, limit=limit)


def switch_cuts(program: Program) -> tuple[Matrix, Vector]:
    """The rows `x / upper(x) - y <= 0`."""
    switch = switches(program)
    x = np.flatnonzero((switch >= 0) & np.isfinite(program.upper))
    rows = np.arange(len(x))
    values = np.concatenate([1 / program.upper[x], -np.ones(len(x))])
    cuts = Matrix.of(np.tile(rows, 2), np.concatenate([x, switch[x]]), values, len(x), len(switch))
    return cuts, np.zeros(len(x))
