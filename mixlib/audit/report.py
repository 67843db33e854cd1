"""report.html: the audit, arranged as the papers arrange their numbers."""

from collections.abc import Mapping
from typing import Any

from mixlib.audit import verdicts
from mixlib.audit.document import Audit
from mixlib.audit.pages import fill


def report(audit: Audit, pictures: Mapping[str, str]) -> str:
    """The page. `pictures` holds each figure file's content in base64."""
    papers = []
    for paper in audit["papers"]:
        entries = [entry for entry in audit["entries"] if entry["paper"] == paper["paper"]]
        names = dict.fromkeys(each["item"] for each in (*entries, *paper["printed"]))
        items = [_item(name, paper["printed"], entries) for name in names]
        items.sort(key=lambda item: not item["name"].startswith("Table") or not item["rows"])
        counts = verdicts.tally(entry["verdict"] for entry in entries)
        provisional = sum(bool(e["basis"]) for e in entries if e["verdict"] in ("differs", "fails"))
        papers.append(paper | {"parts": items, "counts": counts, "provisional": provisional})
    totals = verdicts.tally(entry["verdict"] for entry in audit["entries"])
    return fill(
        "report.html",
        run=audit["run"],
        papers=papers,
        totals=totals,
        meanings=verdicts.MEANINGS,
        pictures=pictures,
    )


def _item(name: str, printed: list[Any], entries: list[Any]) -> dict[str, Any]:
    """One table or figure of a paper: a grid of its numbers, their notes, and its claims."""
    cells = {(cell["row"], cell["column"]): cell for cell in printed if cell["item"] == name}
    entries = [entry for entry in entries if entry["item"] == name]
    judged = {(e["row"], e["column"]): e for e in entries if e["text"] is not None}
    return {
        "name": name,
        "rows": list(dict.fromkeys(row for row, _ in cells)),
        "columns": list(dict.fromkeys(column for _, column in cells)),
        "cells": cells,
        "judged": judged,
        "notes": list(dict.fromkeys(entry["note"] for entry in judged.values() if entry["note"])),
        "claims": [entry for entry in entries if entry["text"] is None],
        "counts": verdicts.tally(entry["verdict"] for entry in entries),
    }
