"""Load, build, change, solve and save."""

from collections.abc import Mapping
from pathlib import Path
from typing import Unpack

from smolap import formats
from smolap.builders.links import widened
from smolap.library.results import Solution
from smolap.library.settings import References, Settings, solved, warn_of
from smolap.model import Model
from smolap.model import change as what_if
from smolap.model.lookup import Reference

__all__ = ["build", "change", "load", "save", "solve"]

ModelSource = Model | Solution | str | Path


def load(source: str | Path) -> Model:
    """The model in a file of any format, or else the bundled example of that name."""
    loaded = formats.load(source)
    warn_of(loaded.warnings)
    return loaded.model


def model_from(source: ModelSource) -> Model:
    if isinstance(source, Solution):
        return source.model
    return source if isinstance(source, Model) else load(source)


def build(equations: str) -> Model:
    """A model from equations, one to a line, such as `profit: 30 chairs + 80 tables >= 2000 priority 1`."""
    from smolap.formats.equation_file import loads

    loaded = loads(equations)
    warn_of(loaded.warnings)
    return loaded.model


def change(
    model: ModelSource,
    *,
    integer: References | None = None,
    order: References | None = None,
    rhs: Mapping[Reference, float] | None = None,
    service_level: float | None = None,
    mean: float | None = None,
    sd: float | None = None,
    round_up: bool | None = None,
) -> Model:
    """A changed copy, as with the command's options. `mean` and `sd` are for every demand; `rhs` wins over them."""
    model, targets = model_from(model), {row: float(target) for row, target in (rhs or {}).items()}
    changed = what_if.change(model, integer=integer, order=order, round_up=round_up)
    return widened(model, what_if.change(changed, rhs=targets, service_level=service_level, mean=mean, sd=sd))


def save(model: ModelSource, path: str | Path) -> None:
    """Save in the format of the extension (.csv, .xlsx, .lp, .mps), or else in the 1989 layout."""
    warn_of(formats.save(model_from(model), path))


def solve(model: ModelSource, **settings: Unpack[Settings]) -> Solution:
    """Solve level by level. The settings are `engine`, `method`, `time_limit`, `relax`, `progress` and `cancel`."""
    return Solution(solved(model_from(model), settings))
