"""docs/errata.md, written from the ledger so that it cannot drift from it."""

from collections.abc import Iterator
from typing import Any

from mixlib.audit.document import Audit
from mixlib.audit.verdicts import like
from mixlib.outbox import brief

INTRODUCTION = """\
# Errata and failed claims

Every repair that a paper needed, every claim that failed its test, and every table with numbers
more than 5 % off. We worked from scans, so a fault in an equation may be our copy's and not the
authors'. The audit report gives each entry's criterion and links to its calculation.
`make publish` writes this page from the ledger.
"""


def errata_page(audit: Audit) -> str:
    lines = [INTRODUCTION]
    for paper in audit["papers"]:
        entries = [entry for entry in audit["entries"] if entry["paper"] == paper["paper"]]
        lines += [f"## [{paper['title']}](../notebooks/{paper['notebook']}.ipynb)", ""]
        for heading, rows in [
            ("Erratum", _errata(entries)),
            ("Claim that fails", _failures(entries)),
            ("Numbers that differ", _differences(entries)),
        ]:
            cells = [[text.replace("|", r"\|").replace("*", r"\*") for text in row] for row in rows]
            if cells:
                lines += [f"| Where | {heading} | Evidence |", "|---|---|---|"]
                lines += [f"| {' | '.join(row)} |" for row in cells] + [""]
    return "\n".join(lines)


def _evidence(entry: Any) -> str:
    if entry["text"] is not None:
        computed = like(entry["computed"], entry["text"])
        return f"{entry['label']}: printed {entry['text']}, computed {computed}"
    numbers = "; ".join(f"{name}: {brief(value)}" for name, value in entry["numbers"].items())
    return numbers + (f" (rests on: {entry['basis'].rstrip('.')})" if entry["basis"] else "")


def _grouped(entries: list[Any], key: str) -> dict[str, list[Any]]:
    return {e[key]: [other for other in entries if other[key] == e[key]] for e in entries}


def _errata(entries: list[Any]) -> Iterator[tuple[str, str, str]]:
    for erratum, group in _grouped([e for e in entries if e["erratum"]], "erratum").items():
        clearest = min(group, key=lambda entry: entry["verdict"] not in ("corrected", "holds"))
        yield ", ".join(_grouped(group, "item")), erratum, _evidence(clearest)


def _failures(entries: list[Any]) -> Iterator[tuple[str, str, str]]:
    return ((e["item"], e["label"], _evidence(e)) for e in entries if e["verdict"] == "fails")


def _differences(entries: list[Any]) -> Iterator[tuple[str, str, str]]:
    for item, group in _grouped([e for e in entries if e["verdict"] == "differs"], "item").items():
        total = sum(entry["item"] == item and entry["text"] is not None for entry in entries)
        worst = max(group, key=lambda e: abs(e["computed"] - e["printed"]) / e["tolerance"])
        yield item, f"{len(group)} of {total}", f"Furthest off is {_evidence(worst)}"
