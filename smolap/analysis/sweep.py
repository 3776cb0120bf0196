"""One solve for every combination of some settings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, Unpack

from smolap.analysis.shared.runner import Control, Runner, check_runs
from smolap.analysis.shared.sweep_axes import SweepAxis, axis, loosest_first, scenario
from smolap.engine import Options, SolveResult
from smolap.model import InputError, Model


class Run(NamedTuple):
    settings: tuple[float, ...]
    solution: SolveResult


@dataclass(frozen=True)
class Sweep:
    """Every combination has its run, the last axis changing fastest. One that was cancelled is "stopped"."""

    model: Model
    axes: tuple[SweepAxis, ...]
    runs: tuple[Run, ...]


def sweep(
    model: Model, axes: Sequence[SweepAxis], options: Options = Options(), **control: Unpack[Control]
) -> Sweep:
    """A setting that the model cannot take is refused before the first solve."""
    count = math.prod(len(each.values) for each in axes)
    check_runs(count)
    axes = tuple(axis(model, each.what, map(each.figure, each.values)) for each in axes)
    labels = [each.subject for each in axes]
    if not labels:
        raise InputError("a sweep needs something to vary: a target, the service level, the mean or the sd")
    if twice := [label for label in labels if labels.count(label) > 1]:
        raise InputError(f"the {twice[0]} is varied twice; give all its values at once")
    grid = list(product(*(each.values for each in axes)))
    order = list(product(*(loosest_first(model, each) for each in axes)))
    with Runner(control, count) as run:
        jobs = [(model if run.cancelled else scenario(model, axes, settings), options) for settings in order]
        found = dict(zip(order, run.solve_all(jobs)))
    return Sweep(model, axes, tuple(Run(settings, found[settings]) for settings in grid))
