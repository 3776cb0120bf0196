"""What one unit more or less of each target or limit does to each level, how far that holds, and what
stands in the way of each missed goal."""

import argparse

from smolap.analysis.prices import prices
from smolap.analysis.runner import Control
from smolap.cli.sensitivity import analyse_plan
from smolap.cli.solving import DONE, NOT_PROVED, declare_model, declare_solving, prepare
from smolap.engine import Solution
from smolap.model.lookup import find_all
from smolap.report.document import Document
from smolap.report.prices import prices_report


def declare(parser: argparse.ArgumentParser) -> None:
    declare_model(parser)
    parser.add_argument("--rows", metavar="ROWS", help="only these rows, such as 3,7-9; default: all")
    declare_solving(parser)


def run(args: argparse.Namespace) -> int:
    model, options = prepare(args)
    rows = None if args.rows is None else find_all(args.rows, model.row_names, "row")

    def analysis(solution: Solution, control: Control) -> tuple[Document, int]:
        result = prices(solution, rows, **control)
        proved = not result.cancelled and all(each.parts is not None for each in result.obstacles)
        return prices_report(result), DONE if proved else NOT_PROVED

    return analyse_plan(model, options, args, analysis)
