"""docs/errata.md and the README's table, written from the ledger so that they cannot drift."""

import re
from collections.abc import Iterator

from mixlib.audit import papers
from mixlib.audit.document import Audit
from mixlib.audit.papers import Record
from mixlib.resources import EVIDENCE

INTRODUCTION = """\
# Errata

One entry for each root fault, however many numbers it touches. Each says what is printed, what is
right, and how we know. We worked from scans, so each also says whose slip it is.
[Auditing](auditing.md#verdicts) says which tests are direct. `make publish` writes this page from
the ledger.
"""
TABLE_HEAD = "| Paper | What it claims | What we found |\n|---|---|---|\n"


def errata_page(audit: Audit) -> str:
    sections = ["\n\n".join(_errata_of(paper, audit["entries"])) for paper in audit["papers"]]
    return INTRODUCTION + "".join(f"\n{section}\n" for section in sections)


def readme(text: str, audit: Audit) -> str:
    """The README, with its table of papers brought up to date."""
    before, head, rest = text.partition(TABLE_HEAD)
    if not head:
        raise ValueError(f"the README has no table that starts {TABLE_HEAD!r}")
    _, _, after = rest.partition("\n\n")
    rows = "".join(_row(paper) for paper in audit["papers"])
    return f"{before}{head}{rows}\n{after}"


def _row(paper: Record) -> str:
    lesson = f"[{paper['title']}](notebooks/{paper['notebook']}.ipynb)"
    claims = [
        f"**{claim['outcome'].capitalize()}:** {_plain(claim['claim'])}"
        for claim in paper["central"]
    ]
    return f"| {lesson} | {_plain(paper['about'])} | {'<br>'.join(claims)} |\n"


def _errata_of(paper: Record, every_entry: list[Record]) -> Iterator[str]:
    entries = [entry for entry in every_entry if entry["paper"] == paper["paper"]]
    shown, suspected = papers.errata(paper, entries)
    evidence = f"../notebooks/evidence/{paper['notebook']}{EVIDENCE}.ipynb"
    yield f"## {paper['title']}"
    yield f"{_plain(paper['citation']).rstrip('.')}. The tests are in [the evidence]({evidence})."
    yield from map(_erratum, shown)
    if suspected:
        yield "### Suspected, but shown by no direct test"
        yield from map(_erratum, suspected)


def _erratum(cause: Record) -> str:
    title = _plain(cause["title"]).rstrip(".")
    return f"**{title}** ({papers.WHOSE[cause['whose']]}). {_plain(cause['explanation'])}"


def _plain(text: str) -> str:
    """Text that Markdown leaves as it is."""
    return re.sub(r"([*|_<$])", r"\\\1", text)
