"""The best plan so far. Every candidate is verified here, whichever search found it.

A search offers values for the integer variables. They are fixed at whole numbers and the rest is solved again,
level by level, in the program as it was before any presolve or cut. So no plan depends on an integrality tolerance.
"""

import math
from collections.abc import Sequence

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.lp.lexicographic import Unbounded, solve_levels
from smolap.engine.lp.protocol import EngineClass
from smolap.engine.mip.cost_caps import solve_capped_levels
from smolap.engine.mip.node_bounds import NodeBounds
from smolap.engine.mip.unused_routes import DemandRoutes
from smolap.engine.mip.variable_upper_bounds import variable_upper_bounds
from smolap.engine.monitor import Monitor
from smolap.engine.presolve import Infeasible
from smolap.engine.program import Program
from smolap.engine.sparse import Indices, Mask, Vector
from smolap.engine.warm_start import WarmStart


class Refuted(Exception):
    """A plan has beaten a level that was taken as proved."""


class Incumbent:
    """`proved` counts the levels, in the order of `levels`, on which no plan is better."""

    def __init__(
        self,
        program: Program,
        levels: Sequence[int],
        engine: EngineClass,
        monitor: Monitor,
        warm_start: WarmStart | None = None,
    ) -> None:
        self.program, self.levels, self.engine, self.monitor = program, levels, engine, monitor
        self.warm_start = warm_start or WarmStart()
        self.x: Vector | None = None
        self.achievement, self.error = (
            np.full(len(program.costs), np.inf),
            tol.LEVEL_RESOLUTION * program.unit,
        )
        self.proved = 0
        self._tried: dict[bytes, Vector | None] = {}  # The achievements of each offer that gave a plan.
        self._variable_upper_bounds: tuple[Indices, Indices] | None = None

    @property
    def whole(self) -> Vector:
        assert self.x is not None
        return self.x[self.program.integer]

    def lies_in(self, bounds: NodeBounds) -> bool:
        return self.x is not None and bounds.holds(self.whole)

    def value(self, level: int) -> float:
        """Infinity while there is no plan."""
        if self.achievement[level] == -math.inf:
            raise Unbounded
        return float(self.achievement[level])

    def improving(self, level: int, step: float, constant: float) -> float:
        """A bound above this leaves no room for a better plan, if plans cost `constant` plus a multiple of `step`."""
        value, tie = self.value(level), self.tie(level)
        if step <= 2 * tie or value == math.inf:
            return value - self.gap(level)
        next_better = constant + step * (math.ceil((value - tie - constant) / step) - 1)
        return float(next_better + max(tie, tol.GRANULARITY_MARGIN * step))

    def tie(self, level: int) -> float:
        """An achievement this near to the incumbent's is equal to it."""
        return min(float(tol.TIE * self.program.unit[level] + self.error[level]), tol.LARGEST_TIE)

    def gap(self, level: int) -> float:
        """A bound this near to the incumbent's achievement proves it."""
        granularity, tie = float(self.program.granularity[level]), self.tie(level)
        if granularity > 2 * tie:
            return granularity - max(tie, tol.GRANULARITY_MARGIN * granularity)
        return min(2 * tie + tol.RELATIVE_GAP * abs(float(self.achievement[level])), tol.LARGEST_TIE)

    def reaches(self, level: int, bound: float) -> bool:
        return math.isfinite(bound) and abs(self.achievement[level] - bound) <= min(
            self.error[level], self.tie(level)
        )

    def set_proved(self, count: int) -> None:
        self.proved = count
        self.monitor.begin(self.levels[count] if count < len(self.levels) else None)

    def use(self, program: Program) -> None:
        """Complete the offers in this program from now on. It may differ from the last in its bounds alone."""
        self.program, self._tried = (
            program,
            {} if self.x is None else {self.whole.tobytes(): self.achievement},
        )
        self._variable_upper_bounds = None

    def accept(self, x: Vector, unbounded: Sequence[int] = ()) -> None:
        self.x, self.achievement, self.error = x, self.program.achievement(x), self.program.rounding_errors(x)
        self.achievement[list(unbounded)] = -np.inf

    def offer(self, whole: Vector) -> None:
        whole = np.round(whole) + 0.0
        if whole.tobytes() not in self._tried and NodeBounds.of(self.program).holds(whole):
            self._complete(whole)

    def tied_offers(self, level: int) -> list[Vector]:
        """The incumbent's integer values, then those of the offers that are as good down to this level."""
        levels = list(self.levels[: self.levels.index(level) + 1])
        most = self.achievement[levels] + [2 * self.tie(k) for k in levels]
        tied = (key for key, own in self._tried.items() if own is not None and (own[levels] <= most).all())
        return [self.whole, *map(np.frombuffer, tied)]

    def _may_be_used(self, fixed: Program) -> Mask:
        """The columns that are not held at 0, as the routes of closed sites are. Those are most of a large model."""
        if self._variable_upper_bounds is None:
            self._variable_upper_bounds = variable_upper_bounds(self.program)
        controlled, binary = self._variable_upper_bounds
        used = np.ones(len(fixed.lower), bool)
        used[controlled[fixed.upper[binary] == 0]] = False
        used[fixed.lower != 0] = True
        return used

    def _complete(self, whole: Vector) -> None:
        """Solve for the continuous variables. If that is cut short, its last point still counts."""
        fixed = NodeBounds(whole, whole).confine(self.program).relaxed()
        x, done, used = None, 0, self._may_be_used(fixed)
        unbounded: Sequence[int] = ()
        try:
            fixed = fixed.only_columns(used)
            solve = solve_levels
            if len(fixed.lower) >= tol.LARGE_PROGRAM:
                DemandRoutes(fixed).over_a_cap()  # A linear program is slow to prove that a cap is broken.
                solve = solve_capped_levels
            for done, point in solve(fixed, self.levels, self.engine, self.monitor):
                x = np.zeros(len(used))
                x[used] = point
                if self._compare(x, self.levels[:done]) > 0:
                    break
        except Infeasible:
            x = None
        except Unbounded:
            unbounded = self.levels[done:]
        finally:
            self._tried[whole.tobytes()] = None if x is None else self.program.achievement(x)
            if x is not None and (self.x is None or self._compare(x, self.levels, unbounded) < 0):
                refutes = self._compare(x, self.levels[: self.proved], unbounded) < 0
                self.accept(x, unbounded)
                self.monitor.improvements += 1
                if self.monitor.level is not None:
                    self.monitor.best = float(self.achievement[self.monitor.level])
                if refutes:
                    self.set_proved(0)
                    raise Refuted

    def _compare(self, x: Vector, levels: Sequence[int], unbounded: Sequence[int] = ()) -> int:
        """-1 if x is better than the incumbent on these levels, taken in order; 1 if it is worse; 0 for a tie."""
        if self.x is None:
            return 0
        change = self.program.costs @ (x - self.x)  # More accurate than the difference of two large sums.
        for k in levels:
            if k in unbounded or self.achievement[k] == -np.inf:
                return int(self.achievement[k] == -np.inf) - (k in unbounded)
            if abs(change[k]) > self.tie(k):
                return 1 if change[k] > 0 else -1
        return 0
