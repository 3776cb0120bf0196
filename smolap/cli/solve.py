"""Solve a model, level by level, and report the plan. Ctrl-C stops with the best plan so far."""

import argparse

from smolap.cli.output import chosen_format, emit
from smolap.cli.solving import declare_model, declare_solving, exit_status, prepare
from smolap.cli.watch import Watch
from smolap.engine import solve
from smolap.report.data import solution_data
from smolap.report.document import Document


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    declare_solving(parser)


def run(args: argparse.Namespace) -> int:
    model, options = prepare(args)
    with Watch() as watch:
        solution = solve(model, options, progress=watch.progress, cancel=watch.cancel)
    if chosen_format(args) == "json":  # A program that waits for figures need not wait for tables.
        emit(Document("", (), solution_data(solution)), args)
    else:
        from smolap.report.solution import solution_report

        emit(solution_report(solution), args, recap=True)
    return exit_status(solution)
