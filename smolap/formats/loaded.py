"""What every reader returns, and how it says where a fault is."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePath

from smolap.model import InputError, Model


@dataclass(frozen=True, slots=True)
class Loaded:
    """A model, with what the user should know about how it was read. A bundled example has no path."""

    model: Model
    warnings: tuple[str, ...] = ()
    path: Path | None = None


def message(source: str, where: str, problem: object) -> str:
    """'plants.smo, line 14: the problem', less whichever part of the place is not known."""
    place = ", ".join(part for part in (source, where) if part)
    return f"{place}: {problem}" if place else str(problem)


@contextmanager
def placed(source: str, where: str = "") -> Iterator[None]:
    """Put the place before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(message(source, where, error)) from None


def quoted(text: str) -> str:
    """A piece of the user's text, fit to stand in a message."""
    shown = "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text.strip()[:41])
    return f"'{shown[:40]}...'" if len(shown) > 40 else f"'{shown}'"


def name_of(source: str) -> str:
    """The name for a model whose file gives none."""
    return "".join(c for c in PurePath(source).stem if c.isprintable())
