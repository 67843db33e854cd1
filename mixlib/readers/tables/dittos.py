"""Journals print a temperature or a composition once, and leave the cells below it empty."""

from dataclasses import replace
from itertools import pairwise

from mixlib.readers.account import Account
from mixlib.readers.grids.rows import Row
from mixlib.readers.tables.block import Block
from mixlib.readers.words.cells import cell_at
from mixlib.readers.words.column import Column

_DITTOS = ("", "〃", "″")


def with_dittos(block: Block, columns: dict[int, Column], account: Account) -> Block:
    """The block with such cells filled in, unless they could be values that are missing."""
    # In a table of tie lines, an empty x is one that was not measured.
    has_vapour = any(column.quantity == "y" for column in columns.values())
    held = ("T",) if has_vapour else ("T", "x")
    dittoed = [i for i, c in columns.items() if c.quantity in held and _is_dittoed(block.rows, i)]
    if not dittoed:
        return block
    rows = block.rows[:1]
    for row in block.rows[1:]:
        cells = row.cells + [""] * (len(block.header) - len(row.cells))
        for index in dittoed:
            if cells[index] in _DITTOS:
                cells[index] = rows[-1].cells[index]
        rows.append(Row(row.number, cells))
    # A value that is printed in the middle of its rows would give the rows above it a state twice.
    of_state = [index for index, column in columns.items() if column.quantity in ("T", "p", "x")]
    if len({tuple(cell_at(row.cells, i) for i in of_state) for row in rows}) < len(rows):
        return block
    for index in dittoed:
        account.read(f"an empty cell under {block.header[index]}", "the value above it")
    return replace(block, rows=rows)


def _is_dittoed(rows: list[Row], index: int) -> bool:
    """Whether every value heads a run of empty cells, with no other line in between."""
    empty = [cell_at(row.cells, index) in _DITTOS for row in rows]
    if empty[0] or not empty[-1] or sum(empty) < 2:
        return False
    adjacent = (below.number == above.number + 1 for above, below in pairwise(rows))
    return all(
        is_adjacent if is_empty else was_empty
        for (was_empty, is_empty), is_adjacent in zip(pairwise(empty), adjacent, strict=True)
    )
