"""A row of cells, from a text file or a workbook."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from mixlib.readers.words.cells import Cell, is_value
from mixlib.readers.words.headers import clear_label, parse_header
from mixlib.readers.words.settings import Setting, key_of, split_settings
from mixlib.readers.words.units import TARGETS, parse_unit
from mixlib.text import plain

# Excel's error values also start with #, but mark a broken row, not a comment.
COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|//|%|!)[# ]*")
PERCENT = r"% ?\(?(?:w/w|v/v|mol(?:e|ar)?|mass|wt)?\)?"  # which may open a row of units
_OF_FRACTION = re.compile(rf"(?:mol|wt|mass)?{PERCENT}|‰|ppm|[-–—]{{0,2}}")


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    comment: str = ""  # the mark that makes it one
    text: str = ""  # as it was written, before delimiters cut it


class Note(Row):
    """A row that is not data."""

    __slots__ = ()


class Merged(str):
    """The empty text of a cell that is merged with the one on its left."""


def make_row(number: int, cells: list[Cell], text: str = "") -> Row:
    if cells and isinstance(cells[0], str) and (mark := COMMENT.match(cells[0])):
        too_narrow = re.fullmatch("###+", cells[0]) and any(map(is_value, cells))  # Excel's
        is_unit = re.fullmatch(PERCENT, cells[0]) and any(map(_is_unit, cells[1:]))
        if not (too_narrow or is_unit):
            return Row(number, [cells[0][mark.end() :], *cells[1:]], mark[1], text)
    if cells and cells[0] == "":  # a comment above a table that does not start in column A
        texts = [str(cell) for cell in cells if cell != ""]
        if len(texts) == 1 and texts[0].startswith("# "):
            return Row(number, [texts[0].lstrip("# ")], "#")
    return Row(number, cells)


def _is_unit(cell: Cell) -> bool:
    return any(parse_unit(plain(str(cell)), quantity) for quantity in TARGETS)


def holds_only_units(cells: Sequence[Cell]) -> bool:
    """Whether each cell is a unit, or a dash in place of one."""
    return all(_OF_FRACTION.fullmatch(str(cell).strip("[]()")) or _is_unit(cell) for cell in cells)


def filled(row: Row) -> dict[int, Cell]:
    """The cells that are not empty, by position."""
    return {index: cell for index, cell in enumerate(row.cells) if cell != ""}


def is_spaced(delimiter: str) -> bool:
    """Whether spaces part the cells, so that a row cannot show which of them are empty."""
    return delimiter.startswith(" ")


def line_of(row: Row, delimiter: str) -> str:
    """The row as running text."""
    if row.text:
        return plain(row.text[:500]).strip(" ,;")
    line = ""
    previous: Cell = ""
    for cell in list(filled(row).values())[:50]:
        # A comma may have cut a name such as 1,4-dioxane, or the number in "x1 = 0,25".
        cut = line[-1:].isdigit() and str(cell)[0].isdigit()
        cut = cut and delimiter == "," and not (is_value(previous) and is_value(cell))
        gap = "," if cut else f"{delimiter} " if delimiter in (",", ";") else " "
        line += (gap if line else "") + str(cell)
        previous = cell
    return plain(line[:500])


def with_uncertainties(cells: list[Cell]) -> list[Cell]:
    """Cells that were parted by spaces, with "812.3 ± 0.2" and "812.3 (2)" in one piece again."""
    joined: list[Cell] = []
    for cell in cells:
        opens = re.match(r"±|\+/?-|\([\d.,]+\)$", str(cell))
        if joined and (opens or str(joined[-1]).endswith(("±", "+/-", "+-"))):
            joined[-1] = f"{joined[-1]} {cell}"
        else:
            joined.append(cell)
    return joined


def leads_numbers(cells: Sequence[Cell]) -> bool:
    """Whether labels lead plain numbers, as in the header "p/MPa, 298.15, 308.15"."""
    written = [cell for cell in cells if cell != ""]
    count = next((index for index, cell in enumerate(written) if is_value(cell)), 0)
    labels, numbers = written[:count], written[count:]
    if not labels or len(numbers) < 2 or not all(map(is_value, numbers)):
        return False
    return all(clear_label(label) or corner(label) for label in labels)


def corner(cell: Cell) -> tuple[str, str] | None:
    """The labels of the rows and of the columns in a corner cell such as "p/MPa \\ T/K"."""
    down, _, across = (part.strip() for part in str(cell).partition("\\"))
    return (down, across) if across and clear_label(down) and clear_label(across) else None


def header_score(cells: Sequence[Cell]) -> int:
    """How many of our quantities a row names. Two make it a header."""
    labels = set()
    settings: list[Setting] = []
    for cell in cells[:200]:
        if not isinstance(cell, str) or is_value(cell):
            continue
        found, rest = split_settings(cell)
        settings += found
        both = corner(cell)
        if column := parse_header(both[0] if both else rest if found else cell):
            labels.add(column.quantity)
    varied = {
        setting.column.quantity
        for setting in settings
        if sum(key_of(other) == key_of(setting) for other in settings) > 1
    }
    return len(labels | varied) + leads_numbers(cells) if labels else 0
