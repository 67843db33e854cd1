"""From the parts of a ledger to one paper: its causes, its central claims and its verdict."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from mixlib.audit import verdicts
from mixlib.audit.entry import UNCOMPUTED, UNEXPLAINED
from mixlib.audit.verdicts import Record
from mixlib.errors import InputError

WHOSE = {"paper": "in the paper", "our copy": "in our copy", "unknown": "origin unknown"}
UNDESCRIBED = "undescribed"  # starts the id of a cause that no notebook described


def join(parts: Sequence[Mapping[str, Any]]) -> tuple[Record, list[Record]]:
    """The paper and its entries, from what one or two notebooks handed over."""

    def first(key: str) -> Any:
        return next(filter(None, (part["paper"].get(key) for part in parts)), "")

    def gathered(key: str) -> list[Any]:
        return [member for part in parts for member in part["paper"][key]]

    entries = _entries(parts)
    causes = _causes(gathered("causes"), entries)
    central = [_judged(claim, entries) for claim in gathered("central")]
    paper = {
        "paper": first("paper"),
        "title": first("title") or first("paper"),
        "citation": first("citation"),
        "about": first("about"),
        "picture": first("picture"),
        "found": first("found"),
        "verdict": verdicts.judge_paper([claim["outcome"] for claim in central], entries),
        "central": central,
        "causes": causes,
        "findings": gathered("findings"),
        "printed": first("printed") or [],
    }
    return paper, entries


def summary(paper: Mapping[str, Any], entries: Sequence[Mapping[str, Any]]) -> str:
    """A paper's result in one line."""
    if not paper["central"]:
        counts = verdicts.summarise(map(verdicts.status, entries))
        return f"{paper['title']}: {paper['verdict']} replication ({counts})"
    outcomes = verdicts.summarise(claim["outcome"] for claim in paper["central"])
    return f"{paper['title']}, central claims: {outcomes}"


def scores(entries: Sequence[Record]) -> dict[str, str]:
    """For each of a paper's tables, how many of its own results we reproduce, in words.

    A table of formulas is scored by its claims. A paper with no table is scored by its other items.
    """
    own = [entry for entry in entries if entry["standing"] != "ours"]
    in_tables = [entry for entry in own if re.fullmatch(r"Table \w+", entry["item"])]
    scored = in_tables or [entry for entry in own if entry["text"] is not None]
    found = {}
    for item in sorted({entry["item"] for entry in scored}, key=_in_natural_order):
        members = [entry for entry in scored if entry["item"] == item]
        found[item] = _score([entry for entry in members if entry["text"] is not None] or members)
    return found


def _in_natural_order(item: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(4), item)


def _score(entries: list[Record]) -> str:
    counts = Counter(map(verdicts.status, entries))
    untested = counts["inconclusive"] + counts["unchecked"]
    if untested == len(entries):
        return f"{untested} undecided"
    agreeing = counts["reproduced"] + counts["corrected"] + counts["holds"]
    kind = "" if entries[0]["text"] else " tests of its formulas"
    after_repair = f" ({counts['corrected']} after an erratum)" if counts["corrected"] else ""
    others = {"close": counts["close"], "undecided": untested}
    rest = "".join(f"; {count} {word}" for word, count in others.items() if count)
    return f"{agreeing} of {len(entries)}{kind}{after_repair}{rest}"


def errata(paper: Record, entries: Sequence[Record]) -> tuple[list[Record], list[Record]]:
    """A paper's causes: those that a direct entry bears out, and those that are only suspected."""
    shown = {entry["cause"] for entry in entries if entry["standing"] == "direct"}
    return (
        [cause for cause in paper["causes"] if cause["id"] in shown],
        [cause for cause in paper["causes"] if cause["id"] not in shown],
    )


def entries_behind(claim: Mapping[str, Any], entries: Sequence[Record]) -> list[Record]:
    """The entries that a central claim names, each once."""
    behind: dict[tuple[str, str], Record] = {}
    for wanted in claim["entries"]:
        named = [e for e in entries if wanted in (e["item"], [e["item"], e["label"]])]
        if not named:
            raise InputError(f"the central claim {claim['claim']!r} names no entry by {wanted!r}")
        behind |= {(entry["item"], entry["label"]): entry for entry in named}
    return list(behind.values())


def _entries(parts: Sequence[Mapping[str, Any]]) -> list[Record]:
    """Each part has a blank entry for every number that it left to the other."""
    every = [dict(entry) for part in parts for entry in part["entries"]]
    joined: dict[tuple[str, str], Record] = {}
    for entry in sorted(every, key=lambda entry: entry["note"] == UNCOMPUTED):
        kept = joined.setdefault((entry["item"], entry["label"]), entry)
        if kept is not entry and entry["note"] != UNCOMPUTED:
            raise InputError(f"both notebooks enter {entry['item']}, {entry['label']}")
    return list(joined.values())


def _causes(described: list[Record], entries: list[Record]) -> list[Record]:
    """The causes that some entry has. A direct fault that names none is given one."""
    known = {cause["id"]: cause for cause in described}
    made: dict[tuple[str, str], Record] = {}
    for entry in entries:
        if entry["cause"] and entry["cause"] not in known:
            raise InputError(
                f"{entry['item']}, {entry['label']} has the cause {entry['cause']!r}, "
                "which no ledger.cause(...) describes"
            )
        faulty = entry["verdict"] in verdicts.FAULTY or entry["erratum"]
        if faulty and entry["standing"] == "direct" and not entry["cause"]:
            title, explanation = _as_cause(entry)
            cause = {"id": f"{UNDESCRIBED}-{len(made) + 1}", "title": title, "whose": "unknown"}
            cause |= {"explanation": explanation, "link": entry.get("link", "")}
            entry["cause"] = made.setdefault((title, explanation), cause)["id"]
    used = {entry["cause"] for entry in entries}
    return [cause for cause in (*known.values(), *made.values()) if cause["id"] in used]


def _as_cause(entry: Record) -> tuple[str, str]:
    """A title and an explanation, from the little that an entry says of its own fault."""
    if entry["erratum"] and entry["verdict"] not in verdicts.AGAINST:
        return "An erratum", entry["erratum"]
    if entry["verdict"] == "fails":
        return f"This claim fails its test: {entry['label']}", UNEXPLAINED
    return f"Numbers in {entry['item']} differ", entry["note"]


def _judged(claim: Record, entries: list[Record]) -> Record:
    behind = entries_behind(claim, entries)
    named = [[entry["item"], entry["label"]] for entry in behind]
    within = max(filter(None, (entry["within"] for entry in behind)), default=None)
    return claim | {"outcome": verdicts.judge_claim(behind), "entries": named, "within": within}
