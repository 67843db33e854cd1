"""`mixlib reproduce`: run notebooks side by side, and write the audit."""

import argparse
import base64
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat

from mixlib.audit import document, verdicts
from mixlib.audit.check import changes
from mixlib.audit.pages import notebook_page
from mixlib.audit.parameters import check_names, declared
from mixlib.audit.report import report
from mixlib.audit.runner import Notebook, Outcome, run_notebooks
from mixlib.commands.progress import announced
from mixlib.errors import InputError
from mixlib.files import write_atomically
from mixlib.resources import NOTEBOOKS, data_path

MARK = "mixlib_output"  # in a notebook's metadata: a run wrote this file, and may write it again


def add_arguments(parser: argparse.ArgumentParser) -> None:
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
    add("--out", type=Path, default=Path("results"), metavar="DIR", help="(default: results)")
    add("--check", action="store_true", help="fail if a verdict or value differs from the ledger")
    add("--ledger", type=Path, metavar="FILE", help="check against this audit.json instead")


def run(arguments: argparse.Namespace) -> int:
    shipped = sorted(str(path) for path in NOTEBOOKS.glob("*.ipynb"))
    notebooks = [Notebook.find(name) for name in dict.fromkeys(arguments.notebooks or shipped)]
    overrides = _overrides(notebooks, arguments.parameters)
    checking = arguments.check or arguments.ledger
    stored = document.read(arguments.ledger or data_path("audit.json")) if checking else None
    if stored is not None and "entries" not in stored:
        raise InputError(f"{arguments.ledger} holds no ledger: give an audit.json")
    _prepare(arguments.out, notebooks)

    # Size stands in for running time: starting the longest first keeps every core busy.
    notebooks.sort(key=lambda notebook: -len(str(notebook.content)))
    print(f"Running {', '.join(overrides)}")
    jobs = {notebook.name: (notebook, overrides[notebook.name]) for notebook in notebooks}
    finished = dict(announced(run_notebooks(jobs), len(jobs)))
    outcomes = {name: finished[name] for name in overrides}
    audit = document.assemble(outcomes, overrides)
    _write(arguments.out, audit, outcomes)

    for paper in audit["papers"]:
        counts = verdicts.tally(
            e["verdict"] for e in audit["entries"] if e["paper"] == paper["paper"]
        )
        print(f"{paper['title']}: {paper['verdict']} replication ({verdicts.summarise(counts)})")
    print(f"The report is {arguments.out / 'report.html'}")
    failed = any(outcome.error for outcome in outcomes.values())
    changed = changes(stored, audit) if stored else []
    if changed:
        print(*changed, f"Check failed. Changed entries: {len(changed)}", sep="\n", file=sys.stderr)
    elif stored and not failed:
        print(f"Check passed: all {len(audit['entries'])} entries agree with the stored ledger")
    return int(failed or bool(changed))


def _overrides(notebooks: list[Notebook], given: list[list[str]]) -> dict[str, dict[str, Any]]:
    """The parameters for each notebook, by its name."""
    known = {notebook.name: declared(notebook.content) for notebook in notebooks}
    if len(known) < len(notebooks):
        names = [notebook.name for notebook in notebooks]
        raise InputError(f"two of the notebooks are named {max(names, key=names.count)!r}")
    check_names((name for name, _ in given), set().union(*known.values()))
    return {
        n.name: {
            name: n.read_parameter(name, text) for name, text in given if name in known[n.name]
        }
        for n in notebooks
    }


def _prepare(out: Path, notebooks: list[Notebook]) -> None:
    """Before any work, make sure that the results can be written, and will replace no source."""
    out.mkdir(parents=True, exist_ok=True)
    for notebook in notebooks:
        if notebook.name == "report":
            raise InputError("a notebook named 'report' would replace report.html: rename it")
        target = out / f"{notebook.name}.ipynb"
        if target.exists() and f'"{MARK}": true'.encode() not in target.read_bytes():
            raise InputError(f"{target} was not written by a run: choose another --out")


def _write(out: Path, audit: document.Audit, outcomes: Mapping[str, Outcome]) -> None:
    """Prepare every file before replacing any, so that an interruption leaves the old results."""
    files: dict[str, str | bytes] = {}
    pictures = {}
    for about, (name, outcome) in zip(audit["run"]["notebooks"], outcomes.items(), strict=True):
        for listed, figure in zip(about["figures"], outcome.figures, strict=True):
            pictures[listed["file"]] = figure["png"]
            files[listed["file"]] = base64.b64decode(figure["png"])
        if outcome.notebook:
            outcome.notebook.metadata[MARK] = True
            files[f"{name}.ipynb"] = nbformat.writes(outcome.notebook) + "\n"
            files[f"{name}.html"] = notebook_page(name, outcome.notebook, outcomes)
    files["report.html"] = report(audit, pictures)
    files["audit.csv"] = document.as_csv(audit["entries"], document.COLUMNS)
    files["audit.json"] = document.as_json(audit)
    for name, content in files.items():
        write_atomically(out / name, content)
