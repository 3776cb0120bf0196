"""The shadow price and range of each target or limit, and what blocks the missed goals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Unpack

from smolap.analysis.shared.obstacles import Obstacles, missed_goals, obstacles
from smolap.analysis.shared.runner import Control, Runner
from smolap.analysis.shared.steps import plan_of
from smolap.engine import SolveResult
from smolap.engine.explain import shadow_prices
from smolap.engine.explain.shadow_prices import Price
from smolap.model import InputError, Model, edits
from smolap.model.labels import GOODS, LINKS
from smolap.model.wording import listed

MOST_GOALS = 12
_ROOM = 100  # Times each M.


@dataclass(frozen=True)
class Prices:
    """`obstacles` covers the most important of the `missed` goals. A cancel cuts both lists short."""

    solution: SolveResult
    prices: tuple[Price, ...]
    obstacles: tuple[Obstacles, ...]
    missed: int
    cancelled: bool


def prices(solution: SolveResult, rows: Sequence[int] | None = None, **control: Unpack[Control]) -> Prices:
    """For `rows`, or for every row that has a target or a limit."""
    missed = missed_goals(solution.model, plan_of(solution))
    if rows is not None:
        rows = list(dict.fromkeys(rows))
        if bare := [solution.model.row_names[i] for i in rows if solution.model.rows[i].target is None]:
            raise InputError(f"a goal with no target has no price; leave out {listed(bare)}")
        missed = [(level, goal) for level, goal in missed if goal.row in rows]
    roomy = replace(solution, model=_with_room(solution.model))
    with Runner(control) as run:
        found = shadow_prices.prices(roomy, rows, cancel=run.cancel)
        explained = [
            obstacles(solution, level, goal, run)
            for level, goal in (missed[:MOST_GOALS] if rows is None else missed)
            if not run.cancelled
        ]
    return Prices(solution, tuple(found), tuple(explained), len(missed), run.cancelled)


def _with_room(model: Model) -> Model:
    """A study's bounds and M's fit its present demands and follow any change, so they must not limit a price."""
    network = model.network
    if not (model.study and network) or network.is_plain:
        return model
    goods = (j for role in GOODS for j in network.positions("variable", role))
    unlimited = edits.with_bounds(model, {j: (model.variables.lower[j], math.inf) for j in goods})
    links = {i: model.rows.matrix[i] for role in LINKS for i in network.positions("row", role)}
    wider = {
        i: (columns, [a * _ROOM if a < 0 else a for a in values]) for i, (columns, values) in links.items()
    }
    return replace(unlimited, rows=model.rows.with_entries(wider))
