"""Join a header to the rows of units and qualifiers that stand directly above and below it."""

import re
from collections import Counter
from dataclasses import replace

from mixlib.errors import FileFormatError
from mixlib.readers.grids.rows import Merged, Row, filled, holds_only_units, is_spaced
from mixlib.readers.layouts.sections import Section
from mixlib.readers.words.cells import cell_at, is_value
from mixlib.readers.words.column import Column
from mixlib.readers.words.composition_headers import MEASURED
from mixlib.readers.words.headers import DERIVED, clear_label, parse_header, unit_of
from mixlib.readers.words.names import is_substance
from mixlib.readers.words.settings import split_settings
from mixlib.readers.words.units import TARGETS, parse_unit
from mixlib.text import plain

_MEASURED = re.compile(rf"(?i)^(?:{MEASURED})\b\.? ?")
_IDLE = re.compile(
    rf"(?i)([^\w%‰]|_)*(|{MEASURED}|this work|liquid( phase)?|liq|abs(olute)?|1|n/?a|none|units?"
    r"|value|mean|average|input|output|set ?point|± ?[\d.,]+ ?%?)[^\w%‰]*"
)
# Words that change what the numbers of a column are
_QUALIFIER = re.compile(
    r"(?i)(?:\b(?:gauge|gage|(?:[km]?pa|bar|psi) ?\(?g\)?|rel(?:ative)?|reduced|excess|apparent"
    r"|partial"
    r"|log|ln|uncertainty|vol(?:ume)?|v/v|fractions?|ratio|molarity|in|by|per|parts|x?10\S*|1e-?\d"
    r"|thousand(?:th)?s?)\b|[ ()\[\]%×*/.-])+"
)
# Words that tell two columns of one quantity apart, and say nothing against a column on its own
_SIBLING = re.compile(r"(?i)\W*(calc\w*|fit\w*|model|pred\w*|lit\w*|eos|vapou?r|gas)( phase)?\W*")


def join_header_rows(section: Section, delimiter: str) -> Section:
    """The section with a header of one row. Rows that are no part of it stay, as text."""
    labels = [str(cell) for cell in section.header.cells]
    below = []
    for row in section.below:
        if cells := _cells_below(row, labels, delimiter):
            labels = _joined(labels, cells, row)
        else:
            below.append(row)
    above = list(section.above)
    while above and not is_spaced(delimiter) and (cells := _cells_above(above[-1], labels)):
        labels = _joined(labels, cells, above.pop())
    return replace(section, above=above, header=Row(section.header.number, [*labels]), below=below)


def _columns(labels: list[str]) -> dict[int, Column]:
    return {index: column for index, name in enumerate(labels) if (column := parse_header(name))}


def _qualifies(text: str, column: Column) -> bool:
    """Whether the text says something of the numbers in such a column."""
    if _IDLE.fullmatch(text):
        return False
    if _QUALIFIER.fullmatch(text) or _SIBLING.fullmatch(text):
        return True
    named = clear_label(text)
    if column.quantity in TARGETS:
        same = named and named.quantity == column.quantity
        return bool(same or parse_unit(f"[{text}]", column.quantity))
    if named:
        return named.quantity not in TARGETS
    as_suffix = parse_header(f"x [{text}]")
    return bool(as_suffix and (not as_suffix.name or is_substance(as_suffix.name)))


def _cells_below(row: Row, labels: list[str], delimiter: str) -> dict[int, str]:
    """The row's texts by column, if it is part of the header."""
    columns = _columns(labels)
    cells = {index: plain(str(cell)) for index, cell in filled(row).items()}
    if not cells or not columns or any(split_settings(text)[0] for text in cells.values()):
        return {}
    measures = [index for index, column in columns.items() if column.quantity in TARGETS]
    if (
        len(row.cells) == len(cells) == len(measures)
    ):  # Spaces leave no empty cell under a fraction.
        cells = dict(zip(measures, cells.values(), strict=True))
    elif is_spaced(delimiter) and len(cells) != len(labels):
        return {}
    texts = {index: cells[index] for index in measures if not _IDLE.fullmatch(cells.get(index, ""))}
    units = [parse_unit(f"[{text}]", columns[index].quantity) for index, text in texts.items()]
    if is_spaced(delimiter) and row.comment and units and 2 * units.count(None) >= len(units):
        return {}  # a sentence, in which "at" is no technical atmosphere
    if any(units) or (is_spaced(delimiter) and holds_only_units(row.cells)):
        return cells
    under = {index: text for index, text in cells.items() if index in columns}
    if is_spaced(delimiter) or any(map(is_value, cells.values())) or not under:
        return {}
    if 0 in cells and not _IDLE.fullmatch(cells[0]):
        # It starts where a remark would, so only what we know is taken for part of the header.
        known = {i: text for i, text in under.items() if _qualifies(text, columns[i])}
        return known if 0 in known and not row.comment else {}
    is_sentence = len(cells) == 1 and re.search(r" \+ |:|(\w+ ){3}", " ".join(under.values()))
    return {} if is_sentence else cells


def _cells_above(row: Row, labels: list[str]) -> dict[int, str]:
    """Likewise. A title may stand anywhere, so only what we know is taken."""
    columns = _columns(labels)
    cells = {index: plain(str(cell)) for index, cell in filled(row).items()}
    if any(is_value(text) or split_settings(text)[0] for text in cells.values()):
        return {}
    first = cells.get(0, "")
    is_unit = 0 in columns and _qualifies(first, columns[0])
    if not (is_unit or parse_header(first) or _IDLE.fullmatch(first)):
        return {}
    if list(cells) == [0] or (row.comment and 0 in cells):
        return {}
    found = {}
    for start, text in cells.items():
        end = min([index for index in cells if index > start], default=len(labels))
        for index in _span(row, range(start, end), columns, labels):
            if _qualifies(text, columns[index]):
                found[index] = text
    return found


def _span(row: Row, reach: range, columns: dict[int, Column], labels: list[str]) -> list[int]:
    """The columns under a text, which may reach over the empty cells on its right."""
    text = str(row.cells[reach.start])
    known = [index for index in reach if index in columns]
    merged = [index for index in reach if isinstance(cell_at(row.cells, index), Merged)]
    if merged:
        return [index for index in known if index in (reach.start, *merged)]
    if _SIBLING.fullmatch(text) or reach.start not in columns:
        return known if _SIBLING.fullmatch(text) else []
    first = columns[reach.start]
    for index in known:
        other_phase = {first.quantity, columns[index].quantity} == {"x", "y"}
        if other_phase and _changes(labels[index], text):
            raise FileFormatError(
                f"row {row.number}: {text!r} may or may not reach over column {labels[index]!r}. "
                "Write it above each column that it holds for, and '-' above the others."
            )
    return [index for index in known if columns[index].quantity == first.quantity]


def _changes(label: str, text: str) -> bool:
    column = parse_header(label)
    return bool(column and _qualifies(text, column) and parse_header(f"{label} [{text}]") != column)


def _joined(labels: list[str], cells: dict[int, str], row: Row) -> list[str]:
    counts = Counter(column.quantity for column in _columns(labels).values())
    joined = labels + [""] * (max(cells) + 1 - len(labels))
    for index, text in cells.items():
        label = joined[index]
        text = _MEASURED.sub("", text) or text
        if not label and index:  # under a label that reaches over several columns
            label = next((name for name in reversed(labels[:index]) if name), "")
            known = parse_header(label)
            if not (known and (_qualifies(text, known) or _IDLE.fullmatch(text))):
                label = ""
            elif DERIVED.search(text):
                counts[known.quantity] += 1
        column = parse_header(label)
        if column and _SIBLING.fullmatch(text) and counts[column.quantity] < 2:
            continue
        joined[index] = _combined(label, text, row)
    return joined


def _combined(label: str, text: str, row: Row) -> str:
    column = parse_header(label)
    if not label or text == label:
        return text
    if _IDLE.fullmatch(text):
        return label
    if column and column.quantity in TARGETS:
        named = parse_header(text)
        if named and named.quantity == column.quantity and not parse_unit(text, column.quantity):
            if not named.unit:
                return label
            if not column.unit:
                return text
            text = named.unit.lstrip("/ ")
        unit = parse_unit(f"[{text}]", column.quantity)
        if unit and unit == unit_of(column):
            return label
        if unit and unit_of(column):
            raise FileFormatError(
                f"row {row.number} gives column {label!r} a second unit. Remove one."
            )
    elif not column and clear_label(text) and not DERIVED.search(label):
        return text if label.lower() in ("composition", "concentration") else f"{label} [{text}]"
    return f"{label} [{text}]"
