"""Candidate models side by side: their levels, and their signed distances from the budgets."""

import math
from collections.abc import Mapping, Sequence

from smolap.analysis.compare import distances, labels_of
from smolap.engine import SolveResult
from smolap.model.wording import listed, number
from smolap.report.document import Block, Document, Heading, LazyData, Offer, Paragraph, Table
from smolap.report.sections.conclusion import offered
from smolap.report.sections.map_block import map_blocks
from smolap.report.sections.side_by_side import side_by_side
from smolap.report.sections.solution_data import solution_data
from smolap.report.sections.verdict import titled


def compare_report(solutions: Sequence[SolveResult], budgets: Sequence[str]) -> Document:
    """`budgets` are the names of rows that every model has."""
    labels = labels_of([each.model for each in solutions])
    plans = list(map(Offer, labels, solutions))
    signed = [distances(each.model, each.plan, budgets) if each.plan else None for each in solutions]
    totals = {label: math.fsum(each) for label, each in zip(labels, signed) if each is not None}
    blocks = [
        *_caveats(plans),
        *_by_levels(offered(plans)),
        *(_by_budgets(totals) if budgets else []),
        *budget_blocks(budgets, labels, signed),
        Heading("THE PLANS"),
        *side_by_side(plans),
    ]
    data = [
        {"name": label, "distances": each, "total": totals.get(label), **solution_data(solution)}
        for (label, solution), each in zip(plans, signed)
    ]
    return Document("Models Compared", blocks, {"budgets": budgets, "models": data}, offered(plans))


def budget_blocks(
    budgets: Sequence[str], labels: Sequence[str], signed: Sequence[Sequence[float] | None]
) -> list[Block]:
    if not budgets or not any(signed):
        return []
    rows = [(name, *(each[n] if each else None for each in signed)) for n, name in enumerate(budgets)]
    note = "Below 0 is under the budget, above 0 over it."
    if len(budgets) > 1:
        rows.append(("Total", *(math.fsum(each) if each else None for each in signed)))
        note += " The total makes sense if the budgets share a unit."
    return [Heading("DISTANCE FROM EACH BUDGET"), Table(("Budget", *labels), rows), Paragraph(note)]


def _caveats(plans: Sequence[Offer]) -> list[Block]:
    unsure = [label for label, solution in plans if solution.reason]
    text = f"No plan is proved best for {listed(unsure)}, so a full solve may rank the models otherwise."
    return [Paragraph(text, "warning")] if unsure else []


def _by_budgets(totals: Mapping[str, float]) -> list[Block]:
    if len(totals) < 2:
        return []
    least = min(totals.values())
    best = [label for label, total in totals.items() if math.isclose(total, least)]
    amount = f"{number(abs(least))} {'over' if least > 0 else 'under'} in total"
    return [Paragraph(f"By the budgets, {_leading(best)}: {amount}.")]


def _leading(labels: Sequence[str]) -> str:
    return f"{listed(labels)} {'is best' if len(labels) == 1 else 'tie'}"


def _by_levels(plans: Sequence[Offer]) -> list[Block]:
    """Plans can be ranked by their levels only where the models have the same ones, in the same order."""
    if len(plans) < 2:
        return []
    names = plans[0].solution.model.level_names
    if any(plan.solution.model.level_names != names for plan in plans):
        return [Paragraph("The models' levels differ in name or order, so the levels do not rank them.")]
    best = {label: solution.plan.achievement for label, solution in plans if solution.plan}
    for k, name in enumerate(names):
        least = min(achievement[k] for achievement in best.values())
        best = {label: each for label, each in best.items() if math.isclose(each[k], least, abs_tol=1e-9)}
        if len(best) == 1:
            return [Paragraph(f"By the levels, {_leading(list(best))}; level {k + 1} ({name}) decides.")]
    return [Paragraph(f"By the levels, {_leading(list(best))}.")]


def changes_report(before: SolveResult, after: SolveResult) -> Document:
    """A solution beside the one before it, with what changed."""
    blocks = side_by_side([Offer("Before", before), Offer("After", after)]) + map_blocks(after, before)
    data = LazyData(lambda: {"before": solution_data(before), "after": solution_data(after)})
    return Document(titled("What Changed", after.model), blocks, data)
