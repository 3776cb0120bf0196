"""Branch-and-bound on one level, keeping the ties for the levels that follow.

A node is a box of bounds on the integer variables. It is dropped when its relaxation is worse than the best
plan, and parked when the two tie: a later level may still tell them apart. The next level then searches the
parked boxes alone, so pruning works on the whole achievement vector and nothing is proved twice.

A relaxation that looks whole proves nothing by itself. It is offered as a plan, and its node is closed only if
the plan that comes of it reaches the node's bound; if not, the node is split like any other.
"""

import heapq
import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from smolap.engine.branching import Pseudocosts
from smolap.engine.continuous import Unbounded
from smolap.engine.incumbent import Incumbent
from smolap.engine.lp import Lp, Result
from smolap.engine.program import Program
from smolap.engine.sparse import Vector
from smolap.engine.switches import switch_cuts
from smolap.engine.watch import Stop

WHOLE = 1e-7  # A value this near a whole number is worth offering as one.


@dataclass(frozen=True, eq=False)
class Box:
    lower: Vector
    upper: Vector

    def split(self, j: int, below: float) -> tuple["Box", "Box"]:
        lower, upper = self.lower.copy(), self.upper.copy()
        upper[j], lower[j] = below, below + 1
        return Box(self.lower, upper), Box(lower, self.upper)

    def holds(self, whole: Vector) -> bool:
        return bool(((self.lower <= whole) & (whole <= self.upper)).all())


@dataclass(frozen=True, eq=False)
class Node:
    """`basis` is the parent's. `branch` is the variable that was split, and how far that moved it."""

    box: Box
    bound: float = -math.inf
    basis: object = None
    branch: tuple[int, float] | None = None


class Tree:
    def __init__(self, program: Program, level: int, best: Incumbent, keep_ties: bool) -> None:
        self.program, self.level, self.best, self.watch = program, level, best, best.watch
        self.keep_ties = keep_ties
        self.columns = np.flatnonzero(program.integer)
        self.lp = Lp(program, best.engine, self.watch)
        self.lp.aim(program.costs[level], program.constants[level])
        self.pool, self.pool_limit = switch_cuts(program)
        self.pseudocosts = Pseudocosts(len(self.columns))
        self.parked: list[Node] = []
        self._open: list[tuple[float, int, Node]] = []
        self._tickets = itertools.count(0, -1)
        self._evaluated = 0

    @property
    def value(self) -> float:
        return float(self.best.achievement[self.level])

    @property
    def cutoff(self) -> float:
        """A bound above this leaves no room for a better plan, nor for a tie that would matter."""
        if self.value == math.inf:
            return math.inf
        if self.value == -math.inf:
            raise Unbounded
        doubt = 1e3 * self.program.tolerance(self.level, self.value)
        return self.value + doubt - (0 if self.keep_ties else self.program.grain[self.level])

    def cannot_improve(self, bound: float) -> bool:
        if math.isinf(self.value):
            return bound >= self.value
        tolerance = self.program.tolerance(self.level, self.value)
        return bool(
            bound >= self.value - max(10 * tolerance, self.program.grain[self.level] - 1e3 * tolerance)
        )

    def search(self, boxes: list[Box], floor: float) -> list[Box]:
        """Prove the best plan optimal within the boxes, and return the parts of them that may tie with it."""
        for box in boxes:
            self._push(Node(box, floor))
        while self._open:
            node: Node | None = heapq.heappop(self._open)[2]
            warm = False
            while node:
                self.watch.bound = min(node.bound, self._open[0][0] if self._open else math.inf, self.value)
                node, warm = self._plunge(self._visit(node, warm)), True
        return [node.box for node in self.parked if node.bound <= self.cutoff]

    def relax(self, box: Box, iterations: int = 2**31 - 1) -> Result:
        self.lp.lower[self.columns], self.lp.upper[self.columns] = box.lower, box.upper
        result = self.lp.solve(self.cutoff, iterations)
        if result.outcome == "unbounded":
            raise Unbounded
        return Result("cut off", math.inf) if result.outcome == "cut off" else result

    def _push(self, node: Node) -> None:
        self.watch.nodes_generated += 1
        heapq.heappush(self._open, (node.bound, next(self._tickets), node))

    def _plunge(self, children: list[Node]) -> Node | None:
        """Go on with the first child while it is promising, since its basis is at hand; queue the rest."""
        following = children[0] if children else None
        if following and self._open and self.value < math.inf:
            lowest = self._open[0][0]
            if following.bound > lowest + 0.5 * (self.value - lowest):
                following = None
        for child in children:
            if child is following:
                self.watch.nodes_generated += 1
            else:
                self._push(child)
        return following

    def _closes(self, node: Node) -> bool:
        if not self.cannot_improve(node.bound):
            return False
        if self.keep_ties and node.bound <= self.cutoff and node.bound < math.inf:
            self.parked.append(replace(node, basis=None))
        return True

    def _visit(self, node: Node, warm: bool) -> list[Node]:
        """Solve a node's relaxation, and return the nodes that take its place."""
        self.watch.check()
        if self._closes(node):
            return []
        self.watch.nodes_evaluated += 1
        self._evaluated += 1
        if np.array_equal(node.box.lower, node.box.upper):
            self.best.offer(node.box.lower)
            return []
        if node.basis is not None and not warm:
            self.lp.engine.restore(node.basis)
        result, x = self._relax_with_cuts(node)
        if x is None:
            return self._unsolved(node, result)
        bound, values = max(node.bound, result.value), x[self.columns]
        basis = self.lp.engine.save()
        distance = np.abs(values - np.round(values))
        if not self.cannot_improve(bound):
            self._look_for_plans(values, distance)
        node = Node(self._narrowed(node.box, values, result.value), bound, basis)
        if self._closes(node):
            return []
        return self._branch(node, values, distance)

    def _relax_with_cuts(self, node: Node) -> tuple[Result, Vector | None]:
        result = self.relax(node.box)
        if node.branch and result.outcome != "failed":
            self.pseudocosts.learn(*node.branch, min(result.value, self.cutoff) - node.bound)
        while result.outcome == "optimal":
            x = self.lp.point()
            broken = self.pool.times(x) - self.pool_limit > (1e-3 if self._evaluated == 1 else CUT)
            if not broken.any():
                return result, x
            self.lp.add_rows(self.pool.select(rows=broken), self.pool_limit[broken])
            self.pool, self.pool_limit = self.pool.select(rows=~broken), self.pool_limit[~broken]
            result = self.relax(node.box)
        return result, None

    def _unsolved(self, node: Node, result: Result) -> list[Node]:
        """Drop a node with no optimum, unless the engine failed or the best plan itself shows it wrong."""
        box, best = node.box, self.best.x
        refuted = result.outcome == "infeasible" and best is not None and box.holds(best[self.columns])
        if result.outcome != "failed" and not refuted:
            return []
        finite = np.flatnonzero((box.lower < box.upper) & np.isfinite(box.upper - box.lower))
        if not len(finite):
            raise Stop("numerical trouble")
        j = int(finite[0])
        return [Node(part, node.bound) for part in box.split(j, (box.lower[j] + box.upper[j]) // 2)]

    def _look_for_plans(self, values: Vector, distance: Vector) -> None:
        if distance.max() <= WHOLE:
            self.best.offer(values)
        if self._evaluated == 1 or distance.max() <= WHOLE:
            self.best.offer(np.ceil(values - 1e-12))
            self.best.offer(values)

    def _narrowed(self, box: Box, values: Vector, bound: float) -> Box:
        """Reduced-cost fixing: no variable can move so far that its reduced cost alone passes the cutoff."""
        if self.cutoff == math.inf or bound > self.cutoff:
            return box
        reduced = self.lp.reduced_costs()[self.columns]
        with np.errstate(divide="ignore", invalid="ignore"):
            steps = np.floor((self.cutoff - bound) / np.abs(reduced) + 1e-6)
            upper = np.where((reduced > 0) & (values == box.lower), box.lower + steps, box.upper)
            lower = np.where((reduced < 0) & (values == box.upper), box.upper - steps, box.lower)
        return Box(np.maximum(box.lower, lower), np.minimum(box.upper, upper))

    def _branch(self, node: Node, values: Vector, distance: Vector) -> list[Node]:
        box = node.box
        if np.array_equal(box.lower, box.upper):
            return [node]
        if distance.max() <= WHOLE:
            j = int(np.argmax(np.where(box.lower < box.upper, distance, -1)))
            parts = box.split(j, min(math.floor(values[j]), box.upper[j] - 1))
            return [replace(node, box=part) for part in parts]

        def trial(j: int, up: bool) -> float:
            result = self.relax(box.split(j, math.floor(values[j]))[up], iterations=STRONG)
            self.lp.engine.restore(node.basis)
            return max(0.0, min(result.value, self.cutoff) - node.bound)

        j = self.pseudocosts.choose(values, np.flatnonzero(distance > WHOLE), trial)
        fraction = values[j] % 1
        down, up = box.split(j, math.floor(values[j]))
        children = [
            replace(node, box=up, branch=(j, 1 - fraction)),
            replace(node, box=down, branch=(j, -fraction)),
        ]
        return children if fraction > UP else children[::-1]


import os

CUT = float(os.environ.get("CUT", 0.05))
STRONG = int(os.environ.get("STRONG", 30))
UP = float(os.environ.get("UP", 0.3))
