"""Time the first menu against an empty Textual app: `python -m tests.benchmarks.startup`.

Each is started as a new process on a terminal of 80 x 24, by turns, and timed until its first frame is drawn.
A first round, not counted, compiles the bytecode, as installing does. The exit status is 1 if the menu
takes more than 1.5 times as long.
"""

import fcntl
import os
import statistics
import struct
import subprocess
import sys
import tempfile
import termios
import time

RUNS = 15
LIMIT = 1.5
DRAWN = b"EXIT"

MENUS = "from smolap.cli import main; main()"
EMPTY = f"""
import os
from textual.app import App

class Empty(App):
    def on_ready(self):
        os.write(1, {DRAWN!r})

Empty().run()
"""
PROGRAMS = {
    "empty Textual app": [EMPTY],
    "smolap": [MENUS],
    "smolap plants-normal": [MENUS, "plants-normal"],
}


def first_frame(arguments, state):
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
    compiled = {"PYTHONPYCACHEPREFIX": state, "PYTHONDONTWRITEBYTECODE": ""}
    environment = os.environ | compiled | {"XDG_STATE_HOME": state, "TERM": "xterm-256color"}
    began = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-c", *arguments], stdin=theirs, stdout=theirs, stderr=theirs, env=environment
    ) as process:
        os.close(theirs)
        try:
            seen = b""
            while DRAWN not in seen:
                seen += os.read(ours, 65536)
            return time.perf_counter() - began
        finally:
            process.kill()
            os.close(ours)


def main():
    with tempfile.TemporaryDirectory() as state:
        rounds = [[first_frame(program, state) for program in PROGRAMS.values()] for _ in range(RUNS + 1)]
    medians = [statistics.median(times[1:]) for times in zip(*rounds)]
    for name, median in zip(PROGRAMS, medians):
        print(f"{name:22} {median:6.3f} s  {median / medians[0]:5.2f} times")
    return int(max(medians) > LIMIT * medians[0])


if __name__ == "__main__":
    sys.exit(main())
