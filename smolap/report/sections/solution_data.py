"""A solution for programs: the keys that `smolap solve --format json` prints."""

from typing import Any

from smolap.engine import Conflict, Plan, SolveResult
from smolap.model import Model
from smolap.model.structure import has_choice, network_of, open_sites
from smolap.report.sections.ledger import costs, flows
from smolap.report.sections.study_plan import study_data


def solution_data(solution: SolveResult) -> dict[str, Any]:
    """Rows, variables and levels count from 1. With no plan, the lists are empty."""
    model, progress = solution.model, solution.progress
    data: dict[str, Any] = {"status": solution.status, "reason": solution.reason, "engine": solution.engine}
    data |= plan_data(model, solution.plan) if solution.plan else {"levels": [], "variables": [], "rows": []}
    data |= {"proved": solution.proved, "hints": list(solution.hints), "seconds": round(progress.seconds, 4)}
    if solution.method:
        data["method"] = solution.method
    if solution.status not in ("optimal", "infeasible") and progress.level is not None:
        data |= {"level": progress.level + 1, "bound": progress.bound, "gap": solution.gap}
    if solution.conflict:
        data["conflict"] = _conflict_data(model, solution.conflict)
    return data


def solve_data(solution: SolveResult) -> dict[str, Any]:
    """A solution that stands alone also has its flows and costs, if its model has a network."""
    model, plan, data = solution.model, solution.plan, solution_data(solution)
    if network := network_of(model):
        data |= {"flows": flows(network, plan) if plan else [], "costs": costs(model, plan) if plan else {}}
    return data


def plan_data(model: Model, plan: Plan) -> dict[str, Any]:
    values = list(plan.values)
    for j in model.integers:
        values[j] = int(values[j]) if values[j].is_integer() else values[j]
    data: dict[str, Any] = {
        "levels": [{"name": name, "achievement": a} for name, a in zip(model.level_names, plan.achievement)],
        "variables": [{"name": name, "value": value} for name, value in zip(model.variable_names, values)],
        "rows": [
            {"name": name, "target": row.target, "value": value, "under": under, "over": over}
            for name, row, (value, under, over) in zip(model.row_names, model.rows, plan.rows)
        ],
    }
    if plan.penalty:
        data["penalty"] = plan.penalty._asdict() | {"supply": list(plan.penalty.supply)}
    if model.network and has_choice(model.network):
        data["open"] = open_sites(model, plan.values)
    if model.network and not model.network.is_plain:
        data["study"] = study_data(model, model.network, plan)
    return data


def _conflict_data(model: Model, conflict: Conflict) -> dict[str, Any]:
    return {
        "rows": [model.row_names[i] for i in conflict.rows],
        "bounds": [{"variable": model.variable_names[j], "side": side} for j, side in conflict.bounds],
        "levels": [model.level_names[k] for k in conflict.caps],
        "integrality": conflict.integrality,
        "irreducible": conflict.irreducible,
    }
