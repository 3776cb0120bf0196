"""What a solve says: statuses, conflicts, hints, relaxed levels, and how it ends early."""

import itertools
import random
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from smolap.engine import Options, Relaxation, evaluate, linear, solve, tolerances
from smolap.engine.lp.simplex import Simplex
from smolap.engine.mip import highs_mip
from smolap.formats import load
from smolap.formats.equations import loads
from smolap.model import InputError, Level, Model, Row, Term, Variable, edits
from tests.benchmarks.instances import location

PLANTS = load("plants-normal").model
BEST = (0, 0, 50, 97_580, 1_497_580, 1)


def solved(text, engine="auto", **options):
    return solve(loads(text).model, Options(engine=engine, **options))


def test_the_thesis_example(engine):
    solution = solve(PLANTS, Options(engine=engine))
    assert (solution.status, solution.engine, solution.proved) == ("optimal", engine, 6)
    assert (solution.plan.achievement, solution.plan.values[12:]) == (BEST, (0, 1, 0, 1))


def test_auto_takes_ours_for_a_small_model_and_highs_for_a_large_one():
    assert [solve(model).engine for model in (PLANTS, location(12, 20, 1))] == ["simplex", "highs"]


@pytest.mark.parametrize(
    "model", [Model(), Model((Variable(lower=2.5, kind="integer"),)), Model(levels=(Level(),))]
)
def test_a_model_with_next_to_nothing_in_it(model, engine):
    solution = solve(model, Options(engine=engine))
    assert solution.status == "optimal" and solution.plan.values in [(), (3,)]


def test_a_level_of_hundredths_is_not_lost_beside_millions(engine):
    text = "1000000 a + 1000000.01 b <= 0 priority 1\nmax b priority 2\na + b = 1\nbinary a, b"
    assert solved(text, engine).plan.values == (1, 0)


@pytest.mark.parametrize("marks", ["", "integer x, y"])
def test_an_unbounded_level_is_named(marks, engine):
    solution = solved(f"x - y >= 3 priority 1\nmax x + y priority 2\n{marks}", engine)
    assert (solution.status, solution.plan, solution.progress.level) == ("unbounded", None, 1)


def test_a_target_that_whole_numbers_cannot_reach_ends_the_search(engine):
    assert solved("2 x - 2 y = 1 priority 1\ninteger x, y", engine).plan.achievement == (1,)


def test_a_conflict_leaves_out_the_rows_that_have_no_part_in_it(engine):
    conflict = solved("x + y >= 10\nx + z <= 99\nx - y >= 0\nx <= 4\nz + y >= 1", engine).conflict
    assert (conflict.rows, conflict.integrality, conflict.irreducible) == ((0, 2, 3), False, True)


def test_a_conflict_says_when_only_whole_numbers_are_to_blame(engine):
    conflict = solved("x + y <= 50\n2 x - 2 y = 1\ninteger x, y", engine).conflict
    assert (conflict.rows, conflict.bounds, conflict.integrality) == ((1,), (), True)


def test_caps_bind_like_hard_rows(engine):
    assert solve(PLANTS, Options(engine, caps={5: 0})).plan.achievement == (0, 0, 625, 62_040, 2_037_040, 0)
    assert solve(PLANTS, Options(engine, caps={2: 0, 5: 0})).conflict.caps == (2, 5)


@pytest.mark.parametrize(
    ("relaxation", "budget", "transport"),
    [
        (Relaxation(574), 50, 97_580),
        (Relaxation(600), 625, 62_040),
        (Relaxation(1450, percent=True), 775, 54_780),
    ],
)
def test_a_relaxed_level_gives_away_only_what_is_used(relaxation, budget, transport, engine):
    solution = solve(PLANTS, Options(engine, relax={2: relaxation}))
    assert solution.plan.achievement[2:4] == (budget, transport)


def test_a_level_that_does_not_exist_is_refused():
    with pytest.raises(InputError, match="level 9 does not exist"):
        solve(PLANTS, Options(caps={8: 0}))


def test_cost_above_demand_gets_a_hint():
    assert solve(PLANTS).hints == ()
    (hint,) = solve(edits.with_order(PLANTS, [3, 0, 1, 2, 4, 5])).hints
    assert "does nothing for demand, because transport cost is ranked above it" in hint


def test_a_variable_in_no_row_and_a_goal_on_no_level_get_hints():
    model = Model((Variable("a"), Variable("b")), (Row("wish", {0: 1.0}, "goal", 3),))
    first, second = solve(model).hints
    assert first.startswith("b is in no row") and second.startswith("wish is a goal on no level")


def test_a_plan_is_judged_by_the_model():
    values = list(solve(PLANTS).plan.values)
    values[0], values[12] = 5, 0.001
    faults = " ".join(evaluate(PLANTS, values).faults)
    assert "not a whole number" in faults and f"{PLANTS.row_names[15]} is 2.5 over" in faults


class After:
    """A cancel switch that is set from its n-th look onward."""

    def __init__(self, looks):
        self.looks = looks

    def is_set(self):
        self.looks -= 1
        return self.looks < 0


@pytest.mark.parametrize("name", ["plants-normal", "plants-penalty-normal"])
@pytest.mark.parametrize("order", [range(6), [1, 2, 0, 3, 4, 5]])
def test_a_solve_cancelled_at_any_moment_tells_the_truth(name, order, engine):
    model = edits.with_order(load(name).model, order)
    best, seen = solve(model).plan.achievement, set()
    for looks in (int(1.15**power) for power in itertools.count()):
        solution = solve(model, Options(engine), cancel=After(looks))
        seen.add(solution.status)
        if solution.status == "optimal":
            break
        assert solution.reason == "cancelled" and (solution.plan is None) == (solution.status == "stopped")
        if plan := solution.plan:
            assert not plan.faults
            assert plan.achievement[: solution.proved] == pytest.approx(best[: solution.proved], rel=1e-5)
            if solution.gap is not None:
                assert solution.progress.bound <= best[solution.progress.level] + 1e-6
    assert seen == {"stopped", "feasible", "optimal"}


@pytest.mark.parametrize(("most_columns", "status"), [(1000, "feasible"), (10, "stopped")])
def test_a_large_solve_that_is_cancelled_with_no_plan_tries_once_more_unless_it_is_huge(
    most_columns, status, monkeypatch
):
    monkeypatch.setattr(tolerances, "LARGE_PROGRAM", 0)
    monkeypatch.setattr(tolerances, "LAST_PLAN_COLUMNS", most_columns)
    solution = solve(PLANTS, cancel=After(1))
    assert (solution.status, solution.reason) == (status, "cancelled")


def market_split():
    """Four equations in thirty 0-1 variables: minutes of work for any branch-and-bound."""
    rng = random.Random(1)
    rows = [{j: float(rng.randrange(100)) for j in range(30)} for _ in range(4)]
    terms = tuple(Term(side, i) for i in range(4) for side in ("under", "over"))
    goals = tuple(Row("", row, "goal", sum(row.values()) // 2) for row in rows)
    return Model((Variable(kind="binary"),) * 30, goals, (Level("", terms),))


def test_progress_is_reported_and_a_cancel_keeps_the_plan_with_its_gap(engine, monkeypatch):
    monkeypatch.setattr(tolerances, "REPORT_SECONDS", 0)
    cancel, reports = threading.Event(), []

    def progress(report):
        reports.append(report)
        if report.nodes_evaluated > 300:
            cancel.set()

    solution = solve(market_split(), Options(engine), progress=progress, cancel=cancel)
    assert (solution.status, solution.reason, solution.proved) == ("feasible", "cancelled", 0)
    assert solution.gap == solution.plan.achievement[0] == reports[-1].best > 0


def test_a_time_limit_of_nothing_stops_at_once(engine):
    solution = solve(PLANTS, Options(engine, time_limit=0))
    assert (solution.status, solution.reason) == ("stopped", "time limit")


def stand_in(monkeypatch, call, outcome):
    """Make the built-in engine give this outcome on its n-th solve."""
    calls = itertools.count()

    class Faulty(Simplex):
        def solve(self, *args):
            true = super().solve(*args)
            return outcome if next(calls) == call else true

    monkeypatch.setattr(linear, "Simplex", Faulty)


@pytest.mark.parametrize("outcome", ["failed", "infeasible", "unbounded", "cut off"])
def test_a_false_verdict_of_an_engine_is_found_out(outcome, monkeypatch):
    for call in range(0, 30, 2):
        stand_in(monkeypatch, call, outcome)
        solution = solve(PLANTS, Options("simplex"))
        assert (solution.status, solution.plan.achievement) == ("optimal", BEST)


def test_fractions_solve_a_small_program_on_which_the_engine_fails(monkeypatch):
    monkeypatch.setattr(Simplex, "solve", lambda *args: "failed")
    assert solve(PLANTS, Options("simplex")).plan.achievement == BEST


def test_auto_hands_over_to_the_other_engine_after_a_failure(monkeypatch):
    monkeypatch.setattr(Simplex, "solve", lambda *args: "failed")
    monkeypatch.setattr(tolerances, "RATIONAL_ROWS", 0)
    solution = solve(replace(edits.with_integers(PLANTS, []), name=""))
    assert (solution.status, solution.engine) == ("optimal", "highs")


def test_the_search_goes_on_where_highs_proves_nothing(monkeypatch, highs_at_once):
    monkeypatch.setattr(highs_mip, "branch_and_cut", lambda *args: iter([False]))
    assert solve(PLANTS, Options("highs")).plan.achievement == BEST


def test_highs_works_after_the_caller_has_used_it_with_other_threads():
    script = """
import highspy, smolap
own = highspy.Highs()
own.setOptionValue("output_flag", False), own.setOptionValue("threads", 2), own.run()
print(smolap.solve(smolap.load("plants-normal"), engine="highs").status)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "optimal"


def test_a_demand_of_one_is_not_lost_beside_an_m_of_a_billion(engine):
    links = "\n".join(f"{x} - 1000000000 {x.upper()} <= 0" for x in "abcd")
    text = f"a + b + c + d >= 1 priority 1\nmax A + B + C priority 2\nmin a + b + c + d priority 3\n{links}"
    assert solved(text + "\nbinary A, B, C, D", engine).plan.achievement == (0, -3, 1)


def test_an_m_that_holds_an_open_site_back_gets_a_hint():
    model = edits.with_target(edits.with_order(PLANTS, [0, 3, 1, 2, 4, 5]), 0, 3000)
    (hint,) = solve(model).hints
    assert hint.startswith("Site 2 ships all that") and "2,500" in hint
