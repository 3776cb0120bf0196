"""What the columns of a location or transshipment model mean."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from smolap.model.demand import PenaltyCurve


@dataclass(frozen=True, slots=True)
class Site:
    """A source of goods. `column` is its open-or-closed variable; a site with none is always open."""

    name: str
    column: int | None = None
    capacity_row: int | None = None


class Route(NamedTuple):
    """The variable `column` is the amount that goes from a site to a centre."""

    site: int
    centre: int
    column: int


@dataclass(frozen=True, slots=True)
class Network:
    """In a transshipment model a node is both a site and a centre, under one name."""

    sites: tuple[Site, ...]
    centres: tuple[str, ...]
    routes: tuple[Route, ...] = ()

    @staticmethod
    def grid(sites: Sequence[str], centres: Sequence[str]) -> "Network":
        """The 1989 order of columns: every site's route to each centre in turn, then the sites."""
        m, n = len(sites), len(centres)
        return Network(
            tuple(Site(name, m * n + i) for i, name in enumerate(sites)),
            tuple(centres),
            tuple(Route(i, j, j * m + i) for j in range(n) for i in range(m)),
        )

    @property
    def is_grid(self) -> bool:
        m, n = len(self.sites), len(self.centres)
        return (
            all(site.column == m * n + i for i, site in enumerate(self.sites))
            and len(self.routes) == m * n
            and all(column == centre * m + site for site, centre, column in self.routes)
        )


@dataclass(frozen=True, slots=True)
class Penalty:
    """What makes a model stochastic: a goal row whose value is the expected penalty of the supplies.

    The model's network is a grid, with one curve for each centre. Its sites are 0-1 whatever their marks,
    and a closed one ships nothing, with no row to say so. `start` and `varies` are the pattern search's
    starting point and its V marks, one for each column of the grid; left empty, the search picks its own.
    """

    row: int
    curves: tuple[PenaltyCurve, ...]
    start: tuple[float, ...] = ()
    varies: tuple[bool, ...] = ()

    @property
    def minimum(self) -> float:
        """The least expected penalty that any supplies can have."""
        return sum(curve.at(curve.best_supply) for curve in self.curves)
