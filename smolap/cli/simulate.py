"""Draw random demands against the plan: the service reached, the shortages and the spread of the penalty."""

import argparse

from smolap.analysis.runner import Control
from smolap.analysis.simulate import DRAWS, SEED, check_simulation, simulate
from smolap.cli.sensitivity import analyse_plan
from smolap.cli.solving import DONE, NOT_PROVED, declare_model, declare_solving, prepare
from smolap.engine import Solution
from smolap.report.document import Document
from smolap.report.simulate import simulate_report


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    parser.add_argument("--draws", metavar="N", type=int, default=DRAWS, help="default: %(default)s")
    parser.add_argument("--seed", metavar="N", type=int, default=SEED, help="default: %(default)s")
    declare_solving(parser)


def run(args: argparse.Namespace) -> int:
    model, options = prepare(args)
    check_simulation(model, args.draws, args.seed)

    def analysis(solution: Solution, control: Control) -> tuple[Document, int]:
        result = simulate(solution, args.draws, args.seed, **control)
        return simulate_report(result), DONE if result.draws == result.asked else NOT_PROVED

    return analyse_plan(model, options, args, analysis)
