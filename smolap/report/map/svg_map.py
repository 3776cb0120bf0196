"""A plan's map as SVG. Kinds of place differ in shape as well as colour, and each has its figures as a tooltip."""

import math
from collections.abc import Iterator
from html import escape

import numpy as np

from smolap.network.data.columns import Floats
from smolap.network.plan_map import WHOLE_PLAN, Arcs, PlanMap
from smolap.report.map.captions import change_caption, place_caption, remarks, selection_caption
from smolap.report.map.layout import Box, MapLayout, free_boxes
from smolap.report.render.widths import printable, shortened, width_of, wrapped

_WIDTH, _HEIGHT, _LINE = 720, 400, 18
_LETTER, _LABEL_HEIGHT, _LONGEST_LABEL, _MOST_LABELS = 7.4, 14, 26, 20
_SITE_RADIUS, _MOST_AVOIDED = 7, 300
_INK, _GREY, _FLOW, _CENTRE, _UNMET = "#1b1f27", "#6b7280", "#6f96dd", "#1f4fb0", "#b3261e"
_MOVED, _LETTERS_IN_A_LINE = "#c2189b", 105
_GAINED, _LOST = f'stroke="{_MOVED}"', f'stroke="{_GREY}" stroke-dasharray="3 3"'
_HALO = 'stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke"'
_OUTLINES = 'stroke="#9aa5b5"', 'stroke="#b9c0cc" stroke-dasharray="4 2"'
_TIERS = (  # From the tier that serves the centres, upstream.
    ("m-5.5-5.5h11v11h-11z", "#e07b00"),
    ("m0-7l7 13h-14z", "#1d7a3c"),
    ("m0-7l7 7-7 7-7-7z", "#7b3fa0"),
    ("m0 7l7-13h-14z", "#0e7490"),
)


class SvgMap:
    def __init__(self, plan: PlanMap) -> None:
        self.plan, self.layout, self.figures = plan, MapLayout(plan), plan.figures()
        height = _HEIGHT if plan.has_points else min(_HEIGHT, 60 + 30 * int(np.bincount(plan.tier).max()))
        self.view = self.layout.fitted(_WIDTH, height, _LINE)
        self.dots = self.view.dots(self.layout.points)
        self.places = self.layout.by_importance(self.figures, self.view)
        self.remarks = remarks(self.figures)
        self._part_sites()
        largest = min(13, max(3, 110 / math.sqrt(len(plan.names))))
        self.radii = (largest * np.sqrt(self.figures.demand.clip(0) / (self.figures.demand.max() or 1))).clip(
            1
        )
        self.radii[: plan.site_count] = _SITE_RADIUS

    def _part_sites(self) -> None:
        """A site that another would hide, such as a plant with a warehouse, is drawn beside it."""
        sites = [k for k in self.places if k < self.plan.site_count]
        for n, k in enumerate(sites if len(sites) <= _MOST_AVOIDED else ()):
            if (abs(self.dots[sites[:n]] - self.dots[k]).max(axis=1) < _SITE_RADIUS / 2).any():
                self.dots[k] += _SITE_RADIUS

    def svg(self, title: str) -> str:
        notes = ". ".join(filter(None, [selection_caption(self.plan, WHOLE_PLAN), *self.layout.notes]))
        lines = [
            line
            for text in (change_caption(self.plan), notes)
            if text
            for line in wrapped(text, _LETTERS_IN_A_LINE)
        ]
        key, bottom = self._key()
        height = bottom + _LINE * (1 + len(lines))
        drawn = sorted(
            self.places, key=lambda k: (k < self.plan.site_count, self.figures.is_open[k], -self.radii[k])
        )
        change = self.figures.change
        parts = [
            f'<svg width="{_WIDTH}" height="{height}" '
            f'viewBox="0 0 {_WIDTH} {height}" role="img" aria-label="{escape(printable(title))}" '
            f'font-family="system-ui, sans-serif" style="font-size:12px" fill="{_INK}">',
            f'<rect width="{_WIDTH}" height="{height}" fill="#fff"/>',
            f'<rect x=".5" y=".5" width="{_WIDTH - 1}" height="{self.view.height}" fill="#fafbfd" stroke="#dde1e8"/>',
            *(
                f'<path fill="none" {style} d="{_path(self.view.clipped(segments)[0])}"/>'
                for segments, style in zip(self.layout.outlines, _OUTLINES)
            ),
            *self._flows(self.figures.flows, f'stroke="{_FLOW}"'),
            *(self._flows(change.lost, _LOST, 1.5) if change else ()),
            *(self._flows(change.gained, _GAINED) if change else ()),
            *map(self._place, drawn),
            *self._labels(),
            *key,
            *(
                f'<text x="2" y="{bottom + _LINE * n + 4}" fill="{_GREY}">{escape(line)}</text>'
                for n, line in enumerate(lines, 1)
            ),
        ]
        return "\n".join([*parts, "</svg>"])

    def _flows(self, flows: Arcs, stroke: str, widest: float = 6) -> Iterator[str]:
        every, segments = self.figures.flows.amounts, self.dots[np.column_stack(flows[:2])]
        widest = widest if len(every) < 500 or self.plan.tier.max() > 1 else 1.5
        widths = (widest * flows.amounts / every.max(initial=1e-300)).clip(0.5, widest).round(1)
        widths[np.isnan(segments).any(axis=(1, 2))] = 0
        for width in np.unique(widths[widths > 0]):
            style = f'fill="none" {stroke} stroke-opacity=".7" stroke-width="{width}"'
            yield f'<path {style} d="{_path(segments[widths == width])}"/>'

    def _place(self, k: int) -> str:
        (x, y), figures = self.dots[k], self.figures
        if k < self.plan.site_count:
            mark = self._site(x, y, self.plan.tier[k], figures.is_open[k])
        else:
            mark = _centre(
                x, y, self.radii[k], figures.unmet[k] > 0, bool(figures.change and figures.change.moves[k])
            )
        return f"<g><title>{escape(place_caption(self.plan, figures, k))}</title>{mark}</g>"

    def _site(self, x: float, y: float, tier: int, is_open: bool) -> str:
        shape, colour = _TIERS[(self.plan.tier.max() - 1 - tier) % len(_TIERS)]
        style = f'fill="{colour}" stroke="{_INK}"' if is_open else f'fill="#fff" stroke="{_GREY}"'
        return f'<path d="M{x:.1f} {y:.1f}{shape}" {style}/>'

    def _labels(self) -> Iterator[str]:
        """A label covers no site and no other label. A centre's label covers no centre either."""
        sites, is_crowded = self.plan.site_count, len(self.places) > _MOST_AVOIDED
        marks = {k: (*(self.dots[k] - self.radii[k]), *(self.dots[k] + self.radii[k])) for k in self.places}
        taken: list[Box] = [box for k, box in marks.items() if k < sites]
        if bar := self.layout.scale_bar(self.view):
            y = self.view.height - 10
            taken.append((0, y - 20, 20 + max(bar[0], _LETTER * len(bar[1])), y + 10))
            yield f'<path d="M12 {y - 4}v4h{bar[0]:.1f}v-4" fill="none" stroke="{_INK}"/>'
            yield f'<text x="16" y="{y - 5}" {_HALO}>{bar[1]}</text>'
        frame, figures = (2, 2, _WIDTH - 2, self.view.height - 2), self.figures
        first = [*self.remarks, *(k for k in self.places if k < sites and figures.is_open[k])]
        first = [k for k in dict.fromkeys(first) if self.layout.is_placed[k]]
        others = [k for k in self.places if k not in first and (figures.unmet[k] or not is_crowded)]
        placed = list(free_boxes(((k, self._boxes(k)) for k in first), taken, frame))
        taken += [box for _, box in placed] + ([] if is_crowded else list(marks.values()))
        placed += list(free_boxes(((k, self._boxes(k)) for k in others), taken, frame))[:_MOST_LABELS]
        for k, (left, _, right, bottom) in placed:
            anchors = (left, "start"), ((left + right) / 2, "middle"), (right, "end")
            _, x, anchor = min((abs(x - self.dots[k][0]), x, anchor) for x, anchor in anchors)
            style = 'font-weight="bold"' if k in first else f'fill="{_GREY if k < sites else _INK}"'
            at = f'x="{x:.1f}" y="{bottom - 3:.1f}" text-anchor="{anchor}"'
            yield f'<text class="place" {at} {style} {_HALO}>{escape(self._name(k))}</text>'

    def _name(self, k: int) -> str:
        names = self.plan.names if len(self.places) <= 3 * _MOST_LABELS else self.layout.short_names
        name = shortened(printable(names[k]), _LONGEST_LABEL if self.plan.has_points else 17)
        return f"{name} ({self.remarks[k]})" if k in self.remarks else name

    def _boxes(self, k: int) -> list[Box]:
        name, (x, y), gap = self._name(k), self.dots[k], self.radii[k] + 2
        width = _LETTER * (width_of(name) + 1 + sum(0.2 * c.isupper() + 0.6 * (c in "mwMW") for c in name))
        beside = [(x + gap, y - _LABEL_HEIGHT / 2), (x - gap - width, y - _LABEL_HEIGHT / 2)]
        if not self.plan.has_points and self.plan.tier[k] == 0:
            beside.reverse()
        lefts, tops = (x - width / 2, x - gap, x + gap - width), (y - gap - _LABEL_HEIGHT, y + gap)
        corners = [*beside, *((left, top) for left in lefts for top in tops)]
        return [(left, top, left + width, top + _LABEL_HEIGHT) for left, top in corners]

    def _key(self) -> tuple[list[str], int]:
        """Its parts, and the height of its last line."""
        tiers = int(self.plan.tier.max())
        entries = [
            (
                self._site(0, 0, tier, True),
                "open " * self.plan.has_choice + "site" + f", tier {tier + 1}" * (tiers > 1),
            )
            for tier in range(tiers)
        ]
        entries += [(self._site(0, 0, tiers - 1, False), "closed")] * (not self.figures.is_open.all())
        entries += [(_centre(0, 0, 5, False), "centre, by demand")]
        entries += [(_centre(0, 0, 5, True), "unmet demand")] * bool(self.figures.unmet.any())
        strokes = {"flow, by amount": f'stroke="{_FLOW}"'}
        if self.figures.change and self.figures.change.moves.any():
            entries.append((_centre(0, 0, 5, False, True), "changes supplier"))
            strokes |= {"new flow": _GAINED, "former flow": _LOST}
        entries += [
            (f'<path d="M-8 0h16" {stroke} stroke-width="3"/>', words) for words, stroke in strokes.items()
        ]
        parts, x, y = [], 10.0, self.view.height + _LINE
        for mark, words in entries:
            if x + (width := 32 + 7 * len(words)) > _WIDTH + 20:
                x, y = 10, y + _LINE
            parts.append(f'<g transform="translate({x:.0f} {y})">{mark}<text x="12" y="4">{words}</text></g>')
            x += width
        return parts, y


def _centre(x: float, y: float, radius: float, is_short: bool, moves: bool = False) -> str:
    circle = f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}"'
    circle += f' stroke="{_INK}" stroke-width="{min(radius / 3, 1.5):.1f}"' * moves
    if not is_short:
        return f'{circle} fill="{_MOVED if moves else _CENTRE}" fill-opacity=".6"/>'
    arm = max(radius, 3)
    cross = f"M{x - arm:.1f} {y - arm:.1f}l{2 * arm:.1f} {2 * arm:.1f}m0 {-2 * arm:.1f}l{-2 * arm:.1f} {2 * arm:.1f}"
    return f'{circle} fill="{_UNMET}" fill-opacity=".35"/><path d="{cross}" stroke="{_UNMET}" stroke-width="1.5"/>'


def _path(segments: Floats) -> str:
    """In whole dots, which keeps the outlines small. Segments that meet are joined."""
    parts, last = [], None
    for start, end in segments.round().astype(int).tolist():
        if start != end:
            parts.append(f"{'' if start == last else 'M{} {}'.format(*start)} {end[0]} {end[1]}")
            last = end
    return "".join(parts)
