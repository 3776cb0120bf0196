"""A model as the original displayed it: an input summary and the three sets."""

import math
from dataclasses import asdict, replace
from typing import Any

from smolap.model import TYPE_NAMES, Distribution, InputError, Model, Normal
from smolap.model.achievement import unwanted_sides
from smolap.model.wording import counted, number
from smolap.report.document import Block, Cell, Document, Heading, Paragraph, Table, section
from smolap.report.sections.attainment import wanted
from smolap.report.sections.verdict import titled

_SIDES = {"under": "under (N)", "over": "over (P)", "value": "value"}


def model_report(model: Model) -> Document:
    blocks = [
        Paragraph(_summary(model)),
        *([Paragraph(model.notes.strip())] if model.notes.strip() else []),
        Heading("SET 1: PRIORITY STRUCTURE"),
        _priorities(model),
        Heading("SET 2: TECHNOLOGICAL COEFFICIENTS"),
        _coefficients(model),
        Heading("SET 3: SIGNS AND RIGHT-HAND SIDES"),
        _targets(model),
        *_chances(model),
        *_demands(model),
        Heading("VARIABLES"),
        _variables(model),
    ]
    return Document(titled("Model", model), blocks, _data(model))


def textbook_report(model: Model) -> Document:
    """The rows with their deviations, under the achievement function."""
    from smolap.formats.equations import dumps

    if model.penalty:
        raise InputError(
            "a stochastic model has no textbook form, because its expected penalty is not linear"
        )
    text = dumps(replace(model, name="", notes=""), textbook=True)
    return Document(titled("Model", model), [Paragraph(text)], {**_data(model), "textbook": text})


def _summary(model: Model) -> str:
    parts = [model.size, counted(model.coefficient_count, "coefficient")]
    if model.integers:
        parts.append(counted(len(model.integers), "integer variable"))
    if model.network:
        parts += [counted(len(model.network.sites), "site"), counted(len(model.network.centres), "centre")]
    return f"A {TYPE_NAMES[model.type]} model ({model.type}): {', '.join(parts)}."


def _priorities(model: Model) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for k, (name, level) in enumerate(zip(model.level_names, model.levels)):
        name += f" ({', '.join(level.kinds)})" * bool(level.kinds)
        terms = [(_SIDES[side], i + 1, model.row_names[i], weight) for side, i, weight in level.terms]
        rows += [(k + 1, name, *term) for term in terms] or [(k + 1, name, None, None, None, None)]
    return Table(("Level", "Name", "Side", "Row", "Goal", "Weight"), rows)


def _coefficients(model: Model) -> Table:
    names = model.variable_names
    rows = [
        (i, name, j + 1, names[j], value)
        for i, (name, row) in enumerate(zip(model.row_names, model.rows), 1)
        for j, value in sorted(row.coefficients.items())
    ]
    return Table(("Row", "Name", "Column", "Variable", "Coefficient"), rows)


def _targets(model: Model) -> Table:
    sides = unwanted_sides(model)
    rows = []
    for i, (name, row) in enumerate(zip(model.row_names, model.rows)):
        kind = "hard" if row.is_hard else "goal"
        if model.penalty and i == model.penalty.row:
            kind = "goal, the expected penalty"
        elif row.constant:
            kind = f"goal, with a constant of {number(row.constant)}"
        rows.append((i + 1, name, kind, wanted(row, sides[i]), row.target))
    return Table(("Row", "Name", "Kind", "Sign", "Target"), rows)


def _described(demand: Distribution) -> str:
    if isinstance(demand, Normal):
        return f"normal, mean {number(demand.mean)}, sd {number(demand.sd)}"
    return f"uniform, {number(demand.low)} to {number(demand.high)}"


def _chances(model: Model) -> list[Block]:
    rows = [
        (name, _described(c.demand) if c.demand else f"{c.family}, not given", c.service_level, row.target)
        for name, row in zip(model.row_names, model.rows)
        if (c := row.chance)
    ]
    rounding = Paragraph(f"Targets are {'' if model.round_up else 'not '}rounded up to whole numbers.")
    return section("CHANCE ROWS", Table(("Row", "Demand", "Service level", "Target"), rows), rounding)


def _demands(model: Model) -> list[Block]:
    if not (model.penalty and model.network):
        return []
    rows = [
        (name, _described(curve.demand), curve.over_cost, curve.under_cost)
        for name, curve in zip(model.network.centres, model.penalty.curves)
    ]
    columns = ("Centre", "Demand", "Oversupply cost", "Undersupply cost")
    return [Heading("DEMANDS AND PENALTIES"), Table(columns, rows)]


def _variables(model: Model) -> Table:
    """The pattern search's starting point ends at the last route or site."""
    marks = zip(model.penalty.start, model.penalty.varies) if model.penalty else ()
    starts = {j: (start, "varies" if varies else "fixed") for j, (start, varies) in enumerate(marks)}
    whole, rows = set(model.integers), []
    for j, (name, v) in enumerate(zip(model.variable_names, model.variables)):
        kind = "0-1" if v.kind == "binary" else "integer" if j in whole else "continuous"
        upper = v.upper if v.upper < math.inf else None
        rows.append((j + 1, name, kind, v.lower, upper, *starts.get(j, (None, None))))
    columns = "No.", "Variable", "Kind", "Lower", "Upper", "Start", "Search"
    return Table(columns, rows).without_empty("Start", "Search")


def _data(model: Model) -> dict[str, Any]:
    """Rows and columns count from 1."""
    data: dict[str, Any] = {
        "name": model.name,
        "type": model.type,
        "notes": model.notes,
        "variables": [
            {"name": name, "kind": v.kind, "lower": v.lower, "upper": v.upper}
            for name, v in zip(model.variable_names, model.variables)
        ],
        "rows": [
            {
                "name": name,
                "sign": row.sense,
                "target": row.target,
                "constant": row.constant,
                "chance": asdict(row.chance) if row.chance else None,
                "columns": [j + 1 for j in row.coefficients],
                "coefficients": list(row.coefficients.values()),
            }
            for name, row in zip(model.row_names, model.rows)
        ],
        "levels": [
            {
                "name": name,
                "terms": [{"side": s, "row": i + 1, "weight": w} for s, i, w in level.terms],
                "min_max": level.min_max,
                "percent": level.percent,
            }
            for name, level in zip(model.level_names, model.levels)
        ],
    }
    if model.penalty:
        data["penalty"] = {"row": model.penalty.row + 1, "centres": list(map(asdict, model.penalty.curves))}
    return data
