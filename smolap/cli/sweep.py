"""Solve for every combination of some settings, and show where the plan changes."""

import argparse

from smolap.analysis.sweep import sweep
from smolap.cli.output import emit
from smolap.cli.sensitivity import axes, control_of, run_status
from smolap.cli.solving import declare_model, declare_solving, prepare
from smolap.cli.watch import Watch
from smolap.report.sweep import sweep_report


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    meaning = "WHAT is rhs:ROW, service-level, mean or sd; VALUES is a,b,c or from:to:step; repeatable"
    parser.add_argument("--vary", metavar="WHAT=VALUES", action="append", required=True, help=meaning)
    declare_solving(parser)


def run(args: argparse.Namespace) -> int:
    model, options = prepare(args)
    with Watch() as watch:
        result = sweep(model, axes(model, args.vary), options, **control_of(watch))
    emit(sweep_report(result), args)
    return run_status(each.solution for each in result.runs)
