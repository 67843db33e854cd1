"""docs/errata.md and the README's table, written from the ledger so that they cannot drift."""

import re
from collections.abc import Iterator

from mixlib.audit import papers
from mixlib.audit.document import Audit
from mixlib.audit.verdicts import Record
from mixlib.resources import EVIDENCE

INTRODUCTION = """\
# Claims and errata

For each paper: the outcome of its central claims, and then one entry for each root fault, however
many numbers it touches. Each says what is printed, what is
right, and how we know. We worked from scans, so each also says whose slip it is.
[Auditing](auditing.md#verdicts) says which tests are direct. `make publish` writes this page from
the ledger.
"""
TABLE_HEAD = "| Paper | Its printed results that we reproduce | What we found |\n|---|---|---|\n"


def errata_page(audit: Audit) -> str:
    sections = [
        "\n\n".join(_errata_of(paper, _entries_of(paper, audit))) for paper in audit["papers"]
    ]
    return INTRODUCTION + "".join(f"\n{section}\n" for section in sections)


def readme(text: str, audit: Audit) -> str:
    """The README, with its table of papers brought up to date."""
    before, head, rest = text.partition(TABLE_HEAD)
    if not head:
        raise ValueError(f"the README has no table that starts {TABLE_HEAD!r}")
    _, _, after = rest.partition("\n\n")
    rows = "".join(_row(paper, _entries_of(paper, audit)) for paper in audit["papers"])
    return f"{before}{head}{rows}\n{after}"


def _entries_of(paper: Record, audit: Audit) -> list[Record]:
    return [entry for entry in audit["entries"] if entry["paper"] == paper["paper"]]


def _row(paper: Record, entries: list[Record]) -> str:
    lesson = f"[{paper['title']}](notebooks/{paper['notebook']}.ipynb)"
    scores = "<br>".join(f"{item}: {score}" for item, score in papers.scores(entries).items())
    return f"| {lesson} | {scores} | {_plain(paper['found'])} |\n"


def _errata_of(paper: Record, entries: list[Record]) -> Iterator[str]:
    shown, suspected = papers.errata(paper, entries)
    evidence = f"../notebooks/evidence/{paper['notebook']}{EVIDENCE}.ipynb"
    yield f"## {paper['title']}"
    yield f"{_plain(paper['citation']).rstrip('.')}. The tests are in [the evidence]({evidence})."
    yield "### Its central claims"
    yield "\n".join(map(_claim, paper["central"]))
    yield "### Its faults"
    yield from map(_erratum, shown)
    if suspected:
        yield "### Suspected, but shown by no direct test"
        yield from map(_erratum, suspected)


def _claim(claim: Record) -> str:
    return f"- **{claim['outcome'].capitalize()}:** {_plain(claim['claim'])} {_plain(claim['why'])}"


def _erratum(cause: Record) -> str:
    title = _plain(cause["title"]).rstrip(".")
    return f"**{title}** ({papers.WHOSE[cause['whose']]}). {_plain(cause['explanation'])}"


def _plain(text: str) -> str:
    """Text that Markdown leaves as it is."""
    return re.sub(r"([*|_<$])", r"\\\1", text)
