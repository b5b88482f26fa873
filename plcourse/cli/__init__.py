"""The command line. Each subcommand is a module with ``add_options`` and ``run``."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from plcourse.cli import analyze, assign, exam, grade, handout, slides, start
from plcourse.inputs.messages import with_flags
from plcourse.reporting.summary import printable
from plcourse.version import __version__


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Give the one message, without the lines of usage that would bury it."""
        self.exit(2, f"plcourse: error: {message}. See {self.prog} --help.\n")


def _tell(message: object) -> None:
    print(printable(f"Note: {with_flags(message, analyze.FLAGS)}", sys.stderr), file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one subcommand. A user's mistake ends in one message and exit status 2."""
    parser = _Parser(prog="plcourse", description="Fit and test power laws.")
    parser.add_argument("--version", action="version", version=f"plcourse {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (analyze, start, handout, slides, assign, exam, grade):
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        command.set_defaults(run=module.run)
        module.add_options(command)
    options = parser.parse_args(arguments)

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a path may hold any character
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _tell(message)
            for note in options.run(options):
                sys.stdout.flush()
                _tell(note)
        sys.stdout.flush()
    except BrokenPipeError:  # such as `| head`; Python would complain again on leaving
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        parser.exit(130, "plcourse: interrupted\n")
    except MemoryError:
        fewer = "fewer --jobs, or " if getattr(options, "jobs", None) not in (None, 1) else ""
        parser.exit(2, f"plcourse: error: out of memory. Try {fewer}a subsample.\n")
    except (ValueError, OSError) as error:
        message = with_flags(error, analyze.FLAGS)
        if isinstance(error, OSError) and error.filename:
            message = f"{error.strerror}: {str(error.filename)!r}. Check the path."
        parser.exit(2, f"plcourse: error: {message}\n")
