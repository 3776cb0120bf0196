"""The branching rule: reliability branching (Achterberg, Koch and Martin, 2005).

A pseudocost is how much the bound has risen, on average, for each unit by which a branch moved a variable.
A variable with no history yet gets one by strong branching: a few pivots on each of its two sides.
"""

from collections.abc import Callable

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.sparse import Indices, Vector


class Pseudocosts:
    def __init__(self, size: int) -> None:
        self._sums, self._counts = np.zeros((2, size)), np.zeros((2, size))

    def learn(self, j: int, move: float, rise: float) -> None:
        side = int(move > 0)
        if not np.isfinite(rise):
            rise = tol.INFEASIBLE_PSEUDOCOST * self._mean
        self._sums[side, j] += max(0.0, rise) / max(abs(move), tol.LEAST_FRACTION)
        self._counts[side, j] += 1

    def halve_weights(self) -> None:
        """What is learnt from now on counts twice as much."""
        self._sums /= 2
        self._counts /= 2

    def choose(
        self,
        values: Vector,
        candidates: Indices,
        strong_branch: Callable[[int, bool], float] | None = None,
        most: float = np.inf,
    ) -> int:
        """`strong_branch(j, up)` gives the rise of the bound on one side of variable j. No more than `most` counts."""
        if strong_branch and len(candidates) > 1:
            ranked = candidates[np.argsort(-self._scores(values, candidates), kind="stable")]
            unreliable = ranked[self._counts[:, ranked].min(axis=0) == 0]
            for j in unreliable[: tol.STRONG_BRANCHING_CANDIDATES].tolist():
                self.learn(j, -(values[j] % 1), strong_branch(j, False))
                self.learn(j, 1 - values[j] % 1, strong_branch(j, True))
        return int(candidates[np.argmax(self._scores(values, candidates, most))])

    @property
    def _mean(self) -> float:
        return float(self._sums.sum() / max(1, self._counts.sum()))

    def _scores(self, values: Vector, candidates: Indices, most: float = np.inf) -> Vector:
        """The product of the rises that are expected on the two sides."""
        mean, counts = self._mean or 1.0, self._counts[:, candidates]
        rates = np.divide(
            self._sums[:, candidates], counts, out=np.full(counts.shape, mean), where=counts > 0
        )
        down, up = rates + tol.LEAST_PSEUDOCOST * mean
        fraction = values[candidates] % 1
        scores: Vector = np.minimum(most, down * fraction) * np.minimum(most, up * (1 - fraction))
        return scores
