"""One statement as a row, with the priorities and weights of its deviations."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from smolap.formats.equations.expressions import WrittenSum, expression
from smolap.formats.equations.scanner import NAME, QUOTED, RELATIONS, EquationError, Scanner, Vocabulary
from smolap.formats.equations.statements import RELATION, SENSE, Statement
from smolap.model import Row, Sense, Side

UNWANTED: dict[Sense, tuple[Side, ...]] = {
    "<=": ("over",),
    ">=": ("under",),
    "=": ("under", "over"),
    "goal": ("under", "over"),
    "min": ("value",),
    "max": ("value",),
}
# "Maximize", "max:", "max z =", "Minimize total cost Z =" or "min f(x, y) =".
_OBJECTIVE = re.compile(
    rf"\s*(?P<sense>{SENSE})(?!\s*[-+*/]?\s*[<>=≤≥])\s*:?\s*"
    rf"(?:(?:[^\W\d]+,?\s+){{0,4}}(?P<name>{NAME}|{QUOTED})\s*(?:\([^()]*\)\s*)?[=＝](?![=<>]))?",
    re.IGNORECASE,
)
_SENSE_IN_LABEL = re.compile(rf"({SENSE})\s+(.+)", re.IGNORECASE)
WEIGHTED = -1  # The one level of all the goals that have a weight and no priority.


class Rank(NamedTuple):
    """Where one side of a row counts. A `level` of None is a new one, after all the others."""

    side: Side
    level: int | None
    weight: float = 1.0


@dataclass(frozen=True, slots=True)
class Equation:
    """`left` is the left side less the right.

    `last_name` is a variable that ends the right side, and `own_name` is the z of `max z = ...`. An objective
    `is_level` if it is one level of an achievement function.
    """

    statement: Statement
    name: str
    left: WrittenSum
    sense: Sense
    ranks: tuple[Rank, ...]
    last_name: str = ""
    own_name: str = ""
    is_level: bool = False

    @property
    def is_objective(self) -> bool:
        return self.sense in ("min", "max")

    def row(self, name: str, columns: Mapping[str, int]) -> Row:
        coefficients = {columns[each]: value for each, value in self.left.coefficients.items()}
        if self.is_objective:
            return Row(name, coefficients, self.sense, None, self.left.constant)
        return Row(name, coefficients, self.sense, 0.0 - self.left.constant)


def parse_equation(statement: Statement, known: Vocabulary) -> Equation:
    _move_sense_from_label(statement)
    opening = _OBJECTIVE.match(statement.text)
    if not opening and not re.search(r"[<>＜＞\\]", statement.text) and not RELATION.search(statement.text):
        advice = "begin an objective with min or max, and a heading or a remark with #"
        raise EquationError(len(statement.text), f"a row needs <=, >= or =; {advice}")
    scanner = Scanner(statement.text, known, statement.doubts, opening.end() if opening else 0)
    return _objective(statement, scanner, opening) if opening else _relation(statement, scanner)


def _objective(statement: Statement, scanner: Scanner, opening: re.Match[str]) -> Equation:
    sense: Sense = "max" if opening["sense"].lower().startswith("max") else "min"
    own_name, left = (opening["name"] or "").strip('"'), expression(scanner)
    if scanner.peek().text in RELATIONS or (own_name and not left.coefficients):
        problem = f"a '{sense}' row has no target; for a limit, write a row with <= or >= and no '{sense}'"
        raise EquationError(opening.start("sense"), problem)
    is_unranked = scanner.accept("goal")
    ranks = _ranks(scanner, sense) or (() if is_unranked else (Rank("value", None),))
    return Equation(statement, statement.label or own_name, left, sense, ranks, own_name=own_name)


def _relation(statement: Statement, scanner: Scanner) -> Equation:
    left = expression(scanner)
    if not (sign := scanner.accept(*RELATIONS)):
        raise scanner.expected("+, -, <=, >= or =")
    is_total = sign == "=" and scanner.at_name()  # As in `x + y = total`.
    right = expression(scanner)
    if scanner.peek().text in RELATIONS:
        raise scanner.error("a row has one sign; write each comparison on a line of its own")
    last_name = "" if is_total or len(right.coefficients) != 1 else next(iter(right.coefficients))
    marker = scanner.accept("goal", "hard")
    ranks = _ranks(scanner, RELATIONS[sign])
    sense = "goal" if marker == "goal" or (ranks and not marker) else RELATIONS[sign]
    last_name = "" if last_name in left.coefficients else last_name
    return Equation(statement, statement.label, left.add(right, -1.0), sense, ranks, last_name)


def _move_sense_from_label(statement: Statement) -> None:
    """`Maximize profit: Z = 3 x + 2 y` is an objective, and `max hours: x <= 40` is a row with a name."""
    label = _SENSE_IN_LABEL.fullmatch(statement.label)
    if not label or _OBJECTIVE.match(statement.text):
        return
    is_definition = re.match(rf"\s*{NAME}\s*=[^=<>]*[-+]\s*[\d.]*[\s*]*[^\W\d]", statement.text)
    if not RELATION.search(statement.text) or (is_definition and "imi" in label[1].lower()):
        statement.label = label[2]
        statement.put_first(label[1])
    elif is_definition:
        advice = f"to make it an objective, put '{label[1]}' after the colon"
        statement.doubts.append(f"'{statement.label}' is only the name of this row; {advice}")


def _ranks(scanner: Scanner, sense: Sense) -> tuple[Rank, ...]:
    ranks: list[Rank] = []
    has_sides = "value" not in UNWANTED[sense]
    while not scanner.at_end():
        scanner.accept(",", ";")
        side = scanner.accept("under", "over") if has_sides else ""
        if not scanner.accept("priority", "@") and not side and (ranks or not scanner.at_weight()):
            raise scanner.expected(("'weight'" if ranks else "+, -") + ", 'priority' or the end of the line")
        level = WEIGHTED if scanner.at_weight() else scanner.level()
        if scanner.peek(1).text.lower() == "weight":
            scanner.accept(",")
        weight = scanner.fraction("a weight of 0 or more") if scanner.accept("weight") else 1.0
        sides = [each for each in UNWANTED["goal"] if each == side] or UNWANTED[sense]
        ranks += [Rank(each, level, weight) for each in sides]
    return tuple(ranks)
