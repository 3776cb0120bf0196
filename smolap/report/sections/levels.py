"""Each level's result, in the user's words."""

from smolap.engine import Plan, SolveResult
from smolap.model import Row
from smolap.model.achievement import as_stated
from smolap.model.wording import number
from smolap.report.document import Table
from smolap.report.sections.attainment import deviation, is_missed


def level_table(solution: SolveResult, plan: Plan) -> Table:
    model, names = solution.model, solution.model.level_names
    rows = [
        (k + 1, names[k], as_stated(model, k, value), _result(solution, plan, k))
        for k, value in enumerate(plan.achievement)
    ]
    return Table(("Level", "Name", "Achievement", "Result"), rows)


def goal_table(solution: SolveResult, plan: Plan) -> Table:
    names = solution.model.level_names
    rows = [(k + 1, name, _result(solution, plan, k, name)) for k, name in enumerate(names)]
    return Table(("Level", "Goal", "Result"), rows)


def _result(solution: SolveResult, plan: Plan, level: int, known: str = "") -> str:
    """A row whose name is `known` to the reader is not named again."""
    model = solution.model
    terms = [term for term in model.levels[level].terms if term.weight]
    rows = {term.row for term in terms}
    objectives = {term.row for term in terms if term.side == "value"}
    missed = {t.row for t in terms if is_missed(plan.rows[t.row], [t.side])}
    if len(rows) == 1 and all(_is_cost(model.rows[i]) and plan.rows[i].over for i in rows):
        objectives, missed = objectives | missed, set()
    parts = [
        ("" if len(rows) == 1 and model.row_names[i] == known else f"{model.row_names[i]} is ")
        + number(plan.rows[i].value)
        for i in sorted(objectives)[:3]
    ]
    if len(missed) > 1:
        parts.append(f"{len(missed):,} of {len(rows):,} goals missed")
    elif missed and len(rows) > 1:
        parts.append(f"{model.row_names[min(missed)]} is {deviation(plan.rows[min(missed)])}")
    elif missed:
        result, target = plan.rows[min(missed)], model.rows[min(missed)].target
        distance = deviation(result).replace("under", "short of")
        parts.append(f"{distance} {number(target)}" if target else deviation(result))
    words = ", ".join(parts) or ("met" if terms else "no goals")
    return "; ".join([words, *_caveats(solution, level)])


def _is_cost(row: Row) -> bool:
    """A sum with a target of 0 is one that is to be kept low."""
    return row.target == 0 and min(row.entries[1], default=0) >= 0


def _caveats(solution: SolveResult, level: int) -> list[str]:
    options, caveats = solution.options, list(solution.model.levels[level].kinds)
    order = options.order(solution.model)
    if level in options.relax:
        amount, percent = options.relax[level]
        caveats.append(f"relaxed by {number(amount)}{'%' if percent else ''}")
    if level in options.caps:
        caveats.append(f"capped at {number(options.caps[level])}")
    if level not in order:
        caveats += [] if level in options.relax or level in options.caps else ["not optimised"]
    elif solution.status != "optimal" and level not in order[: solution.proved]:
        caveats.append("not proved")
    return caveats
