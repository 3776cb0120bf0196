"""A document as plain lines for a width, made on demand, so that a screen draws only what it shows."""

from bisect import bisect_right
from collections.abc import Iterator
from typing import Literal, NamedTuple

from smolap.report.document import Block, Chart, Document, Heading, MapChart, Paragraph, Table, Tone
from smolap.report.render.text_chart import chart_lines
from smolap.report.render.text_table import Grid, grids
from smolap.report.render.widths import printable, wrapped

Style = Tone | Literal["title", "heading", "header", "rule", "chart"]


class TextLine(NamedTuple):
    """`header` is a table's column names or a chart's title, `rule` the line beneath column names.

    A line of a table's body has in `headers` the positions of the lines that name its columns.
    """

    text: str
    style: Style = "plain"
    headers: range = range(0)


class TextLayout:
    """`len(lines)`, `lines[i]` and iteration. A screen with a title of its own leaves out the `title`.

    At a `tightness` of 1 the document's lead has no empty lines; at 2 it has no rules or minor paragraphs either.
    """

    def __init__(
        self, document: Document, width: int = 78, *, title: bool = True, tightness: int = 0
    ) -> None:
        self._width = max(width, 30)
        self._starts = [0]
        self._parts: list[tuple[list[str] | Grid, Style, range]] = []
        if title:
            self._add_text(document.title, "title")
        previous: Block | None = None
        for position, block in enumerate(document.blocks):
            tightness = 0 if position == document.lead else tightness
            is_minor = isinstance(block, Paragraph) and block.is_minor
            if isinstance(block, MapChart) or (is_minor and tightness > 1):
                continue
            if len(self) and not (tightness or _belong_together(previous, block)):
                self._add([""])
            self._add_block(block, has_rules=tightness < 2)
            previous = block

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, index: int) -> TextLine:
        index = range(len(self))[index]
        part = bisect_right(self._starts, index) - 1
        texts, style, headers = self._parts[part]
        return TextLine(texts[index - self._starts[part]], style, headers)

    def __iter__(self) -> Iterator[TextLine]:
        for texts, style, headers in self._parts:
            yield from (TextLine(texts[index], style, headers) for index in range(len(texts)))

    def _add_block(self, block: Heading | Paragraph | Table | Chart, has_rules: bool) -> None:
        if isinstance(block, Heading):
            self._add_text(block.text, "heading")
        elif isinstance(block, Paragraph):
            self._add_text(block.text, block.tone)
        elif isinstance(block, Table):
            for position, grid in enumerate(grids(block, self._width)):
                if position:
                    self._add([""])
                headers = range(len(self), len(self) + len(grid.header))
                self._add(grid.header, "header")
                self._add([grid.rule] if has_rules else [], "rule")
                self._add(grid, "plain", headers)
        else:
            self._add_text(block.title, "header")
            self._add(chart_lines(block, self._width), "chart")

    def _add_text(self, text: str, style: Style) -> None:
        self._add([line for raw in text.splitlines() for line in wrapped(printable(raw), self._width)], style)

    def _add(self, texts: list[str] | Grid, style: Style = "plain", headers: range = range(0)) -> None:
        self._parts.append((texts, style, headers))
        self._starts.append(len(self) + len(texts))


def _belong_together(previous: Block | None, block: Block) -> bool:
    return isinstance(previous, Heading) or (isinstance(previous, Paragraph) and isinstance(block, Paragraph))


def as_text(document: Document, width: int) -> str:
    return "".join(f"{line.text}\n" for line in TextLayout(document, width))
