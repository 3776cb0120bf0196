"""A made-up study of 100 sites and 1,000 centres under a planner's other goals, and sweeps of it.

    python -m tests.benchmarks.other_goals [goals] [sweeps] [curve] [TABLE ...]

`goals` times `smolap location` for each set of goals. `sweeps` times `smolap sweep` against one `smolap solve` for each
of its runs, and `curve` does the same for a trade-off curve and its points. Each TABLE, such as a public problem, is
swept for the least total cost. Times are processor times of whole processes, on one core.
"""

import csv
import os
import random
import sys
import tempfile
from pathlib import Path

import smolap
from smolap.analysis.curve import curve as trade_off_curve
from smolap.analysis.shared.sweep_axes import axis, scenario
from tests.benchmarks.public_sets import ours
from tests.benchmarks.timing import timed

GOALS = {
    "total cost": "demand,capacity,total",
    "two sites open already": "open,demand,capacity,total --open S3,S20",
    "minimum loads of 60%": "demand,capacity,total",
    "every centre within reach": "demand,capacity,reach,total --reach 250",
    "75% of demand within reach": "demand,capacity,cover,total --reach 120 --cover 75%",
    "transport, with total cost relaxed": "demand,capacity,total,transport --relax 3=2%",
    "a small budget, ranked above demand": "capacity,budget,demand,transport --budget 2000000",
    "the same, with overloads allowed": "demand,budget,capacity,transport --budget 2000000",
    "the longest route from 10 sites": "demand,sites,farthest,transport --sites 0-10",
    "the same, with capacities": "demand,capacity,sites,farthest,total --sites 0-10",
    "one source for each centre": "demand,capacity,single,total",
}
SWEPT = {"goals": "demand,capacity,budget,transport,total,sites", "budget": 6_000_000, "sites": 12, "rate": 1}
SWEEPS = {"sites": "10:19:1", "rhs:budget": "5100000:6000000:100000", "demand": "80%:125%:5%"}


def write_table(path, minimum=0.0):
    """The centres lie in 25 clusters, with log-normal demands. A site has one of three capacities."""
    rng = random.Random(1)
    clusters = [(rng.uniform(0, 1000), rng.uniform(0, 1000)) for _ in range(25)]
    points = [[round(rng.gauss(x, 60), 1) for x in rng.choice(clusters)] for _ in range(1000)]
    demands = [round(rng.lognormvariate(4, 1)) + 1 for _ in points]
    lines = [["place", "x", "y", "demand", "fixed cost", "capacity", "minimum"]]
    for i, point in enumerate(rng.sample(points, 100), 1):
        capacity = round(rng.choice([0.08, 0.12, 0.2]) * sum(demands))
        cost = round(200_000 + 20 * capacity * rng.uniform(0.7, 1.3), -3)
        lines.append([f"S{i}", *point, "", cost, capacity, round(minimum * capacity)])
    lines += [
        [f"C{j}", *point, demand, "", "", ""] for j, (point, demand) in enumerate(zip(points, demands), 1)
    ]
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows(lines)
    return path


def goals(scratch):
    for name, words in GOALS.items():
        table = write_table(scratch / "table.csv", 0.6 if name.startswith("minimum") else 0)
        result = ours("location", table, "--rate", 1, "--time-limit", 30, "--goals", *words.split())
        print(f"{name:<40}{result.megabytes:4.0f} MB  {result}", flush=True)


def sweeps(scratch):
    model = smolap.location(write_table(scratch / "table.csv"), **SWEPT)
    for what, values in SWEEPS.items():
        sweep(model, what, values, scratch)


def sweep(model, what, values, scratch):
    smolap.save(model, scratch / "all.smo")
    together = timed("smolap", "sweep", scratch / "all.smo", "--vary", f"{what}={values}")
    compare(what, together, model, axis(model, what, values), scratch)


def curve(scratch):
    """Of transport against total cost. Separately, each solve asks for a lower total cost than the last one gave."""
    model = smolap.location(write_table(scratch / "table.csv"), **SWEPT | {"budget": 5_000_000})
    smolap.save(model, scratch / "all.smo")
    together = timed("smolap", "tradeoff", scratch / "all.smo", "--curve", "4,5")
    totals = [int(point.y) for point in trade_off_curve(model, 3, 4).points]
    targets = axis(model, "rhs:total cost", [totals[0] + 1] + [total - 1 for total in totals[:-1]])
    compare("curve", together, model, targets, scratch, "--order", "1,2,3,5,4,6")


def compare(name, together, model, varied, scratch, *options):
    whole, apart = together.processor_seconds, 0
    for value in varied.values:
        smolap.save(scenario(model, [varied], [value]), scratch / "one.smo")
        apart += timed("smolap", "solve", scratch / "one.smo", *options).processor_seconds
    times = f"together {whole:.1f} s, separately {apart:.1f} s: {apart / whole:.1f} times"
    print(f"{name:<12}{len(varied.values):3} runs, {times}", flush=True)


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as folder:
        for part in goals, sweeps, curve:
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part(Path(folder))
        for table in filter(os.path.isfile, sys.argv[1:]):
            print(table)
            for what in "demand", "capacity":
                model = smolap.location(table, goals=GOALS["total cost"])
                sweep(model, what, SWEEPS["demand"], Path(folder))
