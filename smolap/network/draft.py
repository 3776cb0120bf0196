"""A model under construction, to which a builder adds variables and rows by index sets."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

from smolap.model import Chance, Kind, LabelBlock, Model, Network, Sense, Side, Study, Term
from smolap.model.arrays import KINDS, SENSES, Rows, SparseRows, Variables
from smolap.model.errors import check_numbers
from smolap.model.labels import Part
from smolap.model.names import IndexSets, NamePattern, Names, numbered
from smolap.model.parts import Entries
from smolap.model.views import Reals, consecutive, extremes, integers, reals


class ModelDraft:
    """Each part gets a label: its role, and a member of each index set that is passed by keyword.

    `names` is a template such as '{site} to {centre}', or a list. The study's table "targets" has the targets
    that a what-if has set; they replace the builder's own.
    """

    def __init__(self, study: Study, sets: IndexSets) -> None:
        self.targets = reals()
        self.chances: dict[int, Chance] = {}
        self._study, self._set_targets = study, set_targets(study)
        self._sets = sets
        self._kinds, self.lower, self.upper = bytearray(), reals(), reals()
        self._senses, self._matrix = bytearray(), SparseRows()
        self._names: dict[Part, list[str]] = {"variable": [], "row": []}
        self._blocks: dict[tuple[Part, str, str], LabelBlock] = {}

    def variables(
        self,
        role: str,
        names: str | list[str],
        kind: Kind = "continuous",
        upper: Reals | None = None,
        **index: Sequence[int],
    ) -> range:
        count = len(next(iter(index.values()), names))
        self._kinds += bytes([KINDS.index(kind)]) * count
        self.lower += reals([0]) * count
        self.upper += upper or reals([1 if kind == "binary" else math.inf]) * count
        return self._label("variable", role, names, count, index)

    def rows(
        self,
        role: str,
        names: str | list[str],
        entries: Iterable[Entries],
        sense: Sense,
        targets: float | Iterable[float],
        **index: Sequence[int],
    ) -> range:
        """A row's columns are in ascending order. Coefficients of 0 are left out."""
        self._matrix.extend(map(_nonzero, entries))
        count = len(self._matrix.starts) - 1 - len(self._senses)
        added = self._label("row", role, names, count, index)
        self._senses += bytes([SENSES.index(sense)]) * count
        own = targets if isinstance(targets, Iterable) else [targets] * count
        self.targets.extend(map(self._set_targets.get, added, own))
        return added

    def goals(
        self,
        role: str,
        names: str | list[str],
        entries: Iterable[Entries],
        targets: float | Iterable[float],
        *sides: Side,
        **index: Sequence[int],
    ) -> list[Term]:
        """Add goals, and return the terms that count their unwanted sides."""
        return [
            Term(side, i) for i in self.rows(role, names, entries, "goal", targets, **index) for side in sides
        ]

    def add_chance(self, row: int, chance: Chance) -> None:
        self.chances[row] = replace(chance, service_level=None) if row in self._set_targets else chance

    def model(self, **fields: Any) -> Model:
        """The finished model, with its study. `fields` are its levels, name and the like."""
        check_numbers(extremes(self._matrix.values), "a coefficient")
        check_numbers(self.targets, "a target")
        used = {"site", "centre"}.union(*(block.index for block in self._blocks.values()))
        self._sets = {name: members for name, members in self._sets.items() if name in used}
        model = Model(
            Variables(self._names_of("variable"), bytes(self._kinds), self.lower, self.upper),
            Rows(self._names_of("row"), self._matrix, bytes(self._senses), self.targets, self.chances),
            network=Network.of(self._sets, self._blocks.values(), self._study.builder == "transshipment"),
            **fields,
        )
        return replace(model, study=replace(self._study, checksum=model.checksum))

    def _label(
        self, part: Part, role: str, names: str | list[str], count: int, index: Mapping[str, Sequence[int]]
    ) -> range:
        """Parts with one role and one template join one block, also when they are added apart."""
        given, template = self._names[part], names if isinstance(names, str) else ""
        added = range(len(given), len(given) + count)
        given += [""] * count if template else names
        if count:
            empty = LabelBlock(part, role, integers(), {name: integers() for name in index})
            block = self._blocks.setdefault((part, role, template), empty)
            block.positions.extend(consecutive(added))
            for name, members in index.items():
                block.index[name].extend(members)
        return added

    def _names_of(self, part: Part) -> Names:
        blocks = ((template, block) for (own, _, template), block in self._blocks.items() if own == part)
        patterns = tuple(NamePattern(template, block) for template, block in blocks if template)
        return Names(tuple(numbered(self._names[part])), patterns, self._sets)


def entries_of(coefficients: Mapping[int, float]) -> Entries:
    columns = sorted(coefficients)
    return columns, [coefficients[j] for j in columns]


def set_targets(study: Study) -> dict[int, float]:
    table = study.tables.get("targets", {"row": (), "target": ()})
    return {int(row) - 1: target for row, target in zip(table["row"], table["target"])}


def with_set_targets(study: Study, targets: Mapping[int, float]) -> Study:
    table = {"row": reals(i + 1 for i in targets), "target": reals(targets.values())}
    return replace(study, tables={**study.tables, "targets": table})


def _nonzero(entries: Entries) -> Entries:
    columns, values = entries
    return entries if all(values) else (integers(compress(columns, values)), reals(filter(None, values)))
