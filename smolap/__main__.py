"""`python -m smolap` is the same as `smolap`."""

import sys

from smolap.cli import main

if __name__ == "__main__":
    sys.exit(main())
