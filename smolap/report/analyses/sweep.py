"""A sweep: each run's result, where the open sites change, and which are open in every case."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from smolap.analysis.sweep import Run, Sweep
from smolap.model.achievement import as_stated
from smolap.model.wording import counted, listed, number
from smolap.report.document import (
    Block,
    Cell,
    Document,
    Heading,
    LazyData,
    LineChart,
    Offer,
    Paragraph,
    Series,
    Table,
    section,
)
from smolap.report.sections.conclusion import (
    Choices,
    conclusion,
    figure,
    moving_levels,
    offered,
    outcome,
    plan_columns,
    status_counts,
    steady_levels,
)
from smolap.report.sections.map_block import change_maps
from smolap.report.sections.solution_data import solution_data
from smolap.report.sections.verdict import hints, titled

_MOST_CHARTS = 3
_MOST_SERIES = 4
_MOST_CHANGES = 60
_MOST_HINTS = 3
_FACTORS = "A factor multiplies each value that the model has: 1 leaves it as it is, and 1.2 makes it 120%."

Ranges = dict[int, tuple[float, float]]


def sweep_report(result: Sweep) -> Document:
    solutions = [run.solution for run in result.runs]
    taken = Choices(result.model, solutions)
    ranges = moving_levels(result.model, (each.plan.achievement for each in solutions if each.plan))
    changes = _changes(result, taken)
    distinct_hints = list(dict.fromkeys(hint for solution in solutions for hint in hints(solution)))
    blocks = [
        *_grid(result, taken, ranges),
        Heading("EVERY RUN, WITH ITS ACHIEVEMENTS"),
        _run_table(result, taken, ranges),
        *taken.legend(),
        *([Paragraph(_FACTORS)] if any(axis.scales for axis in result.axes) else []),
        *_change_blocks(taken, changes),
        *(_chart(result, level) for level in list(ranges)[:_MOST_CHARTS] if _varied(result)),
        *distinct_hints[:_MOST_HINTS],
        *conclusion(*_statement(result, taken, ranges, len(changes)), *status_counts(solutions, "run")),
    ]
    offers = offered(Offer(_described(result, run), run.solution) for run in result.runs)
    return Document(
        titled("Sweep", result.model),
        blocks + change_maps(offers),
        LazyData(lambda: _data(result, taken)),
        offers,
    )


def _varied(result: Sweep) -> list[int]:
    return [position for position, axis in enumerate(result.axes) if len(axis.values) > 1]


def _described(result: Sweep, run: Run, without: int | None = None) -> str:
    pairs = enumerate(zip(result.axes, run.settings))
    return ", ".join(f"{axis.label} {number(value)}" for n, (axis, value) in pairs if n != without)


def _grid(result: Sweep, taken: Choices, ranges: Ranges) -> list[Block]:
    """For two dimensions: the choices, or else the most important level that moves."""
    if len(_varied(result)) != 2 or not (taken.names or ranges):
        return []
    down, across = (result.axes[position] for position in _varied(result))
    level = min(ranges, default=0)
    figures = [figure(s, level) for _, s in result.runs]
    cells: list[Cell] = [
        outcome(run.solution) if cell is None else cell
        for run, cell in zip(result.runs, taken.cells() if taken.names else figures)
    ]
    width = len(across.values)
    rows = [(value, *cells[n * width : (n + 1) * width]) for n, value in enumerate(down.values)]
    what = taken.heading if taken.names else f"The achievement of {result.model.level_names[level]}"
    return [
        Paragraph(f"{what}, by {down.label} (down) and {across.label} (across)."),
        Table((down.label, *map(number, across.values)), rows),
    ]


def _run_table(result: Sweep, taken: Choices, moving: Collection[int]) -> Table:
    solutions, names = [run.solution for run in result.runs], result.model.level_names
    settings = zip((axis.label for axis in result.axes), zip(*(run.settings for run in result.runs)))
    levels = moving or range(len(names))
    figures = ((names[k], [figure(s, k) for s in solutions]) for k in levels)
    return Table.by_column(*settings, *plan_columns(taken, solutions), *figures)


def _changes(result: Sweep, taken: Choices) -> list[tuple[Cell, ...]]:
    """Each pair of neighbouring runs, along any axis, whose choices differ."""
    rows: list[tuple[Cell, ...]] = []
    stride = len(result.runs)
    for position, axis in enumerate(result.axes):
        stride //= len(axis.values)
        for n, run in enumerate(result.runs):
            if run.settings[position] == axis.values[-1]:
                continue
            old, new = taken.chosen[n], taken.chosen[n + stride]
            if old is not None and new is not None and old != new:
                ends = (number(each.settings[position]) for each in (run, result.runs[n + stride]))
                at = f", at {others}" if (others := _described(result, run, position)) else ""
                moves = (", ".join(taken.named(part)) for part in (new - old, old - new))
                rows.append((f"{axis.label} {' to '.join(ends)}{at}", *moves))
    return rows


def _change_blocks(taken: Choices, changes: Sequence[tuple[Cell, ...]]) -> list[Block]:
    heading = "WHERE THE OPEN SITES CHANGE" if taken.are_sites else "WHERE THE CHOICES CHANGE"
    columns = ("From", "Opens", "Closes") if taken.are_sites else ("From", "To 1", "To 0")
    blocks = section(heading, Table(columns, changes[:_MOST_CHANGES]))
    if len(changes) > _MOST_CHANGES:
        blocks.append(Paragraph(f"These are the first {_MOST_CHANGES} of {len(changes):,} changes."))
    return blocks


def _chart(result: Sweep, level: int) -> LineChart:
    """Along the longest axis, with a series for each setting of the others, or for a few at equal steps."""
    along = max(_varied(result), key=lambda position: len(result.axes[position].values))
    name, label = result.model.level_names[level], result.axes[along].label
    points: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for run in result.runs:
        if (value := figure(run.solution, level)) is not None:
            series = _described(result, run, along) or name
            points[series].append((run.settings[along], value))
    every = [Series(series, sorted(own), joined=False) for series, own in points.items()]
    shown = {round(n * (len(every) - 1) / (_MOST_SERIES - 1)) for n in range(_MOST_SERIES)}
    return LineChart(f"{name} against {label}", label, name, [every[n] for n in sorted(shown)])


def _statement(result: Sweep, taken: Choices, ranges: Ranges, changes: int) -> list[str]:
    plans = [run.solution.plan for run in result.runs if run.solution.plan]
    if not plans:
        return ["No run has a plan."]
    names, runs = result.model.level_names, counted(len(plans), "run")
    runs = runs if len(plans) == len(result.runs) else f"the {runs} with a plan"
    ends = {k: sorted(as_stated(result.model, k, end) for end in own) for k, own in ranges.items()}
    moving = [f"{names[k]} from {number(low)} to {number(high)}" for k, (low, high) in ends.items()]
    levels = f"the achievements range: {listed(moving)}" if moving else "no achievement changes"
    steady = steady_levels(result.model, plans[0].achievement, ranges)
    chosen = taken.statement("run")
    if changes:
        sets = f"{len(set(taken.chosen) - {None}):,} different sets of"
        chosen += f" The runs give {sets} {'open sites' if taken.are_sites else 'choices'}."
        chosen += " A finer sweep will show more exactly where they change."
    return [f"Over {runs}, {levels}. {steady}".strip(), chosen]


def _data(result: Sweep, taken: Choices) -> dict[str, Any]:
    whats = [axis.what for axis in result.axes]
    runs = [{"settings": dict(zip(whats, settings))} | solution_data(s) for settings, s in result.runs]
    data = {"runs": runs, "factors": [axis.what for axis in result.axes if axis.scales]}
    if not (taken.names and taken.are_sites):
        return data
    return data | {"always_open": taken.named(taken.always), "never_open": taken.named(taken.never)}
