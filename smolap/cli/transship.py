"""Find the cheapest way to ship a table's supplies to its demands: by direct routes only, with goods passed
on between the nodes, and with amounts that may move inside intervals."""

import argparse

from smolap.cli.output import declare_output, model_path
from smolap.cli.solving import declare_engine, report_on, save_first_model
from smolap.library.companion import transship


def declare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("table", metavar="TABLE", help="CSV or XLSX; `smolap examples carriers.csv` gives one to start from")
    add("--save", metavar="FILE", type=model_path, help="save the model of the last method")
    declare_engine(parser.add_argument_group("solving"))
    declare_output(parser)


def run(args: argparse.Namespace) -> int:
    report = report_on(args, transship, args.table)
    save_first_model(report, args.save)
    return report.exit_status
