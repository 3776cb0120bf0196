"""How a solve ended, in words: what is proved, what is not, and why there is no plan."""

import math

from smolap.engine import Conflict, SolveResult
from smolap.model import Model
from smolap.model.wording import counted, number
from smolap.report.document import Block, Cell, Heading, Paragraph, Table
from smolap.report.sections.site_tables import percent

_REASONS = {
    "time limit": "the time limit was reached",
    "cancelled": "the solve was cancelled",
    "two-stage method": "the two-stage method is not sure to be exact for this model",
    "numerical trouble": "the solve ran into numerical trouble",
}
_ENGINES = {"simplex": "the built-in simplex engine", "highs": "the HiGHS engine"}


def titled(what: str, model: Model) -> str:
    return f"{what}: {model.name}" if model.name else what


def level_label(model: Model, level: int) -> str:
    return f"level {level + 1} ({model.level_names[level]})"


def verdict(solution: SolveResult) -> Paragraph:
    """The first thing that a report says about a solution."""
    reason = _REASONS.get(solution.reason or "", "the solve ended early")
    options, level = solution.options, solution.progress.level
    match solution.status:
        case "optimal" if not any(each.terms for each in solution.model.levels):
            advice = "so every plan that keeps to the hard rows is as good as this one"
            return Paragraph(f"Feasible. No goal has a priority, {advice}.", "warning")
        case "optimal" if options.relax or options.caps:
            return Paragraph("Optimal, given the relaxed or capped levels.", "good")
        case "optimal":
            return Paragraph("Optimal: no level can improve without harm to a more important one.", "good")
        case "feasible":
            return Paragraph(f"Not proved best: {reason}. {_gap_statement(solution)}".rstrip(), "warning")
        case "stopped":
            return Paragraph(f"No plan yet: {reason}.", "warning")
        case "unbounded":
            which = "a level" if level is None else level_label(solution.model, level)
            advice = "Give its goal a target, or add the limit that is missing."
            return Paragraph(f"Unbounded: {which} can improve without end. {advice}", "bad")
    if solution.conflict and solution.conflict.integrality:
        return Paragraph("No integer solution: the hard rows can hold only with fractional values.", "bad")
    return Paragraph("No feasible solution: the hard rows and bounds cannot all hold.", "bad")


def unless_optimal(solution: SolveResult) -> list[Block]:
    return [] if solution.status == "optimal" else [verdict(solution)]


def _gap_statement(solution: SolveResult) -> str:
    model, level, gap = solution.model, solution.progress.level, solution.gap
    count = len(solution.options.order(model))
    proved = f"Levels proved: {solution.proved} of {count}."
    if level is None or gap is None or not math.isfinite(gap) or not solution.plan:
        return proved
    value = abs(solution.plan.achievement[level])
    text = f"{proved} The gap at {level_label(model, level)} is {number(gap)}"
    return f"{text} ({number(share)}%)." if (share := percent(gap, value)) else f"{text}."


def hints(solution: SolveResult) -> list[Block]:
    return [Paragraph(f"Hint: {hint}", "warning") for hint in solution.hints]


def conflict_blocks(solution: SolveResult) -> list[Block]:
    """The hard rows, bounds and caps that cannot all hold: an irreducible infeasible subsystem (IIS)."""
    if not (conflict := solution.conflict) or not (rows := _conflicting(solution, conflict)):
        return []
    whole = " with whole numbers" if conflict.integrality else ""
    if len(rows) == 1:
        advice = f"This cannot hold{whole}. Loosen it, or make it a goal."
    elif conflict.irreducible:
        advice = (
            f"These cannot all hold{whole}, and without any one of them the others can "
            "(an irreducible infeasible subsystem). Loosen one, or make a hard row a goal."
        )
    else:
        advice = f"These cannot all hold{whole}. The search was cut short, so some may not be needed."
    return [Heading("THE CONFLICT"), Paragraph(advice), Table(("Part", "Name", "Sign", "Limit"), rows)]


def _conflicting(solution: SolveResult, conflict: Conflict) -> list[tuple[Cell, ...]]:
    model = solution.model
    rows: list[tuple[Cell, ...]] = [
        (f"row {i + 1}", model.row_names[i], model.rows[i].sense, model.rows[i].target) for i in conflict.rows
    ]
    for j, side in conflict.bounds:
        variable = model.variables[j]
        sign, limit = (">=", variable.lower) if side == "lower" else ("<=", variable.upper)
        rows.append((f"{side} bound", model.variable_names[j], sign, limit))
    caps = solution.options.caps
    return rows + [(f"cap on level {k + 1}", model.level_names[k], "<=", caps.get(k)) for k in conflict.caps]


def effort(solution: SolveResult) -> Paragraph:
    progress = solution.progress
    method = f", with the {solution.method} method," if solution.method else ""
    work = [counted(progress.iterations, "iteration")]
    if progress.nodes_evaluated:
        work.append(counted(progress.nodes_evaluated, "node"))
    seconds = f"{progress.seconds:.2f} s" if progress.seconds >= 0.005 else "under 0.01 s"
    text = f"Run by {_ENGINES[solution.engine]}{method} in {seconds}: {', '.join(work)}."
    return Paragraph(text, is_minor=True)
