"""The clock, the cancel flag and the counters of one solve."""

import math
import time
from collections.abc import Callable
from typing import Protocol

from smolap.engine import tolerances as tol
from smolap.engine.result import Progress, Reason


class CancelFlag(Protocol):
    """A `threading.Event`, or anything that can be asked in the same way."""

    def is_set(self) -> bool: ...


class Stop(Exception):
    """Ends a solve early. Whoever holds the best plan so far catches it."""

    def __init__(self, reason: Reason) -> None:
        self.reason = reason


class NumericalTrouble(Stop):
    """Rounding errors leave no verdict that can be verified."""

    def __init__(self) -> None:
        super().__init__("numerical trouble")


class Monitor:
    def __init__(
        self,
        time_limit: float | None = None,
        progress: Callable[[Progress], None] | None = None,
        cancel: CancelFlag | None = None,
    ) -> None:
        self._started = self._reported = time.monotonic()
        self._progress, self._cancel = progress, cancel
        self.deadline = self._started + (math.inf if time_limit is None else time_limit)
        self.level: int | None = None
        self.best, self.bound = math.inf, -math.inf
        self.step: float | None = None
        self.iterations = self.nodes_generated = self.nodes_evaluated = self.improvements = 0

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    def begin(self, level: int | None) -> None:
        self.level, self.best, self.bound = level, math.inf, -math.inf

    def check(self) -> None:
        """Report if that is due, and raise Stop if the solve must end. Every long loop calls this."""
        now = time.monotonic()
        if self._progress and now - self._reported >= tol.REPORT_SECONDS:
            self._reported = now
            self._progress(self.snapshot())
        if self._cancel and self._cancel.is_set():
            raise Stop("cancelled")
        if now >= self.deadline:
            raise Stop("time limit")

    def snapshot(self) -> Progress:
        return Progress(
            time.monotonic() - self._started,
            self.level,
            _if_finite(self.best),
            _if_finite(self.bound),
            self.iterations,
            self.nodes_generated,
            self.nodes_evaluated,
            self.improvements,
            self.step,
        )


class SideMonitor(Monitor):
    """For a side solve, which stops with the main one at the latest, and leaves its progress alone."""

    def __init__(self, main: Monitor, time_limit: float = math.inf) -> None:
        super().__init__(min(time_limit, main.seconds_left))
        self._main = main

    def check(self) -> None:
        self._main.check()
        super().check()


def _if_finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
