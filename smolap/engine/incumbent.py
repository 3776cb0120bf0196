"""The best plan so far, and the only door by which a plan gets in.

A search offers values for the integer variables. They are fixed at whole numbers and the rest is solved again,
level by level, in the program as it was before any presolve or cut. So no plan leans on a tolerance.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from smolap.engine.continuous import Unbounded, settle_levels
from smolap.engine.lp import EngineClass
from smolap.engine.presolve import Infeasible
from smolap.engine.program import Program
from smolap.engine.sparse import Vector
from smolap.engine.watch import Watch


class Incumbent:
    def __init__(self, program: Program, levels: Sequence[int], engine: EngineClass, watch: Watch) -> None:
        self.program, self.levels, self.engine, self.watch = program, levels, engine, watch
        self.x: Vector | None = None
        self.achievement = np.full(len(program.costs), np.inf)
        self._tried: set[bytes] = set()

    def offer(self, whole: Vector) -> None:
        program, whole = self.program, np.round(whole) + 0.0
        lower, upper = program.lower.copy(), program.upper.copy()
        inside = (lower[program.integer] <= whole) & (whole <= upper[program.integer])
        if whole.tobytes() in self._tried or not inside.all():
            return
        self._tried.add(whole.tobytes())
        lower[program.integer] = upper[program.integer] = whole
        self._settle(replace(program, lower=lower, upper=upper, integer=np.zeros(len(lower), bool)))

    def _settle(self, fixed: Program) -> None:
        """Solve a program with no integer choice left. If the solve is cut short, its last point still counts."""
        x, achievement, settled = None, self.achievement, 0
        try:
            for settled, x in enumerate(settle_levels(fixed, self.levels, self.engine, self.watch)):
                achievement = self.program.achievement(x)
                if self._compare(achievement, self.levels[:settled]) > 0:
                    break
        except Infeasible:
            pass
        except Unbounded:
            achievement[list(self.levels[settled:])] = -np.inf
        finally:
            if x is not None and (self.x is None or self._compare(achievement, self.levels) < 0):
                self.x, self.achievement = x, achievement
                self.watch.improvements += 1
                if self.watch.level is not None:
                    self.watch.best = float(achievement[self.watch.level])

    def _compare(self, achievement: Vector, levels: Sequence[int]) -> int:
        """-1 if this is better than the best on these levels, taken in order; 1 if it is worse; 0 for a tie."""
        for k in levels:
            new, old = achievement[k], self.achievement[k]
            if new != old and abs(new - old) > self.program.tolerance(k, min(abs(new), abs(old))):
                return 1 if new > old else -1
        return 0
