"""Changes that solve again at once, and show the new result beside the one before."""

from collections.abc import Awaitable, Callable

from smolap.engine import SolveResult
from smolap.library.changes import change
from smolap.library.solved_plans import what_changed
from smolap.model.wording import number
from smolap.tui.core.host import Host
from smolap.tui.core.keys import UNDO, UNDONE, key
from smolap.tui.core.session import Step
from smolap.tui.flows import demands, solutions
from smolap.tui.screens.search import Pick
from smolap.tui.screens.viewer import Viewer

_SWAP, _RHS = "Change Priority Structure", "Change RHS of Goal/Real Constraints"


class ChangeViewer(Viewer):
    HELP = "The model has been changed and solved again. Esc keeps the change, and Ctrl+Z takes it back."
    BINDINGS = [key("s", "solution", "Solution", "Show the whole of the new solution"), UNDO]

    def action_solution(self) -> None:
        if solution := self.solution:
            self.host.start(lambda app: solutions.show_solution(app, solution))

    def action_undo(self) -> None:
        what = self.session.undo()
        self.dismiss()
        self.host.say(UNDONE.format(what))


async def swap(app: Host) -> None:
    await _change(app, _ask_swap)


async def change_rhs(app: Host) -> None:
    await _change(app, _ask_rhs)


async def _change(app: Host, ask: Callable[[Host, SolveResult], Awaitable[Step | None]]) -> None:
    session = app.session
    if not (before := await solutions.result(app)) or not (step := await ask(app, before)):
        return
    if step.model == session.current:
        app.say("Nothing was changed.")
        return
    continuous = bool(session.result and session.result.is_continuous)
    notes = session.edit(*step)
    after = await solutions.solve(app, step.what, continuous=continuous)
    report = await app.wait("Comparing", lambda: what_changed(before, after))
    viewer = ChangeViewer(report.document, after, before)
    viewer.say(f"Changed: {step.what}" + f". {notes}" * bool(notes), "warning" if notes else "plain")
    await app.ask(viewer)


async def _ask_swap(app: Host, before: SolveResult) -> Step | None:
    model, names = app.session.current, app.session.current.level_names
    achievement = app.session.achievement

    def detail(k: int) -> str:
        return f"achievement {number(achievement[k])}" if achievement else ""

    while (
        first := await app.ask(Pick(_SWAP, "level", names, detail, "Which level is to move?"))
    ) is not None:
        about = f"Swap level {first + 1}, {names[first]}, with which level?"
        neighbour = first + 1 if first + 1 < len(names) else first - 1
        if (second := await app.ask(Pick(_SWAP, "level", names, detail, about, neighbour))) is not None:
            order = [{first: second, second: first}.get(k, k) + 1 for k in range(len(names))]
            return Step(change(model, order=order), f"{names[first]} swapped with {names[second]}")
    return None


async def _ask_rhs(app: Host, before: SolveResult) -> Step | None:
    model = app.session.current
    count, others = len(model.rows), demands.changes(model)
    names = [*model.row_names, *(other.name for other in others)]

    def detail(i: int) -> str:
        if i >= count:
            return others[i - count].detail
        row = model.rows[i]
        now = row.sense if row.target is None else f"{row.sense} {number(row.target)}"
        return now + (f", reached {number(before.plan.rows[i].value)}" if before.plan else "")

    about = "Which target or limit is to change?" + " The demands follow the rows." * bool(others)
    while (i := await app.ask(Pick(_RHS, "row", names, detail, about))) is not None:
        asking = app.ask(demands.row_form(model, i)) if i < count else others[i - count].ask(app)
        if step := await asking:
            return step
    return None
