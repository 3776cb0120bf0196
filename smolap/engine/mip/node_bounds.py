"""A node of the search: bounds on the integer variables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from smolap.engine.program import Program
from smolap.engine.sparse import Vector


@dataclass(frozen=True, eq=False)
class NodeBounds:
    lower: Vector
    upper: Vector

    @staticmethod
    def of(program: Program) -> "NodeBounds":
        return NodeBounds(program.lower[program.integer], program.upper[program.integer])

    @staticmethod
    def around(nodes: Sequence["NodeBounds"]) -> "NodeBounds":
        return NodeBounds(
            np.min([node.lower for node in nodes], axis=0), np.max([node.upper for node in nodes], axis=0)
        )

    def __and__(self, other: "NodeBounds") -> "NodeBounds":
        return NodeBounds(np.maximum(self.lower, other.lower), np.minimum(self.upper, other.upper))

    @property
    def is_empty(self) -> bool:
        return bool((self.lower > self.upper).any())

    @property
    def is_point(self) -> bool:
        return bool((self.lower == self.upper).all())

    def holds(self, whole: Vector) -> bool:
        return bool(((self.lower <= whole) & (whole <= self.upper)).all())

    def lies_in(self, other: "NodeBounds") -> bool:
        return other.holds(self.lower) and other.holds(self.upper)

    def split(self, j: int, below: float) -> tuple["NodeBounds", "NodeBounds"]:
        """The part with variable j at `below` or less, and the rest."""
        lower, upper = self.lower.copy(), self.upper.copy()
        upper[j], lower[j] = below, below + 1
        return NodeBounds(self.lower, upper), NodeBounds(lower, self.upper)

    def split_around(self, j: int, value: float) -> list["NodeBounds"]:
        """The part with variable j at this value, then those below and above it, if any."""
        below, rest = self.split(j, value - 1)
        at, above = rest.split(j, value)
        return [part for part in (at, below, above) if not part.is_empty]

    def confine(self, program: Program) -> Program:
        both, lower, upper = self & NodeBounds.of(program), program.lower.copy(), program.upper.copy()
        lower[program.integer], upper[program.integer] = both.lower, both.upper
        return replace(program, lower=lower, upper=upper)
