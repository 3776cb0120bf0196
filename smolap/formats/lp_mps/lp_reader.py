"""The reader of LP files, as CPLEX, Gurobi, HiGHS, GLPK, SCIP and PuLP write them."""

import math
import re
from collections import deque
from collections.abc import Iterator

from smolap.formats.loaded import Loaded
from smolap.formats.lp_mps.exchange_model import (
    FLIPPED,
    ExchangeConstraint,
    ExchangeModel,
    ExchangeObjective,
    ExchangeVariable,
    imported,
    real,
    unsupported,
)
from smolap.formats.lp_mps.lp_tokens import LpText, LpToken, Section
from smolap.model import InputError, Sense
from smolap.model.errors import MAX_ROWS, check_count, message
from smolap.model.wording import quoted
from smolap.tables.encoding import lines_of

_SENSES: dict[str, Sense] = {"<=": "<=", "=<": "<=", "<": "<=", ">=": ">=", "=>": ">=", ">": ">="}
_SENSES |= {"=": "=", "==": "="}
_REFUSED = dict.fromkeys("[^*", "quadratic terms") | dict.fromkeys(("->", "<->"), "indicator constraints")
_ATTRIBUTES = {"priority": "priority", "weight": "weight", "abstol": "abs_tol", "reltol": "rel_tol"}
_LOOK_AHEAD = 8
_END = LpToken("end", "", 0)
_LIKE_ARITHMETIC = re.compile(r"^[/%(]|/[\d.]+$|[−–×·÷½¼¾²³]")
_LINE_WITH_SENSE = re.compile(r"[<>=].*")
_CONSTANT = re.compile(r"Constant\d*")  # The variables that carry objectives' constants.
_GLPK_CONSTANT = re.compile(r"\\\* constant term = (\S+) \*\\")  # GLPK gives it only in this comment.


def loads(text: str, source: str = "") -> Loaded:
    reader = _LpReader(LpText(lines_of(text)))
    try:
        program = reader.read()
        if constant := _GLPK_CONSTANT.search(text):
            program.objectives[0].constant += real(constant[1])
    except InputError as error:
        raise InputError(message(source, f"line {reader.line}", error)) from None
    return imported(program, source)


class _LpReader:
    def __init__(self, text: LpText) -> None:
        self.program, self._text = ExchangeModel(warnings=text.warnings), text
        self._tokens: Iterator[LpToken] = iter(())
        self._ahead = deque[LpToken](maxlen=_LOOK_AHEAD)
        self._last_line = 1
        self._unused: list[str] = []  # Variables that first appear in a bound or a list.
        self._exponents: dict[str, str] = {}  # Constants such as 3e1, each with the name that it may hide.

    @property
    def line(self) -> int:
        return self._peek().line or self._last_line

    def read(self) -> ExchangeModel:
        has_ended = False
        for section in self._text.sections:
            self._tokens, self._last_line = self._text.tokens(section), section.line
            self._ahead.extend(next(self._tokens, _END) for _ in range(_LOOK_AHEAD))
            has_ended |= section.kind == "end"
            if has_ended and self._peek().text:
                raise InputError("there is more after 'End'")
            self._section(section)
        if not has_ended:
            raise InputError("the file is cut off: its last line should be 'End'")
        if not self.program.objectives:
            raise self._expected("'Minimize' or 'Maximize'")
        _fold_constants(self.program)
        self._warn_of_slips()
        return self.program

    def _section(self, section: Section) -> None:
        kind = section.kind
        if kind == "objective":
            self._objectives(section.heading)
        elif kind == "constraints":  # Counting signs is far quicker than reading the rows.
            check_count(sum(1 for _ in _LINE_WITH_SENSE.finditer(section.body)), MAX_ROWS, "rows")
        while self._peek().text:
            if not self.program.objectives:
                raise self._expected("'Minimize' or 'Maximize'")
            if kind == "constraints":
                self._constraint()
            elif kind == "bounds":
                self._bound()
            elif kind in ("binary", "integer"):
                column = self._declared_variable()
                column.kind = "binary" if "binary" in (kind, column.kind) else "integer"
            else:
                raise unsupported(kind + self._function())

    def _warn_of_slips(self) -> None:
        """Legal LP that a person who typed it is unlikely to have meant."""
        program, names = self.program, self.program.columns
        program.warn_of(self._unused, "variables that are in no row or objective", most=3)
        if not self._text.is_from_gurobi:
            lists = {name for name in names if "," in name and names.keys() >= set(name.split(","))}
            odd = [name for name in names if name in lists or _LIKE_ARITHMETIC.search(name)]
            program.warn_of(odd, "these are read as names of variables, not as arithmetic or lists", most=3)
        powers = [number for number, tail in self._exponents.items() if tail in names]
        program.warn_of(powers, "these are read as numbers; put a space before a variable", most=3)

    def _function(self) -> str:
        """The name and function of the next general constraint, as in 'peak: y = MAX ( a , b )'."""
        words = [token.text for token in self._ahead]
        if "=" not in words[:-1]:
            return ""
        label = f"{words[0]}: " if words[1] == ":" else ""
        return f" ({quoted(label + words[words.index('=') + 1].partition('(')[0])[1:-1]})"

    def _peek(self, ahead: int = 0) -> LpToken:
        return self._ahead[ahead]

    def _take(self) -> str:
        token = self._ahead[0]
        self._ahead.append(next(self._tokens, _END))
        self._last_line = token.line or self._last_line
        return token.text

    def _expected(self, what: str) -> InputError:
        text = self._peek().text
        if text in _REFUSED:
            return unsupported(_REFUSED[text])
        found = f"but found {quoted(text)}" if text else "but the section ends, or the file is cut off"
        return InputError(f"expected {what}, {found}")

    def _label(self) -> str:
        if self._peek(1).text != ":":
            return ""
        name = self._take()
        self._take()
        return name

    def _sign(self) -> float:
        sign = 1.0
        while self._peek().text in ("+", "-"):
            sign *= -1.0 if self._take() == "-" else 1.0
        return sign

    def _number(self) -> float:
        sign = self._sign()
        if self._peek().kind != "number":
            raise self._expected("a number")
        return sign * real(self._take())

    def _sense(self) -> Sense:
        if self._peek().text not in _SENSES:
            raise self._expected("+, -, <=, >= or =")
        return _SENSES[self._take()]

    def _at_variable(self) -> bool:
        return self._peek().kind == "name" and self._peek(1).text != ":"

    def _variable(self) -> ExchangeVariable:
        if self._peek().kind != "name":
            raise self._expected("a variable")
        if self._peek().text[0] in ",;":
            raise self._expected("a variable (a decimal mark is a point here, and no ; ends a row)")
        if self._peek().text.count("(") != self._peek().text.count(")") and not self._text.is_from_gurobi:
            raise self._expected("a variable (an LP file has no brackets round a sum; multiply them out)")
        return self.program.column(self._take())

    def _declared_variable(self) -> ExchangeVariable:
        """The variable that a bound or a list names."""
        if self._peek().text not in self.program.columns:
            if self._peek().text.endswith((",", ";")):
                raise self._expected("a variable, with no comma or semicolon after it")
            self._unused.append(self._peek().text)
        return self._variable()

    def _expression(self) -> tuple[dict[str, float], float]:
        coefficients: dict[str, float] = {}
        constant, is_first = 0.0, True
        while self._peek().text in ("+", "-") or (
            is_first and (self._peek().kind == "number" or self._at_variable())
        ):
            value, is_first = self._sign(), False
            has_number = self._peek().kind == "number"
            number = self._take() if has_number else "1"
            value *= real(number)
            if has_number and self._peek().text == "*":
                self._take()
            elif has_number and not self._at_variable():
                constant += value
                self._exponents[number] = number.lstrip("0123456789.")
                continue
            name = self._variable().name
            coefficients[name] = coefficients.get(name, 0.0) + value
        return coefficients, constant

    def _objectives(self, heading: str) -> None:
        objectives = self.program.objectives
        if objectives:
            raise InputError("there is a second objective section; write 'multi-objectives' after the first")
        self.program.is_maximised = heading.startswith("max")
        while not objectives or ("multi" in heading and self._peek(1).text == ":"):
            objective = ExchangeObjective(self._label() or "objective")
            while self._peek().text.lower() in _ATTRIBUTES and self._peek(1).text == "=":
                word, _, value = self._take().lower(), self._take(), self._number()
                setattr(objective, _ATTRIBUTES[word], value)
            objective.coefficients, objective.constant = self._expression()
            objectives.append(objective)
        if self._peek().kind != "end":
            raise self._expected("+, - or 'Subject To'")

    def _constraint(self) -> None:
        name = self._label()
        coefficients, constant = self._expression()
        sense = self._sense()
        if coefficients or not self._has_variable_on_line():
            constraint = ExchangeConstraint(name, sense, coefficients, self._number() - constant)
        else:  # The limit comes first, as in 2 <= x + y <= 5.
            coefficients, inner = self._expression()
            constraint = ExchangeConstraint(name, FLIPPED[sense], coefficients, constant - inner)
            if self._peek().text in _SENSES:
                if self._sense() != sense or sense == "=":
                    raise InputError("the two signs of a range must both be <=, or both >=")
                constraint.other_end = self._number() - inner
        following = self._peek()
        runs_on = following.text and following.line == self._last_line and self._peek(1).text != ":"
        if runs_on or following.text in _REFUSED:
            raise self._expected("the row to end with one number")
        self.program.add(constraint)

    def _has_variable_on_line(self) -> bool:
        """Whether a variable comes next, perhaps after a sign and a coefficient."""
        ahead = (n for n in range(4) if self._peek(n).kind == "name" and self._peek(n).line == self.line)
        return any(self._peek(n + 1).text != ":" for n in ahead)

    def _bound(self) -> None:
        first = None if self._peek().kind == "name" else (self._number(), self._sense())
        column = self._declared_variable()
        ends = [(FLIPPED[first[1]], first[0])] if first else []
        if not first and self._peek().text.lower() == "free":
            self._take()
            ends = [(">=", -math.inf), ("<=", math.inf)]
        elif not first or self._peek().text in _SENSES:
            ends.append((self._sense(), self._number()))
        for sense, value in ends:
            column.lower = column.lower if sense == "<=" else value
            column.upper = column.upper if sense == ">=" else value


def _fold_constants(program: ExchangeModel) -> None:
    """Gurobi's form of an objective's constant is a term such as `5 Constant`, with the bound `Constant = 1`."""
    ones = [
        c.name for c in program.columns.values() if c.lower == c.upper == 1 and _CONSTANT.fullmatch(c.name)
    ]
    ones = [name for name in ones if not any(name in row.coefficients for row in program.constraints)]
    for name in ones if len(ones) < len(program.columns) else ():
        del program.columns[name]
        for objective in program.objectives:
            objective.constant += objective.coefficients.pop(name, 0.0)
