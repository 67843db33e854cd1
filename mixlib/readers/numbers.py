"""A column's cells as numbers, with a refusal wherever a mark could mean two things."""

import re

import numpy as np
import pandas as pd
from numpy import strings

from mixlib.errors import InputError
from mixlib.readers.account import Reading
from mixlib.readers.grids import AMBIGUOUS, are_blank, tidy
from mixlib.readers.headers import Column, clear, parse_unit
from mixlib.readers.layouts import Block
from mixlib.text import plain

_MARKS = {"point": ".", "comma": ","}
_OTHER = {".": ",", ",": "."}
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?")
_WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d(?:[eE][-+]?\d+)?) ?([^\d\s.,].*)")


def decimal_marks(block: Block, columns: list[int], reading: Reading) -> tuple[set[str], set[str]]:
    """The decimal and the thousands marks for which the user or the table's cells give proof."""
    for word in reading.said("decimal mark"):
        if word not in _MARKS:
            raise InputError(f'the decimal mark is "point" or "comma", not {word!r}')
        return {_MARKS[word]}, {_OTHER[_MARKS[word]]}
    decimal, thousands = set(), set()
    for index in columns:
        for mark, other in _OTHER.items():
            cells = block.cells[:, index]
            cells = cells[strings.find(cells, mark) >= 0]
            is_grouped = strings.count(cells, mark) + strings.count(cells, other) > 1
            thousands |= {m[1] for m in map(_GROUPED.fullmatch, cells[is_grouped]) if m}
            if any(
                cell[-1].isdigit() and not AMBIGUOUS.fullmatch(cell) for cell in cells[~is_grouped]
            ):
                decimal.add(mark)
    decimal |= {_OTHER[mark] for mark in thousands}
    if block.grid.delimiter == "," and "," not in decimal:
        return {"."}, {","} if decimal else set()
    return decimal, thousands


def column_numbers(
    block: Block, index: int, column: Column, marks: tuple, may_lack: bool, reading: Reading
) -> np.ndarray:
    """The numbers in the SI unit, or on the basis, of the column's header. Gaps give NaN."""
    cells, unit = block.cells[:, index].copy(), column.unit
    numeric = tidy(cells)[0]
    blank = are_blank(cells, numeric)
    factors = np.full(len(cells), float(unit.factor))
    for row in np.flatnonzero((~numeric & ~blank) | strings.endswith(cells, "%")):
        if (match := _WITH_UNIT.fullmatch(plain(cells[row]))) and (
            own := _factor(match[2], column)
        ):
            cells[row], factors[row], numeric[row] = match[1], own, True
        else:
            numeric[row] = False
    skip = "or start the row with # to skip it"
    has_lists = "[" in cells[numeric.argmin()]
    advice = (
        "Lists are not read: give each fraction a column" if has_lists else f"Correct it, {skip}"
    )
    block.require(numeric | blank, index, f"is not a number in the unit of its header. {advice}")
    block.require(numeric | may_lack, index, f"is an empty cell. Fill it in, {skip}")
    cells[blank] = "nan"
    values = _floats(block, index, cells, marks, reading)
    block.require(np.isfinite(values) | blank, index, f"is not a number. Correct it, {skip}")
    values = (
        values * factors
        if unit.factor >= 1 and factors.min() >= 1
        else values / np.round(1 / factors, 9)
        if unit.quantity in "xy"
        else values * factors
    )
    if unit.quantity not in "xy":
        return values + unit.offset
    name = block.names[index]
    if column.inverted and 0 < np.nanmax(values) <= unit.factor**2:
        fault = f"the numbers of column {name!r} could be multiplied or divided by its scale"
        cure = {name: f"{1 / unit.factor:.0f} {unit.quantity}{column.number or 1}"}
        raise reading.refusal(f"{fault}. If they are to be divided,", columns=cure)
    if "fraction" not in unit.target:
        block.require(~(values < 0), index, "is negative. Correct it")
        return values
    cure_text = reading.cure(columns={name: f"{block.labels[index]} (%)"})
    fault = "is not a fraction from 0 to 1. Correct it"
    fault += f". If the column is in per cent, {cure_text}" if unit.factor == 1 else ""
    block.require(~(abs(values - 0.5) > 0.5 + 1e-12), index, fault)  # a formula's round-off
    return values.clip(0, 1)


def _factor(words: str, column: Column) -> float | None:
    """A cell may repeat its column's unit, or give a fraction its scale."""
    unit = column.unit
    if unit.quantity not in "xy":
        return unit.factor if parse_unit(words) == unit else None
    if not (said := clear(f"x ({words})")) or said.number or said.unit.factor == 1:
        return None
    is_alike = said.unit.target == unit.target or (words in "%‰" and "fraction" in unit.target)
    return said.unit.factor if is_alike and unit.factor in (1, said.unit.factor) else None


def _floats(
    block: Block, index: int, cells: np.ndarray, marks: tuple, reading: Reading
) -> np.ndarray:
    decimal, thousands = marks
    for mark, other in _OTHER.items():
        if decimal == {mark}:
            continue
        for row in np.flatnonzero(strings.find(cells, mark) >= 0):
            text = cells[row]
            if AMBIGUOUS.fullmatch(text) and not (decimal == {other} and mark in thousands):
                fault = f"{text!r} could be {text.replace(mark, '')} or {text.replace(',', '.')}"
                raise reading.refusal(
                    f"{block.where(row, index)}: {fault}. Say whether the decimal mark is a point "
                    "or a comma. If it is the first number,",
                    given=f"decimal mark: {'point' if other == '.' else 'comma'}",
                )
            if (grouped := _GROUPED.fullmatch(text)) and grouped[1] == mark:
                cells[row] = text.replace(mark, "")
    cells = strings.replace(cells, ",", ".")
    try:
        return cells.astype(float)
    except ValueError:  # the caller names the cell
        return pd.to_numeric(cells.tolist(), errors="coerce")


def fill_dittos(block: Block, columns: dict[int, Column], reading: Reading) -> None:
    """Journals print a temperature or a composition once, and leave the cells below it empty."""
    quantities = {index: column.quantity for index, column in columns.items()}
    # In a table of tie lines, an empty x is one that was not measured.
    held = ("T",) if "y" in quantities.values() else ("T", "x")
    is_adjacent, filled = np.diff(block.rows) == 1, {}
    for index in (index for index, quantity in quantities.items() if quantity in held):
        cells = block.cells[:, index]
        empty = (cells == "") | (cells == "〃") | (cells == "″")
        # Each value must head a run of empty cells, with no other line in between.
        is_run = np.where(empty[1:], is_adjacent, empty[:-1]).all()
        if is_run and empty[-1] and not empty[0] and empty.sum() > 1:
            filled[index] = cells[~empty][np.cumsum(~empty) - 1]
    state = [filled.get(i, block.cells[:, i]) for i, q in quantities.items() if q in "Tpx"]
    # A value that is printed in the middle of its rows would give those above it a state twice.
    if filled and len(set(zip(*state, strict=True))) == len(block.rows):
        for index, cells in filled.items():
            block.cells[:, index] = cells
            reading.note(f"an empty cell under {block.names[index]}", "the value above it")
