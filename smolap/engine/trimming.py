"""Of the plans that tie in a model with sites, one with no needless shipment, open site or other 0-1 choice.

A level counts only a goal's unwanted side, so a route that costs nothing may carry goods that nobody asked for,
and a site that costs nothing may be open and idle. Each row gets the range in which it is no worse than in the plan.
Within those ranges:

1. sites are closed together with their shipments, single shipments are lowered, and 0-1 choices are cleared;
2. if a centre still gets more than it asks for, a linear program finds the least total shipment from the open
   sites, and step 1 is taken again.

In a study with tiers or periods, step 2 also counts what is made, sent between sites and held.

Step 1 needs no solve, so the plan of a stopped search gets it too. The model itself judges each new plan.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.linear import solve_linear
from smolap.engine.monitor import Monitor, SideMonitor, Stop
from smolap.engine.options import EngineName, Options
from smolap.engine.plan import Plan, evaluate
from smolap.engine.result import SolveResult
from smolap.engine.rounding import allowance
from smolap.model import Level, Model, Network, Route, Row, Term, Variable
from smolap.model.labels import GOODS
from smolap.model.structure import network_of


@dataclass(slots=True)
class RowRange:
    """How far a row's value may fall and rise from the plan's before a goal is worse or a hard row breaks."""

    coefficients: Mapping[int, float]
    fall: float
    rise: float


def trimmed(solution: SolveResult, monitor: Monitor) -> SolveResult:
    """No level gets worse, so the status and the proof stand."""
    model, plan = solution.model, solution.plan
    if not plan:
        return solution
    if solution.status == "optimal" and not _free(model, plan, solution.options.order(model), _nonzero(plan)):
        return solution
    if not (network := network_of(model)):
        return solution
    plan = _lowered(model, network, plan)
    with suppress(Stop):
        monitor.check()
        if _may_ship_less(model, network, plan):
            least = _least_shipment(model, network, plan, solution.options.engine, monitor)
            plan = plan if least is plan else _lowered(model, network, least)
    return replace(solution, plan=plan)


def _ranges(model: Model, network: Network, plan: Plan, columns: Collection[int]) -> list[RowRange]:
    """For the rows and coefficients of these columns. A centre with a penalty may fall to its best supply."""
    is_wanted = np.zeros(len(plan.values), bool)
    is_wanted[list(columns)] = True
    counted = {(term.side, term.row) for level in model.levels for term in level.terms if term.weight}
    ranges = []
    for i in model.rows.matrix.rows_with(columns):
        sense, result = model.rows.sense(i), plan.rows[i]
        value = sense if ("value", i) in counted else ""
        fall = result.over if sense in (">=", "=") or ("under", i) in counted or value == "max" else math.inf
        rise = result.under if sense in ("<=", "=") or ("over", i) in counted or value == "min" else math.inf
        if min(fall, rise) < math.inf:
            own, values = map(np.asarray, model.rows.matrix[i])
            kept = is_wanted[own]
            ranges.append(RowRange(dict(zip(own[kept].tolist(), values[kept].tolist())), fall, rise))
    if model.penalty and plan.penalty and ("over", model.penalty.row) in counted:
        into: list[dict[int, float]] = [{} for _ in network.centres]
        for route in network.routes:
            into[route.centre][route.column] = 1.0
        for routes, supply, curve in zip(into, plan.penalty.supply, model.penalty.curves):
            excess = supply - curve.best_supply
            ranges.append(RowRange(routes, excess if excess > tol.SUPPLY_PRECISION * supply else 0.0, 0.0))
    return ranges


def _shipments(network: Network, routes: Iterable[Route]) -> list[Route]:
    """What a transshipment node sends to itself stays where it is."""
    return [r for r in routes if not (network.is_transshipment and r.site == r.centre)]


def _nonzero(plan: Plan) -> list[int]:
    return list(compress(range(len(plan.values)), plan.values))


def _judged(model: Model, plan: Plan, values: list[float]) -> Plan:
    """The plan with these values, if the model finds it no worse; or else `plan`."""
    if tuple(values) == plan.values:
        return plan
    new = evaluate(model, values)
    pairs = zip(new.achievement, plan.achievement)
    is_worse = any(now > old + allowance(abs(old), tol.DEVIATION) for now, old in pairs)
    return plan if new.faults or is_worse else new


class _Lowering:
    """The values of a plan, lowered a few at a time within the rows' ranges."""

    def __init__(self, model: Model, network: Network, plan: Plan) -> None:
        self.model, self.values, self._whole = model, list(plan.values), set(model.integers)
        self._entries: dict[int, list[tuple[int, float]]] = {
            j: [] for j in _nonzero(plan) if plan.values[j] > 0
        }
        self._ranges = _ranges(model, network, plan, self._entries)
        for i, row in enumerate(self._ranges):
            for j in self._entries.keys() & row.coefficients.keys():
                self._entries[j].append((i, row.coefficients[j]))

    def clear(self, columns: Collection[int]) -> bool:
        """Set all of them to 0, or none. Whether that has changed anything."""
        if any(self.values[j] < 0 or self.model.variables.lower[j] > 0 for j in columns):
            return False
        return self._lower({j: self.values[j] for j in columns if self.values[j]})

    def lower(self, column: int) -> bool:
        """As far as it can go, by a ratio test."""
        if self.clear([column]):
            return True
        most = self.values[column] - max(0.0, self.model.variables.lower[column])
        for i, a in self._entries[column]:
            if a:
                most = min(most, self._ranges[i].fall / a if a > 0 else self._ranges[i].rise / -a)
        most = math.floor(most * (1 + tol.DEVIATION)) if column in self._whole else most
        return most > tol.LEAST_SAVING * self.values[column] and self._lower({column: most})

    def _lower(self, amounts: Mapping[int, float]) -> bool:
        parts = defaultdict(list)
        for j, amount in amounts.items():
            for i, a in self._entries[j]:
                parts[i].append(a * amount)
        falls = [
            (self._ranges[i], math.fsum(own), tol.DEVIATION * max(map(abs, own))) for i, own in parts.items()
        ]
        if not all(-row.rise - error <= fall <= row.fall + error for row, fall, error in falls):
            return False
        for row, fall, _ in falls:
            row.fall, row.rise = max(0.0, row.fall - fall), max(0.0, row.rise + fall)
        for j, amount in amounts.items():
            self.values[j] = max(self.values[j] - amount, self.model.variables.lower[j])
        return bool(amounts)


def _lowered(model: Model, network: Network, plan: Plan) -> Plan:
    """Clearing one choice can free another, such as a site that it needs, so the passes are repeated."""
    used = [r for r in _shipments(network, network.routes.in_use(plan.values)) if plan.values[r.column] > 0]
    sites = {i: [site.column] for i, site in enumerate(network.sites) if site.column is not None}
    taken = {site.column for site in network.sites} | {route.column for route in used}
    choices = [
        j for j in model.integers if plan.values[j] == model.variables.upper[j] == 1 and j not in taken
    ]
    for route in used:
        sites.get(route.site, []).append(route.column)
    lowering, amounts = _Lowering(model, network, plan), [route.column for route in used]
    groups = [*sites.values(), *_study_choices(network)]
    amounts += [
        j for role in ("owed", "worst") for j in network.positions("variable", role) if plan.values[j]
    ]
    for _ in range(len(groups) + 2):
        changes = [lowering.clear(columns) for columns in groups]
        changes += [lowering.lower(j) for j in amounts]
        changes += [lowering.clear([j]) for j in choices]
        idle = [own[0] for own in sites.values() if not any(lowering.values[j] for j in own[1:])]
        if not (lowering.clear(idle) or any(changes)):
            break
    return _judged(model, plan, lowering.values)


def _study_choices(network: Network) -> list[list[int]]:
    """The 0-1 variables that keep a site of a study open, with its goods: in all periods, and then in each."""
    groups: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
    for block in () if network.is_plain else network.blocks:
        if block.part == "variable" and block.role in ("open", "size", "move", *GOODS):
            periods = block.index.get("period", [-1] * len(block.positions))
            for j, site, period in zip(block.positions, block.index["site"], periods):
                for group in {(-1, site), (period, site)}:
                    groups[group].append(j)
    return [groups[group] for group in sorted(groups)]


def _goods(network: Network) -> list[int]:
    return [j for role in GOODS for j in network.positions("variable", role)]


def _free(model: Model, plan: Plan, levels: Iterable[int], columns: Iterable[int]) -> set[int]:
    """Those of the columns that are not 0, and could fall with no gain to these levels."""
    free = {j for j in columns if plan.values[j]}
    terms = (term for k in levels if not model.levels[k].min_max for term in model.levels[k].terms)
    for i in {i for side, i, weight in terms if weight and side == "over" and plan.rows[i].over}:
        own, values = model.rows.matrix[i]
        if min(values, default=0) >= 0:
            free.difference_update(compress(own, values))
    return free


def _may_ship_less(model: Model, network: Network, plan: Plan) -> bool:
    """Whether goods pass through a node, or some shipment is held by no row on its centre's supply alone."""
    if not network.is_plain:
        return bool(_free(model, plan, range(len(model.levels)), _goods(network)))
    used = _shipments(network, network.routes.in_use(plan.values))
    if network.is_transshipment:
        return not {r.site for r in used}.isdisjoint(r.centre for r in used)
    centre_of = {route.column: route.centre for route in used}
    nonzero, unasked = set(_nonzero(plan)), set(centre_of)
    for row in _ranges(model, network, plan, nonzero):
        columns = set() if row.fall else nonzero & row.coefficients.keys()
        if columns <= centre_of.keys() and len({centre_of[j] for j in columns}) == 1:
            unasked -= {j for j in columns if row.coefficients[j] > 0}
    return bool(unasked)


def _least_shipment(model: Model, network: Network, plan: Plan, engine: EngineName, monitor: Monitor) -> Plan:
    """Only the routes of open sites move. If they must be whole and come out as fractions, `plan` stays."""
    x = plan.values
    is_open = [site.column is None or x[site.column] > 0 for site in network.sites]
    place = {j: n for n, j in enumerate(route.column for route in network.routes if is_open[route.site])}
    shipments = [route.column for route in _shipments(network, network.routes) if route.column in place]
    if not network.is_plain:
        shipments = _goods(network)
        place = {j: n for n, j in enumerate(shipments)}
    rows = [Row("", {place[j]: 1.0 for j in shipments}, "min")]
    for row in _ranges(model, network, plan, place):
        if own := {j: a for j, a in row.coefficients.items() if j in place}:
            value, coefficients = (
                math.fsum(a * x[j] for j, a in own.items()),
                {place[j]: a for j, a in own.items()},
            )
            rows += [Row("", coefficients, ">=", value - row.fall)] if row.fall < math.inf else []
            rows += [Row("", coefficients, "<=", value + row.rise)] if row.rise < math.inf else []
    variables = tuple(
        Variable(lower=max(model.variables.lower[j], min(0.0, x[j])), upper=model.variables.upper[j])
        for j in place
    )
    program = Model(variables, tuple(rows), (Level("", (Term("value", 0),)),))
    found = solve_linear(program, Options(engine), SideMonitor(monitor)).plan
    if not found or found.achievement[0] >= (1 - tol.LEAST_SAVING) * math.fsum(x[j] for j in shipments):
        return plan
    values, whole = list(x), set(model.integers)
    for j, value in zip(place, found.values):
        values[j] = round(value) if j in whole else value
    return _judged(model, plan, values)
