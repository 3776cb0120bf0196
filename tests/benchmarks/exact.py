"""The exact method on 16 x 50 stochastic models: `python -m tests.benchmarks.exact`.

Each is solved with the penalty first, and with capacity and budget above it; the two stages run beside it for
comparison. The exit status is 1 unless the exact method proves them all.
"""

import sys

from smolap.engine import Options, solve
from smolap.model import edits
from tests.benchmarks.instances import stochastic

ORDERS = {"penalty first": range(6), "capacity, budget, penalty": [1, 2, 0, 3, 4, 5]}


def main():
    solve(stochastic(16, 5, 0))  # The solvers load with the first solve.
    proved = True
    for seed in range(1, 6):
        for name, order in ORDERS.items():
            model = edits.with_order(stochastic(16, 50, seed, uniform=seed == 5), order)
            exact, stages = (solve(model, Options(method=method)) for method in ("exact", "two-stage"))
            proved &= exact.status == "optimal"
            figures = (
                f"{s.method} {s.status} {s.plan.penalty.expected:,.2f} in {s.progress.seconds:.2f} s"
                for s in (exact, stages)
            )
            print(f"seed {seed}, {name}:", "; ".join(figures), flush=True)
    return 0 if proved else 1


if __name__ == "__main__":
    sys.exit(main())
