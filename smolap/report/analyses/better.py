"""Is there a better plan? A plan that dominates this one, and other integer choices that tie with it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from smolap.analysis.better import Better
from smolap.analysis.shared.steps import plan_of
from smolap.engine import SolveResult
from smolap.model.wording import counted, listed, number
from smolap.report.document import Block, Cell, Document, Heading, Offer, Paragraph, Table
from smolap.report.sections.conclusion import caveat, conclusion, status_data
from smolap.report.sections.side_by_side import LabelledPlan, plan_blocks
from smolap.report.sections.solution_data import solution_data
from smolap.report.sections.verdict import titled


def better_report(result: Better) -> Document:
    solution, improved = result.solution, result.improved
    ties = [Offer(f"Tie {n}", replace(solution, plan=plan)) for n, plan in enumerate(result.ties.plans, 1)]
    blocks = caveat(solution)
    if improved:
        own = LabelledPlan("This plan", solution.model, solution.plan)
        other = LabelledPlan("Better", solution.model, improved.plan)
        blocks += [Heading("A BETTER PLAN"), *plan_blocks([own, other])]
    if ties:
        blocks += _tie_blocks([Offer("This plan", solution), *ties])
    blocks += conclusion(*_statement(result))
    offers = [Offer("The better plan", improved), *ties] if improved else ties
    return Document(titled("Is There a Better Plan?", solution.model), blocks, _data(result, ties), offers)


def _tie_blocks(plans: list[Offer]) -> list[Block]:
    model = plans[0].solution.model
    values = {j: [plan_of(solution).values[j] for _, solution in plans] for j in model.integers}
    names = model.variable_names
    rows: list[tuple[Cell, ...]] = [(names[j], *each) for j, each in values.items() if len(set(each)) > 1]
    return [Heading("INTEGER CHOICES THAT TIE"), Table(("Variable", *(label for label, _ in plans)), rows)]


def _statement(result: Better) -> Iterator[str | Paragraph]:
    model, ties = result.solution.model, result.ties
    if result.improved:
        old, new = plan_of(result.solution).rows, plan_of(result.improved).rows
        gains = [
            f"{model.row_names[i]} ({number(new[i].value)} instead of {number(old[i].value)})"
            for i in result.gains
        ]
        found = f"This plan is dominated: another is as good on every goal, and better on {listed(gains)}."
        yield Paragraph(found, "warning")
        why = "A level counts nothing beyond its targets, so loose targets hide such gains."
        if result.unlimited:
            why += " Some goal can get better without end at no cost to the others: a limit may be missing."
        yield why
    if result.stop:
        yield _cut_short("The search for a better plan", result.stop)
    elif not result.improved:
        text = "This plan is Pareto optimal: no goal's value can get better unless another's gets worse."
        yield Paragraph(text, "good")
    if count := len(ties.plans):
        verb = "does" if count == 1 else "do"
        text = f"{counted(count, 'other set')} of integer choices {verb} as well on every level."
        yield text if ties.stop else f"{text} {'There are more.' if ties.more else 'There is no other.'}"
    if ties.stop:
        yield _cut_short("The search for ties", ties.stop)
    elif model.integers and not count:
        yield "No other set of integer choices does as well on every level."


def _cut_short(what: str, stop: SolveResult) -> Paragraph:
    return Paragraph(f"{what} was cut short ({stop.reason or 'numerical trouble'}).", "warning")


def _data(result: Better, ties: list[Offer]) -> dict[str, Any]:
    stop = result.stop or result.ties.stop
    status = {"status": "feasible", "reason": stop.reason} if stop else status_data(result.solution)
    return status | {
        "dominated": True if result.improved else None if result.stop else False,
        "plan": solution_data(result.solution),
        "better": solution_data(result.improved) if result.improved else None,
        "ties": [solution_data(solution) for _, solution in ties],
        "more_ties": None if result.ties.stop else result.ties.more,
    }
