"""Seeded random models that use every part of the saved form."""

import math
import random
from dataclasses import replace

from smolap.model import (
    Chance,
    Level,
    Model,
    Network,
    Normal,
    Penalty,
    PenaltyCurve,
    Route,
    Row,
    Site,
    Term,
    Uniform,
    Variable,
)

PLAIN_NAMES = [
    "flow[/h]", "<b>Köln", "=1+1", "-x", "@a", "'=q", "a, b; c", 'say "hi"', "x[1,2]", "sign", "target[2]", "weight",
    "priority", "under priorty", "max", "End", "integer", "total", "name", "e1", "inflow", "2nd", "17", "1,5", "a: b",
    "# c", "北京", "[x]", "free", "lower bound", "level 1", "a\\b", "no",
]  # fmt: skip
ODD_NAMES = [" padded ", "two  spaces", "no\xa0break", '"quoted"', "👩\u200d🔬"]


def names(rng, count, pool):
    return [name if rng.random() < 0.7 else "" for name in rng.sample(pool, count)]


def figure(rng, wild):
    if wild and rng.random() < 0.3:
        return rng.choice([rng.uniform(-1, 1) * 10 ** rng.randint(-90, 90), 0.0, 1.125, 0.1 + 0.2])
    return rng.choice([-1, 1, 1, 1]) * rng.randint(1, 36) / 4


def variable(rng, name):
    lower = rng.choice([0, 0, 0, 1, -2.5, -math.inf])
    upper = rng.choice([math.inf, math.inf, 1, 7.5, -1 if lower < -1 else 3])
    kind = rng.choice(["continuous", "continuous", "integer", "binary" if upper > 0 else "integer"])
    return Variable(name, kind, lower, upper)


def linear_model(seed, pool=PLAIN_NAMES, wild=False, least=1, width=None):
    rng = random.Random(seed)
    width = rng.randint(least, 5) if width is None else width
    rows = []
    for name in names(rng, rng.randint(least, 6), pool):
        coefficients = {j: figure(rng, wild) for j in range(width) if rng.random() < 0.5}
        sense = rng.choice(["goal"] * 5 + ["<=", "<=", ">=", "=", "min", "max"])
        constant = figure(rng, wild) if sense in ("min", "max") and rng.random() < 0.5 else 0.0
        rows.append(Row(name, coefficients, sense, figure(rng, wild), constant))
    levels = []
    for name in names(rng, rng.randint(least, 3), pool):
        chosen = [rng.randrange(len(rows)) for _ in range(rng.randint(least, 3) if rows else 0)]
        sides = ["value" if rows[i].is_objective else rng.choice(["under", "over"]) for i in chosen]
        terms = (Term(side, i, rng.choice([1, 1, 0.5, 3])) for side, i in zip(sides, chosen))
        levels.append(Level(name, tuple(terms)))
    return Model(tuple(variable(rng, name) for name in names(rng, width, pool)), tuple(rows), tuple(levels))


def demand(rng):
    mean = rng.uniform(50, 90)
    return rng.choice([Normal(mean, rng.uniform(0, 9)), Uniform(mean, mean + rng.uniform(0, 9))])


def any_model(seed):
    """Of any type, perhaps half entered, and perhaps far past what the 1989 layout holds."""
    rng, pool = random.Random(-seed), PLAIN_NAMES + ODD_NAMES
    kind, m, n = rng.choice("DCS"), rng.randint(0, 3), rng.randint(0, 3)
    model = linear_model(seed, pool, wild=True, least=0, width=m * n + m + rng.choice([0, 0, 2]))
    rows, round_up = list(model.rows), rng.random() < 0.7
    for i, row in enumerate(rows):
        if kind != "D" and not row.is_objective and rng.random() < 0.4:
            known = demand(rng)
            chance = Chance(known.family, rng.choice([known, None]), rng.choice([0.9, 1 / 3, None]))
            rows[i] = replace(row, chance=chance, target=chance.target(round_up) or row.target)
    network, penalty = Network.grid(names(rng, m, pool), names(rng, n, pool)), None
    if kind == "S":
        curves = tuple(PenaltyCurve(demand(rng), rng.random(), rng.random()) for _ in range(n))
        columns = range(rng.choice([0, m * n + m]))
        start = tuple(rng.random() for _ in columns), tuple(rng.random() < 0.5 for _ in columns)
        penalty = Penalty(len(rows), curves, *start)
        rows.append(Row(target=5.0))
    elif rng.random() < 0.7:
        sites = tuple(Site(s.name, rng.choice([s.column, None]), 0 if rows else None) for s in network.sites)
        routes = tuple(Route(*route) for route in network.routes if rng.random() < 0.7)
        network = rng.choice([None, Network(sites, network.centres, routes)])
    notes = rng.choice(["", "one line", "two\n\n  lines \n", "\n", "tab\t\r\x1a\u2028", "# end"])
    parts = {"type": kind, "round_up": round_up, "network": network, "penalty": penalty, "notes": notes}
    return replace(model, rows=tuple(rows), name=rng.choice(["", *pool]), **parts)


def answer(model):
    """The status, and the achievement of an optimal plan."""
    from smolap.engine import Options, solve

    solution = solve(model, Options(time_limit=20))
    return solution.status, solution.plan.achievement if solution.status == "optimal" else ()


def bounded(model):
    """With every variable inside a box, so that a solve is quick and never unbounded."""
    boxed = (replace(v, lower=max(v.lower, -9), upper=min(v.upper, 9)) for v in model.variables)
    return replace(model, variables=tuple(boxed))
