"""Candidates compared: one model for each, set against each other on their budgets.

After Kwak and Schniederjans, who choose a site by its signed distance from each budget and the sum of those.
"""

from collections.abc import Sequence
from typing import Unpack

from smolap.analysis.shared.runner import Control, Runner
from smolap.engine import Options, Plan, SolveResult
from smolap.model import InputError, Model
from smolap.model.achievement import unwanted_sides
from smolap.model.structure import budget_rows


def compare(models: Sequence[Model], options: Options, **control: Unpack[Control]) -> list[SolveResult]:
    with Runner(control, len(models)) as run:
        return run.solve_all([(model, options) for model in models])


def labels_of(models: Sequence[Model]) -> tuple[str, ...]:
    """The models' names, with a number added where those do not tell them apart."""
    names = [model.name or "model" for model in models]
    return tuple(name if names.count(name) == 1 else f"{name} ({n})" for n, name in enumerate(names, 1))


def shared_budgets(models: Sequence[Model]) -> list[str]:
    """The goals that all of the models want not to exceed."""
    others = [set(_budgets(model)) for model in models[1:]]
    return [name for name in _budgets(models[0]) if all(name in each for each in others)]


def check_budgets(models: Sequence[Model], names: Sequence[str]) -> None:
    for label, model in zip(labels_of(models), models):
        targets = {name: row.target for name, row in zip(model.row_names, model.rows)}
        if lacking := [name for name in names if targets.get(name) is None]:
            raise InputError(f"{label} has no row named '{lacking[0]}' with a target, as a budget needs")


def _budgets(model: Model) -> list[str]:
    """Goals unwanted only above a positive target, other than the capacities of sites.

    Where some of those are recognised as budgets, only they count.
    """
    sides = unwanted_sides(model)
    capacities = set(model.network.positions("row", "capacity") if model.network else ())
    at_most = {i for i in sides if sides[i] == {"over"} and model.rows[i].sense == "goal"}
    limits = {i for i in at_most - capacities if (model.rows[i].target or 0) > 0}
    return [model.row_names[i] for i in sorted(limits & budget_rows(model) or limits)]


def distances(model: Model, plan: Plan, budgets: Sequence[str]) -> tuple[float, ...]:
    """How far each budget is overspent (above 0) or underspent."""
    results = dict(zip(model.row_names, plan.rows))
    return tuple(results[name].over - results[name].under for name in budgets)
