"""A plan that the user supplies, such as today's, scored against the goals and against the optimum."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Unpack

from smolap.analysis.shared.runner import Control, Runner
from smolap.engine import Options, Plan, SolveResult, evaluate
from smolap.model import Model
from smolap.model.errors import check_number


@dataclass(frozen=True)
class Evaluation:
    """Of the variables not given, those of the sites in `opened` were taken as 1, and `zeros` as 0."""

    plan: Plan
    best: SolveResult
    opened: tuple[str, ...]
    zeros: tuple[int, ...]


def evaluate_plan(
    model: Model, values: Mapping[int, float], options: Options, **control: Unpack[Control]
) -> Evaluation:
    """`values` are by column. What is not given is 0, except that a site which ships is open."""
    for j, value in values.items():
        check_number(value, model.variable_names[j])
    opened = {j: name for j, name in _shipping_sites(model, values).items() if j not in values}
    known = dict.fromkeys(opened, 1.0) | dict(values)
    columns = range(len(model.variables))
    plan = evaluate(model, [known.get(j, 0.0) for j in columns])
    with Runner(control, 1) as run:
        best = run.solve(model, options)
    return Evaluation(plan, best, tuple(opened.values()), tuple(j for j in columns if j not in known))


def _shipping_sites(model: Model, values: Mapping[int, float]) -> dict[int, str]:
    if not model.network:
        return {}
    shipping = sorted({route.site for route in model.network.routes if values.get(route.column)})
    sites = (model.network.sites[i] for i in shipping)
    return {site.column: site.name for site in sites if site.column is not None}
