"""The `mixlib` command. Each subcommand is a module here, with `add_arguments` and `run`."""

import argparse
import io
import re
import sys
import warnings
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from typing import NoReturn

from mixlib import __version__
from mixlib.commands import say
from mixlib.errors import MixlibError
from mixlib.startup import skip_unused_imports

COMMANDS = {
    "reproduce": "run the notebooks and write the audit report",
    "lab": "open the notebooks in JupyterLab",
    "site": "write the report and the lessons as a static site, with live sliders",
    "example": "write out a small audit of a sixth paper, to start your own from",
    "lir": "fit the linear isotherm regularity to a file of densities",
    "sweep": "run a notebook over a grid of parameters",
    "simulate": "simulate Lennard-Jones mixtures with LAMMPS",
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a subcommand. A refusal is one line and a non-zero exit, with no traceback."""
    skip_unused_imports()
    typed = sys.argv[1:] if arguments is None else arguments
    # The space keeps argparse from taking -1e-3 or -0.1,0.1 for a flag.
    words = [re.sub(r"^(?=-\.?\d)", " ", word) for word in typed]
    parser = Parser(prog="mixlib", description="Five papers on mixing rules, replicated.")
    parser.add_argument("--version", action="version", version=f"mixlib {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, purpose in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose)
        if name in words[:1]:  # only the chosen one pays for its imports
            module = import_module(f"mixlib.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    chosen = parser.parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a legacy console has no σ
        sys.stdout.reconfigure(errors="replace")
    warn_once = cache(lambda text: say(f"mixlib: warning: {text}", sys.stderr))
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_: warn_once(str(message))
        try:
            return chosen.run(chosen)
        except (MixlibError, OSError) as error:
            say(f"mixlib: error: {error}", sys.stderr)
            return 1
        except KeyboardInterrupt:
            say("mixlib: interrupted", sys.stderr)
            return 130
