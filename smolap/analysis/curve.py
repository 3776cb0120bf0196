"""The trade-off curve between two levels, with the levels that are more important than both held."""

from dataclasses import dataclass, replace
from typing import Unpack

from smolap.analysis.shared.pareto_frontier import XY, FrontierSearch, Point, Segment
from smolap.analysis.shared.runner import Control, Runner
from smolap.analysis.shared.steps import (
    NotProved,
    capped,
    check_levels,
    minimising,
    plan_of,
    proved,
    restated,
)
from smolap.engine import Options, SolveResult
from smolap.model import InputError, Model
from smolap.model.summed import refuse_min_max

Levels = tuple[int, int]


@dataclass(frozen=True)
class Curve:
    """Pareto optimal points, from the best x to the best y. Between them lie only the segments.

    is_smooth   an expected penalty takes part, so the segments are chords of a smooth curve
    resolution  in x and y: plans that lie closer together than this count as one
    stop        the solve that ended the search early; what lies before the last point is then not known
    """

    model: Model
    levels: Levels
    points: tuple[Point, ...]
    segments: tuple[Segment, ...]
    is_smooth: bool
    resolution: XY
    stop: SolveResult | None = None

    @property
    def names(self) -> list[str]:
        return [self.model.level_names[k] for k in self.levels]


def curve(
    model: Model, first: int, second: int, options: Options = Options(), **control: Unpack[Control]
) -> Curve:
    """x is the achievement of `first`, and y that of `second`."""
    levels = first, second
    check_levels(model, levels)
    if first == second:
        raise InputError("a curve runs between two different levels")
    refuse_min_max(
        model, levels, "a curve is traced only between sums; relax one level by several amounts instead"
    )
    held = range(min(levels))
    rows = {term.row for k in (*held, *levels) for term in model.levels[k].terms}
    is_smooth = bool(model.penalty and model.penalty.row in rows)
    options = replace(options, method="exact", start=None)
    with Runner(control) as run:
        try:
            holding = _holding(model, held, options, run)
        except NotProved as stopped:
            return Curve(
                model, levels, (), (), is_smooth, (0.0, 0.0), restated(stopped.solution, model, options)
            )
        rest = [k for k in range(len(held), len(model.levels)) if is_smooth or k not in levels]
        search, stop = FrontierSearch(model, levels, () if model.penalty else rest, holding, run), None
        try:
            search.trace(is_smooth)
        except NotProved as stopped:
            stop = restated(stopped.solution, model, holding)
            if search.last and search.last.y < search.points[-1].y:
                search.points.append(search.last)
        jobs = {
            n: (model, minimising(holding, rest, dict(zip(levels, point[:2])), point.solution.plan))
            for n, point in enumerate(search.points)
            if rest and (is_smooth or not _has_proved(point.solution, model, rest))
        }
        finished = dict(zip(jobs, run.solve_all([*jobs.values()])))
    points = tuple(
        _completed(point, finished.get(n, point.solution), model, levels, options)
        for n, point in enumerate(search.points)
    )
    return Curve(model, levels, points, tuple(search.segments), is_smooth, search.step, stop)


def _holding(model: Model, held: range, options: Options, run: Runner) -> Options:
    """Options that cap each held level at its best, plus its allowance."""
    plan = None
    for level in held:
        plan = plan_of(proved(run.solve(model, minimising(options, [level], {}, plan))))
        best, relaxation = plan.achievement[level], options.relax.get(level)
        options = capped(options, {level: best + (relaxation.allowance(best) if relaxation else 0.0)})
    return options


def _has_proved(solution: SolveResult, model: Model, levels: list[int]) -> bool:
    return solution.status == "optimal" and set(levels) <= set(solution.options.order(model))


def _completed(point: Point, found: SolveResult, model: Model, levels: Levels, options: Options) -> Point:
    """The point with its plan for the remaining levels; failing that, with the plan that reached it."""
    if not found.plan:
        found = replace(point.solution, status="feasible", reason=found.reason)
    x, y = (plan_of(found).achievement[k] for k in levels)
    return Point(x, y, restated(found, model, capped(options, dict(zip(levels, (x, y))))))
