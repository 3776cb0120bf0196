"""Lexicographic branch-and-bound: the loop over the levels of a program with integer variables.

Each level is presolved again, with those before it held at their optima, and searched within the nodes that tied on
them. It is then held too: by bounds where it reaches zero, which turns its goals into hard rows, or else by one row.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.lp.lexicographic import Unbounded, has_ray
from smolap.engine.mip.assignment.search import assignment_search
from smolap.engine.mip.bottleneck import Bisection, find_chain, with_other_chain_fixed
from smolap.engine.mip.branch_and_bound import BranchAndBound, round_sizes
from smolap.engine.mip.incumbent import Incumbent, Refuted
from smolap.engine.mip.lagrangean.parametric import parametric_search
from smolap.engine.mip.lagrangean.search import lagrangean_search
from smolap.engine.mip.last_proof import LastProof
from smolap.engine.mip.lattice import lattice_search
from smolap.engine.mip.node_bounds import NodeBounds
from smolap.engine.mip.single_sourcing import substitute_shipments
from smolap.engine.mip.surrogate import surrogate_search
from smolap.engine.mip.unused_routes import without_unused_routes
from smolap.engine.mip.variable_upper_bounds import controlling_binaries, lift_limits
from smolap.engine.monitor import Monitor, NumericalTrouble, SideMonitor, Stop
from smolap.engine.presolve import Infeasible, tighten
from smolap.engine.program import Program
from smolap.engine.sparse import Vector

# Another search of one level. It offers its plans to the incumbent, and says after each round whether that is proved.
Search = Callable[[Program, int, Incumbent], Iterator[bool]]


def prove_levels(best: Incumbent, highs: Search | None = None) -> None:
    """Improve the incumbent until it is proved on every level. A refuted proof is done again, without HiGHS's MIP."""
    if not best.levels:
        find_any(best.program, best, highs)
    prove = _prove_with_goals_met
    while True:
        try:
            return prove(best, highs)
        except Refuted:
            best.warm_start.proofs.clear()
            prove, highs = _prove_in_order, None


def find_any(program: Program, best: Incumbent, highs: Search | None = None) -> None:
    """Get some plan, or raise Infeasible."""
    if best.x is None:
        flat = replace(
            program, costs=np.zeros((1, len(program.lower))), constants=np.zeros(1), unit=np.ones(1)
        )
        finder = Incumbent(flat, [0], best.engine, best.monitor)
        best.monitor.begin(None)
        prove_levels(finder, highs)
        best.offer(finder.whole)


def _prove_with_goals_met(best: Incumbent, highs: Search | None) -> None:
    """In a large model, first try the goals above the first cost as hard rows. Any plan then proves those levels.

    If there is none, the last of them is known to be missed and is let go, and so on.
    """
    program = best.program
    goals = program.leading_goals(best.levels)
    while goals and best.x is None and len(program.lower) >= tol.LARGE_PROGRAM:
        best.use(best.program.with_goals_met(goals))
        best.set_proved(len(goals))
        try:
            return _prove_in_order(best, highs)
        except (Infeasible, Stop) as end:
            if best.x is not None:
                raise
            best.use(program)
            best.set_proved(0)
            if isinstance(end, Stop) and not isinstance(end, NumericalTrouble):
                _offer_all_open(best)
                raise
            missed = goals.pop()
            best.use(program.with_goal_missed(missed) if isinstance(end, Infeasible) else program)
    return _prove_in_order(best, highs)


def _offer_all_open(best: Incumbent) -> None:
    """A last try for some plan, after the solve was stopped."""
    if len(best.program.lower) > tol.LAST_PLAN_COLUMNS:
        return
    monitor, best.monitor = best.monitor, Monitor(tol.LAST_PLAN_SECONDS)
    with suppress(Stop):
        bounds = NodeBounds.of(best.program)
        best.offer(np.clip(1, bounds.lower, bounds.upper))
    best.monitor = monitor


def _prove_in_order(best: Incumbent, highs: Search | None) -> None:
    program, nodes = best.program, [NodeBounds.of(best.program)]
    for position in range(best.proved, len(best.levels)):
        level = best.levels[position]
        best.monitor.best = float(best.achievement[level])
        try:
            if nodes and not best.reaches(level, program.trivial_bound(level)):
                reduced = _presolved(program, nodes, best.monitor)
                program, nodes = _recall_or_prove(reduced, level, best, nodes, highs)
        except Infeasible:
            if any(map(best.lies_in, nodes)):
                raise NumericalTrouble from None
            nodes = []
        except Unbounded:
            if not has_ray(best.program, best.levels[: position + 1], best.engine, best.monitor):
                raise NumericalTrouble from None
            find_any(program, best, highs)
            raise
        if best.x is None:
            raise Infeasible
        if best.achievement[level] == -math.inf:
            raise Unbounded
        program = _held_at_optimum(program, level, best)
        best.set_proved(position + 1)
        _hold_met_goals(best)


def _recall_or_prove(
    program: Program, level: int, best: Incumbent, nodes: list[NodeBounds], highs: Search | None
) -> tuple[Program, list[NodeBounds]]:
    last = LastProof(program, level, best, nodes)
    if (tied := last.recall()) is None:
        program, tied = _prove_level(program, level, best, nodes, highs)
        last.keep(tied)
    return program, tied


def _prove_level(
    program: Program, level: int, best: Incumbent, nodes: list[NodeBounds], highs: Search | None
) -> tuple[Program, list[NodeBounds]]:
    """By a method for its structure, if it has one. Returns the nodes that may hold a plan which ties."""
    best.monitor.check()
    chain = find_chain(program, level)
    if chain and Bisection(program, chain, level, best, partial(_side_solve, best, highs)).run():
        if best.x is None:
            raise Infeasible
        return chain.within(program, int(best.x[chain.columns].sum())), nodes
    if widest := with_other_chain_fixed(program, level):
        _prove_level(_presolved(widest, nodes, best.monitor), level, best, nodes, highs)
        return program, nodes
    if parametric_search(program, level, best):
        return program, nodes
    if surrogate_search(program, level, best, partial(prove_levels, highs=highs)):
        return program, nodes
    left, is_proved = assignment_search(program, level, best) or (
        None if program.has_balance_rows else lagrangean_search(program, level, best, nodes),
        False,
    )
    nodes = nodes if left is None else _merged(left)
    if is_proved or not nodes or best.reaches(level, program.trivial_bound(level)):
        return program, nodes
    try:
        program = program if left is None else _presolved(program, nodes, best.monitor)
    except Infeasible:
        if any(map(best.lies_in, nodes)):
            raise
        return program, []
    return program, _minimise(program, level, best, nodes, highs)


def _side_solve(best: Incumbent, highs: Search | None, program: Program, level: int | None) -> Vector | None:
    """The integer values of a plan that is best on this level, or of any plan; None if there is none."""
    is_free, x = program.lower < program.upper, program.lower.copy()
    levels = [] if level is None else [level]
    finder = Incumbent(program.without_fixed(), levels, best.engine, SideMonitor(best.monitor))
    try:
        prove_levels(finder, highs)
    except Infeasible:
        return None
    x[is_free] = finder.x
    return x[program.integer]


def _hold_met_goals(best: Incumbent) -> None:
    """No plan can beat the goals that are met from the first level on, so later offers must meet them too."""
    goals = best.program.leading_goals(best.levels)[: best.proved]
    if len(goals) == best.proved and not best.achievement[goals].any():
        best.use(best.program.with_goals_met(goals))


def _presolved(program: Program, nodes: list[NodeBounds], monitor: Monitor) -> Program:
    monitor.check()
    program = tighten(NodeBounds.around(nodes).confine(program))
    for step in substitute_shipments, without_unused_routes:
        monitor.check()
        if (reduced := step(program)) is not program:
            program = tighten(reduced)
    return lift_limits(program)


def _merged(nodes: list[NodeBounds]) -> list[NodeBounds]:
    return [NodeBounds.around(nodes)] if len(nodes) > tol.MOST_TIED_NODES else nodes


def _minimise(
    program: Program, level: int, best: Incumbent, nodes: list[NodeBounds], highs: Search | None
) -> list[NodeBounds]:
    """Prove one level, and return the nodes that may hold another plan that ties on it."""
    presolved = NodeBounds.of(program)
    nodes = [part for node in nodes if not (part := node & presolved).is_empty]
    tree = None
    if highs and nodes and len(program.lower) >= tol.BENDERS_FLOWS:
        from smolap.engine.mip.benders.search import benders_search

        tree = benders_search(program, level, best, nodes)
    if tree is None:
        tree = BranchAndBound(program, level, best, nodes)
        if not _search_in_turns(tree, highs):
            return nodes
    if best.x is None or best.reaches(level, program.trivial_bound(level)):
        return nodes
    tied = tree.tied_nodes()
    if len(tied) > tol.MOST_TIED_NODES:
        return _merged(tied)
    return [left for node in tied if (left := _probed(tree, node))]


def _search_in_turns(tree: BranchAndBound, highs: Search | None) -> bool:
    """Run the searches in ever longer rounds until one proves the level. True if this tree did."""
    has_many_integers = (
        np.sum(tree.program.integer & (tree.program.lower < tree.program.upper)) > tol.MOST_SITES
    )
    if tree.search(1 if highs and (has_many_integers or tree.is_large) else tol.NODES_BEFORE_HIGHS):
        return True
    if highs and _prefers_own_search(tree) and tree.search(tol.LOCATION_NODES_BEFORE_HIGHS):
        return True
    others = [lattice_search(tree.program, tree.level, tree.best)]
    if highs:
        with_cuts = tree.program.with_rows(*tree.cuts.used()).with_rows(*tree.cuts.covering)
        others.append(highs(with_cuts, tree.level, tree.best))
    sizes = round_sizes()
    while not any(next(search, False) for search in others):
        if tree.search(next(sizes)):
            return True
    return False


def _prefers_own_search(tree: BranchAndBound) -> bool:
    """Whether the built-in search is likely to be several times as quick as HiGHS's.

    That is so with a few score of 0-1 variables that bound continuous ones, as sites do, provided that the
    implied-bound cuts close most of the gap. It then spends nothing on other cuts, heuristics or restarts.
    """
    program = tree.program
    if (
        program.equal & (program.limit == 0)
    ).any():  # Balance rows: with tiers, HiGHS finds far better plans.
        return False
    binary, undecided = (
        controlling_binaries(program),
        np.sum(program.integer & (program.lower < program.upper)),
    )
    sites = len(np.unique(binary[(binary >= 0) & ~program.integer]))
    needs_bound = tree.monitor.bound > program.trivial_bound(tree.level) + tree.best.tie(tree.level)
    has_cuts = tree.cuts.used()[0].height > 0
    return bool(
        undecided <= tol.MOST_SITES and sites >= tol.SITE_SHARE * undecided and (has_cuts or not needs_bound)
    )


def _probed(tree: BranchAndBound, node: NodeBounds) -> NodeBounds | None:
    """Probing: fix each variable at the incumbent's value, for as long as no other value can tie with it."""
    if tree.best.lies_in(node):
        whole = tree.best.whole
        for j in np.flatnonzero(node.lower < node.upper).tolist():
            fixed, *others = node.split_around(j, whole[j])
            if any(tree.relax(part).bound <= tree.cutoff for part in others):
                break
            node = fixed
    if node.is_point:
        tree.best.offer(node.lower)
        return None
    return node


def _held_at_optimum(program: Program, level: int, best: Incumbent) -> Program:
    # The trivial bound is that of the model's own bounds, since presolve's have margins.
    if best.reaches(level, best.program.trivial_bound(level)):
        return program.with_goals_met([level])
    return program.with_cap(level, best.achievement[level] + min(best.error[level], best.tie(level)))
