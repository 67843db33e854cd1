"""What the ledger shows in a notebook."""

import textwrap
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

import pandas as pd

from mixlib.audit import verdicts
from mixlib.audit.entry import Entry
from mixlib.audit.printed import Printed, like
from mixlib.outbox import brief, number, send
from mixlib.tables import Table

INDENT = "    "
ONE_LINE = 100  # characters: in a wider table, each computed number goes under the printed one
TINTS = {"corrected": "#dff5ec", "close": "#fdf3d5", "differs": "#fbe2d4"}


def say(text: str, indent: str = "") -> None:
    print(textwrap.fill(text, 98, initial_indent=indent, subsequent_indent=INDENT))


def record(results: Mapping[str, Any]) -> None:
    """Print named results, and make them columns of a sweep's table."""
    clean = {
        name: value if isinstance(value, str) else number(name, value)
        for name, value in results.items()
    }
    width = max(map(len, clean), default=0)
    for name, value in clean.items():
        print(f"{name:{width}}  {brief(value)}")
    send("results", clean)


def print_claim(entry: Entry) -> None:
    """A claim with its verdict, criterion and numbers."""
    aside = "" if entry.status == entry.verdict else f" ({entry.verdict})"
    say(f"{entry.status.upper()}{aside} · {entry.item}: {entry.label}")
    if entry.note:
        say(entry.note, INDENT)
    for name, value in entry.numbers.items():
        say(f"{name}: {brief(value)}", INDENT)
    remarks = {"Erratum": entry.erratum, "Rests on": entry.basis, "Not counted": entry.reason}
    for heading, text in remarks.items():
        if text:
            say(f"{heading}: {text}", INDENT)


def show_numbers(
    cells: Iterable[Printed],
    entries: Mapping[str, Entry],
    headers: Mapping[str, str | tuple[str, str]],
    anchor: str,
) -> None:
    """Printed numbers, each with the computed one. `headers` says what heads each column shown."""
    texts: dict[str, dict[str, str]] = {}
    markup: dict[str, dict[str, str]] = {}
    for cell in cells:
        text, html = _pair(cell, entries.get(cell.label))
        texts.setdefault(cell.row, {})[cell.column] = text
        markup.setdefault(cell.row, {})[cell.column] = html

    def frame(rows: dict[str, dict[str, str]]) -> pd.DataFrame:
        grid = pd.DataFrame(list(rows.values()), list(rows), list(headers)).dropna(how="all")
        if all(", " in row for row in rows):  # such as "Ar + Kr, 135 K", grouped by mixture
            grid.index = grid.index.str.rsplit(", ", n=1, expand=True)
        return grid.fillna("").set_axis(pd.Index(list(headers.values())), axis="columns")

    plain = frame(texts)
    width = plain.map(len).max().sum() + 2 * len(headers) + max(map(len, texts))
    between = "<br>" if width > ONE_LINE else "&nbsp;│&nbsp;"
    Table(plain, frame(markup).map(lambda html: html.replace(" │ ", between)), anchor).show()


def _pair(cell: Printed, entry: Entry | None) -> tuple[str, str]:
    """One cell, as text and as HTML."""
    if entry is None or entry.computed is None:
        return cell.text, escape(cell.text)
    computed = like(entry.computed, cell.text) + verdicts.MARKS[entry.status]
    html = f"<i>{computed}</i>"
    if entry.status in TINTS:
        html = f'<b style="color: black; background-color: {TINTS[entry.status]}">{html}</b>'
    return f"{cell.text} │ {computed}", f"{escape(cell.text)} │ {html}"
