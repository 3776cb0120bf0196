"""A long run as the terminal sees it: one line of progress on standard error, and Ctrl-C to cancel."""

import math
import shutil
import signal
import sys
import threading
import time
from types import FrameType

from smolap.engine import Progress
from smolap.model.wording import counted, number

_QUIET_SECONDS = 0.5
_SECONDS_APART = 0.1


class Watch:
    """`with Watch() as watch: solve(model, options, progress=watch.progress, cancel=watch.cancel)`

    A first Ctrl-C sets `cancel`, so that the run ends with what it has; a second gives up at once.
    Progress shows only on a terminal, and only once the run has proved slow.
    """

    def __init__(self) -> None:
        self.cancel = threading.Event()
        self._terminal = sys.stderr.isatty()
        self._due = time.monotonic() + _QUIET_SECONDS
        self._shown = 0
        self._handles_signals = threading.current_thread() is threading.main_thread()

    def __enter__(self) -> "Watch":
        if self._handles_signals:
            self._previous = signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *error: object) -> None:
        if self._handles_signals:
            signal.signal(signal.SIGINT, self._previous)
        if self._shown:
            self._write("")

    def _interrupt(self, number: int, frame: FrameType | None) -> None:
        if self.cancel.is_set():
            raise KeyboardInterrupt
        self.cancel.set()

    def progress(self, progress: Progress) -> None:
        """The `progress` of one solve."""
        if self._terminal:
            parts = [] if progress.level is None else [f"level {progress.level + 1}"]
            for name, value in ("best", progress.best), ("bound", progress.bound), ("step", progress.step):
                if value is not None and math.isfinite(value):
                    parts.append(f"{name} {number(value)}")
            if progress.nodes_evaluated:
                parts.append(counted(progress.nodes_evaluated, "node"))
            self.say(", ".join([*parts, f"{progress.seconds:.1f} s"]))

    def count(self, tally: tuple[int, int | None]) -> None:
        """The `progress` of a run of many solves."""
        done, total = tally
        self.say(f"{done:,} of {total:,} done" if total else f"{done:,} done")

    def say(self, text: str) -> None:
        if self._terminal and time.monotonic() >= self._due:
            self._due = time.monotonic() + _SECONDS_APART
            self._write(f"{text} ({'stopping' if self.cancel.is_set() else 'Ctrl-C stops'})")

    def _write(self, text: str) -> None:
        text = text[: shutil.get_terminal_size().columns - 1]
        print(f"\r{text:<{self._shown + 2}}\r{text}", end="", file=sys.stderr, flush=True)
        self._shown = len(text)
