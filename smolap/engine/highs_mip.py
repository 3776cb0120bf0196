"""HiGHS's own branch-and-cut, for a level that plain branching does not finish soon.

It counts 1e-6 as a whole number, so its plans are only suggestions: each goes through the incumbent's door like
any other. What is taken from it is its bound, and only on a matrix that is tame enough to trust it with.
"""

import math
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from smolap.engine.highs import new_highs, run
from smolap.engine.incumbent import Incumbent
from smolap.engine.program import Program
from smolap.engine.scaling import cost_unit, power_of_two, units
from smolap.engine.sparse import greatest, least

TAME = 1e6  # The widest ratio between entries of one row that HiGHS is given.


def branch_and_cut(program: Program, level: int, best: Incumbent) -> float:
    """A bound on the level: inf if no plan exists, -inf if nothing was proved."""
    matrix = program.matrix
    unit = np.where(program.integer, 1.0, units(program)[: matrix.width])
    entries = matrix.value * unit[matrix.column]
    smallest, largest = (end(matrix.row, np.abs(entries), matrix.height) for end in (least, greatest))
    if (largest > TAME * smallest).any():
        return -math.inf
    row_unit = power_of_two(smallest)
    cost = program.costs[level] * unit
    worth, constant = cost_unit(cost), float(program.constants[level])

    highs = new_highs(matrix.with_values(entries / row_unit[matrix.row]), mip_rel_gap=0.0, mip_abs_gap=0.0)
    columns, limit = np.arange(matrix.width), program.limit / row_unit
    highs.changeColsBounds(len(columns), columns, program.lower / unit, program.upper / unit)
    highs.changeColsCost(len(columns), columns, cost / worth)
    highs.changeColsIntegrality(len(columns), columns, program.integer.astype(np.uint8))
    highs.changeRowsBounds(len(limit), np.arange(len(limit)), np.where(program.equal, limit, -np.inf), limit)
    if best.x is not None:
        highs.setSolution(len(columns), columns, best.x / unit)

    status = _run(highs, best, lambda bound: bound * worth + constant)
    if status == highspy.HighsModelStatus.kOptimal:
        best.offer(np.array(highs.getSolution().col_value)[program.integer])
        return float(highs.getInfo().mip_dual_bound * worth + constant)
    return math.inf if status == highspy.HighsModelStatus.kInfeasible else -math.inf


def _run(highs: Any, best: Incumbent, in_own_units: Callable[[float], float]) -> Any:
    """HiGHS would swallow an exception from a callback and report "infeasible", so each is carried out past it."""
    watch, nodes = best.watch, best.watch.nodes_evaluated
    raised: list[BaseException] = []

    def on_event(event: Any, is_plan: bool) -> None:
        try:
            watch.nodes_evaluated = nodes + event.data_out.mip_node_count
            watch.nodes_generated = max(watch.nodes_generated, watch.nodes_evaluated)
            watch.bound = max(watch.bound, in_own_units(event.data_out.mip_dual_bound))
            if is_plan:
                best.offer(np.array(event.data_out.mip_solution)[best.program.integer])
            watch.check()
        except BaseException as error:
            raised.append(error)
        if raised and not is_plan:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(lambda event: on_event(event, is_plan=False))
    highs.cbMipImprovingSolution.subscribe(lambda event: on_event(event, is_plan=True))
    highs.setOptionValue("time_limit", watch.seconds_left + 0.01)
    status = run(highs)
    if raised:
        raise raised[0]
    watch.iterations += max(0, highs.getInfo().simplex_iteration_count)
    watch.check()
    return status
