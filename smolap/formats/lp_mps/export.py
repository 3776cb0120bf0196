"""A model as a linear program: each goal gains two deviation variables, and each level becomes objectives."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

from smolap.formats.lp_mps.exchange_model import (
    INFINITE,
    ExchangeConstraint,
    ExchangeModel,
    ExchangeObjective,
    ExchangeVariable,
)
from smolap.formats.recognisers import MIN_OR_MAX
from smolap.model import InputError, Model, Side
from smolap.model.parts import SLACK_SIDES
from smolap.model.wording import counted, listed

_ILLEGAL = re.compile(r"[^A-Za-z0-9_(),.]+")
_LIKE_A_NUMBER = re.compile(r"[0-9.,()]|e[0-9e]|inf|nan|e?$", re.IGNORECASE)
_LIKE_AN_ATTRIBUTE = re.compile(r"^(?=priority|weight|abstol|reltol)", re.IGNORECASE)  # Of an objective.
# The headings and other words of LP and MPS files in any solver's dialect, and the names that our files use.
_KEYWORD = re.compile(
    rf"{MIN_OR_MAX}|st|s\.t\.?|st\.|subj(ect)?(to)?|such|bounds?|free|end|bin(ary|aries)?|gen(erals?|s)?"
    r"|int(egers?|s)?|semis?|sos[12]?|lazy|user|pwl(obj|nam|con)?|scenarios?|gencons|g\.c\.?|constant\d*"
    r"|name|obj(sense?|name)|rows|columns|rhs|ranges|sets|endata|marker|bnd|lazycons|usercuts|delayedrows"
    r"|modelcuts|indicators|quadobj|qc?matrix|[qc]section",
    re.IGNORECASE,
)


class _LegalNames:
    """Names that every solver reads, each used once."""

    def __init__(self) -> None:
        self.changed: list[str] = []
        self._uses: dict[str, int] = {}

    def legal(self, name: str, is_given: bool = False) -> str:
        letters = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
        base = _ILLEGAL.sub("_", letters.replace("[", "(").replace("]", ")"))[:200]
        legal = base = "_" + base if _LIKE_A_NUMBER.match(base) or _KEYWORD.fullmatch(base) else base
        while legal in self._uses:
            self._uses[base] += 1
            legal = f"{base}_{self._uses[base]}"
        self._uses[legal] = 1
        if is_given and legal != name:
            self.changed.append(f"{name} as {legal}")
        return legal


def exported(model: Model, form: str) -> ExchangeModel:
    """The program, whose warnings say what `form` does not hold."""
    targets = (row.target or 0 for row in model.rows)
    bounds = (bound for v in model.variables for bound in (v.lower, v.upper))
    if any(INFINITE <= abs(figure) < math.inf for figure in chain(targets, bounds)):
        raise InputError(
            f"{form} cannot hold a target or a bound of {INFINITE:g} or more, which it takes as infinite"
        )
    columns, rows = _LegalNames(), _LegalNames()
    program = ExchangeModel(_LegalNames().legal(model.name or "model"))
    names = [
        columns.legal(name, bool(given)) for name, given in zip(model.variable_names, model.variables.names)
    ]
    for name, variable in zip(names, model.variables):
        program.columns[name] = ExchangeVariable(name, variable.kind, variable.lower, variable.upper)
    counted_rows = {term.row for level in model.levels for term in level.terms}
    sums = [{names[j]: value for j, value in zip(*entries)} for entries in model.rows.matrix]
    deviations: dict[tuple[int, Side], str] = {}
    idle = []
    for i, (name, row) in enumerate(zip(model.row_names, model.rows)):
        if row.target is None:
            idle += [] if i in counted_rows else [name]
            continue
        constraint = ExchangeConstraint(rows.legal(name, bool(row.name)), row.sense, sums[i], row.target)
        for side in SLACK_SIDES.get(row.sense, ()) if row.sense == "goal" or i in counted_rows else ():
            deviations[i, side] = deviation = columns.legal(f"{constraint.name}_{side}")
            program.columns[deviation] = ExchangeVariable(deviation)
            constraint.coefficients[deviation] = 1.0 if side == "under" else -1.0
            constraint.sense = "="
        program.constraints.append(constraint)
    program.objectives = list(_objectives(model, sums, deviations))
    if len(model.levels) <= 1:
        _blend(program, "".join(model.level_names) or "objective")
    for objective in program.objectives:
        objective.name = rows.legal(_LIKE_AN_ATTRIBUTE.sub("_", objective.name))
    if deviations:
        program.warnings.append(
            f"{form} has no goals, so {counted(len(deviations), 'deviation')} became variables"
        )
    changed = columns.changed + rows.changed
    program.warn_of(changed, f"{counted(len(changed), 'name')} had to be changed", most=2)
    if idle:
        program.warnings.append(f"{form} does not hold {listed(idle)}, on no level")
    return program


def _objectives(
    model: Model, sums: list[dict[str, float]], deviations: dict[tuple[int, Side], str]
) -> Iterator[ExchangeObjective]:
    """A goal with no target stays an objective of its own; the deviations of a level make one more."""
    for k, level in enumerate(model.levels):
        priority, missed = len(model.levels) - k, defaultdict[str, float](float)
        for side, i, weight in level.terms:
            if side == "value":
                signed = -weight if model.rows.sense(i) == "max" else weight
                yield ExchangeObjective(model.row_names[i], sums[i], model.rows[i].constant, priority, signed)
            elif (i, side) in deviations:
                missed[deviations[i, side]] += weight
        if missed or not any(term.side == "value" for term in level.terms):
            yield ExchangeObjective(model.level_names[k], missed, priority=priority)


def _blend(program: ExchangeModel, name: str) -> None:
    """One level is written as one plain objective, which any solver reads."""
    parts = program.objectives
    program.is_maximised = bool(parts) and all(part.weight < 0 for part in parts)
    blend = ExchangeObjective(parts[0].name if len(parts) == 1 else name)
    for part in parts:
        weight = -part.weight if program.is_maximised else part.weight
        blend.constant += weight * part.constant
        for column, value in part.coefficients.items():
            blend.coefficients[column] = blend.coefficients.get(column, 0.0) + weight * value
    program.objectives = [blend]
