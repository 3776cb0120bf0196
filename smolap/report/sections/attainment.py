"""Actual against desired: each row with its target and its value, and how much of each limit is used."""

from collections.abc import Collection

from smolap.engine import Plan, SolveResult
from smolap.engine.plan import RowResult
from smolap.model import Model, Row, Side
from smolap.model.achievement import unwanted_sides
from smolap.model.wording import counted, listed, number
from smolap.report.document import MOST_BARS, Bar, BarChart, Block, Document, Paragraph, Table, section
from smolap.report.sections.site_tables import percent
from smolap.report.sections.solution_data import solution_data
from smolap.report.sections.verdict import conflict_blocks, titled, unless_optimal

_WANTED = {("under",): "at least", ("over",): "at most", ("over", "under"): "exactly"}


def wanted(row: Row, unwanted: Collection[Side]) -> str:
    """What a row asks of its value. A hard row keeps its sign."""
    if row.is_objective:
        return "lowest" if row.sense == "min" else "highest"
    return row.sense if row.is_hard else _WANTED.get(tuple(sorted(unwanted)), "on no level")


def is_missed(result: RowResult, unwanted: Collection[Side]) -> bool:
    return bool((result.under and "under" in unwanted) or (result.over and "over" in unwanted))


def deviation(result: RowResult) -> str:
    return f"{number(result.over)} over" if result.over else f"{number(result.under)} under"


def goals_report(solution: SolveResult) -> Document:
    model, plan = solution.model, solution.plan
    blocks = unless_optimal(solution)
    blocks += goal_blocks(model, plan) if plan else conflict_blocks(solution)
    return Document(titled("Actual vs. Desired Goals", model), blocks, solution_data(solution))


def goal_blocks(model: Model, plan: Plan) -> list[Block]:
    sides = unwanted_sides(model)
    goals = [i for i, row in enumerate(model.rows) if row.sense == "goal" and sides[i]]
    missed = [model.row_names[i] for i in goals if is_missed(plan.rows[i], sides[i])]
    blocks: list[Block] = []
    if missed:
        met = f"{len(goals) - len(missed):,} of {counted(len(goals), 'goal')} met"
        blocks.append(Paragraph(f"{met}. Missed: {listed(missed)}."))
    elif goals:
        blocks.append(Paragraph("Every goal is met.", "good"))
    rows = [
        (i + 1, name, wanted(row, sides[i]), row.target, result.value, _outcome(row, result, sides[i]))
        for i, (name, row, result) in enumerate(zip(model.row_names, model.rows, plan.rows))
    ]
    blocks.append(Table(("Row", "Name", "Wanted", "Desired", "Actual", "Result"), rows))
    if goals:
        missed_first = sorted(goals, key=lambda i: not is_missed(plan.rows[i], sides[i]))
        drawn = sorted(missed_first[:MOST_BARS])
        bars = [Bar(model.row_names[i], plan.rows[i].value, model.rows[i].target) for i in drawn]
        part = f" ({len(drawn)} of {len(goals):,} goals, missed ones first)" if drawn != goals else ""
        blocks.append(BarChart(f"Actual against desired{part}", bars, shared_scale=False))
    return blocks


def _outcome(row: Row, result: RowResult, unwanted: Collection[Side]) -> str:
    if row.is_objective:
        return ""
    if not (result.under or result.over):
        return "at its limit" if row.sense in ("<=", ">=") else "holds" if row.is_hard else "met"
    if row.is_hard:
        spare = result.under if row.sense == "<=" else result.over if row.sense == ">=" else 0
        return f"holds, {deviation(result)}" if spare else deviation(result)
    return f"met, {deviation(result)}" if unwanted and not is_missed(result, unwanted) else deviation(result)


def capacity_rows(model: Model) -> dict[int, float]:
    """The rows, hard ones or goals, that limit the use of something, each with its limit."""
    sides = unwanted_sides(model)
    return {
        i: row.target or 0.0
        for i, row in enumerate(model.rows)
        if (row.sense == "<=" or (row.sense == "goal" and sides[i] == {"over"})) and _is_capacity(row)
    }


def capacity_blocks(model: Model, plan: Plan, shown: Collection[int | None] = ()) -> list[Block]:
    """How much is used of each capacity, apart from the rows already `shown`."""
    rows = [
        (model.row_names[i], plan.rows[i].value, limit, percent(plan.rows[i].value, limit))
        for i, limit in capacity_rows(model).items()
        if i not in shown
    ]
    return section("CAPACITIES AND LIMITS", Table(("Row", "Used", "Limit", "Used %"), rows))


def _is_capacity(row: Row) -> bool:
    """A row `y <= 1` only makes its variable a 0-1 one."""
    rates = list(row.entries[1]) if (row.target or 0) > 0 else []
    return bool(rates) and min(rates) >= 0 and (rates, row.target) != ([1], 1)
