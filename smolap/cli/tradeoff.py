"""What a gain at one level costs the more important ones: the rates for small moves, the true cost of
one improvement, or the whole curve between two levels."""

import argparse

from smolap.cli.solving import declare_model, declare_solving, model_of, report_on
from smolap.library.sensitivity import tradeoff


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    add = parser.add_argument_group("true trade-offs, by solving again (default: the rates)").add_argument
    add("--improve", metavar="LEVEL", help="the level to improve; needs --by")
    add("--by", metavar="AMOUNT", help="how much lower its achievement is to be: an amount, or 5%%")
    add("--curve", metavar="LEVEL,LEVEL", help="every nondominated pair of achievements of two levels")
    declare_solving(parser)


def run(args: argparse.Namespace) -> int:
    return report_on(
        args, tradeoff, model_of(args), improve=args.improve, by=args.by, curve=args.curve
    ).exit_status
