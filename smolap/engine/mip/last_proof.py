"""The last proof of a level in a series of solves, which also holds for any restriction of its program.

A sweep often changes only a later level, or tightens a limit that the best plan still keeps. No plan of the new program
can then beat the old optimum, and all that tie with it lie in the old nodes or among the old offers. So if one of
those offers still reaches that optimum, the level needs no search.
"""

from typing import NamedTuple

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.mip.incumbent import Incumbent
from smolap.engine.mip.node_bounds import NodeBounds
from smolap.engine.presolve import without_loose_rows
from smolap.engine.program import Program
from smolap.engine.sparse import Vector


class LevelProof(NamedTuple):
    """In the `searched` nodes no plan costs less than `cost`, and any that ties is `offered` or in a `tied` node."""

    program: Program
    searched: list[NodeBounds]
    cost: float
    offered: list[Vector]
    tied: list[NodeBounds]


class LastProof:
    """For one presolved level and its nodes. The last level has a proof apart, since its search keeps no ties."""

    def __init__(self, program: Program, level: int, best: Incumbent, nodes: list[NodeBounds]) -> None:
        self._program, self._level, self._best, self._nodes = program, level, best, nodes
        self._proofs, self._key = best.warm_start.proofs, (level, level == best.levels[-1])

    def recall(self) -> list[NodeBounds] | None:
        """The nodes that may hold a plan which ties, if the last proof proves this level too."""
        proof: LevelProof | None = self._proofs.get(self._key)
        if proof is None or not self._is_covered_by(proof):
            return None
        for whole in proof.offered:
            self._best.offer(whole)
        is_reached = self._best.reaches(self._level, proof.cost + self._program.constants[self._level])
        return proof.tied if is_reached else None

    def keep(self, tied: list[NodeBounds]) -> None:
        program, level, best = self._program, self._level, self._best
        if best.x is not None and len(program.lower) >= tol.LARGE_PROGRAM:
            cost = best.achievement[level] - program.constants[level]
            self._proofs[self._key] = LevelProof(program, self._nodes, cost, best.tied_offers(level), tied)

    def _is_covered_by(self, proof: LevelProof) -> bool:
        new, old, level = self._program, proof.program, self._level
        return (
            np.array_equal(new.integer, old.integer)
            and np.array_equal(new.costs[level], old.costs[level])
            and all(any(node.lies_in(wider) for wider in proof.searched) for node in self._nodes)
            and _is_restriction(without_loose_rows(new, level), without_loose_rows(old, level))
        )


def _is_restriction(new: Program, old: Program) -> bool:
    """Whether the two have the same rows and columns, and each row and bound of `new` is at least as tight."""
    rows, old_rows = new.matrix, old.matrix
    places = (rows.row, old_rows.row), (rows.column, old_rows.column), (new.equal, old.equal)
    if not all(np.array_equal(*pair) for pair in places):
        return False
    may_rise = (new.lower >= 0)[rows.column] & ~new.equal[rows.row]
    return bool(
        np.where(may_rise, rows.value >= old_rows.value, rows.value == old_rows.value).all()
        and np.where(new.equal, new.limit == old.limit, new.limit <= old.limit).all()
        and ((old.lower <= new.lower) & (new.upper <= old.upper)).all()
        and (new.step == old.step)[old.lower < old.upper].all()
    )
