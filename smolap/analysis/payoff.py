"""The payoff table: each objective optimised alone, with its ties broken by the others.

Breaking the ties lexicographically makes every row Pareto optimal. An objective's own optimum is its
ideal. After Adeyeye and Charles-Owaba, who then make each ideal its goal's target.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Unpack

from smolap.analysis.shared.level_objectives import Objective, objectives
from smolap.analysis.shared.runner import Control, Runner
from smolap.engine import Options, Plan, SolveResult, evaluate
from smolap.model import Model, edits


@dataclass(frozen=True)
class Payoff:
    """`rows[k]` is the solution with level k first.

    `unbounded` are the levels whose objective can improve without end. Such a goal still has a row, in which
    it counts only up to its target; a goal with no target has a row with no plan.
    """

    model: Model
    rows: tuple[SolveResult, ...]
    unbounded: tuple[int, ...] = ()

    @property
    def objectives(self) -> tuple[Objective, ...]:
        return objectives(self.model)

    @property
    def plans(self) -> list[tuple[str, Plan]]:
        """The rows that have a plan, each with the name of the objective that comes first."""
        return [(objective.name, row.plan) for objective, row in zip(self.objectives, self.rows) if row.plan]

    @property
    def ideals(self) -> tuple[float | None, ...]:
        """Each objective's proved best value, or None."""
        return tuple(
            objective.value(row.plan)
            if row.plan and row.proved and objective.level not in self.unbounded
            else None
            for objective, row in zip(self.objectives, self.rows)
        )

    @property
    def worst(self) -> tuple[float | None, ...]:
        """Each objective's worst value in the table."""
        return tuple(
            max((each.value(plan) for _, plan in self.plans), key=each.achievement_at, default=None)
            for each in self.objectives
        )


def payoff(model: Model, options: Options = Options(), **control: Unpack[Control]) -> Payoff:
    """Each level is one objective. A goal that has a level to itself is optimised past its target."""
    goals = [objective for objective in objectives(model) if objective.row is not None]
    with Runner(control, len(model.levels)) as run:
        table = table_of(_without_targets(model, goals), options, run)
        unbounded = table.unbounded
        targets = [model.rows[goal.row or 0].target for goal in goals if goal.level in unbounded]
        if any(target is not None for target in targets):  # These goals get their targets back.
            run.total = run.done + len(model.levels)
            bounded = [goal for goal in goals if goal.level not in unbounded]
            table = table_of(_without_targets(model, bounded), options, run)
    return Payoff(model, tuple(_restated(row, model) for row in table.rows), unbounded)


def table_of(model: Model, options: Options, run: Runner) -> Payoff:
    """The payoff table of the levels' achievements as they stand."""
    levels = range(len(model.levels))

    def job(first: int, left_out: Collection[int] = ()) -> tuple[Model, Options]:
        order = (first, *(k for k in levels if k != first and k not in left_out))
        return model, replace(options, levels=order, relax={}, caps={})

    rows = run.solve_all([job(k) for k in levels])
    unbounded = tuple(k for k in levels if rows[k].status == "unbounded" and rows[k].progress.level == k)
    for k in levels:
        if rows[k].status == "unbounded" and k not in unbounded:
            run.total = run.done + 1
            rows[k] = run.solve(*job(k, unbounded))
    return Payoff(model, tuple(rows), unbounded)


def _without_targets(model: Model, goals: Sequence[Objective]) -> Model:
    """The expected penalty must stay a goal; as it is never negative, a target of 0 does as well."""
    for goal in goals:
        assert goal.row is not None
        if model.penalty and goal.row == model.penalty.row:
            model = edits.with_target(model, goal.row, 0.0)
        else:
            free = replace(model.rows[goal.row], sense="max" if goal.is_maximised else "min", chance=None)
            model = edits.with_row(model, goal.row, free)
    return model


def _restated(solution: SolveResult, model: Model) -> SolveResult:
    """The same plan judged by a model whose targets differ, to which the solve's bound does not apply."""
    plan = evaluate(model, solution.plan.values) if solution.plan else None
    return replace(solution, model=model, plan=plan, progress=replace(solution.progress, bound=None))


def with_ideal_targets(result: Payoff) -> Model:
    """Each goal that has a level to itself gets its ideal as its target, where that is known."""
    model = result.model
    for objective, ideal in zip(result.objectives, result.ideals):
        if objective.row is not None and ideal is not None:
            model = edits.with_target(model, objective.row, ideal)
    return model


def ideal_solutions(result: Payoff) -> list[SolveResult]:
    """Each row's plan, as the solution of the model with ideal targets and that row's order of levels."""
    ideal, solutions = with_ideal_targets(result), []
    for row in result.rows:
        if row.plan and row.options.levels:
            solved = row.options.levels
            order = [*solved, *(k for k in range(len(result.rows)) if k not in solved)]
            levels = None if len(solved) == len(order) else tuple(range(len(solved)))
            options, progress = replace(row.options, levels=levels), replace(row.progress, level=None)
            reordered = edits.with_order(ideal, order)
            solutions.append(_restated(replace(row, options=options, progress=progress), reordered))
    return solutions
