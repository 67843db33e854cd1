"""Turn each layout that journals print into long tables, with one header row and one state a row.

What a long table lacks then stands in its headings, such as "T = 298.15 K".
"""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

from mixlib.errors import FileFormatError
from mixlib.readers.account import Account
from mixlib.readers.grids.rows import Note, Row, filled, line_of
from mixlib.readers.layouts.sections import Section, find_sections
from mixlib.readers.layouts.side_by_side import panes
from mixlib.readers.layouts.stacks import join_header_rows
from mixlib.readers.layouts.wide import strips
from mixlib.readers.layouts.wide_body import with_named_body
from mixlib.readers.words.headers import DERIVED, parse_header
from mixlib.readers.words.settings import heading, is_idle, split_settings
from mixlib.readers.words.systems import system_in_title

Lanes = list[list[Section]]  # what stands side by side, each lane with its tables from the top down


def long_tables(rows: Iterable[Row], delimiter: str, account: Account) -> Iterator[Lanes]:
    """The tables of a sheet, from the top down."""
    titles: list[Row] = []  # of the last table that had any but headings
    for section in find_sections(rows, delimiter):
        if not section.body:
            yield [[section]]
            continue
        own = [row for row in section.above if not heading(line_of(row, delimiter))]
        titles = own or titles
        lanes = [list(find_sections(pane, delimiter)) for pane in panes(section, delimiter)]
        _check_lane_titles(lanes, delimiter)
        long: Lanes = []
        for lane in lanes or [[section]]:
            parts = [_long(table, titles, delimiter, account) for table in lane]
            long += [[table for table in tables if table] for tables in zip_longest(*parts)]
        yield long


def _long(section: Section, titles: list[Row], delimiter: str, account: Account) -> list[Section]:
    found = strips(section, delimiter) if section.body else []
    if not found:
        return [join_header_rows(section, delimiter)]
    tables = []
    for strip in found:
        table = join_header_rows(with_named_body(strip, titles, delimiter, account), delimiter)
        own = table.header.cells[strip.first_own :]
        if any(parse_header(str(label)) for label in own):
            tables.append(table)
        else:
            account.leave_out("columns", map(repr, filter(None, own)))
        if all(isinstance(row, Note) for row in table.body):
            table.body.clear()
        given = sum(not isinstance(row, Note) for row in section.body)
        if given > sum(not isinstance(row, Note) for row in table.body):
            names = (f"{setting.label} = {setting.value}" for setting in table.settings)
            account.leave_out("cells with no value, under", [", ".join(names)])
    if not tables:
        raise FileFormatError(
            f"row {section.header.number}: the columns across the top hold no quantity that is "
            "read. If they are densities, write each header like 'rho/(kg/m3) at T = 298.15 K'."
        )
    return tables


def _check_lane_titles(lanes: Lanes, delimiter: str) -> None:
    """Tables side by side are pooled, so whatever tells them apart must be understood."""
    texts = [
        {line_of(row, delimiter): row for row in lane[0].above + lane[0].below if filled(row)}
        for lane in lanes
    ]
    for own in texts:
        for line, row in own.items():
            if all(line in other for other in texts):
                continue
            rest = split_settings(line)[1]
            is_units = any(row in lane[0].below for lane in lanes) and len(filled(row)) > 1
            known = is_idle(rest) or is_units or "+" in rest or system_in_title(rest)
            if not known or DERIVED.fullmatch(rest):
                raise FileFormatError(
                    f"row {row.number}: {line!r} heads one of several tables side by side, and is "
                    "not understood. Delete it if they are all measurements on one system, or else "
                    "save each table in a file of its own."
                )
