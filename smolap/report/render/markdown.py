"""A document as Markdown, with pipe tables, and charts as preformatted text."""

import re

from smolap.report.document import Block, Document, Heading, MapChart, Paragraph, Table
from smolap.report.render.text_chart import chart_lines
from smolap.report.render.widths import is_numeric, padded, places_of, printable, shown, width_of

_CHART_WIDTH = 78
_INLINE_MARKS = re.compile(r"[\\`*_\[\]<>|~&$#]")
_LIST_MARK = re.compile(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))")


def as_markdown(document: Document) -> str:
    return "\n\n".join([f"# {_escaped(document.title)}", *filter(None, map(_block, document.blocks))]) + "\n"


def _escaped(text: str) -> str:
    return _INLINE_MARKS.sub(r"\\\g<0>", printable(text))


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"## {_escaped(block.text)}"
    if isinstance(block, Paragraph):
        lines = [_LIST_MARK.sub(r"\1\\", _escaped(line).strip()) for line in block.text.splitlines()]
        mark = "**" if block.tone in ("warning", "bad") else ""
        return "\n\n".join(mark + line + mark for line in lines if line)
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, MapChart):
        return ""
    drawing = "\n".join(chart_lines(block, _CHART_WIDTH))
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", drawing))])
    return f"**{_escaped(block.title).strip()}**\n\n{fence}text\n{drawing}\n{fence}"


def _table(table: Table) -> str:
    columns = []
    for name, cells in table.to_columns():
        places = places_of(cells)
        texts = [_escaped(shown(cell, places)) for cell in (name, *cells)]
        width, right = max(3, *map(width_of, texts)), is_numeric(cells)
        heading, *body = (padded(text, width, right) for text in texts)
        columns.append([heading, "-" * (width - 1) + (":" if right else "-"), *body])
    return "\n".join(f"| {' | '.join(row)} |" for row in zip(*columns))
