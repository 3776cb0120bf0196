"""Other sets of integer choices that do as well as a plan on every level.

This is branching on the integer variables. Each node is a set of bounds that holds one known plan. It is
searched for a second plan, and then split between the two, so that each set of choices is found exactly once.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from smolap.analysis.shared.runner import Runner
from smolap.analysis.shared.steps import known_feasible, minimising, plan_of, with_last_level
from smolap.engine import Plan, SolveResult, evaluate
from smolap.model import Model, Row, Term, edits

Bounds = dict[int, tuple[float, float]]
Step = dict[int, float]


class Ties(NamedTuple):
    """`stop` is the solve that cut the search short; `more` says that further ties exist."""

    plans: tuple[Plan, ...]
    more: bool = False
    stop: SolveResult | None = None


def ties(solution: SolveResult, most: int, run: Runner) -> Ties:
    found: list[Plan] = []
    nodes = deque([(_root_bounds(solution.model), plan_of(solution))])
    while nodes:
        bounds, known = nodes.popleft()
        for step in _steps_away(bounds, known):
            answer = _solve_step(solution, bounds, step, known, run)
            if answer.plan and any(answer.plan.values[j] != known.values[j] for j in bounds):
                if len(found) == most:
                    return Ties(tuple(found), more=True)
                found.append(evaluate(solution.model, answer.plan.values))
                nodes.extend(_branch(bounds, known, found[-1]))
                break
            if answer.status != "optimal":
                return Ties(tuple(found), stop=known_feasible(answer))
    return Ties(tuple(found))


def _root_bounds(model: Model) -> Bounds:
    """The bounds of the integer variables, also those that are written as rows, such as Y <= 1."""
    bounds = {j: (model.variables[j].lower, model.variables[j].upper) for j in model.integers}
    if model.penalty and model.network:
        sites = [site.column for site in model.network.sites if site.column is not None]
        bounds |= {j: (max(bounds[j][0], 0), min(bounds[j][1], 1)) for j in sites}
    for row in model.rows:
        if row.sense == "<=" and row.target is not None and len(row.coefficients) == 1:
            ((j, coefficient),) = row.coefficients.items()
            if j in bounds and coefficient == 1:
                bounds[j] = bounds[j][0], min(bounds[j][1], row.target)
    return {j: (_whole(low, math.ceil), _whole(high, math.floor)) for j, (low, high) in bounds.items()}


def _whole(bound: float, rounded: Callable[[float], int]) -> float:
    return bound if math.isinf(bound) else rounded(bound)


def _steps_away(bounds: Bounds, known: Plan) -> Iterator[Step]:
    """Sums of which at least one rises by 1 in any other plan within the bounds.

    The choices at a bound can only move one way, and share a sum; each of the rest needs two of its own.
    """
    free, x = {j: ends for j, ends in bounds.items() if ends[0] < ends[1]}, known.values
    at_bound = {j: 1.0 if x[j] == ends[0] else -1.0 for j, ends in free.items() if x[j] in ends}
    if at_bound:
        yield at_bound
    for j in free:
        if j not in at_bound:
            yield from ({j: 1.0}, {j: -1.0})


def _solve_step(solution: SolveResult, bounds: Bounds, step: Step, known: Plan, run: Runner) -> SolveResult:
    """The step is a goal, not a hard row, so that the known plan stays feasible."""
    model = solution.model
    away = Row(coefficients=step, target=1 + sum(sign * known.values[j] for j, sign in step.items()))
    auxiliary = edits.with_row(edits.with_bounds(model, bounds), len(model.rows), away)
    auxiliary = with_last_level(auxiliary, [Term("under", len(model.rows))])
    caps = dict(enumerate(map(max, plan_of(solution).achievement, known.achievement)))
    options = minimising(replace(solution.options, method="exact"), [len(model.levels)], caps, known)
    return run.solve(auxiliary, options)


def _branch(bounds: Bounds, first: Plan, second: Plan) -> list[tuple[Bounds, Plan]]:
    j = next(j for j in bounds if first.values[j] != second.values[j])
    low, high = sorted((first, second), key=lambda plan: plan.values[j])
    (lower, upper), split = bounds[j], low.values[j]
    return [(bounds | {j: (lower, split)}, low), (bounds | {j: (split + 1, upper)}, high)]
