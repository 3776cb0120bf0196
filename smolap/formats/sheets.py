"""Writers of CSV files and workbooks in which text stays text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from smolap.model import InputError
from smolap.model.wording import exact

Rows = Iterable[Sequence[str | float | None]]

_FORMULA = re.compile(r"'*[-=+@].|[\t\r]", re.DOTALL)
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384


def csv_bytes(rows: Rows) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs if there is more than ASCII."""
    out = io.StringIO()
    csv.writer(out).writerows(map(_csv_cell, row) for row in rows)
    text = out.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace")


def _csv_cell(cell: str | float | None) -> str:
    if isinstance(cell, str):
        return "'" + cell if _FORMULA.match(cell) else cell
    return "" if cell is None else exact(cell)


def xlsx_bytes(sheets: Mapping[str, Rows]) -> bytes:
    import openpyxl
    from openpyxl.utils import get_column_letter

    tables = {name: list(rows) for name, rows in sheets.items()} or {"": []}
    if any(
        len(rows) > _MOST_ROWS or any(len(row) > _MOST_COLUMNS for row in rows) for rows in tables.values()
    ):
        raise InputError(f"a sheet holds {_MOST_ROWS:,} rows of {_MOST_COLUMNS:,} columns at most; use CSV")
    book = openpyxl.Workbook(write_only=True)
    for name, rows in tables.items():
        sheet = book.create_sheet(_sheet_name(name, book.sheetnames))
        for j, width in _widths(rows).items():
            sheet.column_dimensions[get_column_letter(j + 1)].width = width
        for row in rows:
            sheet.append([_xlsx_cell(sheet, cell) for cell in row])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _xlsx_cell(sheet: Any, value: str | float | None) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if value is None or value == "":
        return None
    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("?", value) if isinstance(value, str) else exact(value))
    # A number goes in as its exact text, for openpyxl would round it to 16 digits.
    cell.data_type = "s" if isinstance(value, str) or not math.isfinite(value) else "n"
    return cell


def _widths(rows: Sequence[Sequence[str | float | None]]) -> dict[int, int]:
    """Wide enough for the names; a line of prose, alone in its row, may spill over."""
    widths: dict[int, int] = {}
    for row in rows[:200]:
        for j, cell in enumerate(row if len(row) > 1 else ()):
            if isinstance(cell, str):
                widths[j] = max(widths.get(j, 10), min(len(cell) + 2, 50))
    return widths


def _sheet_name(name: str, taken: list[str]) -> str:
    legal = " ".join(re.sub(r"[\\/*?:\[\]']", " ", _NOT_IN_XML.sub(" ", name)).split())[:31] or "Sheet"
    lower = {name.lower() for name in taken} | {"history"}  # Excel keeps that name for itself.
    numbered = (f"{legal[:26]} {n}" for n in range(2, len(lower) + 3))
    return legal if legal.lower() not in lower else next(n for n in numbered if n.lower() not in lower)
