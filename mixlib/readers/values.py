"""A column's cells as numbers, those as T, p, x1, y1 or rho in SI units, and that in words."""

import re
from itertools import product

import numpy as np
import pandas as pd
from numpy import strings

from mixlib.errors import FileFormatError, InputError
from mixlib.fluid_table import look_up
from mixlib.readers.account import Pair, Reading
from mixlib.readers.grids import AMBIGUOUS, NUMBER, are_blank, tidy
from mixlib.readers.layouts import Block
from mixlib.readers.words import (
    MASS,
    MOLALITY,
    MOLE,
    MOLE_RATIO,
    PER_MASS,
    Column,
    Unit,
    clear,
    parse_unit,
)
from mixlib.text import plain

Marks = tuple[set[str], set[str]]
_MARKS = {"point": ".", "comma": ","}
_OTHER = {".": ",", ",": "."}
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?")
_WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d(?:[eE][-+]?\d+)?) ?([^\d\s.,].*)")


def decimal_marks(block: Block, columns: list[int], reading: Reading) -> Marks:
    """The decimal and the thousands marks for which the user or the table's cells give proof."""
    for word in reading.said("decimal mark"):
        if word not in _MARKS:
            raise InputError(f'the decimal mark is "point" or "comma", not {word!r}')
        return {_MARKS[word]}, {_OTHER[_MARKS[word]]}
    decimal, thousands = set(), set()
    for cells, mark in product((block.cells[:, index] for index in columns), ".,"):
        cells = cells[strings.find(cells, mark) >= 0]
        is_grouped = strings.count(cells, ".") + strings.count(cells, ",") > 1
        thousands |= {match[1] for match in map(_GROUPED.fullmatch, cells[is_grouped]) if match}
        if any(NUMBER.match(cell) and not AMBIGUOUS.match(cell) for cell in cells[~is_grouped]):
            decimal.add(mark)
    decimal |= {_OTHER[mark] for mark in thousands}
    if block.grid.delimiter == "," and "," not in decimal:
        return {"."}, {","} if decimal else set()
    return decimal, thousands


def column_numbers(
    block: Block, index: int, column: Column, marks: Marks, may_lack: bool, reading: Reading
) -> np.ndarray:
    """The numbers in the SI unit, or on the basis, of the column's header. Gaps give NaN."""
    cells, unit, name = block.cells[:, index].copy(), column.unit, block.names[index]
    numeric = tidy(cells)[0] & ~strings.endswith(cells, "%")
    blank = are_blank(cells, numeric)
    factors = np.full(len(cells), float(unit.factor))
    for row in np.flatnonzero(~numeric & ~blank):
        match = _WITH_UNIT.fullmatch(plain(cells[row]))
        if match and (factor := _factor(match[2], column)):
            cells[row], factors[row], numeric[row] = match[1], factor, True
    is_list = strings.startswith(cells, "[")
    block.require(~is_list, index, "is a list. Lists are not read: give each fraction a column.")
    cells[~numeric] = "nan"
    values = _floats(block, index, cells, marks, reading)
    cure = "or start the row with # to skip it."
    fault = f"is not a number in the unit of its header. Correct it, {cure}"
    block.require(np.isfinite(values) | blank, index, fault)
    block.require(~blank | may_lack, index, f"is an empty cell. Fill it in, {cure}")
    if unit.quantity not in "xy":
        return values * factors + unit.offset
    values /= np.round(1 / factors, 9)  # 35 × 0.01 is not 0.35
    if column.inverted and 0 < np.nanmax(values) <= unit.factor**2:
        fault = f"the numbers of column {name!r} could be multiplied or divided by its scale."
        raise reading.refusal(f"{fault} In a header like 'x1' or '10^3 x1',", columns={name: "..."})
    if "fraction" not in unit.target:
        block.require(~(values < 0), index, "is negative. Correct it.")
        return values
    fault = "is not a fraction from 0 to 1. Correct it."
    if unit.factor == 1:
        per_cent = f"{block.labels[index]} (%)"
        fault += f" If the column is in per cent, {reading.cure(columns={name: per_cent})}"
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
    block: Block, index: int, cells: np.ndarray, marks: Marks, reading: Reading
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
                    f"or a comma. If it is {text.replace(mark, '')},",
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


_DENSEST = 5e5  # mol/m³: nine times water, and far below any liquid in a unit 1000 times too large
_MEASURES = {"K": "temperature", "Pa": "pressure", "mol/m³": "molar density"}
_MEASURES |= {"kg/m³": "mass density", "m³/mol": "molar volume", "m³/kg": "specific volume"}


def needs_masses(unit: Unit) -> bool:
    return unit.target not in ("K", "Pa", "mol/m³", "m³/mol", MOLE, MOLE_RATIO)


def _masses(reading: Reading, names: Pair, what: str) -> tuple[float, float]:
    if reading.molar_masses:
        return reading.molar_masses
    fault = f"{what} is by mass, so the molar masses of {names[0]} and of {names[1]} are needed"
    fault += ", in g/mol and in that order."
    if reading.place == "notebook":
        first, second = map(look_up, names)
        if first and second:
            reading.molar_masses = masses = first.molar_mass, second.molar_mass
            reading.warn(
                "the molar masses were looked up by name: {:g} and {:g} g/mol".format(*masses)
            )
            return masses
        if "component" in "".join(names):
            fault += f" To look up well-known fluids, {reading.cure(system=('A', 'B'))}."
    raise reading.refusal(f"{fault} To give them,", molar_masses=())


def converted(
    values: np.ndarray,
    unit: Unit,
    place: int,
    x1: np.ndarray,
    names: Pair,
    reading: Reading,
    what: str,
) -> np.ndarray:
    """`values` are in `unit.target`. A composition is that of component `place`, from 1."""
    masses = _masses(reading, names, what) if needs_masses(unit) else (1.0, 1.0)
    if unit.quantity in "xy":
        return _mole_fraction(values, unit.target, place == 2, masses, what)
    values = 1 / values if unit.target.startswith("m³") else values
    if "kg" in unit.target:
        values = 1000 * values / (x1 * masses[0] + (1 - x1) * masses[1])
    if unit.quantity == "rho" and (values > _DENSEST).any():
        densest = f"{np.nanmax(values) / 1e3:.4g} mol/L"
        raise FileFormatError(f"{what} gives {densest}, which no fluid reaches. Check its unit.")
    return values


def _mole_fraction(
    values: np.ndarray, basis: str, second: bool, masses: tuple[float, float], what: str
) -> np.ndarray:
    if basis == MOLE:
        return np.round(1 - values, 15) if second else values
    own_mass, other_mass = masses[::-1] if second else masses
    # The amount of the component itself, and the mass of the other one, in one sample
    own = values if basis in (MOLALITY, PER_MASS) else values / own_mass
    rest = {MASS: 1 - values, MOLALITY: 1000, PER_MASS: 1000 - values * own_mass}.get(basis, 1)
    if np.any(rest < 0):
        raise FileFormatError(f"{what} puts over a kilogram in a kilogram. Check its unit.")
    other = rest / other_mass
    return (other if second else own) / (own + other)


def meaning(unit: Unit, place: int, names: Pair) -> str:
    """Such as "pressure, multiplied by 1,000 to give Pa"."""
    if unit.quantity in "xy":
        line = f"{unit.target} of {names[place - 1]}"
        line += f" in {names[2 - place]}" if unit.target not in (MOLE, MASS) else ""
        line += " in the vapour" if unit.quantity == "y" else ""
        line += f", divided by {1 / unit.factor:,.10g}" if unit.factor != 1 else ""
        is_final = place == 1 and unit.target == MOLE
        return line if is_final else f"{line}, then made the mole fraction of {names[0]}"
    steps = [f"multiplied by {unit.factor:,.10g}"] if unit.factor != 1 else []
    steps += [f"with {unit.offset:.6g} added"] if unit.offset else []
    line = _MEASURES[unit.target] + (f", {' and '.join(steps)} to give" if steps else " in")
    line += f" {unit.target}"
    if "kg" in unit.target:
        return f"{line}, then made a molar density with the molar masses"
    return f"{line}, then inverted" if unit.target.startswith("m³") else line
