"""Save a model in the format that OUT's extension names: .csv, .xlsx, .lp, .mps, or else the 1989 layout."""

import argparse

from smolap.cli.output import model_path
from smolap.cli.solving import changed_model, declare_changes
from smolap.library.models import load, save
from smolap.library.results import DONE


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="IN", help="a file, or the name of a bundled example")
    parser.add_argument("target", metavar="OUT", type=model_path, help="the file to write")
    declare_changes(parser)


def run(args: argparse.Namespace) -> int:
    save(changed_model(load(args.source), args), args.target)
    return DONE
