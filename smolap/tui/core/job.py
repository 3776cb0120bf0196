"""Work that runs on another thread, so that the screen stays responsive."""

import asyncio
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Generic, TypeVar

from smolap.library.input_warnings import warnings_sent_to

T = TypeVar("T")

# One thread for every solve of the process: HiGHS has deadlocked when called from short-lived ones.
SOLVER = ThreadPoolExecutor(1, "solver")


class Job(Generic[T]):
    """Work that `solves` is called with the library's keywords `progress` and `cancel`."""

    def __init__(self, work: Callable[..., T], *, solves: bool) -> None:
        self.solves = solves
        self.cancel = threading.Event()
        self.latest: Any = None
        self.began = time.monotonic()
        self.warnings: list[str] = []
        self.future = asyncio.get_running_loop().run_in_executor(SOLVER if solves else None, self._run, work)

    def _run(self, work: Callable[..., T]) -> T:
        with warnings_sent_to(self.warnings.append):
            return work(progress=self._progress, cancel=self.cancel) if self.solves else work()

    def _progress(self, latest: Any) -> None:
        self.latest = latest
