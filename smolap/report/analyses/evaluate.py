"""The user's plan beside the optimum, and against each goal."""

from collections.abc import Iterator, Sequence

from smolap.analysis.compare import distances
from smolap.analysis.evaluate import Evaluation
from smolap.model.wording import listed
from smolap.report.analyses.compare import budget_blocks
from smolap.report.document import Document, Heading, Offer, Paragraph
from smolap.report.sections.attainment import goal_blocks
from smolap.report.sections.differences import level_changes
from smolap.report.sections.side_by_side import LabelledPlan, plan_blocks
from smolap.report.sections.solution_data import plan_data, solution_data
from smolap.report.sections.verdict import titled, verdict


def evaluate_report(result: Evaluation, budgets: Sequence[str]) -> Document:
    model, best = result.best.model, result.best
    columns = [LabelledPlan("Your plan", model, result.plan)]
    if best.plan:
        label = "Optimum" if best.status == "optimal" else "Best found"
        columns.append(LabelledPlan(label, model, best.plan))
    signed = [distances(model, plan, budgets) for _, _, plan in columns if plan]
    blocks = [
        *_findings(result),
        *plan_blocks(columns),
        *budget_blocks(budgets, [column.label for column in columns], signed),
        Heading("YOUR PLAN AGAINST THE GOALS"),
        *goal_blocks(model, result.plan),
    ]
    data = {
        "faults": result.plan.faults,
        "budgets": budgets,
        "distances": signed[0],
        **plan_data(model, result.plan),
        "optimum": solution_data(best),
    }
    offers = [Offer(columns[-1].label, best)] if best.plan else []
    return Document(titled("Your Plan", model), blocks, data, offers)


def _findings(result: Evaluation) -> Iterator[Paragraph]:
    model, best, faults = result.best.model, result.best, result.plan.faults
    if faults:
        yield Paragraph(f"Your plan is not feasible: {listed(faults)}.", "bad")
    if best.status != "optimal":
        yield Paragraph(f"The search for the optimum: {verdict(best).text}", "warning")
    if best.plan:
        which = "the optimum" if best.status == "optimal" else "the best plan found"
        if changes := level_changes(model, result.plan, model, best.plan):
            yield Paragraph(f"Against your plan, {which} is {changes}.")
        else:
            yield Paragraph(f"Your plan is as good as {which} on every level.", "plain" if faults else "good")
    if result.opened:
        yield Paragraph(f"Taken as open, because they ship: {listed(result.opened)}.")
    if zeros := [model.variable_names[j] for j in result.zeros]:
        yield Paragraph(f"Not given, and so taken as 0: {listed(zeros, 3)}.")
