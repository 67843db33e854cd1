"""`mixlib reproduce`: run notebooks side by side, and write the audit."""

import argparse
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mixlib.audit import document, papers, results
from mixlib.audit.check import changes
from mixlib.audit.notebooks import Notebook, with_evidence
from mixlib.audit.parameters import check_names, declared
from mixlib.commands.progress import run_batch
from mixlib.errors import InputError
from mixlib.files import claim, write_atomically
from mixlib.resources import data_path, shipped_notebooks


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
    notebooks = with_evidence(arguments.notebooks or shipped_notebooks())
    overrides = _overrides(notebooks, arguments.parameters)
    baseline = arguments.ledger or (data_path("audit.json") if arguments.check else None)
    stored = document.read(baseline) if baseline else None
    if stored is not None and "entries" not in stored:
        raise InputError(f"{baseline} holds no ledger: give an audit.json")
    claim(arguments.out, results.marks(notebook.name for notebook in notebooks))

    audit, outcomes = run_batch(notebooks, overrides)
    # Every file is made before any is replaced, so that an interruption leaves the old results.
    _write(arguments.out, results.files(audit, outcomes), baseline)

    for paper in audit["papers"]:
        entries = [entry for entry in audit["entries"] if entry["paper"] == paper["paper"]]
        print(papers.summary(paper, entries))
    print(f"The report is {arguments.out / 'report.html'}")
    failed = document.unfinished(audit)
    changed = changes(stored, audit) if stored else []
    if changed:
        print(*changed, f"Check failed. Changed entries: {len(changed)}", sep="\n", file=sys.stderr)
    elif stored and not failed:
        print(f"Check passed: all {len(audit['entries'])} entries agree with the stored ledger")
    return int(bool(failed or changed))


def _overrides(notebooks: list[Notebook], given: list[list[str]]) -> dict[str, dict[str, Any]]:
    """The parameters for each notebook, by its name."""
    known = {notebook.name: declared(notebook.content) for notebook in notebooks}
    check_names((name for name, _ in given), set().union(*known.values()))
    return {
        notebook.name: {
            name: notebook.read_parameter(name, text)
            for name, text in given
            if name in known[notebook.name]
        }
        for notebook in notebooks
    }


def _write(out: Path, files: Mapping[str, str | bytes], baseline: Path | None) -> None:
    """Write the files, but never over the ledger that this run is checked against."""
    aside = None
    for name, content in files.items():
        target = out / name
        if baseline and target.exists() and target.samefile(baseline):
            aside = target = target.with_suffix(f".new{target.suffix}")
        write_atomically(target, content)
    if aside:
        print(f"Kept {baseline}, as the check compares with it. This run's ledger is {aside}")
