"""report.html: what each paper claims and what we found, then the errata, then every entry."""

from collections.abc import Mapping
from typing import Any

from mixlib.audit import papers, verdicts
from mixlib.audit.document import Audit
from mixlib.audit.pages import TEMPLATES
from mixlib.audit.verdicts import Record
from mixlib.resources import EVIDENCE, READING_ORDER


def report(audit: Audit, pictures: Mapping[str, str], with_manual: bool = False) -> str:
    """The page. `pictures` holds each figure file's content in base64."""
    notebooks = {notebook["name"]: notebook for notebook in audit["run"]["notebooks"]}
    entries = [entry | {"status": verdicts.status(entry)} for entry in audit["entries"]]
    in_order = sorted(audit["papers"], key=_place_in_reading_order)
    shown = [_paper(paper, entries, notebooks) for paper in in_order]
    taken = {name for paper in shown for name in (paper["notebook"], paper["evidence"])}
    return TEMPLATES.get_template("report.html").render(
        run=audit["run"],
        papers=shown,
        other_notebooks=[notebook for name, notebook in notebooks.items() if name not in taken],
        statuses=verdicts.STATUSES,
        outcomes=verdicts.OUTCOMES,
        with_manual=with_manual,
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
    return paper | {
        "evidence": evidence,
        "figures": figures,
        "card_figure": next((figure for figure in figures if figure["file"] == on_card), None),
        "scores": papers.scores(entries),
        "errata": errata,
        "suspicions": suspicions,
        "cause_titles": {cause["id"]: cause["title"] for cause in paper["causes"]},
        "parts": sorted(items, key=lambda item: not item["rows"]),  # the tables first
        "counts": verdicts.summarise(entry["status"] for entry in entries),
    }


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
