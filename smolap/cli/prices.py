"""What one unit more or less of each target or limit does to each level, how far that holds, and what
stands in the way of each missed goal."""

import argparse

from smolap.cli.solving import declare_model, declare_solving, model_of, report_on
from smolap.library.sensitivity import prices


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    parser.add_argument("--rows", metavar="ROWS", help="only these rows, such as 3,7-9; default: all")
    declare_solving(parser)


def run(args: argparse.Namespace) -> int:
    return report_on(args, prices, model_of(args), rows=args.rows).exit_status
