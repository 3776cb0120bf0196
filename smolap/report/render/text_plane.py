"""The graph of a model with two variables as lines of text. Braille dots give 2 by 4 points to a character."""

import math
from collections import defaultdict
from itertools import zip_longest

from smolap.report.document import PlaneChart, Spot
from smolap.report.render.scales import ChartAxis, plane_axes, visible_lines
from smolap.report.render.widths import padded, printable, wrapped

_ROWS = 12
_WIDEST_PLOT = 64
_KEY_WIDTH = 24
_BRAILLE = 0x2800
_DOTS = ((0x40, 0x80), (0x04, 0x20), (0x02, 0x10), (0x01, 0x08))  # From the bottom row of a character.
_ARROWS = "→↗↑↖←↙↓↘"


def plane_lines(chart: PlaneChart, width: int) -> list[str]:
    """The key stands beside the plot where there is room, and beneath it otherwise."""
    x, y = plane_axes(chart)
    margin = max(map(len, y.labels))
    is_key_beside = width - margin - _KEY_WIDTH >= 40
    canvas = _DotCanvas(x, y, max(10, min(width - margin - 4 - _KEY_WIDTH * is_key_beside, _WIDEST_PLOT)))
    canvas.draw(chart)
    y_labels = {canvas.cell((0, y.place(tick)))[1]: label for tick, label in zip(y.ticks, y.labels)}
    plot = x.framed(canvas.rows(), y_labels)
    entries = [f"across: {chart.names[0]}", f"up: {chart.names[1]}"]
    entries += [f"{line.label} {line.name}" for line in chart.lines] + chart.signs(_shade(chart))
    key_width = _KEY_WIDTH if is_key_beside else width
    key = [line for entry in entries for line in wrapped(printable(entry), key_width)]
    if not is_key_beside:
        return [line.rstrip() for line in plot + key]
    pairs = zip_longest(plot, key, fillvalue="")
    return [(padded(row, margin + canvas.columns + 4) + entry).rstrip() for row, entry in pairs]


def _shade(chart: PlaneChart) -> str:
    return "░" if len(chart.region) > 2 else "█"


class _DotCanvas:
    """A spot is given as shares of the plot's width and height. Marks cover dots, and dots cover shading."""

    def __init__(self, x: ChartAxis, y: ChartAxis, columns: int) -> None:
        self._x, self._y, self.columns = x, y, columns
        self._shaded: set[tuple[int, int]] = set()
        self._dots: dict[tuple[int, int], int] = defaultdict(int)
        self._marks: dict[tuple[int, int], str] = {}

    def draw(self, chart: PlaneChart) -> None:
        region = list(map(self._spot, chart.region))
        edges = [spot for edge in zip(region, region[1:] + region[:1]) for spot in self._along(*edge)]
        if len(region) > 2:
            self._fill(edges)
        else:
            self._marks |= dict.fromkeys(map(self.cell, edges), _shade(chart))
        self._marks |= {self.cell(self._spot(point)): "•" for point in chart.points}
        if chart.plan:
            self._marks[self.cell(self._spot(chart.plan))] = "●"
        for line, start, end, normal in visible_lines(chart):
            spots = self._along(start, end)
            for column, row in map(self._dot, spots):
                self._dots[column // 2, row // 4] |= _DOTS[row % 4][column % 2]
            self._write(line.label, spots[len(spots) // 12 :], 0, 0)
            for sign, name in line.arrows.items():
                turn = math.atan2(sign * normal[1] / (2 * _ROWS), sign * normal[0] / self.columns)
                across, up = round(math.cos(turn) * 1.3), round(math.sin(turn) * 1.3)
                arrow = _ARROWS[round(turn * 4 / math.pi) % 8]
                text = name + arrow if across < 0 else arrow + name
                self._write(text, spots[len(spots) // 3 :] + spots, -len(text) if across < 0 else across, up)
        if len(self._shaded - self._dots.keys()) < len(self._shaded) / 3:  # Its own edges would hide it.
            self._dots = {cell: dots for cell, dots in self._dots.items() if cell not in self._shaded}

    def rows(self) -> list[str]:
        """From the lowest."""
        dots = {cell: chr(_BRAILLE + bits) for cell, bits in self._dots.items()}
        signs = dict.fromkeys(self._shaded, "░") | dots | self._marks
        return ["".join(signs.get((x, y), " ") for x in range(self.columns)) for y in range(_ROWS)]

    def cell(self, spot: Spot) -> tuple[int, int]:
        column, row = self._dot(spot)
        return column // 2, row // 4

    def _dot(self, spot: Spot) -> tuple[int, int]:
        across, up = (min(max(share, 0), 1) for share in spot)
        return round(across * (2 * self.columns - 1)), round(up * (4 * _ROWS - 1))

    def _spot(self, point: Spot) -> Spot:
        return self._x.place(point[0]), self._y.place(point[1])

    def _along(self, start: Spot, end: Spot) -> list[Spot]:
        count = max(1, *(abs(a - b) for a, b in zip(self._dot(start), self._dot(end))))
        return [
            (start[0] + (end[0] - start[0]) * n / count, start[1] + (end[1] - start[1]) * n / count)
            for n in range(count + 1)
        ]

    def _fill(self, outline: list[Spot]) -> None:
        cells = set(map(self.cell, outline))
        for row in range(_ROWS):
            if columns := [column for column, each in cells if each == row]:
                self._shaded |= {(column, row) for column in range(min(columns), max(columns) + 1)}

    def _write(self, text: str, spots: list[Spot], across: int, up: int) -> None:
        """Beside the first of the spots at which the text is inside the plot and covers no other mark."""
        for column, row in map(self.cell, spots):
            cells = [(column + across + n, row + up) for n in range(len(text))]
            is_inside = cells[0][0] >= 0 and cells[-1][0] < self.columns and 0 <= row + up < _ROWS
            if is_inside and all(self._marks.get(cell, "•") == "•" for cell in cells):
                self._marks.update(zip(cells, text))
                return
