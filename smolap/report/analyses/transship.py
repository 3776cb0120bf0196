"""The cost of each way of shipping, and the routes that each uses."""

from collections.abc import Iterator
from typing import Any

from smolap.analysis.transship import MethodResult, Transshipment
from smolap.model.wording import listed, number
from smolap.report.document import Bar, BarChart, Block, Cell, Document, Offer, Paragraph, Table, section
from smolap.report.sections.map_block import map_blocks
from smolap.report.sections.site_tables import percent, shipments
from smolap.report.sections.solution_data import solution_data
from smolap.report.sections.verdict import titled, verdict


def transship_report(result: Transshipment) -> Document:
    ways = result.ways
    rows: list[tuple[Cell, ...]] = [(way.title, way.cost, *_saving(ways[0], way)) for way in ways]
    blocks: list[Block] = [
        *_caveats(ways),
        *_statement(ways),
        Table(("Method", "Cost", "Saving", "Saving %"), rows),
        *(Paragraph(f"Note: {warning}.") for warning in result.warnings),
        *_routes(ways),
        *(block for way in ways for block in map_blocks(way.solution, title=way.title)),
    ]
    if bars := [Bar(way.method, way.cost) for way in ways if way.cost is not None]:
        blocks.append(BarChart("Cost", bars))
    offers = [Offer(way.title, way.solution) for way in reversed(ways) if way.solution.plan]
    data = {"methods": [_data(way) for way in ways]}
    return Document(titled("Transshipment", ways[0].solution.model), blocks, data, offers)


def _saving(direct: MethodResult, way: MethodResult) -> tuple[float | None, float | None]:
    """Costs are compared only where both methods ship everything."""
    if way is direct or direct.cost is None or way.cost is None or direct.missed or way.missed:
        return None, None
    saving = round(direct.cost - way.cost, 9)
    return saving, percent(saving, direct.cost)


def _caveats(ways: tuple[MethodResult, ...]) -> Iterator[Block]:
    for way in ways:
        if way.solution.status != "optimal":
            yield Paragraph(f"{way.title}: {verdict(way.solution).text}", "warning")
        if missed := listed([f"{name} by {number(amount)}" for name, amount in way.missed.items()]):
            yield Paragraph(f"{way.title}: misses {missed}, so its cost cannot be compared.", "warning")


def _statement(ways: tuple[MethodResult, ...]) -> list[Block]:
    costs = [(round(way.cost, 9), n) for n, way in enumerate(ways) if way.cost is not None and not way.missed]
    if not costs:
        return []
    cost, cheapest = min(costs)
    saving, _ = _saving(ways[0], ways[cheapest])
    against = f", which is {number(saving)} less than with direct routes only" if saving else ""
    return [Paragraph(f"Cheapest: {ways[cheapest].title.lower()}, at {number(cost)}{against}.", "good")]


def _shipments(way: MethodResult) -> dict[tuple[str, str], float]:
    network, plan = way.solution.model.network, way.solution.plan
    return shipments(network, plan) if network and plan else {}


def _routes(ways: tuple[MethodResult, ...]) -> list[Block]:
    used = [_shipments(way) for way in ways]
    network = ways[0].solution.model.network
    place = {name: n for n, name in enumerate(network.centres if network else ())}
    routes = sorted({route for each in used for route in each}, key=lambda ends: [place[end] for end in ends])
    rows: list[tuple[Cell, ...]] = [(*route, *(each.get(route) for each in used)) for route in routes]
    columns = ("From", "To", *(way.method.capitalize() for way in ways))
    return section("ROUTES IN USE", Table(columns, rows))


def _data(way: MethodResult) -> dict[str, Any]:
    routes = [{"from": a, "to": b, "amount": amount} for (a, b), amount in _shipments(way).items()]
    return {"method": way.method, "cost": way.cost, "routes": routes, **solution_data(way.solution)}
