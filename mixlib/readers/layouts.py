"""Each layout that journals print as long tables, with one header and one state a row."""

import re
from collections import Counter
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import groupby

import numpy as np

from mixlib.errors import FileFormatError, InputError
from mixlib.readers.account import Masses, Reading
from mixlib.readers.finding import Table, find_tables, lanes, side_by_side, stack
from mixlib.readers.grids import AMBIGUOUS, DASH, NUMERIC, TEXT, Grid, Row, bare
from mixlib.readers.headers import DERIVED, NO_HEADER, parse_header, quantity_of
from mixlib.readers.headings import Setting, Settings, System, heading, parse_system, place_of

_SYSTEM = re.compile(r"(?i)(?:(?:system|mixture) ?[:=,] ?|(?=\S+ \(1\) \+ \S+ \(2\)$))(.*)")
_MASSES = re.compile(r"(?i)molar[ _]masses\W*(?:g/mol\W*)?[:=,](.*)")
_MARKERS = ("sheet", "remark", "decimal mark")  # which only `given` takes


@dataclass
class Column:
    name: str  # its header as the file has it
    label: str  # and with its unit, or as the user renamed it
    cells: np.ndarray
    kinds: np.ndarray
    is_heading: bool = False
    place: int = 0  # of its component in the result, from 1. It is 0 if the column is left over.

    def __post_init__(self) -> None:
        self.header = parse_header(self.label) or NO_HEADER
        self.quantity = self.header.quantity

    @cached_property
    def words(self) -> list[str]:
        """The different texts that are neither numbers nor blank."""
        return list(dict.fromkeys(self.cells[self.kinds > NUMERIC].tolist()))

    @property
    def is_numeric(self) -> bool:
        return (self.kinds == NUMERIC).sum() > len(self.words)


@dataclass
class Block:
    """Rows of data that share their headers and their system."""

    grid: Grid
    rows: np.ndarray  # their indices in the grid
    columns: list[Column]
    system: System | None
    masses: Masses

    def part(self, kept: np.ndarray) -> "Block":
        columns = [replace(c, cells=c.cells[kept], kinds=c.kinds[kept]) for c in self.columns]
        return replace(self, rows=self.rows[kept], columns=columns)

    def shape(self) -> object:
        return [(column.name, column.label) for column in self.columns], self.system, self.masses

    def where(self, row: int | np.integer) -> str:
        return self.grid.where(self.rows[row])

    def forbid(self, is_bad: np.ndarray, column: Column, fault: str) -> None:
        for row in np.flatnonzero(is_bad):
            cell = column.cells[row][:40]
            raise FileFormatError(f"{self.where(row)}, column {column.name!r}: {cell!r} {fault}")


@dataclass
class _Context:
    """What the lines above a row have said."""

    system: System | None = None
    masses: Masses = None
    lone: tuple[str, ...] = ()  # headers on lines of their own, for a wide table
    used: Settings = ()  # those that have had rows of data
    fresh: Settings = ()

    def take(self, line: str, asked: tuple[str, ...] | None) -> bool:
        """Whether the line is understood."""
        name = re.sub(r"(?i)^pure | ?\([12]\)$", "", line.strip(" :"))  # heads the pure fluid
        pure = place_of(name, self.system.names if self.system else asked or ())
        if (named := _SYSTEM.fullmatch(line)) and (system := parse_system(named[1])):
            self.masses = self.masses if self.system in (None, system) else None
            self.system = system
        elif masses := _MASSES.match(line):
            self.masses = _masses(masses[1])
        elif (said := heading(f"x1 = {2 - pure}" if pure else line)) and any(said):
            # A heading ends the earlier ones of its quantity, on whatever basis.
            quantities = {setting.header.quantity for setting in said.settings}
            labels = {setting.label for setting in said.settings}
            self.used = tuple(s for s in self.used if s.header.quantity not in quantities)
            self.fresh = (*(s for s in self.fresh if s.label not in labels), *said.settings)
            self.lone += (said.label,) if said.label else ()
        else:
            return False
        return True

    def use(self) -> "_Context":
        self.used, self.fresh = self.used + self.fresh, ()
        return copy(self)


def _masses(text: str) -> Masses:
    """Two numbers, which may have decimal commas."""
    for number in (r"(\d+(?:[.,]\d+)?)(?: ?g/mol)?", r"(\d+(?:\.\d+)?)(?: ?g/mol)?"):
        if match := re.fullmatch(rf"\W*{number}(?:[,; ]|and)+{number}", text):
            first, second = (float(mass.replace(",", ".")) for mass in match.groups())
            if min(first, second) >= 1:
                return first, second
    raise FileFormatError(f"write the molar masses {text.strip()!r} like '78.11, 114.23 g/mol'.")


def _given(reading: Reading) -> _Context:
    """What the user's headings say."""
    given = _Context()
    for line in reading.given:
        earlier = set(given.fresh)
        if line.partition(":")[0].lower() not in _MARKERS and not given.take(line, None):
            raise InputError(f'given {line!r} is not a heading like "T = 298.15 K" or "x1 = 0.25"')
        if earlier - set(given.fresh):
            raise InputError(f"given {line!r} contradicts an earlier heading. Give one of them.")
    for value in (s.value for s in given.fresh if "," in s.value and AMBIGUOUS.fullmatch(s.value)):
        raise InputError(f"given {value!r} can be read in two ways. Write it without a comma.")
    # Written without a decimal mark, these numbers say nothing about the file's own.
    scaled = {s: Decimal(bare(s.value).replace(",", ".")).scaleb(30) for s in given.fresh}
    given.fresh = tuple(s._replace(value=f"{number:f}e-30") for s, number in scaled.items())
    return given


def _note_unused(given: _Context, blocks: list[Block], reading: Reading) -> None:
    """The user's headings only fill gaps. They neither correct the file nor choose its rows."""
    headings = [column for block in blocks for column in block.columns if column.is_heading]
    unused = [
        setting.label
        for setting in given.used
        if not any(c.name == setting.label and setting.value in c.cells for c in headings)
    ]
    if given.system and all(block.system != given.system for block in blocks):
        unused.append("system")
    reading.leave_out("what was given, as the file has its own:", unused, warn=True)


def long_tables(grids: list[Grid], reading: Reading) -> list[Block]:
    """The blocks of every sheet. Each row of numbers lands in one, or raises."""
    given = _given(reading)
    chosen = reading.said("sheet")
    for name in set(chosen) - {grid.sheet for grid in grids}:
        raise InputError(f"no sheet is called {name!r}")
    blocks: list[Block] = []
    for grid in grids:
        found = [] if chosen and grid.sheet not in chosen else [*_sheet(grid, given.use(), reading)]
        reading.leave_out("sheets", [repr(grid.sheet)] if grid.kinds.any() and not found else [])
        blocks += (_joined(list(alike)) for _, alike in groupby(found, Block.shape))
    if not blocks:
        raise FileFormatError("found no rows of numbers. A table needs a header above its rows.")
    for name in reading.columns.keys() - reading.renames:
        names = list(dict.fromkeys(column.name for block in blocks for column in block.columns))
        raise FileFormatError(f"no column is called {name!r}. There are {names[:30]}.")
    _note_unused(given, blocks, reading)
    return blocks


def _joined(blocks: list[Block]) -> Block:
    first, *others = blocks
    if others:
        first.rows = np.concatenate([block.rows for block in blocks])
        for alike in zip(*(block.columns for block in blocks), strict=True):
            alike[0].cells = np.concatenate([column.cells for column in alike])
            alike[0].kinds = np.concatenate([column.kinds for column in alike])
    return first


def _sheet(grid: Grid, context: _Context, reading: Reading) -> Iterator[Block]:
    title = grid.sheet.replace("_", " ")
    if not context.take(title, reading.system) or context.lone:
        reading.remarks[title, "a sheet's name"] = grid.sheet
    if not (tables := find_tables(grid, reading)):  # Its text may speak of the other sheets.
        reading.remarks |= {(row.text, grid.where(row.index)): "" for row in grid.texts()}
    for table in tables:
        ends, data = [], range(tables[0].data[0], tables[-1].data[-1])
        for pane in side_by_side(table):
            ends.append(copy(context))
            yield from _blocks(pane, ends[-1], data, reading)
        # Below tables that stand side by side, there holds what they all agree on.
        context = ends[0] if len({end.system for end in ends}) == 1 else _Context()
        context.used = tuple(s for s in context.used if all(s in end.used for end in ends))
        context.fresh = tuple(s for s in context.fresh if all(s in end.fresh for end in ends))


def _blocks(table: Table, context: _Context, data: range, reading: Reading) -> Iterator[Block]:
    """Read down a table, and then give each lane's runs of rows."""
    grid, header_rows = table.grid, stack(table)
    stacked = {row.index for row in header_rows}
    texts = sorted(table.texts, key=lambda row: row.index)
    parts = np.split(table.data, table.data.searchsorted([row.index for row in texts]))
    runs = []
    for rows, row in zip(parts, [*texts, None], strict=True):
        runs += [(rows, context.use())] if len(rows) else []
        if row and row.index not in stacked:
            _take(row, table, context, data, reading)
        elif row and row.index < table.header.index:
            reading.remarks[row.text, grid.where(row.index)] = grid.sheet
    wide = lanes(table, header_rows, reading)
    shared = wide.pop((), {})
    for across, own in wide.items() or [((), {})]:
        taken = {*map(quantity_of, shared.values()), *(s.header.quantity for s in across)}
        free = [label for label in runs[0][1].lone if quantity_of(label) not in taken]
        if not (free or all(own.values())):
            fault = f"nothing says what the table at {grid.where(table.header.index)} holds."
            raise reading.refusal(f"{fault} If it is densities in kg/m³,", given="rho/(kg/m3)")
        headers = _headers(table, shared, {c: own[c] or free[-1] for c in own}, reading)
        for rows, above in runs:
            if own and not (is_filled := (grid.kinds[rows][:, list(own)] > DASH).any(axis=1)).all():
                names = [f"{setting.label} = {setting.value}" for setting in across]
                reading.leave_out("cells with no value, under", names)
                rows = rows[is_filled]
            if not len(rows):
                continue
            # A slice needs no copy.
            span = slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] < len(rows) else rows
            cells, kinds = grid.cells[span], grid.kinds[span]
            columns = [Column(*texts, cells[:, c], kinds[:, c]) for c, texts in headers.items()]
            columns += [_heading(setting, len(rows), reading) for setting in across]
            held = [setting for setting in above.used if not _is_outranked(setting, columns)]
            columns += [_heading(setting, len(rows), reading) for setting in held]
            yield Block(grid, rows, columns, above.system, above.masses)


def _take(row: Row, table: Table, context: _Context, data: range, reading: Reading) -> None:
    """A line that is not understood may stand only above the first header or below the `data`."""
    grid, line, place = table.grid, row.text, table.grid.where(row.index)
    if grid.delimiter == ",":  # A comma may have cut 1,4-dioxane, or the number in "x1 = 0,25".
        line = re.sub(r"(?<![\w.])(\d+), (?=\d)", r"\1,", line)
    if re.fullmatch(r"[-–—=_+|:*#, ]*", line) or line in reading.said("remark"):
        return
    label = said.label if (said := heading(line)) else ""
    is_under_header = 0 <= table.header.index < row.index < table.data[0]
    is_new_header = label not in ("", *context.lone) and row.index > table.data[0]
    if not is_new_header and context.take(line, reading.system):
        reading.remarks[label, place] = grid.sheet
    elif row.mark and len(row.numbers) >= max(2, len(row.cells) / 2):
        may_be_label = not table.quantity(min(table.names))  # as in "#7"
        reading.leave_out("as comments:", [place], warn=may_be_label)
    elif row.is_local or row.index in data or (is_under_header and not row.mark):
        raise reading.refusal(
            f"{place} ({line[:80]!r}) is not understood, and may change what the rows below it "
            "mean. Write it like 'x1 = 0.25' or '# system: A + B'. If it changes nothing,",
            given=f"remark: {line}",
        )
    else:
        reading.remarks[line, place] = grid.sheet
        may_be_data = row.index > data.stop and bool(row.numbers or line[0].isdigit())
        reading.leave_out(f"as a remark, {place}:", [repr(line)], warn=may_be_data and not row.mark)


def _headers(
    table: Table, shared: dict[int, str], own: dict[int, str], reading: Reading
) -> dict[int, tuple[str, str]]:
    """The name and the label of each column of a lane."""
    labels = shared | own
    names = {c: c in shared and table.names[c] or label for c, label in labels.items()}
    counts, headers = Counter(names.values()), {}
    for c, name in names.items():
        label = labels[c] if name == table.names[c] else reading.renamed(name)
        if not name or counts[name] > 1 or f"column {c + 1}" in reading.columns:
            name = f"column {c + 1}"
        is_among_lanes = label and c in shared and c > min(own, default=c)
        is_known = quantity_of(label) or DERIVED.search(label)
        if is_among_lanes and not is_known and table.grid.numeric[table.data, c].any():
            fault = f"column {name!r} needs a header like 'x1 = 0' or '300 K'. To leave it out,"
            raise reading.refusal(fault, columns={name: None})
        headers[c] = name, label
    return headers


def _heading(setting: Setting, size: int, reading: Reading) -> Column:
    cells = np.full(size, bare(setting.value), TEXT)
    kinds = np.full(size, NUMERIC)
    return Column(setting.label, reading.renamed(setting.label), cells, kinds, True)


def _is_outranked(setting: Setting, columns: list[Column]) -> bool:
    """A column outranks a heading, which may be nominal, unless that is of a further component."""
    new = setting.header
    names = [column.header.name for column in columns if column.quantity == new.quantity]
    return bool(names) and new.number < 3 and new.name in ("", *names)
