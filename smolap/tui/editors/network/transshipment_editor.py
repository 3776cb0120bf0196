"""[L] Build a Transshipment Model: a table of routes, supplies and demands, solved by each method."""

from functools import partial

from smolap.library.questions import transship as question
from smolap.network.read.transshipment_table import DEMAND_WORDS, SUPPLY_WORDS
from smolap.network.transshipment import blank_table
from smolap.tui.core.host import Host
from smolap.tui.core.typed_table import Cells
from smolap.tui.editors.network.place_sheet import PlaceSheet
from smolap.tui.editors.network.table_editor import TableEditor, count_field
from smolap.tui.flows.analyses import show
from smolap.tui.screens.form import Form
from smolap.tui.widgets.sheet.editable import Cell


async def transship(app: Host) -> None:
    about = "The cheapest way from sources to destinations, when any place may pass goods on."
    await TransshipmentEditor.open(app, about, _blank)


async def _blank(app: Host) -> Cells | None:
    questions = [
        count_field("sources", "Sources", "The places that have goods to send."),
        count_field("destinations", "Destinations", "The places that need goods, or that only pass them on."),
    ]
    intro = "You can add more of each later."
    return await app.ask(Form("A New Transshipment Table", questions, lambda a: blank_table(**a), intro))


class TransshipmentSheet(PlaceSheet):
    title = "Transshipment: Routes, Supplies and Demands"
    help = (
        "Fill in\tunit costs, supplies at the right, demands below\n"
        "Pass on\ta place that stands both down and across can pass goods on\n"
        "Solve\twith Ctrl+R: direct routes, transshipment and intervals"
    )
    line_words, column_words = DEMAND_WORDS, SUPPLY_WORDS
    things = ("place that sends", "place that receives")
    seldom = ("low", "high", "goal")
    hints = {
        "": "The cost of one unit from {0} to {1}. Empty: no route.",
        "supply": "What {0} has to send. Empty if it only passes goods on.",
        "demand": "What {0} needs. Empty if it only passes goods on.",
        "low": "The least that this amount of {0} may be. Empty if it is fixed.",
        "high": "The most that this amount of {0} may be. Empty if it is fixed.",
        "goal": "What this amount of {0} should be, ahead of the intervals. It may be empty.",
    }

    def cell(self, row: int, column: int) -> Cell:
        """The route from a place to itself takes no cost."""
        cell, name = super().cell(row, column), super().cell(row, 0).text
        stays = row and column and name == self.columns[column].title
        return Cell(role="fixed") if stays and not cell.text else cell

    def put(self, row: int, column: int, text: str) -> str:
        """A place has one name, down and across."""
        old, cells = self.cell(row, column).text, self.value.cells
        down, across = [line[0] for line in cells[: self.open.row]], list(cells[0][: self.open.column])
        if (row == 0) == (column == 0) or old not in down[1:] or old not in across[1:]:
            return super().put(row, column, text)
        super().put(down.index(old, 1), 0, text)
        return super().put(0, across.index(old, 1), text)


class TransshipmentEditor(TableEditor):
    KIND = "transshipment"
    SAMPLES = ("carriers",)
    TABLE = TransshipmentSheet
    HELP = (
        "Each cell is the cost of one unit from the place of its line to the place of its column. Give plain "
        "supplies and demands: they need no buffer, and need not balance. With 'low' and 'high' an amount "
        "may move within that interval, and 'goal' is a value that it should then have.\n\n"
        "Ctrl+R solves with direct routes only, with transshipment and, if there are any, with the "
        "intervals. The last of these models becomes the current one; A in the report adopts another.\n\n"
        "The table is kept as you work: the next visit offers to continue with it."
    )

    async def build(self, app: Host) -> None:
        table, settings = self.value.table(), app.session.settings
        report = await app.work("Solving", partial(question.transship, table, **settings))
        for label, least_restricted in report.document.offers[:1]:
            if not await self.adopt(app, least_restricted.model):
                return
            app.session.keep(label, least_restricted)
        await show(app, report)
