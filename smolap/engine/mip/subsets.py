"""All subsets of a few items at once, for the core of a 0-1 knapsack."""

from functools import cache

import numpy as np

from smolap.engine.sparse import Vector


@cache
def subsets(size: int) -> Vector:
    """Column s has the binary digits of s."""
    return (np.arange(2**size) >> np.arange(size)[:, None] & 1).astype(float)


def least_by_item(losses: Vector) -> Vector:
    """From a loss for each subset: for each item, the least without it and the least with it."""
    size = len(losses).bit_length() - 1
    square = losses.reshape(-1, 2 ** (size // 2))
    halves = (square.min(axis=0), size // 2), (square.min(axis=1), size - size // 2)
    return np.hstack([(half + _barred(count)).min(axis=2) for half, count in halves])


@cache
def _barred(size: int) -> Vector:
    return np.where([subsets(size), 1 - subsets(size)], np.inf, 0)
