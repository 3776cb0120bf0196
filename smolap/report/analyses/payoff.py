"""The payoff table, and how far each objective is from its ideal when another comes first."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from smolap.analysis.payoff import Payoff, ideal_solutions
from smolap.analysis.shared.level_objectives import Objective
from smolap.engine import Plan
from smolap.model.structure import open_sites
from smolap.model.wording import listed, number
from smolap.report.document import Block, Cell, Document, Heading, LazyData, Offer, Paragraph, Table, section
from smolap.report.sections.attainment import capacity_rows
from smolap.report.sections.site_tables import percent
from smolap.report.sections.solution_data import solution_data
from smolap.report.sections.verdict import conflict_blocks, titled, verdict


def payoff_report(result: Payoff) -> Document:
    title = titled("Payoff Table", result.model)
    if infeasible := next((row for row in result.rows if row.status == "infeasible"), None):
        return Document(title, [verdict(infeasible), *conflict_blocks(infeasible)], _data(result))
    blocks = list(_caveats(result))
    if result.plans:
        blocks += [
            Paragraph("Each row is the plan that is best for one objective, with ties broken by the others."),
            _by_first(result, Objective.value),
            Heading("IDEALS"),
            _ideals(result),
            *_distances(result),
            *_sites(result),
            *_capacities(result),
        ]
    offers = [
        Offer(f"Targets at their ideals, {solution.model.level_names[0]} first", solution)
        for solution in ideal_solutions(result)
    ]
    return Document(title, blocks, LazyData(lambda: _data(result)), offers)


def _caveats(result: Payoff) -> Iterator[Block]:
    for objective, row in zip(result.objectives, result.rows):
        if objective.level in result.unbounded:
            text = (
                f"Unbounded: {objective.name} can {'rise' if objective.is_maximised else 'fall'} without end"
            )
            if row.plan:
                yield Paragraph(f"{text}, so it counts here only as far as its target.", "warning")
            else:
                yield Paragraph(f"{text}, so it has no ideal. Add the limit that is missing.", "bad")
        if row.status in ("feasible", "stopped"):
            yield Paragraph(f"With {objective.name} first: {verdict(row).text}", "warning")


def _by_first(result: Payoff, figure: Callable[[Objective, Plan], Cell]) -> Table:
    """A row for the plan with each objective first, and a column for each objective."""
    criteria = result.objectives
    rows = [(name, *(figure(objective, plan) for objective in criteria)) for name, plan in result.plans]
    return Table(("First", *(objective.name for objective in criteria)), rows)


def _wanted(objective: Objective) -> str:
    if objective.row is None:
        return "least deviation"
    return "highest" if objective.is_maximised else "lowest"


def _ideals(result: Payoff) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for objective, ideal, worst in zip(result.objectives, result.ideals, result.worst):
        target = None if objective.row is None else result.model.rows[objective.row].target
        best = "unbounded" if objective.level in result.unbounded else ideal
        rows.append((objective.level + 1, objective.name, _wanted(objective), best, worst, target))
    return Table(("Level", "Objective", "Wanted", "Ideal", "Worst", "Target"), rows).without_empty("Target")


def _distances(result: Payoff) -> list[Block]:
    """The statement is about the first row."""
    ideals = result.ideals

    def distance(objective: Objective, plan: Plan) -> float | None:
        value, ideal = objective.value(plan), ideals[objective.level]
        if ideal is None:
            return None
        return 0.0 if math.isclose(value, ideal, rel_tol=1e-9) else abs(value - ideal)

    (first, plan), misses = result.plans[0], []
    for objective, ideal in zip(result.objectives, ideals):
        if miss := distance(objective, plan):
            share = percent(miss, abs(ideal or 0))
            misses.append(f"{objective.name} by {number(miss)}" + (f" ({number(share)}%)" if share else ""))
    if misses:
        statement = Paragraph(f"With {first} first, the ideal is missed for {listed(misses)}.")
    elif None in ideals:
        statement = Paragraph(f"With {first} first, every ideal that is known is reached.")
    else:
        statement = Paragraph("One plan reaches every ideal: the objectives do not conflict.", "good")
    return section("DISTANCE FROM THE IDEAL", _by_first(result, distance), statement)


def _sites(result: Payoff) -> list[Block]:
    opened = [(name, open_sites(result.model, plan.values)) for name, plan in result.plans]
    rows = [(name, listed(sites, 20) or "none") for name, sites in opened if sites is not None]
    return section("OPEN SITES", Table(("First", "Open"), rows))


def _capacities(result: Payoff) -> list[Block]:
    model, plans = result.model, result.plans
    own = {objective.row for objective in result.objectives}
    rows = [
        (model.row_names[i], limit, *(percent(plan.rows[i].value, limit) for _, plan in plans))
        for i, limit in capacity_rows(model).items()
        if i not in own
    ]
    columns = ("Row", "Limit", *(f"{name} first" for name, _ in plans))
    return section("CAPACITY USED, IN PER CENT", Table(columns, rows))


def _data(result: Payoff) -> dict[str, Any]:
    criteria = result.objectives
    return {
        "objectives": [
            {
                "name": objective.name,
                "sense": "max" if objective.is_maximised else "min",
                "ideal": ideal,
                "worst": worst,
                "unbounded": objective.level in result.unbounded,
            }
            for objective, ideal, worst in zip(criteria, result.ideals, result.worst)
        ],
        "table": [
            [objective.value(row.plan) for objective in criteria] if row.plan else None for row in result.rows
        ],
        "plans": [solution_data(row) for row in result.rows],
    }
