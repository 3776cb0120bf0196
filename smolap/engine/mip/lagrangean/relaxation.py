"""The Lagrangean relaxation of the priced rows, and subgradient optimisation of its multipliers.

With those rows in the objective, each site is a continuous knapsack over its flows of negative reduced cost. That
gives the site a value, and the master problem chooses among the sites. Any multipliers give a valid bound.

The steps run on a core: the flows that can have a negative reduced cost while the multipliers stay under a ceiling.
The bound that is returned holds for all flows, and is less what rounding could have added.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.mip.incumbent import Incumbent
from smolap.engine.mip.lagrangean.master import Master, SiteChoice
from smolap.engine.mip.lagrangean.preconditioner import Preconditioner
from smolap.engine.mip.lagrangean.structure import FlowColumns, Structure
from smolap.engine.mip.node_bounds import NodeBounds
from smolap.engine.presolve import Infeasible
from smolap.engine.sparse import Vector, greatest, least


class Schedule(NamedTuple):
    """The step factor starts at `factor`, and is halved after `patience` steps without gain.

    A step aims at the incumbent, or `widest_gap` above the bound if that is nearer, and `overshoot` beyond.
    """

    steps: int
    patience: int
    factor: float
    widest_gap: float = math.inf
    overshoot: float = 0.0
    new_point: float = tol.NEW_POINT


class DualPoint(NamedTuple):
    """`values` are those of the master columns. No plan costs less than its sites' values plus `constant`."""

    bound: float
    multipliers: Vector
    values: Vector
    constant: float
    choice: SiteChoice
    subgradient: Vector


class Core(NamedTuple):
    flows: FlowColumns
    ceiling: Vector


class LagrangeanRelaxation:
    def __init__(self, structure: Structure, level: int, best: Incumbent) -> None:
        self.structure, self._monitor = structure, best.monitor
        self._cost, self._constant = structure.master.costs[level], float(structure.master.constants[level])
        self._master = Master(structure.master, best.engine, best.monitor)
        self._least = np.where(structure.equal, -np.inf, 0.0)
        # What a plan might cost at the least: a scale for the steps while the bound is still near 0.
        self._usual = float(np.abs(structure.flows.cost).mean() * structure.is_demand.sum()) * tol.USUAL_COST
        helped = structure.priced.row_sums(None) + structure.flows.side.row_sums(None) > 0
        self._needs_flow = structure.is_demand & ~helped
        self._has_side = len(structure.flows.side.value) > 0
        self._flows, self._preconditioner = structure.flows, Preconditioner(structure)
        self._wide = Core(structure.flows, np.full(len(self._least), -np.inf))

    def confine(self, bounds: NodeBounds) -> None:
        """Forget the flows of the sites that these bounds close."""
        self._flows = self._flows.select(self._flows.of_site(bounds.upper > 0))

    def nearest_multipliers(self, bounds: NodeBounds) -> Vector:
        """Each centre's cost from its cheapest site. They are optimal for fixed sites without capacities.

        Raises Infeasible if a centre that needs a flow has none.
        """
        flows = self._flows
        at = flows.of_site(bounds.upper > 0).nonzero()[0]
        cheapest = least(flows.centre[at], flows.cost[at] / flows.share[at], len(self._least))
        if np.isinf(cheapest[self._needs_flow]).any():
            raise Infeasible
        return np.maximum(self._least, np.where(np.isfinite(cheapest), cheapest, 0))

    def at(self, bounds: NodeBounds, multipliers: Vector) -> DualPoint:
        flows = self.core(bounds, multipliers, 0).flows
        return self._less_rounding(self._evaluate(flows, bounds, multipliers), bounds)

    def within(self, bounds: NodeBounds, point: DualPoint) -> DualPoint:
        """The same multipliers under narrower bounds. The sites keep their values, so only the master is solved."""
        choice, _ = self._choose_sites(point.values, point.constant, bounds)
        return self._less_rounding(point._replace(bound=choice.bound + point.constant, choice=choice), bounds)

    def maximise(
        self, bounds: NodeBounds, multipliers: Vector, schedule: Schedule, value: float, cutoff: float
    ) -> tuple[DualPoint, Vector]:
        """The best dual point found, and the running average of the master's points.

        `value` is that of the incumbent. The steps are Polyak's, along a running average of the subgradients.
        """
        flows, ceiling = self.core(bounds, multipliers)
        self._preconditioner.fit(flows, multipliers)
        best = current = self._evaluate(flows, bounds, multipliers)
        direction, average = current.subgradient, current.choice.point
        factor, without_gain = schedule.factor, 0
        scale = max(float(np.abs(self._cost).max()), self._usual)
        for step in range(1, schedule.steps):
            if factor < tol.LEAST_STEP_FACTOR or (
                best.bound > cutoff and self._less_rounding(best, bounds).bound > cutoff
            ):
                break
            move, gain = self._preconditioner.direction(direction, multipliers)
            if gain < tol.ZERO:
                break
            expected_gap = tol.FIRST_TARGET_GAP * max(abs(best.bound - self._constant), scale)
            gap = max(value - best.bound, tol.LEAST_TARGET_GAP * abs(value))
            room = min(gap, expected_gap, schedule.widest_gap) + schedule.overshoot
            wanted = best.bound + room - current.bound
            move *= factor * (min(wanted, tol.LONGEST_STEP * room) if self._has_side else wanted) / gain
            if self._has_side:
                shift = self._preconditioner.shift(move, multipliers)
                move, ceiling = move + shift, ceiling + shift
            multipliers = np.maximum(self._least, np.minimum(ceiling, multipliers + move))
            if step % tol.CORE_STEPS == 0:
                self._monitor.check()
                if self._has_side or (multipliers == ceiling).any():
                    flows, ceiling = self.core(bounds, multipliers)
                    self._preconditioner.fit(flows, multipliers)
            current = self._evaluate(flows, bounds, multipliers)
            direction = direction + tol.NEW_DIRECTION * (current.subgradient - direction)
            average = average + max(schedule.new_point, 1 / (step + 1)) * (current.choice.point - average)
            best, without_gain = (current, 0) if current.bound > best.bound else (best, without_gain + 1)
            if without_gain >= schedule.patience:
                factor, without_gain = factor / 2, 0
            self._monitor.iterations += 1
        # The multipliers of other rows have no ceiling, so they may have given a flow outside the core a gain.
        best = self.at(bounds, best.multipliers) if self._has_side else self._less_rounding(best, bounds)
        return best, average

    def core(self, bounds: NodeBounds, multipliers: Vector, width: float = tol.CORE_WIDTH) -> Core:
        size, is_demand = np.abs(multipliers), self.structure.is_demand
        usual = max(float(size @ is_demand), self._usual) / np.count_nonzero(is_demand)
        raised = multipliers + is_demand * width * (size + usual)
        flows = self._flows if self._has_side else self._wide_core(raised, size + usual)
        flows = flows.select(flows.of_site(bounds.upper > 0) & (flows.reduced_costs(raised) <= 0))
        return Core(flows, np.where(is_demand, raised, self.structure.most))

    def _wide_core(self, multipliers: Vector, size: Vector) -> FlowColumns:
        """It holds every core so far, and some more. Choosing from it takes a fraction of the time."""
        if (multipliers > self._wide.ceiling).any():
            ceiling = np.maximum(self._wide.ceiling, multipliers + tol.WIDE_CORE * size)
            self._wide = Core(self._flows.select(self._flows.reduced_costs(ceiling) <= 0), ceiling)
        return self._wide.flows

    def with_capacities_priced(self, bounds: NodeBounds, multipliers: Vector) -> tuple[FlowColumns, Vector]:
        """The near flows and the sites' costs, with the other rows priced, and each load at its knapsack's price."""
        flows = self.core(bounds, multipliers, tol.INTERCHANGE_WIDTH).flows
        reduced = flows.reduced_costs(multipliers)
        left_out = (reduced < 0) & (_continuous_knapsacks(flows, reduced) < 1)
        ratios = -reduced[left_out] / flows.weight[left_out]
        price = np.maximum(0, greatest(flows.site[left_out], ratios, len(self._cost)))
        others = multipliers * ~self.structure.is_demand
        cost = flows.cost + price[flows.site] * flows.weight + flows.side.transposed_times(others)
        return replace(flows, cost=cost), self._cost - price + self.structure.priced.transposed_times(others)

    def _evaluate(self, flows: FlowColumns, bounds: NodeBounds, multipliers: Vector) -> DualPoint:
        structure = self.structure
        reduced = flows.reduced_costs(multipliers)
        taken = _continuous_knapsacks(flows, reduced)
        values = self._cost + flows.by_site(reduced * taken)
        if len(structure.priced.value):
            values += structure.priced.transposed_times(multipliers)
        constant = self._constant - float(multipliers @ structure.limit)
        choice, price = self._choose_sites(values, constant, bounds)

        shipped = taken * flows.of_site(choice.point)
        used = (shipped > 0).nonzero()[0]
        covered = np.bincount(flows.centre[used], flows.share[used] * shipped[used], len(multipliers))
        excess = -structure.limit - covered
        if len(structure.priced.value):
            excess += structure.priced.times(choice.point)
        if self._has_side:
            excess += flows.side.times(shipped)
        excess *= 1 + price
        return DualPoint(choice.bound + constant, multipliers, values, constant, choice, excess)

    def _choose_sites(self, values: Vector, constant: float, bounds: NodeBounds) -> tuple[SiteChoice, float]:
        """With the multiplier of the cost cap. No plan with sites y costs less than `values . y + constant`."""
        if not (cap := self.structure.cap):
            return self._master.solve(values, bounds.lower, bounds.upper), 0.0
        size = abs(constant) + (np.abs(values) + np.abs(cap.row)) @ np.maximum(bounds.upper, -bounds.lower)
        limit = cap.limit - constant + tol.LAGRANGEAN_ROUNDING * size
        return self._master.solve_with_row(values, bounds.lower, bounds.upper, values + cap.row, limit)

    def _less_rounding(self, point: DualPoint, bounds: NodeBounds) -> DualPoint:
        rows = np.abs(point.multipliers) @ (np.abs(self.structure.limit) + np.abs(point.subgradient))
        size = rows + np.abs(point.values) @ np.abs(bounds.upper)
        return point._replace(bound=float(point.bound - tol.LAGRANGEAN_ROUNDING * size))


def _continuous_knapsacks(flows: FlowColumns, reduced: Vector) -> Vector:
    """The share of each flow that its site takes: the best for their weight first, until the weights add up to 1."""
    taken = (reduced < 0).astype(float)
    if not flows.has_weights:
        return taken
    weight = flows.weight * taken
    loads = flows.by_site(weight)
    loads *= loads > 1
    overloaded = (flows.of_site(loads > 0) & (weight > 0)).nonzero()[0]
    order = overloaded[(reduced[overloaded] / weight[overloaded]).argsort()]
    site = flows.site[order].astype(
        np.uint16 if len(loads) <= 2**16 else np.intp
    )  # Those sort in linear time.
    order = order[site.argsort(kind="stable")]
    weight = weight[order]
    room = (1 + tol.HARD_ROW + loads.cumsum() - loads)[flows.site[overloaded]] - weight.cumsum()
    taken[order] = np.minimum(1, np.maximum(0, room / weight + 1))
    return taken
