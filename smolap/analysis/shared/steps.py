"""Small steps that the analyses share: comparing figures, holding levels, and solving an auxiliary model."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from smolap.engine import Options, Plan, SolveResult, evaluate
from smolap.model import InputError, Level, Model, Term, edits
from smolap.model.wording import no_such

ROUNDING = 1e-9
# The penalty is flat at its least, so the supplies, and all that follows from them, are less exact.
FLAT_SHARE, FLAT_AMOUNT = 1e-5, 1e-3


class NotProved(Exception):
    """A solve was not optimal, so nothing further can be proved."""

    def __init__(self, solution: SolveResult) -> None:
        self.solution = solution


def proved(solution: SolveResult) -> SolveResult:
    if solution.status != "optimal":
        raise NotProved(known_feasible(solution))
    return solution


def known_feasible(solution: SolveResult) -> SolveResult:
    """For a solve that started from a feasible plan: "infeasible" can then only be rounding."""
    if solution.status != "infeasible" or solution.options.start is None:
        return solution
    return replace(solution, status="stopped", reason="numerical trouble", conflict=None)


def same(first: float, second: float, model: Model) -> bool:
    """Whether two figures from solves of this model differ by no more than their precision."""
    share, amount = (FLAT_SHARE, FLAT_AMOUNT) if model.penalty else (ROUNDING, ROUNDING)
    return math.isclose(first, second, rel_tol=share, abs_tol=amount)


def below(first: float, second: float, model: Model) -> bool:
    return first < second and not same(first, second, model)


def plan_of(solution: SolveResult) -> Plan:
    if not solution.plan:
        why = "the solve was stopped" if solution.status == "stopped" else f"the model is {solution.status}"
        raise InputError(f"this analysis starts from a plan, and there is none: {why}")
    return solution.plan


def check_levels(model: Model, levels: Iterable[int]) -> None:
    for level in levels:
        if not 0 <= level < len(model.levels):
            raise InputError(no_such("level", level + 1, len(model.levels)))


def capped(options: Options, caps: Mapping[int, float]) -> Options:
    """The options with further caps; the tighter one holds."""
    tighter = {level: min(cap, options.caps.get(level, cap)) for level, cap in caps.items()}
    return replace(options, caps={**options.caps, **tighter})


def minimising(
    options: Options, levels: Iterable[int], caps: Mapping[int, float], start: Plan | None = None
) -> Options:
    """Options that minimise only `levels`, with no allowances, under further caps."""
    return replace(
        capped(options, caps), levels=tuple(levels), relax={}, start=start.values if start else None
    )


def with_last_level(model: Model, terms: Iterable[Term]) -> Model:
    """An auxiliary objective as one more level, at position `len(model.levels)`."""
    return edits.with_level(model, len(model.levels), Level(terms=tuple(terms)))


def restated(found: SolveResult, model: Model, options: Options) -> SolveResult:
    """The result of an auxiliary model, with its plan and levels in terms of the user's model."""
    plan = evaluate(model, found.plan.values) if found.plan else None
    proved = len(model.levels) if found.status == "optimal" else 0
    current = None if found.progress.level is None else found.model.levels[found.progress.level]
    level = next((k for k, own in enumerate(model.levels) if own is current), None)
    progress = replace(found.progress, level=level, best=None, bound=None)
    return replace(found, model=model, options=options, plan=plan, proved=proved, progress=progress)
