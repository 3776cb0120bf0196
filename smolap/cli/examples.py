"""List the bundled models and sample tables, or copy one to start from."""

import argparse
import os
from pathlib import Path

from smolap.cli.output import declare_output, emit, print_report
from smolap.formats.examples import examples, sample_tables
from smolap.library.results import Report
from smolap.library.samples import copy_example
from smolap.model import InputError
from smolap.model.lookup import find
from smolap.report.document import Block, Document, Heading, Paragraph, Table


def declare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", metavar="NAME", nargs="?", help="copy this one into the current folder, or to FILE"
    )
    declare_output(parser)


def run(args: argparse.Namespace) -> None:
    if args.name is None:
        emit(Report(_listing()), args)
    elif args.format:
        raise InputError("--format is for the list; a copy goes by the extension of -o FILE")
    else:
        _copy(args.name, args.output)


def _listing() -> Document:
    models = [(example.name, example.summary) for example in examples()]
    tables = [(table.path.name, table.summary) for table in sample_tables()]
    blocks: list[Block] = []
    data = {}
    for key, heading, rows in ("examples", "MODELS", models), ("tables", "SAMPLE TABLES", tables):
        blocks += Heading(heading), Table(("Name", "What it is"), rows)
        data[key] = [{"name": name, "summary": summary} for name, summary in rows]
    advice = "`smolap solve NAME` solves a model; `smolap examples NAME` copies a model or a table here."
    return Document("Bundled examples", [*blocks, Paragraph(advice)], data)


def _copy(name: str, target: Path | None) -> None:
    paths = {each.name: each.path for each in (*sample_tables(), *examples())}
    paths |= {each.path.name: each.path for each in (*examples(), *sample_tables())}
    source = list(paths.values())[find(name, list(paths), "example")]
    if target is None:
        target = Path(source.name)
        if os.path.lexists(target):
            raise InputError(f"{target} is already here; name the copy with -o FILE")
    copy_example(source, target)
    print_report(Report(Document(f"Wrote {target}", ())))
