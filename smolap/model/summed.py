"""Min-max and percentage levels as plain weighted sums, for whatever knows only those.

A percentage becomes a weight. A min-max level becomes the least value of a new variable D, with a hard row
`unwanted amount - D / weight <= 0` for each of its terms. The model's own parts keep their positions.
"""

import math
from collections.abc import Iterable
from dataclasses import replace

from smolap.model.achievement import direction, weighted_terms
from smolap.model.errors import InputError
from smolap.model.model import Model
from smolap.model.parts import Level, Row, Term, Variable


def is_summed(model: Model) -> bool:
    return not any(level.min_max or level.percent for level in model.levels)


def summed(model: Model, break_ties: Iterable[int] = ()) -> Model:
    """If any level in `break_ties` is min-max, a last level is added: the sum of their weighted deviations."""
    if is_summed(model):
        return model
    variables: list[Variable] = []
    rows: list[Row] = []
    levels = [Level(level.name, weighted_terms(model, level)) for level in model.levels]
    ties = [t for k in break_ties if model.levels[k].min_max for t in levels[k].terms if t.side != "value"]
    for k, level in enumerate(levels):
        if model.levels[k].min_max and (terms := [term for term in level.terms if term.weight]):
            column, name = len(model.variables) + len(variables), f"D{k + 1}"
            while name in model.variable_names:
                name += "_"
            has_deviation = any(term.side != "value" for term in terms)
            variables.append(Variable(name, lower=0.0 if has_deviation else -math.inf))
            rows += [*(amount_row(model, term, column) for term in terms), Row("", {column: 1.0}, "min")]
            levels[k] = Level(level.name, (Term("value", len(model.rows) + len(rows) - 1),))
    levels += [Level("", tuple(ties))] if ties else []
    if rows:
        model = replace(model, variables=model.variables + tuple(variables), rows=model.rows + tuple(rows))
    return replace(model, levels=tuple(levels))


def refuse_min_max(model: Model, levels: Iterable[int], reason: str) -> None:
    for k in levels:
        if model.levels[k].min_max:
            raise InputError(f"level {k + 1} ({model.level_names[k]}) is min-max, and {reason}")


def amount_row(model: Model, term: Term, column: int) -> Row:
    """The variable in `column` is at least the term's weighted unwanted amount."""
    row = model.rows[term.row]
    sign = direction(row, term.side)
    left = {**row.coefficients, column: -sign / term.weight}
    return Row("", left, "<=" if sign > 0 else ">=", (row.target or 0.0) - row.constant)
