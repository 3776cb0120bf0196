"""Goal programming and plant location under uncertain demand.

    >>> import smolap
    >>> smolap.solve("plants-normal").open
    ['Site 2', 'Site 4']

Only the names below are promised. Each loads when it is first used, so that importing the package is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from smolap.library.building import location
    from smolap.library.companion import compare, evaluate, fuzzy, payoff, rank, transship
    from smolap.library.models import build, change, load, save, solve
    from smolap.library.results import Report, Solution
    from smolap.library.sensitivity import better, orders, prices, simulate, sweep, tradeoff
    from smolap.model import InputError, Model

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "Model",
    "Report",
    "Solution",
    "better",
    "build",
    "change",
    "compare",
    "evaluate",
    "fuzzy",
    "load",
    "location",
    "orders",
    "payoff",
    "prices",
    "rank",
    "save",
    "simulate",
    "solve",
    "sweep",
    "tradeoff",
    "transship",
]

_HOMES = (
    "model",
    "library.results",
    "library.models",
    "library.sensitivity",
    "library.companion",
    "library.building",
)


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'smolap' has no attribute {name!r}")
    homes = (import_module(f"smolap.{home}") for home in _HOMES)
    return next(getattr(home, name) for home in homes if name in home.__all__)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
