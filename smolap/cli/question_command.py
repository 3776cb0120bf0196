"""The command for any question of the library."""

import argparse
import inspect
from typing import Any

from smolap.cli.flags import changed_model, declare_changes, declare_flags, given
from smolap.cli.output import check_format, declare_output, emit, model_path
from smolap.cli.progress_line import ProgressLine
from smolap.cli.streams import warn
from smolap.library.changes import CHANGES
from smolap.library.models import save
from smolap.library.question import Question, question_named
from smolap.library.results import DONE, Report


def declare(parser: argparse.ArgumentParser) -> None:
    question = question_named(parser.get_default("command"))
    parser.description = question.description
    for metavar, words, nargs in question.arguments:
        parser.add_argument(metavar.lower(), metavar=metavar, help=words, nargs=nargs)
    if question.saves:
        parser.add_argument("--save", metavar="FILE", type=model_path, help=question.saves)
    parameters = inspect.signature(question.function).parameters.values()
    required = [each.name for each in parameters if each.default is each.empty]
    declare_flags(parser, "the question", question.options, required)
    if question.arguments[0].metavar == "MODEL":
        declare_changes(parser)
    declare_flags(parser, "solving", question.settings)
    declare_output(parser)


def run(args: argparse.Namespace) -> int:
    question = question_named(args.command)
    report = answer(question, _arguments(question, args), args)
    if question.saves and args.save:
        if report.exit_status == DONE:
            save(report.plans[0].model, args.save)
        else:
            warn(f"{args.save} was not written, because not every solve ended with a proved plan")
    return report.exit_status


def answer(question: Question, arguments: list[Any], args: argparse.Namespace) -> Report:
    """Run the question with the flags that were given, and write its report."""
    check_format(args, arguments[0] if question.function.__name__ == "solve" else None)
    keywords = given(args, [*question.options, *question.settings])
    with ProgressLine() as line:
        control = {"progress": line.show, "cancel": line.cancel} if question.settings else {}
        report = question.function(*arguments, **keywords, **control)
    emit(report, args, recap=question.recap)
    return report


def _arguments(question: Question, args: argparse.Namespace) -> list[Any]:
    """Models are loaded and changed. One file in place of several models is a table, and is passed by name."""
    found: list[Any] = []
    for metavar, _, nargs in question.arguments:
        typed = getattr(args, metavar.lower())
        if nargs == "+" and len(typed) == 1:
            found += typed
            if given(args, CHANGES):
                warn("warning: the changes to a model have no effect on a table")
        elif nargs == "+":
            found += [changed_model(each, args) for each in typed]
        elif typed or nargs is None:
            found.append(changed_model(typed, args) if metavar == "MODEL" else typed)
    return found
