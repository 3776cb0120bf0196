"""The Pareto frontier of two levels, x and y, traced from the best x to the best y.

With the integer choices fixed, the frontier is a convex line of straight segments. Its corners are found by
minimising weighted sums of x and y (Aneja and Nair's dichotomic search). That line is followed until a plan
with other choices lies beneath the current segment, and then the line of those choices is. Where a line
ends, the next point is the best x whose y is lower by a small step (the epsilon-constraint method).

A level that counts only integer variables, such as the number of sites, gives a frontier of single points. That
level is then the one that is capped, since the engine keeps a row on the sites far more easily than one on the flows.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from smolap.analysis.shared.runner import Runner
from smolap.analysis.shared.steps import NotProved, minimising, plan_of, proved, with_last_level
from smolap.engine import Options, SolveResult
from smolap.engine.formulation import build
from smolap.model import Model, edits
from smolap.model.achievement import weighted_terms
from smolap.model.errors import MAX_RUNS

XY = tuple[float, float]
Caps = Mapping[int, float]

# The first range is this small a part of the curve, so that a cancel leaves its first points.
_FIRST_RANGES = 64
_POINTS_IN_RANGE = 5  # Each range costs one solve more than it has points.


class Point(NamedTuple):
    x: float
    y: float
    solution: SolveResult


class Segment(NamedTuple):
    """Every point between the ends is feasible and Pareto optimal; the ends need not be."""

    start: XY
    end: XY


class FrontierSearch:
    """`step` is the resolution in x and y: plans that lie closer together than this count as one.

    A solve that finds a point of the whole model goes on to the levels in `rest`. It has then ruled out nearly all
    other plans, which a later solve would have to do again.
    """

    def __init__(
        self, model: Model, levels: tuple[int, int], rest: Sequence[int], options: Options, run: Runner
    ) -> None:
        self._model, self._levels, self._rest, self._options, self._run = model, levels, rest, options, run
        self.points: list[Point] = []
        self.segments: list[Segment] = []
        self.last: Point | None = None
        self.step: XY = 0.0, 0.0

    def trace(self, is_smooth: bool) -> None:
        """An expected penalty makes the frontier smooth: it has no corners, and is followed more coarsely."""
        here = self._best_x(self._model, {})
        self.points.append(here)
        last = self.last = self._solve(self._model, self._levels[::-1], {}, here)
        self.step = _resolution(here.x, last.x, is_smooth), _resolution(here.y, last.y, is_smooth)
        if self._is_discrete(0) and not self._is_discrete(1) and not is_smooth:
            self._trace_by_caps_on_x(last)
        visited = set()
        while here.y > last.y + self.step[1] / 2:
            place = here.x, here.y, self._choices(here)
            if place in visited:
                raise NotProved(replace(here.solution, status="feasible", reason="numerical trouble"))
            visited.add(place)
            here = self._follow(here, last)
            self._keep(here)

    def _trace_by_caps_on_x(self, last: Point) -> None:
        """Look through one range of x after another, each from its top down. A range with few points is widened."""
        done, width = self.points[-1].x, (last.x - self.points[-1].x) / _FIRST_RANGES
        while (here := self.points[-1]).y > last.y + self.step[1] / 2:
            width = max(width, self.step[0])
            top, found = done + width, [last] if done + width >= last.x else []
            while (cap := found[-1].x - self.step[0] if found else top) > done:
                point = self._solve(self._model, self._levels[::-1], {self._levels[0]: cap}, here)
                if point.y > here.y - self.step[1] / 2:
                    break
                if point.x > cap + self.step[0] / 2:
                    raise NotProved(replace(point.solution, status="feasible", reason="numerical trouble"))
                found.append(point)
            for point in reversed(found):
                self._keep(point)
            done, width = top, width * (2 if len(found) < _POINTS_IN_RANGE else 1)

    def _is_discrete(self, axis: int) -> bool:
        model = self._model
        rows = {term.row for term in model.levels[self._levels[axis]].terms}
        is_penalty = model.penalty is not None and model.penalty.row in rows
        return not is_penalty and all(model.variables.kinds[j] for i in rows for j in model.rows.matrix[i][0])

    @cached_property
    def _lines_are_points(self) -> bool:
        """Whether, with the integer choices fixed, the best x is also the best y, as for transport and total cost."""
        if self._is_discrete(1) or self._model.penalty:
            return self._is_discrete(1)
        program = build(self._model)
        x, y = program.costs[list(self._levels)][:, ~program.integer]
        return bool(x @ y > 0 and np.allclose(y, x * (x @ y) / (x @ x), rtol=1e-12, atol=0))

    def _follow(self, here: Point, last: Point) -> Point:
        """Go along the line of these integer choices, and return where the next line begins."""
        for corner in self._corners(here):
            if crossing := self._crossing(here, corner):
                self._add_partial_segment(here, corner, crossing.x)
                return crossing
            self.segments.append(Segment(here[:2], corner[:2]))
            self._keep(corner)
            here = corner
        return self._after_gap(here, last) if here.y > last.y + self.step[1] / 2 else here

    def _corners(self, here: Point) -> Iterator[Point]:
        if len(self._model.integers) == len(self._model.variables) or self._lines_are_points:
            return
        line = self._line_of(here)
        ahead = [self._solve(line, self._levels[::-1], {}, here)]
        if ahead[0].y > here.y - self.step[1] / 2:
            return
        while ahead:
            if deepest := self._beneath_chord(line, here, ahead[-1], here.y, margins=1):
                ahead.append(deepest)
            else:
                here = ahead.pop()
                yield here

    def _crossing(self, here: Point, corner: Point) -> Point | None:
        """The first plan with other integer choices that lies on or beneath the segment."""
        lower = here.y - self.step[1]
        if not self._model.integers or corner.y > lower:
            return None
        # The line itself may be one margin beneath the chord, so another must lie deeper than that.
        deepest = self._beneath_chord(self._model, here, corner, lower, margins=2)
        if not deepest:
            return None
        x, y, total = *self._levels, len(self._model.levels)
        weights, height, margin = self._chord(here, corner)
        caps = {x: corner.x, y: lower, total: height - 1.5 * margin}
        near = self._best_x(self._summed(self._model, weights), caps, deepest)
        # The margins only pick the choices. Without them, their line gives the exact point.
        exact = self._best_x(self._summed(self._line_of(near), weights), {y: here.y, total: height}, near)
        return exact if exact.x > here.x - self.step[0] else near

    def _add_partial_segment(self, here: Point, corner: Point, x: float) -> None:
        if x <= here.x + self.step[0] / 2:
            return
        y = here.y + (corner.y - here.y) * (x - here.x) / (corner.x - here.x)
        if self.points[-1].x < here.x - self.step[0] / 2:  # Neither end may be listed, so list the middle.
            caps = {self._levels[0]: (here.x + x) / 2}
            self._keep(self._solve(self._line_of(here), self._levels[::-1], caps, here))
        self.segments.append(Segment(here[:2], (x, y)))

    def _after_gap(self, here: Point, last: Point) -> Point:
        y, cap = self._levels[1], max(last.y, here.y - self.step[1])
        near = self._best_x(self._model, {y: cap}, last)
        if near.y < cap - self.step[1] / 2 or len(self._model.integers) == len(self._model.variables):
            return near
        exact = self._best_x(self._line_of(near), {y: here.y}, near)
        return near if self._choices(near) == self._choices(here) else exact

    def _keep(self, point: Point) -> None:
        """List the point, unless it is no lower than the one before, which then dominates it."""
        before = self.points[-1]
        if point.y < before.y - self.step[1] / 2:
            self.points.append(point)
        if len(self.points) >= MAX_RUNS:
            raise NotProved(replace(point.solution, status="feasible"))

    def _beneath_chord(
        self, model: Model, left: Point, right: Point, y_cap: float, margins: int
    ) -> Point | None:
        """The plan that lies deepest beneath the chord between two points, if it is that many margins deep."""
        weights, height, margin = self._chord(left, right)
        caps = {self._levels[0]: right.x, self._levels[1]: y_cap}
        found = self._solve(self._summed(model, weights), [len(model.levels)], caps, right)
        return found if weights[0] * found.x + weights[1] * found.y < height - margins * margin else None

    def _chord(self, left: Point, right: Point) -> tuple[XY, float, float]:
        """The weights that give two points the same sum, that sum, and its resolution."""
        drop, run = max(0.0, left.y - right.y), max(0.0, right.x - left.x)
        scale = max(drop, run) or 1.0
        a, b = drop / scale, run / scale
        return (a, b), a * left.x + b * left.y, a * self.step[0] + b * self.step[1]

    def _summed(self, model: Model, weights: XY) -> Model:
        sums = zip(weights, (weighted_terms(model, model.levels[k]) for k in self._levels))
        terms = [term._replace(weight=term.weight * weight) for weight, own in sums for term in own]
        return with_last_level(model, terms)

    def _choices(self, point: Point) -> tuple[float, ...]:
        return tuple(plan_of(point.solution).values[j] for j in self._model.integers)

    def _line_of(self, point: Point) -> Model:
        fixed = {j: (value, value) for j, value in zip(self._model.integers, self._choices(point))}
        return edits.with_bounds(self._model, fixed)

    def _best_x(self, model: Model, caps: Caps, start: Point | None = None) -> Point:
        return self._solve(model, self._levels, caps, start)

    def _solve(self, model: Model, levels: Sequence[int], caps: Caps, start: Point | None) -> Point:
        rest = self._rest if model is self._model else ()
        options = minimising(self._options, (*levels, *rest), caps, start.solution.plan if start else None)
        solution = self._run.solve(model, options)
        if solution.status == "unbounded" and solution.proved >= len(levels):
            self._rest = ()
            return self._solve(model, levels, caps, start)
        if not solution.plan or solution.proved < len(levels):
            proved(solution)
        x, y = (plan_of(solution).achievement[k] for k in self._levels)
        return Point(x, y, solution)


def _resolution(first: float, last: float, is_smooth: bool) -> float:
    """Well below a whole unit and the curve's span, and well above the rounding in its figures."""
    span, size = abs(last - first), max(abs(first), abs(last))
    if is_smooth:
        return max(1e-3 * span, 1e-4 * size, 1e-4)
    return max(min(1e-5 * span, 1e-2), 1e-8 * size, 1e-7)
