"""Fuzzy goals: the plan with the greatest weighted sum of satisfactions, or the greatest least one.

Level k's satisfaction s_k falls in a straight line from 1 at its best achievement to 0 at its worst:

    achievement_k + (worst_k - best_k) s_k <= worst_k,    0 <= s_k <= 1

so no level may be worse than its worst. Ties are broken by the sum of the satisfactions and then by the
model's own levels, which leaves the plan not dominated. After Amiri, Kazemi, Sadaghiani, Yaghoubi and
Mashatzadegan.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Unpack

from smolap.analysis.objectives import Objective, objectives
from smolap.analysis.payoff import Payoff, table_of
from smolap.analysis.runner import Control, Runner
from smolap.analysis.weights import shares
from smolap.engine import Options, Solution, evaluate
from smolap.model import InputError, Level, Model, Row, Term, Variable
from smolap.model.errors import check_number
from smolap.model.wording import number


class Limits(NamedTuple):
    worst: float
    best: float


@dataclass(frozen=True)
class Fuzzy:
    """`limits` are in each objective's own units. With no plan, `satisfaction` is empty.

    The solution caps every level at what it reached: under those caps the plan is the model's optimum.
    """

    solution: Solution
    weights: tuple[float, ...]
    max_min: bool
    table: Payoff | None
    limits: tuple[Limits, ...] = ()
    satisfaction: tuple[float, ...] = ()

    @property
    def overall(self) -> float | None:
        if not self.satisfaction:
            return None
        weighted = math.fsum(w * s for w, s in zip(self.weights, self.satisfaction))
        return min(self.satisfaction) if self.max_min else weighted


def fuzzy(
    model: Model,
    options: Options = Options(),
    *,
    weights: Sequence[float] | None = None,
    max_min: bool = False,
    limits: Mapping[int, tuple[float, float]] | None = None,
    table: Payoff | None = None,
    **control: Unpack[Control],
) -> Fuzzy:
    """Each level is one objective, and counts equally unless there are `weights`.

    `limits` gives a level its own (worst, best) in place of the payoff table's. Pass the `table` of an
    earlier result for the same model to save working it out again.
    """
    if model.penalty:
        raise InputError(
            "fuzzy goals need a linear model, and the expected penalty of this one is not linear"
        )
    aims = objectives(model)
    given = {k: _checked(aims[k], Limits(*pair)) for k, pair in (limits or {}).items()}
    weights = shares([1.0] * len(aims) if weights is None else weights, model.level_names, "weight", "level")
    with Runner(control, len(aims) + 1) as run:
        if len(given) < len(aims) and not (table and table.model == model):
            table = table_of(model, options, run)
        needed = table.rows if table and len(given) < len(aims) else ()
        for k, row in enumerate(needed):
            if not row.plan and not (k in given and row.status == "unbounded"):
                return Fuzzy(row, weights, max_min, table)
        spans = [given.get(k) or _span(k, needed) for k in range(len(aims))]
        program = _program(model, spans, weights, max_min)
        found = run.solve(program, Options(options.engine, time_limit=options.time_limit))
    solution = _restated(found, model, spans, doubt=next((r for r in needed if r.status == "feasible"), None))
    own_units = tuple(Limits(*map(aim.value_at, span)) for aim, span in zip(aims, spans))
    satisfaction = tuple(map(_satisfaction, spans, solution.plan.achievement if solution.plan else ()))
    return Fuzzy(solution, weights, max_min, table, own_units, satisfaction)


def _checked(aim: Objective, limits: Limits) -> Limits:
    """The user's limits as achievements."""
    for value in limits:
        check_number(value, f"a limit of {aim.name}")
    span = Limits(*map(aim.achievement_at, limits))
    if span.worst <= span.best:
        better, side = ("high", "above") if aim.is_maximised else ("low", "below")
        raise InputError(
            f"{aim.name} is better when {better}, so its best limit, {number(limits.best)}, "
            f"must be {side} its worst, {number(limits.worst)}"
        )
    return span


def _span(level: int, rows: Sequence[Solution]) -> Limits:
    """A level that is the same in every row, but for rounding, has no span."""
    column = [row.plan.achievement[level] for row in rows if row.plan]
    worst, best = max(column), min(column)
    return Limits(worst, worst if math.isclose(worst, best, rel_tol=1e-9, abs_tol=1e-9) else best)


def _satisfaction(span: Limits, achievement: float) -> float:
    if span.worst == span.best:
        return 1.0
    return min(1.0, max(0.0, round((span.worst - achievement) / (span.worst - span.best), 12))) + 0.0


def _program(model: Model, spans: Sequence[Limits], weights: Sequence[float], max_min: bool) -> Model:
    """After the model's variables come the satisfactions and their least; after its rows, a limit a level."""
    first, count = len(model.variables), len(spans)
    least = first + count
    variables = [*model.variables, *[Variable(upper=1.0)] * (count + 1)]
    limit_rows, other_rows = [], []
    for k, (level, (worst, best)) in enumerate(zip(model.levels, spans)):
        coefficients: defaultdict[int, float] = defaultdict(
            float, {first + k: worst - best} if worst > best else {}
        )
        for side, i, weight in level.terms:
            row = model.rows[i]
            sign = -1 if side == "under" or row.sense == "max" else 1
            linear = {j: sign * a for j, a in row.coefficients.items()}
            if row.target is not None:  # A new variable stands for the deviation.
                other_rows.append(Row("", linear | {len(variables): -1.0}, "<=", sign * row.target))
                linear = {len(variables): 1.0}
                variables.append(Variable())
            for j, a in linear.items():
                coefficients[j] += weight * a
            worst -= weight * sign * row.constant
        limit_rows.append(Row("", coefficients, "<=", worst))
        other_rows.append(Row("", {least: 1.0, first + k: -1.0}, "<=", 0.0))
    aims = [{least: 1.0}] * max_min + [{first + k: weight for k, weight in enumerate(weights) if weight}]
    rows = [*model.rows, *limit_rows, *other_rows]
    levels = [Level("", (Term("value", len(rows) + n),)) for n in range(len(aims))]
    rows += [Row("", aim, "max") for aim in aims]
    return replace(model, variables=tuple(variables), rows=tuple(rows), levels=(*levels, *model.levels))


def _restated(found: Solution, model: Model, spans: Sequence[Limits], doubt: Solution | None) -> Solution:
    """The program's solution in terms of the model. Limits from a row in `doubt` leave it not proved."""
    width, height = len(model.variables), len(model.rows)
    plan = evaluate(model, found.plan.values[:width]) if found.plan else None
    caps = plan.achievement if plan else [span.worst for span in spans]
    conflict = found.conflict and replace(
        found.conflict,
        rows=tuple(i for i in found.conflict.rows if i < height),
        bounds=tuple(bound for bound in found.conflict.bounds if bound.column < width),
        caps=tuple(i - height for i in found.conflict.rows if height <= i < height + len(spans)),
    )
    ended = doubt if doubt and found.status == "optimal" else found
    level = found.progress.level if found.status == "unbounded" else None
    added = len(found.model.levels) - len(spans)
    return Solution(
        model,
        ended.status,
        plan,
        ended.reason,
        found.engine,
        options=replace(found.options, caps=dict(enumerate(caps))),
        proved=len(spans) if ended.status == "optimal" else 0,
        progress=replace(
            found.progress, level=None if level is None else level - added, best=None, bound=None
        ),
        conflict=conflict,
    )
