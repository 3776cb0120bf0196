"""Arguments in, report out.

A command is a module of this package with `declare(parser)` and `run(args) -> exit status`, and a line in
`commands.COMMANDS`. Only the command that is asked for is imported.
"""

from smolap.cli.commands import main

__all__ = ["main"]
