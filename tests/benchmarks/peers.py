"""A model solved as a user of another tool would: `python -m tests.benchmarks.peers highs|pulp MODEL`.

Both get the textbook form, with an under and an over variable for each goal, and a gap of 0. The file is read by
SMOLAP's reader, so reading costs all sides the same. The output has the keys of `smolap solve --format json`.
"""

import json
import math
import sys

from smolap.formats import load

TOLERANCE = 1e-9  # Relative. HiGHS protects no level unless it is given one.
ABSOLUTE = 1e-6


def textbook_form(model):
    """Columns as (lower, upper, integer), rows as (coefficients, lower, upper), levels as (costs, constant)."""
    columns = [(v.lower, v.upper, v.is_integer) for v in model.variables]
    counted = {term.row for level in model.levels for term in level.terms}
    rows, sides = [], []
    for i, row in enumerate(model.rows):
        coefficients = dict(row.coefficients)
        if row.is_objective:
            sign = -1 if row.sense == "max" else 1
            sides.append({"value": ({j: sign * a for j, a in coefficients.items()}, sign * row.constant)})
            continue
        sides.append({"under": ({}, 0), "over": ({}, 0)})
        lower, upper = (
            -math.inf if row.sense == "<=" else row.target,
            math.inf if row.sense == ">=" else row.target,
        )
        for side, sign, hard in ("under", 1, "<="), ("over", -1, ">="):
            if row.sense == "goal" or (row.sense == hard and i in counted):
                coefficients[len(columns)], sides[i][side] = sign, ({len(columns): 1}, 0)
                columns.append((0, math.inf, False))
                lower = upper = row.target
        rows.append((coefficients, lower, upper))
    levels = []
    for level in model.levels:
        costs, constant = {}, 0
        for side, i, weight in level.terms:
            constant += weight * sides[i][side][1]
            for j, a in sides[i][side][0].items():
                costs[j] = costs.get(j, 0) + weight * a
        levels.append((costs, constant))
    return columns, rows, levels


def highs(columns, rows, levels):
    import highspy
    import numpy as np

    solver = highspy.Highs()
    for name, value in ("output_flag", False), ("mip_rel_gap", 0.0), ("blend_multi_objectives", False):
        solver.setOptionValue(name, value)
    lower, upper, integer = map(np.array, zip(*columns))
    solver.addVars(len(columns), lower, upper)
    solver.changeColsIntegrality(len(columns), np.arange(len(columns)), integer.astype(np.uint8))
    for coefficients, low, high in rows:
        solver.addRow(low, high, len(coefficients), list(coefficients), list(coefficients.values()))
    for k, (costs, _) in enumerate(levels):
        objective = highspy.HighsLinearObjective()
        objective.coefficients = [costs.get(j, 0.0) for j in range(len(columns))]
        objective.weight, objective.priority = 1, len(levels) - k
        objective.abs_tolerance, objective.rel_tolerance = ABSOLUTE, TOLERANCE
        solver.addLinearObjective(objective)
    solver.run()
    is_optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return list(solver.getSolution().col_value) if is_optimal else None


def pulp(columns, rows, levels):
    import pulp

    def finite(bound):
        return bound if math.isfinite(bound) else None

    def expression(coefficients):
        return pulp.LpAffineExpression({x[j]: a for j, a in coefficients.items()})

    x = [
        pulp.LpVariable(f"x{j}", finite(low), finite(high), "Integer" if integer else "Continuous")
        for j, (low, high, integer) in enumerate(columns)
    ]
    problem = pulp.LpProblem()
    for coefficients, low, high in rows:
        left = expression(coefficients)
        problem += left == low if low == high else left <= high if math.isfinite(high) else left >= low
    objectives = [expression(costs) for costs, _ in levels]
    cbc = pulp.PULP_CBC_CMD(msg=False, gapRel=0)
    statuses = problem.sequentialSolve(objectives, absoluteTols=[ABSOLUTE] * len(levels), solver=cbc)
    return [v.value() or 0.0 for v in x] if set(statuses) == {pulp.LpStatusOptimal} else None


def main(peer, path):
    columns, rows, levels = textbook_form(load(path).model)
    x = {"highs": highs, "pulp": pulp}[peer](columns, rows, levels)
    values = [constant + sum(a * x[j] for j, a in costs.items()) for costs, constant in levels] if x else []
    print(
        json.dumps(
            {"status": "optimal" if x else "infeasible", "levels": [{"achievement": a} for a in values]}
        )
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
