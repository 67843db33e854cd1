"""Find a sheet's tables, and join each header to its rows of units.

A wide table is parted into lanes, one for each temperature, pressure or composition.
"""

import re
from bisect import bisect
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

import numpy as np

from mixlib.errors import FileFormatError
from mixlib.readers.account import Reading
from mixlib.readers.grids import DASH, Grid, Row, are_row_numbers
from mixlib.readers.headers import DERIVED, MEASURED, clear, parse_header, parse_unit, quantity_of
from mixlib.readers.headings import Settings, heading, settings_in

_NOTHING = re.compile(rf"(?i)[^\w%‰℃℉]*({MEASURED}|this work|liquid|1|units?)?[^\w%‰℃℉]*")
_PER_CENT = re.compile(r"% ?\(?(w/w|mol(e|ar)?|mass|wt)?\)?")


@dataclass
class Table:
    grid: Grid
    header: Row  # as the user has renamed it
    names: dict[int, str]  # of every column, as the file has them
    texts: list[Row]  # above, between and below the data
    data: np.ndarray  # the indices of the rows

    def quantity(self, column: int) -> str:
        return quantity_of(self.header.cells.get(column, ""))


def _unit_of(cell: str) -> str:
    """The quantity of which the cell gives a unit, or else a composition's scale or basis."""
    if unit := parse_unit(f"[{cell}]"):
        return unit.quantity
    said = clear(f"x [{cell}]")
    return "x" if said and not said.number and not _NOTHING.fullmatch(cell) else ""


def _are_units(*cells: str) -> bool:
    return all(_unit_of(cell) or _NOTHING.fullmatch(cell) for cell in cells)


def find_tables(grid: Grid, reading: Reading) -> list[Table]:
    """Each run of text that holds a header opens a table."""
    _find_numbers_in_headers(grid, reading)
    data = np.flatnonzero(grid.is_data)
    tabular = data[grid.numeric[data].sum(axis=1) > 1]
    if not len(tabular):
        return []
    runs = defaultdict(list)
    for row in grid.texts():
        runs[int(data.searchsorted(row.index))].append(row)
    headers: dict[int, Row] = {}
    for start, run in runs.items():
        best = max(reversed(run), key=lambda row: _rank(row, reading))
        headers |= {start: best} if _rank(best, reading)[0] and start < len(data) else {}
    if not headers:  # The user is then asked about the last row that could be a header.
        start = int(data.searchsorted(tabular[0]))
        rows = [r for r in runs[start] if len(r.cells) > 1 and not _are_units(*r.cells.values())]
        headers = {start: min(rows[::-1], key=lambda row: row.mark, default=Row(-1, {}))}
    for row in map(grid.row, data[: min(headers)]):
        if len(row.numbers) > max(1, 0.7 * len(row.cells)):
            fault = "holds numbers but stands above the header. Move it, or start it with #"
            raise FileFormatError(f"{grid.where(row.index)} {fault}.")
        grid.is_data[row.index] = False
    if min(headers):  # Those rows were titles.
        return find_tables(grid, reading)
    starts = list(headers)
    texts: dict[int, list[Row]] = defaultdict(list)
    for place, run in runs.items():
        texts[starts[bisect(starts, place) - 1]] += run
    parts = zip(starts, np.split(data, starts[1:]), strict=True)
    return [_table(grid, headers[start], texts[start], rows, reading) for start, rows in parts]


def _find_numbers_in_headers(grid: Grid, reading: Reading) -> None:
    """Rows such as "p/MPa, 300, 320", and numbers under a lone "T/K", are not data."""
    opens_data = np.diff(grid.is_data, prepend=False) & grid.is_data
    for index in np.flatnonzero(opens_data & ~grid.numeric[:, 0]):
        first = grid.numeric[index].argmax()
        left = set(map(reading.renamed, grid.cells[index, :first])) - {""}
        over = set(grid.cells[index - 1, first:]) - {""}
        is_header = all(map(clear, left or over)) and (left or len(over) == 1)
        names_samples = grid.is_data[index + 1] and clear(grid.cells[index + 1, 0])  # X1, X2
        grid.is_data[index] = bool(names_samples or not is_header)


def _rank(row: Row, reading: Reading) -> tuple[bool, bool, int]:
    """Two of our quantities make a header. Of several, the one with more units is likelier."""
    cells = list(map(reading.renamed, row.cells.values()))[:200]
    labels = [said.label if (said := heading(cell)) else cell for cell in cells]
    named = set(map(quantity_of, labels)) - {""}
    sure = set(map(quantity_of, filter(clear, labels)))
    across = Counter(setting.header.quantity for cell in cells for setting in settings_in(cell))
    is_wide = len(row.numbers) + max(across.values(), default=0) > 1
    is_header = bool(sure if row.mark else named) and len(named) + is_wide > 1
    is_plain = bool(0 in row.cells and sure and not row.mark)
    return is_header, is_plain, len(named) + len(sure) + 2 * is_wide


def _table(grid: Grid, header: Row, texts: list[Row], data: np.ndarray, reading: Reading) -> Table:
    if grid.delimiter and header.cells:
        _check_widths(grid, header, data)
    is_used = grid.kinds[data].any(axis=0)
    columns = [c for c, used in enumerate(is_used) if used or c in header.cells]
    names = {c: " ".join(header.cells.get(c, "").split()) for c in columns}
    renamed = {c: reading.renamed(header.cells.get(c, "")) for c in columns}
    header.cells = {c: reading.renamed(f"column {c + 1}", renamed[c]) for c in columns}
    table = Table(grid, header, names, texts, data)
    for row in texts:
        if row.mark == "%" != header.mark and header.index - 1 <= row.index < data[0]:
            _restore_per_cent(row, table)
        if row is not header:
            _align(row, table)
    return table


def _check_widths(grid: Grid, header: Row, data: np.ndarray) -> None:
    """One cell too many or too few would shift values to the wrong columns."""
    is_spaced, widths = grid.delimiter == " ", grid.widths[data]
    width = grid.widths[header.index : header.index + 1 if is_spaced else data[0]].max()
    misfit = grid.kinds[data, width:].any(axis=1) | (is_spaced & (widths < width))
    if not misfit.any():
        return
    # Rows' names stand under no header: pandas leaves room for them, and R quotes them.
    top = re.match(r'( +).*\n(\S+) |".*\n"[^"]*"\W+[-\d]', grid.top)
    names_rows = top and (not top[1] or len(top[1]) > len(top[2]))
    names_rows = names_rows or are_row_numbers(grid.cells[data, 0].tolist())
    if names_rows and (misfit & (widths == width + 1)).all():
        header.cells = {column + 1: cell for column, cell in header.cells.items()}
        return
    for index in data[misfit]:
        raise FileFormatError(
            f"{grid.where(index)} has {grid.widths[index]} cells, but the header has {width}. Give "
            "each column one name and one value, or - where there is none. Part the cells with "
            "semicolons if they hold spaces or commas."
        )


def _restore_per_cent(row: Row, table: Table) -> None:
    """A % that opens a row beside the header may be a unit, or the mark of a comment."""
    is_spaced = table.grid.delimiter == " "
    first = f"% {row.cells.get(0, '')}".strip()
    cells = row.cells | {0: first}
    if is_spaced and not _PER_CENT.fullmatch(first):
        cells = dict(enumerate(["%", *row.cells.values()]))
    if not (_PER_CENT.fullmatch(cells[0]) and _are_units(*cells.values())) or "--" in first:
        return
    lacking = len(table.names) - len(cells) if is_spaced else 0
    marks_comments = sum(text.mark == "%" for text in table.texts) > 1
    may_be_unit = not lacking and table.quantity(0) in ("x", "y")
    is_plain = row.index > table.header.index or any(map(_unit_of, row.cells.values()))
    if may_be_unit and is_plain and not marks_comments:
        row.cells, row.mark = dict(sorted(cells.items())), ""
    elif may_be_unit or (lacking > 0 and not marks_comments):
        raise FileFormatError(
            f"{table.grid.where(row.index)} starts with %, which may be a unit or the mark of a "
            "comment. Write each unit in its header, as in 'x1(%)', and delete the row."
        )


def _align(row: Row, table: Table) -> None:
    """Put a short row's cells under their columns: spaces cannot show which ones are empty."""
    cells, columns = list(row.cells.values()), list(table.names)
    if table.grid.delimiter != " " or not 1 < len(cells) < len(columns) or heading(row.text):
        return
    measures = [column for column in columns if table.quantity(column) in ("T", "p", "rho")]
    if len(cells) == len(measures) and all(map(parse_unit, cells)):
        row.cells = dict(zip(measures, cells, strict=True))
    elif len(cells) == len(starts := _starts(table)):
        row.cells = dict(zip(starts, cells, strict=True))
    elif all(map(settings_in, cells)):
        row.cells = dict(zip(columns[-len(cells) :], cells, strict=True))


def _starts(table: Table) -> list[int]:
    """Tables side by side repeat their headers, for two quantities at least."""
    cells = table.header.cells
    counts = Counter(filter(None, cells.values()))
    kinds = {cell: "wide" if settings_in(cell) else quantity_of(cell) for cell in counts}
    repeated = {kinds[cell]: count for cell, count in counts.items() if count > 1 and kinds[cell]}
    measured = {"rho", "y"} & {*kinds.values()}
    if len(repeated) < 2 or (measured and not measured & repeated.keys()):
        return []
    first = next(cell for cell in counts if counts[cell] == min(repeated.values()))
    return [column for column, cell in cells.items() if cell == first]


def side_by_side(table: Table) -> list[Table]:
    """Each table gets its own rows of text, and those that speak of all."""
    if not (starts := _starts(table)):
        return [table]
    grid, panes = table.grid, []
    for start, end in pairwise([*starts, grid.cells.shape[1]]):
        names = {c: name for c, name in table.names.items() if c < starts[0] or start <= c < end}
        has_data = grid.numeric[table.data, start:end].any(axis=1)
        has_text = (grid.kinds[table.data, start:end] > DASH).any(axis=1) & ~has_data
        texts = [_cut(grid.row(i), range(start, end), True) for i in table.data[has_text]]
        panes.append(Table(grid, _cut(table.header, names), names, texts, table.data[has_data]))
    separate: set[str] = set()  # the quantities that have had a heading for each table
    for row in table.texts:
        parts = [_cut(row, pane.names).text for pane in panes]
        said = {setting.header.quantity for text in parts for setting in settings_in(text)}
        runs_on = grid.delimiter in (",", " ") and row.cells.keys() >= {*range(starts[1] + 1)}
        is_parted = max(row.cells, default=0) >= starts[1]
        is_parted &= not runs_on or all(map(heading, parts))
        if not is_parted and said & separate:
            fault = "has one heading for several tables side by side. Write one for each of them"
            raise FileFormatError(f"{grid.where(row.index)} {fault}.")
        separate |= said if is_parted else set()
        for pane in panes:
            pane.texts.append(_cut(row, pane.names, len({*parts}) > 1) if is_parted else row)
    return [pane for pane in panes if len(pane.data)]


def _cut(row: Row, columns: range | dict[int, str], is_local: bool = False) -> Row:
    cells = {column: cell for column, cell in row.cells.items() if column in columns}
    return replace(row, cells=cells, is_local=is_local)


def stack(table: Table) -> list[Row]:
    """The header's row, and those above and below that are part of it."""
    header = table.header
    rows = [_cut(row, table.names) for row in table.texts if row.index < table.data[0]]
    above = [row for row in reversed(rows) if row.index < header.index]
    below = [row for row in rows if row.index > header.index and _is_stacked(row, table)]
    return [replace(header), *takewhile(lambda row: _is_stacked(row, table), above), *below]


def _is_stacked(row: Row, table: Table) -> bool:
    cells, left = list(row.cells.values()), min(table.names)
    first, is_below = row.cells.get(left), row.index > table.header.index
    if row.numbers:
        return len(row.numbers) > 1 and bool(not first or clear(first))
    if settings_in(row.text) or any(map(settings_in, cells)):
        return not heading(row.text) and len(set(filter(settings_in, cells))) > 1
    if not cells or re.search(r"(?i)^system|^molar[ _]masses| \+ ", row.text):
        return False
    if row.mark or table.grid.delimiter == " ":
        is_aligned = len(cells) == len(table.names) or all(map(parse_unit, cells))
        return len(cells) > 1 and is_aligned and _are_units(*cells)
    if first and len(set(cells)) == 1:  # a title, unless it is the unit of the first column
        return bool(_unit_of(first)) and not clear(first) and _suits(first, table.quantity(left))
    suits = any(_suits(cell, table.quantity(column)) for column, cell in row.cells.items())
    if is_below:
        return suits or not first
    return suits and bool(not first or _are_units(first) or quantity_of(first))


def _suits(text: str, quantity: str) -> bool:
    """Whether the text is known to say something of a column of this quantity, or of none."""
    said = _unit_of(text) or quantity_of(text)
    is_alike = quantity in (said, "") or {said, quantity} == {"x", "y"}
    return bool(said and is_alike or DERIVED.fullmatch(text.rstrip(".")))


def lanes(table: Table, rows: list[Row], reading: Reading) -> dict[Settings, dict[int, str]]:
    """The whole headers of the columns, under the settings across the top or under none.

    `rows` are the header's stack.
    """
    for row in (row for row in rows if len(row.numbers) > 1):
        _name_numbers(row, rows, table, reading)
    across = (column for row in rows for column, cell in row.cells.items() if settings_in(cell))
    wide, texts = min(across, default=np.inf), [""] * len(rows)
    found: dict[Settings, dict[int, str]] = defaultdict(dict)
    for column, name in table.names.items():
        label, settings = "", Settings()
        has_part = any(row.cells.get(column) for row in rows if row.index > table.header.index)
        for place, row in enumerate(rows):
            # A text may reach over the empty cells on its right.
            is_above, text = row.index < table.header.index, texts[place]
            reaches = DERIVED.fullmatch(text) if is_above else has_part and not place
            reaches = column > wide or (reaches and column < wide)
            texts[place] = text = row.cells.get(column) or (text if reaches else "")
            if (said := heading(text)) and said.settings:
                text, settings = said.label, settings + said.settings
            if not is_above or _suits(text, table.quantity(column)):
                label = _joined(label, text) if place else text
        if name in reading.columns and (clear(own := reading.renamed(name)) or not own):
            label, settings = own, settings if own else ()  # The user has said all.
        found[settings][column] = label
    return found


def _name_numbers(row: Row, rows: list[Row], table: Table, reading: Reading) -> None:
    """Write plain numbers across the top as settings, with the nearest label that suits."""
    numbers = row.numbers
    taken = {table.quantity(column) for column in table.names if column < numbers[0]} | {"rho", "y"}
    nearest = sorted(rows, key=lambda other: abs(other.index - row.index))
    beside = [cell.rpartition(" \\ ")[2] for cell in row.cells.values()]  # as in "p/MPa \ T/K"
    near = [*beside, *(other.cells.get(c, "") for other in nearest for c in numbers)]
    lone = [other.text for other in table.texts if other.index < row.index]
    free = [text for text in filter(clear, near) if quantity_of(text) not in taken][:1]
    if len(free := free or [t for t in filter(clear, lone) if quantity_of(t) not in taken]) != 1:
        raise reading.refusal(
            f"{table.grid.where(row.index)} has numbers for headers. Write each like 'T = 300 K' "
            "or 'x1 = 0.25'. If they are temperatures in K,",
            columns={row.cells[column]: f"T = {row.cells[column]} K" for column in numbers},
        )
    for other in rows:
        other.cells = {column: text for column, text in other.cells.items() if text != free[0]}
    row.cells |= {column: f"{free[0]} = {row.cells[column]}" for column in numbers}


def _joined(label: str, text: str) -> str:
    """A header with a unit or a qualifier from another row."""
    if _NOTHING.fullmatch(text) or text == label:
        return label
    own = parse_header(label)
    said = parse_header(text)
    unit = parse_unit(f"[{text}]")
    if not label:
        return f"{unit.quantity} [{text}]" if unit else text
    if own and own.quantity not in "xy":
        is_alike = said and said.quantity == own.quantity
        if (is_alike and text.isalpha()) or own.unit in (unit, said and said.unit):
            return label
        if is_alike and own.doubt:
            return text
    joined = f"{label} [{text}]"
    return joined if own or clear(joined) or not clear(text) or DERIVED.search(label) else text
