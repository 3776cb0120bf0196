"""Build a location model from a planner's tables, and solve it or save it."""

import argparse
import os
import shlex
import textwrap
from pathlib import Path

from smolap.cli.flags import declare_flags, given
from smolap.cli.output import model_path, print_report
from smolap.cli.question_command import answer
from smolap.cli.streams import warn
from smolap.library.location import location_of, reading_of
from smolap.library.models import save
from smolap.library.questions.rank import QUESTION as RANK
from smolap.library.questions.solve import QUESTION as SOLVE
from smolap.library.results import Report
from smolap.library.study_sources import files_of
from smolap.model import InputError, Model
from smolap.model.wording import listed
from smolap.network.settings import GOALS, SETTINGS
from smolap.network.studies import sources_of
from smolap.report.document import Document, Paragraph, Table
from smolap.report.render import FORMATS, format_of

_WIDTH = 78
_ACCOUNT = textwrap.TextWrapper(_WIDTH, "  ", " " * 6, break_long_words=False, break_on_hyphens=False)


def declare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    sample = "`smolap examples plants.csv` gives one to start from"
    add("tables", metavar="TABLE", nargs="+", help=f"CSV files, workbooks or a folder of them; {sample}")
    add("-o", "--output", metavar="MODEL", type=model_path, help="save the model, and do not solve it")
    add("--goals", help="the most important first, such as demand,capacity,transport; a+b share a level")
    add("--rank", metavar="TABLE", help="take the sites' scores from ranking them, as `smolap rank` does")
    add = parser.add_argument_group("reading the tables").add_argument
    roles = "what a column is, such as demand=POP2020, centre=towns:1 or skip=notes:*; repeatable"
    add("--column", metavar="ROLE=[TABLE:]COLUMN", action="append", default=[], help=roles)
    add(
        "--history",
        action="store_true",
        help="take the periods of the demand as observations of a normal demand",
    )
    settings = parser.add_argument_group("settings")
    for name, setting in SETTINGS.items():
        meaning = f"{setting.help} (example: {shlex.quote(setting.example)})".replace("%", "%%")
        flag = f"--{name.replace('_', '-')}"
        if setting.is_switch:
            settings.add_argument(flag, action="store_const", const="yes", help=setting.help)
        else:
            settings.add_argument(
                flag, metavar="VALUE", action="append" if setting.repeats else "store", help=meaning
            )
    declare_flags(parser, "ranking", RANK.options)
    declare_flags(parser, "solving, with no -o", SOLVE.settings)
    parser.add_argument(
        "--format", choices=(*FORMATS, "geojson"), help="of the report, with no -o (default: text)"
    )
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    goals = (
        textwrap.fill(goal.help, _WIDTH, initial_indent=f"  {name:<11}", subsequent_indent=" " * 13)
        for name, goal in GOALS.items()
    )
    measures = "  A measure of the routes, such as a column co2, is a goal of that name."
    parser.epilog = "\n".join(["goals:", *goals, measures])


def run(args: argparse.Namespace) -> int:
    _check(args)
    settings = {name: getattr(args, name) for name in SETTINGS}
    scores = RANK.function(args.rank, **given(args, RANK.options)) if args.rank else None
    reading = reading_of(args.tables, args.column, args.history, settings)
    warn("\n".join(["the tables are read like this:", *map(_ACCOUNT.fill, reading.account())]))
    model = location_of(reading, args.tables, args.goals, scores, settings)
    if not _saves_model(args):
        return answer(SOLVE, [model], args).exit_status
    save(model, args.output)
    print_report(Report(_summary(model, args.output)))
    return 0


def _saves_model(args: argparse.Namespace) -> bool:
    """GeoJSON holds a plan, so it asks for a solve."""
    return bool(args.output) and format_of(args.output) != "geojson"


def _check(args: argparse.Namespace) -> None:
    if (args.lower or args.judgements) and not args.rank:
        raise InputError("--lower and --judgements go with --rank TABLE")
    if not _saves_model(args):
        return
    if args.format or given(args, SOLVE.settings):
        raise InputError(
            "with -o the model is saved and not solved; leave out -o, or the options for solving"
        )
    paths = (path for source in args.tables for path in files_of(source))
    if args.output.exists() and any(os.path.exists(path) and args.output.samefile(path) for path in paths):
        raise InputError(f"{args.output} is also the input; give the output another name")


def _summary(model: Model, path: Path) -> Document:
    levels = Table(("Level", "Goal"), list(enumerate(model.level_names, 1)))
    name = shlex.quote(str(path))
    sources = sources_of(model)
    made = [Paragraph(f"Taken as sources, which make what they ship: {listed(sources, 12)}.")] * bool(sources)
    following = Paragraph(f"`smolap solve {name}` solves it; `smolap {name}` opens it in the menus.")
    return Document(f"Wrote {path}: {model.size}", [levels, *made, following])
