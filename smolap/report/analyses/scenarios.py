"""A plan beside each scenario's own best plan, and beside the plan for mean demand."""

from collections.abc import Iterator, Sequence
from typing import Any

from smolap.analysis.scenarios import Differences, ScenarioComparison
from smolap.engine import SolveResult
from smolap.model.structure import open_sites
from smolap.model.wording import listed, number
from smolap.report.document import Block, Cell, Document, Heading, Offer, Paragraph, Table, section
from smolap.report.sections.conclusion import (
    caveat,
    conclusion,
    figure,
    offered,
    outcome,
    status_counts,
    status_data,
)
from smolap.report.sections.study_plan import opened_sizes, scenario_blocks
from smolap.report.sections.verdict import titled

_MEAN = "The plan for mean demand also takes the mean of each factor, and counts on a site unless it is always down."


def scenarios_report(result: ScenarioComparison) -> Document:
    solution = result.solution
    assert solution.plan
    blocks = [
        *caveat(solution),
        *scenario_blocks(solution.model, solution.plan),
        *_site_blocks(result),
        *_regret_blocks(result),
        *_mean_blocks(result),
        *conclusion(*_statement(result), *status_counts(result.solves, "solve")),
    ]
    offers = [Offer("the sites for mean demand, fixed", result.mean_sites)] if result.mean_sites else []
    return Document(titled("Scenarios", solution.model), blocks, _data(result), offered(offers))


def _site_blocks(result: ScenarioComparison) -> list[Block]:
    plans = [("all scenarios", result.solution), *((f"{run.name} alone", run.best) for run in result.runs)]
    rows = [
        (name, ", ".join(opened_sizes(each.model, each.plan)) or "none" if each.plan else outcome(each))
        for name, each in [*plans, ("mean demand", result.mean)]
    ]
    return [Heading("THE BEST SITES"), Table(("For", "Open sites"), rows)]


def _regret_blocks(result: ScenarioComparison) -> list[Block]:
    """Levels that are met throughout are left out."""
    rows: list[tuple[Cell, ...]] = []
    for k, level in enumerate(result.solution.model.level_names):
        own = [
            (level, run.name, figure(run.planned, k), figure(run.best, k), _at(run.regret, k))
            for run in result.runs
        ]
        if any(row[2] or row[3] for row in own):
            rows += [*own, (level, "expected", None, None, _at(result.expected_regret, k))]
    return section(
        "REGRET IN EACH SCENARIO", Table(("Level", "Scenario", "These sites", "Own best", "Regret"), rows)
    )


def _mean_blocks(result: ScenarioComparison) -> list[Block]:
    if not (kept := result.mean_sites):
        return []
    rows = [
        (name, figure(result.solution, k), figure(kept, k), _at(result.loss_of_mean, k))
        for k, name in enumerate(result.solution.model.level_names)
    ]
    table = Table(("Level", "This plan", "Sites for mean demand", "Loss"), rows)
    return section("PLANNING FOR THE MEAN, JUDGED OVER ALL SCENARIOS", table, Paragraph(_MEAN))


def _at(differences: Differences, level: int) -> float | None:
    return None if differences is None else differences[level]


def _statement(result: ScenarioComparison) -> Iterator[str]:
    names = result.solution.model.level_names
    if (loss := result.loss_of_mean) is not None:
        yield f"Planning for mean demand would lose {_amounts(names, loss, 'gain')}."
    if (regret := result.expected_regret) is not None:
        gain = _amounts(names, regret, "lose")
        yield f"Knowing the scenario before choosing sites would gain, on average, {gain}."


def _amounts(names: Sequence[str], differences: Sequence[float], opposite: str) -> str:
    """'50 in cost', followed by those that go the `opposite` way."""
    more = listed([f"{number(x)} in {name}" for name, x in zip(names, differences) if x > 0]) or "nothing"
    less = listed([f"{number(-x)} in {name}" for name, x in zip(names, differences) if x < 0])
    return f"{more}, and {opposite} {less}" if less else more


def _data(result: ScenarioComparison) -> dict[str, Any]:
    def plan(solution: SolveResult) -> dict[str, Any]:
        found = solution.plan
        return status_data(solution) | {
            "achievement": list(found.achievement) if found else None,
            "open": open_sites(solution.model, found.values) if found else None,
        }

    return status_data(result.solution) | {
        "levels": list(result.solution.model.level_names),
        "plan": plan(result.solution),
        "scenarios": [
            {"name": run.name, "probability": run.probability}
            | {"plan": plan(run.planned), "best": plan(run.best), "regret": run.regret}
            for run in result.runs
        ],
        "mean": plan(result.mean_sites or result.mean),
        "loss_of_mean": result.loss_of_mean,
        "expected_regret": result.expected_regret,
    }
