"""Fuzzy goals: the plan with the greatest weighted sum of satisfactions, or the greatest least one.

An objective is satisfied from 0 at its worst limit to 1 at its best. After Amiri, Kazemi, Sadaghiani,
Yaghoubi and Mashatzadegan, the limits are those of the payoff table unless the user gives others.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Unpack

from smolap.analysis.payoff import Payoff, table_of
from smolap.analysis.shared.fuzzy_program import Compromise, Limits
from smolap.analysis.shared.level_objectives import Objective, objectives
from smolap.analysis.shared.runner import Control, Runner
from smolap.analysis.shared.weights import shares
from smolap.engine import Options, SolveResult
from smolap.model import InputError, Model
from smolap.model.errors import check_number
from smolap.model.wording import number


@dataclass(frozen=True)
class Fuzzy:
    """`limits` are in each objective's own units. With no plan, `satisfaction` is empty."""

    solution: SolveResult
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
    criteria = objectives(model)
    given = {k: _checked(criteria[k], Limits(*pair)) for k, pair in (limits or {}).items()}
    weights = shares(weights, model.level_names, "weight", "level")
    with Runner(control, 1) as run:
        if len(given) == len(criteria):
            table = None
        elif not (table and table.model == model and all(row.reason is None for row in table.rows)):
            run.total = len(criteria) + 1
            table = table_of(model, options, run)
        rows = table.rows if table else ()
        for k, row in enumerate(rows):
            if not row.plan and not (k in given and row.status == "unbounded"):
                return Fuzzy(row, weights, max_min, table)
        spans = [given.get(k) or _span(k, rows) for k in range(len(criteria))]
        solution = Compromise(model, spans, weights, max_min).solve(options, run)
    unproved = [row for row in rows if row.reason]
    if solution.status == "optimal" and unproved:  # The limits came from plans that are not proved best.
        solution = replace(solution, status="feasible", reason=unproved[0].reason, proved=0)
    own_units = tuple(Limits(*map(objective.value_at, span)) for objective, span in zip(criteria, spans))
    satisfaction = tuple(map(_satisfaction, spans, solution.plan.achievement if solution.plan else ()))
    return Fuzzy(solution, weights, max_min, table, own_units, satisfaction)


def _checked(objective: Objective, limits: Limits) -> Limits:
    """The user's limits as achievements."""
    for value in limits:
        check_number(value, f"a limit of {objective.name}")
    span = Limits(*map(objective.achievement_at, limits))
    if span.worst <= span.best:
        better, side = ("high", "above") if objective.is_maximised else ("low", "below")
        raise InputError(
            f"{objective.name} is better when {better}, so its best limit, {number(limits.best)}, "
            f"must be {side} its worst, {number(limits.worst)}"
        )
    return span


def _span(level: int, rows: Sequence[SolveResult]) -> Limits:
    """A level that is the same in every row, but for rounding, has no span."""
    column = [row.plan.achievement[level] for row in rows if row.plan]
    worst, best = max(column), min(column)
    return Limits(worst, worst if math.isclose(worst, best, rel_tol=1e-9, abs_tol=1e-9) else best)


def _satisfaction(span: Limits, achievement: float) -> float:
    if span.worst == span.best:
        return 1.0
    share = (span.worst - achievement) / (span.worst - span.best)
    return min(1.0, max(0.0, round(share, 12)))
