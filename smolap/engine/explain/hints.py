"""Things in a model, or in its plan, that the user may not have meant. A hint is given only where it is true."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.linear import solve_linear
from smolap.engine.monitor import Monitor
from smolap.engine.options import Options
from smolap.engine.plan import Plan
from smolap.engine.result import SolveResult
from smolap.model import Level, Model, Network, Route
from smolap.model.achievement import weighted_terms
from smolap.model.structure import network_of
from smolap.model.wording import listed, number


def hints(solution: SolveResult) -> tuple[str, ...]:
    model, plan, order = solution.model, solution.plan, solution.options.order(solution.model)
    of_plan = (*_does_nothing(solution, plan, order), *_binding_links(model, plan, order)) if plan else ()
    return (*of_plan, *_unused_variables(model), *_unranked_goals(model))


def _unused_variables(model: Model) -> Iterator[str]:
    """A site, a route and a variable that is fixed by its bounds mean something without a row."""
    matrix, variables = model.rows.matrix, model.variables
    is_unused = np.asarray(variables.lower) < np.asarray(variables.upper)
    is_unused[np.asarray(matrix.columns)[np.asarray(matrix.values) != 0]] = False
    if model.network:
        is_unused[[site.column for site in model.network.sites if site.column is not None]] = False
        is_unused[np.asarray(model.network.routes.columns)] = False
    if unused := np.flatnonzero(is_unused).tolist():
        verb, its = ("is", "its value means") if len(unused) == 1 else ("are", "their values mean")
        names = listed([model.variable_names[j] for j in unused])
        yield f"{names} {verb} in no row, so {its} nothing. Check for a mistyped name or number."


def _unranked_goals(model: Model) -> Iterator[str]:
    terms = [term for level in model.levels for term in level.terms]
    ranked, weighted = {term.row for term in terms}, {term.row for term in terms if term.weight}
    idle = [i for i, row in enumerate(model.rows) if not row.is_hard and i not in weighted]
    for is_ranked, fault, cure in (False, "on no level", "priority"), (True, "with a weight of 0", "weight"):
        if names := [model.row_names[i] for i in idle if (i in ranked) == is_ranked]:
            verb, it = ("is a goal", "it") if len(names) == 1 else ("are goals", "them")
            yield f"{listed(names)} {verb} {fault}, so the plan takes no account of {it}. Give {it} a {cure}."


def _does_nothing(solution: SolveResult, plan: Plan, order: Sequence[int]) -> Iterator[str]:
    """A level that gets nothing, because an earlier one is at its best only with all that would serve it at 0."""
    model = solution.model
    for position, k in enumerate(order):
        wanted = _left_undone(model, plan, model.levels[k]) if position else set()
        for earlier in order[:position] if wanted else ():
            if wanted <= _held_at_zero(model, plan, model.levels[earlier]):
                if _is_at_its_best(solution, plan, k):
                    break
                cost, demand = model.level_names[earlier], model.level_names[k]
                yield (
                    f"The plan does nothing for {demand}, because {cost} is ranked above it and doing nothing "
                    f"costs least. Put {demand} first, or give {cost} a target that leaves room."
                )
                return


def _is_at_its_best(solution: SolveResult, plan: Plan, level: int) -> bool:
    """Whether the level is proved to do no better when it is ranked first, as where hard rows block it."""
    if solution.model.penalty or solution.status != "optimal":
        return False
    options = Options(solution.options.engine, levels=(level,), start=plan.values)
    alone = solve_linear(solution.model, options, Monitor(tol.HINT_SECONDS))
    if alone.status != "optimal" or not alone.plan:
        return False
    return math.isclose(alone.plan.achievement[level], plan.achievement[level])


def _left_undone(model: Model, plan: Plan, level: Level) -> set[int]:
    """The variables that could serve the level, if the plan has every one of them at zero."""
    columns: set[int] = set()
    for side, i, weight in level.terms:
        row = model.rows[i]
        if weight and model.penalty and model.network and i == model.penalty.row:
            is_wanted = [bool(plan.rows[i].over and curve.best_supply) for curve in model.penalty.curves]
            columns.update(route.column for route in model.network.routes if is_wanted[route.centre])
        elif weight and (row.sense == "max" or (side == "under" and (row.target or 0.0) > 0)):
            serving = [j for j, value in zip(*row.entries) if value > 0]
            if any(plan.values[j] for j in serving):
                return set()
            columns.update(serving)
    if not columns or any(plan.values[j] for j in columns):
        return set()
    for row in model.rows:
        if row.sense in ("<=", "=") and row.target == 0 and min(row.coefficients.values(), default=0) > 0:
            columns -= row.coefficients.keys()
    return {j for j in columns if model.variables[j].upper > 0}


def _held_at_zero(model: Model, plan: Plan, level: Level) -> set[int]:
    """The variables of the level's costs that allow nothing and of which nothing is spent, and their sites' routes."""
    columns: set[int] = set()
    for side, i, weight in level.terms:
        row = model.rows[i]
        if weight and (row.sense == "min" or (side == "over" and (row.target or 0.0) <= 0)):
            costs = {j: value for j, value in row.coefficients.items() if value}
            if all(value > 0 and not plan.values[j] for j, value in costs.items()):
                columns.update(costs)
    if columns and (network := network_of(model)):
        columns.update(
            [route.column for route in network.routes if network.sites[route.site].column in columns]
        )
    return columns


def _binding_links(model: Model, plan: Plan, order: Sequence[int]) -> Iterator[str]:
    """A row `shipments - M y <= 0` is meant to close a site, not to limit an open one."""
    if not model.network:
        return
    sites = {s.column: s for s in model.network.sites if s.column is not None and plan.values[s.column] == 1}
    routes, place = model.network.routes, np.full(len(model.variables), -1)
    place[np.asarray(routes.columns)] = np.arange(len(routes))
    margins = None
    for i in model.rows.matrix.rows_with(sites):
        if model.rows.sense(i) == "<=" and model.rows.targets[i] == 0 and not plan.rows[i].under:
            columns, values = map(np.asarray, model.rows.matrix[i])
            others = np.flatnonzero(place[columns] < 0)
            if len(others) == 1 and (site := sites.get(columns[others[0]])) and site.capacity_row != i:
                most, own = -values[others[0]], [routes[k] for k in place[columns].tolist() if k >= 0]
                margins = margins or _Margins(model, model.network, plan, order)
                if most > 0 and any(margins.gains_from(route, without=i) for route in own):
                    yield (
                        f"{site.name} ships all that {model.row_names[i]} allows. If {number(most)} there stands "
                        "for a large M and not for a real limit, make it larger: it may be holding the plan back."
                    )


class _Margins:
    """What a small change of the shipments would do to a plan."""

    def __init__(self, model: Model, network: Network, plan: Plan, order: Sequence[int]) -> None:
        self.model, self.plan = model, plan
        self._entries: defaultdict[int, list[tuple[int, float]]] = defaultdict(list)
        for i, row in enumerate(model.rows):
            for j, a in row.coefficients.items():
                self._entries[j].append((i, a))
        self._in_use: defaultdict[int, list[int]] = defaultdict(list)
        for _, centre, j in network.routes:
            if plan.values[j] > model.variables[j].lower:
                self._in_use[centre].append(j)
            if model.penalty and plan.penalty:
                slope = model.penalty.curves[centre].slope(
                    plan.penalty.supply[centre] * (1 + tol.SUPPLY_PRECISION)
                )
                self._entries[j].append((model.penalty.row, slope))
        self._terms: defaultdict[int, list[tuple[int, str, float]]] = defaultdict(list)
        for position, k in enumerate(order):
            for side, i, weight in weighted_terms(model, model.levels[k]):
                self._terms[i].append((position, side, weight))

    def gains_from(self, route: Route, without: int) -> bool:
        """Whether more on this route, in addition or in place of another, would be better if one row were gone."""
        j = route.column
        moves = [{j: 1.0}, *({j: 1.0, other: -1.0} for other in self._in_use[route.centre] if other != j)]
        has_room = self.plan.values[j] < self.model.variables[j].upper
        return has_room and any(self._is_gain(move, without) for move in moves)

    def _is_gain(self, move: Mapping[int, float], without: int) -> bool:
        rates: defaultdict[int, float] = defaultdict(float)
        for j, step in move.items():
            for i, a in self._entries[j]:
                rates[i] += a * step
        parts: defaultdict[int, list[float]] = defaultdict(list)
        for i, rate in rates.items():
            sense, (_, under, over) = self.model.rows[i].sense, self.plan.rows[i]
            growth = {
                "under": 0.0 if over else -rate if under else max(0.0, -rate),
                "over": 0.0 if under else rate if over else max(0.0, rate),
                "value": -rate if sense == "max" else rate,
            }
            barred = {"<=": ["over"], ">=": ["under"], "=": ["under", "over"]}.get(sense, [])
            if i != without and any(growth[side] > 0 for side in barred):
                return False
            for position, side, weight in self._terms[i]:
                parts[position].append(weight * growth[side])
        changes = (own for _, own in sorted(parts.items()) if abs(sum(own)) > tol.SLOPE * max(map(abs, own)))
        return sum(next(changes, [])) < 0
