"""The methods for large location models, made to run on small ones, against enumeration and each other."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

import smolap
from smolap.analysis.curve import curve
from smolap.engine import Options, linear, solve, tolerances
from smolap.engine.formulation import build
from smolap.engine.lp.sifting import Sifting
from smolap.engine.mip import levels
from smolap.engine.mip.lagrangean import parametric, structure
from smolap.engine.mip.lagrangean.interchange import interchange
from smolap.engine.mip.lagrangean.master import Master
from smolap.engine.mip.lagrangean.penalties import penalties
from smolap.engine.mip.lagrangean.relaxation import LagrangeanRelaxation
from smolap.engine.mip.lagrangean.search import LagrangeanSearch
from smolap.engine.mip.node_bounds import NodeBounds
from smolap.engine.mip.single_sourcing import substitute_shipments
from smolap.engine.monitor import Monitor
from smolap.engine.presolve import tighten
from smolap.engine.sparse import Matrix
from smolap.engine.warm_start import WarmStart
from smolap.formats.equations import loads
from smolap.model import Level, Model, Row, Term, Variable
from tests.benchmarks.instances import location
from tests.benchmarks.verdicts import AS_IF_LARGE
from tests.engine import families, sites
from tests.engine.test_properties import check, count_calls

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture
def as_if_large(monkeypatch):
    for name, value in AS_IF_LARGE.items():
        monkeypatch.setattr(tolerances, name, value)


@pytest.mark.parametrize("family", [sites.site_rules, families.location, families.oversupply])
def test_lagrangean_bounds_give_the_answers_of_enumeration(family, engine, as_if_large, monkeypatch):
    searches = count_calls(monkeypatch, LagrangeanSearch, "finish")
    check(family, engine)
    assert len(searches) >= 15


def results_of(monkeypatch, owner, name):
    results, true = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *args: results.append(true(*args)) or results[-1])
    return results


def test_sites_that_are_open_already_and_shortages_are_flows_like_any_other(as_if_large, monkeypatch):
    added = count_calls(monkeypatch, structure, "with_open_sites")
    check(sites.outside_supply, "highs", range(40))
    assert len(added) >= 5


def test_minimum_loads_have_the_answers_of_enumeration(as_if_large, monkeypatch):
    found = results_of(monkeypatch, structure, "_without_surplus")
    check(sites.minimum_loads, "highs", range(30))
    assert sum(np.isfinite(each.most).any() for each in found) >= 5


def test_a_goal_that_was_shown_to_be_missed_needs_no_second_proof(as_if_large):
    text = "a + b >= 7 priority 1\nA + B <= 1 priority 2\nmin 2a + 3b priority 3\na <= 5 A\nb <= 5 B\nbinary A, B"
    program = build(model := loads(text).model)
    assert [each.trivial_bound(1) for each in (program, program.with_goal_missed(1))] == [0, 1]
    assert solve(model).plan.achievement == (0, 1, 16)


def test_nodes_that_are_handed_over_and_hold_no_plan_end_the_level(as_if_large):
    check(sites.minimum_loads, "highs", [48])


def test_a_shortage_under_a_budget_has_the_answer_of_enumeration(as_if_large, monkeypatch):
    proofs = results_of(monkeypatch, levels, "surrogate_search")
    check(sites.small_budget, "highs", range(30))
    assert sum(proofs) >= 5


@pytest.mark.parametrize(
    ("goals", "settings", "minimum"),
    [
        ("open,demand,capacity,total", {"open": "S3"}, 0),
        ("demand,capacity,total", {}, 0.8),
        ("capacity,budget,demand,transport", {"budget": 150_000}, 0),
    ],
)
def test_a_planners_other_goals_need_no_linear_program_over_all_flows(goals, settings, minimum, monkeypatch):
    rng = np.random.default_rng(3)
    table = [["place", "x", "y", "demand", "fixed cost", "capacity", "minimum"]]
    for i, capacity in enumerate(rng.choice([800, 1200, 2000], 14).tolist(), 1):
        cost = round(capacity * rng.uniform(40, 60))
        table.append([f"S{i}", *rng.integers(0, 1000, 2).tolist(), "", cost, capacity, minimum * capacity])
    table += [[f"C{j}", *rng.integers(1, [1000, 1000, 120]).tolist(), "", "", ""] for j in range(90)]
    model = smolap.location(table, goals=goals, rate=1, **settings)
    searches = count_calls(monkeypatch, levels, "_minimise")
    solution = solve(model)
    assert all(len(program.lower) < 1000 for program, *_ in searches)
    monkeypatch.setattr(tolerances, "LAGRANGEAN_FLOWS", 10**9)
    assert (solution.status, solution.plan.achievement) == (
        "optimal",
        pytest.approx(solve(model).plan.achievement),
    )


def test_the_fewest_sites_under_a_cap_on_the_cost_are_those_of_enumeration(as_if_large, monkeypatch):
    questions = count_calls(monkeypatch, parametric, "_has_plan")
    check(sites.capped_cost, "highs")
    assert len(questions) >= 20


def test_a_cost_under_a_cap_on_the_other_cost_is_that_of_enumeration(as_if_large, monkeypatch):
    choices = count_calls(monkeypatch, Master, "solve_with_row")
    check(sites.capped_total, "highs", range(40))
    assert len({id(master) for master, *_ in choices}) >= 20


@pytest.mark.parametrize("seed", range(30))
def test_the_master_with_one_more_row_has_the_optimum_of_the_linear_program(seed):
    rng = np.random.default_rng(seed)
    values, row, weights = rng.integers(-9, 5, 8), rng.integers(-2, 9, 8), rng.integers(1, 9, 8)
    limit, most = rng.integers(0, 15, 2)
    program = build(
        Model((Variable(kind="binary"),) * 8, (Row("", dict(enumerate(weights.tolist())), "<=", most),), ())
    )
    master = Master(program, linear.engine_class("simplex"), Monitor())
    choice, _ = master.solve_with_row(values * 1.0, program.lower, program.upper, row * 1.0, limit)
    best = linprog(values, [weights, row], [most, limit], bounds=(0, 1)).fun
    assert (choice.bound, values @ choice.point) == pytest.approx((best, best), abs=1e-5)


@pytest.mark.parametrize("seed", range(40))
def test_the_penalties_bound_every_whole_choice_and_are_exact_within_the_core(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    values, weights = rng.integers(-30, 10, 8) * 1.0, rng.integers(-3, 12, (1 + seed % 2, 8))
    limits = rng.integers(0, 20, len(weights))
    rows = [Row("", dict(enumerate(own.tolist())), "<=", limit) for own, limit in zip(weights, limits)]
    program = build(Model((Variable(kind="binary"),) * 8, tuple(rows), ()))
    bounds = NodeBounds(program.lower, np.where(rng.random(8) < 0.15, 0.0, 1.0))
    choice = Master(program, linear.engine_class("simplex"), Monitor()).solve(
        values, bounds.lower, bounds.upper
    )
    plans = np.array(list(itertools.product((0, 1), repeat=8)))
    plans = plans[(plans <= bounds.upper).all(axis=1) & (plans @ weights.T <= limits).all(axis=1)]
    free = np.flatnonzero(bounds.upper)
    least = np.array(
        [[(plans @ values)[plans[:, j] == end].min(initial=np.inf) for j in free] for end in (0, 1)]
    )
    for size in 1, 3, 8:
        monkeypatch.setattr(tolerances, "KNAPSACK_CORE", size)
        found = choice.bound + np.array(penalties(choice, bounds, program.integer))[:, free]
        assert (found <= least + 1e-9).all()
    if choice.binding and len(rows) == 1:
        assert found == pytest.approx(least, abs=1e-5)


def test_a_whole_variable_with_a_range_of_one_is_a_choice_only_from_zero(as_if_large, monkeypatch):
    found = results_of(monkeypatch, structure, "_structure")
    check(sites.with_a_count, "highs", range(30))
    assert len(found) >= 10
    assert all(each.master.lower[each.master.integer].max() == 0 for each in found)
    assert all(each.master.upper[each.master.integer].min() == 1 for each in found)


def test_goals_with_deviation_variables_have_the_answers_of_enumeration(as_if_large, monkeypatch):
    read_back = count_calls(monkeypatch, linear, "as_goals")
    check(sites.written_out, "highs")
    assert len(read_back) >= 20


def test_a_warm_start_changes_no_answer_even_if_it_comes_from_another_model(as_if_large, monkeypatch):
    models = [
        p_median(np.random.default_rng(seed).integers(0, 60, (12, 12)), 2 + seed % 3) for seed in range(9)
    ]
    cold = [solve(model).plan.achievement for model in models]
    steps, options = (
        count_calls(monkeypatch, LagrangeanRelaxation, "maximise"),
        Options(warm_start=WarmStart()),
    )
    assert [solve(model, options).plan.achievement for model in [*models, models[-1]]] == [*cold, cold[-1]]
    assert any(call[3][:3] in tolerances.WARM_SCHEDULES for call in steps)


def test_the_curve_of_sites_against_cost_has_the_optimum_for_each_number_of_sites(as_if_large):
    distances = np.random.default_rng(5).integers(0, 60, (8, 8))
    model = p_median(distances, 1)
    rows = (*model.rows[:-2], replace(model.rows[-2], sense="goal", target=0), model.rows[-1])
    model = replace(model, rows=rows, levels=(Level("", (Term("over", len(rows) - 2),)), *model.levels))
    least = [
        min(distances[list(chosen)].min(axis=0).sum() for chosen in itertools.combinations(range(8), p))
        for p in range(1, 9)
    ]
    points = [(least.index(cost) + 1, cost) for cost in sorted(set(least), reverse=True)]
    assert [point[:2] for point in curve(model, 0, 1).points] == points
    assert [point[:2] for point in curve(model, 1, 0).points] == [point[::-1] for point in points[::-1]]


@pytest.mark.parametrize("family", [families.general, families.degenerate, sites.one_source])
def test_sifting_gives_the_answers_of_exact_arithmetic(family, as_if_large, monkeypatch):
    solves = count_calls(monkeypatch, Sifting, "solve")
    check(family, "highs")
    assert len(solves) >= 20


def test_sifting_takes_a_program_in_which_no_column_can_rise():
    engine, zeros = Sifting(Matrix.from_dense(np.ones((1, 3))), Monitor()), np.zeros(4)
    assert not engine._first_columns(zeros[:3], zeros[:3] > 0).any()


@pytest.mark.parametrize("seed", range(2))
def test_the_structure_is_found_in_any_order_and_units(seed, monkeypatch):
    model = location(12, 30, seed)
    by_linear_programs = solve(model).plan.achievement
    monkeypatch.setattr(tolerances, "LAGRANGEAN_FLOWS", 1)
    searches = count_calls(monkeypatch, LagrangeanSearch, "finish")
    solution = solve(families.disguised(replace(model, name=""), random.Random(seed)))
    assert solution.plan.achievement == pytest.approx(by_linear_programs)
    assert any(search._structure.is_plain for (search,) in searches)


def p_median(distances, p):
    n = len(distances)
    rows = [Row("", {i * n + j: 1 for i in range(n)}, "=", 1) for j in range(n)]
    rows += [Row("", {i * n + j: 1, n * n + i: -1}, "<=", 0) for i in range(n) for j in range(n)]
    rows += [
        Row("", {n * n + i: 1 for i in range(n)}, "=", p),
        Row("", dict(enumerate(distances.ravel().tolist())), "min"),
    ]
    variables = (Variable(),) * n**2 + (Variable(kind="binary"),) * n
    return Model(variables, tuple(rows), (Level("", (Term("value", len(rows) - 1),)),))


@pytest.mark.parametrize("seed", range(4))
def test_a_p_median_problem_in_the_strong_form_has_the_optimum_of_enumeration(seed, monkeypatch):
    distances = np.random.default_rng(seed).integers(0, 60, (32, 32)).astype(float)
    searches = count_calls(monkeypatch, LagrangeanSearch, "finish")
    best = min(distances[list(chosen)].min(axis=0).sum() for chosen in itertools.combinations(range(32), 3))
    solution = solve(p_median(distances, 3))
    assert (solution.status, solution.plan.achievement, len(searches)) == ("optimal", (best,), 1)


@pytest.mark.parametrize("seed", range(5))
def test_with_road_and_rail_on_each_route_the_moves_end_where_no_swap_saves(seed, as_if_large):
    costs = np.random.default_rng(seed).integers(1, 50, (6, 9, 2))
    names = {(i, j, k): f"x{i}_{j}_{k}" for i, j, k in np.ndindex(costs.shape)}
    opened = [f"y{i}" for i in range(6)]
    lines = [" + ".join(x for key, x in names.items() if key[1] == j) + " = 1" for j in range(9)]
    lines += [f"{x} <= y{key[0]}" for key, x in names.items()]
    lines += [" + ".join(opened) + " = 2", "binary " + ", ".join(opened)]
    lines += ["min " + " + ".join(f"{costs[key]} {x}" for key, x in names.items()) + " priority 1"]
    found = structure.find_structure(tighten(build(loads("\n".join(lines)).model)), 0)
    bounds, start = NodeBounds(found.master.lower, found.master.upper), np.arange(6) < 2

    ended = interchange(found, found.flows, np.zeros(6), bounds, start, Monitor(5)).nonzero()[0]
    cost = {pair: costs[list(pair)].min(axis=(0, 2)).sum() for pair in itertools.combinations(range(6), 2)}
    assert cost[tuple(ended)] == min(each for pair, each in cost.items() if set(pair) & set(ended))


ONE_SOURCE = "a + b >= 7\na <= 100 A\nb <= 100 B\nA + B <= 1\nmin 2a + 3b priority 1\nbinary A, B"


def test_with_one_source_a_shipment_is_its_choice_times_the_demand():
    model = loads(ONE_SOURCE).model
    program = substitute_shipments(tighten(build(model)))
    assert dict(zip(model.variable_names, program.costs[0])) == {"a": 0, "b": 0, "A": 14, "B": 21}


def test_a_shipment_that_may_exceed_the_demand_keeps_a_column_for_its_surplus():
    model = loads(ONE_SOURCE + "\na >= 9 priority 2").model
    program = substitute_shipments(tighten(build(model)))
    assert dict(zip(model.variable_names, program.costs[0])) == {"a": 2, "b": 0, "A": 14, "B": 21}
    assert program.upper[model.variable_names.index("a")] >= 2


def test_goals_that_cannot_all_be_met_are_still_taken_in_order(as_if_large):
    solution = solve(
        loads(ONE_SOURCE.replace("priority 1", "priority 3") + "\na <= 5 priority 1\nb <= 6 priority 2").model
    )
    assert solution.plan.achievement == (0, 1, 21)
