"""Find a sheet's headers, join each to its rows of units, and part its columns into lanes.

A lane is a set of columns that makes one long table. Tables that stand side by side are panes. A
pane is one lane or, if it is wide, has one for each temperature, pressure or composition.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mixlib.errors import FileFormatError
from mixlib.readers.account import Reading
from mixlib.readers.grids import Grid
from mixlib.readers.headers import DERIVED, MEASURED, clear, parse_header, parse_unit
from mixlib.readers.headings import Setting, heading, settings_in
from mixlib.text import plain

_NOTHING = re.compile(rf"(?i)[^\w%‰]*({MEASURED}|this work|liquid|1|units?)?[^\w%‰]*")
_PER_CENT = re.compile(r"% ?\(?(w/w|mol(e|ar)?|mass|wt)?\)?")


class Lane(NamedTuple):
    own: list[int]  # the columns that it shares with no other lane
    columns: list[int]
    names: list[str]
    labels: list[str]
    settings: tuple[Setting, ...]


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
    """The best header in each run of text above data. The first need name nothing that we know."""
    _mark_numbers_in_headers(grid, reading)
    data, runs = np.flatnonzero(grid.is_data), defaultdict(list)
    texts = grid.texts(0, data[-1]) if len(data) else []
    for row, below in zip(texts, np.searchsorted(data, texts), strict=True):
        runs[data[below]].append(row)
    ranks = {row: _rank(grid, row, reading) for row in texts}
    best = {start: max(reversed(run), key=ranks.__getitem__) for start, run in runs.items()}
    found = {start: row for start, row in best.items() if ranks[row][0]}
    if not found:
        if not len(tabular := data[grid.numeric[data].sum(axis=1) > 1]):
            return []
        filled = {row: list(filter(None, grid.cells[row])) for row in texts}
        rows = [r for r in runs[tabular[0]] if len(filled[r]) > 1 and not _are_units(filled[r])]
        rows = [r for r in rows if not heading(grid.line(r))]
        first = max(reversed(rows), key=lambda row: not grid.marks[row], default=-1)
        repeats = ((s, r) for s, run in runs.items() for r in run if filled[r] == filled.get(first))
        found = dict(repeats) or {tabular[0]: -1}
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


def _mark_numbers_in_headers(grid: Grid, reading: Reading) -> None:
    """Rows such as "p/MPa, 300, 320", and numbers under a lone "T/K", are not data."""
    opening = np.pad(grid.is_data, (1, 0))[:-1]
    worded = grid.is_data & ~grid.numeric[:, 0]
    for row in np.flatnonzero(worded & ~(np.roll(worded, -1) & opening)):
        first = grid.numeric[row].argmax()
        left = [reading.renamed(cell) for cell in grid.cells[row, :first] if cell]
        over = {cell for cell in grid.cells[row - 1, first:] if cell and not opening[row]}
        labels = left or (over if first and len(over) == 1 and row else [])
        said = [heading(part) for label in labels for part in label.split("\\")]
        is_labelled = said and all(s and (s.label or s.settings) for s in said)
        is_like_next = row + 1 < len(worded) and worded[row + 1] and grid.cells[row + 1, 0]
        if is_labelled and grid.numeric[row].sum() > 1 and not is_like_next:
            grid.is_data[row] = False


def _rank(grid: Grid, row: int, reading: Reading) -> tuple[bool, bool, int]:
    """Two of our quantities make a header. Of several, the one with more units is likelier."""
    cells = [reading.renamed(cell).partition(" \\ ")[0] for cell in grid.cells[row, :200] if cell]
    labels = [said.label if (said := heading(cell)) and said.settings else cell for cell in cells]
    named = set(map(_quantity, labels)) - {""}
    sure = {_quantity(label) for label in labels if clear(label)}
    across = Counter(s.column.quantity for cell in cells for s in settings_in(cell))
    is_wide = grid.numeric[row].sum() > 1 or max(across.values(), default=0) > 1
    is_wide |= bool(across and grid.numeric[row].any())
    is_header = bool(sure if grid.marks[row] else named) and len(named) + is_wide > 1
    is_first = bool(grid.cells[row, 0]) and bool(sure) and not grid.marks[row]
    return is_header, is_first, len(named) + len(sure) + 2 * is_wide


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
        body = grid.cells[start:end] != ""
        is_used = body[grid.is_data[start:end]].any(axis=0)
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
        # R and pandas print the rows' numbers under no header.
        counts = (np.arange(len(rows)) + first for first in (0, 1))
        if (widths == width + 1).all() and grid.cells[self.start, width]:
            if any(
                (grid.cells[rows, 0] == count.astype(grid.cells.dtype)).all() for count in counts
            ):
                for row in (row for row in self.texts if row >= self.row):
                    grid.cells[row], grid.numeric[row] = (
                        np.roll(grid.cells[row], 1),
                        np.roll(grid.numeric[row], 1),
                    )
                return
        misfit = (grid.cells[rows, width:] != "").any(axis=1) | (is_spaced & (widths < width))
        if is_spaced and re.match(
            "(?i)note|comment|remark|source", grid.cells[self.row, width - 1]
        ):
            misfit = widths < width - 1
            grid.cells[rows, width:] = ""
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
        if abs(row - self.row) == 1 and grid.marks[row] == "%" != grid.marks[self.row]:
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
        cells = {c: cell for c in columns if (cell := grid.cells[row, c])}
        line = grid.line(row, columns)
        if (
            grid.numeric[row].sum() > 1
            and not grid.marks[row]
            and _quantity(self.cells[columns[0]])
        ):
            return columns[0] not in cells or bool(clear(cells[columns[0]]))
        if any(map(settings_in, cells.values())) or settings_in(line):
            return not heading(line) and sum(bool(settings_in(c)) for c in set(cells.values())) > 1
        if not cells or re.match(r"(?i)system|molar[ _]masses", line):
            return False
        if grid.marks[row] or grid.delimiter == " ":
            is_aligned = len(cells) == len(columns) or all(map(parse_unit, cells.values()))
            return is_aligned and _are_units(list(cells.values())) and len(cells) > 1
        is_title = len(set(cells.values())) == 1 and (columns[0] in cells or " + " in line)
        if is_title:  # unless it is the unit of the first column
            return _is_unit(line) and not clear(line) and self._suits(line, min(cells))
        if row > self.row and columns[0] not in cells:
            return True
        return any(self._suits(cell, column) for column, cell in cells.items())

    def _suits(self, text: str, column: int) -> bool:
        """Whether the text is known to say something of the numbers in this column."""
        own, unit = _quantity(self.cells[column]), parse_unit(f"[{text}]")
        said = unit.quantity if unit else _quantity(text) or ("x" if _is_unit(text) else "")
        is_alike = said == own or not own or {said, own} == {"x", "y"}
        return bool(said and is_alike or DERIVED.fullmatch(text.rstrip(".")))

    def lanes(
        self, pane: list[int], lone: list[str], spelt_out: Callable[[str], str]
    ) -> list[Lane]:
        """`lone` are the headers that stood on lines of their own."""
        columns = self.shared + pane
        stack = {
            row: {
                c: self.cells[c] if row == self.row else plain(self.grid.cells[row, c])
                for c in columns
            }
            for row in self.stack(pane)
        }
        self._name_numbers(stack, lone)
        settings: dict[int, tuple[Setting, ...]] = defaultdict(tuple)
        for cells in stack.values():
            is_across, said = any(map(settings_in, cells.values())), None
            for column, cell in cells.items() if is_across else ():
                said = heading(spelt_out(cell)) if cell else said  # it reaches over empty cells
                if said and said.settings:
                    settings[column] += said.settings
                    cells[column] = said.label
        labels = self._labels(stack, set(settings))
        groups = defaultdict(list)
        for column in columns:
            groups[settings.get(column, ())].append(column)
        shared = groups.pop((), [])
        taken = {_quantity(labels[column]) for column in shared}
        lanes = []
        for across, own in groups.items() or [((), [])]:
            names = {c: self.names[c] or labels[c] or f"column {c + 1}" for c in shared}
            for column in own:
                labels[column] = labels[column] or self._body(lone, taken, across)
                names[column] = labels[column]
                labels[column] = self.reading.renamed(labels[column])
            counts = Counter(names.values())
            named = self.reading.columns
            unique = [
                n if counts[n] == 1 and f"column {c + 1}" not in named else f"column {c + 1}"
                for c, n in names.items()
            ]
            lanes.append(Lane(own or pane, list(names), unique, [labels[c] for c in names], across))
        return lanes

    def _name_numbers(self, stack: dict[int, dict[int, str]], lone: list[str]) -> None:
        """Write plain numbers across the top as settings, with the nearest label that suits."""
        for row, cells in stack.items():
            numbers = [
                c for c, cell in cells.items() if re.fullmatch(r"-?[\d.,]*\d(e-?\d+)?", cell)
            ]
            left = [c for c in cells if c < min(numbers, default=0) and cells[c]]
            corner, _, label = cells[left[-1]].partition("\\") if left else ("", "", "")
            if len(numbers) + len(settings_in(corner)) < 2:
                continue
            if label or settings_in(corner):
                cells[left[-1]] = corner.strip()
                label = label.strip() or settings_in(corner)[0].label
            taken = {_quantity(self.cells[c]) for c in cells if c < numbers[0]} | {"rho", "y", ""}
            others = sorted(stack, key=lambda other: abs(other - row + 0.1))[1:]
            places = [(row, c) for c in left[-1:]] + [(r, c) for r in others for c in numbers]
            for other, column in places if not label else ():
                if clear(text := stack[other][column]) and _quantity(text) not in taken:
                    label = text
                    stack[other].update({c: "" for c in cells if stack[other][c] == text})
                    break
            free = {text for text in lone if _quantity(text) not in taken}
            if not (label := label or (free.pop() if len(free) == 1 else "")):
                raise self.reading.refusal(
                    f"{self.grid.where(row)} has numbers for headers. Write each like 'T = 300 K' "
                    "or 'x1 = 0.25'. If they are temperatures in K,",
                    columns={cells[column]: f"T = {cells[column]} K" for column in numbers},
                )
            cells.update({column: f"{label} = {cells[column]}" for column in numbers})

    def _labels(self, stack: dict[int, dict[int, str]], wide: set[int]) -> dict[int, str]:
        """Each column's header in one piece. Above the header, only what we know is taken."""
        texts = defaultdict(list)
        for row in sorted(stack, key=lambda row: row != self.row):
            last, source = "", -1
            for column, cell in stack[row].items():
                has_part = row == self.row and any(stack[r][column] for r in stack if r > row)
                reaches = {source, column} <= wide or (has_part and not wide)
                reaches |= row < self.row and bool(DERIVED.fullmatch(last))
                last, source = (cell, column) if cell else (last, source)
                text = last if cell or reaches else ""
                is_final = plain(self.cells[column]) != plain(self.names[column]) and clear(
                    self.cells[column]
                )
                if (
                    row == self.row
                    or not is_final
                    and (row > self.row or self._suits(text, column))
                ):
                    texts[column].append(text)
        return {column: reduce(_joined, parts) for column, parts in texts.items()}

    def _body(self, lone: list[str], taken: set[str], across: tuple[Setting, ...]) -> str:
        taken = taken | {setting.column.quantity for setting in across}
        free = [label for label in lone if _quantity(label) not in taken]
        if not free:
            fault = f"nothing says what the table at {self.grid.where(self.row)} holds"
            raise self.reading.refusal(
                f"{fault}. If it is densities in kg/m³,", given="rho/(kg/m3)"
            )
        return max(reversed(free), key=lambda label: _quantity(label) == "rho")


def _joined(label: str, text: str) -> str:
    """A header with a unit or a qualifier from another row."""
    if _NOTHING.fullmatch(text) or text == label:
        return label
    text = re.sub(rf"(?i)^({MEASURED})\b\.? ?", "", text)
    own, said, unit = parse_header(label), parse_header(text), parse_unit(f"[{text}]")
    if not label:
        return f"{unit.quantity} [{text}]" if unit else text
    if own and own.quantity not in "xy":
        if own.unit == (unit or (said and said.unit)) or (
            said and said.doubt and not said.unit.target and len(text.split()) == 1
        ):
            return label
        if said and own.doubt and said.quantity == own.quantity:
            return text
    joined = f"{label} [{text}]"
    return joined if own or clear(joined) or not clear(text) or DERIVED.search(label) else text
