"""An irreducible set of levels, hard rows and bounds that keeps a goal from coming nearer to its target.

It is found as an irreducible infeasible subsystem (IIS) is. The additive method starts from the parts known
to be needed, and adds whatever the best plan then breaks, until the goal is blocked. A deletion filter then
drops each part that the rest can do without. Every model that is solved on the way is feasible.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from smolap.analysis.shared.runner import Runner
from smolap.analysis.shared.steps import below, minimising, plan_of, proved
from smolap.engine import Options, Plan, evaluate
from smolap.model import Model, Variable

_MOST_FILTERED = 20  # The deletion filter takes a solve for each part, so a larger set skips it.
_WINDOW = 100  # How far an unbounded integer may move from the plan; branch-and-bound might not end.


class Part(NamedTuple):
    """A "bounds" part is a variable's bounds, other than that it is not negative."""

    kind: Literal["level", "row", "bounds"]
    position: int


def is_linking_row(model: Model, plan: Plan, position: int) -> bool:
    """Whether a hard row only says that a variable is 0 or 1, or is a variable upper bound with room left."""
    row, sites = model.rows[position], model.integers if model.penalty else ()
    whole = [j for j in row.coefficients if model.variables[j].is_integer or j in sites]
    if row.sense not in ("<=", ">=") or len(whole) != 1:
        return False
    if len(row.coefficients) == 1:
        return (row.sense, row.target, row.coefficients[whole[0]]) == ("<=", 1, 1)
    is_full = plan.values[whole[0]] and plan.rows[position].value == 0
    return row.target == 0 and plan.values[whole[0]] in (0, 1) and not is_full


def blocking_set(
    model: Model, best: Plan, options: Options, needed: Collection[int], run: Runner
) -> list[Part]:
    """The model's last level is the goal, and `best` its best plan under the caps of `options`."""
    goal_level = len(model.levels) - 1
    candidates = {
        *(Part("level", k) for k in options.caps),
        *(Part("row", i) for i in model.rows.having("<=", ">=", "=") if not is_linking_row(model, best, i)),
        *(Part("bounds", j) for j, variable in enumerate(model.variables) if _has_own_bounds(variable)),
    }

    def nearer_plan(kept: set[Part]) -> Plan | None:
        """A plan that comes nearer, with only these parts in force."""
        caps = {k: cap for k, cap in options.caps.items() if Part("level", k) in kept}
        goal_alone = minimising(replace(options, caps=caps), [goal_level], {}, best)
        plan = plan_of(proved(run.solve(_without(model, candidates - kept, best), goal_alone)))
        is_nearer = below(plan.achievement[goal_level], best.achievement[goal_level], model)
        return evaluate(model, plan.values) if is_nearer else None

    required = {Part("level", k) for k in needed}
    kept = set(required)
    while len(kept) < len(candidates) and (plan := nearer_plan(kept)):
        others = candidates - kept
        kept |= {part for part in others if _is_broken(part, model, options.caps, plan)} or others
    if len(kept - required) <= _MOST_FILTERED:
        # Backwards, so that where either of two levels will do, the more important one stays.
        for part in sorted(kept - required, reverse=True):
            if not nearer_plan(kept - {part}):
                kept.remove(part)
    return sorted(kept)


def _is_broken(part: Part, model: Model, caps: Mapping[int, float], plan: Plan) -> bool:
    kind, at = part
    if kind == "level":
        return below(caps[at], plan.achievement[at], model)
    if kind == "bounds":
        return not model.variables[at].lower <= plan.values[at] <= model.variables[at].upper
    result, sense = plan.rows[at], model.rows.sense(at)
    return bool((result.over and sense != ">=") or (result.under and sense != "<="))


def _has_own_bounds(v: Variable) -> bool:
    is_plain_binary = (v.kind, v.lower, v.upper) == ("binary", 0, 1)
    return (v.lower not in (0, -math.inf) or v.upper < math.inf) and not is_plain_binary


def _without(model: Model, parts: Collection[Part], best: Plan) -> Model:
    def freed(j: int) -> Variable:
        variable = model.variables[j]
        lower, upper = variable.lower, variable.upper
        if Part("bounds", j) in parts:
            lower, upper = 0.0 if lower >= 0 else -math.inf, math.inf
        if variable.is_integer:
            lower = lower if math.isfinite(lower) else best.values[j] - _WINDOW
            upper = upper if math.isfinite(upper) else best.values[j] + _WINDOW
        return replace(variable, lower=lower, upper=upper)

    columns = {*model.integers, *(j for kind, j in parts if kind == "bounds")}
    variables = model.variables.replacing({j: freed(j) for j in columns})
    rows = model.rows.replacing(
        {i: replace(model.rows[i], sense="goal") for kind, i in parts if kind == "row"}
    )
    return replace(model, variables=variables, rows=rows)
