"""A plan in the terms of its network: open sites, their loads, and who supplies whom."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from smolap.engine import Plan
from smolap.model import Model, Network, Route, Site
from smolap.model.structure import has_choice
from smolap.model.wording import counted, listed, number
from smolap.report.document import Bar, BarChart, Block, Cell, Paragraph, Table, section

_MOST_BARS = 12  # A longer chart repeats its table, and takes the summary past two printed pages.
_MOST_NAMED = 12


class Load(NamedTuple):
    """A line of a table of sites. `state` is "open", "closed", or the share that a continuous solution opens."""

    site: str
    state: str = ""
    load: float = 0
    capacity: float | None = None
    size: str = ""
    period: str = ""
    scenario: str = ""

    @property
    def is_used(self) -> bool:
        return self.state != "closed" or self.load != 0


def loads(model: Model, network: Network, plan: Plan) -> list[Load]:
    columns: list[list[int]] = [[] for _ in network.sites]
    for route in network.routes.in_use(plan.values):
        columns[route.site].append(route.column)
    return [_load(model, plan, site, own) for site, own in zip(network.sites, columns)]


def _load(model: Model, plan: Plan, site: Site, columns: list[int]) -> Load:
    """In the units of the capacity row: `shipments <= capacity`, or `shipments - capacity y <= 0`."""
    opened = _opened(site, plan)
    state = {0.0: "closed", 1.0: "open"}.get(opened, f"{number(opened)} open")
    row = None if site.capacity_row is None else model.rows[site.capacity_row]
    if row is None or row.target is None:
        return Load(site.name, state, math.fsum(plan.values[j] for j in columns))
    shipped = math.fsum(row.coefficients.get(j, 0.0) * plan.values[j] for j in columns)
    opening = 0.0 if site.column is None else row.coefficients.get(site.column, 0.0)
    return Load(site.name, state, shipped, row.target - opening)


def _opened(site: Site, plan: Plan) -> float:
    return 1.0 if site.column is None else plan.values[site.column]


def site_summary(network: Network, plan: Plan) -> Paragraph:
    if not has_choice(network):
        return Paragraph(f"{counted(len(_in_use(network, plan)), 'route')} in use.")
    used = {site.name: share for site in network.sites if (share := _opened(site, plan))}
    if not used:
        return Paragraph(f"No site is open{' in the last period' * ('period' in network.sets)}.", "warning")
    if any(not share.is_integer() for share in used.values()):
        shares = listed([f"{name} at {number(share)}" for name, share in used.items()], most=4)
        return Paragraph(f"Open in part: {shares}. Only an integer solution chooses sites.", "warning")
    names = listed(list(used), _MOST_NAMED if network.routes else len(used))
    verb = "is" if len(used) == 1 else "are"
    when = f" in {network.sets['period'][-1]}" if "period" in network.sets else ""
    return Paragraph(f"{names} {verb} open{when} ({len(used):,} of {counted(len(network.sites), 'site')}).")


def route_blocks(network: Network, plan: Plan) -> list[Block]:
    if not has_choice(network):
        rows = [(*ends, amount) for ends, amount in shipments(network, plan).items()]
        return section("ROUTES IN USE", Table(("From", "To", "Amount"), rows))
    sources: list[list[tuple[Cell, ...]]] = [[] for _ in network.centres]
    for i, j, column in _in_use(network, plan):
        sources[j].append((network.sites[i].name, plan.values[column]))
    lines = [(name, *each) for name, own in zip(network.centres, sources) for each in own or [("no site", 0)]]
    return section("WHO SUPPLIES WHOM", Table(("Centre", "Supplied by", "Amount"), lines * any(sources)))


def shipments(network: Network, plan: Plan) -> dict[tuple[str, str], float]:
    """The amount on each route in use, by the names of its two ends."""
    routes = sorted(_in_use(network, plan))
    return {(network.sites[i].name, network.centres[j]): plan.values[column] for i, j, column in routes}


def _in_use(network: Network, plan: Plan) -> list[Route]:
    """What a transshipment node sends to itself is the unused part of its buffer, and goes nowhere."""
    routes = network.routes.in_use(plan.values)
    return [route for route in routes if not (network.is_transshipment and route.site == route.centre)]


def load_table(lines: Iterable[Load], costs: Mapping[str, float]) -> Table:
    columns = "Site", "State", "Size", "Period", "Scenario", "Load", "Capacity", "Used %", "Cost"
    rows = [
        (site, state, size, period, scenario, load, capacity, percent(load, capacity), costs.get(site))
        for site, state, load, capacity, size, period, scenario in lines
    ]
    return Table(columns, rows).without_empty(*columns[1:])


def load_blocks(sites: Sequence[Load], costs: Mapping[str, float], has_bars: bool = True) -> list[Block]:
    """Of many sites, those that are closed and cost nothing are left out."""
    sites = [s for s in sites if len(sites) <= _MOST_NAMED or s.is_used or s.site in costs]
    table, bars = load_table(sites, costs), [Bar(s.site, s.load, s.capacity) for s in sites if s.is_used]
    if has_bars and "Capacity" in table.columns and 0 < len(bars) <= _MOST_BARS:
        return section("SITE LOADS", table, BarChart("Load against capacity", bars, "capacity"))
    return section("SITE LOADS", table)


def percent(part: float, whole: float | None) -> float | None:
    """To two places, unless that would show a small share as 0."""
    if not whole or whole < 0:
        return None
    return round(100 * part / whole, 2) or 100 * part / whole
