"""Lists of any length, drawn a visible line at a time."""

from collections.abc import Callable

from rich.text import Text
from textual.binding import Binding
from textual.events import Click
from textual.geometry import Region, Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from smolap.tui.core.theme import CURSOR


class LineView(ScrollView):
    """Subclasses give `line`, and set `virtual_size`."""

    def line(self, index: int) -> Text:
        raise NotImplementedError

    def render_line(self, y: int) -> Strip:
        left, top = self.scroll_offset
        text = self.line(top + y) if top + y < self.virtual_size.height else Text()
        strip = Strip(Text.assemble(text).render(self.app.console)).apply_style(self.rich_style)
        return strip.crop_extend(left, left + self.size.width, self.rich_style)


class Picker(LineView, can_focus=True):
    """A list with a cursor. Lines that are not `open` to choice, such as headings, are stepped over.

    A click moves the cursor and runs the screen's action `click_line`, which may refuse as a key's action may.
    """

    BINDINGS = [
        Binding("up", "move(-1)"),
        Binding("down", "move(1)"),
        Binding("pageup", "page(-1)"),
        Binding("pagedown", "page(1)"),
        Binding("home", "end(-1)"),
        Binding("end", "end(1)"),
    ]

    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.cursor: int | None = None
        self._text: Callable[[int], Text] = lambda _: Text()
        self._open: Callable[[int], bool] = lambda _: True

    def show(
        self,
        count: int,
        text: Callable[[int], Text],
        open: Callable[[int], bool] = lambda _: True,
        cursor: int = 0,
    ) -> None:
        self._text, self._open, self.cursor = text, open, None
        self.virtual_size = Size(0, count)
        self.go_to(cursor)
        self.refresh(layout=True)

    def go_to(self, index: int, direction: int = 1) -> None:
        """Put the cursor on the nearest open line, looking first in this direction."""
        count = self.virtual_size.height
        index = max(0, min(index, count - 1))
        ways = range(index, count), range(min(index, count - 1), -1, -1)
        self.cursor = next((i for way in ways[::direction] for i in way if self._open(i)), None)
        self._reveal()
        self.refresh()

    def line(self, index: int) -> Text:
        text = self._text(index)
        text = Text(f"▸{text.plain}", CURSOR) if index == self.cursor else Text.assemble(" ", text)
        text.truncate(self.scrollable_content_region.width, overflow="ellipsis", pad=True)
        return text

    def action_move(self, lines: int) -> None:
        self.go_to((self.cursor or 0) + lines, 1 if lines > 0 else -1)

    def action_page(self, direction: int) -> None:
        self.action_move(direction * max(1, self.size.height - 1))

    def action_end(self, direction: int) -> None:
        self.action_move(direction * self.virtual_size.height)

    async def on_click(self, event: Click) -> None:
        offset = event.get_content_offset(self)
        index = offset.y + self.scroll_offset.y if offset is not None else -1
        if event.chain == 1 and 0 <= index < self.virtual_size.height and self._open(index):
            self.go_to(index)
            await self.run_action("screen.click_line")

    def on_resize(self) -> None:
        self._reveal()

    def _reveal(self) -> None:
        if self.cursor is not None and self.size.height:
            around = Region(0, max(0, self.cursor - 1), 1, 3)
            self.scroll_to_region(around, animate=False, immediate=True, force=True)


def legible(text: str) -> str:
    """With a space for each character that a terminal cannot show."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
