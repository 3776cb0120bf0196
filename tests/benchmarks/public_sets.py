"""Time SMOLAP from table to answer against its peers, and print a line for each problem and for each group.

    python -m tests.benchmarks.public_sets FOLDER [GROUP ...]

FOLDER has a folder for each problem, named for its set, such as `capa-8000` or `pmed5`. That holds `table.csv`, or
for two tiers `sites.csv`, `demand.csv` and `routes.csv`; and the file `arguments`, with the words that follow
`smolap location`. The groups `six` and `national` are made here. Times are processor times of whole processes.
The exit status is 1 if two proved answers differ.
"""

import argparse
import math
import statistics
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks.timing import timed

# The names of each group's problems, and how many times SMOLAP's time a peer is given before it is stopped.
GROUPS = {
    "facilities": (("cap[abc]-*", "i300-*", "m[o-t][0-9]*"), 30),
    "pmed": (("pmed*",), 50),
    "holmberg": (("holmberg*",), 15),
    "yang": (("yang*",), 5),
    "psc1": (("psc1-*",), 5),
    "six": ((), math.inf),
    "national": ((), 5),
}


class Result(NamedTuple):
    """`value` and `bound` are those of the first level that is not proved, or else of the last."""

    seconds: float
    megabytes: float
    proved: bool
    value: float | None = None
    bound: float | None = None

    def __str__(self):
        if self.proved or self.value is None or self.value > 1e19:
            return f"{'' if self.proved else '>'}{self.seconds:.1f} s"
        gap = "" if self.bound is None or not self.value else f", gap {1 - self.bound / self.value:.2%}"
        return f">{self.seconds:.0f} s, {self.value:.0f}{gap}"


def ours(*words):
    run = timed("smolap", *words, "--format", "json")
    answer, levels = run.answer, run.answer["levels"]
    value = levels[answer.get("level", 0) - 1]["achievement"] if levels else None
    return Result(
        run.processor_seconds, run.megabytes, answer["status"] == "optimal", value, answer.get("bound")
    )


def compare(folder, module, peers, patience, seconds):
    """Our result, then each peer's. Where SMOLAP has no proof, a peer gets the same time limit."""
    results = [ours("location", *(folder / "arguments").read_text().split(), "--time-limit", seconds)]
    for peer in peers:
        if results[0].proved:
            limit = min(
                [patience * results[0].seconds, *(each.seconds for each in results[1:] if each.proved)]
            )
            run = timed(f"tests.benchmarks.{module}", peer, 1e6, folder, processor_limit=limit)
        else:
            run = timed(f"tests.benchmarks.{module}", peer, seconds, folder, limit=2 * seconds)
        answer = run.answer or {"proved": False}
        figures = (answer.get(key) for key in ("proved", "value", "bound"))
        results.append(Result(run.processor_seconds, run.megabytes, *figures))
    return results


def six_goals(scratch, seed):
    """SMOLAP at 100 x 1,000, against HiGHS's lexicographic mode at 25 x 100."""
    large, small = (scratch / f"{size}.smo" for size in ("100x1000", "25x100"))
    for path in large, small:
        timed("tests.benchmarks.instances", *path.stem.split("x"), seed, path)
    peer = timed("tests.benchmarks.peers", "highs", small)
    return [
        ours("solve", large),
        Result(peer.processor_seconds, peer.megabytes, peer.answer["status"] == "optimal"),
    ]


def problems(group, args, scratch):
    patterns, patience = GROUPS[group]
    patience = args.patience or patience
    for folder in (path for pattern in patterns for path in sorted(args.folder.glob(pattern))):
        yield folder.name, compare(folder, "strong_form", ["highs", "scip"], patience, args.seconds)
    if group == "six":
        yield from ((f"six goals, seed {seed}", six_goals(scratch, seed)) for seed in range(1, 6))
    if group == "national":
        timed("tests.benchmarks.large_studies", "write", scratch)
        for folder in sorted(scratch.glob("national-*")):
            yield folder.name, compare(folder, "large_studies", ["highs"], patience, args.seconds)


def differs(results):
    values = [each.value for each in results if each.proved and each.value is not None]
    return not all(math.isclose(value, values[0], rel_tol=1e-6) for value in values)


def summary(lines):
    """The ratios are to the quicker peer. They are lower bounds if a peer was stopped, and need our proofs."""
    own = [line[0] for line in lines]
    peer = [min(line[1:], key=lambda each: (not each.proved, each.seconds)) for line in lines]
    more = "" if all(each.proved for each in peer) else ">"
    mean = statistics.geometric_mean(b.seconds / a.seconds for a, b in zip(own, peer))
    total = sum(each.seconds for each in peer) / sum(each.seconds for each in own)
    ratios = [f"{more}{ratio:.1f}" if all(each.proved for each in own) else "" for ratio in (mean, total)]
    counts = [f"{sum(each.proved for each in side)}/{len(lines)}" for side in (own, peer)]
    return *counts, *ratios, f"{max(each.megabytes for each in own):.0f} MB"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("groups", nargs="*", default=GROUPS, help=", ".join(GROUPS))
    parser.add_argument("--seconds", type=float, default=60, help="the time limit")
    parser.add_argument("--patience", type=float, help="stop a peer at this many times SMOLAP's time")
    args, groups = parser.parse_args(), {}
    print(f"{'':<27}", *(f"{name:>28}" for name in ("SMOLAP", "HiGHS", "SCIP")))
    with tempfile.TemporaryDirectory() as scratch:
        for group in args.groups:
            for name, results in problems(group, args, Path(scratch)):
                groups.setdefault(group, []).append(results)
                cells = (f"{each!s:>28}" for each in results)
                print(
                    f"{name:<20}{results[0].megabytes:4.0f} MB",
                    *cells,
                    "DIFFERS" * differs(results),
                    flush=True,
                )
    print(
        f"\n{'':<12}",
        *(f"{title:>11}" for title in ("Proved", "By a peer", "Mean ratio", "In total", "Memory")),
    )
    for group, lines in groups.items():
        print(f"{group:<12}", *(f"{cell:>11}" for cell in summary(lines)))
    return int(any(differs(line) for lines in groups.values() for line in lines))


if __name__ == "__main__":
    sys.exit(main())
