"""The plan that fuzzy goals chose, and how well it satisfies each objective."""

from smolap.analysis.fuzzy import Fuzzy
from smolap.analysis.shared.level_objectives import objectives
from smolap.engine import Plan
from smolap.model.wording import listed, number
from smolap.report.analyses.solve import plan_details, plan_summary
from smolap.report.document import Bar, BarChart, Block, Document, Offer, Paragraph, Table
from smolap.report.sections.solution_data import solution_data
from smolap.report.sections.verdict import conflict_blocks, level_label, titled, unless_optimal, verdict

_SCALE = "Satisfaction runs from 0 at the worst limit to 1 at the best. Passing a target adds nothing."


def fuzzy_report(result: Fuzzy) -> Document:
    solution = result.solution
    data = {
        "satisfaction": result.satisfaction,
        "overall": result.overall,
        "weights": None if result.max_min else result.weights,
        "limits": [limits._asdict() for limits in result.limits],
        **solution_data(solution),
    }
    title = titled("Fuzzy Goals", solution.model)
    if not solution.plan:
        return Document(title, _no_plan(result), data)
    blocks = [
        *unless_optimal(solution),
        _headline(result),
        *plan_summary(solution.model, solution.plan),
        *_satisfactions(result, solution.plan),
        *plan_details(solution.model, solution.plan),
    ]
    return Document(title, blocks, data, [Offer("The fuzzy compromise", solution)])


def _no_plan(result: Fuzzy) -> list[Block]:
    solution, conflict = result.solution, result.solution.conflict
    if solution.status == "unbounded" and solution.progress.level is not None:
        which = level_label(solution.model, solution.progress.level)
        return [Paragraph(f"Unbounded: {which} has no best value. Give it a target or limits.", "bad")]
    if not (conflict and conflict.caps):
        return [verdict(solution), *conflict_blocks(solution)]
    criteria = objectives(solution.model)
    limits = [
        f"{criteria[k].name} at {'least' if criteria[k].is_maximised else 'most'} {number(result.limits[k].worst)}"
        for k in conflict.caps
    ]
    hard = f", within {listed([solution.model.row_names[i] for i in conflict.rows])}" if conflict.rows else ""
    text = f"No plan is as good as the worst limit of every objective: none has {listed(limits)}{hard}."
    return [Paragraph(f"{text} Loosen a limit.", "bad")]


def _headline(result: Fuzzy) -> Paragraph:
    what = "least satisfaction" if result.max_min else "weighted satisfaction"
    text = f"The {what} is {number(result.overall or 0)}"
    if result.solution.status == "optimal":
        return Paragraph(f"{text}, the greatest possible within the limits.", "good")
    return Paragraph(f"{text}.")


def _satisfactions(result: Fuzzy, plan: Plan) -> list[Block]:
    criteria = objectives(result.solution.model)
    names = [objective.name for objective in criteria]
    table = Table.by_column(
        ("Objective", names),
        *([] if result.max_min else [("Weight", result.weights)]),
        *zip(("Worst", "Best"), zip(*result.limits)),
        ("Value", [objective.value(plan) for objective in criteria]),
        ("Satisfaction", result.satisfaction),
    )
    bars = [Bar(name, satisfaction, 1.0) for name, satisfaction in zip(names, result.satisfaction)]
    return [table, BarChart("Satisfaction", bars, "fully satisfied"), Paragraph(_SCALE)]
