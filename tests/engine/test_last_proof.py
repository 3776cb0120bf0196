"""A series of solves, in which a level's last proof may stand in for its search, against enumeration."""

import random

import pytest

import smolap
from smolap.engine import Options, solve, tolerances
from smolap.engine.mip import levels
from smolap.engine.mip.last_proof import LastProof
from smolap.engine.warm_start import WarmStart
from smolap.formats.equations import loads
from tests.benchmarks.instances import location
from tests.benchmarks.verdicts import AS_IF_LARGE, changed_a_little, verdict
from tests.engine import families, sites
from tests.engine.rational import best_achievement
from tests.engine.test_properties import count_calls


@pytest.fixture(autouse=True)
def keeps_proofs_of_small_models(monkeypatch):
    monkeypatch.setattr(tolerances, "LARGE_PROGRAM", 0)


@pytest.mark.parametrize("settings", [{}, AS_IF_LARGE], ids=["linear programs", "Lagrangean"])
@pytest.mark.parametrize("family", [sites.site_rules, sites.outside_supply, families.integer])
def test_each_answer_of_a_series_is_that_of_enumeration(family, settings, monkeypatch):
    for name, value in settings.items():
        monkeypatch.setattr(tolerances, name, value)
    recalled, recall = [], LastProof.recall
    monkeypatch.setattr(LastProof, "recall", lambda self: recalled.append(recall(self)) or recalled[-1])
    for seed in range(10):
        model, options = family(rng := random.Random(seed)), Options(warm_start=WarmStart())
        for _ in range(4):
            assert verdict(solve(model, options), best_achievement(model)) == "right", seed
            model = changed_a_little(model, rng)
    assert sum(nodes is not None for nodes in recalled) >= 5


def achievements(*texts):
    options = Options(warm_start=WarmStart())
    return [solve(loads(text).model, options).plan.achievement for text in texts]


def test_a_plan_that_tied_and_lost_on_a_later_level_can_win_the_next_time():
    text = "a + b + c >= 1\nmin 2a + 2b + 3c priority 1\na + 5b + 9c = {} priority 2\nbinary a, b, c"
    assert achievements(*map(text.format, (1, 5, 1, 9))) == [(2, 0), (2, 0), (2, 0), (2, 4)]


def test_a_later_goal_that_asks_for_more_is_not_held_to_the_bounds_of_the_last_presolve():
    text = "2y + 2z >= 3\nmin y + z priority 1\nx >= {} priority 2\ninteger x, y, z"
    assert achievements(*map(text.format, (5, 7))) == [(2, 0), (2, 0)]


def test_a_looser_limit_is_searched_again():
    text = "3a + 4b + 5c <= {}\nmax 4a + 5b + 7c priority 1\nbinary a, b, c"
    assert achievements(*map(text.format, (8, 9, 7))) == [(-11,), (-12,), (-9,)]


def test_a_sweep_of_the_last_goal_proves_the_costs_once(monkeypatch):
    model, searches = location(8, 16, 1), count_calls(monkeypatch, levels, "_prove_level")
    sites = model.levels[-1].terms[0].row
    report = smolap.sweep(model, {f"rhs:{sites + 1}": range(2, 8)})
    assert [level for _, level, *_ in searches].count(3) == 1
    for target, run in zip(range(2, 8), report.data["runs"], strict=True):
        alone = smolap.solve(smolap.change(model, rhs={sites + 1: target}))
        assert run["levels"] == alone.data["levels"]


def test_a_budget_is_swept_downwards_and_searched_only_where_the_plan_changes(monkeypatch):
    text = (
        "budget: 30a + 41b + 52c + 49d + 45e <= 0\nmax a + 5b + 7c + d + e priority 1\nbinary a, b, c, d, e"
    )
    model = loads(text).model
    searches = count_calls(monkeypatch, levels, "_prove_level")
    runs = smolap.sweep(model, {"rhs:budget": [95, 100, 105]}).data["runs"]
    assert [(run["settings"], run["levels"][0]["achievement"]) for run in runs] == [
        ({"rhs:budget": limit}, -12) for limit in (95, 100, 105)
    ]
    assert len(searches) == 1
