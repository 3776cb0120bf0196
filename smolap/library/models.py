"""Load, build, change, solve and save."""

from pathlib import Path
from typing import Unpack

from smolap import formats
from smolap.library.results import Solution
from smolap.library.settings import Settings, solved, warn_of
from smolap.model import Model
from smolap.model.change import change

__all__ = ["build", "change", "load", "save", "solve"]

ModelSource = Model | str | Path


def load(source: str | Path) -> Model:
    """The model in a file of any format, or else the bundled example of that name."""
    loaded = formats.load(source)
    warn_of(loaded.warnings)
    return loaded.model


def model_from(source: ModelSource) -> Model:
    return source if isinstance(source, Model) else load(source)


def build(equations: str) -> Model:
    """A model from equations, one to a line, such as `profit: 30 chairs + 80 tables >= 2000 priority 1`."""
    from smolap.formats.equation_file import loads

    loaded = loads(equations)
    warn_of(loaded.warnings)
    return loaded.model


def save(model: Model, path: str | Path) -> None:
    """Save in the format of the extension (.csv, .xlsx, .lp, .mps), or else in the 1989 layout."""
    warn_of(formats.save(model, path))


def solve(model: ModelSource, **settings: Unpack[Settings]) -> Solution:
    """Solve level by level. The settings are `engine`, `method`, `time_limit`, `relax`, `progress` and `cancel`."""
    return Solution(solved(model_from(model), settings))
