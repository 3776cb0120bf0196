"""Statements about variables: their bounds, and whether they are integer, binary or free."""

import math
import re
from dataclasses import dataclass, replace

from smolap.formats.equations.scanner import NAME, QUOTED, EquationError, Scanner, Vocabulary
from smolap.formats.equations.statements import KIND, RELATION, SENSE, Statement
from smolap.model import Variable
from smolap.model.wording import exact

_KIND_FIRST = re.compile(rf"\s*({KIND})\b:?", re.IGNORECASE)
_KIND_LAST = re.compile(
    rf"(?:(?<=\S)[\s,;]++(?:(?:and|is|are|all|an?|non-?negative|unrestricted)\s+)*({KIND})(?: in sign| variables?)?"
    r"|(?:∈|\sin)\s*(?:(\{\s*0\s*,\s*1\s*\})|[ℤZℕN][+⁺₊]?)|=\s*(0 or 1))\s*$",
    re.IGNORECASE,
)
_KIND_BY_PREFIX = {"int": "integer", "bin": "binary", "fre|unr|urs": "free", "non": "nonnegative"}
_LIST_OF_NAMES = re.compile(rf"\s*(?:{NAME}|{QUOTED})(?:\s*,\s*(?:{NAME}|{QUOTED}))*+\s*")
_INFINITY = ("inf", "infinity", "∞")
_BEGINS_WITH_A_SUM = re.compile(r"[-\d.\s]*[^\W\d]\w*\s*[+*]\s|\s*\d+ [^\W\d]")


@dataclass(frozen=True, slots=True)
class Declaration:
    """A bound of None is left as it is. `kind` is integer, binary, empty, or listed for the line `variables:`."""

    statement: Statement
    names: list[tuple[str, int]]  # Each with its column.
    lower: float | None = None
    upper: float | None = None
    kind: str = ""

    @property
    def is_sign_rule(self) -> bool:
        """Whether its bounds say only what holds of every variable anyway."""
        return self.lower in (0, None) and self.upper is None


def parse_declaration(statement: Statement, known: Vocabulary) -> Declaration | None:
    """None if the statement is a row."""
    text, label = statement.text, _KIND_FIRST.fullmatch(statement.label)
    if statement.label.lower() == "variables" and _LIST_OF_NAMES.fullmatch(text):
        return Declaration(statement, _names(Scanner(text, known, [])), kind="listed")
    if label and re.match(rf"\s*{SENSE}\s", text, re.IGNORECASE):  # An objective named `bin`, say.
        return None
    if (first := label or _KIND_FIRST.match(text)) and not RELATION.search(re.sub(QUOTED, "", text)):
        scanner = Scanner(text, known, [], 0 if label else first.end())
        names = _names(scanner)
        while not scanner.at_end():
            names += _names(scanner)
        if statement.heading == "end" and first[1].lower() == "int":
            statement.doubts.append(
                "'int' is read as integer; if it means 0 or 1, as in LINDO, write 'binary'"
            )
        return _of_kind(Declaration(statement, names), first[1])
    if _BEGINS_WITH_A_SUM.match(text):  # Most rows, which need not be scanned twice.
        return None
    last = _KIND_LAST.search(text, max(0, len(text) - 60))
    try:
        found = _bounds(statement, text[: last.start()] if last else text, known, bool(last))
    except EquationError:
        return None
    if found and last:
        return _of_kind(found, last[1] or ("binary" if last[2] or last[3] else "integer"))
    return found


def _of_kind(declaration: Declaration, word: str) -> Declaration:
    kind = next(kind for start, kind in _KIND_BY_PREFIX.items() if re.match(start, word, re.IGNORECASE))
    if kind in ("free", "nonnegative") and declaration.lower is None:
        return replace(declaration, lower=-math.inf if kind == "free" else 0.0)
    return replace(declaration, kind=kind) if kind in ("integer", "binary") else declaration


def _bounds(statement: Statement, text: str, known: Vocabulary, has_kind: bool) -> Declaration | None:
    """`0 <= x, y <= 10` or `x, y >= 2`. One limit on one variable is a row, unless it is like `x >= 0`."""
    limits: dict[str, float] = {}
    doubts: list[str] = []  # A row is scanned again, and gets its own.
    scanner = Scanner(text, known, doubts)
    is_limit_first = not scanner.at_name() or scanner.peek().text.lower() in _INFINITY
    if is_limit_first:
        limit = _limit(scanner)
        if not (sign := scanner.accept("<=", ">=")):
            return None
        limits["lower" if sign == "<=" else "upper"] = limit
    names = _names(scanner)
    if sign := scanner.accept("<=", ">="):
        if (side := "upper" if sign == "<=" else "lower") in limits:
            return None
        limits[side] = _limit(scanner)
    lower = limits.get("lower", math.inf)
    is_sign_rule = not statement.label and (lower < 0 or (lower == 0 and not is_limit_first))
    is_declared = has_kind or len(limits) == 2 or (limits and names[1:]) or is_sign_rule
    if not scanner.at_end() or not is_declared:
        return None
    statement.doubts += doubts
    return Declaration(statement, names, limits.get("lower"), limits.get("upper"))


def _limit(scanner: Scanner) -> float:
    sign = -1.0 if scanner.accept("+", "-") == "-" else 1.0
    return sign * (math.inf if scanner.accept(*_INFINITY) else scanner.fraction("a bound"))


def _names(scanner: Scanner) -> list[tuple[str, int]]:
    names: list[tuple[str, int]] = []
    while not names or scanner.accept(",") + scanner.accept("and"):
        column = scanner.peek().column
        names.append((scanner.name(), column))
    return names


def declared(variable: Variable, declaration: Declaration, earlier: dict[str, float]) -> Variable:
    """The variable after the declaration. `earlier` has the bounds that the same text gave it, and is updated.

    Of two bounds in one text the tighter holds. Only `>= 0` gives way to a later negative bound, as its exception.
    """
    lower, upper = declaration.lower, declaration.upper
    if lower is None or (lower == 0 and upper is None and variable.lower > 0):
        lower = variable.lower
    else:
        before = earlier.get("lower", lower)
        is_contradicted = min(before, lower) < 0 <= max(before, lower)
        earlier["lower"] = lower = lower if before == 0 else max(before, lower)
        if is_contradicted:
            declaration.statement.doubts.append(
                f"one line lets {variable.name} be negative and another does not; its lower bound is {exact(lower)}"
            )
    if upper is None:
        upper = variable.upper
    else:
        earlier["upper"] = upper = min(upper, earlier.get("upper", upper))
    if upper <= 0 and lower == 0 and "lower" not in earlier:  # As in `x, y <= 0`.
        lower = -math.inf
    variable = replace(variable, lower=lower, upper=upper)
    if declaration.kind:
        return replace(variable, kind="binary" if declaration.kind == "binary" else "integer")
    return variable
