"""Build and save a location model from a table of sites (down) and centres."""

import argparse
import shlex
import textwrap
from pathlib import Path

from smolap.builders.location import GOALS, SETTINGS, location_model
from smolap.cli.output import output_path, print_report, warn_of
from smolap.cli.rank import declare_ranking, ranking
from smolap.cli.solving import DONE, save_model
from smolap.formats.table import read_table
from smolap.model import InputError, Model
from smolap.report.document import Document, Paragraph, Table


def declare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("table", metavar="TABLE", help="CSV or XLSX; `smolap examples plants.csv` gives one to start from")
    add("-o", "--output", metavar="MODEL", type=output_path, required=True, help="the model file to write")
    add("--goals", help="the most important first, such as demand,capacity,transport; a+b share a level")
    add("--rank", metavar="TABLE", help="take the sites' scores from ranking them, as `smolap rank` does")
    settings = parser.add_argument_group("settings")
    for name, setting in SETTINGS.items():
        meaning = f"{setting.help} (example: {shlex.quote(setting.example)})".replace("%", "%%")
        settings.add_argument(f"--{name.replace('_', '-')}", metavar="VALUE", help=meaning)
    declare_ranking(parser)
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    goals = (
        textwrap.fill(goal.help, 78, initial_indent=f"  {name:<11}", subsequent_indent=" " * 13)
        for name, goal in GOALS.items()
    )
    parser.epilog = "\n".join(["goals:", *goals])


def run(args: argparse.Namespace) -> int:
    settings = {name: getattr(args, name) for name in SETTINGS}
    built = location_model(read_table(args.table), args.goals, scores=_scores(args), **settings)
    warn_of(built.warnings)
    save_model(built.model, args.output)
    print_report(_receipt(built.model, args.output))
    return DONE


def _scores(args: argparse.Namespace) -> dict[str, float] | None:
    if args.rank:
        result = ranking(args.rank, args)
        return dict(zip(result.candidates.names, result.scores))
    if args.lower or args.judgements:
        raise InputError("--lower and --judgements go with --rank TABLE")
    return None


def _receipt(model: Model, path: Path) -> Document:
    levels = Table(("Level", "Goal"), list(enumerate(model.level_names, 1)))
    name = shlex.quote(str(path))
    following = Paragraph(f"`smolap solve {name}` solves it; `smolap {name}` opens it in the menus.")
    return Document(f"Wrote {path}: {model.size}", [levels, following])
