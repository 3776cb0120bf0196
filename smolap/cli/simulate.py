"""Draw random demands against the plan: the service reached, the shortages and the spread of the penalty."""

import argparse

from smolap.analysis.simulate import DRAWS, SEED
from smolap.cli.solving import declare_model, declare_solving, model_of, report_on
from smolap.library.sensitivity import simulate


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    parser.add_argument("--draws", metavar="N", type=int, default=DRAWS, help="default: %(default)s")
    parser.add_argument("--seed", metavar="N", type=int, default=SEED, help="default: %(default)s")
    declare_solving(parser)


def run(args: argparse.Namespace) -> int:
    return report_on(args, simulate, model_of(args), draws=args.draws, seed=args.seed).exit_status
