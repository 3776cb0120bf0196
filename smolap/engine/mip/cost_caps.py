"""Caps that need no multiplier, because they count the flows just as the level does.

A cap on the level itself is a cutoff. A cap on the total cost, while the level is the transport cost, says that
`level + fixed costs <= limit`, and the other way round likewise. The relaxation bounds the level by a sum over the
sites, so such a cap becomes a row on the sites alone. Once the sites are fixed it only says whether the level's optimum
is low enough, which a linear program that holds the row takes ten times as long to find.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.lp.lexicographic import solve_levels
from smolap.engine.lp.protocol import EngineClass
from smolap.engine.monitor import Monitor
from smolap.engine.presolve import Infeasible
from smolap.engine.program import Program
from smolap.engine.sparse import Mask, Vector, greatest, least


class CostCap(NamedTuple):
    """The level's achievement plus `row . x` is at most `limit`. The row has no flow in it."""

    row: Vector
    limit: float


def without_own_cap(program: Program, level: int) -> tuple[Program, float]:
    """The program without its caps on the level itself, and the lowest of those."""
    matrix, cost = program.matrix, program.costs[level]
    is_cap = (matrix.row_sums(None) == np.count_nonzero(cost)) & ~program.equal & cost.any()
    if not is_cap.any():
        return program, math.inf
    is_cap &= matrix.row_sums(matrix.value != cost[matrix.column]) == 0
    limit = program.limit[is_cap].min(initial=math.inf)
    return program.only_rows(~is_cap), _widened(limit) + float(program.constants[level])


def without_cost_cap(program: Program, level: int, is_flow: Mask) -> tuple[Program, CostCap | None]:
    """The program without one such cap, and that cap. The last is taken, as it is the likeliest to bind."""
    factors = _factors(program, level, is_flow)
    if not factors.any():
        return program, None
    i = np.flatnonzero(factors)[-1]
    is_chosen = np.arange(len(factors)) == i
    row = factors[i] * program.matrix.select(rows=is_chosen).dense()[0] - program.costs[level]
    limit = _widened(factors[i] * program.limit[i]) + float(program.constants[level])
    return program.only_rows(~is_chosen), CostCap(np.where(is_flow, 0, row), limit)


def solve_capped_levels(
    program: Program, levels: Sequence[int], engine: EngineClass, monitor: Monitor
) -> Iterator[tuple[int, Vector]]:
    """As `solve_levels`. The caps on the first cost are checked after it, and put in only if that leaves a doubt."""
    is_free = program.lower < program.upper
    first = next((n for n, level in enumerate(levels) if program.costs[level, is_free].any()), None)
    if first is not None and (is_cap := _factors(program, levels[first], is_free) > 0).any():
        caps, limit = program.matrix.select(rows=is_cap).dense(), program.limit[is_cap]
        for done, x in solve_levels(program.only_rows(~is_cap), levels, engine, monitor):
            excess, size = caps @ x - limit, np.abs(caps) @ np.abs(x) + np.abs(limit)
            if (excess <= tol.ACCUMULATED_ROUNDING * size).all():
                yield done, x
            elif done > first and (excess > tol.HARD_ROW * size).any():
                raise Infeasible
            elif done > first:
                break
        else:
            return
    yield from solve_levels(program, levels, engine, monitor)


def _factors(program: Program, level: int, is_flow: Mask) -> Vector:
    """For each row `<=`, the positive factor that turns its entries for the flows into their costs; or 0."""
    matrix, cost = program.matrix, program.costs[level]
    count, of_flow = np.count_nonzero(cost[is_flow]), is_flow[matrix.column]
    is_cap = (matrix.row_sums(of_flow) == count) & ~program.equal & (count > 0)
    entries = np.flatnonzero(of_flow & is_cap[matrix.row])
    ratios = cost[matrix.column[entries]] / matrix.value[entries]
    low, high = (end(matrix.row[entries], ratios, matrix.height) for end in (least, greatest))
    return np.where(is_cap & (low > 0) & (high <= low * (1 + tol.ACCUMULATED_ROUNDING)), low, 0)


def _widened(limit: float) -> float:
    return float(limit + 2 * tol.HARD_ROW * abs(limit))
