"""Rows of data that share a header and a system."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from mixlib.readers.grids.rows import Row
from mixlib.readers.tables.context import Title
from mixlib.readers.words.cells import cell_at, is_blank, is_value
from mixlib.readers.words.compositions import Masses
from mixlib.readers.words.systems import System
from mixlib.text import plain


@dataclass
class Block:
    sheet: str
    header: tuple[str, ...]
    headings: int  # how many of the header's last columns come from headings
    system: System | None
    masses: Masses
    title: Title | None
    rows: list[Row] = field(default_factory=list)
    order: list[int] = field(default_factory=list)  # each row's place among all of the sheet's

    @property
    def width(self) -> int:
        """Rows of a workbook may be longer than their header."""
        return max(len(self.header), max((len(row.cells) for row in self.rows), default=0))

    def label(self, index: int) -> str:
        return plain(str(cell_at(self.header, index)))

    def words(self, index: int) -> dict[str, list[int]]:
        """The texts of a column that are not numbers, each with the places of its rows."""
        cells = [cell_at(row.cells, index) for row in self.rows]
        texts = {cell for cell in set(cells) if not (is_value(cell) or is_blank(cell))}
        found: dict[str, list[int]] = {}
        for place, cell in enumerate(cells):
            if cell in texts:
                found.setdefault(plain(str(cell)), []).append(place)
        return found

    def part(self, places: Iterable[int]) -> "Block":
        chosen = list(places)
        rows = [self.rows[place] for place in chosen]
        return replace(self, rows=rows, order=[self.order[place] for place in chosen])

    def where(self, number: int) -> str:
        """A row's place, for a message."""
        return f"{in_sheet(self.sheet)}row {number}"


def in_sheet(name: str) -> str:
    return f"sheet {name!r}, " if name else ""
