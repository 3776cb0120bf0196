"""Small seeded goal programs, and answers for them that owe nothing to the engine."""

import math
import random
from itertools import product

from scipy.optimize import linprog

from smolap.model import Level, Model, Row, Term, Variable

KINDS = {"continuous": (0, 3), "integer": (3, 0), "mixed": (2, 2)}


def small_model(seed, kind, levels=3):
    """The integer variables come first. The plan of all zeros keeps every hard row."""
    rng = random.Random(f"{kind} {seed}")
    whole, fractional = KINDS[kind]
    variables = [Variable(kind="integer", upper=rng.randint(1, 2 if fractional else 4)) for _ in range(whole)]
    variables += [Variable(upper=rng.randint(2, 9)) for _ in range(fractional)]

    def coefficients():
        return {j: a for j in range(len(variables)) if (a := rng.randint(-4, 6))}

    rows = [Row("", coefficients(), "<=", rng.randint(4, 25)) for _ in range(rng.randint(0, 2))]
    made = []
    for _ in range(levels):
        terms = []
        for _ in range(rng.randint(1, 2)):
            sides = rng.choice([["under"], ["under"], ["over"], ["over"], ["under", "over"], ["value"]])
            terms += [Term(side, len(rows), rng.randint(1, 3)) for side in sides]
            if sides == ["value"]:
                rows.append(Row("", coefficients(), rng.choice(["min", "max"]), constant=rng.randint(-3, 3)))
            else:
                rows.append(Row("", coefficients(), "goal", rng.randint(-5, 5) + 15 * ("under" in sides)))
        made.append(Level(terms=tuple(terms)))
    return Model(tuple(variables), tuple(rows), tuple(made))


def integer_choices(model):
    return product(*(range(int(model.variables[j].upper) + 1) for j in model.integers))


def least(model, level, caps, choices=None):
    """The lowest achievement of a level under caps: one linear program for each set of integer choices."""
    n, m = len(model.variables), len(model.rows)
    equations, targets, deviations = [], [], []
    for i, row in enumerate(model.rows):  # Columns: the variables, then each row's under and over.
        equations.append([row.coefficients.get(j, 0) for j in range(n)] + [0] * (2 * m))
        equations[i][n + 2 * i : n + 2 * i + 2] = 1, -1
        targets.append(-row.constant if row.is_objective else row.target)
        deviations += [
            (0, 0 if row.sense in (">=", "=") else None),
            (0, 0 if row.sense in ("<=", "=") else None),
        ]

    def cost(k):
        costs = [0.0] * (n + 2 * m)
        for side, i, weight in model.levels[k].terms:
            signs = {"under": (1, 0), "over": (0, 1), "min": (-1, 1), "max": (1, -1)}
            under, over = signs[model.rows[i].sense if side == "value" else side]
            costs[n + 2 * i] += weight * under
            costs[n + 2 * i + 1] += weight * over
        return costs

    best = math.inf
    limits = ([cost(k) for k in caps], [cap + 1e-9 for cap in caps.values()]) if caps else (None, None)
    for chosen in [choices] if choices is not None else integer_choices(model):
        bounds = [(v, v) for v in chosen] + [(v.lower, v.upper) for v in model.variables[len(chosen) :]]
        found = linprog(cost(level), *limits, equations, targets, bounds + deviations)
        best = min(best, found.fun if found.status == 0 else math.inf)
    return best


def lexicographic(model, order=None, caps=None, choices=None):
    """Each level's achievement, by its own number; None if there is no plan."""
    caps = dict(caps or {})
    for level in range(len(model.levels)) if order is None else order:
        caps[level] = least(model, level, caps, choices)
        if caps[level] == math.inf:
            return None
    return [caps[level] for level in range(len(model.levels))]
