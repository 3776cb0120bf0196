"""Score a plan of your own, such as today's, against the goals and against the optimum."""

import argparse

from smolap.cli.solving import (
    declare_budgets,
    declare_model,
    declare_solving,
    model_of,
    named_figure,
    report_on,
)
from smolap.library.companion import evaluate


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    add = parser.add_argument
    add(
        "plan",
        metavar="PLAN",
        nargs="?",
        help="a table of variables and values, or of shipments; or solve's JSON",
    )
    add("--set", metavar="VARIABLE=VALUE", type=named_figure, action="append", default=[], help="repeatable")
    declare_budgets(parser)
    declare_solving(parser)


def run(args: argparse.Namespace) -> int:
    plan = filter(None, [args.plan, dict(args.set)])
    return report_on(args, evaluate, model_of(args), *plan, budgets=args.budgets).exit_status
