"""A document as one HTML page that needs no other file, and prints well."""

from html import escape

from smolap.report.document import Block, Document, Heading, MapChart, Paragraph, Table
from smolap.report.render.svg import chart_svg
from smolap.report.render.widths import is_numeric, places_of, printable, shown
from smolap.report.sections.map_block import plan_map

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1b1f27; background: #fff;
       max-width: 70rem; margin: 1rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h1 { font-size: 1.6rem; color: #12307a; border-bottom: 4px double; padding-bottom: .3rem; }
h2 { font-size: .95rem; letter-spacing: .04em; color: #12307a; margin: 2rem 0 .5rem; break-after: avoid; }
p { margin: .5rem 0; white-space: pre-line; }
.good, .warning, .bad { border-left: 4px solid; padding: .4rem .8rem; }
.good { border-color: #1d7a3c; background: #eef8f0; }
.warning { border-color: #b57500; background: #fff7e3; }
.bad { border-color: #b3261e; background: #fdeeed; }
.table { overflow-x: auto; margin: .5rem 0 1rem; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .7rem; text-align: left; vertical-align: top; border-bottom: 1px solid #dde1e8; }
th { vertical-align: bottom; border-bottom: 2px solid #12307a; }
.n { text-align: right; }
td.n { white-space: nowrap; }
tr, figure { break-inside: avoid; }
figure { margin: 1.2rem 0; }
figcaption { font-weight: 600; margin-bottom: .3rem; }
svg { max-width: 100%; height: auto; font-size: 13px; }
section { display: inline-block; vertical-align: top; max-width: 100%; margin-right: 2rem; }
section h2, header figure { margin: .8rem 0 0; }
header { display: flow-root; }
@media screen and (min-width: 70rem) { header figure { float: right; } section { display: block; } }
@page { margin: 18mm; }
@media print {
  body { font-size: 10pt; max-width: none; margin: 0; padding: 0; zoom: .85; }
  .table { overflow: visible; }
  th, td { padding: .1rem .5rem; }
}
"""


def as_html(document: Document) -> str:
    """The map of a report's lead stands beside its tables on a wide screen, and above them in print."""
    title, lead = escape(printable(document.title)), document.blocks[: document.lead or 0]
    header = "\n".join(
        f"<section>{_block(b)}" if isinstance(b, Heading) else _block(b) + "</section>" * isinstance(b, Table)
        for b in lead
    )
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title><style>{_STYLE}</style></head><body>",
        f"<h1>{title}</h1>",
        *[f"<header>{header}</header>"] * bool(lead),
        *map(_block, document.blocks[len(lead) :]),
        "</body></html>\n",
    ]
    return "\n".join(lines)


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"<h2>{escape(printable(block.text))}</h2>"
    if isinstance(block, Paragraph):
        text = "\n".join(map(printable, block.text.splitlines()))
        return f'<p class="{block.tone}">{escape(text)}</p>'
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, MapChart):
        from smolap.report.map.svg_map import SvgMap

        drawing = SvgMap(plan_map(block.solution, block.before)).svg(block.title)
    else:
        drawing = chart_svg(block)
    return f"<figure><figcaption>{escape(printable(block.title))}</figcaption>\n{drawing}</figure>"


def _table(table: Table) -> str:
    head, columns = "", []
    for name, cells in table.to_columns():
        style, places = " class=n" if is_numeric(cells) else "", places_of(cells)
        head += f"<th{style}>{escape(printable(name))}</th>"
        columns.append([f"<td{style}>{escape(shown(cell, places))}</td>" for cell in cells])
    body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in zip(*columns))
    return f'<div class="table"><table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table></div>'
