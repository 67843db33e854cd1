"""What the ledger prints in a notebook."""

import textwrap
from collections import Counter
from collections.abc import Collection, Iterable, Mapping

import pandas as pd

from mixlib.audit import standing, verdicts
from mixlib.audit.entry import Entry
from mixlib.audit.printed import Printed
from mixlib.inputs import choose
from mixlib.outbox import brief

MARKS = {"corrected": "†", "close": "~", "differs": "✗", "inconclusive": "?", "ours": "°"}
INDENT = "    "


def say(text: str, indent: str = "") -> None:
    print(textwrap.fill(text, 98, initial_indent=indent, subsequent_indent=INDENT))


def _status(entry: Entry) -> str:
    return standing.status(entry.verdict, entry.standing)


def tally(entries: Iterable[Entry], marked: bool = False) -> str:
    """How many entries have each status, in words. `marked` adds the marks that tables use."""
    counts = Counter(map(_status, entries))
    words = []
    for status in [*verdicts.MEANINGS, "inconclusive", "ours"]:
        if counts[status]:
            mark = f" ({MARKS[status]})" if marked and status in MARKS else ""
            words.append(f"{counts[status]} {status}{mark}")
    return ", ".join(words)


def print_claim(entry: Entry) -> None:
    """A claim with its verdict, criterion and numbers."""
    status = _status(entry)
    aside = "" if status == entry.verdict else f" ({entry.verdict})"
    say(f"{status.upper()}{aside} · {entry.item}: {entry.label}")
    if entry.note:
        say(entry.note, INDENT)
    for name, value in entry.numbers.items():
        say(f"{name}: {brief(value)}", INDENT)
    remarks = {"Erratum": entry.erratum, "Rests on": entry.basis, "Not counted": entry.reason}
    for heading, text in remarks.items():
        if text:
            say(f"{heading}: {text}", INDENT)


def print_table(
    cells: Iterable[Printed], entries: Mapping[str, Entry], columns: Collection[str] | None
) -> None:
    """Printed numbers, each with the computed one under it. `entries` are by their labels."""
    lines: dict[tuple[str, str], dict[str, str]] = {}
    for cell in cells:
        lines.setdefault((cell.row, "printed"), {})[cell.column] = f"{cell.text}  "
        entry = entries.get(cell.label)
        if entry and entry.computed is not None:
            shown = verdicts.like(entry.computed, cell.text) + MARKS.get(_status(entry), " ")
            lines.setdefault((cell.row, "computed"), {})[cell.column] = shown
    rows = list(dict.fromkeys(row for row, _ in lines))
    order = [
        (row, kind) for row in rows for kind in ("printed", "computed") if (row, kind) in lines
    ]
    frame = pd.DataFrame([lines[line] for line in order], pd.MultiIndex.from_tuples(order))
    if columns is not None:
        frame = pd.DataFrame({name: choose("column", name, dict(frame)) for name in columns})
    print(frame.fillna("").to_string(line_width=124))
