"""The reader of MPS files, free or in fixed columns."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator

from smolap.formats.loaded import Loaded
from smolap.formats.lp_mps.exchange_model import (
    ExchangeConstraint,
    ExchangeModel,
    ExchangeObjective,
    ExchangeVariable,
    imported,
    real,
    unsupported,
)
from smolap.model import InputError, Sense
from smolap.model.errors import message
from smolap.model.wording import quoted
from smolap.tables.encoding import lines_of

_Row = ExchangeConstraint | ExchangeObjective
_SENSES: dict[str, Sense] = {"L": "<=", "G": ">=", "E": "="}
_REFUSED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    **dict.fromkeys(("PWLOBJ", "PWLNAM", "PWLCON"), "piecewise-linear terms"),
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "USERCUTS": "user cuts",
    "SCENARIOS": "scenarios",
}
_PREAMBLE = ("NAME", "OBJSENSE", "OBJNAME")
_SECTIONS = (*_PREAMBLE, "ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS")
_WITH_ARGUMENT = ("OBJSENSE", "OBJNAME", "LAZYCONS", "QSECTION", "QCMATRIX")
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
# PuLP and CMPL give the sense only in a comment.
_MAXIMISE_COMMENT = re.compile(r"\* ?(SENSE:|OBJSENSE +)MAX", re.IGNORECASE)
_COMMENT = re.compile(r"\s\$(\s.*)?$")


def loads(text: str, source: str = "") -> Loaded:
    """Names may hold spaces only in fixed columns, so a file is read that way if the free reading fails."""
    lines, failures = lines_of(text.rstrip()), []
    for split in str.split, _fixed_fields:
        reader = _MpsReader(split)
        try:
            program = reader.read(lines)
        except InputError as error:
            failures.append((reader.line, str(error)))
            if all(line.split() == _fixed_fields(line) for line in lines[reader.line - 1 : reader.line]):
                break
        else:
            return imported(program, source)
    line, problem = max(failures, key=lambda failure: failure[0])
    raise InputError(message(source, f"line {line}", problem))


def _fixed_fields(line: str) -> list[str]:
    """A comment begins with a dollar sign at the head of the third or the fifth field."""
    line = next((line[:start] for start in (14, 39) if line[start - 1 : start + 1] == " $"), line)
    gaps = (line[end:start] for (_, end), (start, _) in zip(_FIXED_FIELDS, (*_FIXED_FIELDS[1:], (72, 0))))
    if "".join(gaps).strip():
        return line.split()
    return [field for start, end in _FIXED_FIELDS if (field := line[start:end].strip())]


class _MpsReader:
    def __init__(self, split: Callable[[str], list[str]]) -> None:
        self.program, self.line, self._split = ExchangeModel(), 0, split
        self._rows: dict[str, _Row] = {}
        self._sets = defaultdict[str, list[str]](list)  # Each change of name; a blank one repeats the last.
        self._values: dict[str, dict[str, float]] = {"RHS": {}, "RANGES": {}}  # By the row's name.
        self._bounds = defaultdict[str, set[str]](set)  # The kinds that each column was given.
        self._column_name, self._objective_name, self._is_integer = "", "", False

    def read(self, lines: list[str]) -> ExchangeModel:
        section, refused_line = "", 0
        for self.line, line in enumerate(lines, 1):
            if line.startswith("*") or not line.strip():
                self.program.is_maximised |= bool(_MAXIMISE_COMMENT.match(line))
                continue
            word, *rest = line.split()
            word, is_at_margin = word.upper(), not line[0].isspace()
            is_in_preamble = not section or section in _PREAMBLE
            takes_argument = is_at_margin and word in _WITH_ARGUMENT and len(rest) == 1
            if word == "ENDATA" and not rest:
                return self._finished(lines[self.line :])
            if (word in _SECTIONS or word in _REFUSED) and (not rest or is_in_preamble or takes_argument):
                section, refused_line = word, self.line
                if rest and word in _PREAMBLE:
                    self._record(section, rest)
            elif section in _REFUSED:  # Such a section does no harm while it is empty.
                self.line = refused_line
                raise unsupported(f"{_REFUSED[section]} ({section})")
            elif is_at_margin and word == "CSECTION":
                raise unsupported("cones (CSECTION)")
            elif section in ("", "NAME") or (is_at_margin and not rest and not is_in_preamble):
                raise InputError(f"{quoted(word)} is not a section that SMOLAP reads")
            else:
                fields = self._split(_COMMENT.sub("", line) if "$" in line else line)
                if section == "COLUMNS" and line[:14].isspace() and len(fields) in (2, 4):
                    fields.insert(0, self._column_name)  # A blank name repeats the one above.
                if fields:
                    self._record(section, fields)
        raise InputError("the file is cut off: its last line should be 'ENDATA'")

    def _record(self, section: str, fields: list[str]) -> None:
        match section:
            case "NAME":
                self.program.name = fields[0]
            case "OBJNAME":
                self._objective_name = " ".join(fields)
            case "OBJSENSE":
                if not (word := "".join(fields).upper()).startswith(("MIN", "MAX")):
                    raise InputError(f"expected MIN or MAX, but found {quoted(word)}")
                self.program.is_maximised = word.startswith("MAX")
            case "ROWS" | "LAZYCONS":
                self._row(fields)
            case "COLUMNS":
                self._column(fields)
            case "RHS" | "RANGES":
                self._row_values(section, fields)
            case "BOUNDS":
                self._bound(fields)

    def _row(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        if not ((kind in _SENSES and len(fields) == 2) or (kind == "N" and len(fields) in (2, 6))):
            raise InputError(f"expected N, L, G or E and a row's name, but found {quoted(' '.join(fields))}")
        name = fields[1]
        if name in self._rows:
            raise InputError(f"there is already a row named {quoted(name)}")
        if kind == "N":
            self._rows[name] = objective = ExchangeObjective(name, priority=None)
            for attribute, value in zip(("priority", "weight", "abs_tol", "rel_tol"), fields[2:]):
                setattr(objective, attribute, real(value))
            self.program.objectives.append(objective)
        else:
            self._rows[name] = constraint = ExchangeConstraint(name, _SENSES[kind])
            self.program.add(constraint)

    def _pairs(self, fields: list[str]) -> Iterator[tuple[_Row, float]]:
        if not fields or len(fields) % 2:
            raise InputError("expected a name, then a row and a value, once or twice")
        for name, value in zip(fields[::2], fields[1::2]):
            if name not in self._rows:
                raise InputError(f"no row is named {quoted(name)}")
            yield self._rows[name], real(value)

    def _column(self, fields: list[str]) -> None:
        if len(fields) > 2 and "'MARKER'" in (field.upper() for field in fields[1:-1]):
            marker = fields[-1].strip("'").upper()
            if marker not in ("INTORG", "INTEND"):
                raise unsupported(f"markers such as {quoted(marker)}")
            self._is_integer = marker == "INTORG"
            return
        if not fields[0]:
            raise InputError("the first column needs a name")
        self._column_name = fields[0]
        for row, value in self._pairs(fields[1:]):
            column = self.program.column(fields[0])
            if column.name in row.coefficients:
                raise InputError(
                    f"{quoted(column.name)} already has a coefficient in the row {quoted(row.name)}"
                )
            row.coefficients[column.name] = value
            self.program.count_coefficients(1)
            if self._is_integer:
                column.kind = "integer"

    def _is_first_set(self, section: str, name: str) -> bool:
        """A section may hold several sets of figures, of which the first is the model's."""
        names = self._sets[section]
        if name and names[-1:] != [name]:
            names.append(name)
            if len(names) == 2:
                self.program.warnings.append(f"only the first {section} set is read, and not {quoted(name)}")
        return names[-1:] == names[:1]

    def _row_values(self, section: str, fields: list[str]) -> None:
        named, values = len(fields) % 2, self._values[section]
        pairs = list(self._pairs(fields[named:]))
        for row, value in pairs if self._is_first_set(section, "".join(fields[:named])) else ():
            if row.name in values:
                raise InputError(f"the row {quoted(row.name)} already has a value in the {section} section")
            values[row.name] = value
            if section == "RANGES" and isinstance(row, ExchangeObjective):
                self.program.warnings.append(f"the range on the N row {quoted(row.name)} is ignored")

    def _bound(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        if kind in ("SC", "SI"):
            raise unsupported(f"semi-continuous variables ({kind})")
        has_value = kind in ("UP", "LO", "FX", "LI", "UI")
        if not (has_value or kind in ("FR", "MI", "PL", "BV")) or not 2 + has_value <= len(fields) <= 4:
            raise InputError(f"expected a bound, such as 'UP BND x 10', but found {quoted(' '.join(fields))}")
        known = self.program.columns
        has_spare_value = len(fields) > 2 and fields[-2] in known and (fields[3:] or fields[-1] not in known)
        if has_spare_value and not has_value:
            real(fields.pop())  # Some programs write a value where none is needed.
        value = real(fields.pop()) if has_value else 0.0
        if fields[-1] not in known:
            raise InputError(f"no column is named {quoted(fields[-1])}")
        if self._is_first_set("BOUNDS", "".join(fields[1:-1])):
            self._bounds[fields[-1]].add(kind)
            _apply(known[fields[-1]], kind, value)

    def _finished(self, rest: list[str]) -> ExchangeModel:
        program = self.program
        if any(line.strip() and not line.startswith("*") for line in rest):
            program.warnings.append("what follows ENDATA is ignored")
        limits, ranges = self._values["RHS"], self._values["RANGES"]
        for objective in program.objectives:
            objective.constant = 0.0 - limits.get(objective.name, 0.0)
        for row in program.constraints:
            row.limit, width = limits.get(row.name, 0.0), ranges.get(row.name)
            if width is not None and (row.sense != "=" or width):
                row.sense = row.sense if row.sense != "=" else ">=" if width > 0 else "<="
                row.other_end = row.limit + (abs(width) if row.sense == ">=" else -abs(width))
        columns = program.columns.values()
        binary = [c for c in columns if c.kind == "integer" and c.name not in self._bounds]
        negative = [c for c in columns if c.upper < 0 and self._bounds[c.name] <= {"UP", "UI", "PL"}]
        for column in binary:
            column.kind = "binary"
        for column in negative:
            column.lower = -math.inf
        program.warn_of([c.name for c in binary], "integer variables with no bounds are read as 0-1", 3)
        program.warn_of([c.name for c in negative], "a negative upper bound removes the lower bound of 0", 3)
        self._rank_objectives()
        return program

    def _rank_objectives(self) -> None:
        """Where no N row has a priority, the first is the objective, unless OBJNAME names another."""
        objectives = self.program.objectives
        if self._objective_name and self._objective_name not in (o.name for o in objectives):
            raise InputError(f"OBJNAME names {quoted(self._objective_name)}, which is not an N row")
        if objectives and all(o.priority is None for o in objectives):
            next((o for o in objectives if o.name == self._objective_name), objectives[0]).priority = 0
        idle = [o.name for o in objectives if o.priority is None]
        self.program.warn_of(idle, "N rows with no priority are reported, not optimised")


def _apply(column: ExchangeVariable, kind: str, value: float) -> None:
    lower = {"LO": value, "LI": value, "FX": value, "FR": -math.inf, "MI": -math.inf, "BV": 0.0}
    upper = {"UP": value, "UI": value, "FX": value, "FR": math.inf, "PL": math.inf, "BV": 1.0}
    column.lower, column.upper = lower.get(kind, column.lower), upper.get(kind, column.upper)
    column.kind = "binary" if kind == "BV" else "integer" if kind in ("LI", "UI") else column.kind
