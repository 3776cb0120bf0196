"""Where results go: a report to standard output or a file, and everything else to standard error."""

import argparse
import codecs
import contextlib
import os
import shutil
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import TextIO

from smolap.model import InputError
from smolap.report.document import Document, Heading, Table
from smolap.report.render import FORMATS, format_of, render

_PAGE_WIDTH = 78
_STAND_INS = dict(zip("─│┤└┬█·●", "-|+++#.*")) | {"∞": "inf"}


def declare_output(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--format", choices=FORMATS, help="default: by FILE's extension, or else text")
    group.add_argument("-o", "--output", metavar="FILE", type=output_path, help="write the report to a file")


def output_path(text: str) -> Path:
    """Checked with the arguments, so that a long solve is not lost to a mistyped folder."""
    path = Path(os.path.expanduser(text))
    if os.path.isdir(path):
        raise argparse.ArgumentTypeError(f"{path} is a folder; give a file name")
    if not os.path.isdir(path.parent):
        raise argparse.ArgumentTypeError(f"the folder {path.parent} does not exist")
    return path


def check_output(args: argparse.Namespace) -> None:
    """Before any work is done: the result needs a place to go, and must not replace its own input."""
    given = vars(args)
    if given.get("format") == "xlsx" and not args.output and sys.stdout.isatty():
        raise InputError("a workbook cannot be shown in a terminal; add -o FILE.xlsx")
    inputs = [*(given.get(name) for name in ("model", "table", "plan", "rank")), *given.get("sources", ())]
    for source, target in [*product(inputs, [given.get("output")]), (given.get("table"), given.get("save"))]:
        with contextlib.suppress(OSError):
            if source and target and os.path.samefile(source, target):
                raise InputError(f"{target} is also the input; give the output another name")


def chosen_format(args: argparse.Namespace) -> str:
    return str(args.format or (format_of(args.output) if args.output else "text"))


def emit(document: Document, args: argparse.Namespace, *, recap: bool = False) -> None:
    """Write a report as the output options ask.

    With `recap`, an answer that scrolls off the top of a terminal is given again at the end.
    """
    form = chosen_format(args)
    if args.output and str(args.output) != "-":
        from smolap.formats.files import write_atomically

        write_atomically(args.output, render(document, form))
    else:
        print_report(_recapped(document) if recap and form == "text" else document, form)


def _recapped(document: Document) -> Document:
    from smolap.report.text import Lines

    size = shutil.get_terminal_size()
    table = next((n for n, block in enumerate(document.blocks) if isinstance(block, Table)), None)
    if table is None or not sys.stdout.isatty() or len(Lines(document, size.columns - 2)) < size.lines:
        return document
    answer = [block for block in document.blocks[: table + 1] if not isinstance(block, Heading)]
    return replace(document, blocks=[*document.blocks, Heading("IN SHORT"), *answer])


def print_report(document: Document, form: str = "text") -> None:
    """Text goes in the terminal's own encoding; the other formats are files, and keep their bytes."""
    data = render(
        document, form, shutil.get_terminal_size().columns - 2 if sys.stdout.isatty() else _PAGE_WIDTH
    )
    with standard_output() as stream:
        if form == "text":
            stream.write(_encodable(data.decode(), stream))
        else:
            stream.buffer.write(data)


@contextlib.contextmanager
def standard_output() -> Iterator[TextIO]:
    """Flushed at the end. A reader that has seen enough and gone is no error."""
    try:
        yield sys.stdout
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes again as it exits.
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"the output cannot be written: {error.strerror}") from None


def warn(message: str) -> None:
    from smolap.report.cells import printable

    with contextlib.suppress(OSError):
        text = "\n".join(map(printable, message.split("\n")))
        print(_encodable(f"smolap: {text}", sys.stderr), file=sys.stderr, flush=True)


def warn_of(warnings: Iterable[str]) -> None:
    for warning in warnings:
        warn(f"warning: {warning}")


def _encodable(text: str, stream: TextIO) -> str:
    encoding = stream.encoding or "utf-8"
    return text.encode(encoding, "smolap-stand-in").decode(encoding)


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    """For a letter that the terminal lacks: a plain drawing character, the letter less its accent, or '?'."""
    from smolap.report.cells import width_of

    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    bare = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _STAND_INS.get(letter) or bare or "?" * width_of(letter), error.start + 1


codecs.register_error("smolap-stand-in", _stand_in)
