"""`mixlib sweep`: one notebook over a grid of parameters, gathered in one table."""

import argparse
from pathlib import Path

import pandas as pd

from mixlib import outbox
from mixlib.audit import parameters
from mixlib.audit.notebooks import with_evidence
from mixlib.audit.sweeping import Sweep
from mixlib.commands import add_cluster_arguments, say
from mixlib.commands.progress import add_parameters, announced


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("notebook", metavar="NOTEBOOK", help="a shipped notebook's name, or a path")
    meaning = 'one axis of the grid; values that are lists go in brackets: "[1,2],[1,3]"'
    add_parameters(parser, "V1,V2,...", required=True, help=meaning)
    add("--out", type=Path, metavar="DIR", help="(default: results/sweep_NOTEBOOK)")
    add_cluster_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    notebooks = with_evidence([arguments.notebook])
    name = notebooks[0].name
    out = arguments.out or Path("results", f"sweep_{name}")
    grid = parameters.grid(notebooks[-1].defaults | notebooks[0].defaults, arguments.p)
    sweep = Sweep(notebooks, grid, out)
    say(f"{len(grid)} runs of {name}, {len(sweep.stored)} already done")

    for job, outcome in announced(sweep.jobs(), arguments.scheduler, arguments.workers):
        sweep.take(job, outcome)

    table = pd.DataFrame(sweep.tabulate()).drop(columns=["error", "run"], errors="ignore")
    say(table.to_string(index=False, na_rep="", float_format=outbox.brief, line_width=120))
    say(f"The table is {out / 'results.csv'}")
    return int((table["status"] != "done").any())
