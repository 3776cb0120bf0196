"""The distinct plans that all orders of the priority levels lead to, and which orders lead to each."""

import argparse

from smolap.analysis.orders import orders
from smolap.cli.output import emit
from smolap.cli.sensitivity import control_of, run_status
from smolap.cli.solving import declare_model, declare_solving, prepare
from smolap.cli.watch import Watch
from smolap.model.lookup import find_all
from smolap.report.orders import orders_report


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    parser.add_argument("--levels", metavar="LEVELS", help="the levels to permute, such as 2-6; default: all")
    declare_solving(parser)


def run(args: argparse.Namespace) -> int:
    model, options = prepare(args)
    levels = None if args.levels is None else find_all(args.levels, model.level_names, "level")
    with Watch() as watch:
        result = orders(model, levels, options, **control_of(watch))
    emit(orders_report(result), args)
    return run_status((each.solution for each in result.outcomes), result.complete)
