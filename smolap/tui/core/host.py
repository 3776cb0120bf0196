"""What screens and flows may ask of the application. They depend on this protocol, and not on the app."""

from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from textual.screen import Screen

from smolap.model import Model
from smolap.tui.core.session import Session

if TYPE_CHECKING:
    from smolap.report.document import Tone

T = TypeVar("T")

# A flow is what a menu item or a key does. It may await screens and work.
Flow = Callable[["Host"], Awaitable[object]]


class Host(Protocol):
    session: Session
    key_is_repeated: bool  # Whether the key being handled is the same as the one before it.

    @property
    def screen(self) -> Screen[Any]: ...

    def start(self, flow: Flow) -> object:
        """Run a flow. An error that it raises goes to the message line."""

    async def ask(self, screen: Screen[T | None]) -> T | None:
        """Show a screen until it gives its answer, which is None if the user went back."""

    async def wait(self, doing: str, work: Callable[[], T]) -> T:
        """Do slow work that cannot be stopped, such as reading a file, on another thread."""

    async def work(self, doing: str, work: Callable[..., T], model: Model | None = None) -> T:
        """Run an analysis, or the solve of `model`, as `work(progress=..., cancel=...)`. Esc cancels it."""

    def say(self, message: str, tone: "Tone" = "plain") -> None:
        """Put plain text on the message line of the screen on top."""

    def report(self, error: Exception) -> None:
        """Put an error on the message line."""

    def exit(self) -> None: ...
