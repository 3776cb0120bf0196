"""A model's variables and rows, stored as arrays and read as sequences of `Variable` and `Row`.

The arrays are the standard library's, so that a model opens without numpy. `numpy.asarray` reads one in place.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress, count, pairwise
from operator import sub
from typing import get_args

from smolap.model.demand import Chance
from smolap.model.names import Names
from smolap.model.parts import Entries, Kind, Row, Sense, Variable
from smolap.model.views import Integers, Reals, View, extremes, integers, reals

KINDS: tuple[Kind, ...] = get_args(Kind)
SENSES: tuple[Sense, ...] = get_args(Sense)


@dataclass(frozen=True, eq=False, repr=False)
class Variables(View[Variable]):
    """`kinds` are positions in KINDS, so 0 is continuous."""

    names: Names
    kinds: bytes
    lower: Reals
    upper: Reals

    @staticmethod
    def of(variables: Iterable[Variable]) -> "Variables":
        if isinstance(variables, Variables):
            return variables
        given = tuple(variables)
        return Variables(
            Names.of([each.name for each in given], "variable"),
            bytes([KINDS.index(each.kind) for each in given]),
            reals([each.lower for each in given]),
            reals([each.upper for each in given]),
        )

    @staticmethod
    def blank(size: int) -> "Variables":
        return Variables(Names(("",) * size), bytes(size), reals([0]) * size, reals([math.inf]) * size)

    def __len__(self) -> int:
        return len(self.kinds)

    def _item(self, position: int) -> Variable:
        kind = KINDS[self.kinds[position]]
        return Variable.stored(self.names._item(position), kind, self.lower[position], self.upper[position])

    def __iter__(self) -> Iterator[Variable]:
        return map(Variable.stored, self.names, map(KINDS.__getitem__, self.kinds), self.lower, self.upper)

    @property
    def integers(self) -> Iterator[int]:
        return compress(range(len(self)), self.kinds)

    @cached_property
    def bounded(self) -> list[int]:
        """Those whose bounds are not 0 and infinity."""
        has_lower = compress(count(), self.lower) if extremes(self.lower) != (0, 0) else ()
        return sorted({*has_lower, *compress(count(), map(math.isfinite, self.upper))})

    def replacing(self, changes: Mapping[int, Variable]) -> "Variables":
        kinds, lower, upper = bytearray(self.kinds), self.lower[:], self.upper[:]
        for j, variable in changes.items():
            kinds[j], lower[j], upper[j] = KINDS.index(variable.kind), variable.lower, variable.upper
        return Variables(_renamed(self.names, changes, "variable"), bytes(kinds), lower, upper)


@dataclass(frozen=True)
class SparseRows:
    """Coefficients in compressed sparse row (CSR) form: row i has those from `starts[i]` to `starts[i + 1]`.

    A row's columns are distinct and stand in the order in which they were given. A coefficient may be 0.
    """

    starts: Integers = field(default_factory=lambda: integers([0]))
    columns: Integers = field(default_factory=integers)
    values: Reals = field(default_factory=reals)

    @staticmethod
    def of(rows: Iterable[Entries]) -> "SparseRows":
        matrix = SparseRows()
        matrix.extend(rows)
        return matrix

    def extend(self, rows: Iterable[Entries]) -> None:
        """Only for a matrix that no model holds yet."""
        for columns, values in rows:
            self.columns.extend(columns)
            self.values.extend(values)
            self.starts.append(len(self.values))

    def replacing(self, changes: Mapping[int, Entries]) -> "SparseRows":
        return SparseRows.of(changes.get(i, old) for i, old in enumerate(self)) if changes else self

    def __getitem__(self, row: int) -> tuple[Integers, Reals]:
        start, end = self.starts[row], self.starts[row + 1]
        return self.columns[start:end], self.values[start:end]

    def __iter__(self) -> Iterator[tuple[Integers, Reals]]:
        return ((self.columns[start:end], self.values[start:end]) for start, end in pairwise(self.starts))

    def rows_with(self, columns: Iterable[int]) -> list[int]:
        """The rows that have an entry in one of these columns."""
        import numpy as np

        entries = np.flatnonzero(np.isin(self.columns, list(columns)))
        return np.flatnonzero(np.diff(np.searchsorted(entries, self.starts))).tolist()

    @property
    def lengths(self) -> Iterator[int]:
        return map(sub, self.starts[1:], self.starts)

    @cached_property
    def width(self) -> int:
        """How many variables a model needs to hold these rows."""
        return int(extremes(self.columns)[1]) + 1


@dataclass(frozen=True, eq=False, repr=False)
class Rows(View[Row]):
    """`senses` are positions in SENSES. For a goal with no target, `targets` has its constant, negated."""

    names: Names
    matrix: SparseRows
    senses: bytes
    targets: Reals
    chances: Mapping[int, Chance]

    @staticmethod
    def of(rows: Iterable[Row]) -> "Rows":
        if isinstance(rows, Rows):
            return rows
        given = tuple(rows)
        return Rows(
            Names.of([row.name for row in given], "row"),
            SparseRows.of(row.entries for row in given),
            bytes([SENSES.index(row.sense) for row in given]),
            reals(map(_stored_target, given)),
            {i: row.chance for i, row in enumerate(given) if row.chance},
        )

    def __len__(self) -> int:
        return len(self.senses)

    def sense(self, position: int) -> Sense:
        return SENSES[self.senses[position]]

    def having(self, *senses: Sense) -> Iterator[int]:
        """The positions of the rows with one of these senses."""
        is_wanted = bytes(sense in senses for sense in SENSES).ljust(256, b"\0")
        return compress(range(len(self)), self.senses.translate(is_wanted))

    def without(self, positions: Collection[int]) -> "Rows":
        kept = [i for i in range(len(self)) if i not in positions]
        return Rows(
            Names(tuple(map(self.names.__getitem__, kept))),
            SparseRows.of(map(self.matrix.__getitem__, kept)),
            bytes(map(self.senses.__getitem__, kept)),
            reals(map(self.targets.__getitem__, kept)),
            {k: self.chances[i] for k, i in enumerate(kept) if i in self.chances},
        )

    def replacing(self, changes: Mapping[int, Row]) -> "Rows":
        """The coefficients are shared with the new rows, unless one of them changes."""
        senses, targets, chances = bytearray(self.senses), self.targets[:], dict(self.chances)
        for i, row in changes.items():
            senses[i], targets[i] = SENSES.index(row.sense), _stored_target(row)
            chances.pop(i, None)
            chances.update({i: row.chance} if row.chance else {})
        rows = Rows(_renamed(self.names, changes, "row"), self.matrix, bytes(senses), targets, chances)
        return rows.with_entries(
            {i: row.entries for i, row in changes.items() if row.coefficients != self[i].coefficients}
        )

    def with_entries(self, changes: Mapping[int, Entries]) -> "Rows":
        return replace(self, matrix=self.matrix.replacing(changes))

    def _item(self, position: int) -> Row:
        if not (row := self._made.get(position)):
            name, target = self.names._item(position), self.targets[position]
            row = self._made[position] = Row.stored(
                name, self.sense(position), target, self.chances.get(position), (self.matrix, position)
            )
        return row

    @cached_property
    def _made(self) -> dict[int, Row]:
        """Kept, so that a row's dictionary of coefficients is made only once."""
        return {}


def _stored_target(row: Row) -> float:
    return 0.0 - row.constant if row.target is None else row.target


def _renamed(names: Names, changes: Mapping[int, Variable | Row], thing: str) -> Names:
    if all(names[position] == part.name for position, part in changes.items()):
        return names
    return Names.of((changes[k].name if k in changes else name for k, name in enumerate(names)), thing)
