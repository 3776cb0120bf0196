"""Questions that one letter answers."""

from collections.abc import Mapping

from rich.text import Text
from textual.app import ComposeResult
from textual.events import Key
from textual.widgets import Static

from smolap.tui.core.host import Host
from smolap.tui.core.keys import key
from smolap.tui.core.theme import KEY
from smolap.tui.screens.base import Dialog
from smolap.tui.widgets.lines import Picker


def lettered(letter: str, words: str) -> Text:
    return Text.assemble((f"[{letter}]", KEY), " ", words)


class Choose(Dialog[str]):
    """`answers` maps capital letters to their words. The result is the letter.

    The answer that `destroys` work is not taken from a repeated key, which may have opened the dialog.
    """

    HELP = "Press the letter of your answer, or move to it with the arrows and press Enter."
    BINDINGS = [key("enter", "choose", "Choose", "Take the answer under the cursor", priority=True)]

    def __init__(
        self, heading: str, question: str, answers: Mapping[str, str], default: str = "", destroys: str = ""
    ) -> None:
        super().__init__(heading)
        self._question, self._letters, self._destroys = question, list(answers), destroys
        lines = [lettered(*answer) for answer in answers.items()]
        self._picker = Picker()
        self._picker.styles.height = len(lines)
        self._picker.show(
            len(lines), lambda i: lines[i], cursor=self._letters.index(default) if default else 0
        )

    def body(self) -> ComposeResult:
        if self._question:
            yield Static(Text(self._question), classes="intro")
        yield self._picker

    def action_choose(self) -> None:
        self.dismiss(self._letters[self._picker.cursor or 0])

    action_click_line = action_choose

    def on_key(self, event: Key) -> None:
        if (letter := (event.character or "").upper()) in self._letters:
            event.stop()
            if letter == self._destroys and self.host.key_is_repeated:
                self.say(
                    f"{letter} was pressed twice. If you mean it, move to it and press Enter.", "warning"
                )
            else:
                self.dismiss(letter)


async def confirm(app: Host, heading: str, question: str, yes: str = "Yes", no: str = "No") -> bool:
    return await app.ask(Choose(heading, question, {"Y": yes, "N": no}, default="N", destroys="Y")) == "Y"
