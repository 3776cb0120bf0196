"""Set models side by side, with their distances from each budget. Two models over a sweep (--vary), or two
columns of a table of results, get Wilcoxon's signed-rank test."""

import argparse

from smolap.analysis.compare import compare
from smolap.analysis.paired import paired_columns, paired_sweeps, read_results
from smolap.analysis.sweep import sweep
from smolap.cli.budgets import chosen_budgets, declare_budgets
from smolap.cli.output import emit, warn_of
from smolap.cli.sensitivity import axes
from smolap.cli.solving import DONE, NO_PLAN, NOT_PROVED, declare_solving, exit_status, prepare
from smolap.cli.watch import Watch
from smolap.engine import Options
from smolap.model import InputError, Model
from smolap.model.lookup import find_all
from smolap.model.wording import listed
from smolap.report.compare import compare_report
from smolap.report.paired import paired_report


def declare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("sources", metavar="MODEL", nargs="+", help="two or more models, or else one table of results")
    declare_budgets(parser)
    add("--vary", metavar="WHAT=VALUES", action="append", help="as in `smolap sweep`; repeatable")
    add("--columns", metavar="A,B", help="the two columns to compare, in a table that has more")
    declare_solving(parser, relax=False)


def run(args: argparse.Namespace) -> int:
    if len(args.sources) == 1:
        return _columns(args)
    if args.columns:
        raise InputError("--columns is for one table of results, not for models")
    models, options = zip(*(prepare(args, source) for source in args.sources))
    budgets = chosen_budgets(models[0], args)
    if args.vary:
        return _sweeps(models, options[0], budgets, args)
    with Watch() as watch:
        result = compare(models, options[0], budgets=budgets, progress=watch.count, cancel=watch.cancel)
    emit(compare_report(result), args)
    return exit_status(result.solutions)


def _sweeps(
    models: tuple[Model, ...], options: Options, budgets: list[str] | None, args: argparse.Namespace
) -> int:
    if len(models) != 2:
        raise InputError(f"--vary compares two models, not {len(models)}")
    varied = axes(models[0], args.vary)
    with Watch() as watch:
        first, second = (sweep(m, varied, options, progress=watch.count, cancel=watch.cancel) for m in models)
    result = paired_sweeps(first, second, budgets)
    emit(paired_report(result), args)
    if exit_status(run.solution for run in (*first.runs, *second.runs)) == NOT_PROVED:
        return NOT_PROVED
    return DONE if result.cases else NO_PLAN


def _columns(args: argparse.Namespace) -> int:
    if args.vary or args.budgets:
        raise InputError("--vary and --budgets need two models")
    try:
        results = read_results(args.sources[0])
    except InputError as error:
        raise InputError(f"{error}\nGive two or more models to compare, or one table of results.") from None
    warn_of(results.warnings)
    chosen = find_all(args.columns or results.columns, results.columns, "column")
    if len(chosen) != 2:
        raise InputError(f"name two of {listed(results.columns)} with --columns A,B")
    emit(paired_report(paired_columns(results, *chosen)), args)
    return DONE
