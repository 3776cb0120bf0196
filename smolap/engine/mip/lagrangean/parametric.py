"""The fewest or cheapest sites under a cap on the flows' cost, by bisection with the two in each other's place.

    min c.y  subject to  t.x <= cap      is the least K for which      min {t.x : c.y <= K}  <=  cap

With the cap priced, the bound is weak and plans are hard to find. Each problem on the right has only its demands
priced, and ends as soon as a plan or the bound says on which side of the cap it lies.
"""

import math
from dataclasses import replace

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.mip.incumbent import Incumbent
from smolap.engine.mip.lagrangean.search import LagrangeanSearch
from smolap.engine.mip.lagrangean.structure import find_structure
from smolap.engine.mip.node_bounds import NodeBounds
from smolap.engine.monitor import SideMonitor
from smolap.engine.presolve import Infeasible, without_loose_rows
from smolap.engine.program import Program


def parametric_search(program: Program, level: int, best: Incumbent) -> bool:
    """Whether it has proved the level. Raises Infeasible if there is no plan at all."""
    step = float(program.granularity[level])
    if step <= 2 * best.tie(level) or (exchanged := _exchanged(program, level)) is None:
        return False
    if best.x is None and _has_plan(exchanged, best) is False:
        raise Infeasible
    # The achievements are the incumbent's, less a multiple of the step. Each cap lies between two of them.
    low = program.trivial_bound(level) - step / 2
    while math.isfinite(steps := (best.achievement[level] - low) / step):
        if (count := math.ceil(steps - 0.75)) <= 0:
            return True
        cap = float(best.achievement[level] - (count // 2 + 0.5) * step)
        if _has_plan(exchanged.with_cap(level, cap), best) is False:
            low, best.monitor.bound = cap, cap + step / 2
        elif best.achievement[level] > cap:
            break
    return False


def _exchanged(program: Program, level: int) -> Program | None:
    """The program with one more level: the cap, which is a row with most of the flows in it."""
    is_flow = ~program.integer & ~program.deviation & (program.lower < program.upper)
    free = np.count_nonzero(program.integer & (program.lower < program.upper))
    if is_flow.sum() < tol.LAGRANGEAN_FLOWS or free <= tol.ENUMERATED_SITES:
        return None
    binding = without_loose_rows(program, level)
    matrix = binding.matrix
    lengths = matrix.row_sums(is_flow[matrix.column] & (matrix.value > 0)) * ~binding.equal
    if 2 * lengths.max(initial=0) <= is_flow.sum():
        return None
    cost = matrix.select(rows=np.arange(matrix.height) == lengths.argmax()).dense()
    return replace(
        program,
        costs=np.vstack([program.costs, cost]),
        constants=np.append(program.constants, 0),
        unit=np.append(program.unit, min(1, np.abs(cost).max())),
    )


def _has_plan(program: Program, best: Incumbent) -> bool | None:
    """Offers a plan of this program, or proves that it has none; None if it can do neither."""
    level = len(program.costs) - 1
    structure = find_structure(program, level)
    if structure is None or not structure.is_plain:
        return None
    finder = Incumbent(program, [level], best.engine, SideMonitor(best.monitor), best.warm_start)
    search = LagrangeanSearch(program, structure, level, finder, any_plan=True)
    search.start(NodeBounds.of(program))
    left = search.finish()
    if finder.x is None:
        return None if left else False
    best.offer(finder.whole)
    return True
