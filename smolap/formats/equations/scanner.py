"""The numbers, names and signs of one statement."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from smolap.model import InputError, Sense
from smolap.model.errors import MAX_LEVELS
from smolap.model.wording import quoted
from smolap.tables.numbers import parse_number

KEYWORDS = ("priority", "under", "over", "goal", "hard")
RELATIONS: dict[str, Sense] = {"<=": "<=", ">=": ">=", "=": "="}

_FRACTIONS, _POWERS = "¼-¾⅐-⅞", "⁰¹²³⁴⁵⁶⁷⁸⁹"
_COMBINING = r"\u0300-\u036f\u0900-\u0e7f"
NAME = (
    rf"[^\W\d{_FRACTIONS}{_POWERS}](?:[^\W{_FRACTIONS}{_POWERS}]|[{_COMBINING}]|\.(?=\w))*(?:\[[^\[\]]*\])*"
)
QUOTED = r'"(?:[^"]|"")*"'
_DIGITS = r"(?:\d+(?:[.,]\d+)*\.?|\.\d+)"
_NUMBER = rf"(?:\d+ ?)?[{_FRACTIONS}]|[$€£]?{_DIGITS}(?:[eE][+-]?\d+)?%?"
_SIGN = r"[<>=＜＞＝][=＝]|[<>] =|=[<>]|-+>(?! ?=)|\S"
_TOKEN = re.compile(rf"(?P<number>{_NUMBER})|(?P<word>{NAME})|(?P<quoted>{QUOTED})|(?P<sign>{_SIGN})")
_NAMES = re.compile(rf"{_NUMBER}|({NAME}|{QUOTED})")
_EXPONENT = re.compile(rf"{_DIGITS}([eE])([+-]?)(\d+)")
_LIKE_THOUSANDS = re.compile(r"\D?[1-9]\d{0,2}\.\d00")
_SPELT_SIGNS = {"<=": "≤ ≦ ⩽ =<", ">=": "≥ ≧ ⩾ =>", "=": "==", "-": "− – ‐ ‒", "*": "× · ⋅ ∙ ∗", "/": "÷ ⁄ ∕"}
_SIGNS = {other: sign for sign, others in _SPELT_SIGNS.items() for other in others.split()}
_ADVICE = {
    "<": "write <= for 'at most'",
    ">": "write >= for 'at least'",
    '"': "this quotation mark is not closed",
    "\\": "LaTeX is not read; write plain text, such as 2 x1 + x2 <= 10",
    "$": "leave out the dollar signs round a formula; a sum of money is written as $30",
    "*": "write * only between two factors, and take out marks such as **",
    **dict.fromkeys(("->", "-->", "→"), "put # before a remark"),
    **dict.fromkeys("^" + _POWERS, "an equation must be linear, so it can have no powers"),
}


class EquationError(InputError):
    """A mistake in one line of text. `column` counts from 0, and `line` from 1."""

    def __init__(self, column: int, problem: str, line: int = 1) -> None:
        super().__init__(f"column {column + 1}: {problem}")
        self.column, self.problem, self.line = column, problem, line


class Token(NamedTuple):
    kind: str  # number, word, quoted, sign or end
    text: str
    column: int


class Vocabulary:
    """The names that a model and a text use. x₁ and x1 are one name, spelt as it first was."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._spellings = {name: name for name in names}
        for name in [name for name in self._spellings if not name.isascii()]:
            self._spellings.setdefault(plain(name), name)

    def __contains__(self, name: str) -> bool:
        return name in self._spellings or plain(name) in self._spellings

    def learn(self, text: str) -> set[str]:
        """Take in the names of a text, and return them as they are written."""
        words = dict.fromkeys(_NAMES.findall(text))
        words.pop("", None)  # A number.
        for word in words:
            if word[0] == '"':
                self._spellings.setdefault(unquoted(word), unquoted(word))
            elif word not in self._spellings:
                self._spellings.setdefault(plain(word), word)
        return set(words)

    def spelling(self, word: str) -> str:
        return self._spellings.get(word) or self._spellings.get(plain(word), word)


def plain(text: str) -> str:
    """With subscripts, italic and full-width characters as ordinary ones."""
    return unicodedata.normalize("NFKC", text)


def unquoted(text: str) -> str:
    return text[1:-1].replace('""', '"')


def level_of(priority: str, column: int) -> int:
    """The position of the level for a priority such as 2, P2 or P₂."""
    found = re.fullmatch(r"[pP]?(\d{1,3})", plain(priority))
    if not found or not 1 <= int(found[1]) <= MAX_LEVELS:
        raise EquationError(column, f"a priority is a whole number from 1 to {MAX_LEVELS}")
    return int(found[1]) - 1


class Scanner:
    """Gives the tokens of a text in turn, and adds to `doubts` a warning for each that can be read in two ways."""

    def __init__(self, text: str, known: Vocabulary, doubts: list[str], start: int = 0) -> None:
        self._known, self._doubts, self._position = known, doubts, 0
        self._tokens: list[Token] = []
        text = " " * start + text[start:]
        while match := _TOKEN.search(text, start):
            kind, word, start = match.lastgroup or "", match[0], match.end()
            if kind == "sign" and word not in "+-<=>=" + _POWERS:
                word = plain(word).replace(" ", "")
                word = _SIGNS.get(word, word)
            exponent = _EXPONENT.fullmatch(word) if kind == "number" else None
            if exponent and self._is_variable(exponent, after=text[start : start + 20]):
                word, start = word[: exponent.start(1)], match.start() + exponent.start(1)
            self._tokens.append(Token(kind, word, match.start()))
        self._tokens += [Token("end", "", len(text.rstrip() or text))] * 3  # For looking ahead.

    def _is_variable(self, number: re.Match[str], after: str) -> bool:
        """Whether the E of 3E1 or 8E+3F begins a variable. If it does not, it marks a power of ten."""
        letter, sign, digits = number.groups()
        is_target = bool(self._tokens) and self._tokens[-1].text in RELATIONS
        following = re.match(NAME, after.lstrip())
        is_coefficient = bool(following and following[0].lower() not in KEYWORDS)
        if sign:
            name, is_joined = letter, is_coefficient and not after[0].isspace() and digits[0] != "0"
            # D before E suggests variables that are lettered in order.
            is_variable = is_joined and (letter in self._known or chr(ord(letter) - 1) in self._known)
            is_in_doubt = is_joined or (letter in self._known and not is_target and digits[0] != "0")
        else:
            name = letter + digits
            is_term = not (is_target or is_coefficient or after.lstrip().startswith(("*", "(", '"')))
            has_sibling = any(f"{letter}{int(digits[:9]) + step}" in self._known for step in (-1, 1))
            is_variable = not is_coefficient and (name in self._known or (is_term and has_sibling))
            is_in_doubt = is_target if is_variable else is_term
        if is_in_doubt:
            reading = f"with the variable {name}" if is_variable else "as one number"
            advice = f"put a space before a variable {name}, and write a number in full"
            self._doubts.append(f"{number[0]} is read {reading}; {advice}")
        return is_variable

    def peek(self, ahead: int = 0) -> Token:
        return self._tokens[self._position + ahead]

    def accept(self, *choices: str) -> str:
        """Take the next token if it is one of these signs or words, and return it; else return ''."""
        text = self._tokens[self._position].text.lower()
        if text not in choices:
            return ""
        self._position += 1
        return text

    def _take(self) -> Token:
        self._position += 1
        return self.peek(-1)

    def error(self, problem: str) -> EquationError:
        return EquationError(self.peek().column, problem)

    def expected(self, what: str) -> EquationError:
        token = self.peek()
        name, star = self.peek(-2), self.peek(-1)
        if token.kind == "end" and name.kind == "word" and star.text == "*":
            return EquationError(name.column, f"{name.text}* has no value here; put a number in its place")
        found = f"but found {quoted(token.text)}" if token.text else "but the line ends"
        if token.kind == "number" and star.kind in ("number", "word"):
            found += "; write a name or a number without spaces"
        return self.error(_ADVICE.get(token.text, f"expected {what}, {found}"))

    def at_end(self) -> bool:
        return self.peek().kind == "end"

    def at_weight(self) -> bool:
        """A variable may be called weight, but no number can follow a variable."""
        return self.peek().text.lower() == "weight" and self.peek(1).kind == "number"

    def at_name(self) -> bool:
        kind, text, _ = self._tokens[self._position]
        if kind == "word":
            return text.lower() not in KEYWORDS and not self.at_weight()
        return kind == "quoted" and len(text) > 2

    def name(self) -> str:
        if not self.at_name():
            raise self.expected("a variable")
        kind, text, _ = self._take()
        return unquoted(text) if kind == "quoted" else self._known.spelling(text)

    def level(self) -> int:
        _, priority, column = self._take()
        return level_of(priority, column)

    def fraction(self, what: str) -> float:
        """A number, perhaps divided by another."""
        value = self.number(what)
        if not self.accept("/"):
            return value
        column = self.peek().column
        if not (divisor := self.number("a number")):
            raise EquationError(column, "only a number other than 0 can divide")
        return value / divisor

    def number(self, what: str) -> float:
        if self.peek().kind != "number":
            raise self.expected(what)
        _, text, column = self._take()
        if text.endswith("00") and _LIKE_THOUSANDS.fullmatch(text):
            small = text.rstrip("0").rstrip(".")
            self._doubts.append(f"{text} is read as {small}; if it is thousands, leave out the point")
        try:
            return parse_number(text)
        except InputError as error:
            raise EquationError(column, str(error)) from None
