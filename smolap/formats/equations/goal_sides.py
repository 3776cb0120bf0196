"""A book's deviation variables become the sides of its goals.

In `7 x + d1- - d1+ = 30`, d1- is the row's under side and d1+ its over side. The objectives' terms in them become
the row's priorities. A row with one deviation is hard on its other side. A deviation that is used in any other way
stays a variable, so that the model is always the one that was written.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from smolap.formats.equations.deviations import as_typed, is_signed, sign_of
from smolap.formats.equations.expressions import WrittenSum
from smolap.formats.equations.row_parser import Equation, Rank
from smolap.model import Side
from smolap.model.parts import SLACK_SIDES


def with_sides(equations: Sequence[Equation], restricted: Container[str]) -> tuple[list[Equation], set[str]]:
    """The equations without the deviations that became sides, and the names of those.

    Every rank must have its level. `restricted` are the names that must stay variables.
    """
    rows = [each for each in equations if not each.is_objective]
    objectives = [each for each in equations if each.is_objective]
    uses = Counter(name for row in rows for name in row.left.coefficients)
    owners = {name: row for row in rows for name in row.left.coefficients if sign_of(name)}
    _check(equations, owners, restricted)
    rewarded = {
        name
        for each in objectives
        for name, weight in each.left.coefficients.items()
        if weight < 0 or each.sense == "max" or not each.ranks
    }
    sides = {
        name: side
        for name, row in owners.items()
        if uses[name] == 1 and name not in restricted and name not in rewarded and (side := _side(row, name))
    }
    if not _are_unsigned_deviations(objectives, owners, sides):
        sides = {name: side for name, side in sides.items() if is_signed(name)}
    for name in filter(is_signed, owners):
        owners[name].statement.doubts += _doubts(name, sides.get(name))
    ranks: defaultdict[str, list[Rank]] = defaultdict(list)
    for each in objectives:
        for name in each.left.coefficients.keys() & sides:
            weight = each.left.coefficients[name] / abs(owners[name].left.coefficients[name])
            ranks[name] += [Rank(sides[name], rank.level, rank.weight * weight) for rank in each.ranks]
    changed = (_without(each, sides, ranks) for each in equations)
    return [each for each in changed if each], set(sides)


def _check(equations: Sequence[Equation], owners: dict[str, Equation], restricted: Container[str]) -> None:
    has_levels = any(each.ranks or each.sense == "goal" for each in equations)
    stems = {name[:-1] for name in owners if is_signed(name)}
    for each in equations:
        for name in each.left.coefficients:
            if name in stems and name not in restricted:  # As in `d2+ d3+`, which reads as d2 plus d3+.
                problem = f"{name} lacks its sign"
                advice = (
                    f'write {name}- or {name}+, then the + or - of the next term; or "{name}" for a variable'
                )
            elif is_signed(name) and name not in owners:
                problem, advice = f"no row has {name}", "write a row such as 7 x1 + 6 x2 + d1- - d1+ = 30"
            elif is_signed(name) and not has_levels:
                problem = f"nothing says whether {name} is unwanted"
                advice = "add a line such as Min Z = P1 d1- + P2 d2+"
            else:
                continue
            found = re.search(rf"{re.escape(name)}(?!\w)", each.statement.text)
            raise each.statement.error(found.start() if found else 0, f"{problem}; {advice}")


def _side(row: Equation, name: str) -> Side | None:
    """The sign in the row decides, whatever the name. None if the row already allows that side in another way."""
    coefficients = row.left.coefficients
    side: Side = "under" if coefficients[name] > 0 else "over"
    alike = [each for each, a in coefficients.items() if sign_of(each) and a * coefficients[name] > 0]
    alike = [each for each in alike if is_signed(each) == is_signed(name)]
    is_open = side in SLACK_SIDES.get(row.sense, ()) and (row.sense != "goal" or not is_signed(name))
    return side if alike[-1:] == [name] and not is_open else None


def _are_unsigned_deviations(
    objectives: Sequence[Equation], owners: dict[str, Equation], sides: dict[str, Side]
) -> bool:
    """n1, p1 and d1m are also names for variables. They are deviations only if all of them are used as such."""
    names = [name for name in owners if not is_signed(name)]
    fit = all(sides.get(name) == ("under" if sign_of(name) > 0 else "over") for name in names)
    counted = {name for each in objectives for name in each.left.coefficients}
    has_pair = len({id(owners[name]) for name in names}) < len(names)
    is_marked = any(each.is_level for each in objectives) or (has_pair and counted <= set(names))
    return fit and is_marked and not counted.isdisjoint(names) and not any(map(is_signed, owners))


def _doubts(name: str, side: Side | None) -> Iterator[str]:
    if side is None:
        yield f"{name} is used as more than one side of one goal, so it stays a variable"
    elif (side == "under") != (sign_of(name) > 0):
        verb = "added" if side == "under" else "subtracted"
        yield f"{name} is {verb} on the left, so it is the amount {side} the target"


def _without(equation: Equation, sides: dict[str, Side], ranks: dict[str, list[Rank]]) -> Equation | None:
    """None for an objective that had only deviations."""
    own = [name for name in equation.left.coefficients if name in sides]
    kept = {as_typed(name): a for name, a in equation.left.coefficients.items() if name not in sides}
    equation = replace(equation, left=WrittenSum(kept, equation.left.constant))
    if equation.is_objective:
        return equation if kept or equation.left.constant or not (own or equation.is_level) else None
    if not own:
        return equation
    allowed = {*SLACK_SIDES.get(equation.sense, ()), *(sides[name] for name in own)}
    sense = next(sense for sense, slack in SLACK_SIDES.items() if set(slack) == allowed)
    return replace(equation, sense=sense, ranks=(*equation.ranks, *(r for name in own for r in ranks[name])))
