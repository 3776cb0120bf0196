"""Set models side by side, with their distances from each budget. Two models over a sweep (--vary), or two
columns of a table of results, get Wilcoxon's signed-rank test."""

import argparse

from smolap.cli.solving import changed_model, declare_budgets, declare_solving, report_on, variation
from smolap.library.companion import compare
from smolap.library.models import load


def declare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("sources", metavar="MODEL", nargs="+", help="two or more models, or else one table of results")
    declare_budgets(parser)
    add(
        "--vary",
        metavar="WHAT=VALUES",
        type=variation,
        action="append",
        help="as in `smolap sweep`; repeatable",
    )
    add("--columns", metavar="A,B", help="the two columns to compare, in a table that has more")
    declare_solving(parser, relax=False)


def run(args: argparse.Namespace) -> int:
    sources = args.sources if len(args.sources) == 1 else [changed_model(load(s), args) for s in args.sources]
    return report_on(
        args, compare, *sources, budgets=args.budgets, vary=args.vary, columns=args.columns
    ).exit_status
