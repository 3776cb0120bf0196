"""For each missed goal, what stands in its way."""

from collections.abc import Iterator

from smolap.analysis.obstacles import Blocker, Obstacles
from smolap.model import Model
from smolap.model.wording import listed, number
from smolap.report.document import Offer, Paragraph
from smolap.report.status import level_label


def obstacle_paragraph(model: Model, found: Obstacles) -> Paragraph:
    miss = f"{model.row_names[found.goal.row]} is {number(found.miss)} {found.goal.side}."
    if not found.proved:
        known = [_giving_way(model, found, blocker) for blocker in found.blockers]
        return Paragraph(
            " ".join([miss, *known, "The search for what is in its way was cut short."]), "warning"
        )
    sentences = [miss, _in_the_way(model, found), *(_giving_way(model, found, b) for b in found.blockers)]
    return Paragraph(" ".join(filter(None, sentences)))


def _levels(found: Obstacles) -> list[int]:
    return sorted({b.level for b in found.blockers} | set(found.conflict.caps if found.conflict else ()))


def _in_the_way(model: Model, found: Obstacles) -> str:
    parts = [level_label(model, k) if k < found.level else "other goals of its level" for k in _levels(found)]
    if found.conflict:
        rows = [model.row_names[i] for i in found.conflict.rows]
        if rows:
            parts.append(f"the hard row{'s' * (len(rows) > 1)} {listed(rows, 6)}")
        bounds = _bounds(model, found, limits_only=bool(parts))
        if bounds:
            parts.append(f"the bound{'s' * (len(bounds) > 1)} {listed(bounds, 4)}")
        if found.conflict.integrality:
            parts.append("the need for whole numbers")
    if parts:
        return f"In its way: {'; '.join(parts)}."
    is_penalty = model.penalty and model.penalty.row == found.goal.row
    return "No supplies give less." if is_penalty else "No variable can bring it nearer."


def _bounds(model: Model, found: Obstacles, limits_only: bool) -> list[str]:
    """That amounts are not negative goes without saying, unless there is nothing else to say."""
    return [
        f"{model.variable_names[j]} {'>=' if side == 'lower' else '<='} {number(limit)}"
        for j, side in (found.conflict.bounds if found.conflict else ())
        for limit in [getattr(model.variables[j], side)]
        if limit or side == "upper" or not limits_only
    ]


def _giving_way(model: Model, found: Obstacles, blocker: Blocker) -> str:
    names = listed([model.row_names[i] for i in blocker.rows], 4) or model.level_names[blocker.level]
    then = f"{number(blocker.left)} {found.goal.side}" if blocker.left else "met"
    return f"If {names} gave way, it would be {then}."


def obstacle_offers(model: Model, found: Obstacles) -> Iterator[Offer]:
    for blocker in found.blockers:
        if blocker.solution:
            label = f"{model.level_names[blocker.level]} gives way to {model.row_names[found.goal.row]}"
            yield Offer(label, blocker.solution)


def obstacle_data(found: Obstacles) -> dict[str, object]:
    return {
        "row": found.goal.row + 1,
        "level": found.level + 1,
        found.goal.side: found.miss,
        "levels": [level + 1 for level in _levels(found)],
        "hard_rows": [row + 1 for row in found.conflict.rows] if found.conflict else [],
        "giving_way": [
            {"level": level + 1, "rows": [row + 1 for row in rows], "left": left}
            for level, rows, left, _ in found.blockers
        ],
        "proved": found.proved,
    }
