"""Optimise each level alone, under the hard rows, and show what that does to the others."""

import argparse

from smolap.cli.output import model_path
from smolap.cli.solving import declare_model, declare_solving, model_of, report_on, save_first_model
from smolap.library.companion import payoff


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    parser.add_argument(
        "--save", metavar="FILE", type=model_path, help="save the model with its targets at their ideals"
    )
    declare_solving(parser, relax=False)


def run(args: argparse.Namespace) -> int:
    report = report_on(args, payoff, model_of(args))
    save_first_model(report, args.save)
    return report.exit_status
