"""Choosing a file: from a folder, from the bundled ones, or by typing its path."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from smolap.formats.examples import Example, sample_tables
from smolap.formats.registry import extensions_read
from smolap.model import InputError
from smolap.tui.core.keys import key
from smolap.tui.core.theme import GREY, KEY, SKY
from smolap.tui.screens.search import Search
from smolap.tui.widgets.lines import legible

TABLES = (".csv", ".tsv", ".txt", ".xlsx")
MODELS = extensions_read()
_ONLY_MODELS = tuple({*MODELS} - {*TABLES, ".dat"})

_FOLDER, _LIKELY, _OTHER, _MODEL, _ALL = range(5)
_LOOKS = (
    ("/", SKY, "Enter opens this folder."),
    ("", "", "Enter opens this file."),
    ("", GREY, "Its ending is not a usual one here, but Enter tries this file."),
    ("", GREY, "This is a model, and a table is needed here."),
)


def samples(*names: str) -> list[Example]:
    return [sample for sample in sample_tables() if sample.path.stem in names]


class BrowserLine(NamedTuple):
    """A line of the list. A heading has no path."""

    text: Text
    path: Path | None = None
    summary: str = ""
    kind: int = _LIKELY


class Browser(Search[Path]):
    """Files with the `endings` come before the others, which are grey but can be chosen all the same."""

    HELP = (
        "Move to a file with the arrows and press Enter; Enter on a folder opens it. Typing narrows the list "
        "to the names that hold what you type. You can also type or paste a whole path.\n\n"
        "A file is read by what it holds, whatever its name."
    )
    BINDINGS = [key("tab", "switch", "Folder / bundled", "Jump between the two lists", priority=True)]

    def __init__(
        self,
        heading: str,
        endings: tuple[str, ...],
        bundled: Sequence[Example] = (),
        folder: Path | None = None,
        takes_folders: bool = False,
    ) -> None:
        super().__init__(heading, "File", "type a name or a path, or choose below")
        self._bundled, self._folder = bundled, (folder or Path.cwd()).absolute()
        self._endings, self._takes_folders = endings, takes_folders
        self._entries: list[BrowserLine] = []
        self._has_moved = False

    def fill(self) -> None:
        where, part = os.path.split(self._typed())
        folder = self._folder / where
        entries = self._entries = [*self._listing(folder, part), *([] if where else self._examples(part))]
        is_first_view = not (part or where or self._has_moved)

        def rank(i: int) -> tuple[object, ...]:
            """A whole name comes first; then the kind that is wanted, and among those a name less its ending."""
            path, kind = entries[i].path, entries[i].kind
            if not path or path.name == ".." != part:
                return (2, not path)
            if kind == _ALL:
                return (2 * is_first_view,)
            is_stem = part.casefold() == path.stem.casefold()
            is_wanted = kind == _LIKELY or (kind == _FOLDER and not is_first_view)
            return (
                part != path.name,
                not is_wanted,
                not is_stem,
                is_stem and path.suffix != self._endings[0],
            )

        cursor = min(range(len(entries)), key=rank)
        self.picker.show(len(entries), lambda i: entries[i].text, lambda i: bool(entries[i].path), cursor)
        self.session_changed()

    def session_changed(self) -> None:
        """This follows every key, so it also describes the line under the cursor."""
        super().session_changed()
        cursor = self.picker.cursor
        self.summary.update(Text("No name matches." if cursor is None else self._entries[cursor].summary))

    def action_switch(self) -> None:
        headings = [i for i, entry in enumerate(self._entries) if entry.path is None]
        self.picker.go_to(next((i for i in headings if i > (self.picker.cursor or 0)), 0))

    def action_choose(self) -> None:
        cursor = self.picker.cursor
        path = (None if cursor is None else self._entries[cursor].path) or self._folder / self._typed()
        if cursor is not None and self._entries[cursor].kind == _ALL:
            self.dismiss(path)
        elif os.path.isdir(path):
            self._folder, self.entry.value = Path(os.path.abspath(path)), ""
            self._has_moved = True
            self.fill()
        elif self._file_kind(path.name) == _MODEL:
            raise InputError(
                f"{legible(path.name)} is a model, not a table. [B] in the main menu retrieves it."
            )
        elif cursor is not None or os.path.exists(path):
            self.dismiss(path)
        else:
            raise InputError(f"{legible(str(path))}: there is no such file")

    action_click_line = action_choose

    def _typed(self) -> str:
        """A path that was dragged into the terminal comes in quotes."""
        return os.path.expanduser(self.entry.value.strip().strip("'\""))

    def _examples(self, part: str) -> list[BrowserLine]:
        found = [example for example in self._bundled if part.casefold() in example.path.name.casefold()]
        width = max((cell_len(example.name) for example in found), default=0) + 2
        entries = [
            BrowserLine(
                Text.assemble(f"  {set_cell_size(e.name, width)}", (e.summary, GREY)), e.path, e.summary
            )
            for e in found
        ]
        return [BrowserLine(Text("BUNDLED WITH SMOLAP", KEY)), *entries] if found else []

    def _listing(self, folder: Path, part: str) -> list[BrowserLine]:
        """Folders first. Hidden names show once a dot is typed."""
        entries = [BrowserLine(Text(legible(os.path.abspath(folder)), KEY))]
        try:
            with os.scandir(folder) as scan:
                found = [(self._kind(item), item.name.casefold(), item.name) for item in scan]
        except (OSError, ValueError) as error:
            return [*entries, BrowserLine(Text(f"  {getattr(error, 'strerror', error)}", GREY))]
        if self._takes_folders and not part and sum(kind == _LIKELY for kind, _, _ in found) > 1:
            text, summary = (
                Text("  All the tables in this folder", "bold"),
                "Enter reads them together, as one study.",
            )
            entries.append(BrowserLine(text, Path(os.path.abspath(folder)), summary, _ALL))
        for kind, folded, name in [(_FOLDER, "..", ".."), *sorted(found)]:
            if part.casefold() in folded and (name[0] != "." or part[:1] == "." or name == ".."):
                mark, style, summary = _LOOKS[kind]
                entries.append(
                    BrowserLine(Text(f"  {legible(name)}{mark}", style), folder / name, summary, kind)
                )
        return entries

    def _kind(self, item: os.DirEntry[str]) -> int:
        if os.path.isdir(item) if item.is_symlink() else item.is_dir():
            return _FOLDER
        return self._file_kind(item.name)

    def _file_kind(self, name: str) -> int:
        if name.lower().endswith(self._endings):
            return _LIKELY
        return _MODEL if name.lower().endswith(_ONLY_MODELS) else _OTHER
