"""Displaying and solving the current model, and getting the result that an analysis starts from."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

from smolap.engine import SolveResult
from smolap.library.changes import change
from smolap.library.questions import solve as question
from smolap.library.questions.show import show
from smolap.library.results import Solution
from smolap.library.solve_settings import SolveSettings
from smolap.model import InputError
from smolap.model.wording import number
from smolap.report.document import Heading, Offer, Tone
from smolap.report.sections.verdict import verdict
from smolap.tui.core.host import Host
from smolap.tui.core.keys import key
from smolap.tui.flows.model_files import may_replace
from smolap.tui.flows.search_start import ask_start
from smolap.tui.screens.dialogs import Choose
from smolap.tui.screens.search import Tick
from smolap.tui.screens.viewer import Viewer

_LARGEST_TEXTBOOK_FORM = 900  # Coefficients: the 1989 program's 30 variables by 30 rows.
_INTEGER = "Integer Solution"
_ALL_INTEGER = (
    "No variable is marked as integer yet. Are all variables integer?",
    {"Y": "Yes, every variable must be a whole number", "N": "No, let me choose which"},
)


class SolutionViewer(Viewer):
    HELP = (
        "The analysis of multiple objectives gives each level's achievement: 0 means that its goals are met. "
        "The analysis of decision variables is the plan. The analysis of deviational variables says by how "
        "much each row is under or over its target.\n\n"
        "H asks what would change this result, and J edits the model."
    )
    BINDINGS = [
        key("h", "app.go_to('sensitivity')", "What if", "Open the sensitivity menu"),
        key("j", "app.go_to('editor')", "Edit", "Edit the model, or go back to the editor that solved it"),
    ]

    async def show_map(self, app: Host) -> None:
        """Sites can be forced only in the current plan. The report then follows it."""
        from smolap.tui.flows.forcing import ForcingMap

        kept = app.session.result
        if not kept or kept.solution is not self.solution:
            return await super().show_map(app)
        screen = ForcingMap(kept.solution, lambda label: solve(app, label, continuous=kept.is_continuous))
        await app.ask(screen)
        if screen.solution is not self.solution:
            document = await app.wait("Writing the report", lambda: Solution(screen.solution).document)
            self.document, self.solution = document, screen.solution
            await self.query("#viewer").remove()
            await self.query_one("#frame").mount_compose(self.body())
            self.on_mount()
        return None


async def display(app: Host) -> None:
    model = app.session.current
    document = await app.wait("Displaying the model", lambda: show(model).document)
    if not model.penalty and 0 < model.coefficient_count <= _LARGEST_TEXTBOOK_FORM:
        blocks = [
            *document.blocks,
            Heading("AS A TEXTBOOK PRINTS IT"),
            *show(model, textbook=True).document.blocks,
        ]
        document = replace(document, blocks=blocks)
    await app.ask(Viewer(document))


async def continuous(app: Host) -> None:
    await show_solution(app, await solve(app, "continuous solution", continuous=True))


async def integer(app: Host) -> None:
    model = app.session.current

    def detail(j: int) -> str:
        variable = model.variables[j]
        return (
            "0 or 1" if variable.kind == "binary" else f"{number(variable.lower)} to {number(variable.upper)}"
        )

    chosen: Sequence[int] | None = range(len(model.variables))
    answer = "N" if model.integers else await app.ask(Choose(_INTEGER, *_ALL_INTEGER))
    if answer == "N":
        about = (
            "Which variables must be whole numbers? Type all, or a list, or tick with Space. Enter solves."
        )
        chosen = await app.ask(
            Tick(_INTEGER, "variable", model.variable_names, model.integers, about, detail)
        )
    if answer is None or chosen is None:
        return
    if tuple(chosen) != model.integers:
        marked = await app.wait(_INTEGER, lambda: change(model, integer=[j + 1 for j in chosen]))
        app.session.edit(marked, "the choice of integer variables")
    await solve_now(app, "" if chosen else "No variable is integer, so the plan may have fractions.")


async def nonlinear(app: Host) -> None:
    answers = {"S": "Solve", "N": "Give the search a new start and step size, then solve"}
    answer = await app.ask(Choose("Nonlinear Solution", "", answers))
    if answer == "S" or (answer == "N" and await ask_start(app)):
        await solve_now(app)


async def solve_now(app: Host, warning: str = "") -> None:
    """Solve the current model with its own integer marks, and show the result."""
    model = app.session.current
    kind = "nonlinear" if model.penalty else "integer" if model.integers else "continuous"
    await show_solution(app, await solve(app, f"{kind} solution"), warning)


async def solve(app: Host, label: str, *, continuous: bool = False) -> SolveResult:
    """Solve the current model, and keep the result under this label unless it was stopped with none."""
    model = app.session.current
    settings = app.session.settings_for(model)

    def work(**control: Unpack[SolveSettings]) -> SolveResult:
        subject = change(model, integer="none") if continuous else model
        return question.solve(subject, **(settings | control)).found

    solution = await app.work("Solving", work, model)
    if solution.status != "stopped":
        app.session.keep(label, solution)
    return solution


async def show_solution(app: Host, solution: SolveResult, news: str = "", tone: Tone = "warning") -> None:
    document = await app.wait("Writing the report", lambda: Solution(solution).document)
    viewer = SolutionViewer(document, solution)
    if news:
        viewer.say(news, tone)
    elif app.session.current.integers and not solution.model.integers:
        viewer.say("The model's integer marks were set aside; [F] keeps them.", "warning")
    await app.ask(viewer)


async def result(app: Host) -> SolveResult | None:
    """The current model's solution. With none, say why and offer to solve; None if the user declines."""
    if kept := app.session.result:
        return kept.solution
    offer = Choose("No Solution", f"{app.session.standing}.", {"Y": "Solve it now", "N": "Go back"})
    return await solve(app, "solution") if await app.ask(offer) == "Y" else None


async def planned(app: Host) -> SolveResult | None:
    """As `result`, for an analysis that needs a plan."""
    solution = await result(app)
    if solution and not solution.plan:
        raise InputError(f"There is no plan to analyse. {verdict(solution).text}")
    return solution


async def adopt(app: Host, offer: Offer) -> None:
    """Make the plan the current one. Its model is an edit of the current one, unless it has another name."""
    session, model = app.session, offer.solution.model
    kept = next((kept for kept in session.kept if kept.solution is offer.solution), None)
    if kept:
        model = kept.model
    elif (now := session.result) and now.is_continuous and model.variables == now.solution.model.variables:
        model = replace(model, variables=now.model.variables)
    if session.model and model.name == session.model.name:
        session.edit(model, f"adopting {offer.label}")
    elif await may_replace(app):
        session.open(model, what=f"adopting {offer.label}")
    else:
        return
    session.keep(kept.label if kept else offer.label, offer.solution)
    await show_solution(app, offer.solution, f"Adopted as the current plan: {offer.label}", "good")
