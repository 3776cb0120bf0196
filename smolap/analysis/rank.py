"""Ranking candidates on several criteria: entropy weights, the user's judgements, and TOPSIS scores.

For m candidates, with p = a criterion's values over their sum, its entropy is E = -sum(p ln p) / ln m, and
its weight is in proportion to (1 - E) times its judgement. TOPSIS scales each criterion to unit length and
weights it; a score is the distance to the worst point over the sum of the distances to the best and worst.
"""

import math
from bisect import bisect_right
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from smolap.analysis.shared.weights import shares
from smolap.model import InputError
from smolap.model.wording import number
from smolap.tables.figures import Figures


@dataclass(frozen=True)
class Ranking:
    """`lower` are the criteria that are better when low. `scores` run from 0 to 1, in the table's order."""

    candidates: Figures
    lower: Collection[int]
    entropy_weights: tuple[float, ...]
    judgements: Sequence[float] | None
    weights: tuple[float, ...]
    scores: tuple[float, ...]

    @property
    def places(self) -> tuple[int, ...]:
        """From 1 for the best. Candidates that tie share a place."""
        scores = [round(score, 12) for score in self.scores]
        ascending = sorted(scores)
        return tuple(1 + len(scores) - bisect_right(ascending, score) for score in scores)


def rank(
    candidates: Figures, lower: Collection[int] = (), judgements: Sequence[float] | None = None
) -> Ranking:
    """`candidates` has a row for each candidate, and a column for each criterion."""
    _check(candidates)
    columns = list(zip(*candidates.values))
    divergences = [_divergence(column) for column in columns]
    if not any(divergences):
        raise InputError("the candidates are the same on every criterion, so they cannot be ranked")
    entropy_weights = weights = _scaled(divergences)
    if judgements is not None:
        judged = shares(judgements, candidates.columns, "judgement", "criterion")
        products = [weight * judgement for weight, judgement in zip(entropy_weights, judged)]
        if not any(products):
            raise InputError("every criterion on which the candidates differ has a judgement of 0; raise one")
        weights = _scaled(products)
    return Ranking(candidates, lower, entropy_weights, judgements, weights, _topsis(columns, weights, lower))


def _check(candidates: Figures) -> None:
    if (count := len(candidates.names)) < 2:
        raise InputError(f"a ranking needs at least two candidates, one to a row; not {count}")
    for name, row in zip(candidates.names, candidates.values):
        for criterion, value in zip(candidates.columns, row):
            if value < 0:
                raise InputError(
                    f"{criterion} is {number(value)} for {name}, and entropy weights need figures that "
                    "are not negative; measure this criterion from a lower zero"
                )


def _divergence(column: Sequence[float]) -> float:
    """In proportion to 1 - E, as sum(r ln r - r + 1) for r = value / mean: no term of it is negative."""
    if min(column) == max(column):
        return 0.0
    mean = math.fsum(column) / len(column)
    ratios = [value / mean for value in column]
    return math.fsum(max(0.0, r * math.log(r) - (r - 1)) if r else 1.0 for r in ratios)


def _scaled(values: Sequence[float]) -> tuple[float, ...]:
    total = math.fsum(values)
    return tuple(value / total for value in values)


def _topsis(
    columns: Sequence[Sequence[float]], weights: Sequence[float], lower: Collection[int]
) -> tuple[float, ...]:
    """With the criteria that are better when low negated, the best point is the highest on each."""
    scaled = []
    for position, (column, weight) in enumerate(zip(columns, weights)):
        if weight:
            length = math.hypot(*column) * (-1 if position in lower else 1)
            scaled.append([weight * (value / length) for value in column])
    best, worst = [max(column) for column in scaled], [min(column) for column in scaled]
    distances = [(math.dist(point, worst), math.dist(point, best)) for point in zip(*scaled)]
    return tuple(to_worst / (to_worst + to_best) for to_worst, to_best in distances)
