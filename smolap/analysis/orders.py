"""The plans that every order of some levels leads to.

An order is a chain of subproblems: minimise this level, with those levels settled at those values. Orders
with the same subproblem share its answer. A level's minimum with fewer levels settled is a lower bound, so a
known plan that reaches that bound answers a subproblem with no solve. Subproblems with few levels settled
therefore come first, and each solve runs on to the end of its order.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import permutations
from typing import NamedTuple, Unpack

from smolap.analysis.shared.runner import Control, Runner, Tally
from smolap.analysis.shared.steps import check_levels, known_feasible, minimising, plan_of, restated, same
from smolap.engine import Options, SolveResult
from smolap.model import InputError, Model, edits
from smolap.model.errors import MAX_RUNS

Order = tuple[int, ...]
Settled = frozenset[tuple[int, float]]
Subproblem = tuple[Settled, int]


class OrderOutcome(NamedTuple):
    """The orders that end alike. `achievement` goes by the model's own levels, and is empty with no plan.

    `solution` is that of `order`, which is one of them, with the model's levels put in that order.
    """

    orders: tuple[Order, ...]
    achievement: tuple[float, ...]
    order: Order
    solution: SolveResult


@dataclass(frozen=True)
class Orders:
    """After a cancel, `outcomes` hold fewer orders than `total`."""

    model: Model
    levels: tuple[int, ...]
    outcomes: tuple[OrderOutcome, ...]
    total: int
    solves: int

    @property
    def complete(self) -> bool:
        return sum(len(each.orders) for each in self.outcomes) == self.total


def orders(
    model: Model,
    levels: Iterable[int] | None = None,
    options: Options = Options(),
    **control: Unpack[Control],
) -> Orders:
    """Permute `levels`, or all of them, among their own places."""
    moved = tuple(sorted(set(range(len(model.levels)) if levels is None else levels)))
    every = _every_order(model, moved)
    progress = control.get("progress")
    search = _OrderSearch(model, options)
    waiting = [_Chain(order) for order in every]
    with Runner(control | {"progress": None}) as run:
        while waiting and not run.cancelled:
            search.advance(waiting, run)
            if progress:
                progress(Tally(len(search.ends), len(every)))
    for chain in waiting:
        search.follow(chain)
    return Orders(model, moved, search.outcomes(), len(every), run.done)


def _every_order(model: Model, moved: Sequence[int]) -> list[Order]:
    check_levels(model, moved)
    if len(moved) < 2:
        raise InputError("orders need at least two levels to permute")
    if math.factorial(len(moved)) > MAX_RUNS:
        most = max(n for n in range(len(moved)) if math.factorial(n) <= MAX_RUNS)
        raise InputError(
            f"{len(moved)} levels have too many orders; the limit is {MAX_RUNS:,}, "
            f"so choose at most {most} levels to permute"
        )
    places = (dict(zip(moved, each)) for each in permutations(moved))
    return [tuple(place.get(k, k) for k in range(len(model.levels))) for place in places]


@dataclass
class _Chain:
    """One order, as far as it is answered. `latest` has a plan that reaches every settled value."""

    order: Order
    settled: Settled = frozenset()
    latest: SolveResult | None = None

    @property
    def depth(self) -> int:
        return len(self.settled)

    @property
    def subproblem(self) -> Subproblem:
        return self.settled, self.order[self.depth]

    def __lt__(self, other: "_Chain") -> bool:
        return (self.depth, self.order) < (other.depth, other.order)


class _OrderSearch:
    """Only what is proved is shared. An order that is not proved is answered by its own solve."""

    def __init__(self, model: Model, options: Options) -> None:
        self.model, self.options = model, options
        self.ends: dict[Order, SolveResult] = {}
        self._values: dict[int, list[float]] = defaultdict(list)
        self._plans: dict[tuple[float, ...], SolveResult] = {}
        self._least: dict[int, dict[Settled, float]] = defaultdict(dict)
        self._answers: dict[Subproblem, tuple[float, SolveResult]] = {}
        # A relaxed level is not held at the value that its plan shows, so such plans give no bounds.
        self._shares = not options.relax

    def advance(self, waiting: list[_Chain], run: Runner) -> None:
        """Finish orders that need no solve, and solve for the first few that do. `waiting` is a heap."""
        asked: dict[object, _Chain] = {}
        width, held_back = run.batch_size(len(waiting)), []
        while waiting and len(asked) < width:
            chain = heappop(waiting)
            depth = chain.depth
            if self.follow(chain):
                continue
            if chain.depth > depth:
                heappush(waiting, chain)
            else:
                held_back.append(chain)
                asked.setdefault(chain.subproblem if self._shares else chain.order, chain)
        jobs = [(self.model, self._options(chain)) for chain in asked.values()]
        for chain, solution in zip(asked.values(), run.solve_all(jobs)):
            if solution.status == "infeasible" and not chain.settled:  # That is so in every order.
                self.ends |= {each.order: solution for each in (*held_back, *waiting)}
            elif solution.reason != "cancelled":
                self._record(chain, known_feasible(solution))
        for chain in held_back:
            heappush(waiting, chain)

    def follow(self, chain: _Chain) -> bool:
        """Answer as much of an order as is known. True if that is all of it."""
        while chain.order not in self.ends:
            answer = self._answer(chain.subproblem)
            if not answer:
                return False
            chain.settled |= {(chain.subproblem[1], answer[0])}
            chain.latest = answer[1]
            if chain.depth == len(chain.order):
                self.ends[chain.order] = chain.latest
        return True

    def _answer(self, subproblem: Subproblem) -> tuple[float, SolveResult] | None:
        if subproblem not in self._answers:
            settled, level = subproblem
            reached = [values for values in self._plans if all(values[k] <= cap for k, cap in settled)]
            best = min(reached, key=lambda values: values[level], default=None)
            if best and best[level] <= self._lower_bound(subproblem):
                self._answers[subproblem] = best[level], self._plans[best]
        return self._answers.get(subproblem)

    def _lower_bound(self, subproblem: Subproblem) -> float:
        """The highest of the least values found under caps that are no tighter than these."""
        settled, level = subproblem
        caps = dict(settled)
        looser = [
            least
            for others, least in self._least[level].items()
            if all(caps.get(k, math.inf) <= cap for k, cap in others)
        ]
        has_objective = any(term.side == "value" for term in self.model.levels[level].terms)
        return max(looser, default=-math.inf if has_objective else 0.0)

    def _options(self, chain: _Chain) -> Options:
        if not chain.latest:
            return replace(self.options, levels=chain.order)
        plan = plan_of(chain.latest)
        caps = {k: plan.achievement[k] for k, _ in chain.settled}
        return minimising(self.options, chain.order[len(caps) :], caps, plan)

    def _record(self, chain: _Chain, solution: SolveResult) -> None:
        self.ends[chain.order] = solution
        if solution.status == "optimal" and self._shares:
            values = self._rounded(solution)
            self._plans.setdefault(values, solution)
            for place, level in enumerate(chain.order):
                self._least[level][frozenset((k, values[k]) for k in chain.order[:place])] = values[level]

    def _rounded(self, solution: SolveResult) -> tuple[float, ...]:
        """Each achievement as the first figure seen at its level that is the same but for rounding."""
        values = []
        for level, value in enumerate(plan_of(solution).achievement):
            seen = self._values[level]
            values.append(next((each for each in seen if same(each, value, self.model)), value))
            if values[-1] not in seen:
                seen.append(value)
        return tuple(values)

    def outcomes(self) -> tuple[OrderOutcome, ...]:
        groups: dict[object, list[Order]] = defaultdict(list)
        for order, solution in sorted(self.ends.items()):
            groups[self._rounded(solution) if solution.plan else solution.status].append(order)
        return tuple(map(self._outcome, groups.values()))

    def _outcome(self, alike: list[Order]) -> OrderOutcome:
        """A plan counts as proved only if it is so for each of its orders."""
        order = min(alike, key=lambda each: self.ends[each].status == "optimal")
        found, place = self.ends[order], {level: k for k, level in enumerate(order)}
        options = replace(
            self.options,
            relax={place[level]: amount for level, amount in self.options.relax.items()},
            caps={place[level]: cap for level, cap in self.options.caps.items()},
        )
        solution = restated(found, edits.with_order(self.model, order), options)
        return OrderOutcome(tuple(alike), found.plan.achievement if found.plan else (), order, solution)
