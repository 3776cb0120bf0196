"""Where results go: a report to standard output or a file, and everything else to standard error."""

import argparse
import codecs
import contextlib
import os
import shutil
import sys
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import TextIO

from smolap.model import InputError
from smolap.report.document import Document
from smolap.report.render import FORMATS, format_of, render

_PAGE_WIDTH = 78
_STAND_INS = dict(zip("─│┤└┬█·●", "-|+++#.*")) | {"∞": "inf"}


def declare_output(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--format", choices=FORMATS, help="default: by FILE's extension, or else text")
    group.add_argument("-o", "--output", metavar="FILE", type=output_path, help="write the report to a file")


def output_path(text: str) -> Path:
    """Checked with the arguments, so that a long solve is not lost to a mistyped folder."""
    path = Path(text)
    if os.path.isdir(path):
        raise argparse.ArgumentTypeError(f"{path} is a folder; give a file name")
    if not os.path.isdir(path.parent):
        raise argparse.ArgumentTypeError(f"the folder {path.parent} does not exist")
    return path


def chosen_format(args: argparse.Namespace) -> str:
    return str(args.format or (format_of(args.output) if args.output else "text"))


def emit(document: Document, args: argparse.Namespace) -> None:
    """Write a report as the output options ask."""
    form = chosen_format(args)
    if args.output and str(args.output) != "-":
        from smolap.formats.files import write_atomically

        write_atomically(args.output, render(document, form))
    else:
        print_report(document, form)


def print_report(document: Document, form: str = "text") -> None:
    """Text goes in the terminal's own encoding; the other formats are files, and keep their bytes."""
    terminal = sys.stdout.isatty()
    if form == "xlsx" and terminal:
        raise InputError("a workbook cannot be shown in a terminal; add -o FILE.xlsx")
    data = render(document, form, shutil.get_terminal_size().columns - 2 if terminal else _PAGE_WIDTH)
    try:
        if form == "text":
            sys.stdout.write(_encodable(data.decode(), sys.stdout))
        else:
            sys.stdout.buffer.write(data)
        sys.stdout.flush()
    except BrokenPipeError:  # The reader has seen enough. Python flushes once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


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
