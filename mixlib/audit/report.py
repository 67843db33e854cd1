"""report.html: what each paper claims and what we found, then the errata, then every entry."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from mixlib.audit import papers, verdicts
from mixlib.audit.document import Audit
from mixlib.audit.pages import fill
from mixlib.audit.papers import Record
from mixlib.resources import EVIDENCE, READING_ORDER

# What a ledger of release 1.0 lacks.
OLD_PAPER: Record = {"about": "", "picture": "", "central": [], "causes": []}
OLD_ENTRY: Record = {"standing": "direct", "reason": "", "cause": None}


def report(audit: Audit, pictures: Mapping[str, str]) -> str:
    """The page. `pictures` holds each figure file's content in base64."""
    notebooks = {notebook["name"]: notebook for notebook in audit["run"]["notebooks"]}
    entries = [OLD_ENTRY | entry for entry in audit["entries"]]
    for entry in entries:
        entry["status"] = verdicts.status(entry)
    in_order = sorted(audit["papers"], key=_place_in_reading_order)
    shown = [_paper(OLD_PAPER | paper, entries, notebooks) for paper in in_order]
    taken = {name for paper in shown for name in (paper["notebook"], paper["evidence"])}
    return fill(
        "report.html",
        run=audit["run"],
        papers=shown,
        other_notebooks=[notebook for name, notebook in notebooks.items() if name not in taken],
        totals=Counter(entry["status"] for entry in entries),
        meanings={k: v[1] for k, v in verdicts.STATUSES.items()},
        outcomes={k: v[1] for k, v in verdicts.OUTCOMES.items()},
        whose=papers.WHOSE,
        pictures=pictures,
    )


def _place_in_reading_order(paper: Record) -> int:
    """A user's own papers follow the shipped ones."""
    name = paper["notebook"]
    return READING_ORDER.index(name) if name in READING_ORDER else len(READING_ORDER)


def _paper(paper: Record, every_entry: list[Record], notebooks: dict[str, Record]) -> Record:
    """A paper with all that its card, its errata and its folded tables show."""
    entries = [entry for entry in every_entry if entry["paper"] == paper["paper"]]
    lesson = paper["notebook"]
    evidence = lesson + EVIDENCE if lesson + EVIDENCE in notebooks else ""
    figures = [
        figure for name in (lesson, evidence) if name for figure in notebooks[name]["figures"]
    ]
    on_card = f"figures/{lesson}_{paper['picture']}.png"
    names = dict.fromkeys(each["item"] for each in (*entries, *paper["printed"]))
    items = [_item(name, paper["printed"], entries) for name in names]
    errata, suspicions = papers.errata(paper, entries)
    by_name = {(entry["item"], entry["label"]): entry for entry in entries}
    return paper | {
        "evidence": evidence,
        "figures": figures,
        "card_figure": next((figure for figure in figures if figure["file"] == on_card), None),
        "central": [claim | {"link": _link_to_test(claim, by_name)} for claim in paper["central"]],
        "errata": errata,
        "suspicions": suspicions,
        "cause_titles": {cause["id"]: cause["title"] for cause in paper["causes"]},
        "parts": sorted(items, key=lambda item: not item["rows"]),  # the tables first
        "counts": Counter(entry["verdict"] for entry in entries),
    }


def _link_to_test(claim: Record, entries: Mapping[tuple[str, str], Record]) -> str:
    """The section that tests most of a central claim. The evidence goes before the lesson."""
    links = [entries[item, label]["link"] for item, label in claim["entries"]]
    in_evidence = [link for link in links if f"{EVIDENCE}.html" in link]
    return str(max(in_evidence, key=links.count, default=claim["link"]))


def _item(name: str, printed: list[Record], entries: list[Record]) -> dict[str, Any]:
    """One table or figure of a paper: a grid of its numbers, their notes, and its claims."""
    cells = {(cell["row"], cell["column"]): cell for cell in printed if cell["item"] == name}
    own = [entry for entry in entries if entry["item"] == name]
    numbers = [entry | {"remark": _remark(entry)} for entry in own if entry["text"] is not None]
    columns = dict.fromkeys(column for _, column in cells)
    judged_columns = {entry["column"] for entry in numbers}
    return {
        "name": name,
        "rows": list(dict.fromkeys(row for row, _ in cells)),
        # Columns of inputs go last, so that a wide table opens on its results.
        "columns": sorted(columns, key=lambda column: column not in judged_columns),
        "cells": cells,
        "judged": {(entry["row"], entry["column"]): entry for entry in numbers},
        "remarks": list(dict.fromkeys(filter(None, (entry["remark"] for entry in numbers)))),
        "claims": [entry for entry in own if entry["text"] is None],
    }


def _remark(entry: Record) -> str:
    reason = entry["reason"] and f"Not counted: {entry['reason']}"
    return " ".join(filter(None, (entry["note"], reason)))
