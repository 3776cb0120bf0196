"""Lexicographic branch-and-bound: the loop over the levels of a program with integer variables.

Each level is presolved anew, in the light of those before it, and then held: by bounds where it reaches zero,
which turns its goals into hard rows, and otherwise by one row.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from smolap.engine.continuous import Unbounded
from smolap.engine.incumbent import Incumbent
from smolap.engine.presolve import Infeasible, tighten
from smolap.engine.program import Program
from smolap.engine.sparse import Vector
from smolap.engine.switches import switch_limits
from smolap.engine.tree import Box, Tree
from smolap.engine.watch import Stop

MOST_BOXES = 30  # More parked boxes than this are searched as the one box round them.


def prove_levels(best: Incumbent) -> Iterator[None]:
    """Improve the plan until it is the best, and yield as each level is proved."""
    program = best.program
    boxes = [Box(program.lower[program.integer], program.upper[program.integer])]
    if not best.levels:
        find_any(program, best)
    for level in best.levels:
        best.watch.begin(level)
        best.watch.best = None if best.x is None else float(best.achievement[level])
        if boxes and not _is_at_floor(program, level, best):
            try:
                program = _presolved(_within(program, boxes))
            except Infeasible:
                if best.x is not None and any(box.holds(best.x[program.integer]) for box in boxes):
                    raise Stop("numerical trouble") from None
                boxes = []
            else:
                boxes = _minimise(program, level, best, _inside(program, boxes))
        if best.x is None:
            raise Infeasible
        if best.achievement[level] == -np.inf:
            raise Unbounded
        program = _held(program, level, best)
        yield


def _presolved(program: Program) -> Program:
    return switch_limits(tighten(program))


def _is_at_floor(program: Program, level: int, best: Incumbent) -> bool:
    value = float(best.achievement[level])
    return math.isfinite(value) and abs(value - program.floor(level)) <= program.tolerance(level, value)


def _minimise(program: Program, level: int, best: Incumbent, boxes: list[Box]) -> list[Box]:
    """Prove one level, and return the boxes that may hold another plan that ties on it."""
    tree = Tree(program, level, best, keep_ties=level != best.levels[-1])
    try:
        ties = tree.search(boxes, program.floor(level))
    except Unbounded:
        find_any(program, best)
        raise
    if best.x is None or _is_at_floor(program, level, best):
        return boxes
    return (
        _without_lone_plan(tree, ties, best.x[program.integer]) if len(ties) <= MOST_BOXES else [_hull(ties)]
    )


def _without_lone_plan(tree: Tree, boxes: list[Box], whole: Vector) -> list[Box]:
    """Show, while it is cheap, that no step away from the best plan ties with it: later levels are then free."""
    kept = []
    for box in boxes:
        if box.holds(whole):
            for j in np.flatnonzero(box.lower < box.upper).tolist():
                below, rest = box.split(j, whole[j] - 1)
                rest, above = rest.split(j, whole[j])
                others = (part for part in (below, above) if part.lower[j] <= part.upper[j])
                if any(tree.relax(part).value <= tree.cutoff for part in others):
                    break
                box = rest
        if (box.lower < box.upper).any():
            kept.append(box)
        else:
            tree.best.offer(box.lower)
    return kept


def find_any(program: Program, best: Incumbent) -> None:
    """Get some plan, or raise Infeasible."""
    if best.x is None:
        nothing = np.zeros(1)
        costs = np.zeros((1, len(program.lower)))
        flat = replace(program, costs=costs, constants=nothing, noise=nothing + 1e-9, grain=nothing)
        finder = Incumbent(flat, [0], best.engine, best.watch)
        best.watch.begin(None)
        flat = _presolved(flat)
        box = Box(flat.lower[flat.integer], flat.upper[flat.integer])
        Tree(flat, 0, finder, keep_ties=False).search([box], 0.0)
        if finder.x is not None:
            best.offer(finder.x[program.integer])
    if best.x is None:
        raise Infeasible


def _held(program: Program, level: int, best: Incumbent) -> Program:
    cost, value = program.costs[level], best.achievement[level]
    if _is_at_floor(program, level, best):
        lower, upper = program.lower, program.upper
        return replace(
            program, lower=np.where(cost < 0, upper, lower), upper=np.where(cost > 0, lower, upper)
        )
    return program.with_cap(level, value + program.tolerance(level, value))


def _hull(boxes: list[Box]) -> Box:
    return Box(np.min([box.lower for box in boxes], axis=0), np.max([box.upper for box in boxes], axis=0))


def _within(program: Program, boxes: list[Box]) -> Program:
    hull, whole = _hull(boxes), program.integer
    lower, upper = program.lower.copy(), program.upper.copy()
    lower[whole], upper[whole] = np.maximum(lower[whole], hull.lower), np.minimum(upper[whole], hull.upper)
    return replace(program, lower=lower, upper=upper)


def _inside(program: Program, boxes: list[Box]) -> list[Box]:
    lower, upper = program.lower[program.integer], program.upper[program.integer]
    cut = [Box(np.maximum(box.lower, lower), np.minimum(box.upper, upper)) for box in boxes]
    return [box for box in cut if (box.lower <= box.upper).all()]
