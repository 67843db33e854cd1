"""The steps from the rows of a text file or a workbook to one table of measurements."""

from collections.abc import Iterable, Mapping

import pandas as pd

from mixlib.errors import FileFormatError
from mixlib.readers.account import Account
from mixlib.readers.grids.rows import Row
from mixlib.readers.tables.block import Block
from mixlib.readers.tables.choose_columns import choose_columns
from mixlib.readers.tables.clashes import check_clashes
from mixlib.readers.tables.components import is_reversed, names_in, owner
from mixlib.readers.tables.convert import Converter
from mixlib.readers.tables.dittos import with_dittos
from mixlib.readers.tables.other_labels import check_labels
from mixlib.readers.tables.pooling import pooled
from mixlib.readers.tables.remarks import Reading, check_remarks
from mixlib.readers.tables.row_labels import measurements_only, remarks_in
from mixlib.readers.tables.selection import one_system
from mixlib.readers.tables.sheets import Sheet, read_sheet
from mixlib.readers.tables.system_labels import split_by_system
from mixlib.readers.words.cells import cell_at
from mixlib.readers.words.column import Column
from mixlib.readers.words.compositions import Masses
from mixlib.readers.words.headers import clear_label, parse_header
from mixlib.readers.words.systems import Pair


def read_table(
    grids: Mapping[str, Iterable[Row]],
    delimiter: str,
    masses: Masses,
    system: Pair | None,
    kind: str | None,
    account: Account,
) -> tuple[pd.DataFrame, Pair, Masses]:
    """The chosen system's measurements, its names and its molar masses."""
    sheets = [_sheet(name, rows, delimiter, account) for name, rows in grids.items()]
    blocks = [block for sheet in sheets for block in sheet.blocks]
    if not blocks:
        raise FileFormatError(
            "found no header with rows of numbers below it. "
            "Name the columns like T/K, p/MPa, x1, rho/(kg/m3)."
        )
    blocks = measurements_only(blocks, _are_densities(blocks, kind), account)
    blocks, named = one_system(split_by_system(blocks, system), system, account)
    columns = [choose_columns(block, named, kind, account) for block in blocks]
    names = named or names_in(columns)
    tables, readings = [], []
    for block, chosen in zip(blocks, columns, strict=True):
        swap = is_reversed(block, chosen, names)
        if block.masses and not masses:
            masses = (block.masses[1], block.masses[0]) if swap else block.masses
        owners = {
            index: owner(column, block, names, swap, f"column {block.header[index]!r}")
            for index, column in chosen.items()
            if column.quantity in ("x", "y")
        }
        readings += _readings(block, chosen, owners)
        whole = with_dittos(block, chosen, account)
        converter = Converter(whole, chosen, owners, names, masses, delimiter == ",", account)
        tables.append(converter.table())
        unread = _unread(block, chosen)
        account.leave_out("columns", unread)
        check_clashes(block, tables[-1], unread, account)
    used = {block.sheet for block in blocks}
    remarks = [
        r for sheet in sheets if sheet.name in used or not sheet.blocks for r in sheet.remarks
    ]
    remarks += [remark for block in blocks for remark in remarks_in(block)]
    check_remarks(remarks, list(dict.fromkeys(readings)), names)
    check_labels(blocks, tables, account)
    account.leave_out("sheets", (repr(s.name) for s in sheets if s.remarks and s.name not in used))
    return pooled(blocks, tables), names, masses


def _sheet(name: str, rows: Iterable[Row], delimiter: str, account: Account) -> Sheet:
    try:
        return read_sheet(name, rows, delimiter, account)
    except FileFormatError as error:
        raise FileFormatError(f"sheet {name!r}, {error}" if name else str(error)) from None


def _are_densities(blocks: list[Block], kind: str | None) -> bool:
    columns = (parse_header(label) for block in blocks for label in block.header)
    quantities = {column.quantity for column in columns if column}
    return kind == "densities" if kind else "rho" in quantities and "y" not in quantities


def _readings(block: Block, chosen: dict[int, Column], owners: dict[int, int]) -> list[Reading]:
    """The columns that a remark may be about, with those that are read first."""
    spare = {i: c for i, label in enumerate(block.header) if (c := clear_label(label))}
    read = {column.quantity for column in chosen.values()}
    columns = chosen | {i: column for i, column in spare.items() if column.quantity in read}
    return [Reading(block.header[i], column, owners.get(i, 0)) for i, column in columns.items()]


def _unread(block: Block, chosen: dict[int, Column]) -> list[str]:
    return [
        repr(block.label(index)) if block.label(index) else f"{index + 1} (no header)"
        for index in range(block.width)
        if index not in chosen and any(cell_at(row.cells, index) != "" for row in block.rows)
    ]
