"""A list under a line to type in: for choosing one part, or for ticking several."""

from collections.abc import Callable, Collection, Sequence
from typing import TypeVar

from rich.cells import cell_len, set_cell_size
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.widgets import Input, Static

from smolap.model import InputError
from smolap.model.lookup import find, find_chosen
from smolap.model.wording import spans
from smolap.tui.core.keys import key
from smolap.tui.core.theme import GREY, KEY
from smolap.tui.screens.base import Page
from smolap.tui.widgets.lines import Picker

T = TypeVar("T")


class Entry(Input):
    def check_consume_key(self, key: str, character: str | None) -> bool:
        """The screen has the first claim on Space."""
        return key != "space" and super().check_consume_key(key, character)


class Search(Page[T]):
    """Typing goes to the line, and the arrows to the list. Subclasses give `fill` and `action_choose`."""

    BINDINGS = [
        key("enter", "choose", "Choose", "Take what is typed, or the line under the cursor", priority=True),
        key("up", "move(-1)", "Line above", show=False, priority=True),
        key("down", "move(1)", "Line below", show=False, priority=True),
        key("pageup", "page(-1)", "Page up", show=False, priority=True),
        key("pagedown", "page(1)", "Page down", show=False, priority=True),
    ]

    def __init__(self, heading: str, prompt: str, placeholder: str, text: str = "") -> None:
        super().__init__(heading)
        self._prompt, self._placeholder, self._text = prompt, placeholder, text
        self.picker, self.summary = Picker(), Static(id="about")
        self.picker.can_focus = False

    def body(self) -> ComposeResult:
        self.entry = Entry(self._text, self._placeholder, compact=True)
        yield Horizontal(Static(Text(self._prompt), classes="label"), self.entry, classes="field search")
        yield self.picker
        yield self.summary

    def fill(self) -> None:
        """Show the list for what is typed."""
        raise NotImplementedError

    def on_mount(self) -> None:
        self.set_focus(self.entry)
        self.fill()

    def on_input_changed(self) -> None:
        self.fill()

    def action_move(self, step: int) -> None:
        self.picker.action_move(step)

    def action_page(self, step: int) -> None:
        self.picker.action_page(step)


def _numbered(names: Sequence[str], detail: Callable[[int], str]) -> Callable[[int], Text]:
    digits, width = len(str(len(names))), max(map(cell_len, names), default=0)

    def line(i: int) -> Text:
        name = set_cell_size(names[i], max(min(width, 48), cell_len(names[i])))
        return Text.assemble((f"{i + 1:>{digits}}", KEY), f"  {name}  ", (detail(i), GREY))

    return line


class Pick(Search[int]):
    """One of the `names`, which `thing` is the word for. The answer is its position."""

    HELP = "Type a number or part of a name, or move with the arrows; then press Enter."

    def __init__(
        self,
        heading: str,
        thing: str,
        names: Sequence[str],
        detail: Callable[[int], str] = lambda _: "",
        about: str = "",
        start: int = 0,
    ) -> None:
        super().__init__(heading, thing.capitalize(), "type a number or a name, or choose below")
        self._thing, self._names, self._line = thing, names, _numbered(names, detail)
        self._shown: Sequence[int] = ()
        self._start = start
        self.summary.update(Text(about))
        self.summary.display = bool(about)

    def fill(self) -> None:
        typed, names = self.entry.value.strip().casefold(), self._names
        if typed.isascii() and typed.isdigit() and len(typed) < 10 and 1 <= int(typed) <= len(names):
            shown: Sequence[int] = range(len(names))
            cursor = int(typed) - 1
        else:
            shown = [i for i, name in enumerate(names) if typed in name.casefold()]
            exact = (at for at, i in enumerate(shown) if names[i].casefold() == typed)
            cursor = next(exact, 0) if typed else self._start
        self._shown = shown
        self.picker.show(len(shown), lambda at: self._line(shown[at]), cursor=cursor)

    def action_choose(self) -> None:
        cursor = self.picker.cursor
        self.entry.select_all()
        self.dismiss(
            find(self.entry.value, self._names, self._thing) if cursor is None else self._shown[cursor]
        )

    action_click_line = action_choose


class Tick(Search[list[int]]):
    """Any of the `names`, and at least so many. The line says which are ticked."""

    HELP = (
        "Type all, none, or numbers and names such as 3,5,13-16; or move with the arrows and tick with "
        "Space. Enter goes on with those that are ticked."
    )
    BINDINGS = [
        key("enter", "choose", "Go on", "Go on with those that are ticked", priority=True),
        key("space", "tick", "Tick", "Tick the line under the cursor, or clear its tick", priority=True),
    ]

    def __init__(
        self,
        heading: str,
        thing: str,
        names: Sequence[str],
        ticked: Collection[int],
        about: str,
        detail: Callable[[int], str] = lambda _: "",
        least: int = 0,
    ) -> None:
        self._thing, self._names, self._about, self._least = thing, names, about, least
        self._ticked, self._line, self._typing = set(ticked), _numbered(names, detail), False
        self._written = self._as_text()
        super().__init__(
            heading, f"{thing.capitalize()}s", "all, none, or a list such as 3,5,13-16", self._written
        )

    def fill(self) -> None:
        self._typing = self.entry.value != self._written
        self.refresh_bindings()
        try:
            self._ticked = self._read()
        except InputError:
            return  # Half a name is no mistake until Enter is pressed.
        self._draw(
            min(self._ticked, default=0) if self._typing or self.picker.cursor is None else self.picker.cursor
        )

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """While a name is being typed, a space is part of it."""
        return action != "tick" or not self._typing

    def action_move(self, step: int) -> None:
        self._typing = False
        self.refresh_bindings()
        super().action_move(step)

    def action_tick(self) -> None:
        if self.picker.cursor is not None:
            self._ticked ^= {self.picker.cursor}
            self.entry.value = self._written = self._as_text()
            self.entry.select_all()

    action_click_line = action_tick

    def action_choose(self) -> None:
        self.entry.select_all()
        if len(ticked := self._read()) < self._least:
            raise InputError(f"Tick at least {self._least}.")
        self.dismiss(sorted(ticked))

    def _read(self) -> set[int]:
        text = self.entry.value.strip()
        if text == self._written == self._as_text():
            return self._ticked
        return set(find_chosen(text, self._names, self._thing))

    def _as_text(self) -> str:
        return "all" if len(self._ticked) == len(self._names) else spans(self._ticked) or "none"

    def _draw(self, cursor: int) -> None:
        def line(i: int) -> Text:
            return Text.assemble("[x] " if i in self._ticked else "[ ] ", self._line(i))

        self.picker.show(len(self._names), line, cursor=cursor)
        count = f"{len(self._ticked):,} of {len(self._names):,} ticked. "
        self.summary.update(Text.assemble((count, "bold"), self._about))
