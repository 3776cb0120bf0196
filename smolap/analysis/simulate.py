"""A plan's supplies against demands drawn at random, independently for each centre, and against those observed.

Every interval is a 95 % confidence interval: Wilson's for a share, the normal one for a mean, and the one
from order statistics for a percentile.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import repeat
from statistics import NormalDist
from typing import NamedTuple, Unpack

import numpy as np
from numpy.typing import NDArray

from smolap.analysis.shared.runner import Control, Tally
from smolap.analysis.shared.steps import plan_of
from smolap.engine import SolveResult
from smolap.model import Distribution, InputError, Model, Normal
from smolap.model.wording import listed
from smolap.network.changed_tables import demand_rows

PERCENTILES = (5, 25, 50, 75, 95, 99)

_Z = NormalDist().inv_cdf(0.975)
_BATCH = 10_000
_BINS = 16

Sample = NDArray[np.float64]


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


class SimulatedCentre(NamedTuple):
    """`promised` is a chance row's service level; the costs are those of a stochastic model."""

    name: str
    demand: Distribution
    supply: float
    promised: float | None = None
    over_cost: float = 0.0
    under_cost: float = 0.0


class Service(NamedTuple):
    """The share of draws in which all demand was met, its `exact` value in theory, and the mean of what was short."""

    share: Estimate
    exact: float
    shortage: Estimate


class Spread(NamedTuple):
    """Each bin is its lower edge, its upper edge and its share of the draws."""

    mean: Estimate
    sd: float
    percentiles: dict[int, Estimate]
    bins: tuple[tuple[float, float, float], ...]


class ObservedPeriod(NamedTuple):
    """One period of the history that a study was built from. `short` has what each demand that is not met lacks."""

    name: str
    demand: float
    short: dict[str, float]


@dataclass(frozen=True)
class Simulation:
    """`draws` falls short of `asked` after a cancel. `services` has one entry for each of `centres`."""

    solution: SolveResult
    seed: int
    draws: int
    asked: int
    centres: tuple[SimulatedCentre, ...]
    services: tuple[Service, ...]
    together: Service
    shortage: Spread
    penalty: Spread | None
    observed: tuple[ObservedPeriod, ...] = ()


def check_demands(model: Model) -> None:
    chances = {name: row.chance for name, row in zip(model.row_names, model.rows) if row.chance}
    if not (model.penalty or chances):
        raise InputError("a simulation draws uncertain demands, and this model has no chance row or penalty")
    if model.network and ("scenario" in model.network.sets or model.network.positions("variable", "owed")):
        raise InputError(
            "a simulation tests one fixed supply for each demand, so it cannot be combined with scenarios or "
            "backorders; for scenarios, use `smolap scenarios`"
        )
    if bare := [name for name, chance in chances.items() if not (chance.demand or model.penalty)]:
        raise InputError(
            f"a simulation draws from the distribution behind {listed(bare)}, which the model lacks; "
            "enter its parameters under [J] Edit Current Model, and save"
        )


def simulate(solution: SolveResult, draws: int, seed: int, **control: Unpack[Control]) -> Simulation:
    """The same seed gives the same demands, so two plans of one model are tested on the same draws."""
    check_demands(solution.model)
    centres = _centres(solution)
    generator = np.random.default_rng(seed)
    sums = np.zeros((len(centres), 3))
    shortage, penalty = np.zeros(draws), np.zeros(draws)
    progress, cancel = control.get("progress"), control.get("cancel")
    for first in range(0, draws, _BATCH):
        done = min(draws, first + _BATCH)
        for position, centre in enumerate(centres):
            excess = _draw(centre.demand, generator, done - first) - centre.supply
            short = np.where(excess > 1e-12 * abs(centre.supply), excess, 0.0)
            sums[position] += np.count_nonzero(short), short.sum(), np.square(short).sum()
            shortage[first:done] += short
            penalty[first:done] += centre.under_cost * short + centre.over_cost * (short - excess)
        if progress:
            progress(Tally(done, draws))
        if cancel and cancel.is_set():
            break
    exact = [centre.demand.cdf(centre.supply + 1e-12 * abs(centre.supply)) for centre in centres]
    services = tuple(
        Service(_wilson_interval(done - int(missed), done), in_theory, _mean(total, squares, done))
        for (missed, total, squares), in_theory in zip(sums.tolist(), exact)
    )
    shortages, all_met = _spread(shortage[:done]), done - int(np.count_nonzero(shortage))
    together = Service(_wilson_interval(all_met, done), math.prod(exact), shortages.mean)
    penalties = _spread(penalty[:done]) if solution.model.penalty else None
    observed = _observed(solution, centres)
    return Simulation(
        solution, seed, done, draws, centres, services, together, shortages, penalties, observed
    )


def _observed(solution: SolveResult, centres: tuple[SimulatedCentre, ...]) -> tuple[ObservedPeriod, ...]:
    """Each period's demands are taken together, which keeps their correlation."""
    model, network = solution.model, solution.model.network
    if not (model.study and network and (history := model.study.tables.get("history"))):
        return ()
    if model.penalty:
        supplied = {(centre.name, ""): centre for centre in centres}
    else:
        products, by_row = network.sets.get("product", ("",)), dict(zip(sorted(model.rows.chances), centres))
        supplied = {
            (network.centres[j], products[p]): by_row[i]
            for i, (j, p, *_) in demand_rows(network)
            if i in by_row
        }
    product_of = history["product"] if "product" in history and "product" in network.sets else repeat("")
    totals, lacking = defaultdict[str, float](float), defaultdict[str, dict[str, float]](dict)
    for name, product, period, amount in zip(
        history["centre"], product_of, history["period"], history["demand"]
    ):
        keys = [(name, product)] if product else [(name, each) for each in network.sets.get("product", ("",))]
        for centre in filter(None, map(supplied.get, keys)):
            totals[period] += amount
            if amount - centre.supply > 1e-9 * abs(centre.supply):
                lacking[period][centre.name] = amount - centre.supply
    return tuple(ObservedPeriod(period, total, lacking[period]) for period, total in totals.items())


def _centres(solution: SolveResult) -> tuple[SimulatedCentre, ...]:
    model, plan = solution.model, plan_of(solution)
    if model.penalty and model.network and plan.penalty:
        return tuple(
            SimulatedCentre(name, curve.demand, supply, None, curve.over_cost, curve.under_cost)
            for name, curve, supply in zip(model.network.centres, model.penalty.curves, plan.penalty.supply)
        )
    return tuple(
        SimulatedCentre(name, row.chance.demand, result.value, row.chance.service_level)
        for name, row, result in zip(model.row_names, model.rows, plan.rows)
        if row.chance and row.chance.demand
    )


def _draw(demand: Distribution, generator: np.random.Generator, count: int) -> Sample:
    if isinstance(demand, Normal):
        return generator.normal(demand.mean, demand.sd, count)
    return generator.uniform(demand.low, demand.high, count)


def _wilson_interval(hits: int, count: int) -> Estimate:
    middle = (hits + _Z**2 / 2) / (count + _Z**2)
    half = _Z * math.sqrt(hits * (count - hits) / count + _Z**2 / 4) / (count + _Z**2)
    return Estimate(hits / count, middle - half if hits else 0.0, middle + half if hits < count else 1.0)


def _mean(total: float, squares: float, count: int) -> Estimate:
    """For an amount that is never negative."""
    mean = total / count
    half = _Z * math.sqrt(max(0.0, squares / count - mean * mean) / (count - 1))
    return Estimate(mean, max(0.0, mean - half), mean + half)


def _spread(sample: Sample) -> Spread:
    ranked, count = np.sort(sample), len(sample)

    def percentile(share: float) -> Estimate:
        rank, half = share * count, _Z * math.sqrt(count * share * (1 - share))
        places = [math.ceil(rank) - 1, math.floor(rank - half) - 1, math.ceil(rank + half)]
        return Estimate(*ranked[np.clip(places, 0, count - 1)].tolist())

    mean = _mean(float(ranked.sum()), float(np.square(ranked).sum()), count)
    percentiles = {percent: percentile(percent / 100) for percent in PERCENTILES}
    return Spread(mean, float(ranked.std(ddof=1)), percentiles, _bins(ranked))


def _bins(ranked: Sample) -> tuple[tuple[float, float, float], ...]:
    """About `_BINS` bins or fewer, of a round width; none where all draws are equal."""
    low, high = float(ranked[0]), float(ranked[-1])
    if math.isclose(low, high):
        return ()
    unit = 10.0 ** math.floor(math.log10((high - low) / _BINS))
    width = next(unit * size for size in (1, 2, 5, 10, 20) if unit * size * _BINS >= high - low)
    edges = width * np.arange(math.floor(low / width), math.floor(high / width) + 2)
    shares = np.histogram(ranked, edges)[0] / len(ranked)
    return tuple(zip(edges[:-1].tolist(), edges[1:].tolist(), shares.tolist()))
