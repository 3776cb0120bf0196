import threading
from itertools import pairwise

import pytest
from pytest import approx

from smolap.analysis.curve import curve
from smolap.engine import Options, Relaxation, evaluate, solve
from smolap.formats import load
from smolap.formats.equations import loads
from smolap.library.changes import change
from smolap.model import InputError, Level, Model, Row, Term, Variable
from smolap.report.analyses.curve import curve_report
from smolap.report.render import render
from tests.analysis.small import integer_choices, least, small_model

PLANTS = load("plants-normal").model


def pairs(result):
    return [approx(point[:2], abs=1e-6) for point in result.points]


def words(result):
    return " ".join(render(curve_report(result)).decode().split())


def two_costs(variables, first, second, *hard):
    rows = (Row("a", first, "min"), Row("b", second, "min"), *hard)
    return Model(tuple(variables), rows, (Level("a", (Term("value", 0),)), Level("b", (Term("value", 1),))))


def test_budget_against_transport():
    result = curve(PLANTS, 2, 3)
    assert pairs(result) == [(50, 97580), (625, 62040), (775, 54780)]
    assert result.segments == () and result.stop is None
    assert "every plan in between is dominated" in words(result)


def test_the_less_important_level_may_come_first():
    assert pairs(curve(PLANTS, 3, 2)) == [(54780, 775), (62040, 625), (97580, 50)]


def test_an_offered_plan_is_what_its_own_options_give():
    for _, solution in curve_report(curve(PLANTS, 2, 3)).offers:
        assert solution.model is PLANTS and solution.status == "optimal"
        assert solve(PLANTS, solution.options).plan.achievement == approx(solution.plan.achievement)


def test_a_relaxed_level_is_held_with_its_allowance():
    result = curve(PLANTS, 2, 3, Options(relax={1: Relaxation(259)}))
    assert pairs(result)[0] == (0, 60480)


def test_lines_that_cross_meet_at_a_listed_point():
    """One choice runs from (0, 10) to (10, 5), the other from (4, 10) to (8, 0): they cross at (5, 7.5)."""
    variables = [Variable("y", "binary"), Variable("s"), Variable("t")]
    hard = Row("", {1: 1, 0: 1}, "<=", 1), Row("", {2: 1, 0: -1}, "<=", 0)
    model = two_costs(variables, {0: 4, 1: 10, 2: 4}, {1: -5, 2: -10}, *hard)
    result = curve(model, 0, 1)
    assert pairs(result) == [(0, 0), (5, -2.5), (8, -10)]
    assert "part of a line" not in words(result) and "Every point of a line" in words(result)


def test_the_dominated_end_of_a_line_is_not_listed():
    """The line from (0, 0) to (10, -10) is undercut by the lone point (4, -6), until it reaches (6, -6)."""
    variables = [Variable("y", "binary"), Variable("s")]
    model = two_costs(variables, {0: 4, 1: 10}, {0: -6, 1: -10}, Row("", {0: 1, 1: 1}, "<=", 1))
    result = curve(model, 0, 1)
    assert pairs(result) == [(0, 0), (4, -6), (10, -10)]
    assert [approx((*a, *b)) for a, b in result.segments] == [(0, 0, 4, -4), (6, -6, 10, -10)]
    assert "part of a line" in words(result)


def test_whole_units_are_told_apart_in_millions():
    model = two_costs(
        [Variable("n", "integer", upper=3), Variable("y", "binary")], {0: 1, 1: 9}, {0: -1, 1: -5e6}
    )
    assert len(curve(model, 0, 1).points) == 8


def test_levels_that_do_not_conflict():
    result = curve(PLANTS, 0, 1)
    assert pairs(result) == [(0, 0)] and "do not conflict" in words(result)


def test_a_penalty_bends_the_curve():
    model = load("plants-penalty-normal").model
    result = curve(model, 0, 3)
    assert result.is_smooth and result.stop is None and "bends" in words(result)
    assert result.points[0].x == approx(1546.586, abs=1e-3) and result.points[-1][:2] == approx((55750, 0))
    x, y, _ = result.points[2]
    assert solve(model, Options(caps={3: y}, levels=(0,))).plan.achievement[0] == approx(x, rel=1e-6)


def test_a_bent_line_is_not_its_own_rival():
    model = change(load("plants-penalty-uniform").model, order="2,3,1,4,5,6", mean=470, sd=40)
    result = curve(model, 2, 3)
    assert result.stop is None and len({point.solution.plan.values[12:] for point in result.points}) > 2
    assert all(a.x < b.x and a.y > b.y for a, b in pairwise(result.points))


@pytest.mark.parametrize(
    ("model", "status"),
    [
        (two_costs([Variable()], {0: 1}, {0: -1}, Row("", {0: 1}, "<=", -1)), "infeasible"),
        (two_costs([Variable()], {0: -1}, {0: 1}), "unbounded"),
        (two_costs([Variable()], {0: 1}, {0: -1}), "unbounded"),
    ],
)
def test_with_no_curve_the_report_says_why(model, status):
    result = curve(model, 0, 1)
    assert curve_report(result).data["status"] == status
    assert ("No feasible" if status == "infeasible" else ") can improve without end") in words(result)


def test_a_cancelled_curve_keeps_its_points_and_claims_nothing_between():
    cancel = threading.Event()
    result = curve(PLANTS, 2, 3, cancel=cancel, progress=lambda tally: tally.done == 4 and cancel.set())
    assert pairs(result) == [(50, 97580), (775, 54780)]
    assert "not known" in words(result) and "not complete" in words(result)
    assert curve_report(result).data["reason"] == "cancelled"


@pytest.mark.parametrize(("levels", "message"), [((2, 2), "two different"), ((2, 6), "level 7 does not")])
def test_bad_levels(levels, message):
    with pytest.raises(InputError, match=message):
        curve(PLANTS, *levels)


@pytest.mark.parametrize("seed", range(15))
def test_an_integer_curve_is_the_enumerated_one(seed):
    first = seed % 2
    model = small_model(seed, "integer")
    plans = [plan.achievement for c in integer_choices(model) if not (plan := evaluate(model, c)).faults]
    reached = {each[first : first + 2] for each in plans if each[:first] == min(plans)[:first]}
    best = [p for p in reached if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in reached)]
    result = curve(model, first, first + 1)
    assert (pairs(result), result.segments, result.stop) == (sorted(best), (), None)


@pytest.mark.parametrize("seed", range(10))
def test_each_point_has_the_best_plan_for_the_remaining_level(seed):
    model = small_model(seed, "integer")
    plans = [plan.achievement for c in integer_choices(model) if not (plan := evaluate(model, c)).faults]
    for x, y, solution in curve(model, 0, 2).points:
        best = min(each for each in plans if (each[0], each[2]) == approx((x, y)))
        assert (solution.status, solution.plan.achievement) == ("optimal", approx(best))


def test_transport_against_total_cost_takes_one_solve_for_each_point():
    text = """a + b + c >= 10\na <= 10 A\nb <= 10 B\nc <= 10 C\nbinary A, B, C
        min a + 2b + 3c priority 1\nmin a + 2b + 3c + 90A + 50B + 10C priority 2\nmin A + B + C priority 3"""
    tallies = []
    result = curve(loads(text).model, 0, 1, progress=tallies.append)
    assert (pairs(result), result.segments) == ([(10, 100), (20, 70), (30, 40)], ())
    assert tallies[-1].done == 4  # The far end is solved first, and found again.


def test_a_remaining_level_with_no_bound_leaves_the_curve_whole():
    text = "a + b >= 2\nmin a priority 1\nmin b priority 2\nmax c priority 3\ninteger a, b"
    result = curve(loads(text).model, 0, 1)
    assert (pairs(result), result.stop) == ([(0, 2), (1, 1), (2, 0)], None)
    assert {point.solution.status for point in result.points} == {"feasible"}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["continuous", "mixed"])
def test_a_curve_with_lines_is_the_enumerated_one(kind, seed):
    model = small_model(seed, kind, levels=2)
    result = curve(model, 0, 1)
    assert result.stop is None
    middles = [((x0 + x1) / 2, (y0 + y1) / 2) for (x0, y0), (x1, y1) in result.segments]
    for x, y in [point[:2] for point in result.points] + middles:
        assert (least(model, 0, {1: y}), least(model, 1, {0: x})) == approx((x, y), abs=1e-5)
    left, right = result.points[0].x, result.points[-1].x
    assert (left, result.points[-1].y) == approx((least(model, 0, {}), least(model, 1, {})), abs=1e-6)
    for x in (left + (right - left) * n / 7.3 for n in range(1, 8)):
        claims = [point.y for point in result.points if point.x <= x]
        claims += [
            y0 + (y1 - y0) * (x - x0) / (x1 - x0) for (x0, y0), (x1, y1) in result.segments if x0 <= x <= x1
        ]
        assert min(claims) == approx(least(model, 1, {0: x}), abs=1e-3)
