"""Is there a better plan? Look for one that is at least as good on every goal and better on some, and for
other integer choices that tie."""

import argparse

from smolap.cli.solving import declare_model, declare_solving, model_of, report_on
from smolap.library.sensitivity import better


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    declare_solving(parser)


def run(args: argparse.Namespace) -> int:
    return report_on(args, better, model_of(args)).exit_status
