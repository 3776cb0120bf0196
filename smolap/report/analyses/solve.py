"""The report of a solve. A choice of sites leads with the decision, and has the analyses of 1989 as an appendix."""

from collections.abc import Iterable, Mapping

from smolap.engine import Plan, SolveResult
from smolap.model import Model, Network
from smolap.model.achievement import unwanted_sides
from smolap.model.labels import LINK, LINKS
from smolap.model.structure import has_choice, network_of
from smolap.report.document import Block, Document, Heading, LazyData, Paragraph, Table, section
from smolap.report.sections.attainment import capacity_blocks, capacity_rows, is_missed
from smolap.report.sections.decision import cost_blocks, distance_blocks, today_blocks
from smolap.report.sections.ledger import ledger_sheets
from smolap.report.sections.levels import goal_table, level_table
from smolap.report.sections.map_block import map_blocks
from smolap.report.sections.penalty_curves import curve_blocks, penalty_summary, supply_blocks
from smolap.report.sections.site_tables import percent, site_summary
from smolap.report.sections.solution_data import solve_data
from smolap.report.sections.study_plan import change_summary, flow_blocks, site_blocks
from smolap.report.sections.verdict import conflict_blocks, effort, hints, titled, verdict

_MOST_WITH_ZEROS = 100
_LEVELS = Heading("ANALYSIS OF MULTIPLE OBJECTIVES")
_APPENDIX = "The three analyses, without the variables at 0, the rows at their targets, and the linking rows."


def solution_report(solution: SolveResult, today: SolveResult | None = None) -> Document:
    """`today` is the best plan with today's sites, for a study that has some."""
    model, plan, network = solution.model, solution.plan, _choice_of(solution.model)
    blocks: list[Block] = [verdict(solution), *(plan_summary(model, plan) if plan else []), *hints(solution)]
    lead = None
    if not plan:
        blocks += conflict_blocks(solution)
    elif not network:
        blocks += [_LEVELS, level_table(solution, plan), *map_blocks(solution), *plan_details(model, plan)]
    else:
        blocks += [*map_blocks(solution), Heading("GOALS"), goal_table(solution, plan)]
        blocks += cost_blocks(model, network, plan)
        lead = len(blocks)
        blocks += [*(today_blocks(model, plan, today) if today else []), *_site_details(model, network, plan)]
        blocks += [Heading("APPENDIX"), Paragraph(_APPENDIX), _LEVELS, level_table(solution, plan)]
        blocks += _short_analyses(model, network, plan)
    data, sheets = LazyData(lambda: solve_data(solution)), ledger_sheets(model, plan) if plan else {}
    return Document(titled("Solution", model), [*blocks, effort(solution)], data, sheets=sheets, lead=lead)


def _choice_of(model: Model) -> Network | None:
    network = network_of(model)
    return network if network and has_choice(network) else None


def plan_summary(model: Model, plan: Plan) -> list[Block]:
    """The open sites and the expected penalty, for a model that has them."""
    network = network_of(model)
    sites = [site_summary(network, plan), *change_summary(model, plan)] if network else []
    return [*sites, *([penalty_summary(plan.penalty)] if plan.penalty else [])]


def plan_details(model: Model, plan: Plan) -> list[Block]:
    """Everything about a plan but its levels."""
    if network := _choice_of(model):
        details = _site_details(model, network, plan)
        return [*cost_blocks(model, network, plan), *details, *_short_analyses(model, network, plan)]
    network = network_of(model)
    return [
        *(supply_blocks(model, plan.penalty) if plan.penalty else []),
        *(flow_blocks(model, network, plan) if network else []),
        *_variable_blocks(model, plan),
        *_deviation_blocks(model, plan, range(len(model.rows)), capacity_rows(model)),
        *(curve_blocks(model, plan.penalty) if plan.penalty else []),
    ]


def _site_details(model: Model, network: Network, plan: Plan) -> list[Block]:
    shown = {site.capacity_row for site in network.sites}
    return [
        *site_blocks(model, network, plan),
        *distance_blocks(model, plan),
        *(supply_blocks(model, plan.penalty) if plan.penalty else []),
        *flow_blocks(model, network, plan),
        *capacity_blocks(model, plan, shown | _study_rows(network)),
        *(curve_blocks(model, plan.penalty) if plan.penalty else []),
    ]


def _study_rows(network: Network) -> set[int]:
    """The rows of a study's builder, but for the limits that the user gave."""
    blocks = () if network.is_plain else network.labels
    return {i for b in blocks if b.part == "row" and b.role not in ("limit", "storage") for i in b.positions}


def _short_analyses(model: Model, network: Network, plan: Plan) -> list[Block]:
    """A large model's shipments are not listed a second time. A linking row that is a missed goal stays."""
    roles = ("flow", "transfer") if len(plan.values) > _MOST_WITH_ZEROS else ()
    listed = {j for role in roles for j in network.positions("variable", role)}
    values = [(j + 1, model.variable_names[j], x) for j, x in enumerate(plan.values) if x and j not in listed]
    note = [Paragraph("The shipments are listed above.")] if listed else []
    links = {i for role in (LINK, *LINKS) for i in network.positions("row", role)}
    links |= _study_rows(network).difference(model.rows.having("goal", "min", "max"))
    sides, objectives = unwanted_sides(model), set(model.rows.having("min", "max"))
    rows = [
        i
        for i, result in enumerate(plan.rows)
        if (is_missed(result, sides[i]) if i in links else result.under or result.over or i in objectives)
    ]
    return [
        *section("ANALYSIS OF DECISION VARIABLES", Table(("No.", "Variable", "Value"), values), *note),
        *(_deviation_blocks(model, plan, rows, {}) if rows else []),
    ]


def _variable_blocks(model: Model, plan: Plan) -> list[Block]:
    is_long = len(plan.values) > _MOST_WITH_ZEROS
    rows = [(j + 1, model.variable_names[j], x) for j, x in enumerate(plan.values) if x or not is_long]
    blocks: list[Block] = [Heading("ANALYSIS OF DECISION VARIABLES")]
    if zeros := len(plan.values) - len(rows):
        blocks.append(Paragraph(f"Variables at 0 are left out: {zeros:,} of {len(plan.values):,}."))
    return [*blocks, Table(("No.", "Variable", "Value"), rows)]


def _deviation_blocks(
    model: Model, plan: Plan, positions: Iterable[int], limits: Mapping[int, float]
) -> list[Block]:
    """A row among the `limits` also has the share of it that is used."""
    rows = []
    for i in positions:
        target, (value, under, over) = model.rows[i].target, plan.rows[i]
        deviations = (None, None) if target is None else (under, over)
        rows.append((i + 1, model.row_names[i], target, value, *deviations, percent(value, limits.get(i))))
    columns = "Row", "Name", "Target", "Value", "Under (d-)", "Over (d+)", "Used %"
    return [Heading("ANALYSIS OF DEVIATIONAL VARIABLES"), Table(columns, rows).without_empty("Used %")]
