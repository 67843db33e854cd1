"""Cut a sheet's rows into tables, each with its header, and tell data from text."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from mixlib.readers.grids.rows import Note, Row, filled, header_score, leads_numbers, line_of
from mixlib.readers.layouts.per_cent import with_per_cent
from mixlib.readers.words.cells import cell_at, is_value, looks_numeric
from mixlib.readers.words.headers import clear_label, parse_header, unit_of
from mixlib.readers.words.settings import Setting, heading, split_settings


@dataclass
class Section:
    """One header with its rows. A sheet that has no table gives a section with no body."""

    above: list[Row]  # the text between the data before and the header
    header: Row
    below: list[Row]  # the text between the header and its data
    body: list[Row] = field(default_factory=list)  # data, and Notes among and after them
    settings: tuple[Setting, ...] = ()  # what a column of a wide table holds constant


def find_sections(rows: Iterable[Row], delimiter: str) -> Iterator[Section]:
    """Every row that is not empty lands in one section."""
    section = None
    text: list[Row] = []  # the rows since the last data
    candidate = None  # the place in `text` of the likeliest new header
    used: list[int] = []  # the columns of the latest header that we know
    for row in rows:
        # Below a header, rows of units come before any comment.
        if candidate is not None and (candidate == len(text) - 1 or not text[-1].comment):
            row = with_per_cent(row, text[candidate], text, delimiter)
        if row.cells.count("") == len(row.cells):
            continue
        if used and not row.comment and _is_data(row, used, text, delimiter):
            if candidate is not None:
                if section:
                    yield section
                section = Section(text[:candidate], text[candidate], text[candidate + 1 :])
            elif section:
                section.body += text
            if section:
                section.body.append(row)
            text, candidate = [], None
            continue
        if candidate is not None:
            is_header = _outranks(row, text[candidate])
        else:
            is_header = _is_new_header(row, section) if section else header_score(row.cells) > 1
        if is_header:
            if text:
                text[-1] = Note(*with_per_cent(text[-1], row, text[:-1], delimiter))
            candidate, used = len(text), _known_columns(row)
        text.append(Note(*row))
    if section:
        section.body += text
    yield section or Section(text, Row(0, []), [])


def _known_columns(header: Row) -> list[int]:
    return [
        index
        for index, cell in filled(header).items()
        if is_value(cell) or parse_header(str(cell)) or split_settings(str(cell))[0]
    ]


def _is_data(row: Row, used: list[int], text: list[Row], delimiter: str) -> bool:
    if all(is_value(cell_at(row.cells, index)) for index in used):
        return True
    numeric = {index for index, cell in enumerate(row.cells) if looks_numeric(cell)}
    if numeric.isdisjoint(used) or leads_numbers(row.cells) or _is_spanned(row, text):
        return False
    line = line_of(row, delimiter)
    values = sum(map(is_value, row.cells))
    if heading(line) or (" + " in line and values < 2):
        return False
    if not values:  # such as "1st day", or the header "x1, 298.15 K, 308.15 K"
        return len(numeric) > 1 and not all(split_settings(str(row.cells[i]))[0] for i in numeric)
    # A footnote such as "Measured in 2019" opens with a word, and puts words where numbers belong.
    words = [
        i for i in used if i not in numeric and re.search(r"[^\d\s]", str(cell_at(row.cells, i)))
    ]
    opens_with_word = 0 not in numeric and re.match(r"\D", str(row.cells[0]))
    in_sentence = len(words) > 1 and len(row.cells) > used[-1] + 2
    return not (
        opens_with_word and (len(numeric) == 1 or in_sentence or 2 * len(words) > len(used))
    )


def _is_spanned(row: Row, text: list[Row]) -> bool:
    """Whether the row is part of a header: plain numbers under one label, such as "T/K"."""
    cells = filled(row)
    if not text or 0 in cells or len(cells) < 2 or not all(map(is_value, cells.values())):
        return False
    over = [cell for index, cell in filled(text[-1]).items() if index >= min(cells)]
    return len(over) == 1 and bool(clear_label(over[0]))


def _is_clean(row: Row) -> bool:
    """Whether each cell is a header that needs nothing more, so that the row is no sentence."""
    cells = filled(row).values()
    return leads_numbers(row.cells) or all(
        clear_label(cell) or split_settings(str(cell))[0] for cell in cells
    )


def _outranks(row: Row, header: Row) -> bool:
    """Whether a row is a likelier header than one above it, with no data between them."""
    score = header_score(row.cells)
    if score < 2:
        return False
    if (score, not row.comment) >= (header_score(header.cells), not header.comment):
        return True
    # A title may name more quantities than a header whose others are in headings.
    clear = sum(bool(clear_label(cell)) for cell in row.cells)
    full = row.cells[0] != "" and not row.comment and (clear > 1 or _is_clean(row))
    return full and bool(header.comment or not _is_clean(header))


def _is_new_header(row: Row, section: Section) -> bool:
    """Below data, a remark that mentions T and p must not pass for a header."""
    score = header_score(row.cells)
    if score < 3:
        clear = sum(bool(clear_label(cell)) for cell in row.cells)
        return score == 2 and (_is_clean(row) or (clear > 1 and not row.comment))
    columns = [parse_header(str(cell)) for cell in row.cells]
    has_units = any(column and unit_of(column) for column in columns)
    return has_units or len(columns) == len(section.body[0].cells) or not row.comment
