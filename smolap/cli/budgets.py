"""The option that `compare` and `evaluate` share."""

import argparse

from smolap.model import Model
from smolap.model.lookup import find_all


def declare_budgets(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--budgets", metavar="ROWS", help="default: the goals called budgets, or else all ceilings"
    )


def chosen_budgets(model: Model, args: argparse.Namespace) -> list[str] | None:
    if args.budgets is None:
        return None
    return [model.row_names[i] for i in find_all(args.budgets, model.row_names, "row")]
