"""The dual simplex method: from a basis that no move improves, bring the point inside its bounds.

It finds the optimum again after a branch or a cut. The leaving row is chosen by dual steepest edge
(Forrest and Goldfarb, 1992), and the ratio test passes over bounded variables by flipping them (Maros, 2003).
After a long run of degenerate pivots, the costs are perturbed, which breaks the ties that cycling needs;
the caller puts the true costs back.
"""

from collections.abc import Iterator

import numpy as np

from smolap.engine import tolerances as tol
from smolap.engine.lp.basis import Singular
from smolap.engine.lp.protocol import Outcome
from smolap.engine.lp.simplex_state import SimplexState
from smolap.engine.sparse import Indices, Vector

GOLDEN_RATIO = (1 + 5**0.5) / 2  # The fractions of its multiples are all different, and evenly spread.


def dual_steps(state: SimplexState, cutoff: float) -> Iterator[Outcome | None]:
    """Yields None after each step, and the outcome at the end."""
    slack, span = state.primal_tolerance(), state.upper - state.lower
    degenerate = 0
    while True:
        violations = state.violations()
        merit = np.where(violations > slack[state.basic], violations * violations / state.edge_weights, 0)
        if not merit.any():
            yield "optimal"
            return
        if cutoff < np.inf and state.cost @ state.z > cutoff:
            yield "cut off"
            return
        position = int(merit.argmax())
        leaving = state.basic[position]
        to_upper = bool(state.z[leaving] > state.upper[leaving])
        inverse, row = state.row(position)
        needed = violations[position] - slack[leaving]
        entering, flips = _ratio_test(state, row if to_upper else -row, span, needed)
        if entering < 0:
            if state.basis.updates:
                state.refactor()
            elif violations[position] > tol.DEVIATION * (np.abs(row) @ np.abs(state.z)) + 10 * slack[leaving]:
                state.farkas = inverse
                yield "infeasible"
                return
            else:
                slack[leaving] = 2 * violations[position]  # Rounding alone explains it.
            continue
        column = state.column(entering)
        if state.refactor_if_inaccurate(column[position], row[entering]):
            continue
        if not column[position]:
            raise Singular
        degenerate = degenerate + 1 if abs(state.reduced[entering]) < tol.DEGENERATE_STEP else 0
        if len(flips):
            _flip(state, flips)
        _update_edge_weights(state, position, column, inverse)
        state.pivot(position, entering, column, row, to_upper)
        if degenerate > tol.PIVOTS_BEFORE_PERTURBATION:
            _perturb(state)
            degenerate, cutoff = 0, np.inf
        yield None


def _ratio_test(state: SimplexState, row: Vector, span: Vector, needed: float) -> tuple[int, Indices]:
    """The bound-flipping ratio test: the entering variable (-1 if none will do), and those to flip."""
    helps = row * state.move
    if len(state.free):
        helps[state.free] = np.abs(row[state.free])
    fresh = state.basis.updates == 0
    for smallest in (tol.PIVOT, tol.ZERO * np.abs(row).max()) if fresh else (tol.PIVOT,):
        candidates = (helps > smallest).nonzero()[0]
        size = helps[candidates]
        room = np.maximum(0, state.reduced[candidates] * state.move[candidates])
        order = (room / size).argsort(kind="stable")
        passed = int((size * span[candidates])[order].cumsum().searchsorted(needed))
        if passed < len(order):
            rest = order[passed:]
            size, room = size[rest], room[rest]
            longest = ((room + tol.DUAL_FEASIBILITY) / size).min()
            best = rest[np.where(room / size <= longest, size, 0).argmax()]
            return int(candidates[best]), candidates[order[:passed]]
    return -1, candidates


def _flip(state: SimplexState, flips: Indices) -> None:
    state.z[flips] = np.where(state.move[flips] > 0, state.upper[flips], state.lower[flips])
    state.move[flips] *= -1
    state.z[state.basic] -= state.basis.solve(state.matrix.times(state.z))


def _update_edge_weights(state: SimplexState, position: int, column: Vector, inverse: Vector) -> None:
    length = inverse @ inverse
    ratio = column / column[position]
    weights = state.edge_weights + ratio * (ratio * length - 2 * state.basis.solve(inverse))
    weights[position] = length / column[position] ** 2
    state.edge_weights = weights.clip(*tol.EDGE_WEIGHTS)


def _perturb(state: SimplexState) -> None:
    spread = 1 + np.arange(len(state.z)) * GOLDEN_RATIO % 1
    shift = state.move * spread * tol.PERTURBATION * (1 + np.abs(state.cost))
    state.cost = state.cost + shift
    state.reduced += shift
