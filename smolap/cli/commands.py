"""The list of commands, and the way from the arguments to one of them and back to an exit status."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from smolap import __version__
from smolap.cli.output import check_output, standard_output, warn, warnings_as_messages
from smolap.model import InputError

COMMANDS = {
    "solve": "solve a model and report the plan",
    "show": "display a model",
    "examples": "list the bundled models and sample tables, or copy one",
    "convert": "save a model in another format",
    "location": "build a location model from a table of sites and centres",
    "tradeoff": "what a gain at one level costs the more important ones",
    "prices": "what a unit more of each target is worth, and what blocks a goal",
    "orders": "the plans that all orders of the priorities lead to",
    "sweep": "solve over a range of targets, service levels or demands",
    "better": "look for a plan that is better on some goal, and for ties",
    "simulate": "draw random demands against the plan",
    "payoff": "each objective alone: the payoff table and the ideal targets",
    "fuzzy": "a compromise between the levels, by fuzzy goals",
    "rank": "rank a table of candidates by entropy weights and TOPSIS",
    "transship": "the cheapest shipments when goods may be passed on",
    "compare": "models side by side, or Wilcoxon's test on paired results",
    "evaluate": "score a plan of your own against the goals and the optimum",
}

_BAD_INPUT, _FAULT, _INTERRUPTED = 2, 70, 130

_EPILOGUE = """\
MODEL is a file, or the name of a bundled example. To begin:
  smolap plants-normal          open the menus on an example
  smolap solve plants-normal    print its plan
  smolap solve --help           the options of a command

exit status: 0 done; 1 infeasible or unbounded; 2 bad input; 3 not proved"""


def main(argv: Sequence[str] | None = None) -> int:
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except KeyboardInterrupt:
        warn("interrupted")
        return _INTERRUPTED
    except InputError as error:
        warn(str(error))
    except OSError as error:
        warn(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError:
        warn("there is not enough memory for this")
    except Exception as error:  # Left to Python, a fault would exit with 1, which says "infeasible".
        warn(_described(error))
        return _FAULT
    return _BAD_INPUT


def _run(arguments: list[str]) -> int:
    if arguments and arguments[0] in COMMANDS:
        name, *arguments = arguments
        command = import_module(f"smolap.cli.{name}")
        parser = argparse.ArgumentParser(f"smolap {name}", description=command.__doc__, allow_abbrev=False)
    else:
        command, parser = import_module("smolap.cli.menus"), _top_parser()
    command.declare(parser)
    try:
        args = parser.parse_intermixed_args(arguments)
    except SystemExit as stop:  # The help, the version or a usage error has been printed.
        with standard_output() as stream:
            stream.flush()
        return int(stop.code or 0)
    check_output(args)
    with warnings_as_messages():
        return int(command.run(args))


def _top_parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:<11}{summary}" for name, summary in COMMANDS.items())
    parser = argparse.ArgumentParser(
        "smolap",
        usage="smolap [MODEL]\n       smolap COMMAND ...",
        description="Goal programming and plant location under uncertain demand.\n"
        f"With no command, the menus open.\n\ncommands:\n{listing}",
        epilog=_EPILOGUE,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"smolap {__version__}")
    return parser


def _described(error: Exception) -> str:
    import traceback

    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"a fault in SMOLAP itself, at {place.filename}, line {place.lineno}: {error!r}"
