"""`mixlib example`: write out a small audit, as the start of one's own."""

import argparse
from pathlib import Path

from mixlib.errors import InputError
from mixlib.files import save
from mixlib.resources import SIXTH_PAPER


def add_arguments(parser: argparse.ArgumentParser) -> None:
    meaning = "where to write its notebook and its printed values (default: %(default)s)"
    parser.add_argument("DIR", nargs="?", type=Path, default="sixth_paper", help=meaning)


def run(arguments: argparse.Namespace) -> int:
    (notebook,) = SIXTH_PAPER.glob("*.ipynb")
    files = {path.name: path.read_bytes() for path in (notebook, notebook.with_suffix(".csv"))}
    for name in files:
        if (arguments.DIR / name).exists():
            raise InputError(f"{arguments.DIR / name} may hold your work: choose another DIR")
    save(arguments.DIR, files)
    print(f"Wrote {' and '.join(files)} in {arguments.DIR}")
    print(f'To run it: mixlib reproduce "{arguments.DIR / notebook.name}"')
    return 0
