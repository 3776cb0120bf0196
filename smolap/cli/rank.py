"""Rank the candidates in a table, one to a row, by entropy weights and TOPSIS scores."""

import argparse

from smolap.analysis.rank import Ranking, rank, read_candidates
from smolap.cli.output import declare_output, emit, warn_of
from smolap.cli.solving import DONE, figure_list
from smolap.model.lookup import find_all
from smolap.report.rank import rank_report


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", metavar="TABLE", help="CSV or XLSX: candidates down, criteria across")
    declare_ranking(parser)
    declare_output(parser)


def declare_ranking(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("ranking").add_argument
    add("--lower", metavar="NAME,NAME", default="", help="the criteria that are better when low")
    add("--judgements", metavar="J,J,...", type=figure_list, help="how much each criterion matters to you")


def ranking(source: str, args: argparse.Namespace) -> Ranking:
    candidates = read_candidates(source)
    warn_of(candidates.warnings)
    return rank(candidates, find_all(args.lower, candidates.criteria, "column"), args.judgements)


def run(args: argparse.Namespace) -> int:
    emit(rank_report(ranking(args.table, args)), args)
    return DONE
