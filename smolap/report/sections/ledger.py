"""A plan's flows and costs as plain records: for the JSON of a solve, and for a workbook's pivot tables."""

import math
from typing import Any

from smolap.engine import Plan
from smolap.model import Model, Network
from smolap.model.achievement import unwanted_sides
from smolap.model.structure import has_choice, network_of
from smolap.report.document import Table
from smolap.report.sections.site_tables import Load, load_table, loads, shipments
from smolap.report.sections.study_plan import amounts, outcome_of

_ENDS = {"site": "from", "centre": "to", "receiver": "to"}
_CHOICES = "open", "size", "move", "close"


def flows(network: Network, plan: Plan) -> list[dict[str, Any]]:
    if network.is_plain:
        return [{"from": a, "to": b, "amount": x} for (a, b), x in shipments(network, plan).items()]
    records = [*amounts(network, plan, "transfer"), *amounts(network, plan, "flow")]
    return [{"from": "", "to": ""} | {_ENDS.get(k, k): x for k, x in each.items()} for each in records]


def costs(model: Model, plan: Plan) -> dict[str, float]:
    """By kind. Without its study, a model's row of total cost tells only what is fixed from what is variable."""
    if found := outcome_of(model, plan):
        return {kind: cost for kind, cost in found.costs.items() if cost}
    if not (network := network_of(model)) or (i := cost_row(model, network)) is None:
        return {}
    if not has_choice(network):
        return {"route": plan.rows[i].value}
    chosen = {j for role in _CHOICES for j in network.positions("variable", role)}
    fixed = math.fsum(a * plan.values[j] for j, a in zip(*model.rows.matrix[i]) if j in chosen)
    return {"fixed": fixed, "variable": plan.rows[i].value - fixed}


def cost_row(model: Model, network: Network) -> int | None:
    """The row of total cost. With no label, it is the one row kept low that prices both flows and sites."""
    if rows := network.positions("row", "total" if has_choice(network) else "transport"):
        return rows[0]
    kinds = [set(network.routes.columns), *[set(network.positions("variable", "open"))] * has_choice(network)]
    for i, sides in unwanted_sides(model).items():
        columns, rates = model.rows.matrix[i]
        is_kept_low = "under" not in sides and model.rows.sense(i) != "max"
        if (
            is_kept_low
            and 0 < min(rates, default=0) < max(rates)
            and not any(own.isdisjoint(columns) for own in kinds)
        ):
            rows.append(i)
    return rows[0] if len(rows) == 1 else None


def ledger_sheets(model: Model, plan: Plan) -> dict[str, Table]:
    """One record to a line, and no totals."""
    if not (network := network_of(model)):
        return {}
    sheets = {"Sites": _sites(model, network, plan)} if has_choice(network) else {}
    sheets |= {"Flows": _flows(model, network, plan), "Costs": _costs(model, plan)}
    return {name: table for name, table in sheets.items() if table.rows}


def _sites(model: Model, network: Network, plan: Plan) -> Table:
    """With periods or scenarios, a site has a line for each in which it is open."""
    if network.is_plain:
        return load_table(loads(model, network, plan), {})
    if not (found := outcome_of(model, plan)):
        return Table(("Site", "State"), [(s.site, s.state) for s in loads(model, network, plan)])
    lines, used = [Load(state="open", **s._asdict()) for s in found.loads], {s.site for s in found.loads}
    return load_table(lines + [Load(site, "closed") for site in network.sets["site"] if site not in used], {})


def _flows(model: Model, network: Network, plan: Plan) -> Table:
    if not (found := outcome_of(model, plan)):
        records = flows(network, plan)
        columns = tuple(map(str.capitalize, records[0] if records else ()))
        return Table(columns, [[*record.values()] for record in records])
    chances = {each.name: each.probability for each in found.scenarios if len(found.scenarios) > 1}
    columns = "From", "To", "Product", "Period", "Scenario", "Probability", "Amount", "Distance", "Route cost"
    rows = [(*s[:5], chances.get(s.scenario), s.amount, s.distance, s.cost) for s in found.shipments]
    return Table(columns, rows).without_empty(*columns[2:6], "Distance")


def _costs(model: Model, plan: Plan) -> Table:
    kinds = costs(model, plan)
    if not (found := outcome_of(model, plan)):
        return Table(("Kind", "Cost"), list(kinds.items()))
    rows: list[tuple[str | None, str, float]] = [
        (site, kind, cost) for site, own in found.site_costs.items() for kind, cost in own.items()
    ]
    rows += [(None, "backorder", kinds["backorder"])] if "backorder" in kinds else []
    return Table(("Site", "Kind", "Expected cost" if len(found.scenarios) > 1 else "Cost"), rows)
