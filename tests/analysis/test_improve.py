import threading

import pytest
from pytest import approx

import smolap
from smolap.analysis.improve import improve
from smolap.analysis.relax import relax
from smolap.engine import Relaxation, solve
from smolap.formats import load
from smolap.model import InputError
from smolap.report.analyses.improve import improve_report, relax_report
from smolap.report.render import render
from tests.analysis.small import KINDS, lexicographic, small_model


def words(document):
    return " ".join(render(document).decode().split())


@pytest.fixture(scope="module")
def plants():
    return solve(load("plants-normal").model)


def test_one_more_plant_costs_575_at_the_budget(plants):
    result = improve(plants, 5, 1)
    assert result.after.plan.achievement == approx((0, 0, 625, 62040, 2037040, 0))
    report = improve_report(result)
    assert "costs 575 at level 3 (budget)" in words(report) and "(to 62,040)" in words(report)
    assert [offer.solution for offer in report.offers] == [result.after]


def test_too_much_is_refused_and_the_most_is_offered(plants):
    result = improve(plants, 5, 2)
    assert result.after.status == "infeasible" and result.furthest.plan.achievement[2] == approx(625)
    assert "not possible" in words(improve_report(result)) and "by 1 at most" in words(improve_report(result))


def test_a_level_that_is_met_cannot_improve(plants):
    report = improve_report(improve(plants, 0, 1))
    assert "already as good" in words(report) and not report.offers


def test_an_adopted_improvement_is_kept_by_the_next(plants):
    again = improve(improve(plants, 5, 1).after, 2, 100)
    assert again.after.status == "infeasible"


def test_the_penalty_gives_way():
    after = improve(solve(load("plants-penalty-normal").model), 2, 50).after
    assert after.plan.achievement[:3] == approx((1546.586, 101.25, 0), abs=0.01)


def test_a_cancel_claims_nothing(plants):
    cancel = threading.Event()
    cancel.set()
    report = improve_report(improve(plants, 5, 1, cancel=cancel))
    assert report.data["status"] == "stopped" and "costs" not in words(report) and not report.offers


@pytest.mark.parametrize(("level", "amount"), [(5, 0), (5, -1), (5, float("nan")), (5, float("inf")), (6, 1)])
def test_bad_questions(plants, level, amount):
    with pytest.raises(InputError):
        smolap.tradeoff(plants.model, improve=level + 1, by=amount)


def test_relaxing_asks_the_reverse(plants):
    def relaxed(allowance):
        return words(relax_report(plants, relax(plants, 2, allowance), 2, allowance))

    assert "transport cost improves by 35,540" in relaxed(Relaxation(575))
    assert "gains nothing" in relaxed(Relaxation(10, percent=True))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", KINDS)
def test_an_improvement_agrees_with_enumeration(kind, seed):
    model = small_model(seed, kind)
    solution = solve(model)
    after = improve(solution, 2, 1.5).after
    expected = lexicographic(model, caps={2: solution.plan.achievement[2] - 1.5})
    assert after.status == ("optimal" if expected else "infeasible")
    assert not expected or after.plan.achievement == approx(expected, abs=1e-6)
