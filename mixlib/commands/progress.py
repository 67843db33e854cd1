"""Running notebooks for a command, with a line about each as it ends."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any

from mixlib.audit import document
from mixlib.audit.notebooks import Notebook
from mixlib.audit.runner import Outcome, run_notebooks


def announce(name: str, outcome: Outcome, done: int, total: int) -> None:
    """Print a line about a run that has ended."""
    if outcome.error:
        print(f"[{done}/{total}] {name} failed in {outcome.error}", file=sys.stderr)
    else:
        print(f"[{done}/{total}] {name} took {outcome.seconds:.0f} s")


def run_batch(
    notebooks: Sequence[Notebook], overrides: Mapping[str, dict[str, Any]] | None = None
) -> tuple[document.Audit, dict[str, Outcome]]:
    """Run notebooks side by side. Gives their audit, and their outcomes in the order given."""
    parameters = overrides or {notebook.name: {} for notebook in notebooks}
    print(f"Running {', '.join(notebook.name for notebook in notebooks)}")
    # The length of its code stands in for running time. The longest go first, to keep cores busy.
    longest_first = sorted(notebooks, key=_length_of_code, reverse=True)
    jobs = {notebook.name: (notebook, parameters[notebook.name]) for notebook in longest_first}
    finished = {}
    for name, outcome in run_notebooks(jobs):
        finished[name] = outcome
        announce(name, outcome, len(finished), len(jobs))
    outcomes = {notebook.name: finished[notebook.name] for notebook in notebooks}
    audit = document.assemble(outcomes, parameters)
    for notebook in audit["run"]["notebooks"]:
        if notebook["error"] != outcomes[notebook["name"]].error:  # its parts would not join
            print(f"{notebook['name']} failed in {notebook['error']}", file=sys.stderr)
    return audit, outcomes


def _length_of_code(notebook: Notebook) -> int:
    return sum(len(cell.source) for cell in notebook.content.cells if cell.cell_type == "code")
