"""The writers of LP and free MPS files. Several objectives are written in the form that Gurobi reads."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

from smolap.formats.lp_mps.exchange_model import ExchangeModel, ExchangeVariable
from smolap.formats.lp_mps.export import exported
from smolap.model import Model
from smolap.model.wording import exact

_LINE = 100
_MARKER = "    MARKER    'MARKER'                 '{}'"
_ROW_KINDS = {"<=": "L", ">=": "G", "=": "E"}


def write_lp(model: Model) -> tuple[bytes, tuple[str, ...]]:
    program = exported(model, "an LP file")
    return ("\n".join(_lp_lines(program)) + "\n").encode(), tuple(program.warnings)


def write_mps(model: Model) -> tuple[bytes, tuple[str, ...]]:
    program = exported(model, "an MPS file")
    return ("\n".join(_mps_lines(program)) + "\n").encode(), tuple(program.warnings)


def _is_zero_one(column: ExchangeVariable) -> bool:
    return (column.kind, column.lower, column.upper) == ("binary", 0, 1)


def _wrapped(pieces: Iterable[str]) -> Iterator[str]:
    line = ""
    for piece in pieces:
        if line and len(line) + len(piece) > _LINE:
            yield line
            line = "  "
        line += " " + piece
    yield line


def _term(value: float, name: str) -> str:
    return f"{'-' if value < 0 else '+'} {exact(abs(value))} {name}"


def _lp_lines(program: ExchangeModel) -> Iterator[str]:
    positions = {name: j for j, name in enumerate(program.columns)}

    def terms(coefficients: dict[str, float]) -> list[str]:
        names = sorted(coefficients, key=positions.__getitem__) or [next(iter(positions))]
        return [_term(coefficients.get(name, 0.0), name) for name in names]

    is_several = len(program.objectives) > 1
    # Gurobi would read a bare constant as a variable's name, so it multiplies a variable that is fixed at 1.
    ones = {n: f"Constant{n if is_several else ''}" for n, o in enumerate(program.objectives) if o.constant}
    yield f"\\ {program.name}"
    yield ("Maximize" if program.is_maximised else "Minimize") + " multi-objectives" * is_several
    for n, objective in enumerate(program.objectives):
        if is_several:
            yield f" {objective.name}: Priority={objective.priority} Weight={exact(objective.weight)} AbsTol=0 RelTol=0"
        # Readers number the variables as they first meet them, so the first objective names them all.
        zeros = dict.fromkeys(program.columns if n == 0 else (), 0.0)
        constant = [_term(objective.constant, ones[n])] if n in ones else []
        label = " " if is_several else f"{objective.name}:"
        yield from _wrapped([label, *terms(zeros | objective.coefficients), *constant])
    yield "Subject To"
    for row in program.constraints:
        yield from _wrapped([f"{row.name}:", *terms(row.coefficients), f"{row.sense} {exact(row.limit)}"])
    yield "Bounds"
    for column in program.columns.values():
        if (column.lower, column.upper) != (0, math.inf) and not _is_zero_one(column):
            upper = "+inf" if column.upper == math.inf else exact(column.upper)
            yield f" {exact(column.lower)} <= {column.name} <= {upper}"
    yield from (f" {name} = 1" for name in ones.values())
    whole = [column for column in program.columns.values() if column.kind != "continuous"]
    for heading, is_binary in ("Binaries", True), ("Generals", False):
        if names := [column.name for column in whole if _is_zero_one(column) == is_binary]:
            yield heading
            yield from _wrapped(names)
    yield "End"


def _mps_lines(program: ExchangeModel) -> Iterator[str]:
    def record(kind: str, first: str, second: str, value: float | None = None) -> str:
        return f" {kind:2} {first:8}  {second:8}  {'' if value is None else exact(value)}".rstrip()

    yield f"NAME          {program.name}"
    yield from ("OBJSENSE", "    MAX") if program.is_maximised else ()
    yield "ROWS"
    for objective in program.objectives:
        rank = f"  {objective.priority} {exact(objective.weight)} 0 0"
        yield f" N  {objective.name}" + rank * (len(program.objectives) > 1)
    yield from (f" {_ROW_KINDS[row.sense]}  {row.name}" for row in program.constraints)
    entries = defaultdict[str, list[tuple[str, float]]](list)
    for row in program.objectives + program.constraints:
        for name, value in row.coefficients.items():
            entries[name].append((row.name, value))
    yield "COLUMNS"
    for is_whole, columns in groupby(program.columns.values(), lambda column: column.kind != "continuous"):
        yield from [_MARKER.format("INTORG")] * is_whole
        for column in columns:
            found = entries[column.name] or [(program.objectives[0].name, 0.0)]
            yield from (record("", column.name, *entry) for entry in found)
        yield from [_MARKER.format("INTEND")] * is_whole
    yield "RHS"
    yield from (record("", "RHS", o.name, -o.constant) for o in program.objectives if o.constant)
    yield from (record("", "RHS", row.name, row.limit) for row in program.constraints if row.limit)
    yield "BOUNDS"
    for column in program.columns.values():
        yield from (record(kind, "BND", column.name, value) for kind, value in _mps_bounds(column))
    yield "ENDATA"


def _mps_bounds(column: ExchangeVariable) -> Iterator[tuple[str, float | None]]:
    """An integer column always gets a bound, for most readers take one with none to be 0-1."""
    if _is_zero_one(column):
        yield "BV", None
    elif column.lower == column.upper:
        yield "FX", column.lower
    elif (column.lower, column.upper) == (-math.inf, math.inf):
        yield "FR", None
    else:
        if column.lower:
            yield ("MI", None) if column.lower == -math.inf else ("LO", column.lower)
        if column.upper < math.inf:
            yield "UP", column.upper
        elif column.kind != "continuous":
            yield "PL", None
