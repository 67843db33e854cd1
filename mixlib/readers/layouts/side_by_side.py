"""Part tables that stand side by side, under a header that repeats."""

import re
from collections import Counter

from mixlib.errors import FileFormatError
from mixlib.readers.grids.rows import (
    Note,
    Row,
    filled,
    is_spaced,
    line_of,
    make_row,
    with_uncertainties,
)
from mixlib.readers.layouts.sections import Section
from mixlib.readers.words.cells import Cell, cell_at, is_blank, is_value
from mixlib.readers.words.headers import parse_header
from mixlib.readers.words.settings import heading, key_of, split_settings


def panes(section: Section, delimiter: str) -> list[list[Row]]:
    """The rows of each table, or nothing if there is only one.

    Columns to the left of the first table belong to all, and so does text that stands on its own.
    """
    starts = _starts(section)
    if not starts:
        return []
    rows: list[list[Row]] = [[] for _ in starts]
    headings = _Headings()
    for row in [*section.above, section.header, *section.below, *section.body]:
        if is_spaced(delimiter):
            row = _placed(row, starts, len(section.header.cells))
        is_text = isinstance(row, Note) and row is not section.header
        if is_text and _is_shared(row, starts, delimiter):
            pieces = [row] * len(starts)
            headings.for_all(row, delimiter)
        else:
            ends = [*starts[1:], max(len(row.cells), starts[-1])]
            pieces = [_piece(row, starts[0], *limits) for limits in zip(starts, ends, strict=True)]
            headings.for_each(pieces, delimiter)
        for pane, piece in zip(rows, pieces, strict=True):
            pane.append(piece)
    return rows


class _Headings:
    """Where each table has had its own "T = ...", a single one may be for any of them."""

    def __init__(self) -> None:
        self.separate: set[str] = set()  # the quantities that each table has had of its own
        self.doubtful: Row | None = None

    def for_all(self, row: Row, delimiter: str) -> None:
        if self.separate & _headed(row, delimiter):
            self.doubtful = row

    def for_each(self, pieces: list[Row], delimiter: str) -> None:
        self.separate = self.separate.union(*(_headed(piece, delimiter) for piece in pieces))
        with_data = [piece for piece in pieces if sum(map(is_value, piece.cells)) > 1]
        if self.doubtful and len(with_data) > 1:
            raise FileFormatError(
                f"row {self.doubtful.number} has one heading for several tables side by side. "
                "Write in that row the heading that holds for each of them."
            )


def _headed(row: Row, delimiter: str) -> set[str]:
    if sum(map(is_value, row.cells)) > 1 and not row.text:
        return set()
    return {setting.column.quantity for setting in heading(line_of(row, delimiter))}


def _starts(section: Section) -> list[int]:
    """Where each table begins. Each must repeat a measured quantity and a part of the state."""
    labels = [str(cell) for cell in section.header.cells]
    below = [row.cells for row in section.below if not split_settings(line_of(row, ""))[0]]
    units = below[0] if below else []
    keys = [(label, cell_at(units, i) if _is_bare(label) else "") for i, label in enumerate(labels)]
    counts = Counter(key for key in keys if key[0])
    repeated = {_quantity(key[0]): count for key, count in counts.items() if count > 1}
    repeated.pop("", None)
    if len(repeated) < 2:
        return []
    count = min(repeated.values())
    first = next(key for key in keys if counts[key] == count)
    starts = [index for index, key in enumerate(keys) if key == first]
    tables = [
        {_quantity(label) for label in labels[start:end]}
        for start, end in zip(starts, [*starts[1:], len(labels)], strict=True)
    ]
    measured = {_quantity(label) for label in labels} & {"rho", "y"}
    complete = all(table >= repeated.keys() for table in tables)
    return starts if complete and (not measured or measured & repeated.keys()) else []


def _is_bare(label: str) -> bool:
    column = parse_header(label)
    return column is not None and not column.unit


def _quantity(label: str) -> str:
    if split_settings(label)[0]:
        return "the body of a wide table"
    column = parse_header(label)
    return column.quantity if column else ""


def _piece(row: Row, shared: int, start: int, end: int) -> Row:
    own = row.cells[start:end]
    if all(map(is_blank, own)):
        return Row(row.number, [])
    common = [cell_at(row.cells, index) for index in range(shared)]
    piece = make_row(row.number, common + own)
    return piece._replace(comment=piece.comment or row.comment)


def _is_shared(row: Row, starts: list[int], delimiter: str) -> bool:
    """Whether a row of text is one line for all the tables, and not a line for each."""
    places = list(filled(row))
    line = line_of(row, delimiter)
    if row.text and is_spaced(delimiter) or max(places, default=0) < starts[1]:
        if line.count(" + ") > 1:
            raise FileFormatError(
                f"row {row.number} names several systems for tables side by side. "
                "Put the tables one below the other, each under '# system: A + B'."
            )
        return True
    keys = [key_of(setting) for setting in split_settings(line)[0]]
    repeats = len(set(keys)) < len(keys) or row.cells[starts[0]] == row.cells[starts[1]]
    runs_on = delimiter == "," and places == list(range(len(places)))  # a sentence with commas
    return runs_on and not repeats and sum(map(is_value, row.cells)) < 2


def _placed(row: Row, starts: list[int], width: int) -> Row:
    """A row that was parted by spaces, with its cells under the tables that they belong to."""
    if not isinstance(row, Note):
        cells = row.cells if len(row.cells) == width else with_uncertainties(row.cells)
        if len(cells) != width:
            raise FileFormatError(
                f"row {row.number} has {len(cells)} cells, but the header has {width}. "
                "Where one of the tables has no value, write - in each of its cells."
            )
        return Row(row.number, cells)
    pieces = re.split(r"\s{2,}|\t", row.text)
    settings = split_settings(row.text)[0]
    if len(pieces) != len(starts) and len(settings) == len(starts) == len(row.cells):
        same_quantity = len({key_of(setting) for setting in settings}) == 1
        pieces = [str(cell) for cell in row.cells] if same_quantity else pieces
    if len(pieces) == len(starts) and len({len(split_settings(p)[0]) for p in pieces}) == 1:
        cells: list[Cell] = [""] * width  # type: ignore[no-redef]
        for start, piece in zip(starts, pieces, strict=True):
            cells[start] = piece
        return Note(row.number, cells, row.comment)
    return Note(row.number, row.cells, row.comment) if len(row.cells) == width else row
