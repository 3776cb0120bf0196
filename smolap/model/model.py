"""A goal program as one immutable value, and the rules that tie its parts together."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from smolap.model.errors import MAX_COEFFICIENTS, MAX_LEVELS, MAX_ROWS, MAX_VARIABLES, InputError, check_count
from smolap.model.network import Network, Penalty
from smolap.model.parts import Level, Row, Variable
from smolap.model.wording import counted, listed, spans

ModelType = Literal["D", "C", "S"]
TYPE_NAMES: dict[ModelType, str] = {"D": "deterministic", "C": "chance-constrained", "S": "stochastic"}

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True, repr=False)
class Model:
    """Levels stand in order of priority. Any part's name may be empty; the `*_names` fill the gaps.

    `round_up` says whether the targets of chance rows are rounded up to whole numbers.
    """

    variables: tuple[Variable, ...] = ()
    rows: tuple[Row, ...] = ()
    levels: tuple[Level, ...] = ()
    name: str = ""
    notes: str = ""
    type: ModelType = "D"
    round_up: bool = True
    network: Network | None = None
    penalty: Penalty | None = None

    def __post_init__(self) -> None:
        check_count(len(self.variables), MAX_VARIABLES, "variables")
        check_count(len(self.rows), MAX_ROWS, "rows")
        check_count(len(self.levels), MAX_LEVELS, "levels")
        check_count(self.coefficient_count, MAX_COEFFICIENTS, "coefficients")
        _check_names([self.name], "model")
        _check_names([variable.name for variable in self.variables], "variable")
        _check_names([row.name for row in self.rows], "row")
        _check_names([level.name for level in self.levels], "level")
        self._check_references()
        self._check_network()
        self._check_penalty()

    def __repr__(self) -> str:
        return f"<Model {self.name!r}: {self.size}>"

    @property
    def size(self) -> str:
        counts = (self.variables, "variable"), (self.rows, "row"), (self.levels, "level")
        return ", ".join(counted(len(parts), thing) for parts, thing in counts)

    @property
    def coefficient_count(self) -> int:
        return sum(len(row.coefficients) for row in self.rows)

    @cached_property
    def integers(self) -> tuple[int, ...]:
        """The columns that must be whole: those so marked, and the sites of a stochastic model."""
        marked = {j for j, variable in enumerate(self.variables) if variable.is_integer}
        if self.penalty and self.network:
            marked.update(site.column for site in self.network.sites if site.column is not None)
        return tuple(sorted(marked))

    @cached_property
    def variable_names(self) -> tuple[str, ...]:
        return _filled([variable.name for variable in self.variables], lambda j: f"x{j + 1}")

    @cached_property
    def row_names(self) -> tuple[str, ...]:
        return _filled([row.name for row in self.rows], lambda i: f"row {i + 1}")

    @cached_property
    def level_names(self) -> tuple[str, ...]:
        """A level with no name is called after its goals, so that it can be followed through a swap."""
        return _filled([level.name for level in self.levels], self._goals_of)

    def _goals_of(self, level: int) -> str:
        terms = self.levels[level].terms
        rows = sorted({term.row for term in terms})
        if not rows:
            return "no goals"
        if len(rows) == 1 or any(self.rows[i].name for i in rows) or len(spans(rows)) > 20:
            goals = listed([self.row_names[i] for i in rows], most=2)
        else:
            goals = f"rows {spans(rows)}"
        sides = {term.side for term in terms}
        return f"{goals} {sides.pop()}" if sides in ({"under"}, {"over"}) else goals

    def _check_references(self) -> None:
        for i, row in enumerate(self.rows):
            if row.width > len(self.variables):
                raise InputError(
                    f"row {i + 1}: variable {row.width} does not exist; "
                    f"the model has {counted(len(self.variables), 'variable')}"
                )
        for k, level in enumerate(self.levels):
            for side, i, _ in level.terms:
                if not 0 <= i < len(self.rows):
                    raise InputError(
                        f"level {k + 1}: row {i + 1} does not exist; "
                        f"the model has {counted(len(self.rows), 'row')}"
                    )
                if self.rows[i].is_objective and side != "value":
                    raise InputError(f"level {k + 1}: row {i + 1} has no target, so it has no {side} side")
                if side == "value" and not self.rows[i].is_objective:
                    raise InputError(f"level {k + 1}: row {i + 1} has a target; count its under or over side")

    def _check_network(self) -> None:
        if not self.network:
            return
        sites, centres = self.network.sites, self.network.centres
        _check_names([site.name for site in sites], "site")
        _check_names(centres, "centre")
        m, n, width = len(sites), len(centres), len(self.variables)
        for site in sites:
            if site.column is not None and not 0 <= site.column < width:
                raise InputError(f"site {site.name}: variable {site.column + 1} does not exist")
            if site.capacity_row is not None and not 0 <= site.capacity_row < len(self.rows):
                raise InputError(f"site {site.name}: row {site.capacity_row + 1} does not exist")
        if not all(0 <= i < m and 0 <= j < n and 0 <= column < width for i, j, column in self.network.routes):
            raise InputError("a route names a site, a centre or a variable that does not exist")

    def _check_penalty(self) -> None:
        penalty, network = self.penalty, self.network
        if (self.type == "S") != (penalty is not None):
            raise InputError("a stochastic model, and no other, has an expected penalty")
        if not penalty:
            return
        if not network or not network.is_grid or len(network.centres) != len(penalty.curves):
            raise InputError("a stochastic model needs every site and route, and a demand for each centre")
        if not 0 <= penalty.row < len(self.rows):
            raise InputError("a stochastic model needs a row with no coefficients, for the expected penalty")
        row = self.rows[penalty.row]
        if row.coefficients or row.sense != "goal":
            raise InputError(
                f"row {penalty.row + 1} is the expected penalty: it stays a goal with no coefficients"
            )
        columns = len(network.routes) + len(network.sites)
        if len(penalty.start) != len(penalty.varies) or len(penalty.start) not in (0, columns):
            raise InputError(f"the starting point needs a value and a V or F mark for {columns} variables")


def _check_names(names: Sequence[str], thing: str) -> None:
    given = [name for name in names if name]
    if _CONTROL.search("".join(given)):
        bad = next(name for name in given if _CONTROL.search(name))
        raise InputError(f"the {thing} name {bad!r} holds a line break or another control character")
    if len(set(given)) < len(given):
        raise InputError(f"two {thing}s are named {Counter(given).most_common(1)[0][0]}; rename one")


def _filled(names: list[str], default: Callable[[int], str]) -> tuple[str, ...]:
    """The names, with each gap filled by a default that no other part has."""
    taken = set(names)
    for position, name in enumerate(names):
        if not name:
            name = default(position)
            while name in taken:
                name += f"_{position + 1}"
            names[position] = name
            taken.add(name)
    return tuple(names)
