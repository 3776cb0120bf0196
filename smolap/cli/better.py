"""Is there a better plan? Look for one that is at least as good on every goal and better on some, and for
other integer choices that tie."""

import argparse

from smolap.analysis.better import better
from smolap.analysis.runner import Control
from smolap.cli.sensitivity import analyse_plan
from smolap.cli.solving import DONE, NOT_PROVED, declare_model, declare_solving, prepare
from smolap.engine import Solution
from smolap.report.better import better_report
from smolap.report.document import Document


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    declare_solving(parser)


def run(args: argparse.Namespace) -> int:
    def analysis(solution: Solution, control: Control) -> tuple[Document, int]:
        result = better(solution, **control)
        return better_report(result), NOT_PROVED if result.stop or result.ties.stop else DONE

    return analyse_plan(*prepare(args), args, analysis)
