"""The lines that tell how far a run of notebooks has come."""

import sys
from collections.abc import Iterable, Iterator

from mixlib.audit.runner import Outcome


def announced(runs: Iterable[tuple[str, Outcome]], total: int) -> Iterator[tuple[str, Outcome]]:
    """Pass each run on as it ends, with a line about it."""
    for done, (name, outcome) in enumerate(runs, 1):
        if outcome.error:
            print(f"[{done}/{total}] {name} failed in {outcome.error}", file=sys.stderr)
        else:
            print(f"[{done}/{total}] {name} took {outcome.seconds:.0f} s")
        yield name, outcome
