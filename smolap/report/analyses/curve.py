"""The trade-off curve (Pareto frontier) of two levels: its points, and what lies between them."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from smolap.analysis.curve import Curve
from smolap.analysis.shared.pareto_frontier import XY, Point
from smolap.engine import SolveResult
from smolap.model.achievement import as_stated
from smolap.model.wording import listed, number
from smolap.report.document import Document, Heading, LazyData, LineChart, Offer, Paragraph, Series, Table
from smolap.report.sections.conclusion import Choices, conclusion, offered, status_counts, status_data
from smolap.report.sections.map_block import change_maps
from smolap.report.sections.solution_data import solution_data
from smolap.report.sections.verdict import conflict_blocks, level_label, titled, verdict

_NOTHING, _LINE, _PART, _UNKNOWN = "nothing", "a line", "part of a line", "not known"
_JOINED = "Joined by"
_DOTS = 80


def curve_report(result: Curve) -> Document:
    title, stop = titled("Trade-Off Curve", result.model), result.stop
    if stop and not result.points:
        why = Paragraph(f"No point of the curve is proved. {_why(stop)}", "warning")
        blocks = [*conflict_blocks(stop), *conclusion(why if stop.reason else verdict(stop))]
        return Document(title, blocks, _data(result))
    x_name, y_name = result.names
    spots, between = [_stated(result, point[:2]) for point in result.points], _between(result)
    solutions = [point.solution for point in result.points]
    taken = Choices(result.model, solutions)
    table = Table.by_column(
        ("Point", range(1, len(spots) + 1)),
        *zip(result.names, zip(*spots)),
        ("Gain per unit", [None, *(_rate(left, right) for left, right in pairwise(result.points))]),
        *taken.columns(),
        (_JOINED, [None, *(None if way == _NOTHING else way for way in between)]),
    )
    blocks = [Paragraph(_scope(result)), table.without_empty(_JOINED), *taken.legend()]
    if len(spots) > 1:
        series = [Series("points", spots)] if set(between) == {_LINE} else _as_dots(result, spots)
        blocks.append(LineChart(f"{y_name} against {x_name}", x_name, y_name, series))
    if _PART in between:
        columns = (f"{end} {name}" for end in ("From", "To") for name in (x_name, y_name))
        rows = [(*_stated(result, start), *_stated(result, end)) for start, end in result.segments]
        blocks += [Heading("THE LINES"), Table(tuple(columns), rows)]
    offers = [
        Offer(f"point {n}: {x_name} {number(x)}, {y_name} {number(y)}", solution)
        for n, ((x, y), solution) in enumerate(zip(spots, solutions), 1)
    ]
    blocks += [*conclusion(*_statement(result, between)), *change_maps(offers)]
    return Document(title, blocks, LazyData(lambda: _data(result)), offered(offers))


def _stated(result: Curve, spot: XY) -> XY:
    x, y = (as_stated(result.model, k, value) for k, value in zip(result.levels, spot))
    return x, y


def _scope(result: Curve) -> str:
    first, second = (level_label(result.model, k) for k in result.levels)
    held = result.model.level_names[: min(result.levels)]
    holding = f", with {listed(held)} held" if held else ""
    between = result.model.level_names[min(result.levels) + 1 : max(result.levels)]
    aside = f" What is ranked between the two may get worse: {listed(between)}." if between else ""
    rising = [name for name, sign in zip(result.names, _stated(result, (1, 1))) if sign < 0]
    better = f"Higher is better in {listed(rising)}" if rising else "Lower is better in both"
    return f"The achievements of {first} and {second}{holding}. {better}.{aside}"


def _rate(left: Point, right: Point) -> float | None:
    return (left.y - right.y) / (right.x - left.x) if right.x > left.x else None


def _between(result: Curve) -> list[str]:
    """For each pair of neighbours, how much of the way between them is covered by lines."""
    step, ways = result.resolution[0], []
    for left, right in pairwise(result.points):
        own = [(a, b) for a, b in result.segments if a[0] < right.x - step / 2 and b[0] > left.x + step / 2]
        whole = any(_near(result, a, left[:2]) and _near(result, b, right[:2]) for a, b in own)
        ways.append(_LINE if whole else _PART if own else _NOTHING)
    return [*ways[:-1], _UNKNOWN] if result.stop and ways else ways


def _near(result: Curve, first: Sequence[float], second: Sequence[float]) -> bool:
    return all(abs(a - b) <= step for a, b, step in zip(first, second, result.resolution))


def _as_dots(result: Curve, spots: Sequence[XY]) -> list[Series]:
    """A curve with gaps has its lines drawn as dots, so that nothing is drawn across a gap."""
    points = Series("points", spots, joined=False)
    if not result.segments:
        return [points]
    apart, dots = (result.points[-1].x - result.points[0].x) / _DOTS, []
    for (x0, y0), (x1, y1) in result.segments:
        count = math.ceil((x1 - x0) / apart) + 1
        dots += [(x0 + (x1 - x0) * n / count, y0 + (y1 - y0) * n / count) for n in range(1, count)]
    return [Series("lines", [_stated(result, dot) for dot in dots], joined=False), points]


def _statement(result: Curve, between: Sequence[str]) -> Iterator[str | Paragraph]:
    x_name, y_name = result.names
    first, last = result.points[0], result.points[-1]
    if first is not last:
        yield (
            f"These {len(result.points):,} points are Pareto optimal: neither level can improve unless the "
            f"other gets worse. End to end, giving up {number(last.x - first.x)} at {x_name} gains "
            f"{number(first.y - last.y)} at {y_name}. Gain per unit is measured from the point before."
        )
        yield _legend(result, between)
    elif not result.stop:
        x, y = map(number, _stated(result, first[:2]))
        yield f"{x_name} and {y_name} do not conflict: one plan is best for both, at {x} and {y}."
    yield from status_counts([point.solution for point in result.points], "plan")
    if result.stop:
        yield Paragraph(f"The curve is not complete. {_why(result.stop)}", "warning")


def _why(stop: SolveResult) -> str:
    if stop.status == "unbounded":
        return verdict(stop).text
    return f"It was cut short: {stop.reason or 'it has too many points'}."


def _legend(result: Curve, ways: Sequence[str]) -> str:
    x, y = map(number, (float(f"{step:.1g}") for step in result.resolution))
    line = "the true curve bends slightly beneath it" if result.is_smooth else "is Pareto optimal too"
    sentences = {
        _NOTHING: "Where no line joins two points, every plan in between is dominated by one of them.",
        _LINE: f"Every point of a line can be reached, and {line}.",
        _PART: "Part of a line ends where other integer choices do better; an unlisted end may be dominated.",
    }
    lines = [sentence for way, sentence in sentences.items() if way in ways]
    return " ".join([*lines, f"Plans closer together than {x} and {y} count as one."])


def _data(result: Curve) -> dict[str, Any]:
    unproved = (point.solution for point in result.points if point.solution.status != "optimal")
    worst = result.stop or next(unproved, None)
    return (status_data(worst) if worst else {"status": "optimal", "reason": None}) | {
        "curve": [level + 1 for level in result.levels],
        "points": [{"x": x, "y": y} | solution_data(solution) for x, y, solution in result.points],
        "lines": [{"from": list(start), "to": list(end)} for start, end in result.segments],
        "resolution": list(result.resolution),
    }
