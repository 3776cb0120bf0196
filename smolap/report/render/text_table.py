"""A table as lines of text. Nothing is cut off: long names wrap, and columns that do not fit go below."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cache
from itertools import accumulate, zip_longest

from smolap.report.document import Cell, Table
from smolap.report.render.widths import padded, places_of, printable, shown, width_of, wrapped

_GAP = "  "


class _Column:
    """`natural` is the widest cell. Figures line up at the decimal point, with `decimals` cells after it.

    The `width` may be narrowed to the `least`: text to a fifth of the page, and a heading to its longest word.
    """

    def __init__(self, heading: str, cells: Sequence[Cell], page: int) -> None:
        distinct = set(cells)
        self.heading, self.cells, self.places = printable(heading), cells, places_of(distinct)
        figures = [shown(cell, self.places) for cell in distinct if not isinstance(cell, str | None)]
        self.numeric, self.decimals = bool(figures), max(map(_decimals, figures), default=0)
        figure_width = max((len(figure) - _decimals(figure) for figure in figures), default=0) + self.decimals
        text_width = max((width_of(cell) for cell in distinct if isinstance(cell, str)), default=0)
        longest_word = max(map(width_of, heading.split()), default=1)
        self.natural = max(figure_width, text_width)
        self.least = max(figure_width, min(text_width, page // 5), min(longest_word, page // 4))
        self.width = max(self.natural, width_of(heading), self.least)

    def lines(self, cell: Cell) -> tuple[str, ...]:
        text = shown(cell, self.places)
        if self.numeric and not isinstance(cell, str):
            return ((text + " " * (self.decimals - _decimals(text))).rjust(self.width),)
        return self.fitted(text)

    def heading_height(self, width: int) -> int:
        return len(wrapped(self.heading, width))

    def fitted(self, text: str) -> tuple[str, ...]:
        return tuple(padded(line, self.width, self.numeric) for line in wrapped(text, self.width))


def _decimals(figure: str) -> int:
    return len(figure) - figure.index(".") if "." in figure and "e" not in figure else 0


def _span(widths: Sequence[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _narrow(columns: Sequence[_Column], width: int) -> None:
    """Wrap the headings first, a line at a time, and then the widest text."""
    excess = _span([column.width for column in columns]) - width
    for height in 2, 3, 99:
        for column in sorted(columns, key=lambda column: column.natural - column.width):
            floor = max(column.natural, column.least)
            while excess > 0 and column.width > floor and column.heading_height(column.width - 1) <= height:
                column.width -= 1
                excess -= 1
    for _ in range(excess):
        loose = [column for column in columns if column.width > column.least]
        if not loose:
            break
        max(loose, key=lambda column: column.width).width -= 1


class Grid:
    """Columns that fit side by side. A row is formatted only when one of its lines is asked for."""

    def __init__(self, columns: Sequence[_Column], width: int) -> None:
        _narrow(columns, width)
        self._columns = columns
        headings = [column.fitted(column.heading) for column in columns]
        self.header = self._joined([lines[::-1] for lines in headings])[::-1]
        self.rule = _GAP.join("─" * column.width for column in columns)
        self._cells = [(cache(column.lines), column.cells) for column in columns]
        heights = [
            map(len, map(lines, cells))
            for column, (lines, cells) in zip(columns, self._cells)
            if column.width < column.natural
        ]
        # The line on which each row starts, and the one after the last.
        self._starts: Sequence[int] = range(len(columns[0].cells) + 1)
        if heights:
            self._starts = list(accumulate(map(max, zip(*heights)), initial=0))

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, index: int) -> str:
        if isinstance(self._starts, range):  # No row wraps.
            return _GAP.join([lines(cells[index])[0] for lines, cells in self._cells]).rstrip()
        row = bisect_right(self._starts, index) - 1
        return self._joined([lines(cells[row]) for lines, cells in self._cells])[index - self._starts[row]]

    def _joined(self, cells: list[tuple[str, ...]]) -> list[str]:
        widths = [column.width for column in self._columns]
        lines = zip_longest(*cells, fillvalue="")
        return [_GAP.join(map(padded, texts, widths)).rstrip() for texts in lines]


def grids(table: Table, width: int) -> list[Grid]:
    """One grid where the table fits; otherwise several, each of which repeats the first column."""
    first, *others = table.to_columns()
    groups = [[_Column(*first, width)]]
    for column in (_Column(*each, width) for each in others):
        if len(groups[-1]) > 1 and _span([each.least for each in (*groups[-1], column)]) > width:
            groups.append([_Column(*first, width)])
        groups[-1].append(column)
    return [Grid(group, width) for group in groups]
