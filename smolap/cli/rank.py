"""Rank the candidates in a table, one to a row, by entropy weights and TOPSIS scores."""

import argparse

from smolap.cli.output import declare_output, emit
from smolap.cli.solving import figure_list
from smolap.library.companion import rank
from smolap.library.results import DONE


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", metavar="TABLE", help="CSV or XLSX: candidates down, criteria across")
    declare_ranking(parser)
    declare_output(parser)


def declare_ranking(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("ranking").add_argument
    add("--lower", metavar="NAME,NAME", default="", help="the criteria that are better when low")
    add("--judgements", metavar="J,J,...", type=figure_list, help="how much each criterion matters to you")


def run(args: argparse.Namespace) -> int:
    emit(rank(args.table, lower=args.lower, judgements=args.judgements), args)
    return DONE
