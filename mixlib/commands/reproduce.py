"""`mixlib reproduce`: run notebooks side by side, and write the audit."""

import argparse
import sys
from pathlib import Path

from mixlib.audit import document, papers, results
from mixlib.audit.check import changes
from mixlib.commands import say
from mixlib.commands.progress import add_batch_arguments, chosen_jobs, run_batch
from mixlib.errors import InputError
from mixlib.files import claim, save
from mixlib.resources import data_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_batch_arguments(parser, out="results")
    add = parser.add_argument
    add("--check", action="store_true", help="fail if a verdict or value differs from the ledger")
    add("--ledger", type=Path, metavar="FILE", help="check against this audit.json instead")


def run(arguments: argparse.Namespace) -> int:
    out = arguments.out
    jobs = chosen_jobs(arguments)
    baseline = arguments.ledger or (data_path("audit.json") if arguments.check else None)
    stored = document.read(baseline) if baseline else None
    if stored is not None and "entries" not in stored:
        raise InputError(f"{baseline} holds no ledger: give an audit.json")
    claim(out, results.marks(jobs))

    audit, outcomes = run_batch(jobs)
    # Every file is made before any is replaced, so that an interruption leaves the old results.
    files = results.files(audit, outcomes)
    if baseline and (out / "audit.json").exists() and baseline.samefile(out / "audit.json"):
        files["audit.new.json"] = files.pop("audit.json")
        say(f"Kept {baseline}, as the check compares with it. This run's ledger is audit.new.json")
    save(out, files)

    for paper in audit["papers"]:
        entries = [entry for entry in audit["entries"] if entry["paper"] == paper["paper"]]
        say(papers.summary(paper, entries))
    say(f"The report is {out / 'report.html'}")
    failed = document.unfinished(audit)
    changed = changes(stored, audit) if stored else []
    if changed:
        say("\n".join([*changed, f"Check failed. Changed entries: {len(changed)}"]), sys.stderr)
    elif stored and not failed:
        say(f"Check passed: all {len(audit['entries'])} entries agree with the stored ledger")
    return int(bool(failed or changed))
