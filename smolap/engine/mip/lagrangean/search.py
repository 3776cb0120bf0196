"""Best-bound search over the sites. It returns the nodes that it cannot settle, for the search by linear programs.

A node ends when its Lagrangean bound passes the cutoff, or when all its sites are fixed and it has been offered as
a plan. A subgradient bound is never quite tight, so a node that may hold many tying plans is handed over.
"""

import heapq
import itertools
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.mip.incumbent import Incumbent
from smolap.engine.mip.lagrangean.interchange import interchange
from smolap.engine.mip.lagrangean.last_search import LastSearch
from smolap.engine.mip.lagrangean.penalties import fix_sites
from smolap.engine.mip.lagrangean.relaxation import DualPoint, LagrangeanRelaxation, Schedule
from smolap.engine.mip.lagrangean.structure import Structure, find_structure
from smolap.engine.mip.node_bounds import NodeBounds
from smolap.engine.presolve import Infeasible
from smolap.engine.program import Program
from smolap.engine.rounding import common_steps, shortest_decimals
from smolap.engine.sparse import Mask, Vector


def lagrangean_search(
    program: Program, level: int, best: Incumbent, nodes: list[NodeBounds]
) -> list[NodeBounds] | None:
    """What is left of the nodes; None if the level does not have the structure."""
    structure = find_structure(program, level) if len(program.lower) >= tol.LAGRANGEAN_FLOWS else None
    if structure is None:
        return None
    search = LagrangeanSearch(program, structure, level, best)
    search.start(NodeBounds.around(nodes))
    return search.finish()


class Branch(NamedTuple):
    """A site, how far the branch moved it, and the bound before that."""

    site: int
    move: float
    bound: float


@dataclass(frozen=True, eq=False)
class SiteNode:
    """Bounds on the master columns, with a bound and the multipliers that gave it, and the branch that led here."""

    bounds: NodeBounds
    bound: float
    multipliers: Vector
    branch: Branch | None = None


class LagrangeanSearch:
    """With `any_plan`, it ends at the first plan."""

    def __init__(
        self, program: Program, structure: Structure, level: int, best: Incumbent, any_plan: bool = False
    ) -> None:
        self._program, self._structure, self._level, self._best = program, structure, level, best
        self._relaxation = LagrangeanRelaxation(structure, level, best)
        self._is_site = structure.master.integer
        self._sites = structure.columns[self._is_site]
        self._step = _implied_granularity(structure, level)
        self._open: list[tuple[float, int, SiteNode]] = []
        self._tickets = itertools.count(0, -1)
        self._handed_over: list[SiteNode] = []
        self._tried: set[bytes] = set()
        self._trivial_bound, self._ties = program.trivial_bound(level), 0
        self._any_plan, self._last = any_plan, LastSearch(structure, level, best.warm_start)
        self._pseudocosts = self._last.pseudocosts()
        self._root_multipliers, self._root_bound = np.zeros(len(structure.limit)), self._trivial_bound

    def start(self, root: NodeBounds) -> None:
        """Bound the root, which has bounds on all integer variables, and look for good plans."""
        node, schedules = self._root(root)
        for schedule in schedules:
            self._root_multipliers = node.multipliers
            if not (found := self._bounded(node, Schedule(*schedule))):
                return
            node, _, average = found
            self._root_multipliers = node.multipliers
            self._best.monitor.bound = max(self._best.monitor.bound, min(node.bound, self._value))
            self._round(node, average, at_root=True)
            self._relaxation.confine(node.bounds)
            if self._gives_up:
                break
        self._root_bound = node.bound
        self._push(node)

    def finish(self) -> list[NodeBounds]:
        """The nodes that may still hold a plan which is better than the incumbent, or ties with it."""
        monitor = self._best.monitor
        for _ in range(self._most_nodes):
            if not self._open or self._open[0][0] > self._cutoff or self._gives_up:
                break
            lowest = min([self._value, self._open[0][0], *(node.bound for node in self._handed_over)])
            monitor.bound = max(monitor.bound, lowest)
            self._process(heapq.heappop(self._open)[-1])
        if self._best.x is not None:
            self._last.keep(self._root_multipliers, self._best.x)
        left = [*self._handed_over, *(node for *_, node in self._open)]
        return [self._of_integers(node.bounds) for node in left if node.bound <= self._cutoff]

    def _root(self, root: NodeBounds) -> tuple[SiteNode, Sequence[tuple[int, int, float]]]:
        """The first node and its schedules. It starts from the last search, if that gives a higher bound."""
        confined, master = root.confine(self._program), self._structure.master
        bounds = NodeBounds(master.lower.copy(), master.upper.copy())
        bounds.lower[self._is_site] = confined.lower[self._sites]
        bounds.upper[self._is_site] = confined.upper[self._sites]
        cold = SiteNode(bounds, self._trivial_bound, self._relaxation.nearest_multipliers(bounds))
        if self._structure.has_dear_shortage:  # Where it cannot be avoided, its price is the better start.
            with suppress(Infeasible):
                always_open = NodeBounds(bounds.lower, bounds.lower)
                dear = replace(cold, multipliers=self._relaxation.nearest_multipliers(always_open))
                cold = max(cold, dear, key=lambda node: self._relaxation.at(bounds, node.multipliers).bound)
        if last := self._last.recall():
            warm = replace(cold, multipliers=last[0])
            self._try(last[1].clip(bounds.lower, bounds.upper) > 0, warm)
            with suppress(Infeasible):
                then, now = (self._relaxation.at(bounds, node.multipliers).bound for node in (warm, cold))
                if then > now:
                    return warm, tol.WARM_SCHEDULES
        return cold, tol.ROOT_SCHEDULES

    @property
    def _most_nodes(self) -> int:
        """Linear programs may do better where other rows than demands are priced, or a shortage is very dear."""
        structure = self._structure
        if np.count_nonzero(structure.flows.cost) > tol.MANY_FLOWS:
            return tol.PLAIN_LAGRANGEAN_NODES
        is_weak = self._open and self._open[0][0] < (1 - tol.WEAK_BOUND) * self._value
        if is_weak and (not structure.is_plain or structure.has_dear_shortage):
            return 0
        return tol.PLAIN_LAGRANGEAN_NODES if structure.is_plain else tol.LAGRANGEAN_NODES

    @property
    def _gives_up(self) -> bool:
        """Whether the plan is good enough, or so many plans tie with it that their nodes are handed over."""
        is_met = self._best.reaches(self._level, self._trivial_bound) or (
            self._any_plan and self._best.x is not None
        )
        return is_met or len(self._handed_over) > tol.MOST_TIED_NODES or self._ties > tol.MOST_TIED_PLANS

    @property
    def _value(self) -> float:
        return min(self._best.value(self._level), self._structure.ceiling)

    @property
    def _cutoff(self) -> float:
        value, tie = self._value, self._best.tie(self._level)
        if self._level != self._best.levels[-1] or value < self._best.achievement[self._level]:
            return value + tie
        return self._best.improving(self._level, self._step, self._structure.master.constants[self._level])

    def _push(self, node: SiteNode) -> None:
        self._best.monitor.nodes_generated += 1
        heapq.heappush(self._open, (node.bound, next(self._tickets), node))

    def _process(self, node: SiteNode) -> None:
        self._best.monitor.nodes_evaluated += 1
        found = self._bounded(node, self._schedule(node))
        if node.branch:
            self._learn(node.branch, found[0].bound if found else self._cutoff)
        if not found:
            return
        node, point, average = found
        self._round(node, average, at_root=False)
        free = np.flatnonzero(self._is_site & (node.bounds.lower < node.bounds.upper))
        if not len(free):
            self._try(node.bounds.upper > 0, node)
        elif len(free) > tol.ENUMERATED_SITES and self._is_tight(node.bound):
            self._handed_over.append(node)
        elif node.bound <= self._cutoff:
            shares = average.clip(tol.LEAST_FRACTION, 1 - tol.LEAST_FRACTION)
            j = self._pseudocosts.choose(shares, free, most=self._cutoff - node.bound)
            for part, move in zip(node.bounds.split(j, 0), (-average[j], 1 - average[j])):
                self._push_child(part, point, Branch(j, move, node.bound))

    def _push_child(self, bounds: NodeBounds, point: DualPoint, branch: Branch) -> None:
        """The parent's multipliers often end it, or fix more sites, before any step is taken."""
        try:
            child = self._with_sites_fixed(bounds, branch.bound, self._relaxation.within(bounds, point))
            self._push(replace(child, branch=branch))
        except Infeasible:
            self._learn(branch, self._cutoff)

    def _learn(self, branch: Branch, bound: float) -> None:
        self._pseudocosts.learn(branch.site, branch.move, bound - branch.bound)

    def _schedule(self, node: SiteNode) -> Schedule:
        """Steps that aim at a poor incumbent are far too long, so they aim at what a node is likely to gain."""
        gained = node.bound - self._root_bound
        widest = max(tol.NODE_TARGET_GAP * abs(node.bound), tol.NODE_TARGET_GAINS * gained) or math.inf
        gap = min(widest, self._value - self._root_bound)
        overshoot = tol.NODE_OVERSHOOT * gap if 0 < gap < math.inf else 0.0
        steps = tol.NODE_SCHEDULE if self._structure.is_plain else tol.LONG_NODE_SCHEDULE
        return Schedule(*steps, widest, overshoot, tol.NODE_NEW_POINT)

    def _is_tight(self, bound: float) -> bool:
        return abs(self._value - bound) <= tol.TIGHT_BOUND * abs(bound) + self._best.tie(self._level)

    def _bounded(self, node: SiteNode, schedule: Schedule) -> tuple[SiteNode, DualPoint, Vector] | None:
        """The node with a better bound and fewer free sites, and each site's share of being open; None if it ends."""
        self._best.monitor.check()
        with suppress(Infeasible):
            point, average = self._relaxation.maximise(
                node.bounds, node.multipliers, schedule, self._value, self._cutoff
            )
            node = self._with_sites_fixed(node.bounds, node.bound, point)
            return node, point, average.clip(node.bounds.lower, node.bounds.upper)
        return None

    def _with_sites_fixed(self, bounds: NodeBounds, known: float, point: DualPoint) -> SiteNode:
        bounds, bound = fix_sites(point.choice, point.bound, bounds, self._is_site, self._cutoff)
        return SiteNode(bounds, max(known, bound), point.multipliers)

    def _round(self, node: SiteNode, average: Vector, at_root: bool) -> None:
        """Try the sites that are open most often, about as many as are open on average."""
        share = average * self._is_site
        rank = np.argsort(np.argsort(-share - self._is_site, kind="stable"))
        count = round(share.sum())
        priced = self._relaxation.with_capacities_priced(node.bounds, node.multipliers) if at_root else None
        for size in (count, count + 1, count - 1) if at_root else (count,):
            is_open = (rank < size).clip(node.bounds.lower, node.bounds.upper) * self._is_site > 0
            if priced:
                self._try(
                    interchange(self._structure, *priced, node.bounds, is_open, self._best.monitor), node
                )
            self._try(is_open, node)

    def _try(self, is_open: Mask, node: SiteNode) -> None:
        """Offer these sites as a plan, unless a bound rules them out first."""
        is_open = is_open & self._is_site
        if is_open.tobytes() in self._tried or (self._any_plan and self._best.x is not None):
            return
        self._tried.add(is_open.tobytes())
        bounds = NodeBounds(
            np.where(self._is_site, is_open, node.bounds.lower),
            np.where(self._is_site, is_open, node.bounds.upper),
        )
        relaxation, ceiling = self._relaxation, self._structure.ceiling_within(bounds)
        value, cutoff = min(self._value, ceiling), min(self._cutoff, ceiling)
        with suppress(Infeasible):
            starts = (
                relaxation.at(bounds, m) for m in (relaxation.nearest_multipliers(bounds), node.multipliers)
            )
            point = max(starts, key=lambda point: point.bound)
            if point.bound <= cutoff < math.inf:
                point, _ = relaxation.maximise(
                    bounds, point.multipliers, Schedule(*tol.PLAN_SCHEDULE), value, cutoff
                )
            if point.bound <= cutoff:
                self._ties += self._is_tight(point.bound)
                self._best.offer(self._of_integers(bounds).lower)

    def _of_integers(self, bounds: NodeBounds) -> NodeBounds:
        lower, upper = self._program.lower.copy(), self._program.upper.copy()
        lower[self._sites], upper[self._sites] = bounds.lower[self._is_site], bounds.upper[self._is_site]
        return NodeBounds(lower[self._program.integer], upper[self._program.integer])


def _implied_granularity(structure: Structure, level: int) -> float:
    """With no capacities, each centre takes all from one site, so a plan costs a multiple of what those costs share."""
    flows, master = structure.flows, structure.master
    cost = master.costs[level]
    is_whole = structure.is_plain and not flows.weight.any() and not cost[~master.integer].any()
    if not is_whole or (np.abs(flows.share - 1) > tol.DEVIATION).any() or (flows.cost < 0).any():
        return 0.0
    costs = np.concatenate([np.unique(flows.cost / flows.share), cost])
    costs = shortest_decimals(costs, tol.ACCUMULATED_ROUNDING * np.abs(costs))
    return float(common_steps(np.zeros(len(costs), np.intp), costs, 1)[0])
