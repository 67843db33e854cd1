"""A % that opens a row next to a header may be a unit, or the mark of a comment."""

import re

from mixlib.errors import FileFormatError
from mixlib.readers.grids.rows import PERCENT, Row, holds_only_units, is_spaced
from mixlib.readers.words.cells import Cell, cell_at
from mixlib.readers.words.headers import parse_header
from mixlib.readers.words.units import TARGETS


def with_per_cent(row: Row, header: Row, above: list[Row], delimiter: str) -> Row:
    """The row, with its % back in the first cell if that is the unit of the first column."""
    if row.comment != "%" or header.comment == "%":
        return row
    cells = _restored(row, delimiter)
    columns = {i: c for i, label in enumerate(header.cells) if (c := parse_header(str(label)))}
    is_aligned = len(cells) == len(header.cells) or not is_spaced(delimiter)
    under = [cell_at(cells, index) for index in columns] if is_aligned else cells
    if not (re.fullmatch(PERCENT, str(cells[0])) and holds_only_units(under)):
        return row
    fractions = [index for index, column in columns.items() if column.quantity not in TARGETS]
    marks_comments = any(other.comment == "%" for other in above)
    if is_aligned and 0 in fractions:
        if not marks_comments:
            return Row(row.number, cells)
    elif is_aligned or marks_comments or len(cells) > len(header.cells) or not fractions:
        return row
    raise FileFormatError(
        f"row {row.number} starts with %, which may be a unit or the mark of a comment. Write each "
        "unit in its header, as in 'x1(%)' or 'T/K', and delete the row."
    )


def _restored(row: Row, delimiter: str) -> list[Cell]:
    first = f"% {cell_at(row.cells, 0)}".strip()
    if is_spaced(delimiter) and not re.fullmatch(PERCENT, first):
        return ["%", *row.cells]
    return [first, *row.cells[1:]]
