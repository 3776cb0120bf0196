"""An achievement function, such as `Min Z = P1 d1- + P2 (2 d2+ + d3-)` or `Lex min [(2 p1 + p2), (n3)]`.

It is read as one objective for each level. `goal_sides` then turns their deviations into the sides of goals.
"""

import re
from collections.abc import Iterator

from smolap.formats.equations.deviations import MINUS, PLUS
from smolap.formats.equations.expressions import WrittenSum, expression
from smolap.formats.equations.row_parser import Equation, Rank
from smolap.formats.equations.scanner import NAME, QUOTED, EquationError, Scanner, Vocabulary, level_of
from smolap.formats.equations.statements import RELATION, Statement

_OPENING = re.compile(
    r"\s*(?P<lex>lex(?:icographic(?:ally)?|ico)?[-. ]*)?min(?:imi[sz]e|imum)?(?(lex)|\b)\.?"
    r"(?:\s*lex(?:ico\w*|\b(?=\s*[(\[{:])))?\s*:?\s*"
    rf"(?:(?:[^\W\d]+,?\s+){{0,4}}{NAME}\s*(?:\([^()]*\)\s*)?[=＝](?![=<>]))?",
    re.IGNORECASE,
)
_PRIORITY = re.compile(
    rf"{QUOTED}|(?<![^\W\d])(?P<factor>[Pp]_?(?P<level>[\d₀-₉]{{1,3}}))"
    rf"(?=(?P<joined>{NAME})|\s*[(\[{{*·×⋅]|\s+(?!(?:priority|weight|goal)\b)\.?\w)"
)
_BRACKETS = re.compile(rf"{QUOTED}|(?<=[^\W\d])\d*\[[^\[\]]*\]|(?P<bracket>[\[\]{{}}])")
_STRUCTURE = re.compile(rf"{QUOTED}|\[[^\[\]]*\]|(?<![\w.])[\d.]+(?:[eE][-+]|,(?=\d))|(?P<sign>[(),+−-])")
_ROW_NUMBER = re.compile(r"[\s.…]+\(\d{1,3}(?:\.\d{1,2})?\)$")


def parse_achievement(statement: Statement, known: Vocabulary, in_rows: Vocabulary) -> list[Equation] | None:
    """None if the statement is a row or a plain objective. `in_rows` tells a variable P1 from a priority."""
    opening = _OPENING.match(statement.text)
    if not opening or RELATION.search(re.sub(QUOTED, "", statement.text[opening.end() :])):
        return None
    text = " " * opening.end() + _ROW_NUMBER.sub("", statement.text[opening.end() :])
    text, levels = _without_priorities(re.sub(rf"({QUOTED})|;", lambda m: m[1] or ",", text), in_rows)
    text = _without_outer_brackets(rounded := _BRACKETS.sub(_as_round, text))
    has_commas = len(_cut(text, ",")) > 1
    is_vector = text != rounded and (has_commas or statement.text[opening.end() :].lstrip()[0] != "(")
    is_list = has_commas and not re.search(r"@|\b(priority|weight)\b|,\s*\([^()+]*\)$", text, re.I)
    if not (levels or opening["lex"] or is_vector or is_list):
        return None
    equations: dict[int, Equation] = {}  # By priority; without priorities, each part is a level.
    for n, (start, end) in enumerate(_cut(text, ",+-−" if levels else ",")):
        inside = [level for column, level in levels.items() if start <= column < end]
        if levels and len(inside) != 1:
            problem = "each term needs one priority; write P1 d1- + P2 (2 d2+ + d3-)"
            raise EquationError(end - len(text[start:end].lstrip(" +")), problem)
        scanner = Scanner(text[:end], known, statement.doubts, start)
        rank = Rank("value", inside[0] if levels else None)
        empty = Equation(statement, "", WrittenSum(), "min", (rank,), is_level=True)
        equations.setdefault(inside[0] if levels else n, empty).left.add(expression(scanner), 1)
        if not scanner.at_end():
            raise scanner.expected("+, a comma or the end of the line")
    return list(equations.values())


def _without_priorities(text: str, in_rows: Vocabulary) -> tuple[str, dict[int, int]]:
    """The text with a factor of 1 for each of P1, P2 and so on; and their levels, by column."""
    levels: dict[int, int] = {}
    has_deviations = MINUS in text or PLUS in text

    def replaced(found: re.Match[str]) -> str:
        joined = found["joined"] or ""
        is_variable = found[0] + joined in in_rows and not has_deviations
        if not found["factor"] or is_variable or (joined and joined not in in_rows and not has_deviations):
            return found[0]
        levels[found.start()] = level_of(found["level"], found.start())
        has_before = text[: found.start()].rstrip()[-1:] not in ("", *"+-−,([{*·×⋅")
        has_after = text[found.end() :].lstrip()[0] not in "*·×⋅"
        factor = "*" * has_after if has_before else "1" + "*" * has_after
        return factor.rjust(len(found[0]))

    return _PRIORITY.sub(replaced, text), levels


def _as_round(found: re.Match[str]) -> str:
    return found[0] if not found["bracket"] else "(" if found[0] in "[{" else ")"


def _signs(text: str) -> Iterator[tuple[int, str, int]]:
    """Each bracket, comma and sign, with its column and the depth of brackets after it."""
    depth = 0
    for found in _STRUCTURE.finditer(text):
        if sign := found["sign"]:
            depth += {"(": 1, ")": -1}.get(sign, 0)
            yield found.start(), sign, depth


def _without_outer_brackets(text: str) -> str:
    first, last = len(text) - len(text.lstrip()), len(text.rstrip()) - 1
    closing = next((column for column, _, depth in _signs(text) if not depth), None)
    is_enclosed = text[first : first + 1] == "(" and closing == last
    return f"{text[:first]} {text[first + 1 : last]}" if is_enclosed else text


def _cut(text: str, at: str) -> list[tuple[int, int]]:
    """The parts between those of the signs that are outside all brackets. A + or - begins its part."""
    parts, start = [], 0
    for column, sign, depth in _signs(text):
        if not depth and sign in at and text[start:column].strip():
            parts.append((start, column))
            start = column + (sign == ",")
    return [*parts, (start, len(text))]
