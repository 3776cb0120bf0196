"""Two solutions side by side, with what changed. Levels, rows and variables are matched by name."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from smolap.engine import Plan, Solution
from smolap.model import Model
from smolap.model.wording import listed
from smolap.report.data import solution_data
from smolap.report.document import Block, Cell, Document, Heading, Paragraph, Table
from smolap.report.sites import open_sites
from smolap.report.status import conflict_blocks, hints, titled, verdict

Labels = tuple[str, str]
Figures = Mapping[str, float | None]


def changes_report(before: Solution, after: Solution, labels: Labels = ("Before", "After")) -> Document:
    data = {"before": solution_data(before), "after": solution_data(after)}
    return Document(titled("What changed", after.model), change_blocks(before, after, labels), data)


def change_blocks(before: Solution, after: Solution, labels: Labels = ("Before", "After")) -> list[Block]:
    blocks: list[Block] = []
    for label, solution in zip(labels, (before, after)):
        if solution.status != "optimal":
            blocks.append(replace(verdict(solution), text=f"{label}: {verdict(solution).text}"))
    blocks += [hint for hint in hints(after) if hint not in hints(before)]
    return [
        *blocks,
        *plan_changes((before.model, before.plan), (after.model, after.plan), labels),
        *conflict_blocks(after),
    ]


def plan_changes(
    before: tuple[Model, Plan | None], after: tuple[Model, Plan | None], labels: Labels
) -> list[Block]:
    (old, old_plan), (new, new_plan) = before, after
    levels = _level_table(before, after, labels)
    targets = _changed("TARGETS THAT DIFFER", "Row", _targets(old), _targets(new), labels)
    if not (old_plan and new_plan):
        return [levels, *targets]
    old_values, new_values = (
        dict(zip(m.variable_names, p.values)) for m, p in ((old, old_plan), (new, new_plan))
    )
    variables = _changed("VARIABLES THAT DIFFER", "Variable", old_values, new_values, labels)
    old_rows, new_rows = (
        {name: row.value for name, row in zip(m.row_names, p.rows)}
        for m, p in ((old, old_plan), (new, new_plan))
    )
    return [
        *_site_changes(open_sites(old, old_plan), open_sites(new, new_plan), labels),
        *([] if variables else [Paragraph("The plan is the same.")]),
        levels,
        *targets,
        *variables,
        *_changed("ROWS WHOSE VALUE DIFFERS", "Row", old_rows, new_rows, labels),
    ]


def _targets(model: Model) -> Figures:
    return {name: row.target for name, row in zip(model.row_names, model.rows)}


def _difference(old: float | None, new: float | None) -> float | None:
    if old is None or new is None:
        return None
    return 0.0 if math.isclose(old, new, rel_tol=1e-9) else new - old


def _names(first: Iterable[str], second: Iterable[str]) -> list[str]:
    return list(dict.fromkeys([*first, *second]))


def _level_table(
    before: tuple[Model, Plan | None], after: tuple[Model, Plan | None], labels: Labels
) -> Table:
    old, new = (dict(zip(m.level_names, plan.achievement if plan else ())) for m, plan in (before, after))
    was, now = ({name: k + 1 for k, name in enumerate(m.level_names)} for m, _ in (before, after))
    moved = any(now.get(name, place) != place for name, place in was.items())
    rows: list[tuple[Cell, ...]] = [
        (
            now.get(name),
            name,
            *([was.get(name)] if moved else []),
            old.get(name),
            new.get(name),
            _difference(old.get(name), new.get(name)),
        )
        for name in _names(now, was)
    ]
    return Table(("Level", "Name", *(["Was level"] if moved else []), *labels, "Change"), rows)


def _changed(heading: str, thing: str, old: Figures, new: Figures, labels: Labels) -> list[Block]:
    rows = [
        (name, old.get(name), new.get(name), _difference(old.get(name), new.get(name)))
        for name in _names(new, old)
        if old.get(name) != new.get(name) and _difference(old.get(name), new.get(name)) != 0
    ]
    return [Heading(heading), Table((thing, *labels, "Change"), rows)] if rows else []


def _site_changes(old: list[str] | None, new: list[str] | None, labels: Labels) -> list[Block]:
    if old is None or new is None:
        return []
    if set(old) == set(new):
        return [
            Paragraph(f"The same sites are open: {listed(new)}." if new else "No site is open in either.")
        ]
    blocks: list[Block] = [
        Paragraph(f"{label}: {listed(names) or 'no site'} open.") for label, names in zip(labels, (old, new))
    ]
    for label, own, other in zip(labels, (old, new), (new, old)):
        if max(len(old), len(new)) > 4 and (only := [name for name in own if name not in other]):
            blocks.append(Paragraph(f"{label} only: {listed(only, 20)}."))
    return blocks
