"""A simulation: the service that a plan reaches, its shortages and the spread of its penalty."""

import math
from collections.abc import Iterator
from typing import Any

from smolap.analysis.simulate import Estimate, Service, SimulatedCentre, Simulation, Spread
from smolap.model.wording import listed, number
from smolap.report.document import MOST_BARS, Bar, BarChart, Block, Document, Heading, Paragraph, Table
from smolap.report.sections.conclusion import caveat, conclusion, status_data
from smolap.report.sections.verdict import titled

_ALL = "All at once"
_INTERVAL = "95% interval"


def simulate_report(result: Simulation) -> Document:
    method = f"{result.draws:,} draws of every demand, independently, from seed {result.seed}."
    blocks = [*caveat(result.solution), Paragraph(method), *_service_blocks(result)]
    if result.penalty:
        blocks += [Heading("PENALTY"), _spread_table(result.penalty, "Penalty")]
        if bars := [Bar(f"{number(a)} to {number(b)}", 100 * share) for a, b, share in result.penalty.bins]:
            blocks.append(BarChart("Penalty: per cent of draws", bars))
    if rows := [
        (p.name, p.demand, math.fsum(p.short.values()), listed([*p.short], 3)) for p in result.observed
    ]:
        blocks += [
            Heading("THE OBSERVED PERIODS, REPLAYED"),
            Table(("Period", "Demand", "Short", "Not met"), rows),
        ]
    blocks += conclusion(*_statement(result))
    return Document(titled("Simulation", result.solution.model), blocks, _data(result))


def _interval(estimate: Estimate) -> str:
    return f"{number(estimate.low)} to {number(estimate.high)}"


def _service_blocks(result: Simulation) -> Iterator[Block]:
    """Each table has a row for each centre, and then one for all at once."""
    demands = [
        *((centre.name, centre.supply, centre.promised) for centre in result.centres),
        (_ALL, None, None),
    ]
    reached, short, bars = [], [], []
    for (name, supply, promised), (share, exact, mean) in zip(demands, (*result.services, result.together)):
        reached.append((name, supply, promised, share.value, _interval(share), exact))
        when_short = mean.value / (1 - share.value) if share.value < 1 else None
        short.append((name, mean.value, _interval(mean), when_short))
        bars.append(Bar(name, share.value, promised))
    yield Heading("SERVICE: THE SHARE OF DRAWS WITH ALL DEMAND MET")
    columns = "Demand", "Supply", "Promised", "Reached", _INTERVAL, "In theory"
    yield Table(columns, reached).without_empty("Promised")
    if len(bars) <= MOST_BARS:
        yield BarChart("Service reached", bars, "promised")
    yield Heading("SHORTAGES")
    yield Table(("Demand", "Mean shortage", _INTERVAL, "Mean when short"), short)
    yield _spread_table(result.shortage, "Total shortage")


def _spread_table(spread: Spread, what: str) -> Table:
    moments = [("mean", spread.mean.value, _interval(spread.mean)), ("standard deviation", spread.sd, None)]
    percentiles = [(f"{p}% of draws at most", e.value, _interval(e)) for p, e in spread.percentiles.items()]
    return Table((what, "Value", _INTERVAL), [*moments, *percentiles])


def _percent(share: float) -> str:
    """Only all is shown as 100%, and only none as 0%."""
    rounded = round(100 * share, 1)
    return f"{100 * share if rounded in (0, 100) else rounded:.7g}%"


def _is_missed(centre: SimulatedCentre, service: Service) -> bool:
    """The draws and the distribution must agree, so that neither chance nor rounding causes a warning."""
    if centre.promised is None or service.share.high >= centre.promised:
        return False
    return centre.demand.cdf(centre.supply + 1e-3) < min(centre.promised, 0.999)


def _statement(result: Simulation) -> Iterator[str | Paragraph]:
    shares = [service.share.value for service in result.services]
    least, most, together = map(_percent, (min(shares), max(shares), result.together.share.value))
    span = least if least == most else f"{least} to {most}"
    text = f"Demand is met in full in {span} of draws"
    if len(shares) > 1:
        text = f"Each demand is met in full in {span} of draws, and all of them at once in {together}"
    yield f"{text}. On average {number(result.shortage.mean.value)} units are short."
    if result.observed:
        met = sum(not period.short for period in result.observed)
        yield f"Of the {len(result.observed):,} observed periods, the plan meets every demand in {met:,}."
    study, promised = result.solution.model.study, min(centre.promised or 0 for centre in result.centres)
    is_kept_singly = result.together.share.high < promised <= min(each.share.high for each in result.services)
    if is_kept_singly and study and "all_at_once" not in study.settings:
        yield "To promise the service level for all demands together, build the model with --all-at-once."
    if missed := [c.name for c, service in zip(result.centres, result.services) if _is_missed(c, service)]:
        yield Paragraph(f"The plan misses the promised service level for {listed(missed)}.", "warning")
    if result.penalty:
        mean, top = result.penalty.mean.value, result.penalty.percentiles[95].value
        yield f"The penalty averages {number(mean)}; in one draw of 20 it is above {number(top)}."
    if result.draws < result.asked:
        yield Paragraph(f"Cancelled after {result.draws:,} of {result.asked:,} draws.", "warning")


def _service_data(service: Service) -> dict[str, Any]:
    share, exact, shortage = service
    return {"service": share._asdict() | {"exact": exact}, "shortage": shortage._asdict()}


def _spread_data(spread: Spread) -> dict[str, Any]:
    percentiles = {str(percent): each._asdict() for percent, each in spread.percentiles.items()}
    return {"mean": spread.mean._asdict(), "sd": spread.sd, "percentiles": percentiles}


def _data(result: Simulation) -> dict[str, Any]:
    return status_data(result.solution) | {
        "seed": result.seed,
        "draws": result.draws,
        "centres": [
            {"name": centre.name, "supply": centre.supply, "promised": centre.promised}
            | _service_data(service)
            for centre, service in zip(result.centres, result.services)
        ],
        "together": _service_data(result.together),
        "shortage": _spread_data(result.shortage),
        "penalty": _spread_data(result.penalty) if result.penalty else None,
        **({"observed": [period._asdict() for period in result.observed]} if result.observed else {}),
    }
