"""Display a model: its priority structure, coefficients, targets and variables."""

import argparse

from smolap.cli.output import declare_output, emit
from smolap.cli.solving import DONE, changed_model, declare_changes, declare_model, loaded_model
from smolap.report.model import model_report


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    declare_changes(parser)
    declare_output(parser)


def run(args: argparse.Namespace) -> int:
    emit(model_report(changed_model(loaded_model(args.model), args)), args)
    return DONE
