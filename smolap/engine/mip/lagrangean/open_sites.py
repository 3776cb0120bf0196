"""Sites for the flows that have none: those of a plant that is open already, of an outside supplier, or shortages.

With a 0-1 column of their own, which is then held at 1, they are flows like any others, and their capacity is kept.
"""

from dataclasses import replace

import numpy as np

from smolap.engine.mip.variable_upper_bounds import lift_limits
from smolap.engine.program import Program, remainders
from smolap.engine.sparse import Mask, Matrix, greatest


def with_constants_in_limits(program: Program) -> Program:
    """All fixed columns are then at 0. A site that is fixed at 1 leaves its capacity as the limit of the row."""
    matrix, is_free = program.matrix, program.lower < program.upper
    fixed = np.where(is_free, 0, program.lower)
    if not fixed.any():
        return program
    return replace(
        program,
        matrix=matrix.with_values(matrix.value * is_free[matrix.column]),
        limit=remainders(matrix, program.limit, fixed),
        lower=program.lower - fixed,
        upper=program.upper - fixed,
        constants=program.achievement(fixed),
    )


def with_open_sites(program: Program, is_flow: Mask) -> Program:
    """One new 0-1 column for the flows of each capacity row, and one for the flows that are in none."""
    matrix, flows = program.matrix, np.flatnonzero(is_flow)
    loads = is_flow[matrix.column] & (matrix.value > 0)
    others = ~loads & (program.lower < program.upper)[matrix.column]
    loads &= ((matrix.row_sums(others) == 0) & (program.limit > 0) & ~program.equal)[matrix.row]
    capacity_row = greatest(matrix.column[loads], matrix.row[loads], matrix.width)
    rows, site = np.unique(capacity_row[flows], return_inverse=True)
    count, new = len(rows), np.arange(len(rows))
    links = Matrix.of(
        np.concatenate([site, new]),
        np.concatenate([flows, matrix.width + new]),
        np.concatenate([np.ones(len(flows)), -np.bincount(site, program.upper[flows])]),
        count,
        matrix.width + count,
    )
    return lift_limits(program.padded(count, upper=1, integer=True).with_rows(links, np.zeros(count)))
