"""What the files of `questions` are made from: the declaration, and the plan that an analysis starts from."""

import sys
from collections.abc import Callable, Sequence
from functools import cached_property
from importlib import import_module
from typing import Any, Literal, NamedTuple

from smolap import QUESTION_NAMES, engine
from smolap.formats.registry import formats_read
from smolap.library.models import ModelSource, model_from
from smolap.library.option_kinds import Option
from smolap.library.results import DONE, Report, Solution, status_of
from smolap.library.solve_settings import SETTINGS, SolveSettings, control_of, options_of, solved
from smolap.model import InputError
from smolap.report.document import Document

MenuGroup = Literal[
    "GOALS AND PRIORITIES", "TRUE TRADE-OFFS", "WHAT IF", "OTHER PLANS", "LEVELS AS OBJECTIVES"
]


class Argument(NamedTuple):
    """A positional argument of the function and of the command. `nargs` is "?" for optional, "+" for several."""

    metavar: str
    help: str
    nargs: Literal["?", "+"] | None = None


MODEL = Argument("MODEL", f"a file ({formats_read()}), or the name of a bundled example")


class MenuEntry(NamedTuple):
    """An item of the sensitivity menu.

    about    the line under the menu; the question's summary unless given
    options  those that the item asks for; all of the question's unless given
    of_plan  whether the function is given the current solution, and not the model
    needs    what the model must have for the item to be chosen
    """

    key: str
    group: MenuGroup
    title: str
    about: str = ""
    options: Sequence[Option[Any]] | None = None
    of_plan: bool = False
    needs: Literal["two levels", "uncertain demand", "scenarios"] | None = None


class Question(NamedTuple):
    """The docstring of the function's file is the command's help, and its first paragraph is the summary.

    settings  the solver's settings that it takes
    saves     the help of --save, for a command that can save the model of its report's first plan
    recap     whether the command repeats the answer after a report that is taller than the terminal
    """

    function: Callable[..., Report]
    options: Sequence[Option[Any]] = ()
    menu: Sequence[MenuEntry] = ()
    arguments: Sequence[Argument] = (MODEL,)
    settings: Sequence[Option[Any]] = SETTINGS
    saves: str = ""
    recap: bool = False

    @property
    def description(self) -> str:
        return sys.modules[self.function.__module__].__doc__ or ""

    @property
    def summary(self) -> str:
        return " ".join(self.description.split("\n\n")[0].split())


class Subject:
    """A solution that was given, or a model that is solved when `found` is first read.

    Read the question's own options before `found`, so that a bad value is refused before a long solve.
    """

    def __init__(self, source: ModelSource, settings: SolveSettings) -> None:
        self._source, self._settings = source, settings
        self.model = model_from(source)
        self.options, self.control = options_of(self.model, settings), control_of(settings)
        if isinstance(source, Solution):
            if self.options != engine.Options():
                raise InputError("a solution keeps the settings of its solve; for others, pass the model")
            self.options = source.found.options

    @cached_property
    def found(self) -> engine.SolveResult:
        return (
            self._source.found if isinstance(self._source, Solution) else solved(self.model, self._settings)
        )

    def report(self, document: Document, status: int = DONE) -> Report:
        """A report on a plan that is not proved best is itself not proved."""
        return Report(document, max(status, status_of(self.found)))


def question_named(name: str) -> Question:
    question: Question = import_module(f"smolap.library.questions.{name}").QUESTION
    return question


def menu_entries() -> dict[str, tuple[Question, MenuEntry]]:
    """The items of the sensitivity menu that the questions declare, by key."""
    entries: dict[str, tuple[Question, MenuEntry]] = {}
    for question in map(question_named, QUESTION_NAMES):
        for entry in question.menu:
            if (first := entries.setdefault(entry.key, (question, entry))[1]) is not entry:
                raise ValueError(f"'{first.title}' and '{entry.title}' both have the menu key {entry.key}")
    return entries
