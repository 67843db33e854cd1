"""`mixlib example`: write out a small audit, as the start of one's own."""

import argparse
from pathlib import Path

from mixlib.errors import InputError
from mixlib.files import write_atomically
from mixlib.resources import SIXTH_PAPER


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("sixth_paper"),
        metavar="DIR",
        help="where to write its notebook and its printed values (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> int:
    (notebook,) = SIXTH_PAPER.glob("*.ipynb")
    targets = {
        source: arguments.folder / source.name
        for source in (notebook, notebook.with_suffix(".csv"))
    }
    for target in targets.values():
        if target.exists():
            raise InputError(
                f"{target} is there already, and may hold your work: choose another DIR"
            )
    for source, target in targets.items():
        write_atomically(target, source.read_bytes())
    print(f"Wrote {' and '.join(map(str, targets.values()))}")
    print(f'To run it: mixlib reproduce "{targets[notebook]}"')
    return 0
