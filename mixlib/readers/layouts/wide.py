"""Part a wide table, which has a column for each temperature, pressure or composition."""

import re
from typing import NamedTuple

from mixlib.errors import FileFormatError
from mixlib.readers.grids.rows import Note, Row, corner, filled, is_spaced, with_uncertainties
from mixlib.readers.layouts.sections import Section
from mixlib.readers.words.cells import Cell, cell_at, is_blank, is_value
from mixlib.readers.words.headers import clear_label, parse_header
from mixlib.readers.words.names import is_substance
from mixlib.readers.words.settings import Setting, is_idle, key_of, split_settings

_TALLEST = 3  # rows above a header that may be part of it
Settings = tuple[Setting, ...]


class Strip(NamedTuple):
    section: Section
    first_own: int  # the columns before this one are shared with the other strips


def strips(section: Section, delimiter: str) -> list[Strip]:
    """A long table for each value across the top, or nothing if the table is not wide."""
    titles, stack = section.above[:-_TALLEST], section.above[-_TALLEST:]
    place = len(stack)  # of the header
    stack = _named_numbers([*stack, section.header, *section.below], place)
    across = [index for index, row in enumerate(stack) if _is_across(row, index == place)]
    if not across:
        return []
    width = max(len(row.cells) for row in [section.body[0], *stack])
    if is_spaced(delimiter):
        width = len(with_uncertainties(section.body[0].cells))
        stack = _placed(stack, across, place, width)
    settings = _settings_by_column([stack[index] for index in across], stack[place], width)
    shared = [index for index in range(width) if index not in settings]
    _check_pure_columns(stack[place], shared, section.body)
    groups: dict[Settings, list[int]] = {}
    for index, found in settings.items():
        groups.setdefault(found, []).append(index)
    aligned = {place, *across}
    aligned |= {index for index, row in enumerate(stack) if _is_aligned(row, width, delimiter)}
    parts = []
    for found, own in groups.items():
        cut = list(stack)
        for index in aligned:
            row = _spread(_without_settings(stack[index]), stack[index], min(settings), width)
            cut[index] = Note(row.number, _cells(row, shared + own), row.comment)
        body = _body(section.body, shared, own, width, delimiter)
        part = Section([*titles, *cut[:place]], cut[place], cut[place + 1 :], body, found)
        parts.append(Strip(part, len(shared)))
    return parts


def _check_pure_columns(header: Row, shared: list[int], body: list[Row]) -> None:
    """A column that is headed by a fluid's name would be lost."""
    for index in shared:
        name = str(cell_at(header.cells, index))
        is_named = is_substance(re.sub("(?i)^pure ", "", name))
        if is_named and any(is_value(cell_at(row.cells, index)) for row in body):
            raise FileFormatError(
                f"row {header.number}: column {name!r} has no composition. "
                "Head it 'x1 = 1' or 'x1 = 0', or delete it."
            )


def _settings(cell: Cell) -> Settings:
    return split_settings(cell)[0] if isinstance(cell, str) else ()


def _is_across(row: Row, is_header: bool) -> bool:
    """Whether the row sets one quantity to several values, each in a cell of its own."""
    cells = [cell for cell in filled(row).values() if _settings(cell)]
    keys = [key_of(setting) for cell in cells for setting in _settings(cell)]
    if is_header:
        # One column is enough in "p/MPa, ρ at 298.15 K", if the table has no T of its own.
        labels = (parse_header(str(cell)) for cell in row.cells if not _settings(cell))
        own = {column.quantity for column in labels if column}
        return any(key[0] not in own for key in keys)
    others = [cell for cell in filled(row).values() if not _settings(cell)]
    is_sentence = not all(parse_header(str(cell)) or is_idle(str(cell)) for cell in others)
    return len(set(keys)) < len(keys) and len(cells) > 1 and not is_sentence


def _named_numbers(stack: list[Row], place: int) -> list[Row]:
    """Write plain numbers across the top as settings, with the label that says what they are."""
    stack = [row._replace(cells=list(row.cells)) for row in stack]
    _continue_settings(stack[place].cells)
    for index, row in enumerate(stack):
        numbers = [i for i, cell in filled(row).items() if is_value(cell)]
        words = [i for i in filled(row) if i not in numbers]
        if len(numbers) < 2 or max(words, default=-1) > numbers[0]:
            continue
        if row.comment and index != place:
            continue
        if label := _take_label(stack, index, place, numbers[0]):
            for i in numbers:
                row.cells[i] = f"{label} = {row.cells[i]}"
        elif index == place:
            raise FileFormatError(
                f"row {row.number} has numbers for headers, and nothing says what they are. "
                "Write each like 'T = 298.15 K', 'p = 10 MPa' or 'x1 = 0.25'."
            )
    return stack


def _continue_settings(cells: list[Cell]) -> None:
    """In the header "T/K = 298.15, 308.15, 318.15", the first label holds for every number."""
    for index, cell in enumerate(cells[1:], 1):
        if is_value(cell) and len(before := _settings(cells[index - 1])) == 1:
            cells[index] = f"{before[0].label} = {cell}"


def _take_label(stack: list[Row], index: int, place: int, first: int) -> str:
    """Remove and return the label of a row's numbers: in a corner, above them or before them."""
    row = stack[index]
    before = max((i for i in filled(row) if i < first), default=None)
    if before is not None and (both := corner(row.cells[before])):
        row.cells[before] = both[0]
        return both[1]
    for other in reversed(stack[:index]):
        # Spaces do not show where a label stands, if it is alone in its row.
        is_alone = bool(other.text) and len(other.cells) == 1
        for i, cell in filled(other).items():
            if (i >= first or is_alone) and _is_state(cell):
                other.cells[i] = ""
                return str(cell)
    if before is None or not _is_state(label := row.cells[before]):
        return ""
    # The column under that label must have a name of its own.
    named = [other for other in stack[index + 1 :] if _is_state(cell_at(other.cells, before))]
    if index == place and not named:
        return ""
    row.cells[before] = ""
    if index == place:
        row.cells[before], named[0].cells[before] = named[0].cells[before], ""
    return str(label)


def _is_state(cell: Cell) -> bool:
    column = clear_label(cell)
    return column is not None and column.quantity in ("T", "p", "x")


def _placed(stack: list[Row], across: list[int], place: int, width: int) -> list[Row]:
    """Rows that were parted by spaces, with their settings over the last columns."""
    stack = list(stack)
    labels = stack[place].cells
    for index in across:
        row = stack[index]
        values = [cell for cell in row.cells if _settings(cell)]
        repeated = [label for label in labels if labels.count(label) == len(values)]
        starts = list(range(width - len(values), width))
        if index != place and repeated:
            starts = [i for i, label in enumerate(labels) if label == repeated[0]]
        fits = len(labels) == width if index == place or repeated else len(labels) <= starts[0] + 1
        if not fits:
            raise FileFormatError(
                f"row {row.number} does not line up with the {width} columns of "
                "numbers. Give each column one name, and part the cells with tabs or semicolons."
            )
        if index != place:
            cells: list[Cell] = [""] * width
            for start, value in zip(starts, values, strict=True):
                cells[start] = value
            stack[index] = Note(row.number, cells, row.comment)
    return stack


def _settings_by_column(rows: list[Row], header: Row, width: int) -> dict[int, Settings]:
    """Outside the header, a setting reaches over the empty cells on its right."""
    settings: dict[int, Settings] = {}
    for row in rows:
        current: Settings = ()
        for index in range(width):
            cell = cell_at(row.cells, index)
            if cell != "" or row is header:
                current = _settings(cell)
            if current:
                settings[index] = settings.get(index, ()) + current
    return dict(sorted(settings.items()))


def _is_aligned(row: Row, width: int, delimiter: str) -> bool:
    """Whether the cells of a row belong to the columns under them, unlike the words of a title."""
    if is_spaced(delimiter):
        return len(row.cells) == width and not row.comment and not _settings(row.text)
    first = str(row.cells[0])
    is_label = len(first) < 8 or parse_header(first)
    return first == "" or bool(is_label and len(filled(row)) > 1 and not row.comment)


def _spread(row: Row, original: Row, first: int, width: int) -> Row:
    """Repeat a label such as "ρ/(kg/m3)" over each column that it reaches."""
    cells = _cells(row, list(range(width)))
    if not any(map(_settings, original.cells)):
        over = [cell for cell in cells[first:] if cell != ""]
        for index in range(first, width):
            if cells[index] == "" and (index > first or len(over) == 1):
                cells[index] = over[0] if len(over) == 1 else cells[index - 1]
    return row._replace(cells=cells)


def _without_settings(row: Row) -> Row:
    cells = list(row.cells)
    for index, cell in enumerate(cells):
        if _settings(cell):
            rest = split_settings(str(cell))[1]
            rest = re.sub(r"(?i)\bat\b|[(\[] *[)\]]|^[ ,_]+|[ ,_(]+$", "", rest).strip(" ,")
            cells[index] = "" if is_idle(rest) else rest
    return row._replace(cells=cells)


def _cells(row: Row, columns: list[int]) -> list[Cell]:
    return [cell_at(row.cells, index) for index in columns]


def _body(
    rows: list[Row], shared: list[int], own: list[int], width: int, delimiter: str
) -> list[Row]:
    body: list[Row] = []
    for row in rows:
        if isinstance(row, Note):
            body.append(row)
            continue
        if is_spaced(delimiter):
            row = Row(row.number, with_uncertainties(row.cells))
        if (len(row.cells) != width and is_spaced(delimiter)) or any(row.cells[width:]):
            raise FileFormatError(
                f"row {row.number} has {len(row.cells)} cells, but the header has {width}. "
                "Give each column one value, and write - where there is none."
            )
        if not all(map(is_blank, _cells(row, own))):
            body.append(Row(row.number, _cells(row, shared + own)))
    return body
