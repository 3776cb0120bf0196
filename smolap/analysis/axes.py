"""What a sweep varies, and over which values."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from smolap.analysis.runner import check_runs
from smolap.builders.links import widened
from smolap.formats.numbers import parse_number
from smolap.model import InputError, Model
from smolap.model.change import change
from smolap.model.errors import MAX_RUNS, check_number
from smolap.model.lookup import Reference, find

_DEMAND_SETTINGS = {"service-level": "service level", "mean": "mean", "sd": "deviation"}


class Axis(NamedTuple):
    """`what` is "rhs:ROW", "service-level", "mean" or "sd"; `label` says the same in the model's words."""

    what: str
    values: tuple[float, ...]
    label: str


def axis(model: Model, what: str, values: str | Iterable[float]) -> Axis:
    """Values as text are a list, "a,b,c", or a range with both its ends, "from:to:step"."""
    kind, _, row = (part.strip() for part in what.partition(":"))
    kind = kind.lower().replace("_", "-")
    if kind == "rhs" and row:
        position = find(row, model.row_names, "row")
        noun = "limit" if model.rows[position].is_hard else "target"
        what, label = f"rhs:{row}", f"{model.row_names[position]} {noun}"
    elif kind in _DEMAND_SETTINGS and not row:
        what, label = kind, _DEMAND_SETTINGS[kind]
    else:
        raise InputError(f"a sweep varies rhs:ROW, service-level, mean or sd; not '{what}'")
    numbers = _read(values) if isinstance(values, str) else list(islice(values, MAX_RUNS + 1))
    check_runs(len(numbers))
    if not numbers:
        raise InputError(f"give values for the {label}, as a,b,c or from:to:step")
    for value in numbers:
        check_number(value, f"the {label}")
    return Axis(what, tuple(dict.fromkeys(map(float, numbers))), label)


def scenario(model: Model, axes: Sequence[Axis], settings: Sequence[float]) -> Model:
    """The model with one value of each axis."""
    given = {each.what: value for each, value in zip(axes, settings)}
    rhs: dict[Reference, float] = {what[4:]: v for what, v in given.items() if what.startswith("rhs:")}
    level, mean, sd = (given.get(what) for what in _DEMAND_SETTINGS)
    return widened(model, change(model, rhs=rhs, service_level=level, mean=mean, sd=sd))


def _read(text: str) -> list[float]:
    if ":" not in text:
        return [parse_number(part) for part in text.split(";" if ";" in text else ",") if part.strip()]
    if text.count(":") != 2:
        raise InputError(f"a range is written from:to:step, such as 100:600:100; not '{text}'")
    # Decimal fractions, so that 0.8:0.95:0.05 ends at 0.95 and not beside it.
    first, last, step = (Fraction(repr(parse_number(part))) for part in text.split(":"))
    if step == 0 or (last - first) * step < 0:
        raise InputError(f"the step of {text} does not lead from its first value to its last")
    count = (last - first) // step + 1
    check_runs(count)
    return [float(first + i * step) for i in range(count)]
