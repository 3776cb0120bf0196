"""A long run of all the seeded families on every engine, judged by exact arithmetic.

python -m tests.benchmarks.verdicts FIRST_SEED END_SEED [FAMILY ...]
"""

import random
import sys
import time
import traceback
from collections import Counter
from contextlib import nullcontext
from dataclasses import replace
from unittest.mock import patch

from smolap.engine import Options, solve, tolerances
from smolap.engine.warm_start import WarmStart
from tests.engine import families, large_figures, sites, tiers
from tests.engine.rational import best_achievement

FAMILIES = families.FAMILIES + large_figures.FAMILIES + sites.FAMILIES + tiers.FAMILIES
HIGHS_AT_ONCE = {"NODES_BEFORE_HIGHS": 0, "LOCATION_NODES_BEFORE_HIGHS": 0, "LATTICE_VARIABLES": 0}
AS_IF_LARGE = {"LAGRANGEAN_FLOWS": 1, "LARGE_PROGRAM": 0, "SIFTING_COLUMNS": 0, "SIFTING_RATIO": 0}
BY_BENDERS = {"BENDERS_FLOWS": 1, "BENDERS_RATIO": 0, "LARGE_PROGRAM": 0, "FLOW_CUT_ROUNDS": range(9)}


def known_answer(family, seed):
    return large_figures.JUDGES.get(family, best_achievement)(family(random.Random(seed)))


def verdict(solution, known):
    """An achievement is right to 8 digits, and to 0.01 as far as floating point has the digits."""
    if solution.status in ("feasible", "stopped"):
        return "not proved"
    if isinstance(known, str) or solution.status != "optimal":
        return "right" if solution.status == known else "wrong"
    pairs = zip(solution.plan.achievement, map(float, known), strict=True)
    close = all(abs(a - b) <= max(1e-6, min(1e-8 * abs(b), 0.01), 1e-14 * abs(b)) for a, b in pairs)
    return "right" if close else "wrong"


def changed_a_little(model, rng):
    """With one other target, limit or weight, as in a sweep."""
    rows, levels = list(model.rows), list(model.levels)
    counted = [k for k, level in enumerate(levels) if level.terms]
    if not counted:
        return model
    k = rng.choice([counted[-1], rng.choice(counted)])
    terms = list(levels[k].terms)
    n = rng.randrange(len(terms))
    i = rng.choice([terms[n].row, terms[n].row, rng.randrange(len(rows))])
    if rows[i].target is None or rng.random() < 0.2:
        terms[n] = terms[n]._replace(weight=rng.choice([0, 1, 3]))
        levels[k] = replace(levels[k], terms=tuple(terms))
    else:
        rows[i] = replace(rows[i], target=rows[i].target + rng.choice([-10, -1, 1, 10]))
    return replace(model, rows=tuple(rows), levels=tuple(levels))


def run(family, seeds):
    counts = Counter()
    for seed in seeds:
        model, known = family(random.Random(seed)), known_answer(family, seed)
        ways = [("simplex", None), ("highs", None)]
        ways += [("highs", HIGHS_AT_ONCE)] if model.integers and family not in large_figures.JUDGES else []
        ways += [("highs", AS_IF_LARGE)]
        ways += [("highs", BY_BENDERS)] if model.integers else []
        for engine, settings in ways:
            with patch.multiple(tolerances, **settings) if settings else nullcontext():
                try:
                    solution = solve(model, Options(engine, time_limit=10))
                except Exception:
                    counts["wrong"] += 1
                    print(f"  fault: {family.__name__} {seed} {engine}", traceback.format_exc(-2), flush=True)
                    continue
            counts[result := verdict(solution, known)] += 1
            if result != "right":
                found = solution.plan and solution.plan.achievement
                print(
                    f"  {result}: {family.__name__} {seed} {engine}",
                    *(settings or ()),
                    solution.status,
                    solution.reason,
                )
                print(
                    f"    found {found}, known {known if isinstance(known, str) else [float(a) for a in known]}"
                )
        if model.integers and family not in large_figures.JUDGES:
            counts += run_series(family, seed)
    return counts


def run_series(family, seed):
    """Solves that share a warm start, each of a model that differs a little from the last."""
    model, counts = family(rng := random.Random(seed)), Counter()
    options = Options("highs", time_limit=10, warm_start=WarmStart())
    with patch.multiple(tolerances, **AS_IF_LARGE):
        solve(model, options)
        for _ in range(2):
            model = changed_a_little(model, rng)
            counts[result := verdict(solve(model, options), best_achievement(model))] += 1
            if result != "right":
                print(f"  {result}: {family.__name__} {seed} in a series", flush=True)
    return counts


if __name__ == "__main__":
    total, seeds, names = Counter(), range(int(sys.argv[1]), int(sys.argv[2])), sys.argv[3:]
    for family in FAMILIES:
        if not names or family.__name__ in names:
            started = time.process_time()
            total += (counts := run(family, seeds))
            print(f"{family.__name__}: {dict(counts)} in {time.process_time() - started:.0f} s", flush=True)
    print(f"{total.total()} solves: {dict(total)}")
    sys.exit(total["wrong"] > 0)
