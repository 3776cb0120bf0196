"""A form for the keyboard: Enter moves on, and a bad value is refused at its field."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, VerticalScroll
from textual.events import Click, DescendantFocus, Key
from textual.reactive import reactive
from textual.widget import Widget
from textual.widgets import Input, Static

from smolap.model import InputError
from smolap.model.wording import exact
from smolap.tui.core.keys import key
from smolap.tui.screens.base import Dialog

T = TypeVar("T")


@dataclass(frozen=True)
class Field:
    """One question.

    value    the text that it starts with
    parse    from the text, stripped, to the answer; raises InputError with the reason for a refusal
    choices  the only texts allowed; the field then turns through them
    when     given every field's text by name, whether this one is asked
    """

    name: str
    label: str
    value: str = ""
    parse: Callable[[str], Any] = str
    help: str = ""
    choices: Sequence[str] = ()
    when: Callable[[Mapping[str, str]], bool] | None = None

    @property
    def first(self) -> str:
        return self.value or next(iter(self.choices), "")


def text_of(value: float | None) -> str:
    """The text that a field or a cell with this figure starts with."""
    return "" if value is None else exact(value)


class Choice(Widget, can_focus=True):
    """One of a few texts. The arrows and Space turn through them; typing goes to the one that begins so."""

    BINDINGS = [
        key("right,space", "turn(1)", "Next choice"),
        key("left", "turn(-1)", "Choice before", show=False),
    ]

    value = reactive("")

    def __init__(self, choices: Sequence[str], value: str) -> None:
        super().__init__()
        self.value, self._choices, self._typed = value, list(choices), ""

    def render(self) -> Text:
        return Text(f"◂ {self.value} ▸", no_wrap=True, overflow="ellipsis")

    def action_turn(self, step: int) -> None:
        self._typed = ""
        self.value = self._choices[(self._choices.index(self.value) + step) % len(self._choices)]

    def on_click(self, event: Click) -> None:
        self.action_turn(-1 if event.x < 2 else 1)

    def on_blur(self) -> None:
        self._typed = ""

    def on_key(self, event: Key) -> None:
        if event.is_printable and event.character and event.character not in ("?" if self._typed else " ?"):
            event.stop()
            for typed in (self._typed + event.character.casefold(), event.character.casefold()):
                if found := self._beginning(typed):
                    self._typed, self.value = typed, found[0]
                    return

    def _beginning(self, typed: str) -> list[str]:
        """The choices that begin so; failing those, the ones with a later word that does."""
        first = [choice for choice in self._choices if choice.casefold().startswith(typed)]
        return first or [choice for choice in self._choices if f" {typed}" in choice.casefold()]


class Form(Dialog[T]):
    """`accept` makes the result from the answers by name. It too may refuse them, with an InputError.

    Texts that were `typed` before stand in for the fields' values. Those that Esc leaves are kept in the session,
    and come back when the same questions are asked with the same values.
    """

    HELP = (
        "Type each answer and press Enter; Enter on the last one finishes. Typing replaces an answer, and "
        "the left and right arrows let you edit it. A field between ◂ and ▸ has a few fixed choices."
    )
    BINDINGS = [
        key("enter", "next", "Next", "Check this answer and move on; on the last, finish", priority=True),
        key("enter,ctrl+s", "finish", "Finish", "Finish with the answers as they stand", priority=True),
        key("down,tab", "move(1)", "Field below", show=False, priority=True),
        key("up,shift+tab", "move(-1)", "Field above", show=False, priority=True),
        key("ctrl+z", "reset", "Reset", "Put back the answers that the form began with", show=False),
    ]

    def __init__(
        self,
        heading: str,
        fields: Sequence[Field],
        accept: Callable[[dict[str, Any]], T],
        intro: str = "",
        typed: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(heading)
        self._accept, self._intro = accept, intro
        self._entries: list[tuple[Field, Input | Choice]] = []
        self._fields, self._typed, self._help = fields, typed, Static(id="field-help")
        self._identity = heading, *((f.name, f.label, f.value, *f.choices) for f in fields)

    def body(self) -> ComposeResult:
        left = self.session.left_answers.pop(self._identity, {})
        if left and not self._typed:
            self.say("What you had typed is back. Ctrl+Z resets the form.")
        if self._intro:
            yield Static(Text(self._intro), classes="intro")
        width = min(34, max(cell_len(field.label) for field in self._fields)) + 2
        with VerticalScroll(id="fields", can_focus=False):
            for field in self._fields:
                text = (self._typed or left).get(field.name, field.first)
                entry = Choice(field.choices, text) if field.choices else Input(text, compact=True)
                self._entries.append((field, entry))
                label = Static(Text(field.label), classes="label")
                label.styles.width = width
                yield Horizontal(label, entry, classes="field")
        if any(field.help for field in self._fields):
            yield self._help

    def on_mount(self) -> None:
        for _, entry in self._entries:
            self.watch(entry, "value", self._show_asked, init=False)
        self._show_asked()
        self.set_focus(self._asked()[0][1])

    def on_descendant_focus(self, event: DescendantFocus) -> None:
        self._help.update(
            Text(next((field.help for field, entry in self._entries if entry is event.widget), ""))
        )

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "next" or self._place() < len(self._asked()) - 1

    def action_move(self, step: int) -> None:
        asked = self._asked()
        self.set_focus(asked[(self._place() + step) % len(asked)][1])

    def action_next(self) -> None:
        self._answer(*self._asked()[self._place()])
        self.action_move(1)

    def action_finish(self) -> None:
        self.dismiss(self._accept({field.name: self._answer(field, entry) for field, entry in self._asked()}))

    def action_back(self) -> None:
        if typed := {field.name: entry.value for field, entry in self._entries if entry.value != field.first}:
            self.session.left_answers[self._identity] = typed
        super().action_back()

    def action_reset(self) -> None:
        for field, entry in self._entries:
            entry.value = field.first

    def _answer(self, field: Field, entry: Input | Choice) -> Any:
        """A refusal puts the cursor on the field."""
        try:
            return field.parse(entry.value.strip())
        except InputError as error:
            self.set_focus(entry)
            if isinstance(entry, Input):
                entry.select_all()
            raise InputError(f"{field.label}: {error}") from None

    def _asked(self) -> list[tuple[Field, Input | Choice]]:
        texts = {field.name: entry.value for field, entry in self._entries}
        return [(field, entry) for field, entry in self._entries if not field.when or field.when(texts)]

    def _place(self) -> int:
        return next((i for i, (_, entry) in enumerate(self._asked()) if entry is self.focused), 0)

    def _show_asked(self) -> None:
        asked = {entry for _, entry in self._asked()}
        for line, (_, entry) in zip(self.query(".field"), self._entries):
            line.display = entry in asked
        self.refresh_bindings()
