"""`mixlib sweep`: one notebook over a grid of parameters, gathered in one table."""

import argparse
from pathlib import Path

import pandas as pd

from mixlib import outbox
from mixlib.audit import parameters
from mixlib.audit.notebooks import with_evidence
from mixlib.audit.runner import run_notebooks
from mixlib.audit.sweeping import Sweep
from mixlib.commands import say
from mixlib.commands.progress import announce


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("notebook", metavar="NOTEBOOK", help="a shipped notebook's name, or a path")
    add(
        "-p",
        dest="parameters",
        nargs=2,
        action="append",
        required=True,
        metavar=("NAME", "V1,V2,..."),
        help='one axis of the grid; values that are lists go in brackets: "[1,2],[1,3]"',
    )
    add("--out", type=Path, metavar="DIR", help="(default: results/sweep_NOTEBOOK)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--workers", type=int, metavar="N", help="runs at a time (default: every core)")


def run(arguments: argparse.Namespace) -> int:
    notebooks = with_evidence([arguments.notebook])
    name = notebooks[0].name
    out = arguments.out or Path("results", f"sweep_{name}")
    defaults = parameters.checked([each.content for each in notebooks], arguments.parameters)
    grid = parameters.grid(defaults, arguments.parameters)
    sweep = Sweep(notebooks, grid, out)
    say(f"{len(grid)} runs of {name}, {len(grid) - len(sweep.waiting)} already done")

    jobs = sweep.jobs()
    outcomes = run_notebooks(jobs, arguments.scheduler, arguments.workers)
    for done, (job, outcome) in enumerate(outcomes, 1):
        sweep.take(job, outcome)
        announce(job, outcome, done, len(jobs))

    table = pd.DataFrame(sweep.tabulate()).drop(columns=["error", "run"], errors="ignore")
    say(table.to_string(index=False, na_rep="", float_format=outbox.brief, line_width=120))
    say(f"The table is {out / 'results.csv'}")
    return int((table["status"] != "done").any())
