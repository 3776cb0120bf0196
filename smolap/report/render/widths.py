"""Text as a terminal lays it out: a Chinese letter takes two cells, and a combining accent none."""

import math
import re
from collections.abc import Iterable

from rich.cells import cell_len, chop_cells

from smolap.model.wording import number
from smolap.report.document import Cell

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Notes and file names may hold control characters, which a terminal would obey."""
    return text if text.isprintable() else _CONTROL.sub(" ", text)


def places_of(column: Iterable[Cell]) -> int:
    """The decimals of a column: as many as its figures need, up to 4, or up to 2 beside a figure in the thousands."""
    figures = [cell for cell in set(column) if isinstance(cell, float) and math.isfinite(cell)]
    texts = (number(figure) for figure in figures if not figure.is_integer())
    needed = max((len(text.partition(".")[2]) for text in texts if "e" not in text), default=0)
    return min(needed, 2 if max(map(abs, figures), default=0) >= 1000 else 4)


def shown(cell: Cell, places: int = 0) -> str:
    """A figure that these decimals would change by over 1% keeps its own, so that only zero is shown as zero."""
    if cell is None or isinstance(cell, str):
        return printable(cell or "")
    if places and abs(round(cell, places) - cell) <= abs(cell) / 100 < 1e13:
        return f"{cell + 0.0:,.{places}f}"
    if isinstance(cell, int):  # Most cells of a long table are the numbers of rows and columns.
        return f"{cell:,}"
    return number(cell)


def is_numeric(column: Iterable[Cell]) -> bool:
    return any(not isinstance(cell, str | None) for cell in column)


def width_of(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)


def padded(text: str, width: int, right: bool = False) -> str:
    gap = " " * (width - width_of(text))
    return gap + text if right else text + gap


def wrapped(text: str, width: int) -> list[str]:
    """Lines that fit, broken at blanks, and inside a word only where it is longer than a line."""
    if width_of(text) <= width:
        return [text]
    lines, line = [], ""
    for word in text.split(" "):
        joined = f"{line} {word}" if line else word
        if width_of(joined) <= width:
            line = joined
            continue
        if line:
            lines.append(line)
        *whole, line = chop_cells(word, width) or [""]
        lines += whole
    return [*lines, line]


def shortened(text: str, width: int) -> str:
    return text if width_of(text) <= width else chop_cells(text, width - 1)[0] + "…"
