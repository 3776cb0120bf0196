"""Variable upper bounds: rows by which a 0-1 variable y holds other variables at 0.

A big-M row such as `x1 + x2 - M y <= 0` says that x1 and x2 are 0 unless y is 1, but its relaxation opens a site by
a tiny fraction. Two kinds of row say the same of whole plans and far more of fractional ones:

    x <= upper(x) y          for each x that y controls: these are many, and are added as implied-bound cuts
    a.x - over <= limit y    in place of `a.x - over <= limit`, when y controls all of x

Both are found from the rows' shapes alone, whatever their names and order.
"""

from dataclasses import replace

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.presolve import inequalities
from smolap.engine.program import Program
from smolap.engine.sparse import Indices, Mask, Matrix, Vector, greatest, least


def variable_upper_bounds(program: Program) -> tuple[Indices, Indices]:
    """Every column that a 0-1 column controls, and beside it that 0-1 column."""
    matrix, limit = _live_inequalities(program)
    binary = (program.integer & (program.lower == 0) & (program.upper == 1))[matrix.column] & (
        matrix.value < 0
    )
    controlled = (program.lower == 0)[matrix.column] & (matrix.value > 0)
    is_big_m = (limit == 0) & (matrix.row_sums(binary) == 1) & _has_only(matrix, binary | controlled)
    binary_of_row = matrix.row_sums(matrix.column * binary).astype(np.intp)
    entries = controlled & is_big_m[matrix.row]
    pairs = np.sort(matrix.column[entries] * matrix.width + binary_of_row[matrix.row[entries]])
    return np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], max(1, matrix.width))


def controlling_binaries(program: Program) -> Indices:
    """For each column, the 0-1 column that controls it, or -1. Of several, the one that controls most."""
    return _first_and_last_binaries(program)[1]


def _first_and_last_binaries(program: Program) -> tuple[Indices, Indices]:
    """Of the 0-1 columns that control each column, the one that controls fewest and the one that controls most."""
    controlled, binary = variable_upper_bounds(program)
    order = np.argsort(np.bincount(binary)[binary], kind="stable")
    fewest, most = np.full((2, program.matrix.width), -1)
    fewest[controlled[order[::-1]]], most[controlled[order]] = binary[order[::-1]], binary[order]
    return fewest, most


def lift_limits(program: Program) -> Program:
    """Multiply by y the limit of each row whose positive terms y controls. A flow between two sites has two such y."""
    fewest, most = _first_and_last_binaries(program)
    program = _lifted(program, most)
    return program if np.array_equal(fewest, most) else _lifted(program, fewest)


def _lifted(program: Program, binary: Indices) -> Program:
    matrix = program.matrix
    positive = (matrix.value > 0) & (program.upper != 0)[matrix.column]
    rows, of_entry = matrix.row[positive], binary[matrix.column[positive]]
    y = greatest(rows, of_entry, matrix.height)
    has_one_binary = (y >= 0) & (y == least(rows, of_entry, matrix.height))
    plain = (program.lower >= 0)[matrix.column] & (matrix.column != y[matrix.row])
    lifted = has_one_binary & _has_only(matrix, plain) & (program.limit > 0) & ~program.equal
    linked = Matrix.of(
        np.concatenate([matrix.row, np.flatnonzero(lifted)]),
        np.concatenate([matrix.column, y[lifted]]),
        np.concatenate([matrix.value, -program.limit[lifted]]),
        matrix.height,
        matrix.width,
    )
    return replace(program, matrix=linked, limit=np.where(lifted, 0, program.limit))


def covering_row(
    program: Program, with_deviations: bool = False, binary: Indices | None = None
) -> tuple[Matrix, Vector]:
    """The aggregate capacity constraint `sum(capacity y) >= total demand`, or no row.

    It is a sum of capacity and demand rows in which the shipments cancel. The relaxation implies it, but only as a
    row of its own can it be rounded. `with_deviations`, goals are summed too, and the row has their deviations.
    `binary` is the result of `controlling_binaries`, if the caller has it.
    """
    matrix, limit = _live_inequalities(program)
    is_kept = program.deviation & with_deviations
    hard = matrix.with_values(matrix.value * ~is_kept[matrix.column]) if with_deviations else matrix
    binary = controlling_binaries(program) if binary is None else binary
    weight = _cancelling_weights(hard, *_demand_and_capacity_entries(program, binary, hard, limit))
    parts = matrix.value * weight[matrix.row]
    total = matrix.column_sums(parts)
    cancelled = total >= -tol.DEVIATION * matrix.column_sums(np.abs(parts))
    usable = np.array([weight.any() and (cancelled | program.integer | is_kept).all()])
    row = Matrix.from_dense(np.where(cancelled, 0, total)[None])
    margin = tol.ACCUMULATED_ROUNDING if with_deviations else tol.COVERING_MARGIN
    return row.select(rows=usable), np.array([weight @ limit * (1 - margin)])[usable]


def _demand_and_capacity_entries(
    program: Program, binary: Indices, matrix: Matrix, limit: Vector
) -> tuple[Indices, Indices]:
    """For each shipment that has both, its entry in its shortest demand row and in its tightest capacity row."""
    shipment = ((binary >= 0) & ~program.integer)[matrix.column]
    capacity = ~shipment & (matrix.value < 0) & np.isin(matrix.column, binary)
    is_demand = (limit < 0) & _has_only(matrix, shipment & (matrix.value < 0))
    is_capacity = (limit == 0) & (matrix.row_sums(capacity) == 1)
    is_capacity &= _has_only(matrix, capacity | (shipment & (matrix.value > 0)))

    length = matrix.row_sums(None)[matrix.row]
    most_shipped = matrix.row_sums(-matrix.value * capacity)[matrix.row] / np.abs(matrix.value)
    into = _least_entries(matrix, shipment & is_demand[matrix.row], length)
    out_of = _least_entries(matrix, shipment & is_capacity[matrix.row], most_shipped)
    both = (into >= 0) & (out_of >= 0)
    return into[both], out_of[both]


def _cancelling_weights(matrix: Matrix, into: Indices, out_of: Indices) -> Vector:
    """Weights on those rows such that no shipment counts for more at its centre than at its site."""
    centre, site = matrix.row[into], matrix.row[out_of]
    ratio, weight = -matrix.value[out_of] / matrix.value[into], np.zeros(matrix.height)
    weight[site] = 1
    for _ in range(tol.COVERING_PASSES):
        weight[centre] = least(centre, weight[site] * ratio, matrix.height)[centre]
        weight[site] = greatest(site, weight[centre] / ratio, matrix.height)[site]
    return weight


def _live_inequalities(program: Program) -> tuple[Matrix, Vector]:
    """Without the entries of columns that are fixed at 0."""
    matrix, limit = inequalities(program)
    live = (program.lower != 0) | (program.upper != 0)
    return matrix if live.all() else matrix.with_values(matrix.value * live[matrix.column]), limit


def _has_only(matrix: Matrix, entries: Mask) -> Mask:
    """For each row, whether all its entries are among these."""
    rows: Mask = matrix.row_sums(~entries) == 0
    return rows


def _least_entries(matrix: Matrix, allowed: Mask, score: Vector) -> Indices:
    """For each column, its allowed entry with the least score; or -1."""
    entries = np.flatnonzero(allowed)
    column, score = matrix.column[entries], score[entries]
    entries = entries[score == least(column, score, matrix.width)[column]]
    best = np.full(matrix.width, -1)
    best[matrix.column[entries]] = entries
    return best
