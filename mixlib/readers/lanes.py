"""Find a sheet's headers, join each to its rows of units, and part its columns into lanes.

A lane is a set of columns that makes one long table. Tables that stand side by side are panes. A
pane is one lane or, if it is wide, has one for each temperature, pressure or composition.
"""

import re
from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mixlib.errors import FileFormatError
from mixlib.readers.account import Reading
from mixlib.readers.grids import NUMBER, TEXT, Grid
from mixlib.readers.words import (
    DERIVED,
    MEASURED,
    Setting,
    clear,
    heading,
    parse_header,
    parse_unit,
    settings_in,
)

_NOTHING = re.compile(rf"(?i)[^\w%‰℃℉]*({MEASURED}|this work|liquid|1|units?)?[^\w%‰℃℉]*")
_PER_CENT = re.compile(r"% ?\(?(w/w|mol(e|ar)?|mass|wt)?\)?")
Stack = dict[int, dict[int, str]]  # the rows of a header, each with its cells by column


class Lane(NamedTuple):
    own: list[int]  # the columns that it shares with no other lane
    columns: list[int]
    settings: tuple[Setting, ...]
    names: list[str]
    labels: list[str]


def _quantity(cell: str) -> str:
    return column.quantity if (column := parse_header(cell)) else ""


def _is_unit(cell: str) -> bool:
    """Whether the cell holds a unit, or the scale or basis of a composition."""
    column = clear(f"x [{cell}]")
    is_basis = column and not column.number and not _NOTHING.fullmatch(cell)
    return bool(is_basis or parse_unit(f"[{cell}]"))


def _are_units(cells: list[str]) -> bool:
    return all(_is_unit(cell) or _NOTHING.fullmatch(cell) for cell in cells)


def find_headers(grid: Grid, reading: Reading) -> list["Header"]:
    """The best header in each run of text that stands above data."""
    _find_numbers_in_headers(grid, reading)
    data, runs = np.flatnonzero(grid.is_data), defaultdict(list)
    if not len(tabular := data[grid.numeric[data].sum(axis=1) > 1]):
        return []
    texts = grid.texts(0, data[-1])
    for row, below in zip(texts, np.searchsorted(data, texts), strict=True):
        runs[data[below]].append(row)
    ranks = {row: _rank(grid, row, reading) for row in texts}
    best = {start: max(reversed(run), key=ranks.__getitem__) for start, run in runs.items()}
    found = {start: row for start, row in best.items() if ranks[row][0]}
    if not found:  # The user is then asked about the last row that could be a header.
        cells = {row: list(filter(None, grid.cells[row])) for row in runs[tabular[0]]}
        rows = [row for row in cells if len(cells[row]) > 1 and not _are_units(cells[row])]
        found = {tabular[0]: max(rows, key=lambda row: (not grid.marks[row], row), default=-1)}
    for row in data[data < min(found)]:
        if grid.numeric[row].sum() > max(2, 0.7 * (grid.cells[row] != "").sum()):
            fault = "holds numbers but stands above the header. Move it, or start it with #"
            raise FileFormatError(f"{grid.where(row)} {fault}.")
        grid.is_data[row] = False
    limits = pairwise([0, *(runs[start][0] for start in list(found)[1:]), len(grid.cells)])
    return [
        Header(grid, reading, top, row, start, end)
        for (start, row), (top, end) in zip(found.items(), limits, strict=True)
    ]


def _find_numbers_in_headers(grid: Grid, reading: Reading) -> None:
    """Rows such as "p/MPa, 300, 320", and numbers under a lone "T/K", are not data."""
    opens_data = grid.is_data & ~np.roll(grid.is_data, 1)
    opens_data[0] = grid.is_data[0]
    for row in np.flatnonzero(opens_data[:-1] & ~grid.numeric[:-1, 0]):
        first = grid.numeric[row].argmax()
        left = set(map(reading.renamed, grid.cells[row, :first])) - {""}
        over = set(grid.cells[row - 1, first:]) - {""}
        labels = left or (over if len(over) == 1 else set())
        names_samples = grid.is_data[row + 1] and clear(grid.cells[row + 1, 0])  # "X1", "X2"
        grid.is_data[row] = not labels or not all(map(clear, labels)) or bool(names_samples)


def _rank(grid: Grid, row: int, reading: Reading) -> tuple[bool, bool, int]:
    """Two of our quantities make a header. Of several, the one with more units is likelier."""
    cells = [reading.renamed(cell) for cell in grid.cells[row, :200] if cell]
    labels = [said.label if (said := heading(cell)) and said.settings else cell for cell in cells]
    named = set(map(_quantity, labels)) - {""}
    sure = {_quantity(label) for label in labels if clear(label)}
    across = Counter(setting.column.quantity for cell in cells for setting in settings_in(cell))
    is_wide = bool(grid.numeric[row].sum() + max(across.values(), default=0) > 1)
    is_header = bool(sure if grid.marks[row] else named) and len(named) + is_wide > 1
    is_plain = bool(grid.cells[row, 0] and sure and not grid.marks[row])
    return is_header, is_plain, len(named) + len(sure) + 2 * is_wide


class Header:
    """One table: its text begins at row `top`, its header is `row`, and its data are start:end."""

    def __init__(self, grid: Grid, reading: Reading, top: int, row: int, start: int, end: int):
        self.grid, self.reading = grid, reading
        self.top, self.row, self.start, self.end = top, row, start, end
        self.texts = grid.texts(top, start)
        self._check_widths()
        cells = grid.cells[row] if row >= 0 else [""] * grid.cells.shape[1]
        self.names = [" ".join(cell.split()) for cell in cells]
        self.cells = [
            reading.columns.get(f"column {index}", reading.renamed(cell)) or ""
            for index, cell in enumerate(cells, 1)
        ]
        is_used = (grid.cells[start:end] != "")[grid.is_data[start:end]].any(axis=0)
        self.columns = [index for index, name in enumerate(self.names) if name or is_used[index]]
        self.has_labels = not _quantity(self.cells[self.columns[0]])  # so "#7" may be a label
        self.panes = self._panes()
        self.shared = self.columns[: self.columns.index(self.panes[0][0])]
        self.separate: set[str] = set()  # the quantities that each pane has had a heading for
        for text in grid.texts(top, end):
            self._place(text)

    def _check_widths(self) -> None:
        """One cell too many or too few would shift values to the wrong columns."""
        grid = self.grid
        if not grid.delimiter or self.row < 0:
            return
        rows = np.flatnonzero(grid.is_data[self.start : self.end]) + self.start
        is_spaced, widths = grid.delimiter == " ", grid.widths[rows]
        width = grid.widths[self.row] if is_spaced else grid.widths[self.row : self.start].max()
        counts = (np.arange(first, first + len(rows)).astype(TEXT) for first in (0, 1))
        is_longer = (widths == width + 1).all() and grid.cells[self.start, width]
        if is_longer and any((grid.cells[rows, 0] == count).all() for count in counts):
            # R and pandas print the rows' numbers under no header.
            grid.cells[self.row] = np.roll(grid.cells[self.row], 1)
            grid.widths[self.row] += 1
            return
        misfit = (grid.cells[rows, width:] != "").any(axis=1) | (is_spaced & (widths < width))
        if is_spaced and re.match("(?i)note|comment|remark", grid.cells[self.row, width - 1]):
            misfit, grid.cells[rows, width:] = widths < width - 1, ""
        if misfit.any():
            row = rows[misfit.argmax()]
            raise FileFormatError(
                f"{grid.where(row)} has {grid.widths[row]} cells, but the header has {width}. Give "
                "each column one name and one value, or - where there is none. Part the cells "
                "with semicolons if they hold spaces or commas."
            )

    def _panes(self) -> list[list[int]]:
        """Tables side by side repeat their headers, for two quantities at least."""
        below = self.grid.cells[self.row + 1] if self.row + 1 in self.texts else self.cells
        keys = [(c, "" if clear(c) else unit) for c, unit in zip(self.cells, below, strict=True)]
        kinds = {key: "wide" if settings_in(key[0]) else _quantity(_joined(*key)) for key in keys}
        counts = Counter(keys[index] for index in self.columns if keys[index][0])
        repeated = {kinds[key]: n for key, n in counts.items() if n > 1 and kinds[key]}
        measured = {"rho", "y"} & {*kinds.values()}
        if len(repeated) < 2 or (measured and not measured & repeated.keys()):
            return [self.columns]
        first = next(key for key in keys if counts[key] == min(repeated.values()))
        starts = [index for index in self.columns if keys[index] == first]
        return [[c for c in self.columns if a <= c < b] for a, b in pairwise([*starts, len(keys)])]

    def _place(self, row: int) -> None:
        """Put a short row's cells under their columns: spaces cannot show which ones are empty."""
        grid, width = self.grid, len(self.columns)
        cells = grid.cells[row, : grid.widths[row]].tolist()
        if self.row - 1 <= row < self.start and grid.marks[row] == "%" != grid.marks[self.row]:
            cells = self._with_per_cent(row, cells)
        measures = [c for c in self.columns if _quantity(self.cells[c]) in ("T", "p", "rho")]
        is_across = grid.delimiter == " " and 1 < len(cells) < width and not heading(grid.line(row))
        if len(cells) == len(measures) and all(map(parse_unit, cells)):
            places = measures
        elif is_across and len(cells) == len(self.panes):
            places = [pane[0] for pane in self.panes]
        elif is_across and all(map(settings_in, cells)):
            places = self.columns[-len(cells) :]
        else:
            places = list(range(len(cells)))
        if row != self.row:
            grid.cells[row], grid.cells[row, places] = "", cells

    def _with_per_cent(self, row: int, cells: list[str]) -> list[str]:
        """A % that opens a row beside the header may be a unit, or the mark of a comment."""
        grid, first = self.grid, f"% {cells[0]}".strip()
        is_whole = _PER_CENT.fullmatch(first) or grid.delimiter != " "
        restored = [first, *cells[1:]] if is_whole else ["%", *cells]
        if not (_PER_CENT.fullmatch(restored[0]) and _are_units(restored)):
            return cells
        is_aligned = len(restored) == grid.widths[self.row] or grid.delimiter != " "
        marks_comments = (grid.marks == "%").sum() > 1
        if is_aligned and _quantity(self.cells[0]) in ("x", "y"):
            if not marks_comments:
                grid.marks[row] = ""
                return restored
        elif is_aligned or marks_comments or len(restored) > grid.widths[self.row] or "--" in first:
            return cells
        raise FileFormatError(
            f"{grid.where(row)} starts with %, which may be a unit or the mark of a comment. Write "
            "each unit in its header, as in 'x1(%)', and delete the row."
        )

    def line(self, row: int, pane: list[int]) -> tuple[str, bool]:
        """What a row of text says to one pane, and whether it says the same to all."""
        grid = self.grid
        if len(self.panes) == 1:
            return grid.line(row), True
        lines = [grid.line(row, own) for own in self.panes]
        said = {s.column.quantity for line in lines for s in settings_in(line)}
        runs_on = grid.delimiter in (",", " ") and all(grid.cells[row, : self.panes[1][0] + 1])
        if grid.is_data[row] or (any(lines[1:]) and (not runs_on or all(map(heading, lines)))):
            self.separate |= said
            return grid.line(row, pane), len(set(lines)) == 1
        if said & self.separate:
            fault = "has one heading for several tables side by side. Write one for each of them"
            raise FileFormatError(f"{grid.where(row)} {fault}.")
        return grid.line(row), True

    def stack(self, pane: list[int]) -> list[int]:
        """The header's row, and those above and below that are part of it."""
        stack = [self.row]
        for row in reversed([row for row in self.texts if row < self.row]):
            if not self._is_stacked(row, pane):
                break
            stack.insert(0, row)
        return stack + [r for r in self.texts if r > self.row and self._is_stacked(r, pane)]

    def _is_stacked(self, row: int, pane: list[int]) -> bool:
        grid, columns = self.grid, self.shared + pane
        cells = {column: cell for column in columns if (cell := grid.cells[row, column])}
        line, texts, first = grid.line(row, columns), list(cells.values()), cells.get(columns[0])
        if grid.numeric[row].any():
            return grid.numeric[row].sum() > 1 and bool(not first or clear(first))
        if settings_in(line) or any(map(settings_in, texts)):
            return not heading(line) and len(set(filter(settings_in, texts))) > 1
        if not cells or re.search(r"(?i)^system|^molar[ _]masses| \+ ", line):
            return False
        if grid.marks[row] or grid.delimiter == " ":
            is_aligned = len(cells) == len(columns) or all(map(parse_unit, texts))
            return len(cells) > 1 and is_aligned and _are_units(texts)
        if first and len(set(texts)) == 1:  # a title, unless it is the unit of the first column
            return _is_unit(first) and not clear(first) and self._suits(first, columns[0])
        if first and not (_are_units([first]) or _quantity(first) or row > self.row):
            return False
        suits = any(self._suits(cell, column) for column, cell in cells.items())
        return suits or (row > self.row and not first)

    def _suits(self, text: str, column: int) -> bool:
        """Whether the text is known to say something of the numbers in this column."""
        own, unit = _quantity(self.cells[column]), parse_unit(f"[{text}]")
        said = unit.quantity if unit else _quantity(text) or ("x" if _is_unit(text) else "")
        is_alike = said == own or not own or {said, own} == {"x", "y"}
        return bool(said and is_alike or DERIVED.fullmatch(text.rstrip(".")))

    def lanes(self, pane: list[int], lone: list[str]) -> list[Lane]:
        """`lone` are the headers that stood on lines of their own."""
        columns, stack = self.shared + pane, {}
        for row in self.stack(pane):
            texts = self.cells if row == self.row else self.grid.cells[row]
            stack[row] = {column: texts[column] for column in columns}
        self._name_numbers(stack, lone)
        settings = _take_settings(stack)
        labels = self._labels(stack, set(settings))
        groups = defaultdict(list)
        for column in columns:
            groups[settings.get(column, ())].append(column)
        shared = groups.pop((), [])
        names = {c: self.names[c] or labels[c] or f"column {c + 1}" for c in shared}
        for column in (c for c in shared if settings and c > min(settings) and labels[c]):
            is_known = _quantity(labels[column]) or DERIVED.search(labels[column])
            if self.grid.numeric[self.start, column] and not is_known:
                fault = f"column {names[column]!r} has no header like 'x1 = 0'. To leave it out,"
                raise self.reading.refusal(fault, columns={names[column]: None})
        lanes = []
        for across, own in groups.items() or [((), [])]:
            taken = {_quantity(labels[c]) for c in shared} | {s.column.quantity for s in across}
            for column in own:
                names[column] = labels[column] or self._body(lone, taken)
                labels[column] = self.reading.renamed(names[column])
            counts = Counter(names[column] for column in shared + own)
            for column in shared + own:
                if counts[names[column]] > 1 or f"column {column + 1}" in self.reading.columns:
                    names[column] = f"column {column + 1}"
            headers = ([texts[column] for column in shared + own] for texts in (names, labels))
            lanes.append(Lane(own or pane, shared + own, across, *headers))
        return lanes

    def _name_numbers(self, stack: Stack, lone: list[str]) -> None:
        """Write plain numbers across the top as settings, with the nearest label that suits."""
        for row, cells in stack.items():
            numbers = [column for column, cell in cells.items() if NUMBER.fullmatch(cell)]
            if len(numbers) < 2:
                continue
            taken = {_quantity(self.cells[c]) for c in cells if c < numbers[0]} | {"rho", "y", ""}
            others = sorted(stack.keys() - {row}, key=lambda other: (abs(other - row), other))
            near = [*cells.values(), *(stack[other][c] for other in others for c in numbers)]
            free = [text for text in near if clear(text) and _quantity(text) not in taken]
            if not free and len(free := list({t for t in lone if _quantity(t) not in taken})) != 1:
                raise self.reading.refusal(
                    f"{self.grid.where(row)} has numbers for headers. Write each like 'T = 300 K' "
                    "or 'x1 = 0.25'. If they are temperatures in K,",
                    columns={cells[column]: f"T = {cells[column]} K" for column in numbers},
                )
            for other in stack.values():
                other.update({column: "" for column, text in other.items() if text == free[0]})
            cells.update({column: f"{free[0]} = {cells[column]}" for column in numbers})

    def _labels(self, stack: Stack, wide: set[int]) -> dict[int, str]:
        """Each column's header in one piece. Above the header, only what we know is taken."""
        labels: dict[int, str] = defaultdict(str)
        for row in sorted(stack, key=lambda row: row != self.row):
            text, source = "", -1
            for column, cell in stack[row].items():
                text, source = (cell, column) if cell else (text, source)
                # A text may reach over the empty cells on its right.
                has_part = row == self.row and any(stack[r][column] for r in stack if r > row)
                is_derived = row < self.row and DERIVED.fullmatch(text)
                reaches = {source, column} <= wide or (has_part and not wide) or is_derived
                is_said = self.names[column] in self.reading.columns and clear(self.cells[column])
                counts = not is_said and (row > self.row or self._suits(text, column))
                if (cell or reaches) and (row == self.row or counts):
                    labels[column] = _joined(labels[column], text) if row != self.row else text
        return labels

    def _body(self, lone: list[str], taken: set[str]) -> str:
        if free := [label for label in lone if _quantity(label) not in taken]:
            return max(reversed(free), key=lambda label: _quantity(label) == "rho")
        fault = f"nothing says what the table at {self.grid.where(self.row)} holds."
        raise self.reading.refusal(f"{fault} If it is densities in kg/m³,", given="rho/(kg/m3)")


def _take_settings(stack: Stack) -> dict[int, tuple[Setting, ...]]:
    """Take the settings out of a wide header. Each reaches over the empty cells on its right."""
    settings: dict[int, tuple[Setting, ...]] = {}
    for cells in stack.values():
        said = None
        for column, cell in cells.items():
            said = heading(cell) if cell else said
            if said and said.settings:
                settings[column] = settings.get(column, ()) + said.settings
                cells[column] = said.label
    return settings


def _joined(label: str, text: str) -> str:
    """A header with a unit or a qualifier from another row."""
    if _NOTHING.fullmatch(text) or text == label:
        return label
    text = re.sub(rf"(?i)^({MEASURED})\b\.? ?", "", text)
    own, said, unit = parse_header(label), parse_header(text), parse_unit(f"[{text}]")
    if not label:
        return f"{unit.quantity} [{text}]" if unit else text
    if own and own.quantity not in "xy":
        is_its_name = said and said.quantity == own.quantity and text.isalpha()
        if is_its_name or own.unit in (unit, said and said.unit):
            return label
        if said and own.doubt and said.quantity == own.quantity:
            return text
    joined = f"{label} [{text}]"
    return joined if own or clear(joined) or not clear(text) or DERIVED.search(label) else text
