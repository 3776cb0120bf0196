"""What the commands that solve share: their options, the model that these describe, and the exit status."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import get_args

from smolap.cli.output import declare_output, warn_of
from smolap.engine import Options, Relaxation, Solution
from smolap.engine.options import EngineName, Method
from smolap.formats import load, save
from smolap.formats.numbers import parse_number
from smolap.model import InputError, Model
from smolap.model.change import change
from smolap.model.lookup import find

DONE, NO_PLAN, NOT_PROVED = 0, 1, 3

_EXIT = {"optimal": DONE, "infeasible": NO_PLAN, "unbounded": NO_PLAN}


def figure(text: str) -> float:
    """The `type` of an option that takes a number."""
    try:
        return parse_number(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def figure_list(text: str) -> list[float]:
    """The `type` of a list of numbers. Semicolons between them leave the comma free as a decimal mark."""
    return [figure(part) for part in text.split(";" if ";" in text else ",")]


def assignment(text: str) -> tuple[str, str]:
    """The `type` of an option such as ROW=VALUE. A name may itself hold '='."""
    name, _, value = text.rpartition("=")
    if not (name.strip() and value.strip()):
        raise argparse.ArgumentTypeError(f"'{text}' needs a name or number, then '=', then a value")
    return name, value


def named_figure(text: str) -> tuple[str, float]:
    name, value = assignment(text)
    return name, figure(value)


def _relaxation(text: str) -> tuple[str, Relaxation]:
    level, value = assignment(text.strip())
    return level, Relaxation(figure(value.removesuffix("%")), value.endswith("%"))


def declare_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a file, or the name of a bundled example")


def declare_changes(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "changes to the model (parts go by name, or by number from 1)"
    ).add_argument
    add("--integer", metavar="WHICH", help="all, none or a list such as 3,5,13-16; default: as marked")
    add("--order", metavar="LEVELS", help="every level once, the most important first, such as 1,3,2")
    add(
        "--rhs",
        metavar="ROW=VALUE",
        type=named_figure,
        action="append",
        default=[],
        help="a new target; repeatable",
    )
    add("--service-level", metavar="P", type=figure, help="for every chance row, such as 0.95")
    add("--no-round-up", action="store_true", help="keep the fractions in the targets of chance rows")


def declare_engine(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--engine", choices=get_args(EngineName), default="auto", help="default: the quicker for the model")
    add("--time-limit", metavar="SECONDS", type=figure, help="then stop with the best plan so far")


def declare_solving(parser: argparse.ArgumentParser, *, relax: bool = True) -> None:
    """All of `solve`'s options, those of the output among them, but not MODEL."""
    declare_changes(parser)
    group = parser.add_argument_group("solving")
    declare_engine(group)
    add = group.add_argument
    add("--method", choices=get_args(Method), default="auto", help="for a stochastic model")
    parser.set_defaults(relax=[])
    if relax:
        meaning = "let a level, counted after --order, miss its best by an amount or by 5%%; repeatable"
        add("--relax", metavar="LEVEL=AMOUNT", type=_relaxation, action="append", help=meaning)
    declare_output(parser)


def loaded_model(source: str) -> Model:
    loaded = load(source)
    warn_of(loaded.warnings)
    return loaded.model


def save_model(model: Model, path: Path) -> None:
    warn_of(save(model, path))


def changed_model(model: Model, args: argparse.Namespace) -> Model:
    return change(
        model,
        integer=args.integer,
        order=args.order,
        rhs=dict(args.rhs),
        service_level=args.service_level,
        round_up=False if args.no_round_up else None,
    )


def options_for(model: Model, args: argparse.Namespace) -> Options:
    relax = {find(level, model.level_names, "level"): relaxation for level, relaxation in args.relax}
    return Options(engine=args.engine, method=args.method, time_limit=args.time_limit, relax=relax)


def prepare(args: argparse.Namespace, source: str | None = None) -> tuple[Model, Options]:
    """MODEL, or another `source`, with the changes asked for, and the options for solving it."""
    model = changed_model(loaded_model(args.model if source is None else source), args)
    return model, options_for(model, args)


def exit_status(solutions: Solution | Iterable[Solution]) -> int:
    """Of several solutions, one that is not proved counts before one that has no plan."""
    each = [solutions] if isinstance(solutions, Solution) else solutions
    return max((_EXIT.get(solution.status, NOT_PROVED) for solution in each), default=DONE)
