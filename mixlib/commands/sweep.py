"""`mixlib sweep`: one notebook over a grid of parameters, gathered in one table."""

import argparse
import hashlib
import itertools
import json
import os
from pathlib import Path
from typing import Any

import nbformat
import pandas as pd

from mixlib import outbox
from mixlib.audit import document, verdicts
from mixlib.audit.parameters import check_names, declared, split
from mixlib.audit.runner import Notebook, Outcome, run_notebooks
from mixlib.commands.progress import announced
from mixlib.errors import InputError
from mixlib.files import write_atomically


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
    notebook = Notebook.find(arguments.notebook)
    out = arguments.out or Path("results", f"sweep_{notebook.name}")
    grid = _grid(notebook, arguments.parameters)
    paths = {
        name: out / "runs" / f"{_digest(notebook, point)}.json" for name, point in grid.items()
    }
    (out / "runs").mkdir(parents=True, exist_ok=True)
    runs = {name: document.read(path) for name, path in paths.items() if path.exists()}
    jobs = {n: (notebook, point) for n, point in grid.items() if n not in runs or runs[n]["error"]}
    print(f"{len(grid)} runs of {notebook.name}, {len(grid) - len(jobs)} already done")

    def tabulate() -> list[dict[str, Any]]:
        rows = [_row(point, runs.get(name), paths[name]) for name, point in grid.items()]
        columns = [c for c in dict.fromkeys(itertools.chain(*rows)) if c not in ("error", "run")]
        write_atomically(out / "results.csv", document.as_csv(rows, [*columns, "error", "run"]))
        return rows

    outcomes = run_notebooks(jobs, arguments.scheduler, arguments.workers)
    for name, outcome in announced(outcomes, len(jobs)):
        runs[name] = _store(paths[name], notebook, grid[name], outcome)
        tabulate()
    table = pd.DataFrame(tabulate()).drop(columns=["error", "run"], errors="ignore")
    print(table.to_string(index=False, na_rep="", float_format=outbox.brief, line_width=120))
    print(f"The table is {out / 'results.csv'}")
    return int(any(stored["error"] for stored in runs.values()))


def _grid(notebook: Notebook, given: list[list[str]]) -> dict[str, dict[str, Any]]:
    """Every combination of the values, under a name fit for a progress line."""
    defaults = declared(notebook.content)
    check_names((name for name, _ in given), defaults)
    axes = {}
    for name, text in given:
        values = split(text)
        if not values:
            raise InputError(f"the parameter {name!r} has no values")
        if isinstance(defaults[name], list | tuple) and not values[0].startswith(("[", "(")):
            raise InputError(f"{name!r} is a list, so put each value in brackets: [{text}],[...]")
        axes[name] = [notebook.read_parameter(name, value) for value in values]
    points = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    return {", ".join(f"{name}={value}" for name, value in p.items()): p for p in points}


def _digest(notebook: Notebook, point: dict[str, Any]) -> str:
    """A run is done again if its code, its parameters, a file they name or mixlib has changed."""
    code = [cell.source for cell in notebook.content.cells if cell.cell_type == "code"]
    facts = [code, point, document.versions()["mixlib"]]
    digest = hashlib.sha256(json.dumps(facts, sort_keys=True).encode())
    for value in (declared(notebook.content) | point).values():
        if isinstance(value, str) and os.path.isfile(notebook.folder / value):  # noqa: PTH113
            digest.update((notebook.folder / value).read_bytes())
    return digest.hexdigest()[:16]


def _store(path: Path, notebook: Notebook, point: dict[str, Any], outcome: Outcome) -> Any:
    entries = [entry for ledger in outcome.ledgers for entry in ledger["entries"]]
    stored = {
        "format": document.FORMAT,
        "notebook": notebook.name,
        "versions": document.versions(),
        "parameters": point,
        "error": outcome.error,
        "results": outcome.results,
        "verdicts": verdicts.tally(entry["verdict"] for entry in entries),
    }
    if outcome.notebook:
        write_atomically(path.with_suffix(".ipynb"), nbformat.writes(outcome.notebook))
    write_atomically(path, document.as_json(stored))  # last: it marks the run as done
    return stored


def _row(point: dict[str, Any], stored: Any, path: Path) -> dict[str, Any]:
    if stored is None:
        return point | {"status": "waiting"}
    row = point | {"status": "failed" if stored["error"] else "done"}
    row |= {"error": stored["error"], "run": f"runs/{path.stem}.ipynb"}
    for name, value in (*stored["results"].items(), *stored["verdicts"].items()):
        row[f"{name} (result)" if name in row else name] = value
    return row
