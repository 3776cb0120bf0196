"""The raw cells of a CSV file, a workbook or a pasted block."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from smolap.formats.files import lines_of
from smolap.formats.loaded import message
from smolap.formats.numbers import readings
from smolap.model.errors import MAX_FILE_BYTES, InputError, check_count

Cell = str | float
MAX_CELLS = 20_000_000
NO_VALUE = "a formula with no saved value"

_SEPARATORS = "\t;|,"  # The comma is last, for it also stands inside numbers.
_HINT = re.compile(r'\s*"?sep=(.)"?[,;\t]*\r?[\r\n]', re.IGNORECASE)
_END = "\x00"
_ESCAPED = re.compile(r"'+[-=+@]")


@dataclass(frozen=True, slots=True)
class Sheet:
    """Cells in the places where a spreadsheet shows them. Only a workbook's sheet has a name.

    One that is put together from several has in `origins` the sheet, row and column that each cell came from.
    """

    rows: Sequence[Sequence[Cell]]
    name: str = ""
    separator: str = ""
    origins: Mapping[tuple[int, int], tuple[str, int, int]] = field(default_factory=dict)


def text_sheet(text: str, source: str) -> Sheet:
    hint = _HINT.match(text)
    text = text[hint.end() :] if hint else text
    separator = hint[1] if hint and hint[1] in _SEPARATORS + ": " else _separator(text)
    rows = _split(text + "\n" + _END, separator, source)
    if rows[-1] != [_END]:
        raise InputError(message(source, f"row {len(rows)}", "a quotation mark is opened and never closed"))
    return Sheet([[_unescaped(cell) for cell in row] for row in rows[:-1]], separator=separator)


def pasted(text: str) -> list[list[str]]:
    """A block from the clipboard. A column of numbers with decimal commas stays one column."""
    lines = lines_of(text.rstrip("\r\n"))
    is_column = all(not line.strip() or readings(line).is_number for line in lines)
    separator = "\t" if "\t" in text or is_column else _separator(text)
    try:
        return [[cell.strip() for cell in row or [""]] for row in _split("\n".join(lines), separator, "")]
    except InputError:
        return [line.split(separator) for line in lines]


def _split(text: str, separator: str, source: str) -> list[list[str]]:
    check_count(text.count(separator), MAX_CELLS, "cells")
    rows: list[list[str]] = []
    try:
        rows.extend(csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True))
    except csv.Error:
        problem = "a cell is far too long; look for a quotation mark that is never closed"
        raise InputError(message(source, f"row {len(rows) + 1}", problem)) from None
    return rows


def _separator(text: str) -> str:
    """The first of the separators that sets numbers apart in a good share of the lines."""

    def score(separator: str) -> int:
        rows = _split(text[:100_000], separator, "")[:50]
        return sum(len(row) > 1 and any(_is_figure(cell) for cell in row[:50]) for row in rows)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    if not any(scores.values()):
        return max(_SEPARATORS, key=text.count)
    return next(separator for separator, found in scores.items() if 2 * found >= max(scores.values()))


def _is_figure(cell: str) -> bool:
    return not cell.rstrip().endswith(",") and readings(cell).is_number


def _unescaped(cell: str) -> str:
    """Undo the apostrophe that keeps a spreadsheet from taking text for a formula."""
    return cell[1:] if cell.startswith("'") and _ESCAPED.match(cell) else cell


def workbook_sheets(data: bytes, source: str) -> list[Sheet]:
    """The visible sheets, with the values that their formulas had when they were saved."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
                raise InputError(
                    f"the workbook unpacks to more than the limit of {MAX_FILE_BYTES // 10**6} MB"
                )
            parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
            has_formulas = any(re.search(rb"[<:]f[ >]", part) for part in parts)
            sheets = {name: [list(map(_value, row)) for row in rows] for name, rows in _sheets(data, True)}
            if has_formulas:
                _mark_bare_formulas(sheets, data)
    except InputError as error:
        raise InputError(message(source, "", error)) from None
    except Exception:  # openpyxl lets through whatever a damaged archive raises.
        problem = "this is not an XLSX workbook, or it is damaged or locked; save it as XLSX or CSV"
        raise InputError(message(source, "", problem)) from None
    return [
        Sheet([["" if cell is None else cell for cell in row] for row in rows], name)
        for name, rows in sheets.items()
    ]


def _sheets(data: bytes, values: bool) -> Iterator[tuple[str, Iterator[Sequence[Any]]]]:
    import openpyxl

    count = 0

    def rows(sheet: Any) -> Iterator[Sequence[Any]]:
        nonlocal count
        sheet.reset_dimensions()  # Some programs write a wrong size, which would cut the sheet short.
        for row in sheet.iter_rows():
            count += len(row) + 1
            check_count(count, MAX_CELLS, "cells")
            yield row

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
    return ((sheet.title, rows(sheet)) for sheet in book.worksheets if sheet.sheet_state == "visible")


def _value(cell: Any) -> Cell | None:
    """None where nothing at all is saved, as against a formula whose value is empty text."""
    if cell.value is None:
        return None if cell.data_type == "n" else ""
    if isinstance(cell.value, int | float) and not isinstance(cell.value, bool):
        return float(cell.value)
    return str(cell.value).removesuffix(" 00:00:00")


def _mark_bare_formulas(sheets: dict[str, list[list[Cell | None]]], data: bytes) -> None:
    for name, rows in _sheets(data, False):
        for values, cells in zip(sheets[name], rows):
            for j, cell in enumerate(cells):
                if cell.data_type == "f" and values[j] is None:
                    values[j] = NO_VALUE
