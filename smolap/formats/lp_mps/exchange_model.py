"""A linear program as LP and MPS files state it, and the model that it makes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from smolap.formats.loaded import Loaded, name_of
from smolap.model import InputError, Kind, Level, Model, Row, Sense, Term, Variable
from smolap.model.errors import (
    MAX_COEFFICIENTS,
    MAX_LEVELS,
    MAX_ROWS,
    MAX_VARIABLES,
    check_count,
    message,
    placed,
)
from smolap.model.wording import listed, quoted

INFINITE = 1e20  # Solvers take a bound or a limit of this size as none at all.
FLIPPED: dict[Sense, Sense] = {"<=": ">=", ">=": "<=", "=": "="}
_DEFAULT_ABS_TOL = 1e-6  # Gurobi writes this on every objective, so it is no wish of the user's.


@dataclass(slots=True)
class ExchangeVariable:
    name: str
    kind: Kind = "continuous"
    lower: float = 0.0
    upper: float = math.inf


@dataclass(slots=True)
class ExchangeConstraint:
    """`other_end` is the second limit of a range."""

    name: str
    sense: Sense
    coefficients: dict[str, float] = field(default_factory=dict)
    limit: float = 0.0
    other_end: float | None = None


@dataclass(slots=True)
class ExchangeObjective:
    """The larger priority is solved first. One with no priority is only reported."""

    name: str
    coefficients: dict[str, float] = field(default_factory=dict)
    constant: float = 0.0
    priority: float | None = 0
    weight: float = 1.0
    abs_tol: float = 0.0
    rel_tol: float = 0.0


@dataclass(slots=True)
class ExchangeModel:
    """Columns and coefficients go by the variables' names, as they do in the files."""

    name: str = ""
    is_maximised: bool = False
    objectives: list[ExchangeObjective] = field(default_factory=list)
    constraints: list[ExchangeConstraint] = field(default_factory=list)
    columns: dict[str, ExchangeVariable] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    coefficient_count: int = 0

    def add(self, constraint: ExchangeConstraint) -> None:
        check_count(len(self.constraints) + 1, MAX_ROWS, "rows")
        self.constraints.append(constraint)
        self.count_coefficients(len(constraint.coefficients))

    def count_coefficients(self, more: int) -> None:
        self.coefficient_count += more
        check_count(self.coefficient_count, MAX_COEFFICIENTS, "coefficients")

    def warn_of(self, names: list[str], problem: str, most: int = 8) -> None:
        """Warn, unless there are no names."""
        if names:
            self.warnings.append(f"{problem}: {listed(names, most)}")

    def column(self, name: str) -> ExchangeVariable:
        """A name that is new makes a column."""
        if name not in self.columns:
            check_count(len(self.columns) + 1, MAX_VARIABLES, "variables")
            self.columns[name] = ExchangeVariable(name)
        return self.columns[name]


def unsupported(what: str) -> InputError:
    return InputError(f"{what} are not supported; SMOLAP solves linear and integer models")


def real(text: str) -> float:
    """A number, perhaps infinite. Fortran programs write its exponent with a D."""
    try:
        value = float(text.replace("D", "E").replace("d", "e"))
    except ValueError:
        value = math.nan
    if math.isnan(value) or "_" in text:
        raise InputError(f"{quoted(text)} is not a number")
    return value


def imported(program: ExchangeModel, source: str) -> Loaded:
    """Each objective becomes a goal with no target; those of one priority share a level."""
    warnings = program.warnings
    if loose := [o.name for o in program.objectives if o.abs_tol > _DEFAULT_ABS_TOL or o.rel_tol]:
        warnings.append(f"the tolerances of {listed(loose)} are not applied; each level is held at its best")
    positions = {name: j for j, name in enumerate(program.columns)}
    with placed(source):
        rows = (*_goals(program, positions), *_hard_rows(program, positions))
        name = "".join(filter(str.isprintable, program.name)) or name_of(source)
        model = Model(
            tuple(map(_variable, program.columns.values())), rows, _levels(program.objectives), name
        )
    return Loaded(model, tuple(message(source, "", warning) for warning in warnings))


def _variable(column: ExchangeVariable) -> Variable:
    lower = -math.inf if column.lower <= -INFINITE else column.lower
    upper = math.inf if column.upper >= INFINITE else column.upper
    with placed(f"variable {quoted(column.name)}"):
        return Variable(column.name, column.kind, lower, upper)


def _nonzero(row: ExchangeObjective | ExchangeConstraint, positions: dict[str, int]) -> dict[int, float]:
    return {positions[name]: value for name, value in row.coefficients.items() if value}


def _goals(program: ExchangeModel, positions: dict[str, int]) -> Iterator[Row]:
    for objective in program.objectives:
        sense: Sense = "max" if program.is_maximised != (objective.weight < 0) else "min"
        with placed(f"objective {quoted(objective.name)}"):
            yield Row(objective.name, _nonzero(objective, positions), sense, None, objective.constant)


def _hard_rows(program: ExchangeModel, positions: dict[str, int]) -> Iterator[Row]:
    taken, renamed, free = {objective.name for objective in program.objectives}, [], []
    for n, constraint in enumerate(program.constraints, 1):
        name = constraint.name
        if name and name in taken:
            renamed.append(name)
        ends: list[tuple[str, Sense, float]] = [(name, constraint.sense, constraint.limit)]
        if constraint.other_end is not None:
            ends.append((name and f"{name} range", FLIPPED[constraint.sense], constraint.other_end))
        for name, sense, limit in ends:
            if (sense == "<=" and limit >= INFINITE) or (sense == ">=" and limit <= -INFINITE):
                free.append(name or f"row {n}")
                continue
            while name and name in taken:
                name += f"_{n}"
            taken.add(name)
            with placed(f"row {quoted(name or str(n))}"):
                yield Row(name, _nonzero(constraint, positions), sense, limit)
    program.warn_of(renamed, "rows share a name, so the later ones are numbered")
    program.warn_of(free, "rows with an infinite limit are left out")


def _levels(objectives: list[ExchangeObjective]) -> tuple[Level, ...]:
    priorities = sorted({o.priority for o in objectives if o.priority is not None}, reverse=True)
    check_count(len(priorities), MAX_LEVELS, "levels")
    terms = (
        tuple(Term("value", i, abs(o.weight)) for i, o in enumerate(objectives) if o.priority == priority)
        for priority in priorities
    )
    return tuple(Level(terms=level) for level in terms)
