"""Each layout that journals print as long tables, with one header and one state a row."""

import re
from collections import defaultdict
from copy import deepcopy
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from mixlib.errors import FileFormatError, InputError
from mixlib.readers.account import Masses, Reading
from mixlib.readers.grids import TEXT, Grid, are_blank, tidy
from mixlib.readers.lanes import Header, Lane, find_headers
from mixlib.readers.words import (
    Column,
    Setting,
    System,
    heading,
    parse_header,
    parse_system,
    place_of,
)

_MASSES = re.compile(r"(?i)molar[ _]masses\W*(?:g/mol\W*)?[:=,](.*)")
_MARKERS = ("sheet", "remark", "decimal mark")  # which only `given` takes


@dataclass
class Block:
    """Rows of data that share their headers and their system."""

    grid: Grid
    names: tuple[str, ...]  # the headers as the file has them
    labels: tuple[str, ...]  # and with their units, or as the user renamed them
    headings: int  # how many of the last columns come from headings
    system: System | None
    masses: Masses
    cells: np.ndarray
    rows: np.ndarray  # their numbers in the file
    order: np.ndarray  # their places in the result
    used: frozenset[int] = frozenset()  # the columns that name the system

    @property
    def columns(self) -> dict[int, Column]:
        return {i: column for i, text in enumerate(self.labels) if (column := parse_header(text))}

    def part(self, kept: np.ndarray) -> "Block":
        return replace(self, cells=self.cells[kept], rows=self.rows[kept], order=self.order[kept])

    def where(self, index: int, column: int | None = None) -> str:
        place = self.grid.where(self.rows[index] - 1)
        return place if column is None else f"{place}, column {self.names[column]!r}"

    def require(self, good: np.ndarray, column: int, fault: str) -> None:
        if not good.all():
            index = int(good.argmin())
            cell = self.cells[index, column][:40]
            raise FileFormatError(f"{self.where(index, column)}: {cell!r} {fault}")

    def words(self, column: int) -> list[str]:
        """The different texts of a column that are neither numbers nor blank."""
        cells = self.cells[:, column].copy()
        numeric = tidy(cells)[0]
        return list(dict.fromkeys(cells[~numeric & ~are_blank(cells, numeric)].tolist()))

    def is_numeric(self, column: int) -> bool:
        """Whether most of the column's first values are numbers."""
        cells = self.cells[:, column][self.cells[:, column] != ""][:1000]
        numeric = tidy(cells)[0]
        return 2 * numeric.sum() > (~are_blank(cells, numeric)).sum()

    def is_empty(self, column: int) -> bool:
        return not (self.is_numeric(column) or self.words(column))


class Remark(NamedTuple):
    sheet: str
    place: str
    text: str


@dataclass
class _Context:
    """What the lines above a row have said."""

    system: System | None = None
    masses: Masses = None
    labels: list[str] = field(default_factory=list)  # lone headers, for a wide table
    settings: list[Setting] = field(default_factory=list)
    used: int = 0  # how many of the settings have had rows of data

    def take(self, line: str, asked: tuple[str, ...] | None) -> bool:
        """Whether the line is understood."""
        named = re.fullmatch(r"(?i)(?:system|mixture) ?[:=,] ?(.*)|(\S+ \(1\) \+ \S+ \(2\))", line)
        name = re.sub(r"(?i)^pure | ?\([12]\)$", "", line.strip(" :"))  # heads the pure fluid
        pure = place_of(name, self.system.names if self.system else asked or ())
        if named and (system := parse_system(named[1] or named[2] or "")):
            self.masses = self.masses if self.system in (None, system) else None
            self.system = system
        elif masses := _MASSES.match(line):
            self.masses = _masses(masses[1])
        elif said := heading(f"x1 = {2 - pure}" if pure else line):
            # A heading ends the earlier ones of its quantity, on whatever basis.
            quantities = {setting.column.quantity for setting in said.settings}
            labels = {setting.label for setting in said.settings}
            old = [s for s in self.settings[: self.used] if s.column.quantity not in quantities]
            new = [s for s in self.settings[self.used :] if s.label not in labels]
            self.settings, self.used = [*old, *new, *said.settings], len(old)
            self.labels += [said.label] if said.label else []
            return bool(said.settings or said.label)
        else:
            return False
        return True


def _masses(text: str) -> Masses:
    """Two numbers, which may have decimal commas."""
    for number in (r"\d+(?:[.,]\d+)?", r"\d+(?:\.\d+)?"):
        unit = r"(?: ?g/mol)?"
        if match := re.fullmatch(rf"\W*({number}){unit}(?:[,; ]|and)+({number}){unit}", text):
            first, second = (float(mass.replace(",", ".")) for mass in match.groups())
            if min(first, second) >= 1:
                return first, second
    raise FileFormatError(f"write the molar masses {text.strip()!r} like '78.11, 114.23 g/mol'.")


def sheet_heading(name: str) -> str:
    """A sheet's name, such as "T298_15K", as a line of text."""
    return re.sub(r"(?<=\d{3})_(?=\d\d? ?K)", ".", name).replace("_", " ")


def long_tables(grids: list[Grid], reading: Reading) -> tuple[list[Block], list[Remark]]:
    """The blocks of every sheet, and the lines that may bear on what their numbers mean."""
    given = _Context()
    for line in reading.given:
        if line.partition(":")[0].lower() not in _MARKERS and not given.take(line, None):
            raise InputError(f'given {line!r} is not a heading like "T = 298.15 K" or "x1 = 0.25"')
    # Written without a decimal mark, these say nothing about the file's own.
    given.settings = [s._replace(value=_markless(s.value)) for s in given.settings]
    given.used = len(given.settings)
    chosen = reading.said("sheet")
    if missing := set(chosen) - {grid.sheet for grid in grids}:
        raise InputError(f"no sheet is called {min(missing)!r}")
    sheets = [_Sheet(grid, reading) for grid in grids if grid.sheet in chosen or not chosen]
    blocks = [block for sheet in sheets for block in sheet.blocks(deepcopy(given))]
    used = {block.grid.sheet for block in blocks}
    unused = (grid.sheet for grid in grids if grid.sheet not in used and grid.widths.any())
    reading.leave_out("sheets", map(repr, unused))
    if not blocks:
        raise FileFormatError("found no rows of numbers. A table needs a header above its rows.")
    seen = {name for sheet in sheets for name in sheet.names}
    for name in reading.columns.keys() - seen:
        raise FileFormatError(f"no column is called {name!r}. There are {sorted(seen)[:30]}.")
    return blocks, [remark for sheet in sheets for remark in sheet.remarks]


def _markless(value: str) -> str:
    """Such as "101325e-3"."""
    number = Decimal(re.sub(r" ?[×x*·] ?10\^", "e", value).replace(",", "."))
    power = int(number.as_tuple().exponent)
    return f"{number.scaleb(-power)}e{power}"


class _Sheet:
    """Reads down one grid. Every row of numbers lands in a block, or raises."""

    def __init__(self, grid: Grid, reading: Reading) -> None:
        self.grid, self.reading = grid, reading
        self.headers = find_headers(grid, reading)
        self.data = np.flatnonzero(grid.is_data)
        self.remarks: dict[Remark, None] = {}
        self.names: set[str] = set()
        self.parts: dict[tuple, list[tuple]] = defaultdict(list)
        self.count = 0  # of the rows in those parts

    def blocks(self, context: _Context) -> list[Block]:
        grid, title = self.grid, sheet_heading(self.grid.sheet)
        if title and (not context.take(title, self.reading.system) or context.labels):
            self.remarks[Remark(grid.sheet, "a sheet's name", title)] = None
        for row in grid.texts(0, len(grid.cells)) if not self.headers else ():
            self.remarks[Remark("", grid.where(row), grid.line(row))] = None
        for header in self.headers:
            context = self._read_table(header, context)
        return [self._block(key, parts) for key, parts in self.parts.items()]

    def _read_table(self, header: Header, context: _Context) -> _Context:
        """Returns what holds below the table: whatever all its lanes agree on."""
        self.names |= {*header.names, *(f"column {index + 1}" for index in header.columns)}
        ends = []
        for pane in header.panes:
            own = deepcopy(context)
            stack = header.stack(pane)
            for row in self.grid.texts(header.top, header.start):
                if row not in stack:
                    self._take(row, header, pane, own)
                elif row < header.row:
                    self._remark(row, self.grid.line(row))
            for lane in header.lanes(pane, own.labels):
                ends.append(deepcopy(own))
                self._read_lane(lane, header, pane, ends[-1])
        common = ends[0]
        common.settings = [s for s in common.settings if all(s in end.settings for end in ends)]
        common.used = len(common.settings)
        return common if all(end.system == common.system for end in ends) else _Context()

    def _remark(self, row: int, text: str) -> None:
        self.remarks[Remark(self.grid.sheet, self.grid.where(row), text)] = None

    def _take(self, row: int, header: Header, pane: list[int], context: _Context) -> None:
        grid, reading = self.grid, self.reading
        line, is_shared = header.line(row, pane)
        if re.fullmatch(r"[-–—=_+|:*#, ]*", line):
            return
        if context.take(line, reading.system):
            if (said := heading(line)) and said.label:
                self._remark(row, said.label)
        elif grid.marks[row] and grid.holds_numbers(row):
            reading.leave_out("as comments:", [grid.where(row)], warn=header.has_labels)
        elif line not in reading.said("remark"):
            if not is_shared or self.data[0] < row < self.data[-1]:
                fault = (
                    f"{grid.where(row)} ({line[:80]!r}) is not understood, and may change what the "
                    "rows below it mean. Write it like 'x1 = 0.25' or '# system: A + B'."
                )
                raise reading.refusal(f"{fault} If it changes nothing,", given=f"remark: {line}")
            self._remark(row, line)
            is_cut_off = row > self.data[-1] and grid.numeric[row].any() and not grid.marks[row]
            reading.leave_out(f"as a remark, {grid.where(row)}:", [repr(line)], warn=is_cut_off)

    def _read_lane(self, lane: Lane, header: Header, pane: list[int], context: _Context) -> None:
        grid, body = self.grid, slice(header.start, header.end)
        is_data, breaks = grid.is_data[body].copy(), grid.texts(header.start, header.end)
        if lane.own != header.columns:
            numeric = grid.numeric[body, lane.own]
            blank = is_data & are_blank(grid.cells[body, lane.own], numeric).all(axis=1)
            if blank.any() and lane.settings:
                names = [f"{setting.label} = {setting.value}" for setting in lane.settings]
                self.reading.leave_out("cells with no value, under", names)
            # One of the tables side by side may have a heading where another has data.
            worded = np.flatnonzero(is_data & ~blank & ~numeric.any(axis=1)) + header.start
            headed = [row for row in worded if heading(grid.line(row, lane.own))]
            is_data[np.array(headed, int) - header.start] = False
            is_data, breaks = is_data & ~blank, sorted([*breaks, *headed])
        rows = np.flatnonzero(is_data) + header.start
        for index, part in enumerate(np.split(rows, np.searchsorted(rows, breaks))):
            if len(part):
                self._add(part, lane, context)
            if index < len(breaks):
                self._take(breaks[index], header, pane, context)

    def _add(self, rows: np.ndarray, lane: Lane, context: _Context) -> None:
        """A column outranks a heading, which may be nominal. A further component must be seen."""
        context.used = len(context.settings)
        columns = [c for label in lane.labels if (c := parse_header(label))]
        columns += [setting.column for setting in lane.settings]
        settings = list(lane.settings)
        for setting in context.settings:
            new = setting.column
            alike = [column for column in columns if column.quantity == new.quantity]
            is_further = new.number > 2 or new.name not in ("", *(c.name for c in alike))
            if not alike or is_further:
                settings.append(setting)
        names = (*lane.names, *(setting.label for setting in settings))
        labels = (*lane.labels, *(self.reading.renamed(setting.label) for setting in settings))
        self.names |= {*names}
        key = (names, labels, len(settings), context.system, context.masses)
        self.parts[key].append((rows, lane.columns, [s.value for s in settings], self.count))
        self.count += len(rows)

    def _block(self, key: tuple, parts: list[tuple]) -> Block:
        numbers = np.concatenate([rows + 1 for rows, *_ in parts])
        order = np.concatenate([first + np.arange(len(rows)) for rows, *_, first in parts])
        cells, start = np.empty((len(numbers), len(key[0])), TEXT), 0
        for rows, columns, values, _ in parts:
            part = cells[start : (start := start + len(rows))]
            for place, column in enumerate(columns):
                part[:, place] = self.grid.cells[rows, column]
            part[:, len(columns) :] = values
        return Block(self.grid, *key, cells, numbers, order)  # type: ignore[call-arg]
