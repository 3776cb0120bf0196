"""Two methods or models over the same cases, compared by Wilcoxon's signed-rank test (two-sided)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from smolap.analysis.compare import distances, labels_of
from smolap.analysis.shared.steps import plan_of
from smolap.analysis.sweep import Sweep
from smolap.engine import Plan
from smolap.model import InputError, Model
from smolap.model.wording import number
from smolap.tables.figures import Figures, figures
from smolap.tables.input_table import InputTable

TOTAL = "total distance from the budgets"


class RankTest(NamedTuple):
    """One measure in every case. Where the two never differ there is no test, and no `statistic`.

    The statistic is the lesser of the two sums of ranks; `lower` is the side (0 or 1) that those favour.
    """

    measure: str
    pairs: tuple[tuple[float, float], ...]
    differences: tuple[float, ...]
    statistic: float | None = None
    p_value: float | None = None
    lower: int | None = None


@dataclass(frozen=True)
class Paired:
    """`left_out` are the cases in which one side has no plan that is proved best."""

    labels: tuple[str, ...]
    case_name: str
    cases: tuple[str, ...]
    tests: tuple[RankTest, ...]
    left_out: tuple[str, ...] = ()


def read_results(table: InputTable) -> Figures:
    """A table with a case in each row, and a column of results for each method."""
    results = figures(table)
    if len(results.columns) < 2:
        problem = "the table needs a column that names the cases, and two columns of results"
        raise InputError(f"{table.source or 'results'}: {problem}")
    return results


def paired_columns(results: Figures, first: int, second: int) -> Paired:
    test = signed_rank("result", [(row[first], row[second]) for row in results.values])
    return Paired((results.columns[first], results.columns[second]), results.label, results.names, (test,))


def paired_sweeps(first: Sweep, second: Sweep, budgets: Sequence[str]) -> Paired:
    """For sweeps over the same settings: a test for each level that both have, and one for the budgets."""
    names = [name for name in first.model.level_names if name in second.model.level_names]
    names += [TOTAL] if budgets else []
    if not names:
        raise InputError("the two models have no level or budget of the same name to compare")
    cases, left_out, measured = [], [], []
    for (settings, one), (_, other) in zip(first.runs, second.runs):
        case = "; ".join(map(number, settings))
        if one.status == other.status == "optimal":
            cases.append(case)
            measured.append([_measures(s.model, plan_of(s), budgets) for s in (one, other)])
        else:
            left_out.append(case)
    tests = tuple(signed_rank(name, [(a[name], b[name]) for a, b in measured]) for name in names)
    case_name = "; ".join(axis.label for axis in first.axes)
    return Paired(labels_of([first.model, second.model]), case_name, tuple(cases), tests, tuple(left_out))


def _measures(model: Model, plan: Plan, budgets: Sequence[str]) -> dict[str, float]:
    total = math.fsum(distances(model, plan, budgets))
    return dict(zip(model.level_names, plan.achievement)) | {TOTAL: total}


def signed_rank(measure: str, pairs: Sequence[tuple[float, float]]) -> RankTest:
    """Equal pairs are dropped. Differences are rounded, so that rounding error does not change the ranks."""
    differences = tuple(0.0 if math.isclose(a, b, rel_tol=1e-12) else float(f"{b - a:.9g}") for a, b in pairs)
    unequal = [difference for difference in differences if difference]
    if not unequal:
        return RankTest(measure, tuple(pairs), differences)
    from scipy import stats  # It takes over a second to load.

    result = stats.wilcoxon(unequal)
    ranks = stats.rankdata([abs(difference) for difference in unequal])
    balance = sum(math.copysign(rank, difference) for rank, difference in zip(ranks, unequal))
    lower = int(balance < 0) if balance else None
    return RankTest(measure, tuple(pairs), differences, float(result.statistic), float(result.pvalue), lower)
