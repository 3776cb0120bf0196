"""Choosing among candidates: ranking a table, comparing models, and testing two columns of results."""

from functools import partial
from typing import Any

from smolap.formats.examples import examples
from smolap.library.location import scores_in
from smolap.library.models import figures_from, load
from smolap.library.questions import compare as comparing
from smolap.library.questions import rank as ranking
from smolap.library.results import Report
from smolap.model import InputError, Model
from smolap.model.wording import listed
from smolap.tui.core.host import Host
from smolap.tui.core.refusals import message_of
from smolap.tui.flows.analyses import ask_options, show
from smolap.tui.flows.plans import CHOOSE_BUDGETS, ask_budgets
from smolap.tui.flows.sweeps import ask_vary
from smolap.tui.screens.browser import MODELS, TABLES, Browser, samples
from smolap.tui.screens.dialogs import Choose
from smolap.tui.screens.file_name_form import shown
from smolap.tui.screens.viewer import Viewer

_RANK, _COLUMNS, _MODELS = "Rank Candidates", "Compare Two Columns", "Compare Models"


async def rank(app: Host) -> None:
    if not (path := await app.ask(Browser(_RANK, TABLES, samples("cities")))):
        return

    def ranked(progress: object, cancel: object, **given: Any) -> Report:
        return ranking.rank(shown(path), **given)

    table = await app.wait(f"Reading {path.name}", lambda: figures_from(shown(path)))
    if report := await ask_options(app, _RANK, ranking.QUESTION.options, table.columns, ranked):
        app.session.scores = scores_in(report)
        viewer = Viewer(report.document)
        viewer.say("[K] Build a Location Model can use these scores for sites of the same names.")
        await app.ask(viewer)


async def compare_columns(app: Host) -> None:
    if path := await app.ask(Browser(_COLUMNS, TABLES, samples("weeks"))):
        columns = await app.wait(f"Reading {path.name}", lambda: comparing.columns_of(shown(path)))
        compare = partial(comparing.compare, shown(path))
        await show(app, await ask_options(app, _COLUMNS, [comparing.COLUMNS], columns, compare))


async def compare_models(app: Host) -> None:
    """The list of models is kept until Esc, also after a refused file or a report."""
    models: list[Model] = []
    budgets = None
    while answer := await app.ask(_next_step(models, app.session.model)):
        try:
            match answer:
                case "A":
                    models += await _another(app)
                case "U":
                    models.append(app.session.current)
                case "R":
                    models.pop()
                    budgets = budgets if models else None
                case "B":
                    budgets = await ask_budgets(app, models, budgets)
                case "W":
                    await show(
                        app, await ask_vary(app, _MODELS, models[0], partial(_compare, app, models, budgets))
                    )
                case "C":
                    await show(app, await _compare(app, models, budgets))
        except InputError as error:
            await app.ask(Choose(_MODELS, message_of(error), {"B": "Back to the list of models"}))


def _next_step(models: list[Model], current: Model | None) -> Choose:
    answers = {"C": "Compare them"} if len(models) > 1 else {}
    if len(models) == 2:
        answers["W"] = "Solve both over a sweep, and test the difference (Wilcoxon)"
    answers["A"] = "Add a model from a file, or an example"
    if current and current not in models:
        answers["U"] = "Use the current model as one of them"
    if len(models) > 1:
        answers["B"] = CHOOSE_BUDGETS
    if models:
        answers["R"] = "Remove the last"
    so_far = f"So far: {listed([model.name or 'unnamed' for model in models])}." if models else ""
    return Choose(_MODELS, so_far or "Choose two models or more. Their rows are matched by name.", answers)


async def _another(app: Host) -> list[Model]:
    if not (path := await app.ask(Browser(_MODELS, MODELS, examples()))):
        return []
    return [await app.wait(f"Reading {path.name}", lambda: load(shown(path)))]


async def _compare(
    app: Host, models: list[Model], budgets: list[int] | None, vary: list[tuple[str, str]] | None = None
) -> Report:
    compare = partial(comparing.compare, *models, budgets=budgets, vary=vary, **app.session.settings)
    return await app.work(_MODELS, compare)
