"""A plan beside each scenario's own best plan, and beside the plan for mean demand.

In the words of stochastic programming, these are the wait-and-see and the expected-value solutions. The expected
regret is the expected value of perfect information, and the loss of the latter is the value of the stochastic solution.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Unpack

from smolap.analysis.shared.runner import Control, Runner
from smolap.analysis.shared.steps import plan_of, same
from smolap.engine import SolveResult
from smolap.model import InputError, Model
from smolap.network.data.study_data import StudyData
from smolap.network.variants import study_of, with_one_scenario, with_sites_of

Differences = tuple[float, ...] | None  # By level; None if a solve found no plan.


class ScenarioRun(NamedTuple):
    """One scenario alone, solved with the plan's sites, and with the sites that are `best` for it."""

    name: str
    probability: float
    planned: SolveResult
    best: SolveResult

    @property
    def regret(self) -> Differences:
        return _difference(self.planned, self.best)


@dataclass(frozen=True)
class ScenarioComparison:
    """`mean` is the plan for mean demand, and `mean_sites` has its sites in all the scenarios."""

    solution: SolveResult
    runs: tuple[ScenarioRun, ...]
    mean: SolveResult
    mean_sites: SolveResult | None

    @property
    def solves(self) -> list[SolveResult]:
        own = [each for run in self.runs for each in (run.planned, run.best)]
        return [*own, self.mean, *([self.mean_sites] if self.mean_sites else [])]

    @property
    def expected_regret(self) -> Differences:
        parts = [
            [run.probability * x for x in regret] for run in self.runs if (regret := run.regret) is not None
        ]
        return tuple(map(sum, zip(*parts))) if len(parts) == len(self.runs) else None

    @property
    def loss_of_mean(self) -> Differences:
        return _difference(self.mean_sites, self.solution) if self.mean_sites else None


def check_scenarios(model: Model) -> None:
    if not (model.network and "scenario" in model.network.sets):
        raise InputError("this model has no scenarios; give `smolap location` a table of two or more")
    study_of(model, "comparing scenarios")


def scenarios(solution: SolveResult, **control: Unpack[Control]) -> ScenarioComparison:
    model, values = solution.model, plan_of(solution).values
    check_scenarios(model)
    data = StudyData(study_of(model, "comparing scenarios"))
    names, chances = data.sets["scenario"], data.scenarios.probability.tolist()
    options, count = replace(solution.options, start=None, caps={}), len(names)
    alone = [with_one_scenario(model, [float(s == k) for s in range(count)]) for k in range(count)]
    planned = [with_sites_of(each, model, values) for each in alone]
    models = [with_one_scenario(model, chances), *planned, *alone]
    with Runner(control, len(models) + 1) as run:
        mean, *found = run.solve_all([(each, options) for each in models])
        kept = run.solve(with_sites_of(model, mean.model, mean.plan.values), options) if mean.plan else None
    runs = tuple(map(ScenarioRun, names, chances, found, found[count:]))
    return ScenarioComparison(solution, runs, mean, kept)


def _difference(first: SolveResult, second: SolveResult) -> Differences:
    if not (first.plan and second.plan):
        return None
    pairs = zip(first.plan.achievement, second.plan.achievement)
    return tuple(0.0 if same(a, b, first.model) else a - b for a, b in pairs)
