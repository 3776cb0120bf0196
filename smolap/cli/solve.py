"""Solve a model, level by level, and report the plan. Ctrl-C stops with the best plan so far."""

import argparse

from smolap.cli.solving import declare_model, declare_solving, model_of, report_on
from smolap.library.models import solve


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    declare_solving(parser)


def run(args: argparse.Namespace) -> int:
    return report_on(args, solve, model_of(args), recap=True).exit_status
