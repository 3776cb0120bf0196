"""Find a compromise between the levels: each is satisfied from 0 at its worst value to 1 at its best."""

import argparse

from smolap.cli.solving import (
    assignment,
    declare_model,
    declare_solving,
    figure,
    figure_list,
    model_of,
    report_on,
)
from smolap.library.companion import fuzzy


def _limits(text: str) -> tuple[str, tuple[float, float]]:
    level, pair = assignment(text)
    if pair.count(":") != 1:
        raise argparse.ArgumentTypeError(
            f"'{text}' needs two limits, the worst first, such as cost=7000:4000"
        )
    worst, best = map(figure, pair.split(":"))
    return level, (worst, best)


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    aim = parser.add_mutually_exclusive_group()
    aim.add_argument(
        "--weights", metavar="W,W,...", type=figure_list, help="one for each level; default: equal"
    )
    aim.add_argument(
        "--max-min", action="store_true", help="make the least satisfaction as great as possible"
    )
    parser.add_argument(
        "--limits",
        metavar="LEVEL=WORST:BEST",
        type=_limits,
        action="append",
        default=[],
        help="in place of the payoff table's; repeatable",
    )
    declare_solving(parser, relax=False)


def run(args: argparse.Namespace) -> int:
    aim = {"weights": args.weights, "max_min": args.max_min, "limits": dict(args.limits)}
    return report_on(args, fuzzy, model_of(args), recap=True, **aim).exit_status
