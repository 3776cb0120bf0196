"""What the commands of the sensitivity analysis share."""

import argparse
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from smolap.cli.output import emit
from smolap.cli.solving import DONE, NO_PLAN, NOT_PROVED, assignment, exit_status
from smolap.cli.watch import Watch
from smolap.engine import Options, Solution, solve
from smolap.model import InputError, Model
from smolap.report.document import Document

if TYPE_CHECKING:
    from smolap.analysis.axes import Axis
    from smolap.analysis.runner import Control

Analysis = Callable[[Solution, "Control"], tuple[Document, int]]


def control_of(watch: Watch) -> "Control":
    return {"progress": watch.count, "cancel": watch.cancel}


def analyse_plan(model: Model, options: Options, args: argparse.Namespace, analysis: Analysis) -> int:
    """Solve, then analyse the plan. Where there is none, report why, as `solve` does."""
    with Watch() as watch:
        solution = solve(model, options, progress=watch.progress, cancel=watch.cancel)
        if solution.plan:
            document, status = analysis(solution, control_of(watch))
        else:
            from smolap.report.solution import solution_report

            document, status = solution_report(solution), DONE
    emit(document, args)
    return max(status, exit_status(solution))


def run_status(solutions: Iterable[Solution], complete: bool = True) -> int:
    """A run of many solves is done although some have no plan, so long as one has."""
    statuses = {exit_status(solution) for solution in solutions}
    if NOT_PROVED in statuses or not complete:
        return NOT_PROVED
    return DONE if DONE in statuses else NO_PLAN


def axes(model: Model, texts: Iterable[str]) -> list["Axis"]:
    """The axes for options such as `--vary mean=100:600:100`."""
    from smolap.analysis.axes import axis

    try:
        return [axis(model, *assignment(text)) for text in texts]
    except argparse.ArgumentTypeError:
        raise InputError(
            "--vary takes WHAT=VALUES, such as mean=100:600:100 or rhs:budget=1300,1400"
        ) from None
