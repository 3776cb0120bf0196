"""A level that puts no cost on the flows, such as a shortage or the number of sites, by a surrogate relaxation.

The demand and capacity rows are added up into one, `sum(capacity y) + shortages + overloads >= total demand`, and the
flows are left out. What remains is a small integer program in the sites, whose optimum is a bound. Where the sites
can reach all centres, its plan also meets that bound, and so proves a level on which the linear programs would have
to search through very many ties.
"""

from collections.abc import Callable
from contextlib import suppress

from smolap.engine import tolerances as tol
from smolap.engine.lp.lexicographic import Unbounded
from smolap.engine.mip.incumbent import Incumbent
from smolap.engine.mip.variable_upper_bounds import covering_row
from smolap.engine.monitor import SideMonitor, Stop
from smolap.engine.program import Program


def surrogate_search(
    program: Program, level: int, best: Incumbent, prove: Callable[[Incumbent], None]
) -> bool:
    """Whether it has proved the level. Raises Infeasible if there is no plan at all."""
    is_flow = ~program.integer & ~program.deviation & (program.lower == 0) & (program.upper > 0)
    if is_flow.sum() < tol.LAGRANGEAN_FLOWS or program.costs[level, is_flow].any():
        return False
    row, limit = covering_row(program, with_deviations=True)
    if not row.height:
        return False
    sites = program.only_rows(program.matrix.row_sums(is_flow[program.matrix.column]) == 0)
    sites = sites.with_rows(row, limit).only_columns(~is_flow)
    finder = Incumbent(sites, [level], best.engine, SideMonitor(best.monitor, tol.SURROGATE_SECONDS))
    with suppress(Stop, Unbounded):
        prove(finder)
    if finder.x is not None:
        best.offer(finder.whole)
    if not finder.proved:
        return False
    bound, value = finder.value(level), best.value(level)
    best.monitor.bound = max(best.monitor.bound, min(bound, value))
    return abs(value - bound) <= best.gap(level)
