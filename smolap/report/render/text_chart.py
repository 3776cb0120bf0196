"""Charts as lines of text that need no colour."""

from itertools import cycle, pairwise

from smolap.report.document import BarChart, Chart, LineChart, PlaneChart, Series
from smolap.report.render.scales import BarSpan, ChartAxis, axis, drawable, extents
from smolap.report.render.text_plane import plane_lines
from smolap.report.render.widths import padded, printable, width_of, wrapped

_LONGEST_BAR = 60
_WIDEST_PLOT = 100
_PLOT_HEIGHT = 12
_MARKERS = "●ox+*#%@"


def chart_lines(chart: Chart, width: int) -> list[str]:
    if isinstance(chart, PlaneChart):
        return plane_lines(chart, width)
    return _bar_lines(chart, width) if isinstance(chart, BarChart) else _plot_lines(chart, width)


def _bar_lines(chart: BarChart, width: int) -> list[str]:
    if not chart.bars:
        return []
    labels, amounts = [printable(bar.label) for bar in chart.bars], [bar.figures for bar in chart.bars]
    label_width = max(2, min(max(map(width_of, labels)), width // 3))
    length = max(6, min(_LONGEST_BAR, width - label_width - max(map(len, amounts)) - 3))
    lines = []
    for label, amount, extent in zip(labels, amounts, extents(chart)):
        first, *rest = wrapped(label, label_width)
        lines += [f"{padded(first, label_width)} {_bar(extent, length)}  {amount}", *rest]
    if any(bar.mark is not None for bar in chart.bars):
        scale = "" if chart.shared_scale else "   each on its own scale"
        lines += wrapped(f"█ value   | {printable(chart.mark_name)}{scale}", width)
    return lines


def _bar(extent: BarSpan, length: int) -> str:
    """The mark takes a cell of its own, so that a bar passes it only when the value does."""
    start, end = (round(place * (length - 1)) for place in (extent.start, extent.end))
    if extent.end > extent.start and end == start:
        start, end = (start, end + 1) if end < length - 1 else (start - 1, end)
    cells = ["█" if start <= cell < end else " " for cell in range(length - 1)]
    if extent.clipped:
        cells[-1] = ">"
    if extent.mark is None:
        return "".join(cells) + " "
    mark = round(extent.mark * (length - 1))
    if extent.end > extent.mark > extent.start and mark == end:
        mark -= 1
    cells[end:mark] = "·" * max(0, mark - end)
    cells.insert(mark, "|")
    return "".join(cells)


def _plot_lines(chart: LineChart, width: int) -> list[str]:
    series = drawable(chart)
    if not series:
        return ["There are no points to draw."]
    y = axis((point[1] for each in series for point in each.points), 6)
    rows_a_step = _PLOT_HEIGHT // (len(y.ticks) - 1)
    height, margin = rows_a_step * (len(y.ticks) - 1) + 1, max(map(len, y.labels))
    columns = max(10, min(width - margin - 2, _WIDEST_PLOT))
    x = axis((point[0] for each in series for point in each.points), max(2, columns // 9))
    markers = _markers(series)
    y_labels = {n * rows_a_step: label for n, label in enumerate(y.labels)}
    plot = x.framed(_plotted(series, markers, x, y, columns, height), y_labels)
    lines = [*wrapped(printable(chart.y_label), width), *map(str.rstrip, plot)]
    lines += [padded(line, margin + 2 + columns, True) for line in wrapped(printable(chart.x_label), width)]
    if len(series) > 1:
        key = "   ".join(f"{marker} {printable(each.name)}" for each, marker in zip(series, markers))
        lines += wrapped(key, width)
    return lines


def _markers(series: list[Series]) -> list[str]:
    """The first smooth curve is left as a dotted line; every other series has a marker of its own."""
    smooth = next((each for each in series if each.is_smooth), None)
    markers = cycle(_MARKERS)
    return ["·" if each is smooth else next(markers) for each in series]


def _plotted(
    series: list[Series], markers: list[str], x: ChartAxis, y: ChartAxis, columns: int, height: int
) -> list[str]:
    """The rows of the plot, from the lowest. Markers cover the dotted lines."""
    cells = [[" "] * columns for _ in range(height)]
    curves = [[(x.place(a) * (columns - 1), y.place(b) * (height - 1)) for a, b in s.points] for s in series]
    for each, spots in zip(series, curves):
        for (x0, y0), (x1, y1) in pairwise(spots if each.joined else ()):
            steps = round(max(abs(x1 - x0), abs(y1 - y0))) + 1
            for step in range(steps):
                cells[round(y0 + (y1 - y0) * step / steps)][round(x0 + (x1 - x0) * step / steps)] = "·"
    for spots, marker in sorted(zip(curves, markers), key=lambda pair: pair[1] != "·"):
        for column, row in spots:
            cells[round(row)][round(column)] = marker
    return ["".join(row) for row in cells]
