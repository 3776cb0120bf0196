"""What every screen has: a message line, a footer, help, and Esc to go back."""

from typing import TYPE_CHECKING, ClassVar, TypeVar, cast

from rich.text import Text
from textual.app import ComposeResult
from textual.await_complete import AwaitComplete
from textual.containers import Vertical
from textual.screen import Screen
from textual.widget import Widget
from textual.widgets import Static

from smolap.model import TYPE_NAMES
from smolap.tui.core.host import Host
from smolap.tui.core.keys import KeyBar, key
from smolap.tui.core.session import Session
from smolap.tui.core.theme import KEY, ORANGE, TONES, WHITE

if TYPE_CHECKING:
    from smolap.report.document import Tone

T = TypeVar("T")


class BaseScreen(Screen[T | None]):
    """A screen whose answer is None when the user goes back. `HELP` is its help, in plain paragraphs."""

    HELP: ClassVar[str] = ""
    BINDINGS = [
        key("escape", "back", "Back", "Go back one screen"),
        key("question_mark,f1", "app.help", "Help", "Show this help"),
    ]

    def __init__(self, heading: str) -> None:
        super().__init__()
        self.heading = heading
        self._message = Static(id="message")

    @property
    def host(self) -> Host:
        return cast(Host, self.app)

    @property
    def session(self) -> Session:
        return self.host.session

    @property
    def is_typing(self) -> bool:
        """Whether the screen holds typed text that is not yet in the session."""
        return False

    def body(self) -> ComposeResult:
        """The widgets inside the frame."""
        yield from ()

    def last_lines(self) -> Widget:
        return Vertical(self._message, KeyBar(), id="last-lines")

    def say(self, message: str, tone: "Tone" = "plain") -> None:
        """Put plain text on the message line, where it stays until the next key."""
        if message or self._message.content:
            self._message.update(Text(message, TONES[tone]))

    def session_changed(self) -> None:
        """Called after anything that may have changed the session."""
        self.query_children(TopEdge).refresh()

    def on_screen_resume(self) -> None:
        self.session_changed()

    def dismiss(self, result: T | None = None) -> AwaitComplete:
        """Only the screen on top can go, so a key pressed twice closes nothing else."""
        return super().dismiss(result) if self.is_active else AwaitComplete()

    def action_back(self) -> None:
        self.dismiss()


class Page(BaseScreen[T]):
    """A whole screen in the double-line frame."""

    @property
    def names_model(self) -> bool:
        """Whether the frame gives the current model's name."""
        return True

    def compose(self) -> ComposeResult:
        yield TopEdge()
        with Vertical(id="frame"):
            yield from self.body()
        yield self.last_lines()


class Dialog(BaseScreen[T]):
    """A box over the screen before."""

    def compose(self) -> ComposeResult:
        with Vertical(id="box") as box:
            box.border_title = Text(self.heading)
            yield from self.body()
        yield self.last_lines()


class TopEdge(Widget):
    """The top of the frame: the heading at the left, the model's name and type at the right."""

    def render(self) -> Text:
        page = self.screen
        assert isinstance(page, Page)
        room = self.size.width - 5
        model = page.session.model if page.names_model else None
        heading = page.heading.removesuffix(f": {model.name}") if model else page.heading
        left, right = Text(f" {heading} ", KEY), Text()
        left.truncate(room, overflow="ellipsis")
        if model:
            kind = Text.assemble(
                ("" if page.session.is_saved else "*", ORANGE), f" · {TYPE_NAMES[model.type]} "
            )
            if (space := room - left.cell_len - kind.cell_len - 1) > 3:
                name = Text(page.session.name, f"bold {WHITE}")
                name.truncate(space, overflow="ellipsis")
                right = Text.assemble(" ", name, kind)
        return Text.assemble("╔═", left, "═" * (room + 1 - left.cell_len - right.cell_len), right, "═╗")
