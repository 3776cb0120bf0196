"""The program behind fuzzy goals.

Level k's satisfaction s_k falls in a straight line from 1 at its best achievement to 0 at its worst:

    achievement_k + (worst_k - best_k) s_k <= worst_k,    0 <= s_k <= 1

so no level may be worse than its worst. The least s_k is maximised if that is asked for, then their weighted
sum, and then the model's own levels break any tie, which makes the plan Pareto optimal.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from smolap.analysis.shared.runner import Runner
from smolap.engine import Options, SolveResult, evaluate
from smolap.engine.monitor import Monitor
from smolap.engine.tolerances import TANGENT_ROUNDS
from smolap.model import Level, Model, Row, Term, Variable
from smolap.model.summed import amount_row, summed


class Limits(NamedTuple):
    worst: float
    best: float


@dataclass(frozen=True)
class Compromise:
    """`spans` are the limits of each level's achievement."""

    model: Model
    spans: Sequence[Limits]
    weights: Sequence[float]
    max_min: bool

    def solve(self, options: Options, run: Runner) -> SolveResult:
        """The solution caps every level at what it reached: under those caps, it is the model's optimum."""
        from smolap.engine.trimming import trimmed

        solution = self._refined(Options(options.engine, time_limit=options.time_limit), run)
        return trimmed(solution, Monitor(options.time_limit, cancel=run.cancel))

    def _refined(self, options: Options, run: Runner) -> SolveResult:
        if not self.model.penalty:
            return self._solve(self.model, options, run)
        from smolap.engine.stochastic.outer_approximation import Tangents, linearised

        # As in the exact method, tangents approximate the penalty curves until they agree at the plan.
        tangents = [Tangents(curve) for curve in self.model.penalty.curves]
        for _ in range(TANGENT_ROUNDS):
            solution = replace(self._solve(linearised(self.model, tangents), options, run), method="exact")
            if solution.status != "optimal" or not (solution.plan and solution.plan.penalty):
                return solution
            if not sum(map(Tangents.refine, tangents, solution.plan.penalty.supply)):
                return solution
            run.total = None
        return replace(solution, status="feasible", reason="numerical trouble", proved=0)

    def _solve(self, linear: Model, options: Options, run: Runner) -> SolveResult:
        """A level that can improve without end cannot break a tie, and is left out."""
        linear = summed(linear)
        program = self._program(linear)
        found = run.solve(program, options)
        while found.status == "unbounded":
            run.total = None
            rest = tuple(k for k in found.options.order(program) if k != found.progress.level)
            found = run.solve(program, replace(options, levels=rest))
        return self._restated(found, first_limit=len(linear.rows))

    def _program(self, linear: Model) -> Model:
        """New variables: the satisfactions, their least, and one for each term. The first new rows are the limits."""
        first, count = len(linear.variables), len(self.spans)
        least = first + count
        variables = [*linear.variables, *[Variable(upper=1.0)] * (count + 1)]
        limits, amounts = [], []
        for k, (level, (worst, best)) in enumerate(zip(linear.levels, self.spans)):
            limit = {first + k: worst - best}
            for term in level.terms:
                limit[len(variables)] = term.weight
                amounts.append(amount_row(linear, term._replace(weight=1.0), len(variables)))
                variables.append(Variable(lower=-math.inf if term.side == "value" else 0.0))
            limits.append(Row("", {j: a for j, a in limit.items() if a}, "<=", worst))
        least_rows = [Row("", {least: 1.0, first + k: -1.0}, "<=", 0.0) for k in range(count)]
        rows = (*linear.rows, *limits, *amounts, *least_rows)
        weighted = Row("", {first + k: weight for k, weight in enumerate(self.weights) if weight}, "max")
        objectives = [Row("", {least: 1.0}, "max"), weighted] if self.max_min else [weighted]
        levels = (Level("", (Term("value", len(rows) + n),)) for n in range(len(objectives)))
        return Model(variables, (*rows, *objectives), (*levels, *linear.levels))

    def _restated(self, found: SolveResult, first_limit: int) -> SolveResult:
        width, height, count = len(self.model.variables), len(self.model.rows), len(self.spans)
        plan = evaluate(self.model, found.plan.values[:width]) if found.plan else None
        caps = plan.achievement if plan else [span.worst for span in self.spans]
        added = len(found.model.levels) - count
        levels = tuple(k - added for k in found.options.order(found.model) if k >= added)
        conflict = found.conflict and replace(
            found.conflict,
            rows=tuple(i for i in found.conflict.rows if i < height),
            bounds=tuple(bound for bound in found.conflict.bounds if bound.column < width),
            caps=tuple(i - first_limit for i in found.conflict.rows if 0 <= i - first_limit < count),
        )
        return replace(
            found,
            model=self.model,
            plan=plan,
            options=replace(found.options, caps=dict(enumerate(caps)), levels=levels),
            proved=len(levels) if found.status == "optimal" else 0,
            progress=replace(found.progress, level=None, best=None, bound=None),
            conflict=conflict,
            hints=(),
        )
