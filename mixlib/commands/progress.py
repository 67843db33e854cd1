"""What the commands share: their flags, and a line about each notebook as it ends."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mixlib.audit import document
from mixlib.audit.notebooks import with_evidence
from mixlib.audit.parameters import checked, overrides
from mixlib.audit.runner import Job, Outcome, run_notebooks
from mixlib.commands import say
from mixlib.resources import shipped_notebooks


def add_parameters(parser: argparse.ArgumentParser, value: str, **options: Any) -> None:
    pair = "NAME", value
    parser.add_argument("-p", nargs=2, action="append", default=[], metavar=pair, **options)


def add_batch_arguments(parser: argparse.ArgumentParser, out: str) -> None:
    add = parser.add_argument
    add("notebooks", nargs="*", metavar="NOTEBOOK", help="a name or a path (default: all shipped)")
    add_parameters(parser, "VALUE", help="set a parameter in each chosen notebook that has it")
    add("--out", type=Path, default=out, metavar="DIR", help="(default: %(default)s)")


def chosen_jobs(arguments: argparse.Namespace) -> dict[str, Job]:
    """Each notebook with its parameters, by its name."""
    notebooks = with_evidence(arguments.notebooks or shipped_notebooks())
    texts = checked({name for each in notebooks for name in each.defaults}, arguments.p)
    return {each.name: (each, overrides(each.defaults, texts)) for each in notebooks}


def announced(
    jobs: dict[str, Job], scheduler: str | None = None, workers: int | None = None
) -> Iterator[tuple[str, Outcome]]:
    """Run notebooks, and print a line as each ends."""
    for done, (name, outcome) in enumerate(run_notebooks(jobs, scheduler, workers), 1):
        if outcome.error:
            say(f"[{done}/{len(jobs)}] {name} failed in {outcome.error}", sys.stderr)
        else:
            say(f"[{done}/{len(jobs)}] {name} took {outcome.seconds:.0f} s")
        yield name, outcome


def run_batch(jobs: dict[str, Job]) -> tuple[document.Audit, dict[str, Outcome]]:
    """Run notebooks side by side. Gives their audit, and their outcomes in the order given."""
    say(f"Running {', '.join(jobs)}")
    ended = dict(announced(jobs))
    outcomes = {name: ended[name] for name in jobs}
    audit = document.assemble(outcomes, {name: outcomes[name].parameters for name in jobs})
    for notebook in audit["run"]["notebooks"]:
        if notebook["error"] != outcomes[notebook["name"]].error:  # its parts would not join
            say(f"{notebook['name']} failed in {notebook['error']}", sys.stderr)
    return audit, outcomes
