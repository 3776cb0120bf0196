"""Score a plan of your own, such as today's, against the goals and against the optimum."""

import argparse

from smolap.analysis.evaluate import evaluate_plan
from smolap.analysis.plan_file import PlanFile, read_plan
from smolap.cli.budgets import chosen_budgets, declare_budgets
from smolap.cli.output import emit, warn_of
from smolap.cli.solving import NO_PLAN, declare_model, declare_solving, exit_status, named_figure, prepare
from smolap.cli.watch import Watch
from smolap.model import InputError
from smolap.model.lookup import find
from smolap.report.evaluate import evaluate_report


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
    if not (args.plan or args.set):
        raise InputError("give the plan to evaluate: a PLAN file, or --set VARIABLE=VALUE for each variable")
    model, options = prepare(args)
    values, warnings = read_plan(args.plan, model) if args.plan else PlanFile({})
    warn_of(warnings)
    values |= {find(name, model.variable_names, "variable"): value for name, value in args.set}
    budgets = chosen_budgets(model, args)
    with Watch() as watch:
        result = evaluate_plan(model, values, options, budgets=budgets, cancel=watch.cancel)
    emit(evaluate_report(result), args)
    return NO_PLAN if result.plan.faults else exit_status(result.best)
