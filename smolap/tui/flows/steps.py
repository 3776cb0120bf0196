"""See the method: the steps of the textbook methods, one to a screen."""

from typing import Any

from textual.app import ComposeResult
from textual.containers import Container

from smolap.library.questions.steps import Lesson, steps
from smolap.model import InputError
from smolap.report.document import Document, Heading
from smolap.tui.core.host import Host
from smolap.tui.core.keys import key
from smolap.tui.screens.base import Page
from smolap.tui.screens.dialogs import confirm
from smolap.tui.screens.printing import print_document
from smolap.tui.screens.search import Pick
from smolap.tui.widgets.report_view import ReportView

_TITLE = "See the Method"


async def see_method(app: Host) -> None:
    await app.ask(StepViewer(await _lesson(app, [])))


async def _lesson(app: Host, pivots: list[tuple[str, str]]) -> Lesson:
    model = app.session.current
    return await app.work(_TITLE, lambda progress, cancel: steps(model, pivot=pivots, cancel=cancel))


class StepViewer(Page[None]):
    HELP = (
        "A model with two variables begins with its graph. Then come the tableaux of the multiphase simplex "
        "method and, for an integer model, the branch-and-bound tree. A stochastic model shows the moves of the "
        "pattern search.\n\n"
        "At a tableau you may choose the pivot yourself, and the method goes on from there."
    )
    BINDINGS = [
        key("right,enter", "turn(1)", "Next", "Go one step forward", priority=True),
        key("left", "turn(-1)", "Previous", "Go one step back", priority=True),
        key("c", "choose", "Choose the pivot", "Choose the entering and the leaving variable yourself"),
        key("p", "print", "Print all", "Print every step to a file or to the printer"),
    ]

    def __init__(self, lesson: Lesson) -> None:
        super().__init__(_TITLE)
        self._lesson, self._position = lesson, 0
        self._view = ReportView(self._page())

    def body(self) -> ComposeResult:
        with Container(id="viewer"):
            yield self._view

    def on_mount(self) -> None:
        self.set_focus(self._view)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "choose" or self._lesson.pages[self._position].tableau is not None

    def action_turn(self, direction: int) -> None:
        if not 0 <= self._position + direction < len(self._lesson.pages):
            self.say(f"This is the {'last' if direction > 0 else 'first'} step.")
            return
        self._position += direction
        self._show()

    def action_print(self) -> None:
        self.host.start(lambda app: print_document(app, self._lesson.document))

    def action_choose(self) -> None:
        self.host.start(self._choose_pivot)

    def _page(self) -> Document:
        """The page's heading goes into the frame, to leave the lines for the step."""
        heading, *blocks = self._lesson.pages[self._position].blocks
        assert isinstance(heading, Heading)
        self.heading = f"{_TITLE}: {heading.text.capitalize()}"
        return Document(self.heading, blocks)

    def _show(self) -> None:
        self._view.show(self._page())
        self._view.scroll_home(animate=False, immediate=True)
        self.session_changed()
        self.refresh_bindings()

    async def _choose_pivot(self, app: Host) -> None:
        number = self._lesson.pages[self._position].tableau or 0
        *before, tableau = self._lesson.document.data["tableaux"][: number + 1]
        if not (pivot := await _ask_pivot(app, tableau)):
            return
        lesson = await _lesson(app, [*((each["entering"], each["leaving"]) for each in before), pivot])
        warning = lesson.document.data["tableaux"][number]["warning"]
        if not warning or await confirm(app, "Choose the Pivot", f"{warning} Make this pivot anyway?"):
            self._lesson = lesson
            self._show()


async def _ask_pivot(app: Host, tableau: dict[str, Any]) -> tuple[str, str] | None:
    columns, basis = tableau["columns"], tableau["basis"]
    outside = [j for j, name in enumerate(columns) if name not in basis]
    if not outside or not basis:
        raise InputError("this tableau has no pivot to choose")

    def gains(n: int) -> str:
        return "  ".join(f"P{k}: {row[outside[n]]}" for k, row in enumerate(tableau["reduced_costs"], 1))

    about = "Which variable enters the basis? Each is shown with its Zj - Cj."
    pick = Pick("Choose the Pivot", "variable", [columns[j] for j in outside], gains, about)
    if (chosen := await app.ask(pick)) is None:
        return None
    column = outside[chosen]

    def entries(i: int) -> str:
        return f"value {tableau['values'][i]}, entry {tableau['rows'][i][column]}"

    about = f"Which variable leaves? Each is shown with its value and its entry under {columns[column]}."
    row = await app.ask(Pick("Choose the Pivot", "variable", basis, entries, about))
    return None if row is None else (columns[column], basis[row])
