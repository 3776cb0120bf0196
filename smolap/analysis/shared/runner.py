"""Many solves in one run: counted, cancellable, and run on several cores when that saves time."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, TypedDict

from smolap.analysis.shared.cluster import Cluster
from smolap.analysis.shared.workers import Workers, cores
from smolap.engine import Options, SolveResult, solve
from smolap.engine.warm_start import WarmStart
from smolap.model import Model
from smolap.model.errors import MAX_RUNS, check_count

WORKER_COST = 1.0  # About the seconds that a process takes to load the solvers.
_MOST_SUBMITTED = 256  # Jobs handed to an executor at a time.
_POLL = 0.05  # Seconds between polls for a cancel.
_WORKERS_WARM_START = WarmStart()  # In a worker, the jobs that it is given make one series.

Job = tuple[Model, Options]


class Tally(NamedTuple):
    """How far a run has come. `total` is None where it cannot be known beforehand."""

    done: int
    total: int | None


class Control(TypedDict, total=False):
    """The keywords that every analysis takes.

    progress  called with a Tally, on the caller's thread
    cancel    once set, the analysis returns what it has, marked as cut short
    executor  runs the independent solves; without one, worker processes start if the run is long enough
    scheduler the address of a Dask cluster that runs them
    """

    progress: Callable[[Tally], None] | None
    cancel: threading.Event | None
    executor: Executor | None
    scheduler: str | None


def check_runs(count: int) -> None:
    check_count(count, MAX_RUNS, "runs")


class Runner:
    """Use it in a `with` block, which ends any worker processes or connection that it has started."""

    def __init__(self, control: Control, total: int | None = None) -> None:
        self.done, self.total = 0, total
        self.cancel = control.get("cancel") or threading.Event()
        self._progress = control.get("progress")
        self._executor = control.get("executor")
        self._workers: Executor | None = None
        if address := control.get("scheduler"):
            self._executor = self._workers = Cluster(address)
        self._seconds = 0.0
        self._warm_start = WarmStart()

    def __enter__(self) -> "Runner":
        return self

    def __exit__(self, *error: object) -> None:
        if self._workers:
            self._workers.shutdown()

    @property
    def cancelled(self) -> bool:
        return self.cancel.is_set()

    def solve(self, model: Model, options: Options) -> SolveResult:
        """One solve, on this thread. After a cancel it is not begun, and its status is "stopped"."""
        if self.cancelled:
            return _not_run((model, options))
        began = time.perf_counter()
        solution = _solve_warm(model, options, self._warm_start, self.cancel)
        self._seconds += time.perf_counter() - began if self.done else 0
        self._count()
        return solution

    def solve_all(self, jobs: Sequence[Job]) -> list[SolveResult]:
        """A solution for each job, in order, whatever its status."""
        solutions: list[SolveResult] = []
        while len(solutions) < len(jobs):
            if not self.cancelled and (executor := self._executor_for(len(jobs) - len(solutions))):
                return solutions + self._distribute(jobs[len(solutions) :], executor)
            solutions.append(self.solve(*jobs[len(solutions)]))
        return solutions

    def batch_size(self, ahead: int) -> int:
        """How many solves to submit at once, where each may make some of those `ahead` unnecessary."""
        return 2 * cores() if self._executor_for(min(ahead, self.done)) else 1

    def _executor_for(self, jobs: int) -> Executor | None:
        """Start a worker for every `2 * WORKER_COST` seconds of work left.

        The first solve is no guide to that: it loads the solvers, and has no warm start.
        """
        if not self._executor and self.done > 1:
            ahead = self._seconds / (self.done - 1) * jobs
            count = min(cores(), jobs, int(ahead / (2 * WORKER_COST)))
            if count > 1:
                self._executor = self._workers = Workers(count)
        return self._executor

    def _distribute(self, jobs: Sequence[Job], executor: Executor) -> list[SolveResult]:
        found: dict[int, SolveResult] = {}
        for position, future in self._finished(jobs, executor):
            try:
                found[position] = replace(future.result(), model=jobs[position][0])
                self._count()
            except BrokenExecutor:
                if executor is not self._workers:
                    raise
                found[position] = self.solve(*jobs[position])
        return [found.get(position) or _not_run(job) for position, job in enumerate(jobs)]

    def _finished(self, jobs: Sequence[Job], executor: Executor) -> Iterator[tuple[int, Future[SolveResult]]]:
        waiting = enumerate(jobs)
        running: dict[Future[SolveResult], int] = {}
        try:
            while not self.cancelled:
                for position, job in islice(waiting, _MOST_SUBMITTED - len(running)):
                    if self.cancelled:
                        return
                    running[executor.submit(_solve_remotely, *job)] = position
                if not running:
                    return
                for future in wait(running, _POLL, FIRST_COMPLETED).done:
                    yield running.pop(future), future
        finally:
            for future in running:
                future.cancel()

    def _count(self) -> None:
        self.done += 1
        if self._progress:
            self._progress(Tally(self.done, self.total))


def _solve_warm(
    model: Model, options: Options, warm_start: WarmStart, cancel: threading.Event | None = None
) -> SolveResult:
    solution = solve(model, replace(options, warm_start=warm_start), cancel=cancel)
    return replace(solution, options=replace(solution.options, warm_start=None))


def _solve_remotely(model: Model, options: Options) -> SolveResult:
    """The caller has the model already, so it is not sent back."""
    return replace(_solve_warm(model, options, _WORKERS_WARM_START), model=Model())


def _not_run(job: Job) -> SolveResult:
    return SolveResult(job[0], "stopped", reason="cancelled", options=job[1])
