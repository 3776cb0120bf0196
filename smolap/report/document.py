"""The neutral form of every report. All strings in it are plain text, never markup."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal, NamedTuple

from smolap.engine import SolveResult
from smolap.model.wording import number

Cell = str | float | None
Column = tuple[str, Sequence[Cell]]
Spot = tuple[float, float]
Tone = Literal["plain", "good", "warning", "bad"]

MOST_BARS = 40  # A chart with more no longer fits on a page.
_MOST_MARKED = 25


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    """A screen leaves out one that `is_minor`, if the report then fits."""

    text: str
    tone: Tone = "plain"
    is_minor: bool = False


@dataclass(frozen=True)
class Table:
    """Numbers stay numbers until they are rendered; None is an empty cell."""

    columns: tuple[str, ...]
    rows: Sequence[Sequence[Cell]]

    @staticmethod
    def by_column(*columns: Column) -> "Table":
        return Table(tuple(name for name, _ in columns), list(zip(*(cells for _, cells in columns))))

    def to_columns(self) -> list[Column]:
        return list(zip(self.columns, zip(*self.rows))) or [(name, ()) for name in self.columns]

    def without_empty(self, *optional: str) -> "Table":
        """The table less those of the named columns that have nothing in them."""
        return self.by_column(
            *(c for c in self.to_columns() if c[0] not in optional or set(c[1]) - {None, ""})
        )


class Bar(NamedTuple):
    """`mark` is what the value is set against: a target or a capacity."""

    label: str
    value: float
    mark: float | None = None

    @property
    def figures(self) -> str:
        return number(self.value) if self.mark is None else f"{number(self.value)} / {number(self.mark)}"


@dataclass(frozen=True)
class BarChart:
    """Bars share one scale, unless each is in units of its own and so drawn against its own mark."""

    title: str
    bars: Sequence[Bar]
    mark_name: str = "target"
    shared_scale: bool = True


class Series(NamedTuple):
    """No line is drawn between points that are not `joined`."""

    name: str
    points: Sequence[tuple[float, float]]
    joined: bool = True

    @property
    def is_smooth(self) -> bool:
        """Whether it has too many points for each to be marked."""
        return self.joined and len(self.points) > _MOST_MARKED


@dataclass(frozen=True)
class LineChart:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]


class PlaneLine(NamedTuple):
    """The line a x + b y = limit. `arrows` names its unwanted sides: +1 is above the limit, and -1 below."""

    label: str
    name: str
    a: float
    b: float
    limit: float
    arrows: Mapping[int, str]
    is_hard: bool


@dataclass(frozen=True)
class PlaneChart:
    """The plane of two variables, between the two corners of `window`. The `region` is a convex polygon."""

    title: str
    names: tuple[str, str]
    window: tuple[Spot, Spot]
    lines: Sequence[PlaneLine]
    region: Sequence[Spot]
    points: Sequence[Spot] = ()
    plan: Spot | None = None

    def signs(self, shade: str) -> list[str]:
        """The part of the key that explains the signs in use. The plan is last."""
        signs = {
            "→ the unwanted side": any(line.arrows for line in self.lines),
            f"{shade} what is left": self.region and self.region != [self.plan],
            "• a whole point": self.points,
            "● the plan": self.plan,
        }
        return [words for words, is_used in signs.items() if is_used]


@dataclass(frozen=True)
class MapChart:
    """The map of a plan, with what has changed since `before`. Only the renderings that show it work it out."""

    title: str
    solution: SolveResult
    before: SolveResult | None = None


Chart = BarChart | LineChart | PlaneChart
Block = Heading | Paragraph | Table | Chart | MapChart


def section(heading: str, table: Table, *more: Block) -> list[Block]:
    """Nothing at all, if the table has no rows."""
    return [Heading(heading), table, *more] if table.rows else []


class Offer(NamedTuple):
    """A plan that an analysis found, and that the user may adopt, with its model, as the current one."""

    label: str
    solution: SolveResult


class LazyData(Mapping[str, Any]):
    """A document's data, made when it is first read. It names every variable of every plan, which takes time."""

    def __init__(self, make: Callable[[], Mapping[str, Any]]) -> None:
        self._made = cache(make)

    def __getitem__(self, key: str) -> Any:
        return self._made()[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._made())

    def __len__(self) -> int:
        return len(self._made())

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


@dataclass(frozen=True)
class Document:
    """`data` is the same result for programs: what `--format json` prints. Only a workbook has the `sheets`.

    The first screen should hold the first `lead` blocks, or else all.
    """

    title: str
    blocks: Sequence[Block]
    data: Mapping[str, Any] = field(default_factory=dict)
    offers: Sequence[Offer] = ()
    sheets: Mapping[str, Table] = field(default_factory=dict)
    lead: int | None = None
