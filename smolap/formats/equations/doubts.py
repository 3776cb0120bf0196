"""Warnings about equations that are valid as they stand, but that a person may have meant otherwise.

Each check yields the statements that it doubts, with the reason.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from smolap.formats.equations.row_parser import Equation
from smolap.formats.equations.scanner import NAME, QUOTED, RELATIONS
from smolap.formats.equations.statements import Statement
from smolap.model import Variable
from smolap.model.wording import listed

Doubts = Iterator[tuple[Statement, str]]

_LIKE_LATIN = str.maketrans("аеорсухκχοАВЕКМНОРСТХУΑΒΕΖΚΜΝΟΡΤΧΥ", "aeopcyxkxoABEKMHOPCTXYABEZKMNOPTXY", "_[]")
_BETWEEN_DIGITS = re.compile(r"(?<=\d)(?:_|\]\[)(?=\d)")  # x1_17 and x11_7 are different routes.
_PRODUCT = re.compile(r"([a-zA-Z]\d+|[xyz])([a-zA-Z]\d+|[xyz])")
_HYPHENATED = re.compile(rf"{QUOTED}|(?<![^\W\d]|\.)(?![eE]-\d)({NAME})-(\w+)")
_CALL = re.compile(rf"{QUOTED}|(({NAME})\(\d+\))")
_ADDED_PERCENT = re.compile(r"\w\s*[-+−]\s*([\d.,]+%)(?=\s*(?:$|[-+−<>=≤≥@]|priority|under|over))")
_RANKED = re.compile(r"(?:p|(priority|level)) ?(\d{1,3})\b.*", re.IGNORECASE)
_GOAL = re.compile(r"\bgoals?\d*\b|^[gp] ?\d+$", re.IGNORECASE)


def doubts_about(equations: Sequence[Equation], variables: Mapping[str, Variable], old: set[str]) -> Doubts:
    """`variables` are all those of the model, and `old` are the names that it had before these equations."""
    used: dict[str, Statement] = {}
    for equation in reversed(equations):
        used |= dict.fromkeys(equation.left.coefficients, equation.statement)
    first_use = {name: used[name] for name in variables if name in used and name not in old}
    yield from _look_alikes(variables, first_use)
    yield from _strays(equations, variables, first_use)
    yield from _hyphens(equations, first_use)
    yield from _goals_by_name(equations)
    lacks_objective = len(equations) > 1 and not any(each.ranks for each in equations)
    for each in equations:
        yield from ((each.statement, doubt) for doubt in _doubts_in_row(each, variables, lacks_objective))


def _look_alikes(variables: Mapping[str, Variable], first_use: Mapping[str, Statement]) -> Doubts:
    first: dict[str, str] = {}
    for name in variables:
        plain = _BETWEEN_DIGITS.sub(",", name).translate(_LIKE_LATIN).casefold()
        other = first.setdefault(plain + "_" * name.endswith("_"), name)
        if name not in first_use:
            continue
        if other != name:
            likeness = "differ only in letter case" if other.casefold() == name.casefold() else "look alike"
            yield first_use[name], f"{other} and {name} {likeness}, and are two variables"
        if (parts := _PRODUCT.fullmatch(name)) and parts[1] in variables and parts[2] in variables:
            yield first_use[name], f"{name} is a variable of its own, not {parts[1]} times {parts[2]}"


def _strays(
    equations: Sequence[Equation], variables: Mapping[str, Variable], first_use: Mapping[str, Statement]
) -> Doubts:
    """New variables with no bounds, which may be units or misspellings.

    `<= 240 hours` reads as 240 times a variable, which frees the row of its limit.
    """
    in_terms = {name for each in equations for name in each.left.coefficients if name != each.last_name}
    in_rows = {name for each in equations if not each.is_objective for name in each.left.coefficients}
    for name, statement in first_use.items():
        if name not in in_terms and variables[name] == Variable(name):
            advice = "put # before a unit or a remark, and write a priority as 'priority 1'"
            yield statement, f"{name} is read as a variable, though it only stands in a target; {advice}"
        elif in_rows and name not in in_rows and variables[name] == Variable(name) and not statement.doubts:
            yield statement, f"{name} is in an objective but in no row; check its spelling"


def _hyphens(equations: Sequence[Equation], first_use: Mapping[str, Statement]) -> Doubts:
    """`part-time` reads as part less time. It is doubted if no row has `part` without a hyphen."""
    pairs = [
        (each.statement, found)
        for each in equations
        if "-" in each.statement.text
        for found in _HYPHENATED.finditer(each.statement.text)
        if found[1] in first_use
    ]
    if not pairs:
        return
    rows_with = Counter(name for each in equations for name in each.left.coefficients)
    rows_with.subtract(name for name, _ in {(found[1], id(statement)) for statement, found in pairs})
    for statement, found in pairs:
        are_words = re.fullmatch(r"[^\W\d]{2,}-[^\W\d]{2,}|[^\W\d]{3,}-\w+|\w-[^\W\d]{3,}", found[0])
        if not rows_with[found[1]] and (are_words or " + " in statement.text):
            rows_with[found[1]] = 1  # One warning is enough.
            advice = f'for one name, write "{found[0]}"'
            yield statement, f"{found[0]} is read as {found[1]} minus {found[2]}; {advice}"


def _goals_by_name(equations: Sequence[Equation]) -> Doubts:
    """A name such as `Goal 1` or `P2`, or a heading, gives a row no priority."""
    advice = "to make a goal, end its line with 'priority 1' or another number"
    has_goals = any(rank.side != "value" for each in equations for rank in each.ranks)
    has_levels = has_goals or any(each.ranks for each in equations)
    named: list[Equation] = []
    marked: list[Equation] = []
    last = 0
    for each in equations:
        statement, ranked = each.statement, _RANKED.fullmatch(each.name)
        if not each.ranks and each.sense in RELATIONS:
            if (ranked and ranked[1]) or (not has_levels and _GOAL.search(each.name)):
                named.append(each)
            elif not has_goals and (statement.heading == "goals" or _GOAL.search(statement.remark)):
                marked.append(each)
        elif ranked and each.ranks and each.ranks[0].level is None:
            if int(ranked[2]) <= last or has_goals:
                yield statement, f"{each.name} is only a name, so this level comes after the others; {advice}"
            last = int(ranked[2])
    if named:
        names = listed([each.name for each in named])
        yield named[0].statement, f"{names} before a colon is only a name; {advice}"
    if marked:
        yield marked[0].statement, f"a row with no priority, like this one, is hard; {advice}"


def _doubts_in_row(
    equation: Equation, variables: Mapping[str, Variable], lacks_objective: bool
) -> Iterator[str]:
    """`Z = 3 x + 2 y` is a hard row. It is doubted in a text that has other rows, and no objective."""
    statement, coefficients = equation.statement, equation.left.coefficients
    if equation.sense == "=" and (word := re.match(r"\s*(m(?:in|ax))\s*=", statement.text, re.IGNORECASE)):
        yield f"{word[1]} is read as a variable; for an objective, leave out the = after it"
    if equation.sense == "=" and lacks_objective and re.match(r"\s*[zZ]\s*=.*[^\W\d]", statement.text):
        yield "this is a hard row; to make it the objective, begin it with min or max"
    if equation.own_name in variables and equation.own_name not in coefficients:
        name = equation.own_name
        yield f"{name} only names this row, and is not the variable {name} of other rows; write its terms there"
    if "(" in statement.text:
        for call in (found for found in _CALL.finditer(statement.text) if found[2] in coefficients):
            yield f"{call[1]} is read as a product; for a name, write {call[1].replace('(', '[')[:-1]}]"
            break
    if "%" in statement.text and (percent := _ADDED_PERCENT.search(statement.text)):
        yield f"{percent[1]} is read as a plain number, not as a share of what is before it; write a product"
    if statement.label in variables and re.fullmatch(r"[^\W\d]\w*\s*=\s*[\d.]+", statement.text):
        yield f"{statement.label} before the colon is the name of the row; write a ratio as x = 2 y"
    if len(coefficients) == 1 and equation.sense in ("<=", ">="):
        ((name, coefficient),) = coefficients.items()
        limit = -equation.left.constant
        is_negative = limit < 0 or (limit == 0 and equation.sense == "<=" and not equation.name)
        if coefficient == 1 and is_negative and name in variables and variables[name].lower == 0:
            yield f"{name} is at least 0, as every variable is; to let it be negative, add the line 'free {name}'"
