"""`mixlib sweep`: one notebook over a grid of parameters, gathered in one table."""

import argparse
import itertools
from pathlib import Path
from typing import Any

import pandas as pd

from mixlib import outbox
from mixlib.audit.notebooks import Notebook, with_evidence
from mixlib.audit.parameters import check_names, declared, split
from mixlib.audit.runner import run_notebooks
from mixlib.audit.sweeping import Sweep
from mixlib.commands.progress import announce
from mixlib.errors import InputError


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
        help="one axis of the grid; values that are lists go in brackets: [1,2],[1,3]",
    )
    add("--out", type=Path, metavar="DIR", help="(default: results/sweep_NOTEBOOK)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--workers", type=int, metavar="N", help="runs at a time (default: every core)")


def run(arguments: argparse.Namespace) -> int:
    notebooks = with_evidence([arguments.notebook])
    name = notebooks[0].name
    out = arguments.out or Path("results", f"sweep_{name}")
    grid = _grid(notebooks, arguments.parameters)
    sweep = Sweep(notebooks, grid, out)
    print(f"{len(grid)} runs of {name}, {len(grid) - len(sweep.waiting)} already done")

    jobs = sweep.jobs()
    outcomes = run_notebooks(jobs, arguments.scheduler, arguments.workers)
    for done, (job, outcome) in enumerate(outcomes, 1):
        sweep.take(job, outcome)
        announce(job, outcome, done, len(jobs))

    table = pd.DataFrame(sweep.tabulate()).drop(columns=["error", "run"], errors="ignore")
    print(table.to_string(index=False, na_rep="", float_format=outbox.brief, line_width=120))
    print(f"The table is {out / 'results.csv'}")
    return int((table["status"] != "done").any())


def _grid(notebooks: list[Notebook], given: list[list[str]]) -> list[dict[str, Any]]:
    """Every combination of the values, each once."""
    owners = {name: each for each in reversed(notebooks) for name in declared(each.content)}
    check_names((name for name, _ in given), owners)
    axes = {}
    for name, text in given:
        values = split(text)
        if not values:
            raise InputError(f"the parameter {name!r} has no values")
        takes_list = isinstance(declared(owners[name].content)[name], list | tuple)
        if takes_list and not values[0].startswith(("[", "(")):
            raise InputError(f"{name!r} is a list, so put each value in brackets: [{text}],[...]")
        axes[name] = [owners[name].read_parameter(name, value) for value in values]
    points = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    return list({str(point): point for point in points}.values())
