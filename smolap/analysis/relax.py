"""What the later levels gain when one may fall short of its best by a given amount."""

from dataclasses import replace
from typing import Unpack

from smolap.analysis.shared.runner import Control, Runner
from smolap.analysis.shared.steps import check_levels, plan_of
from smolap.engine import Relaxation, SolveResult


def relax(
    solution: SolveResult, level: int, relaxation: Relaxation, **control: Unpack[Control]
) -> SolveResult:
    """The allowance counts from the level's best, and takes the place of any cap or allowance that it had."""
    check_levels(solution.model, [level])
    options = replace(
        solution.options,
        relax={**solution.options.relax, level: relaxation},
        caps={k: cap for k, cap in solution.options.caps.items() if k != level},
        start=plan_of(solution).values,
    )
    with Runner(control, 1) as run:
        return run.solve(solution.model, options)
