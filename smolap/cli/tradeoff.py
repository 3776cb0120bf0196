"""What a gain at one level costs the more important ones."""

import argparse

from smolap.cli.output import emit
from smolap.cli.solving import declare_model, declare_solving, exit_status, prepare
from smolap.cli.watch import Watch
from smolap.engine import solve
from smolap.engine.rates import tradeoff_rates
from smolap.report.rates import rates_report


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    declare_solving(parser)


def run(args: argparse.Namespace) -> int:
    model, options = prepare(args)
    with Watch() as watch:
        solution = solve(model, options, progress=watch.progress, cancel=watch.cancel)
    emit(rates_report(solution, tradeoff_rates(solution) if solution.plan else []), args)
    return exit_status(solution)
