"""The distinct plans that all orders of the priority levels lead to, and which orders lead to each."""

import argparse

from smolap.cli.solving import declare_model, declare_solving, model_of, report_on
from smolap.library.sensitivity import orders


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    parser.add_argument("--levels", metavar="LEVELS", help="the levels to permute, such as 2-6; default: all")
    declare_solving(parser)


def run(args: argparse.Namespace) -> int:
    return report_on(args, orders, model_of(args), levels=args.levels).exit_status
