"""A plan, judged by the user's own model and by nothing that an engine did."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from smolap.engine import tolerances as tol
from smolap.model import InputError, Model, Row
from smolap.model.achievement import achievements
from smolap.model.wording import number


class RowResult(NamedTuple):
    value: float
    under: float
    over: float


_ZERO = RowResult(0.0, 0.0, 0.0)


class PenaltyResult(NamedTuple):
    expected: float
    minimum: float
    supply: tuple[float, ...]


@dataclass(frozen=True)
class Plan:
    """`faults` names each hard row, bound and integer mark that is broken. A solver's plan has none."""

    values: tuple[float, ...]
    rows: tuple[RowResult, ...]
    achievement: tuple[float, ...]
    penalty: PenaltyResult | None = None
    faults: tuple[str, ...] = ()


def evaluate(model: Model, values: Sequence[float]) -> Plan:
    """Work out every row and level from the values of the variables."""
    if len(values) != len(model.variables):
        raise InputError(f"the plan has {len(values)} values, and the model {len(model.variables)} variables")
    x, outside, terms = _scan(model, values)
    faults = _variable_faults(model, x, outside)
    penalty = _penalty(model, x)
    rows = []
    for i, (target, parts) in enumerate(zip(model.rows.targets, terms)):
        if not (parts or target or penalty):  # Most links of a large model are such rows.
            rows.append(_ZERO)
            continue
        row, share = model.rows[i], tol.DEVIATION
        if penalty and model.penalty and i == model.penalty.row:
            parts, share = [penalty.expected], tol.PENALTY
        size = math.fsum(map(abs, parts)) + abs(row.target or 0.0)
        result = _measure(row, parts, _allowance(size, share))
        rows.append(result)
        excess = {"<=": result.over, ">=": result.under, "=": result.under + result.over}.get(row.sense, 0)
        if excess > _allowance(size, tol.HARD_ROW):
            faults.append(f"{model.row_names[i]} is {number(excess)} {'over' if result.over else 'under'}")
    return Plan(x, tuple(rows), achievements(model, rows), penalty, tuple(faults))


def _scan(model: Model, values: Sequence[float]) -> tuple[tuple[float, ...], list[int], list[list[float]]]:
    """The values as floats, the variables that are outside their bounds, and each row's terms that are not 0."""
    import numpy as np  # The menus import this file before their first frame.

    matrix, point = model.rows.matrix, np.asarray(values, float) + 0.0
    inside = (np.asarray(model.variables.lower) <= point) & (point <= np.asarray(model.variables.upper))
    columns = np.asarray(matrix.columns)
    entries = np.flatnonzero((point != 0)[columns])
    with np.errstate(all="ignore"):
        parts = (np.asarray(matrix.values)[entries] * point[columns[entries]]).tolist()
    terms = [parts[start:end] for start, end in pairwise(np.searchsorted(entries, matrix.starts).tolist())]
    return tuple(point.tolist()), np.flatnonzero(~inside).tolist(), terms


def _allowance(size: float, share: float) -> float:
    """`rounding.allowance` for one sum."""
    return min(share * size, max(tol.LARGEST_ALLOWANCE, tol.ROUNDING * size))


def _measure(row: Row, parts: list[float], allowed: float) -> RowResult:
    value = math.fsum([*parts, row.constant]) + 0.0
    if row.target is None:
        return RowResult(value if abs(value) > allowed else 0.0, 0.0, 0.0)
    gap = math.fsum([*parts, -row.target])
    if abs(gap) <= allowed:
        return RowResult(float(row.target), 0.0, 0.0)
    return RowResult(value, max(0.0, -gap), max(0.0, gap))


def _penalty(model: Model, x: tuple[float, ...]) -> PenaltyResult | None:
    if not (model.penalty and model.network):
        return None
    supply = [0.0] * len(model.network.centres)
    for route in model.network.routes.in_use(x):
        supply[route.centre] += x[route.column]
    expected = math.fsum(curve.at(amount) for curve, amount in zip(model.penalty.curves, supply))
    return PenaltyResult(expected, model.penalty.minimum, tuple(supply))


def _variable_faults(model: Model, x: tuple[float, ...], outside: list[int]) -> list[str]:
    lower, upper = model.variables.lower, model.variables.upper
    found = [(j, f"outside its bounds of {number(lower[j])} to {number(upper[j])}") for j in outside]
    found += [(j, "not a whole number") for j in model.integers if not x[j].is_integer()]
    if model.penalty and model.network:
        columns = [site.column or 0 for site in model.network.sites]
        found += [(j, "neither 0 nor 1") for j in columns if x[j] > 1]
        found += [
            (route.column, "shipped from a closed site")
            for route in model.network.routes.in_use(x)
            if not x[columns[route.site]]
        ]
    return [f"{model.variable_names[j]} is {number(x[j])}: {fault}" for j, fault in found]
