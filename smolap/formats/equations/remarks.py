"""Brackets at the end of a row: a priority `(P2)`, a row number `(3)`, a remark `(labour)`, or a factor."""

import re

from smolap.formats.equations.expressions import expression
from smolap.formats.equations.scanner import QUOTED, EquationError, Scanner, Vocabulary
from smolap.formats.equations.statements import KIND, SENSE, Statement

_CLOSING = re.compile(
    rf"{QUOTED}|(?<=[\w)\]}}\"%])(?P<gap>,?[\s.…]*+|\s*+-{{2,}}+\s*+)(?P<brackets>\([^()]*+\)|\[[^\[\]]*+\])"
    r"(?=\s*+(?:$|[(\[@,]|(?:priority|under|over|goal|hard|weight)\b))",
    re.IGNORECASE,
)
_AFTER_A_KEYWORD = re.compile(rf"\b(?:{SENSE}|priority|under|over|weight)$", re.IGNORECASE)
_PRIORITY = re.compile(r"p[\d₀-₉]{1,3}(,? *weight.*)?", re.IGNORECASE)
_CLAUSE = re.compile(
    rf"(priority|under|over|weight) *p?[\d.]+(,? *(weight|under|over) *[\d.]+)*|{KIND}", re.I
)
_ROW_NUMBER = re.compile(r"\d{1,3}(\.\d{1,2})?")
_ARITHMETIC = re.compile(r"[+*×·]|\s[-−–]|[-−–][\s\d]|\d[-−–/]|/\s*\d|\b\w[-−–]\w\b|^[-−–]|^[$€£\d.,%]+$|\"")
_LONE_COEFFICIENT = re.compile(rf"(?:[\w)\]]\s*[-+−–]|{SENSE}:?)\s*\(?[$€£]?[\d.,/]+\)?$", re.IGNORECASE)
_MEANINGFUL = re.compile(r"\b(priorit|weight\W*\d|p\d|integer|whole|binary|thousand|million)|000s?$", re.I)


def without_closing_brackets(text: str) -> str:
    """The part of a statement whose names are surely variables."""
    if "(" not in text and "[" not in text:
        return text
    return _CLOSING.sub(lambda found: " " if found["gap"] or found[0][0] == "(" else found[0], text)


def settle_brackets(statement: Statement, known: Vocabulary, is_numbered: bool) -> None:
    """Blank out what is no part of the row, so that columns stay as they are.

    `is_numbered` says that the rows of the text end in (1), (2) and so on.
    """

    def settled(found: re.Match[str]) -> str:
        if not found["brackets"] or _AFTER_A_KEYWORD.search(_before(found)):
            return found[0]
        gap, inside = found["gap"], found["brackets"][1:-1].strip()
        follows_name = re.search(r"\b\d*[^\W\d]\w*$|[\]\"]$", _before(found))
        if follows_name and not gap and found["brackets"][0] == "[":  # An index, as in x[P2].
            return found[0]
        if found["brackets"][0] == "[" and len(gap) < 2 and re.search(r"[+*]", inside):
            raise EquationError(
                found.end("gap"), "write a factor in round brackets, or put # before a remark"
            )
        if _PRIORITY.fullmatch(inside) and (follows_name or inside not in known):
            return f"@{inside} ".rjust(len(found[0]))
        if _CLAUSE.fullmatch(inside):
            return f" {inside} ".rjust(len(found[0]))
        if _is_factor(statement, found, known, is_numbered):
            return found[0]
        return " " * len(found[0])

    if "(" in statement.text or "[" in statement.text:
        statement.text = _CLOSING.sub(settled, statement.text)


def _is_factor(statement: Statement, found: re.Match[str], known: Vocabulary, is_numbered: bool) -> bool:
    """If it is not, a remark is kept in the statement. A wide gap sets a remark apart from the row."""
    brackets, gap, before = found["brackets"], found["gap"], _before(found)
    inside, is_apart = brackets[1:-1].strip(), gap not in ("", " ") or brackets[0] == "["
    names = _names_in(inside, known) if brackets[0] == "(" else None
    if _ROW_NUMBER.fullmatch(inside):  # `<= 4 (2)`, or `<= 0.5 (300)`.
        is_factor = not is_apart and not (gap and (is_numbered or (inside.isdigit() and len(inside) < 3)))
        is_in_doubt = not is_apart and (is_factor or not is_numbered)
    elif names is not None and (_ARITHMETIC.search(inside) or not gap):  # `<= 0.25 (a + b)`.
        is_factor, is_in_doubt = True, is_apart and not names
    elif names and not is_apart and _LONE_COEFFICIENT.search(before):  # `3 (x) + 2 (y)`.
        is_factor, is_in_doubt = True, any(name not in known for name in names)
    elif names and all(name in known for name in names):  # `<= 40 (chairs)`.
        is_factor, is_in_doubt = not is_apart, True
    else:  # `<= 40 (labour)`. A name as short as `(y)` may be a new variable.
        is_factor = False
        is_in_doubt = bool(names) and not is_apart and bool(re.fullmatch(r"[\d. ]*\w\d*", inside))
    if is_in_doubt:
        reading = "multiplies what is before it" if is_factor else "is taken as a remark"
        statement.doubts.append(f"{brackets} {reading}; put * before a factor, and # before a remark")
    elif not is_factor and _MEANINGFUL.search(inside):
        statement.doubts.append(f"{brackets} is taken as a remark, and changes nothing in the model")
    if not is_factor and re.search(r"[^\W\d]{3}", inside) and inside.strip("ivx"):  # Not (iii).
        statement.remark = statement.remark or " ".join(inside.split())
    return is_factor


def _before(found: re.Match[str]) -> str:
    return found.string[max(0, found.start() - 40) : found.start()]


def _names_in(text: str, known: Vocabulary) -> list[str] | None:
    """None if the text is not a linear expression."""
    scanner = Scanner(text, known, [])
    try:
        names = list(expression(scanner).coefficients)
    except EquationError:
        return None
    return names if scanner.at_end() else None


def are_numbered(statements: list[Statement]) -> bool:
    """Whether two rows or more end in numbers that count up by one."""
    ends = (
        re.search(r"\s\((?:\d+\.)?(\d{1,3})\)$", each.text[-12:])
        for each in statements
        if each.text[-1:] == ")"
    )
    numbers = [int(end[1]) for end in ends if end]
    return len(numbers) > 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
