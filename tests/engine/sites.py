"""Small random location models with ties, zero demands, missing routes and side rows, in any order of the levels."""

import math
from dataclasses import replace

from smolap.model import Level, Model, Row, Term, Variable


def _model(rng, m, n, single, shares=(0.6, 0.15, 0.4, 0.4, 0.2, 0.1)):
    """`shares` are the chances of capacities, minimum loads, a budget, a number of sites, a pair and a favour."""
    routes = [(i, j) for i in range(m) for j in range(n) if i == j or rng.random() < 0.85]
    x, y, z = (
        {key: start + k for k, key in enumerate(keys)}
        for start, keys in ((0, routes), (len(routes), range(m)), (len(routes) + m, routes))
    )
    demand = [rng.choice([0, 1, 4, 10, 10, 25]) for _ in range(n)]
    most = rng.choice([3, 30])
    cost, fixed = (
        {x[route]: rng.randint(0, most) for route in routes},
        {y[i]: rng.randint(0, most) * 10 for i in y},
    )
    out_of = [{x[i, j]: 1 for k, j in routes if k == i} for i in range(m)]
    into = [{x[i, j]: 1 for i, k in routes if k == j} for j in range(n)]
    count, big = dict.fromkeys(y.values(), 1), rng.choice([2 * sum(demand) + 1, 10**6])

    demands = [(into[j], demand[j], rng.choice([["under"], ["under", "over"]])) for j in range(n)]
    rules = [
        [(out_of[i], rng.randint(0, sum(demand)), ["over"]) for i in range(m)],
        [(out_of[i] | {y[i]: -rng.randint(1, 8)}, 0, ["under"]) for i in range(m)],
        [(fixed, sum(fixed.values()) * rng.choice([0.3, 0.6]), ["over"])],
        [(count, rng.randint(1, m - 1), rng.choice([["under"], ["over"], ["under", "over"]]))],
        [({y[0]: 1, y[1]: rng.choice([1, -1])}, rng.choice([0, 1]), ["over"])],
        [({x[0, 0]: 1}, 3, ["under"])],
    ]
    goals = [
        demands,
        *(rule for rule, share in zip(rules, shares) if rng.random() < share),
    ]
    hard = [Row("", out_of[i] | {y[i]: -big}, "<=", 0) for i in range(m)]
    if single:
        goals.append([({z[i, j]: 1 for i, k in routes if k == j}, 1, ["over"]) for j in range(n)])
        hard += [Row("", {x[route]: 1, z[route]: -big}, "<=", 0) for route in routes]
    goals += rng.sample([[(cost, 0, ["over"])], [(cost | fixed, 0, ["over"])]], rng.randint(1, 2))
    if rng.random() < 0.3:
        rng.shuffle(goals)
    if rng.random() < 0.15:
        hard.append(Row("", cost, "<=", most * sum(demand) / 3))

    rows, levels = [], []
    for level in goals:
        terms = (Term(side, len(rows) + k) for k, (_, _, sides) in enumerate(level) for side in sides)
        levels.append(Level("", tuple(terms)))
        rows += [Row("", coefficients, "goal", target) for coefficients, target, _ in level]
    variables = [Variable()] * len(routes) + [Variable(kind="binary")] * (m + single * len(routes))
    return Model(tuple(variables), (*rows, *hard), tuple(levels))


def site_rules(rng):
    return _model(rng, rng.randint(3, 4), rng.randint(2, 3), single=False)


def one_source(rng):
    return _model(rng, 2, 2, single=True)


def capped_cost(rng):
    """The fewest or cheapest sites, when the flows' cost has a cap. It is often the cost of some plan, exactly."""
    m, n = 5, rng.randint(2, 3)
    demand, most = [rng.choice([0, 1, 4, 10]) for _ in range(n - 1)] + [7], rng.choice([4, 30])
    cost = {i * n + j: rng.randint(0, most) for i in range(m) for j in range(n)}
    fixed = {m * n + i: rng.choice([1, rng.randint(0, 9) * 2.5]) for i in range(m)}
    some = rng.sample(range(m), rng.randint(1, 3))
    cap = sum(d * min(cost[i * n + j] for i in some) for j, d in enumerate(demand)) + rng.choice(
        [0, 0, -1, 9]
    )
    rows = [Row("", {i * n + j: 1 for i in range(m)}, "goal", d) for j, d in enumerate(demand)]
    rows += [Row("", fixed, "goal", rng.choice([0, 1])), Row("", cost, "goal", 0), Row("", cost, "<=", cap)]
    for i in range(m):
        capacity = rng.choice([100, 100, rng.randint(3, 12)])
        rows.append(Row("", {i * n + j: 1 for j in range(n)} | {m * n + i: -capacity}, "<=", 0))
    levels = [[Term("under", j) for j in range(n)], [Term("over", n)], [Term("over", n + 1)]]
    if rng.random() < 0.3:
        rng.shuffle(levels)
    variables = (Variable(),) * (m * n) + (Variable(kind="binary"),) * m
    return Model(variables, tuple(rows), tuple(Level("", tuple(terms)) for terms in levels))


def capped_total(rng):
    """The transport or the total cost under a cap on the other, which is often that of some plan, exactly."""
    m, n = 5, rng.randint(2, 3)
    demand, most = [rng.choice([0, 1, 4, 10]) for _ in range(n - 1)] + [7], rng.choice([4, 30])
    cost = {i * n + j: rng.randint(0, most) for i in range(m) for j in range(n)}
    fixed = {m * n + i: rng.randint(0, 9) * most / 2 for i in range(m)}
    some = rng.sample(range(m), rng.randint(1, 3))
    transport = sum(d * min(cost[i * n + j] for i in some) for j, d in enumerate(demand))
    sums = [(cost, transport), (cost | fixed, transport + sum(fixed[m * n + i] for i in some))]
    (level, _), (capped, cap) = rng.sample(sums, 2)
    factor, cap = rng.choice([1, 1, 0.25, 3]), cap + rng.choice([0, 0, -1, 9])
    rows = [Row("", {i * n + j: 1 for i in range(m)}, "goal", d) for j, d in enumerate(demand)]
    rows += [Row("", level, "goal", 0), Row("", capped, "goal", 0)]
    rows.append(Row("", {k: factor * value for k, value in capped.items()}, "<=", factor * cap))
    for i in range(m):
        capacity = rng.choice([100, 100, rng.randint(3, 12)])
        rows.append(Row("", {i * n + j: 1 for j in range(n)} | {m * n + i: -capacity}, "<=", 0))
    if rng.random() < 0.4:
        rows.append(Row("", dict.fromkeys(fixed, 1), rng.choice(["<=", ">=", "="]), len(some)))
    if rng.random() < 0.3:
        rows.append(Row("", fixed, "<=", sum(fixed.values()) / 2))
    levels = [[Term("under", j) for j in range(n)], [Term("over", n)], [Term("over", n + 1)]]
    variables = (Variable(),) * (m * n) + (Variable(kind="binary"),) * m
    return Model(variables, tuple(rows), tuple(Level("", tuple(terms)) for terms in levels))


def with_a_count(rng):
    """A whole variable that is no site, with a range of 1 or none, loosens the first rule on the sites."""
    model = _model(rng, 4, rng.randint(2, 3), single=False, shares=(0.6, 0, 1, 0.4, 0, 0))
    j, least = len(model.variables), rng.choice([-1, 0, 1, 2])
    count = Variable(kind="integer", lower=least, upper=least + rng.choice([0, 1, 1]))
    rows = list(model.rows)
    budget = next(i for i, row in enumerate(rows) if set(row.coefficients) <= set(model.integers))
    for i, value in (budget, -20), (max(model.rows.having("goal")), rng.choice([0, 5])):
        rows[i] = replace(rows[i], coefficients={**rows[i].coefficients, j: value})
    return Model((*model.variables, count), tuple(rows), model.levels)


def written_out(rng):
    """As in an LP file: each goal is a hard row with deviation variables, and each level a row of those."""
    model = site_rules(rng)
    variables, rows, columns = list(model.variables), list(model.rows), {}
    counted = {(term.side, term.row) for level in model.levels for term in level.terms}
    for i in sorted({i for _, i in counted}):
        sides = [side for side in ("under", "over") if (side, i) in counted or rng.random() < 0.6]
        sense = "=" if len(sides) == 2 or rng.random() < 0.05 else {"under": ">=", "over": "<="}[sides[0]]
        coefficients = dict(rows[i].coefficients)
        for side in sides:
            columns[side, i] = len(variables)
            coefficients[len(variables)] = rng.choice([1, 1, 2]) * (1 if side == "under" else -1)
            variables.append(Variable(upper=rng.choice([math.inf] * 20 + [3])))
        rows[i] = Row("", coefficients, sense, rows[i].target)
    for level in model.levels:
        sign = rng.choice([1, -1])
        costs = {columns[term.side, term.row]: sign * rng.choice([1, 1, 3]) for term in level.terms}
        rows.append(Row("", costs, "min" if sign > 0 else "max"))
    levels = (Level("", (Term("value", i),)) for i in range(len(model.rows), len(rows)))
    return Model(tuple(variables), tuple(rows), tuple(levels))


def minimum_loads(rng):
    return _model(rng, 4, rng.randint(2, 3), single=False, shares=(0.5, 1, 0, 0.4, 0, 0.1))


def small_budget(rng):
    """The budget and the capacities are often ranked above the demands, which they cannot meet."""
    model = _model(rng, 4, rng.randint(2, 3), single=False, shares=(1, 0, 1, 0, 0.2, 0))
    levels = [*rng.sample(model.levels[:3], 3), *model.levels[3:]]
    return replace(model, levels=tuple(levels))


def outside_supply(rng):
    """Some sites are open already, and a shortage may share a level with a cost, so that routes can be dominated."""
    model = site_rules(rng)
    variables = [
        replace(each, lower=1) if each.is_integer and rng.random() < 0.4 else each for each in model.variables
    ]
    levels = list(model.levels)
    if rng.random() < 0.5:
        shortages = [term._replace(weight=rng.choice([2, 10])) for term in levels.pop(0).terms]
        levels[-1] = Level("", (*levels[-1].terms, *shortages))
    return Model(tuple(variables), model.rows, tuple(levels))


def capped_choices(rng):
    """Each centre takes one 0-1 route, under a cap that is often the cost of some plan, exactly."""
    m, n = 3, 3
    costs = [{k: rng.randint(-1, rng.choice([3, 30])) for k in range(m * n)} for _ in range(2)]
    cap = sum(sorted(costs[0][i * n + j] for i in range(m))[rng.random() < 0.4] for j in range(n))
    rows = [Row("", costs[1], "min"), Row("", costs[0], "<=", cap + rng.choice([0, 0, -1, 4]))]
    rows += [Row("", {i * n + j: 1 for i in range(m)}, rng.choice(["=", ">="]), 1) for j in range(n)]
    return Model((Variable(kind="binary"),) * (m * n), tuple(rows), (Level("", (Term("value", 0),)),))


FAMILIES = [
    written_out,
    site_rules,
    one_source,
    capped_cost,
    capped_total,
    with_a_count,
    outside_supply,
    capped_choices,
    minimum_loads,
    small_budget,
]
