"""What it costs to improve a level, and what is gained when one is relaxed."""

from smolap.analysis.improve import Improvement
from smolap.analysis.shared.steps import same
from smolap.engine import Relaxation, SolveResult
from smolap.model.achievement import as_stated
from smolap.model.wording import listed, number
from smolap.report.document import Block, Document, Offer, Paragraph
from smolap.report.sections.conclusion import conclusion, offered
from smolap.report.sections.side_by_side import side_by_side
from smolap.report.sections.solution_data import solution_data
from smolap.report.sections.verdict import level_label, titled, verdict


def improve_report(result: Improvement) -> Document:
    before, after, level = result.before, result.after, result.level
    label = level_label(before.model, level)
    asked = f"Improving {label} by {number(result.amount)}"
    data = solution_data(after) | {"before": solution_data(before)}
    title = titled("True Trade-Off", before.model)
    if after.status != "infeasible":
        blocks = [*_compared(before, after), *conclusion(_outcome(asked, before, after, level))]
        offers = offered([Offer(f"{label} better by {number(result.amount)}", after)])
        return Document(title, blocks, data, offers)
    refusal = Paragraph(f"{asked} is not possible, whatever the other levels give up.", "bad")
    furthest = result.furthest
    if not (furthest and furthest.plan):
        return Document(title, conclusion(refusal), data)
    if not (most := -_moves(before, furthest).get(level, 0.0)):
        already = "It is already as good as the hard rows and its own goals allow."
        return Document(title, conclusion(refusal, already), data)
    instead = _outcome(f"It can improve by {number(most)} at most. Going that far", before, furthest, level)
    blocks = [*_compared(before, furthest, "At most"), *conclusion(refusal, instead)]
    offers = offered([Offer(f"{label} better by {number(most)}", furthest)])
    return Document(title, blocks, data | {"furthest": solution_data(furthest)}, offers)


def relax_report(before: SolveResult, after: SolveResult, level: int, allowance: Relaxation) -> Document:
    label, by = level_label(before.model, level), number(allowance.amount) + "%" * allowance.percent
    action = f"Letting {label} fall short of its best by up to {by}"
    statement = _outcome(action, before, after, None)
    if after.status == "optimal" and not _moves(before, after):
        statement = f"{action} gains nothing at any later level."
    blocks = [*_compared(before, after), *conclusion(statement)]
    data = solution_data(after) | {"before": solution_data(before)}
    offers = offered([Offer(f"{label} relaxed by {by}", after)])
    return Document(titled("Relaxed Level", before.model), blocks, data, offers)


def _compared(before: SolveResult, after: SolveResult, label: str = "After") -> list[Block]:
    return side_by_side([Offer("Before", before), Offer(label, after)])


def _moves(before: SolveResult, after: SolveResult) -> dict[int, float]:
    if not (before.plan and after.plan):
        return {}
    pairs = enumerate(zip(before.plan.achievement, after.plan.achievement))
    return {k: new - old for k, (old, new) in pairs if not same(old, new, before.model)}


def _outcome(action: str, before: SolveResult, after: SolveResult, improved: int | None) -> str:
    if not after.plan:
        return verdict(after).text
    model, moves = before.model, _moves(before, after)
    costs = [f"{number(move)} at {level_label(model, k)}" for k, move in moves.items() if move > 0]
    gains = [
        f"{model.level_names[k]} improves by {number(-move)} "
        f"(to {number(as_stated(model, k, after.plan.achievement[k]))})"
        for k, move in sorted(moves.items(), key=lambda pair: pair[0] != improved)
        if move < 0
    ]
    text = f"{action} costs {listed(costs) or 'nothing at any level'}."
    if gains:
        text += f" In return, {listed(gains)}."
    if {before.status, after.status} != {"optimal"}:
        text += " These plans are not both proved best, so the true cost may differ."
    return text
