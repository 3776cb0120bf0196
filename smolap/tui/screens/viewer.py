"""The screen of a report: to read, to print, and to adopt a plan from."""

from collections.abc import Sequence

from textual.app import ComposeResult
from textual.containers import Container
from textual.geometry import Size

from smolap.engine import SolveResult
from smolap.report.document import Document, Offer
from smolap.report.sections.map_block import has_map, plan_map
from smolap.tui.core.host import Host
from smolap.tui.core.keys import key
from smolap.tui.screens.base import Page
from smolap.tui.screens.printing import print_document
from smolap.tui.screens.search import Pick
from smolap.tui.widgets.panel import Panel, final_status
from smolap.tui.widgets.report_view import ReportView

_WIDTH_WITH_MAP, _WIDTH_WITH_BOTH = 120, 170  # Columns for a map beside a report, and for the run status too.
_LEAST_INSET = Size(26, 9)


class Viewer(Page[Offer]):
    """Its answer is the plan that the user adopts. With a `solution`, its map and run status stand beside it.

    The map of a plan shows what opens, closes and moves: against `before`, the current plan, or the plan listed before.
    """

    HELP = (
        "Numbers are rounded for reading, but only zero is shown as 0. A CSV or XLSX file holds every digit."
    )
    BINDINGS = [
        key("m", "map", "Map", "Show the plan on a map"),
        key("p", "print", "Print", "Print to a file or to the printer"),
        key("a", "adopt", "Adopt a plan", "Make a plan that was found, and its model, the current one"),
    ]

    def __init__(
        self, document: Document, solution: SolveResult | None = None, before: SolveResult | None = None
    ) -> None:
        super().__init__(document.title)
        self.document, self.solution, self._before = document, solution, before

    def body(self) -> ComposeResult:
        with Container(id="viewer"):
            yield ReportView(self.document)
            if self.solution and self._mapped():
                from smolap.tui.widgets.map_view import MapView

                yield MapView(plan_map(self.solution, self._before))
            if self.solution:
                yield Panel("RUN STATUS", final_status(self.solution))

    def on_report_view_scrolled(self) -> None:
        """On a narrow screen, a map with coordinates stands in the empty part of the report, if there is one."""
        if not self.query("MapView"):
            return
        from smolap.tui.widgets.map_view import MapView

        shown, viewer, width = self.query_one(MapView), self.query_one("#viewer"), self.app.size.width
        is_beside = width >= _WIDTH_WITH_MAP
        viewer.set_classes(
            ["-map"] * is_beside + ["-status-below"] * (is_beside and width < _WIDTH_WITH_BOTH)
        )
        has_inset = shown.plan.has_points and not is_beside
        inset = self.query_one(ReportView).empty_part(_LEAST_INSET) if has_inset else None
        shown.display = is_beside or bool(inset)
        shown.set_class(bool(inset), "-inset")
        shown.styles.offset = inset.offset if inset else (0, 0)
        shown.styles.width, shown.styles.height = inset.size if inset else (None, None)

    def on_resize(self) -> None:
        self.call_after_refresh(self.on_report_view_scrolled)

    def on_mount(self) -> None:
        self.set_focus(self.query_one(ReportView))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "map":
            return bool(self._mapped())
        return action != "adopt" or bool(self.document.offers)

    def _mapped(self) -> list[Offer]:
        offers = [Offer("", self.solution)] if self.solution else self.document.offers
        return [offer for offer in offers if has_map(offer.solution)]

    def action_map(self) -> None:
        self.host.start(self.show_map)

    async def show_map(self, app: Host) -> None:
        from smolap.tui.screens.map_screen import MapScreen

        offers, now = self._mapped(), app.session.result
        if (chosen := await _pick_plan(app, "Map of a Plan", offers)) is None:
            return
        others = [Offer("", self._before)] if self._before else []
        others += [Offer("the current plan", now.solution)] if now else offers[:chosen][-1:]
        label, before = others[0] if others else ("", None)
        await app.ask(MapScreen(offers[chosen].solution, before, label))

    def action_print(self) -> None:
        self.host.start(lambda app: print_document(app, self.document))

    def action_adopt(self) -> None:
        self.host.start(self._choose_offer)

    async def _choose_offer(self, app: Host) -> None:
        if (chosen := await _pick_plan(app, "Adopt a Plan", self.document.offers)) is not None:
            self.dismiss(self.document.offers[chosen])


async def _pick_plan(app: Host, heading: str, offers: Sequence[Offer]) -> int | None:
    return 0 if len(offers) == 1 else await app.ask(Pick(heading, "plan", [offer.label for offer in offers]))


class WarningViewer(Viewer):
    HELP = "Part of the input was guessed or left out. Check that it was read as you meant it."
    BINDINGS = [key("enter,escape", "back", "Go on")]
