"""What the commands share: their flags, and a line about each notebook as it ends."""

import argparse
import sys
from pathlib import Path

from mixlib.audit import document, parameters
from mixlib.audit.notebooks import with_evidence
from mixlib.audit.runner import Job, Outcome, run_notebooks
from mixlib.commands import say
from mixlib.resources import shipped_notebooks


def add_batch_arguments(parser: argparse.ArgumentParser, out: str) -> None:
    add = parser.add_argument
    add("notebooks", nargs="*", metavar="NOTEBOOK", help="a name or a path (default: all shipped)")
    add(
        "-p",
        dest="parameters",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter in each chosen notebook that has it",
    )
    add("--out", type=Path, default=Path(out), metavar="DIR", help="(default: %(default)s)")


def chosen_jobs(arguments: argparse.Namespace) -> dict[str, Job]:
    """Each notebook with its parameters, by its name."""
    notebooks = with_evidence(arguments.notebooks or shipped_notebooks())
    parameters.checked([notebook.content for notebook in notebooks], arguments.parameters)
    return {
        notebook.name: (notebook, parameters.overrides(notebook.content, arguments.parameters))
        for notebook in notebooks
    }


def announce(name: str, outcome: Outcome, done: int, total: int) -> None:
    """Print a line about a run that has ended."""
    if outcome.error:
        say(f"[{done}/{total}] {name} failed in {outcome.error}", sys.stderr)
    else:
        say(f"[{done}/{total}] {name} took {outcome.seconds:.0f} s")


def run_batch(jobs: dict[str, Job]) -> tuple[document.Audit, dict[str, Outcome]]:
    """Run notebooks side by side. Gives their audit, and their outcomes in the order given."""
    say(f"Running {', '.join(jobs)}")
    outcomes = dict.fromkeys(jobs, Outcome())
    for done, (name, outcome) in enumerate(run_notebooks(jobs), 1):
        outcomes[name] = outcome
        announce(name, outcome, done, len(jobs))
    audit = document.assemble(outcomes, {name: outcomes[name].parameters for name in jobs})
    for notebook in audit["run"]["notebooks"]:
        if notebook["error"] != outcomes[notebook["name"]].error:  # its parts would not join
            say(f"{notebook['name']} failed in {notebook['error']}", sys.stderr)
    return audit, outcomes
