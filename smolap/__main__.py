"""The `smolap` program; `python -m smolap` is the same."""

import os
import sys
import threading

from smolap.cli import main


def run() -> None:
    status = main()
    # A cancelled search of HiGHS's may take seconds to notice. The report is out, so nobody should wait for it.
    if any(thread.name.startswith("highs") for thread in threading.enumerate()):
        os._exit(status)
    sys.exit(status)


if __name__ == "__main__":
    run()
