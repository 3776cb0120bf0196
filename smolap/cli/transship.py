"""Find the cheapest way to ship a table's supplies to its demands: by direct routes only, with goods passed
on between the nodes, and with amounts that may move inside intervals."""

import argparse

from smolap.analysis.transship import transship
from smolap.cli.output import declare_output, emit, output_path, warn_of
from smolap.cli.solving import declare_engine, exit_status, save_model
from smolap.cli.watch import Watch
from smolap.engine import Options
from smolap.formats.table import read_table
from smolap.report.transship import transship_report


def declare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("table", metavar="TABLE", help="CSV or XLSX; `smolap examples carriers.csv` gives one to start from")
    add("--save", metavar="FILE", type=output_path, help="save the model of the last method")
    declare_engine(parser.add_argument_group("solving"))
    declare_output(parser)


def run(args: argparse.Namespace) -> int:
    table, options = read_table(args.table), Options(engine=args.engine, time_limit=args.time_limit)
    with Watch() as watch:
        result = transship(table, options, progress=watch.count, cancel=watch.cancel)
    warn_of(result.warnings)
    emit(transship_report(result), args)
    if args.save:
        save_model(result.ways[-1].solution.model, args.save)
    return exit_status(way.solution for way in result.ways)
