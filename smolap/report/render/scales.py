"""Where the parts of a chart go, as fractions of its width or height: the same for text and for SVG."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from smolap.model.wording import number
from smolap.report.document import Bar, BarChart, LineChart, PlaneChart, PlaneLine, Series, Spot

_OWN_SCALE = 1.5  # A bar on a scale of its own is drawn up to this multiple of its mark.


class ChartAxis(NamedTuple):
    low: float
    high: float
    ticks: tuple[float, ...] = ()

    def place(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low) if self.high > self.low else 0.0

    @property
    def labels(self) -> list[str]:
        """Ticks close together get the digits that tell them apart."""
        labels = [number(tick) for tick in self.ticks]
        return labels if len(set(labels)) == len(labels) else [f"{tick:,.12g}" for tick in self.ticks]

    def framed(self, plot: Sequence[str], y_labels: Mapping[int, str]) -> list[str]:
        """A plot as text above this axis, less the labels that would run into each other. Row 0 is the lowest."""
        columns, margin = len(plot[0]), max(map(len, y_labels.values()))
        rule, labels = ["─"] * columns, ""
        for tick, label in zip(self.ticks, self.labels):
            column = round(self.place(tick) * (columns - 1))
            rule[column] = "┬"
            start = max(0, min(column - len(label) // 2, columns - len(label)))
            if not labels or start > len(labels):
                labels = labels.ljust(start) + label
        rows = [
            f"{y_labels.get(n, ''):>{margin}} {'┤' if n in y_labels else '│'}{row}"
            for n, row in enumerate(plot)
        ]
        return [*reversed(rows), f"{'':{margin}} └{''.join(rule)}", f"{'':{margin}}  {labels}"]


def axis(values: Iterable[float], most_steps: int) -> ChartAxis:
    """An axis over the values that starts and ends on round ticks."""
    ordered = sorted(values)
    low, high = ordered[0], ordered[-1]
    if high - low <= 1e-9 * max(abs(low), abs(high), 1e-200):
        margin = abs(low) / 10 if abs(low) > 1e-200 else 1.0
        low, high = low - margin, high + margin
    power = 10.0 ** math.floor(math.log10((high - low) / most_steps))
    for step in (power * factor for factor in (1, 2, 5, 10, 20)):
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        if last - first <= most_steps:
            break
    return ChartAxis(first * step, last * step, tuple(count * step for count in range(first, last + 1)))


def drawable(chart: LineChart) -> list[Series]:
    """The series that have a point to draw, less their points at infinity."""
    finite = (
        series._replace(points=[point for point in series.points if all(map(math.isfinite, point))])
        for series in chart.series
    )
    return [series for series in finite if series.points]


def plane_axes(chart: PlaneChart) -> tuple[ChartAxis, ChartAxis]:
    """They end where the window does, because the region is known only that far."""
    x, y = (
        ChartAxis(low, high, tuple(tick for tick in axis((low, high), 8).ticks if low <= tick <= high))
        for low, high in zip(*chart.window)
    )
    return x, y


def visible_lines(chart: PlaneChart) -> Iterator[tuple[PlaneLine, Spot, Spot, Spot]]:
    """Each line that crosses the window, with its two ends and its gradient, in shares of the width and height."""
    (left, bottom), (right, top) = chart.window
    for line in chart.lines:
        a, b = line.a * (right - left), line.b * (top - bottom)
        limit = line.limit - line.a * left - line.b * bottom
        ends = [(edge, (limit - a * edge) / b) for edge in (0.0, 1.0) if b]
        ends += [((limit - b * edge) / a, edge) for edge in (0.0, 1.0) if a]
        if inside := sorted(end for end in ends if all(-1e-9 <= share <= 1 + 1e-9 for share in end)):
            yield line, inside[0], inside[-1], (a, b)


class BarSpan(NamedTuple):
    """A bar runs from `start` to `end`; a `clipped` one would go on past the edge."""

    start: float
    end: float
    mark: float | None
    clipped: bool


def extents(chart: BarChart) -> list[BarSpan]:
    shared = _around(chart.bars)
    return [_extent(bar, shared if chart.shared_scale else _own_scale(bar)) for bar in chart.bars]


def _around(bars: Iterable[Bar]) -> ChartAxis:
    ends = [end for bar in bars for end in (bar.value, bar.mark or 0) if math.isfinite(end)]
    return ChartAxis(min([0.0, *ends]), max([0.0, *ends]))


def _own_scale(bar: Bar) -> ChartAxis:
    if bar.mark is not None and 0 < bar.mark < math.inf and bar.value >= 0:
        return ChartAxis(0.0, bar.mark * _OWN_SCALE)
    return _around([bar])


def _extent(bar: Bar, scale: ChartAxis) -> BarSpan:
    start, end = sorted((scale.place(0.0), scale.place(bar.value)))
    mark = scale.place(bar.mark) if bar.mark is not None and math.isfinite(bar.mark) else None
    return BarSpan(max(start, 0.0), min(end, 1.0), mark, end > 1)
