"""Numbers as people write them, with a refusal wherever a separator could mean two things."""

import math
import re
from collections.abc import Iterable, Sequence

from mixlib.text import plain

Cell = str | float  # a spreadsheet's numbers need no parsing

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?")
_STARTS = re.compile(r"\s*['=]?[+\-−–]?[.,]?\d|=[A-Z(]")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?")
_DECORATION = re.compile(r"^'|(?<=\d)(?: ?(?:±|\+/?-) ?[\d.,eE-]+| ?\([\d.,]+\)| ?%| #.*)$")
_VALUE = re.compile(r"[+-]?[\d.,'’ ]*\d\.?([eE][+-]?\d+)?")
_NOT_MEASURED = re.compile(r"(?i)[-–—−.…]*|n\.?/?[ad]\.?")
_OTHER = {".": ",", ",": "."}


def looks_numeric(cell: Cell) -> bool:
    """Whether the cell was meant as a number, well formed or not."""
    return not isinstance(cell, str) or bool(_STARTS.match(cell))


def is_value(cell: Cell) -> bool:
    """Whether the cell is a number and nothing else, unlike "298.15 K" or "1-butanol"."""
    return not isinstance(cell, str) or _is_plain(cell) or bool(_VALUE.fullmatch(_bare(cell)))


def _is_plain(cell: str) -> bool:
    """Whether the cell holds only digits and a point. Most do, and this test is quick."""
    return cell.replace(".", "", 1).isdecimal() and len(cell) < 100


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty, or holds a dash or the like in place of a value."""
    return isinstance(cell, str) and bool(_NOT_MEASURED.fullmatch(cell))


def cell_at(cells: Sequence[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else ""


def _bare(cell: str) -> str:
    if _NUMBER.fullmatch(cell) or len(cell) > 200:
        return cell
    text = _DECORATION.sub("", plain(cell))
    text = re.sub(r"[.,]\d{3}( \d{1,3})+$", lambda digits: digits[0].replace(" ", ""), text)
    return re.sub(r"(?<=\d)(?:[dD]| ?[×x*·] ?10\^)(?=[+-]?\d+$)", "e", text)


class NumberStyle:
    """The decimal and thousands marks for which a table's own cells give proof."""

    def __init__(self, cells: Iterable[Cell], comma_separated: bool) -> None:
        self.decimal: set[str] = set()
        self.thousands = {","} if comma_separated else set()
        for text in map(_bare, {cell for cell in cells if isinstance(cell, str)}):
            if _AMBIGUOUS.fullmatch(text):
                continue
            if grouped := _GROUPED.fullmatch(text):
                self.thousands.add(grouped[1])
                text = _OTHER.get(grouped[1], grouped[3] or "")
            self.decimal.update(mark for mark in ".," if mark in text)

    def read(self, cell: Cell) -> float:
        """The cell's value. A ValueError says what is wrong and how to mend it."""
        if not isinstance(cell, str):
            return cell
        if _is_plain(cell) and "," not in self.decimal:
            return float(cell)
        text = _bare(cell)
        if ambiguous := _AMBIGUOUS.fullmatch(text):
            mark = ambiguous[1]
            if self.decimal == {_OTHER[mark]} and mark in self.thousands:
                text = text.replace(mark, "")
            elif (self.decimal or {"."}) != {mark}:
                raise ValueError(
                    f"{cell!r} could be {text.replace(mark, '')} or {text.replace(',', '.')}. "
                    "Save the file with one decimal mark and no thousands separators"
                )
        elif grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        text = text.replace(",", ".")
        if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text)):
            if not cell:
                raise ValueError(
                    "the cell is empty. Fill it in, even if it repeats the one above, or start the "
                    "row with # to skip it"
                )
            fault = f"{cell[:40]!r} is not a number"
            if cell.startswith("="):
                raise ValueError(f"{fault}. Open and save the workbook to store its results")
            raise ValueError(f"{fault}. Enter a plain number, or start the row with # to skip it")
        return value
