"""The ledger: a notebook hands over what it computed, and the ledger gives the verdict."""

import itertools
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from mixlib import outbox
from mixlib.audit import listing, papers, verdicts
from mixlib.audit.entry import UNCOMPUTED, UNEXPLAINED, Entry
from mixlib.audit.printed import Printed, by_cell, for_each_cell, read_printed
from mixlib.audit.standing import Limit, decide, doubt_of_number
from mixlib.errors import InputError
from mixlib.inputs import choose
from mixlib.resources import data_path

SERIAL_NUMBERS = itertools.count()


class Ledger:
    """The printed numbers and the claims of one paper, and the verdict on each.

    `printed` is the path of a CSV file of printed values. By default it is the file that mixlib
    ships for `paper`, or else `<paper>.csv` beside the notebook. A lesson and its evidence
    notebook each open a `part` of one ledger, and a run joins the two.
    """

    def __init__(
        self,
        paper: str,
        *,
        title: str = "",
        citation: str = "",
        printed: str | Path | None = None,
        part: bool = False,
    ) -> None:
        shipped = data_path("printed", f"{paper}.csv")
        self._paper = paper
        self._part = part
        self._serial = next(SERIAL_NUMBERS)
        self._heading = {"paper": paper, "title": title, "citation": citation}
        self._items = read_printed(Path(printed or (shipped if shipped.exists() else shipped.name)))
        self._entries: dict[tuple[str, str], Entry] = {}
        self._findings: list[str] = []
        self._causes: dict[str, dict[str, Any]] = {}
        self._central: dict[str, dict[str, Any]] = {}
        self._unsent = False

    def printed(self, item: str) -> pd.DataFrame:
        """The printed values of a table, in its own shape."""
        return self._frame(item, "value")

    def rounding(self, item: str) -> pd.DataFrame:
        """Half a unit in the last place of each of them."""
        return self._frame(item, "rounding")

    def compare(
        self,
        item: str,
        computed: Any,
        *,
        propagated: Any = 0.0,
        note: Any = "",
        erratum: str = "",
        uncorrected: Any = None,
        basis: str = "",
        spread: Any = None,
        standing: str | None = None,
        reason: str = "",
        cause: Any = None,
        within: Any = None,
    ) -> None:
        """Judge computed values: a DataFrame, or {(row, column): value}.

        `propagated` is the rounding of printed inputs, carried through. With an `erratum`, a match
        counts as corrected unless `uncorrected`, the value without it, matches too. `basis` names
        any stand-in or refit, and `spread` is how far its uncertainty could move a value.
        `cause` goes to the numbers that do not match as printed. `within` is a looser, relative
        criterion, by which a close number agrees. Those two, `propagated`, `note`, `uncorrected`
        and `spread` are one for all cells, one for each row or one for each cell.
        """
        table = choose("item", item, self._items)
        values = by_cell(computed)
        roundings = for_each_cell(propagated, values)
        notes = for_each_cell(note, values)
        as_printed = for_each_cell(uncorrected, values)
        spreads = for_each_cell(spread, values)
        causes = for_each_cell(cause, values)
        criteria = for_each_cell(within, values)
        for key, value in values.items():
            if key not in table and pd.isna(value):
                continue  # a gap in the paper's table
            cell = choose(f"(row, column) of {item}", key, table)
            name = f"{item}, {cell.label}"
            carried = _size(f"the rounding carried to {name}", roundings.get(key)) or 0.0
            width = _size(f"the spread of {name}", spreads.get(key))

            entry = self._blank(cell, notes.get(key, ""))
            entry.basis = basis
            entry.computed = outbox.number(name, value)
            entry.tolerance = cell.rounding + cell.uncertainty + carried
            entry.within = _size(f"the criterion of {name}", criteria.get(key))
            close = max(verdicts.CLOSE, entry.within or 0.0)
            entry.verdict = verdicts.judge(cell.value, entry.computed, entry.tolerance, close)
            if erratum and _needs_erratum(entry, as_printed.get(key)):
                entry.erratum = erratum
                entry.verdict = "corrected" if entry.verdict == "reproduced" else entry.verdict
            if entry.verdict != "reproduced" and isinstance(causes.get(key), str):
                entry.cause = causes[key] or None
            if entry.verdict == "differs" and not (entry.note or entry.cause):
                entry.note = UNEXPLAINED
            doubt = doubt_of_number(entry, cell.rounding + cell.uncertainty, close, width)
            unknown_spread = bool(basis) and width is None
            entry.standing, entry.reason = decide(standing, reason, doubt, unknown_spread)
            self._enter(entry)

    def unchecked(
        self,
        item: str,
        note: str,
        *,
        rows: Collection[str] | None = None,
        columns: Collection[str] | None = None,
        label: str | None = None,
    ) -> None:
        """Say why the rest of an item's numbers, or the claim in `label`, cannot be checked."""
        if label is not None:
            self._state(Entry(self._paper, item, label, note=note))
            return
        for cell in self._without_entry(item):
            in_rows = rows is None or cell.row in rows
            in_columns = columns is None or cell.column in columns
            if in_rows and in_columns:
                self._enter(self._blank(cell, note))

    def claim(
        self,
        item: str,
        label: str,
        holds: bool | Limit,
        numbers: Mapping[str, float],
        *,
        note: str = "",
        erratum: str = "",
        basis: str = "",
        standing: str | None = None,
        reason: str = "",
        cause: str | None = None,
    ) -> None:
        """Enter a claim in words, with the outcome of its test and the numbers that decide it.

        Give the test as `at_most` or `at_least`, and the ledger finds whether it could have told.
        """
        limit = holds if isinstance(holds, Limit) else None
        if (limit is None and not pd.api.types.is_bool(holds)) or not numbers:
            raise InputError(f"the claim {label!r} needs True or False, and at least one number")
        entry = Entry(self._paper, item, label, note=note, erratum=erratum, basis=basis)
        entry.numbers = {name: outbox.number(name, value) for name, value in numbers.items()}
        entry.computed = next(iter(entry.numbers.values()))
        entry.verdict = "holds" if holds else "fails"
        entry.cause = cause if erratum or not holds else None
        doubt = "" if limit is None else limit.doubt()
        unknown_spread = bool(basis) and (limit is None or limit.spread is None)
        entry.standing, entry.reason = decide(standing, reason, doubt, unknown_spread)
        self._state(entry)

    def about(self, sentence: str, *, picture: str = "", found: str = "") -> None:
        """Say what the paper claims and what we `found`, in a sentence each. Name a `picture`."""
        self._heading |= {"about": sentence, "picture": picture, "found": found}
        self._mark_unsent()

    def cause(
        self, id: str, title: str, *, whose: str, printed: str, correct: str, evidence: str
    ) -> None:
        """Describe one root fault: what is printed, what is right, and how we know."""
        choose("whose", whose, papers.WHOSE)
        explanation = " ".join(filter(None, (printed, correct, evidence)))
        described = {"id": id, "title": title, "whose": whose, "explanation": explanation}
        self._causes[id] = described | {"cell": outbox.current_cell()}
        self._mark_unsent()
        listing.say(f"CAUSE · {title} ({papers.WHOSE[whose]})")
        listing.say(explanation, listing.INDENT)

    def central(self, claim: str, entries: Iterable[str | tuple[str, str]], *, why: str) -> None:
        """Name a main claim and the entries behind it: (item, label) pairs, or whole items."""
        if isinstance(entries, str):
            raise InputError(f"the entries of {claim!r} must be a list, such as [{entries!r}]")
        wanted = [each if isinstance(each, str) else list(each) for each in entries]
        described = {"claim": claim, "why": why, "entries": wanted}
        self._central[claim] = described | {"cell": outbox.current_cell()}
        self._mark_unsent()
        try:
            behind = papers.entries_behind(described, self._every_entry())
        except InputError:  # some are in the other part, or still to come
            behind = []
        known = behind and all(entry["note"] != UNCOMPUTED for entry in behind)
        outcome = verdicts.judge_claim(behind) if known else "central claim"
        listing.say(f"{outcome.upper()} · {claim}")
        listing.say(why, listing.INDENT)

    def finding(self, text: str) -> None:
        """State a further finding in plain words, for the report."""
        if text not in self._findings:
            self._findings.append(text)
        self._mark_unsent()
        listing.say(f"• {text}")

    def show(
        self,
        item: str,
        *,
        columns: Collection[str] | None = None,
        groups: Mapping[str, Mapping[str, str]] | None = None,
    ) -> None:
        """Show an item's numbers, or some columns of them, each with the computed one.

        `groups` sets the columns under common headings: {heading: {column: its short label}}.
        """
        cells = choose("item", item, self._items).values()
        known = dict.fromkeys(cell.column for cell in cells)
        headers: dict[str, Any] = {column: column for column in columns or known}
        if groups:
            headers = {
                column: (heading, label)
                for heading, group in groups.items()
                for column, label in group.items()
            }
        for column in headers:
            choose("column", column, known)
        entered = (
            self._entries.get((item, each.label)) for each in cells if each.column in headers
        )
        shown = [entry for entry in entered if entry]
        anchor = f"table-{item}-{next(iter(headers))}".replace(" ", "-")
        for entry in shown:
            entry.table = anchor
        listing.show_numbers(cells, {entry.label: entry for entry in shown}, headers, anchor)
        counts = verdicts.summarise((entry.status for entry in shown), marked=True)
        listing.say(f"{item}, printed and then computed: {counts}" if shown else f"{item}: inputs")
        for basis in dict.fromkeys(entry.basis for entry in shown if entry.basis):
            listing.say(f"Rests on: {basis}")

    def close(self) -> None:
        """Hand the verdicts to the report. No printed result is left out."""
        printed = [asdict(cell) for table in self._items.values() for cell in table.values()]
        paper = self._heading | {"findings": self._findings, "printed": printed}
        paper |= {"causes": list(self._causes.values()), "central": list(self._central.values())}
        content = {"paper": paper, "entries": self._every_entry(), "part": self._part}
        if not self._part:  # a part cannot know the paper's verdict
            print(papers.summary(*papers.join([content])))
        outbox.send("ledger", content | {"serial": self._serial})
        self._unsent = False

    def _every_entry(self) -> list[dict[str, Any]]:
        left = [cell for item in self._items for cell in self._without_entry(item)]
        blanks = [self._blank(cell, UNCOMPUTED) for cell in left]
        return [asdict(entry) for entry in (*self._entries.values(), *blanks)]

    def _without_entry(self, item: str) -> list[Printed]:
        cells = choose("item", item, self._items).values()
        results = [cell for cell in cells if cell.role == "result"]
        return [cell for cell in results if (item, cell.label) not in self._entries]

    def _frame(self, item: str, attribute: str) -> pd.DataFrame:
        rows: dict[str, dict[str, float]] = {}
        for cell in choose("item", item, self._items).values():
            rows.setdefault(cell.row, {})[cell.column] = getattr(cell, attribute)
        return pd.DataFrame(list(rows.values()), index=list(rows))

    def _blank(self, cell: Printed, note: str) -> Entry:
        place: dict[str, Any] = {"row": cell.row, "column": cell.column, "text": cell.text}
        return Entry(self._paper, cell.item, cell.label, cell.value, note=note, **place)

    def _enter(self, entry: Entry) -> None:
        self._entries[entry.item, entry.label] = entry
        self._mark_unsent()

    def _state(self, entry: Entry) -> None:
        # Running a cell again replaces its claims, but in one pass a repeated label would lose one.
        if outbox.is_open() and (entry.item, entry.label) in self._entries:
            raise InputError(f"{entry.item} already has an entry labelled {entry.label!r}")
        self._enter(entry)
        listing.print_claim(entry)

    def _mark_unsent(self) -> None:
        """Tell the runner that this ledger holds something new, so that it misses a `close`."""
        if not self._unsent:
            outbox.send("unclosed", {"serial": self._serial, "paper": self._paper})
        self._unsent = True


def _size(name: str, value: Any) -> float | None:
    return None if value is None else abs(outbox.number(name, value))


def _needs_erratum(entry: Entry, uncorrected: float | None) -> bool:
    """An erratum plays no part in a number that matches both with and without it."""
    if uncorrected is None or entry.verdict != "reproduced":
        return True
    assert entry.printed is not None and entry.tolerance is not None
    return not verdicts.is_within(entry.printed, uncorrected, entry.tolerance)
