"""A plan of a study with tiers, products, sizes, periods or scenarios: its sites, loads and flows."""

from itertools import groupby
from typing import TYPE_CHECKING, Any

from smolap.engine import Plan
from smolap.model import Model, Network
from smolap.model.structure import open_sites
from smolap.model.wording import listed
from smolap.report.document import Block, Paragraph, Table, section
from smolap.report.sections.site_tables import Load, load_blocks, load_table, loads, route_blocks

if TYPE_CHECKING:
    from smolap.network.outcome import Outcome

_WHEN = "product", "period", "scenario"
_FLOWS = {  # For each role, its key in the JSON, its heading, and the columns of its places.
    "flow": ("deliveries", "WHO SUPPLIES WHOM", {"centre": "Centre", "site": "Supplied by"}),
    "transfer": ("transfers", "BETWEEN SITES", {"site": "From", "receiver": "To"}),
    "stock": ("stock", "STOCK AT THE END OF EACH PERIOD", {"site": "Site"}),
    "owed": ("backorders", "BACKORDERS AT THE END OF EACH PERIOD", {"centre": "Centre"}),
}


def flow_blocks(model: Model, network: Network, plan: Plan) -> list[Block]:
    """A model that has lost its study still has its flows."""
    if network.is_plain:
        return route_blocks(network, plan)
    blocks: list[Block] = []
    if (found := outcome_of(model, plan)) and len({each.site for each in found.loads}) < len(found.loads):
        blocks += section(
            "LOADS OF THE OPEN SITES", load_table((Load(**s._asdict()) for s in found.loads), {})
        )
    for role, (_, heading, places) in _FLOWS.items():
        if records := amounts(network, plan, role):
            columns = tuple(places.get(name, name.capitalize()) for name in records[0])
            blocks += section(heading, Table(columns, [[*record.values()] for record in records]))
    return blocks


def study_data(model: Model, network: Network, plan: Plan) -> dict[str, Any]:
    data: dict[str, Any] = {name: amounts(network, plan, role) for role, (name, _, _) in _FLOWS.items()}
    if found := outcome_of(model, plan):
        data["scenarios"] = [each._asdict() | {"cost": each.cost} for each in found.scenarios]
        data |= {"loads": [each._asdict() for each in found.loads], "sources": found.sources}
    return data


def scenario_blocks(model: Model, plan: Plan) -> list[Block]:
    found = outcome_of(model, plan)
    if not found or len(found.scenarios) == 1:
        return []
    rows = [(each.name, each.probability, each.cost, each.unmet) for each in found.scenarios]
    last = "expected", None, sum(found.costs.values()), found.unmet
    return section("SCENARIOS", Table(("Scenario", "Probability", "Cost", "Unmet"), [*rows, last]))


def opened_sizes(model: Model, plan: Plan) -> list[str]:
    """The sites that are open in the last period, each with its size if it has a choice."""
    network, sizes = model.network, {}
    assert network
    site_of, size_of, period_of = (network.members("variable", "size", n) for n in ("site", "size", "period"))
    for j in sorted(filter(plan.values.__getitem__, site_of), key=lambda j: period_of.get(j, 0)):
        sizes[site_of[j]] = f" ({network.sets['size'][size_of[j]]})"
    return [
        site.name + sizes.get(i, "")
        for i, site in enumerate(network.sites)
        if site.column is None or plan.values[site.column]
    ]


def change_summary(model: Model, plan: Plan) -> list[Block]:
    """Which sites open, close and move, and which of today's are kept."""
    if not (found := outcome_of(model, plan)):
        return []
    still_open = set(open_sites(model, plan.values) or ())
    kept = [site for site in found.existing if site in still_open]
    sentences = [f"{listed(found.changes, 12)}."] if found.changes else []
    sentences += [f"Kept open: {listed(kept, 12)}."] if kept else []
    return [Paragraph(" ".join(sentences))] if sentences else []


def outcome_of(model: Model, plan: Plan) -> "Outcome | None":
    """The model keeps the last two, since a report asks for its plan's and today's more than once."""
    if not model.study:
        return None
    from smolap.network.outcome import outcome

    kept: list[tuple[Plan, Outcome | None]] = vars(model).get("outcomes", [])
    if not any(own is plan for own, _ in kept):
        kept = vars(model)["outcomes"] = [*kept[-1:], (plan, outcome(model, plan.values))]
    return next(found for own, found in kept if own is plan)


def amounts(network: Network, plan: Plan, role: str) -> list[dict[str, Any]]:
    """The variables of this role that are not 0, each with the names of its members."""
    sets, records = network.sets, []
    for block in (block for block in network.blocks if (block.part, block.role) == ("variable", role)):
        names = [name for name in (*_FLOWS[role][2], *_WHEN) if name in block.index]
        used = [k for k, j in enumerate(block.positions) if plan.values[j]]
        for members, k in sorted(([block.index[name][k] for name in names], k) for k in used):
            record = {name: sets[name][member] for name, member in zip(names, members)}
            records.append({**record, "amount": plan.values[block.positions[k]]})
    return records


def site_blocks(model: Model, network: Network, plan: Plan) -> list[Block]:
    """A line for each site. Over several periods or scenarios, its figures are means for an open period."""
    found = outcome_of(model, plan)
    costs = {site: sum(own.values()) for site, own in found.site_costs.items() if own} if found else {}
    if network.is_plain or not found:
        return load_blocks(loads(model, network, plan), costs) if network.is_plain and network.routes else []
    chances, means = {s.name: s.probability for s in found.scenarios}, {}
    for site, lines in groupby(found.loads, lambda each: each.site):
        own = list(lines)
        periods, limits = len({each.period for each in own}), [each.capacity for each in own]
        load = sum(chances[each.scenario] * each.load for each in own) / periods
        room = sum(chances[each.scenario] * (each.capacity or 0) for each in own) / periods
        means[site] = Load(site, "open", load, None if None in limits else room, own[-1].size)
    closed = [Load(site, "closed") for site in costs if site not in means]
    blocks = load_blocks([*means.values(), *closed], costs, has_bars=len(found.loads) == len(means))
    if len(found.loads) > len(means):
        blocks.append(Paragraph("Load and capacity are the means for a period in which the site is open."))
    if any(site not in found.sources for site in means):
        blocks.append(Paragraph(f"Taken as sources, which make what they ship: {listed(found.sources, 12)}."))
    return blocks + scenario_blocks(model, plan)
