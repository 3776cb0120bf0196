"""Charts as inline SVG. Series differ in shape as well as colour, so a black-and-white print reads too."""

import math
from collections.abc import Iterable
from html import escape
from itertools import cycle

from smolap.report.document import BarChart, Chart, LineChart, PlaneChart, Series, Spot
from smolap.report.render.scales import ChartAxis, axis, drawable, extents, plane_axes, visible_lines
from smolap.report.render.widths import printable, width_of, wrapped

Spots = list[Spot]

_WIDTH = 720
_LETTER = 7.5  # Room enough for one cell of text.
_LINE = 16
_PLOT_HEIGHT = 200
_PLANE_HEIGHT, _KEY_WIDTH, _ARROW = 320, 210, 22
_LONGEST_LABEL = 32
_INK, _GRID, _BAR = "#1b1f27", "#dde1e8", "#6f96dd"
_REGION, _PLAN = "#f2c94c", "#b3261e"
_COLOURS = ("#1f4fb0", "#c2410c", "#1d7a3c", "#7b3fa0", "#8a6d00", "#0e7490", "#be185d")
_DASHES = ("none", "7 4", "2 3", "9 3 2 3")
_SHAPES = (
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "m0-6l6 6-6 6-6-6z",
    "m-4-4h8v8h-8z",
    "m0-5l5 9h-10z",
    "m0 5l5-9h-10z",
)


def chart_svg(chart: Chart) -> str:
    if isinstance(chart, PlaneChart):
        parts, height = _plane(chart)
    else:
        parts, height = _bars(chart) if isinstance(chart, BarChart) else _plot(chart)
    label = escape(printable(chart.title))
    size = f'width="{_WIDTH}" height="{height:.0f}" viewBox="0 0 {_WIDTH} {height:.0f}"'
    return "\n".join([f'<svg {size} role="img" aria-label="{label}" fill="{_INK}">', *parts, "</svg>"])


def _text(x: float, y: float, text: str, anchor: str = "start") -> str:
    """`y` is the middle of the line."""
    return f'<text x="{x:.1f}" y="{y + 4.5:.1f}" text-anchor="{anchor}">{escape(printable(text))}</text>'


def _line(x0: float, y0: float, x1: float, y1: float, colour: str = _INK, width: float = 1) -> str:
    return f'<path d="M{x0:.1f} {y0:.1f}L{x1:.1f} {y1:.1f}" stroke="{colour}" stroke-width="{width}"/>'


def _bars(chart: BarChart) -> tuple[list[str], float]:
    labels = [wrapped(bar.label, _LONGEST_LABEL) for bar in chart.bars]
    left = _LETTER * max((width_of(line) for label in labels for line in label), default=0) + 10
    length = _WIDTH - left - _LETTER * max((len(bar.figures) for bar in chart.bars), default=0) - 20
    parts, y = [], 12.0
    for bar, label, extent in zip(chart.bars, labels, extents(chart)):
        start, end = left + length * extent.start, left + length * extent.end
        parts += [_text(0, y + _LINE * count, line) for count, line in enumerate(label)]
        parts.append(_line(left, y, left + length, y, _GRID))
        if end > start:
            parts.append(_line(start, y, max(end, start + 1), y, _BAR, 14))
        if extent.clipped:
            parts.append(f'<path d="M{end:.1f} {y - 7}l8 7-8 7z" fill="{_BAR}"/>')
        if extent.mark is not None:
            mark = left + length * extent.mark
            parts.append(_line(mark, y - 10, mark, y + 10, width=2))
        parts.append(_text(_WIDTH, y, bar.figures, "end"))
        y += 8 + _LINE * len(label)
    if any(bar.mark is not None for bar in chart.bars):
        scale = "" if chart.shared_scale else "; each bar is on its own scale"
        parts += [_line(left, y, left + 20, y, _BAR, 10), _text(left + 26, y, "value")]
        parts.append(_line(left + 85, y - 7, left + 85, y + 7, width=2))
        parts.append(_text(left + 92, y, chart.mark_name + scale))
    return parts, y + 12


class _Frame:
    """The plotting area: from the chart's own units to the page's."""

    def __init__(self, x: ChartAxis, y: ChartAxis, width: int = _WIDTH, height: int = _PLOT_HEIGHT) -> None:
        self.x, self.y = x, y
        self.left = _LETTER * max(map(len, y.labels)) + 12
        self.right = width - _LETTER * len(x.labels[-1]) / 2 - 8
        self.top, self.bottom = 30, 30 + height

    def at(self, shares: Spot) -> Spot:
        across, up = shares
        return self.left + (self.right - self.left) * across, self.bottom - (self.bottom - self.top) * up

    def spot(self, point: Spot) -> Spot:
        return self.at((self.x.place(point[0]), self.y.place(point[1])))

    def axes(self, x_label: str, y_label: str) -> list[str]:
        parts = []
        for tick, label in zip(self.y.ticks, self.y.labels):
            _, y = self.spot((0, tick))
            parts += [_line(self.left, y, self.right, y, _GRID), _text(self.left - 8, y, label, "end")]
        for tick, label in zip(self.x.ticks, self.x.labels):
            x, _ = self.spot((tick, 0))
            parts += [_line(x, self.bottom, x, self.bottom + 5), _text(x, self.bottom + 15, label, "middle")]
        parts.append(_line(self.left, self.bottom, self.right, self.bottom))
        return [*parts, _text(0, 9, y_label), _text(self.right, self.bottom + 35, x_label, "end")]


def _plot(chart: LineChart) -> tuple[list[str], float]:
    series = drawable(chart)
    if not series:
        return [_text(0, 10, "There are no points to draw.")], 20
    points = [point for each in series for point in each.points]
    frame = _Frame(axis((x for x, _ in points), 8), axis((y for _, y in points), 6))
    parts, y = frame.axes(chart.x_label, chart.y_label), frame.bottom + 35.0
    for each, *style in zip(series, cycle(_COLOURS), cycle(_DASHES), cycle(_SHAPES)):
        spots = list(map(frame.spot, each.points))
        parts += _series(each, spots, spots, *style)
        if len(series) > 1:
            y += _LINE + 2
            parts += _series(each, [(frame.left, y), (frame.left + 30, y)], [(frame.left + 15, y)], *style)
            parts.append(_text(frame.left + 38, y, each.name))
    return parts, y + 12


def _series(series: Series, line: Spots, marks: Spots, colour: str, dashes: str, shape: str) -> list[str]:
    parts = [_stroke(line, colour, dashes)] if series.joined else []
    if not series.is_smooth:
        parts += [f'<path d="{_path([mark])}{shape}" fill="{colour}"/>' for mark in marks]
    return parts


def _stroke(spots: Spots, colour: str, dashes: str) -> str:
    return f'<path d="{_path(spots)}" fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"/>'


def _path(spots: Iterable[Spot]) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in spots)


def _plane(chart: PlaneChart) -> tuple[list[str], float]:
    """Hard rows are solid lines, and goals are dashed."""
    frame = _Frame(*plane_axes(chart), _WIDTH - _KEY_WIDTH, _PLANE_HEIGHT)
    width, left = frame.right - frame.left, _WIDTH - _KEY_WIDTH + 20
    parts = [*frame.axes(*chart.names), _line(frame.left, frame.top, frame.left, frame.bottom)]
    key = [(_INK, f"{line.label}  {line.name}") for line in chart.lines]
    if chart.region:
        path = _path(map(frame.spot, chart.region))
        edge = f'stroke="{_REGION}" stroke-width="{1 if chart.region[2:] else 9}" stroke-linecap="round"'
        parts.append(f'<path d="{path}z" fill="{_REGION}" fill-opacity=".45" {edge}/>')
    for line, start, end, (a, b) in visible_lines(chart):
        n = chart.lines.index(line)
        colour = _INK if line.is_hard else _COLOURS[n % len(_COLOURS)]
        key[n] = colour, key[n][1]
        (x0, y0), (x1, y1) = frame.at(start), frame.at(end)
        drawn = [_stroke([(x0, y0), (x1, y1)], colour, _DASHES[not line.is_hard])]
        near = 0.05 + 0.07 * (n % 3)  # Lines that are close together have their labels apart.
        drawn.append(_text(x0 + (x1 - x0) * near + 8, y0 + (y1 - y0) * near - 9, line.label))
        share = 0.95 - near
        for sign, name in line.arrows.items():
            turn = math.atan2(-sign * b / _PLANE_HEIGHT, sign * a / width)
            drawn += _arrow(x0 + (x1 - x0) * share, y0 + (y1 - y0) * share, turn, name)
        parts += [f'<g fill="{colour}">', *drawn, "</g>"]
    parts += [_dot(*frame.spot(point), 1.8, _INK) for point in chart.points]
    key += [(_INK, words) for words in chart.signs("Shaded:")]
    if chart.plan:
        parts.append(_dot(*frame.spot(chart.plan), 5.5, _PLAN))
        key[-1] = _PLAN, key[-1][1]
    rows = [(colour, text) for colour, entry in key for text in wrapped(printable(entry), 25)]
    for n, (colour, text) in enumerate(rows):
        parts.append(f'<g fill="{colour}">{_text(left, frame.top + (_LINE + 2) * n, text)}</g>')
    return parts, max(frame.bottom + 47, frame.top + (_LINE + 2) * len(rows))


def _arrow(x: float, y: float, turn: float, name: str) -> list[str]:
    place = f"translate({x:.1f} {y:.1f}) rotate({math.degrees(turn):.0f})"
    shape = f'<path transform="{place}" d="M0-.8H{_ARROW - 7}V-4L{_ARROW} 0l-7 4V.8H0z"/>'
    across, down = (_ARROW + 16) * math.cos(turn), (_ARROW + 10) * math.sin(turn)
    return [shape, _text(x + across, y + down, name, "middle")]


def _dot(x: float, y: float, radius: float, colour: str) -> str:
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{colour}"/>'
