"""Optimise each level alone, under the hard rows, and show what that does to the others."""

import argparse

from smolap.analysis.payoff import payoff, with_ideal_targets
from smolap.cli.output import emit, output_path, warn
from smolap.cli.solving import declare_model, declare_solving, exit_status, prepare, save_model
from smolap.cli.watch import Watch
from smolap.report.payoff import payoff_report


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    parser.add_argument(
        "--save", metavar="FILE", type=output_path, help="save the model with its targets at their ideals"
    )
    declare_solving(parser, relax=False)


def run(args: argparse.Namespace) -> int:
    model, options = prepare(args)
    with Watch() as watch:
        result = payoff(model, options, progress=watch.count, cancel=watch.cancel)
    emit(payoff_report(result), args)
    if args.save and all(row.status == "optimal" for row in result.rows):
        save_model(with_ideal_targets(result), args.save)
    elif args.save:
        warn(f"{args.save} was not written, because not every ideal is known")
    return exit_status(result.rows)
