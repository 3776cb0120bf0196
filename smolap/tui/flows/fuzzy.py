"""Fuzzy goals: a report that is solved again at each change of a weight."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from rich.cells import cell_len, set_cell_size
from rich.text import Text
from textual.app import ComposeResult

from smolap.library.questions.fuzzy import LIMITS, WEIGHTS, fuzzy
from smolap.library.results import Report
from smolap.model.wording import exact, number
from smolap.tui.core.host import Host
from smolap.tui.core.keys import key
from smolap.tui.core.theme import GREY, KEY
from smolap.tui.flows.analyses import ask_form
from smolap.tui.flows.solutions import adopt
from smolap.tui.screens.option_fields import option_field
from smolap.tui.screens.viewer import Viewer
from smolap.tui.widgets.lines import Picker
from smolap.tui.widgets.report_view import ReportView

_STEP = 0.05


@dataclass(frozen=True)
class Balance:
    """What the user has set. `limits` are as typed, by the number of the level."""

    weights: tuple[float, ...]
    max_min: bool = False
    limits: Mapping[int, str] = field(default_factory=dict)

    def with_weight(self, level: int, weight: float) -> "Balance":
        return replace(
            self, weights=(*self.weights[:level], weight, *self.weights[level + 1 :]), max_min=False
        )


async def ask_fuzzy(app: Host) -> None:
    count = len(app.session.current.levels)
    balance = Balance((round(1 / count, 2),) * count)
    if offer := await app.ask(FuzzyViewer(balance, await _solve(app, balance))):
        await adopt(app, offer)


async def _solve(app: Host, balance: Balance, earlier: Report | None = None) -> Report:
    given = {**vars(balance), "weights": None if balance.max_min else balance.weights, "earlier": earlier}
    return await app.work("Fuzzy Goals", partial(fuzzy, app.session.subject, **given, **app.session.settings))


class FuzzyViewer(Viewer):
    HELP = (
        "Each level is one objective. Its satisfaction runs from 0 at its worst value in the payoff table "
        "to 1 at its best. The plan shown has the greatest weighted sum of satisfactions or, with max-min, "
        "the greatest least one. Only the ratios of the weights matter."
    )
    BINDINGS = [
        key("right,plus", "weigh(1)", "More", "Give this objective more weight", priority=True),
        key("left,minus", "weigh(-1)", "Less", "Give this objective less weight", priority=True),
        key("enter", "set", "Set", "Type this objective's weight and limits", priority=True),
        key("m", "max_min", "Max-min", "Switch between the weighted sum and the least satisfaction"),
        key("a", "adopt", "Adopt", "Make this plan the current one"),
        key("down", "move(1)", "Objective below", show=False, priority=True),
        key("up", "move(-1)", "Objective above", show=False, priority=True),
        key("pagedown,space", "page(1)", "Page down", show=False, priority=True),
        key("pageup", "page(-1)", "Page up", show=False, priority=True),
    ]

    def __init__(self, balance: Balance, report: Report) -> None:
        super().__init__(report.document)
        self._balance, self._report = balance, report
        self._weights = Picker(id="weights")
        self._weights.can_focus = False

    def body(self) -> ComposeResult:
        self._weights.styles.height = min(6, len(self._balance.weights)) + 1
        yield self._weights
        yield from super().body()

    def on_mount(self) -> None:
        self._weights.show(len(self._balance.weights), self._line)

    def action_move(self, step: int) -> None:
        self._weights.action_move(step)

    def action_page(self, step: int) -> None:
        self.query_one(ReportView).action_page(step)

    def action_weigh(self, direction: int) -> None:
        level = self._weights.cursor or 0
        step = _STEP * max(1, round(sum(self._balance.weights) / 2))
        weight = max(0.0, round(self._balance.weights[level] + direction * step, 9))
        self.host.start(lambda _: self._change(self._balance.with_weight(level, weight)))

    def action_max_min(self) -> None:
        self.host.start(lambda _: self._change(replace(self._balance, max_min=not self._balance.max_min)))

    def action_set(self) -> None:
        self.host.start(self._ask)

    async def _ask(self, app: Host) -> None:
        level, balance = self._weights.cursor or 0, self._balance
        weight = replace(option_field(WEIGHTS, exact(balance.weights[level]), required=True), label="Weight")
        fields = [weight, option_field(LIMITS, balance.limits.get(level + 1, ""))]

        async def attempt(texts: Mapping[str, str]) -> None:
            limits = {
                n: text for n, text in {**balance.limits, level + 1: texts[LIMITS.name]}.items() if text
            }
            new = WEIGHTS.parse(texts[WEIGHTS.name])
            weighted = balance if new == balance.weights[level] else balance.with_weight(level, new)
            await self._change(replace(weighted, limits=limits))

        await ask_form(app, self.session.current.level_names[level], fields, attempt)

    async def _change(self, balance: Balance) -> None:
        self._report = await _solve(self.host, balance, self._report)
        self._balance, self.document = balance, self._report.document
        self.query_one(ReportView).show(self.document)
        self._weights.refresh()
        self.refresh_bindings()

    def _line(self, level: int) -> Text:
        names, balance = self.session.current.level_names, self._balance
        name = set_cell_size(names[level], min(30, max(map(cell_len, names))))
        if balance.max_min:
            return Text.assemble(name, ("  max-min: the least satisfaction counts", GREY))
        filled = round(20 * balance.weights[level] / sum(balance.weights))
        slider = f"  {'━' * filled}●{'─' * (20 - filled)}  "
        return Text.assemble(name, slider, "weight ", (number(balance.weights[level]), KEY))
