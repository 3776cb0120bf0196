"""A 0-1 knapsack for each site, all solved at once, for weights of any size.

Take a site's items in order of profit for their weight, and let `rate` be that of the first that does not fit. Any
packing then earns the continuous optimum less a loss: `rate` for each unit of room that it leaves, and
`|profit - rate * weight|` for each item on which it differs from that greedy packing. The items for which this is
least are the core, whose subsets are enumerated. A packing that differs outside the core loses at least what the
next item does, so the bound holds even where the core misses the best packing.
"""

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.mip.subsets import subsets
from smolap.engine.sparse import Indices, Vector


class Knapsacks:
    """`most` bounds each site's profit, and `taken` marks the best packing that was found."""

    def __init__(self, site: Indices, profit: Vector, weight: Vector, room: Vector) -> None:
        self._site, self._profit, self._weight, count = site, profit, weight, len(room)
        self.taken = profit > 0
        items = self.taken.nonzero()[0]
        self.most = np.bincount(site[items], profit[items], count).astype(float)
        self._rate, self._loss = np.zeros((2, count))
        is_full = np.bincount(site[items], weight[items], count) > room
        self._full = full = is_full.nonzero()[0]
        if not len(full):
            return
        items = items[is_full[site[items]] & (weight[items] > 0)]
        row = (is_full.cumsum() - 1)[site[items]]
        items = items[_order(row, weight[items] / profit[items])]
        sizes = np.bincount(row)
        row, starts = np.arange(len(full)).repeat(sizes), sizes.cumsum() - sizes
        profit, weight, room = profit[items], weight[items], room[full]

        load = weight.cumsum()
        fits = load <= (room + load[starts] - weight[starts])[row]
        critical = starts + np.minimum(np.bincount(row, fits).astype(np.intp), sizes - 1)
        rate = profit[critical] / weight[critical]
        margin = profit - rate[row] * weight
        self.most[full] += rate * room - np.bincount(row, profit - margin * fits)
        left = room - np.bincount(row, weight * fits)

        size = min(tol.KNAPSACK_CORE, sizes.max())
        ranks = np.arange(size + 1)
        at = _order(row, np.abs(margin))[np.minimum(starts[:, None] + ranks, len(row) - 1)]
        exists = ranks < sizes[:, None]
        changes = np.where(exists, np.abs(margin[at]), np.inf)
        self._outside, at, exists = changes[:, -1], at[:, :-1], exists[:, :-1]
        added = np.where(fits[at], -exists.astype(float), exists) * weight[at]
        digits = subsets(size)
        losses = (np.where(exists, changes[:, :-1], 0) - rate[:, None] * added) @ digits
        np.putmask(losses, added @ digits > left[:, None], np.inf)
        best = losses.argmin(axis=1)
        self._losses, self._unused = losses, rate * left
        self._rate[full] = rate
        self._loss[full] = np.minimum(losses[np.arange(len(full)), best] + self._unused, self._outside)
        self.most -= self._loss
        self._core, self._exists, self._greedy = items[at], exists, fits[at]
        fits[at[exists & (digits[:, best].T > 0)]] ^= True
        self.taken[items] = fits

    def penalties(self) -> tuple[Vector, Vector]:
        """For each item, the least fall of its site's `most` if it must be left out, and if it must be taken."""
        margin, loss = self._profit - self._rate[self._site] * self._weight, self._loss[self._site]
        without, with_it = (
            np.maximum(0, margin - loss),
            np.maximum(0, np.maximum(-margin - loss, -self._profit)),
        )
        for k in range(self._core.shape[1] if len(self._full) else 0):
            exists, item, greedy = self._exists[:, k], self._core[:, k], self._greedy[:, k]
            kept, changed = self._losses.reshape(len(item), -1, 2, 2**k).min(axis=(1, 3)).T + self._unused
            kept = np.minimum(kept, self._outside) - loss[item]
            changed = np.minimum(changed, self._outside + np.abs(margin[item])) - loss[item]
            without[item[exists]] = np.where(greedy, changed, kept)[exists]
            with_it[item[exists]] = np.where(greedy, kept, changed)[exists]
        return without, with_it


def _order(row: Indices, key: Vector) -> Indices:
    """Sorted by row, and within a row by key."""
    order = key.argsort()
    return order[row[order].astype(np.uint16 if row.max() < 2**16 else np.intp).argsort(kind="stable")]
