"""What a sweep varies, and over which values."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from smolap.analysis.shared.runner import check_runs
from smolap.formats.factors import parse_demand, parse_target
from smolap.model import Factor, InputError, Model
from smolap.model.achievement import unwanted_sides
from smolap.model.edits import with_figures
from smolap.model.errors import MAX_RUNS, check_number
from smolap.model.lookup import find, find_side
from smolap.network.what_if import what_if

_DEMAND_SETTINGS = {"service-level": "service level", "mean": "mean", "sd": "deviation"}
_STUDY_SETTINGS = {"sites": "sites to open", "rate": "rate", "demand": "demand", "capacity": "capacity"}
_PLURALS = {"demands": "demand", "capacities": "capacity"}

Figure = float | Factor


class SweepAxis(NamedTuple):
    """`what` is "rhs:ROW", "weight:ROW" or one of the settings above; `subject` says it in the model's words.

    With `scales`, the values are factors for the present ones.
    """

    what: str
    values: tuple[float, ...]
    subject: str
    scales: bool = False

    @property
    def label(self) -> str:
        return f"{self.subject} factor" if self.scales else self.subject

    def figure(self, value: float) -> Figure:
        return Factor(value) if self.scales else value


def axis(model: Model, what: str, values: str | Iterable[Figure | str]) -> SweepAxis:
    """Values as text are a list, "a,b,c", or a range with both its ends, "from:to:step"."""
    kind, _, row = (part.strip() for part in what.partition(":"))
    kind = kind.lower().replace("_", "-")
    kind = _PLURALS.get(kind, kind)
    if kind == "rhs" and row:
        position = find(row, model.row_names, "row")
        noun = "limit" if model.rows[position].is_hard else "target"
        what, subject = f"rhs:{row}", f"{model.row_names[position]} {noun}"
    elif kind == "weight" and row:
        position, side = find_side(row, model.row_names)
        what, subject = f"weight:{row}", " ".join(filter(None, [model.row_names[position], side, "weight"]))
    elif kind in (names := _DEMAND_SETTINGS | _STUDY_SETTINGS) and not row:
        what, subject = kind, names[kind]
    else:
        raise InputError(
            "a sweep varies rhs:ROW, weight:ROW, service-level, mean, sd, sites, rate, demand or capacity; "
            f"not '{what}'"
        )
    parse = parse_demand if kind in ("mean", "sd", "rate", "demand", "capacity") else parse_target
    figures = _read(values, parse) if isinstance(values, str) else [*map(parse, islice(values, MAX_RUNS + 1))]
    check_runs(len(figures))
    if not figures:
        raise InputError(f"give values for the {subject}, as a,b,c or from:to:step")
    scales = isinstance(figures[0], Factor)
    if any(isinstance(each, Factor) != scales for each in figures):
        raise InputError(f"the values for the {subject} mix amounts with factors; give all in one way")
    if scales and kind == "service-level":
        raise InputError("a service level takes no factor; give probabilities, such as 0.9,0.95")
    if scales and kind == "sites":
        raise InputError("the number of sites takes no factor; give whole numbers, such as 1:5:1")
    if not scales and kind in ("demand", "capacity"):
        raise InputError(f"every {kind} is varied by a share of its present value, such as 80%,100%,120%")
    numbers = [_number(each) for each in figures]
    for value in numbers:
        check_number(value, f"the {subject}")
    return SweepAxis(what, tuple(dict.fromkeys(map(float, numbers))), subject, scales)


def check_values(text: str) -> str:
    """The text, unless no axis could take it."""
    if not _read(text, parse_target):
        raise InputError("give values, as a,b,c or from:to:step")
    return text


def loosest_first(model: Model, varied: SweepAxis) -> Sequence[float]:
    """The values of a limit in the order that tightens it: a proof then stands for as long as its plan does."""
    if varied.what.startswith("rhs:"):
        i = find(varied.what.removeprefix("rhs:"), model.row_names, "row")
        is_upper_limit = model.rows.sense(i) == "<=" or unwanted_sides(model)[i] == {"over"}
        return sorted(varied.values, reverse=is_upper_limit)
    return sorted(varied.values, reverse=varied.what == "capacity")


def scenario(model: Model, axes: Sequence[SweepAxis], settings: Sequence[float]) -> Model:
    """The model with one value of each axis."""
    given = {each.what: each.figure(value) for each, value in zip(axes, settings)}

    def by_row(prefix: str) -> dict[str, Figure]:
        return {what.removeprefix(prefix): v for what, v in given.items() if what.startswith(prefix)}

    level, mean, sd = (given.get(what) for what in _DEMAND_SETTINGS)
    assert not isinstance(level, Factor)
    targets = {find(row, model.row_names, "row"): v for row, v in by_row("rhs:").items()}
    weights = {find_side(row, model.row_names): v for row, v in by_row("weight:").items()}
    model = what_if(model, with_figures(model, targets, weights, level, mean, sd)).model
    for what in (what for what in _STUDY_SETTINGS if what in given):
        model = _variant(model, what, given[what])
    return model


def _variant(model: Model, what: str, figure: Figure) -> Model:
    from smolap.network import variants

    if what == "rate":
        return variants.with_rate(model, figure)
    if isinstance(figure, Factor):
        return variants.scaled(model, what, figure)
    return variants.with_site_count(model, figure)


def _number(figure: Figure) -> float:
    return figure.times if isinstance(figure, Factor) else figure


def _read(text: str, parse: Callable[[str], Figure]) -> list[Figure]:
    if ":" not in text:
        return [parse(part) for part in text.split(";" if ";" in text else ",") if part.strip()]
    if text.count(":") != 2:
        raise InputError(f"a range is written from:to:step, such as 100:600:100; not '{text}'")
    start, end, stride = parts = text.split(":")
    figures = parse(start), parse(end), parse_target(stride)  # The step may be -10%.
    scales = any(isinstance(each, Factor) for each in figures) or (parse is parse_demand and "%" in text)
    if scales and not (isinstance(figures[0], Factor) and len({"%" in part for part in parts}) == 1):
        raise InputError(
            f"write all of the range {text} in one way, such as 100:600:100, 80%:120%:10% or x0.8:x1.2:0.1"
        )
    # Decimal fractions, so that 0.8:0.95:0.05 ends at 0.95 and not beside it.
    first, last, step = (Fraction(repr(_number(each))) for each in figures)
    if step == 0 or (last - first) * step < 0:
        raise InputError(f"the step of {text} does not lead from its first value to its last")
    count = (last - first) // step + 1
    check_runs(count)
    numbers = [float(first + i * step) for i in range(count)]
    return [Factor(value) if scales else value for value in numbers]
