import random
from dataclasses import replace

import numpy as np
import pytest

from smolap.engine import Options, solve
from smolap.engine.formulation import build
from smolap.engine.mip import levels
from smolap.engine.mip.unused_routes import without_unused_routes
from smolap.engine.mip.variable_upper_bounds import covering_row, lift_limits
from smolap.engine.presolve import Infeasible, simplify, tighten
from smolap.formats.equations import loads
from tests.benchmarks.instances import location
from tests.engine import sites
from tests.engine.families import disguised
from tests.engine.test_properties import check
from tests.engine.tiers import balances

TWO_SITES = """
    a1 + b1 >= 30
    a2 + b2 >= 50
    a1 + a2 <= 60
    b1 + b2 <= 70
    a1 + a2 - 1000000000 A <= 0
    b1 + b2 - 1000000000 B <= 0
    min a1 + 2 a2 + 3 b1 + b2 + 100 A + 100 B priority 1
    binary A, B
"""


def column(model, name):
    return model.variable_names.index(name)


def test_rows_of_one_variable_become_bounds():
    program = simplify(build(loads("2 x <= 9\n-4 y <= -2\nx + y >= 3").model))
    assert (program.upper[0], program.lower[1], program.matrix.height) == (4.5, 0.5, 1)


def test_rows_that_cannot_hold_are_found_without_an_engine():
    with pytest.raises(Infeasible):
        tighten(build(loads("x + y <= 3\nx >= 2.5\ny >= 0.2\ninteger x").model))


def test_a_shipment_is_bounded_by_its_demand_and_m_shrinks():
    model = loads(TWO_SITES).model
    program = tighten(build(model))
    assert program.upper[[column(model, "a1"), column(model, "b2")]] == pytest.approx([30, 50])
    assert np.abs(program.matrix.value).max(initial=0) <= 80.001


def test_a_goal_that_gains_from_oversupply_lifts_that_bound():
    model = loads(TWO_SITES + "a1 + a2 >= 55 priority 2").model
    assert tighten(build(model)).upper[column(model, "a1")] >= 55


def test_capacities_and_demands_add_up_to_a_covering_row():
    model = loads(TWO_SITES).model
    row, limit = covering_row(lift_limits(build(model)))
    assert dict(zip(row.column, row.value / limit[0])) == pytest.approx(
        {column(model, "A"): 60 / 80, column(model, "B"): 70 / 80}
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_gain_comes_from_the_structure_whatever_the_order_and_units(seed, engine):
    """Plain branching on these big-M rows takes thousands of nodes."""
    model = location(14, 30, seed)
    plain = solve(model, Options(engine=engine))
    other = solve(disguised(replace(model, name=""), random.Random(seed)), Options(engine=engine))
    assert other.plan.achievement == pytest.approx(plain.plan.achievement)
    assert max(plain.progress.nodes_evaluated, other.progress.nodes_evaluated) < 200


def test_a_row_that_only_rounding_can_break_keeps_its_coefficients():
    """0.1 + 0.2 exceeds 0.3 by 4e-17. Cut down to that, the row would forbid the plan that takes both."""
    model = loads("0.1 a + 0.2 b <= 0.3\nmax a + b priority 1\nbinary a, b").model
    assert np.abs(tighten(build(model)).matrix.value).min(initial=1) >= 0.1
    assert solve(model).plan.values == (1, 1)


def test_the_capacities_at_both_ends_of_a_route_are_multiplied_by_their_sites():
    text = "a + b <= 60\na + c + d <= 70\na + b <= 999 P\na + c + d <= 999 W\nmax a + b + c + d\nbinary P, W"
    model = loads(text).model
    rows = lift_limits(build(model)).matrix.dense()
    assert (rows[0, column(model, "P")], rows[1, column(model, "W")]) == (-60, -70)


THREE_TIERS = """
    x1 + y1 >= 30
    x2 + y2 >= 50
    {warehouse}
    u - v = 0
    u - 1000000000 P <= 0
    v - 1000000000 Q <= 0
    x1 + x2 - 1000000000 W <= 0
    min u + v + x1 + x2 + 50 y1 + 50 y2 + 100 P + 100 Q + 100 W priority 1
    binary P, Q, W
"""


@pytest.mark.parametrize("warehouse", ["v - x1 - x2 = 0", "x1 + x2 - v = 0", "v - x1 - x2 >= 0"])
def test_demands_bound_the_flows_through_balance_rows(warehouse):
    model = loads(THREE_TIERS.format(warehouse=warehouse)).model
    program = tighten(build(model))
    assert program.upper[[column(model, name) for name in ("x2", "u")]] == pytest.approx([50, 80])
    assert np.abs(program.matrix.value).max() <= 80.001


def test_goods_that_a_plant_must_make_pass_the_balance_rows(engine):
    model = loads(THREE_TIERS.format(warehouse="v - x1 - x2 = 0") + "u - 200 P >= 0").model
    assert solve(model, Options(engine)).plan.achievement == (900,)


def test_networks_of_any_shape_have_the_answers_of_enumeration(engine):
    check(balances, engine, range(25))


def test_a_route_that_leads_to_no_demand_is_dropped():
    model = loads(
        THREE_TIERS.format(warehouse="v - x1 - x2 = 0") + "a - b = 0\nb - c - d = 0\na - 99 P <= 0"
    ).model
    assert tighten(build(model)).upper[[column(model, name) for name in "abcd"]].tolist() == [0] * 4


def dropped(text):
    model = loads(text).model
    program = without_unused_routes(tighten(build(model)))
    return [name for name, upper in zip(model.variable_names, program.upper) if upper == 0]


OUTSIDE = "a + b + o >= 30\na <= 99 A\nb <= 99 B\nmin 2a + 7b + 5o + 9A + B priority 1\nbinary A, B\n"


@pytest.mark.parametrize(
    ("more", "routes"),
    [
        ("", ["b"]),
        ("o <= 20", []),
        ("b >= 1 priority 2", []),
        ("min 3a + 3b + 4o priority 2", []),
        ("3a + 3b + 4o <= 100", []),
        ("3a + 5b + 4o <= 130", ["b"]),
    ],
)
def test_a_route_is_dropped_if_an_unlimited_one_is_no_worse_in_any_way(more, routes):
    assert [name for name in dropped(OUTSIDE + more) if name.islower()] == routes


@pytest.mark.parametrize(("cap", "routes"), [(25, ["b", "d"]), (26, ["d"]), (28, [])])
def test_a_choice_is_dropped_if_it_leaves_too_little_of_a_cap_for_the_other_centres(cap, routes):
    text = f"a + b = 1\nc + d = 1\n10a + 14b + 12c + 18d <= {cap}\nmax b + d priority 1\nbinary a, b, c, d"
    assert dropped(text) == routes


@pytest.mark.parametrize("family", [sites.outside_supply, sites.capped_choices])
def test_dropping_routes_keeps_the_answers_of_enumeration(family, monkeypatch):
    reduced = []

    def counted(program):
        reduced.append((found := without_unused_routes(program)) is not program)
        return found

    monkeypatch.setattr(levels, "without_unused_routes", counted)
    check(family, "simplex", range(40))
    assert sum(reduced) >= 6
