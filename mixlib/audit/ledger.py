"""The ledger: a notebook hands over what it computed, and the ledger gives the verdict."""

import textwrap
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from mixlib import outbox
from mixlib.audit import verdicts
from mixlib.audit.printed import Printed, read_printed
from mixlib.errors import InputError
from mixlib.inputs import choose
from mixlib.resources import data_path

UNEXPLAINED = "No cause has been looked for."
UNCOMPUTED = "The notebook computes no value for this number."


@dataclass
class Entry:
    """One line of audit.json. `text` is the printed number's digits, and None for a claim."""

    paper: str
    item: str
    label: str
    printed: float | None = None
    computed: float | None = None
    tolerance: float | None = None
    verdict: str = "unchecked"
    note: str = ""
    row: str | None = None
    column: str | None = None
    text: str | None = None
    numbers: dict[str, float] = field(default_factory=dict)
    erratum: str = ""
    basis: str = ""
    cell: int | None = field(default_factory=outbox.current_cell)


def _by_cell(values: Any) -> dict[tuple[str, str], Any]:
    if isinstance(values, pd.DataFrame):
        values = {
            (row, column): values.at[row, column] for row in values.index for column in values
        }
    if not isinstance(values, Mapping) or not all(isinstance(key, tuple) for key in values):
        raise InputError(f"expected a DataFrame or {{(row, column): value}}, but got {values!r}")
    return {(str(row), str(column)): value for (row, column), value in values.items()}


def _spread(values: Any, keys: Collection[tuple[str, str]]) -> dict[tuple[str, str], Any]:
    """One value for each cell, from a table of them or from one for all."""
    tabular = isinstance(values, pd.DataFrame | Mapping)
    return _by_cell(values) if tabular else dict.fromkeys(keys, values)


def _say(text: str, indent: str = "") -> None:
    print(textwrap.fill(text, 98, initial_indent=indent, subsequent_indent="    "))


class Ledger:
    """The printed numbers and the claims of one paper, and the verdict on each.

    `printed` is the path of a CSV file of printed values. By default it is the file that mixlib
    ships for `paper`, or else `<paper>.csv` beside the notebook.
    """

    def __init__(
        self, paper: str, *, title: str = "", citation: str = "", printed: str | Path | None = None
    ) -> None:
        shipped = data_path("printed", f"{paper}.csv")
        self._about = {"paper": paper, "title": title or paper, "citation": citation}
        self._items = read_printed(Path(printed or (shipped if shipped.exists() else shipped.name)))
        self._entries: dict[tuple[str, str], Entry] = {}
        self._findings: list[str] = []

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
    ) -> None:
        """Judge computed values: a DataFrame, or {(row, column): value}.

        `propagated` is the rounding of printed inputs, carried through. With an `erratum`, a match
        counts as corrected unless `uncorrected`, the value without it, matches too. These and
        `note` are one for all cells or one for each. `basis` names any stand-in or refit.
        """
        table, values = choose("item", item, self._items), _by_cell(computed)
        slack, notes, before = (_spread(each, values) for each in (propagated, note, uncorrected))
        for key, value in values.items():
            if key not in table and pd.isna(value):
                continue  # a gap in the paper's table
            cell = choose(f"(row, column) of {item}", key, table)
            name = f"{item}, {cell.label}"
            entry = self._enter(cell, notes.get(key, ""))
            entry.computed, entry.basis = outbox.number(name, value), basis
            carried = outbox.number(f"the propagated rounding of {name}", slack.get(key, 0.0))
            entry.tolerance = cell.rounding + abs(carried)
            entry.verdict = verdicts.judge(cell.value, entry.computed, entry.tolerance)
            if erratum and (
                before.get(key) is None
                or verdicts.judge(cell.value, before[key], entry.tolerance) != "reproduced"
                or entry.verdict != "reproduced"
            ):
                entry.erratum = erratum
                entry.verdict = "corrected" if entry.verdict == "reproduced" else entry.verdict
            if entry.verdict == "differs" and not entry.note:
                entry.note = UNEXPLAINED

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
            self._state(Entry(self._about["paper"], item, label, note=note))
            return
        for cell in choose("item", item, self._items).values():
            chosen = (rows is None or cell.row in rows) and (
                columns is None or cell.column in columns
            )
            earlier = self._entries.get((item, cell.label))
            if chosen and cell.role == "result" and (not earlier or earlier.note == UNCOMPUTED):
                self._enter(cell, note)

    def claim(
        self,
        item: str,
        label: str,
        holds: bool,
        numbers: Mapping[str, float],
        *,
        note: str = "",
        erratum: str = "",
        basis: str = "",
    ) -> None:
        """Enter a claim in words, with the outcome of its test and the numbers that decide it."""
        if not pd.api.types.is_bool(holds) or not numbers:
            raise InputError(f"the claim {label!r} needs True or False, and at least one number")
        entry = Entry(self._about["paper"], item, label, note=note, erratum=erratum, basis=basis)
        entry.numbers = {name: outbox.number(name, value) for name, value in numbers.items()}
        entry.computed = next(iter(entry.numbers.values()))
        entry.verdict = "holds" if holds else "fails"
        self._state(entry)

    def finding(self, text: str) -> None:
        """State a main finding in plain words. The report opens with these."""
        if text not in self._findings:
            self._findings.append(text)
        _say(f"• {text}")

    def show(self, item: str, *, columns: Collection[str] | None = None) -> None:
        """Print an item's numbers, or some columns of them, each with the computed one under it."""
        marks = {"corrected": "†", "close": "~", "differs": "✗"}
        lines: dict[tuple[str, str], dict[str, str]] = {}
        entries = []
        for cell in choose("item", item, self._items).values():
            lines.setdefault((cell.row, "printed"), {})[cell.column] = f"{cell.text}  "
            if entry := self._entries.get((item, cell.label)):
                entries.append(entry)
                if entry.computed is not None:
                    shown = verdicts.like(entry.computed, cell.text) + marks.get(entry.verdict, " ")
                    lines.setdefault((cell.row, "computed"), {})[cell.column] = shown
        rows = list(dict.fromkeys(row for row, _ in lines))
        order = sorted(lines, key=lambda line: rows.index(line[0]))
        frame = pd.DataFrame([lines[line] for line in order], pd.MultiIndex.from_tuples(order))
        if columns is not None:
            frame = pd.DataFrame({name: choose("column", name, dict(frame)) for name in columns})
        print(frame.fillna("").to_string(line_width=124))
        counts = verdicts.tally(entry.verdict for entry in entries)
        words = [f"{n} {name} {marks.get(name, '')}".strip() for name, n in counts.items()]
        print(f"{item}: {', '.join(words) or 'inputs only'}")
        for basis in dict.fromkeys(entry.basis for entry in entries if entry.basis):
            _say(f"Rests on: {basis}")

    def close(self) -> None:
        """Print the verdicts, and hand them to the report. No printed result is left out."""
        for item in self._items:
            self.unchecked(item, UNCOMPUTED)
        entries = list(self._entries.values())
        items = list(dict.fromkeys(entry.item for entry in entries))
        for item in items:
            counts = verdicts.tally(entry.verdict for entry in entries if entry.item == item)
            print(f"{item:{max(map(len, items))}}  {verdicts.summarise(counts)}")
        counts = verdicts.tally(entry.verdict for entry in entries)
        verdict = verdicts.judge_paper(counts)
        print(f"\n{self._about['title']}: a {verdict} replication\n{verdicts.summarise(counts)}")
        printed = [asdict(cell) for table in self._items.values() for cell in table.values()]
        paper = self._about | {"verdict": verdict, "findings": self._findings, "printed": printed}
        outbox.send("ledger", {"paper": paper, "entries": [asdict(entry) for entry in entries]})

    def _frame(self, item: str, attribute: str) -> pd.DataFrame:
        rows: dict[str, dict[str, float]] = {}
        for cell in choose("item", item, self._items).values():
            rows.setdefault(cell.row, {})[cell.column] = getattr(cell, attribute)
        return pd.DataFrame(list(rows.values()), index=list(rows))

    def _enter(self, cell: Printed, note: str) -> Entry:
        entry = Entry(self._about["paper"], cell.item, cell.label, cell.value, note=note)
        entry.row, entry.column, entry.text = cell.row, cell.column, cell.text
        self._entries[cell.item, cell.label] = entry
        return entry

    def _state(self, entry: Entry) -> None:
        # Running a cell again replaces its claims, but in one pass a repeated label would lose one.
        if outbox.is_open() and (entry.item, entry.label) in self._entries:
            raise InputError(f"{entry.item} already has an entry labelled {entry.label!r}")
        self._entries[entry.item, entry.label] = entry
        _say(f"{entry.verdict.upper()} · {entry.item}: {entry.label}")
        for name, value in entry.numbers.items():
            _say(f"{name}: {outbox.brief(value)}", "    ")
        reason = entry.note if entry.verdict == "unchecked" else ""
        for heading, text in ("Why", reason), ("Erratum", entry.erratum), ("Rests on", entry.basis):
            if text:
                _say(f"{heading}: {text}", "    ")
