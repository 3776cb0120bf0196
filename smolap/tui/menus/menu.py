"""A menu of lettered items: the 1989 program's on the left, the additions on the right."""

from collections.abc import Callable, Sequence
from importlib import import_module
from itertools import zip_longest
from typing import ClassVar, NamedTuple

from rich.style import Style
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.events import Click, Key
from textual.widgets import Static

from smolap.model import InputError
from smolap.model.wording import number
from smolap.tui.core.host import Host
from smolap.tui.core.keys import REDO, REDONE, UNDO, UNDONE, key
from smolap.tui.core.session import Session
from smolap.tui.core.theme import CURSOR, GREY, SKY
from smolap.tui.screens.base import Page
from smolap.tui.screens.dialogs import Choose, lettered
from smolap.tui.widgets.panel import Facts, Panel


class Item(NamedTuple):
    """`flow` is "module:function[:argument]" in this package, imported when chosen; with none, the menu closes.

    `needs` raises an InputError that says why the item makes no sense yet.
    """

    letter: str
    words: str
    meaning: str
    flow: str = ""
    needs: Callable[[Session], object] = lambda _: None


MenuColumn = Sequence[Item | str]

MORE = "X"
_TWO_COLUMNS = 80  # The least width of the screen.
_FRAME_LINES = 6  # Of the frame, the description and the last lines.

OPTIONS = Item(
    "O",
    "Solver Options",
    "The engine, the method, a time limit, the rounding of chance rows, and levels to relax.",
    "flows.solver_options:set_options",
)


def a_model(session: Session) -> object:
    return session.current


class Menu(Page[None]):
    """In `COLUMNS`, a string is a heading or an empty line. The `RARE` items are listed by the item `MORE`.

    Their letters act in the menu itself too.
    """

    HEADING: ClassVar[str]
    COLUMNS: ClassVar[tuple[MenuColumn, MenuColumn]]
    RARE: ClassVar[Sequence[Item]]
    BINDINGS = [
        key("enter", "choose", "Choose", "Choose the item under the cursor; its letter does so at once"),
        key("down,tab", "move(1)", "Item below", show=False),
        key("up,shift+tab", "move(-1)", "Item above", show=False),
        key("left,right", "cross", "The other column", show=False),
        UNDO,
        REDO,
    ]

    def __init__(self) -> None:
        super().__init__(self.HEADING)
        self._items = {
            item.letter: item for column in self.COLUMNS for item in column if isinstance(item, Item)
        }
        self._rare = {item.letter: item for item in self.RARE}
        self._cursor = next(iter(self._items))
        self._list, self._about = Static(id="items"), Static(id="about")
        self._banner, self._levels = Static(id="banner"), Panel("PRIORITIES")

    def banner(self) -> Text:
        """What stands above the items."""
        raise NotImplementedError

    def body(self) -> ComposeResult:
        self._draw()
        yield Horizontal(Vertical(self._banner, self._list, id="menu"), self._levels)
        yield self._about

    def session_changed(self) -> None:
        super().session_changed()
        if self.is_mounted:
            self._draw()
            self.refresh_bindings()

    def on_resize(self) -> None:
        self._draw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return bool({"undo": self.session.past, "redo": self.session.future}.get(action, True))

    def on_key(self, event: Key) -> None:
        if (letter := (event.character or "").upper()) in self._items | self._rare:
            event.stop()
            self._choose(letter)

    def on_click(self, event: Click) -> None:
        if event.chain == 1 and (letter := event.style.meta.get("item")):
            self._choose(letter)

    def action_choose(self) -> None:
        self._choose(self._cursor)

    def action_move(self, step: int) -> None:
        letters = list(self._items)
        self._cursor = letters[(letters.index(self._cursor) + step) % len(letters)]

    def action_cross(self) -> None:
        item = self._items[self._cursor]
        here, there = self.COLUMNS if item in self.COLUMNS[0] else reversed(self.COLUMNS)
        others = [
            (abs(y - here.index(item)), other.letter)
            for y, other in enumerate(there)
            if isinstance(other, Item)
        ]
        self._cursor = min(others)[1]

    def action_undo(self) -> None:
        self.say(UNDONE.format(self.session.undo()))

    def action_redo(self) -> None:
        self.say(REDONE.format(self.session.redo()))

    def _choose(self, letter: str) -> None:
        item, self._cursor = (self._items | self._rare)[letter], letter if letter in self._items else MORE
        self._draw()
        if letter == MORE:
            self.host.start(self._choose_rare)
        elif refusal := self._refusal(item):
            self.say(refusal, "warning")
        elif item.flow:
            module, name, *arguments = item.flow.split(":")
            self.host.start(lambda app: getattr(import_module(f"smolap.tui.{module}"), name)(app, *arguments))
        else:
            self.action_back()

    async def _choose_rare(self, app: Host) -> None:
        answers = {item.letter: item.words for item in self.RARE}
        about = "These letters work in the menu too."
        if letter := await app.ask(Choose(self._items[MORE].words, about, answers)):
            self._choose(letter)

    def _refusal(self, item: Item) -> str:
        try:
            item.needs(self.session)
        except InputError as error:
            return str(error)
        return ""

    def _draw(self) -> None:
        is_narrow = self.app.size.width < _TWO_COLUMNS
        self._list.update(Text("\n").join(self._one_column() if is_narrow else self._two_columns()))
        self._banner.display = not is_narrow
        self._banner.update(self.banner())
        self._levels.show(self._priorities())
        item = self._items[self._cursor]
        self._about.update(Text.assemble((f"{item.words}. ", "bold"), item.meaning))

    def _one_column(self) -> list[Text]:
        """As many lines as fit, with the cursor among them."""
        entries = [entry for column in self.COLUMNS for entry in column if entry]
        room = max(1, self.app.size.height - _FRAME_LINES - 2 * self.has_class("-tall"))
        first = max(0, min(entries.index(self._items[self._cursor]) - room // 2, len(entries) - room))
        return [self._cell(entry, self.app.size.width - 2) for entry in entries[first : first + room]]

    def _two_columns(self) -> list[Text]:
        lines = [Text() for _ in range(max(map(len, self.COLUMNS)))]
        for column in self.COLUMNS:
            width = 3 + max(
                lettered(item.letter, item.words).cell_len for item in column if isinstance(item, Item)
            )
            for y, line in enumerate(lines):
                line.append_text(self._cell(column[y] if y < len(column) else "", width))
                line.append(" " * ((70 - 2 * width) // 2 if column is self.COLUMNS[0] and width < 35 else 1))
        return lines

    def _priorities(self) -> Facts:
        """For the side panel of a wide screen: the levels, with their achievements once solved."""
        if not self.session.model:
            return [("No model yet", "")]
        names = (f"{n} {name}" for n, name in enumerate(self.session.model.level_names, 1))
        return list(zip_longest(names, map(number, self.session.achievement), fillvalue=""))

    def _cell(self, item: Item | str, width: int) -> Text:
        if isinstance(item, str):
            return Text(f" {item}".ljust(width), f"bold {SKY}")
        text = Text.assemble(" ", lettered(item.letter, item.words))
        if item.letter == self._cursor:
            text = Text(f"▸{text.plain[1:]}", CURSOR)
        elif self._refusal(item):
            text = Text(text.plain, GREY)
        text.truncate(width, pad=True)
        text.stylize(Style(meta={"item": item.letter}))
        return text
