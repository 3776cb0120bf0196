"""Plans set side by side: those kept in this session, or the user's own against the optimum."""

from collections.abc import Sequence
from functools import partial

from smolap.library.questions.compare import BUDGETS, budget_names
from smolap.library.questions.evaluate import VALUES, evaluate
from smolap.library.solved_plans import side_by_side
from smolap.model import Model
from smolap.model.achievement import all_as_stated
from smolap.model.wording import number
from smolap.report.document import Offer
from smolap.tui.core.host import Host
from smolap.tui.flows.analyses import ask_options, show
from smolap.tui.screens.browser import TABLES, Browser
from smolap.tui.screens.dialogs import Choose
from smolap.tui.screens.file_name_form import shown
from smolap.tui.screens.search import Tick

CHOOSE_BUDGETS = "First choose which rows count as budgets"
_EVALUATE = "Evaluate Your Own Plan"
_MOST_TYPED = 100


async def compare_plans(app: Host) -> None:
    kept = app.session.kept
    several = len({each.model.name for each in kept}) > 1
    labels = [f"{each.model.name}: {each.label}" if several else each.label for each in kept]

    def detail(i: int) -> str:
        solution = kept[i].solution
        values = all_as_stated(solution.model, solution.plan.achievement) if solution.plan else ()
        return " · ".join(map(number, values)) or solution.status

    about = (
        "The plans of this session, with their achievements. Each is set against the first that is ticked."
    )
    last_two = range(len(kept))[-2:]
    if ticked := await app.ask(Tick("Compare Plans", "plan", labels, last_two, about, detail, least=2)):
        plans = [Offer(f"{i + 1}. {labels[i]}", kept[i].solution) for i in ticked]
        await show(app, await app.wait("Compare Plans", lambda: side_by_side(plans)))


async def ask_evaluate(app: Host) -> None:
    model, budgets = app.session.subject, None
    ways = {"T": "Type in its values"} if 0 < len(model.variables) <= _MOST_TYPED else {}
    ways |= {"F": "Read it from a table of values or shipments, or a JSON report", "B": CHOOSE_BUDGETS}
    while (way := await app.ask(Choose(_EVALUATE, "Where is your plan?", ways))) == "B":
        budgets = await ask_budgets(app, [model], budgets)
    function = partial(evaluate, model, budgets=budgets, **app.session.settings_for(model))
    if way == "T":
        await show(app, await ask_options(app, _EVALUATE, [VALUES], model, function))
    elif way and (path := await app.ask(Browser(_EVALUATE, (*TABLES, ".json")))):
        await show(app, await app.work(_EVALUATE, partial(function, shown(path))))


async def ask_budgets(app: Host, models: Sequence[Model], now: list[int] | None) -> list[int] | None:
    """Numbers of the first model's rows, among those with a target in every model. None is the default choice."""
    targeted = [{name for name, row in zip(m.row_names, m.rows) if not row.is_objective} for m in models]
    shared = [
        (n, name) for n, name in enumerate(models[0].row_names, 1) if all(name in each for each in targeted)
    ]
    names, chosen = [name for _, name in shared], set(budget_names(models, now))
    start = [i for i, name in enumerate(names) if name in chosen]
    ticked = await app.ask(Tick(BUDGETS.label, "row", names, start, f"Tick {BUDGETS.help}."))
    return now if ticked is None else [shared[i][0] for i in ticked]
