"""A column's cells as numbers, those as T, p, x1, y1 or rho in SI units, and that in words."""

import re

import numpy as np
import pandas as pd

from mixlib.errors import FileFormatError, InputError
from mixlib.fluid_table import look_up
from mixlib.readers.account import Reading
from mixlib.readers.grids import AMBIGUOUS, DASH, EMPTY, NUMERIC, TEXT
from mixlib.readers.headers import MASS, MOLALITY, MOLE, PER_MASS, Unit, clear, parse_unit
from mixlib.readers.layouts import Block, Column
from mixlib.text import plain

_PROOF_ROWS = 5000  # A mark that only later rows would prove is refused.
_MARKS = {".": "point", ",": "comma"}
_OTHER = {".": ",", ",": "."}
_WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d(?:[eE][-+]?\d+)?) ?([^\d\s.,].*)")
_DENSEST = 5e5  # mol/m³: nine times water, and far below any liquid in a unit 1000 times too large
_MEASURES = {"K": "temperature", "Pa": "pressure", "mol/m³": "molar density"}
_MEASURES |= {"kg/m³": "mass density", "m³/mol": "molar volume", "m³/kg": "specific volume"}


def decimal_marks(block: Block, columns: list[Column], reading: Reading) -> dict[str, str]:
    """Each mark's role, "decimal" or "thousands", where the user or the table's cells prove it."""
    for word in reading.said("decimal mark"):
        if word not in _MARKS.values():
            raise InputError(f'the decimal mark is "point" or "comma", not {word!r}')
        return {mark: "decimal" if name == word else "thousands" for mark, name in _MARKS.items()}
    text = "\n".join(["", *np.concatenate([c.cells[:_PROOF_ROWS] for c in columns]).tolist()])
    # Any number with one mark is a proof, unless it is like 1,250.
    proof = r"\n(?!{}(\s|$))[+-]?\d*[{}]\d+(?![\d.,])"
    decimal = {m for m in ".," if m in text and re.search(proof.format(AMBIGUOUS.pattern, m), text)}
    thousands = set(re.findall(r"([.,])\d{3}[.,]", text))
    decimal |= {_OTHER[mark] for mark in thousands}
    if block.grid.delimiter == "," and "," not in decimal:
        decimal, thousands = {"."}, {","} if decimal else set()
    roles = dict.fromkeys(decimal, "decimal") | dict.fromkeys(thousands, "thousands")
    return roles if len(decimal) == 1 else {}


def column_numbers(
    block: Block, column: Column, marks: dict[str, str], reading: Reading
) -> np.ndarray:
    """The numbers in the SI unit, or on the basis, of the column's header. Gaps give NaN."""
    cells, unit = column.cells.copy(), column.header.unit
    factors = np.full(len(cells), float(unit.factor))
    for row in np.flatnonzero(column.kinds != NUMERIC):
        match = _WITH_UNIT.fullmatch(plain(cells[row]))
        factor = match and _factor(match[2], unit)
        cells[row], factors[row] = (match[1], factor) if match and factor else ("nan", 1)
    for mark in _MARKS:
        if marks.get(mark) != "decimal" and np.strings.count(cells, mark).any():
            cells = _ungrouped(cells, mark, mark in marks, block, column, reading)
    if marks.get(",") == "decimal":
        cells = np.strings.replace(cells, ",", ".")
    try:
        values = cells.astype(float)
    except ValueError:  # to find the cell
        values = pd.to_numeric(cells.tolist(), errors="coerce")
    fault = "is not a number in the unit of its header. Correct it, or start the row with #."
    if any(word.startswith("[") for word in column.words):
        fault = "is not a number. Lists are not read: give each fraction a column."
    block.forbid(~np.isfinite(values) & (column.kinds > DASH), column, fault)
    if unit.quantity not in "xy":
        return values * factors + unit.offset
    values /= np.round(1 / factors, 9)  # 35 × 0.01 is not 0.35
    if "fraction" not in unit.target:
        block.forbid(values < 0, column, "is negative. Correct it.")
        return values
    fault = "is not a fraction from 0 to 1. Correct it."
    if unit.factor == 1:
        cure = reading.cure(columns={column.name: f"{column.label} (%)"})
        fault += f" If the column is in per cent, {cure}"
    block.forbid(abs(values - 0.5) > 0.5 + 1e-12, column, fault)  # a formula's round-off
    return values.clip(0, 1)


def _ungrouped(
    cells: np.ndarray, mark: str, is_proven: bool, block: Block, column: Column, reading: Reading
) -> np.ndarray:
    """The cells without the mark where it parts thousands. Elsewhere it becomes a point."""
    text, other = "\n".join(cells.tolist()), _OTHER[mark]
    grouped = rf"(?m)^[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})"
    if not is_proven and (match := re.search(f"{grouped}$", text)):
        place = block.where(text.count("\n", 0, match.end()))
        whole, small = match[0].replace(mark, ""), match[0].replace(",", ".")
        fault = f"{place}, column {column.name!r}: {match[0]!r} could be {whole} or {small}."
        fault += f" If it is {small}, {reading.cure(given=f'decimal mark: {_MARKS[mark]}')}."
        raise reading.refusal(f"{fault} If it is {whole},", given=f"decimal mark: {_MARKS[other]}")
    text = re.sub(rf"{grouped}+(?=$|\{other})", lambda match: match[0].replace(mark, ""), text)
    return np.array(text.replace(mark, ".").split("\n"), TEXT)


def _factor(words: str, unit: Unit) -> float | None:
    """A cell may repeat its column's unit, or give a fraction its scale."""
    if unit.quantity not in "xy":
        return unit.factor if parse_unit(words) == unit else None
    if not (said := clear(f"x ({words})")) or said.number or said.unit.factor == 1:
        return None
    is_alike = said.unit.target == unit.target or (words in "%‰" and "fraction" in unit.target)
    return said.unit.factor if is_alike and unit.factor in (1, said.unit.factor) else None


def fill_dittos(block: Block, columns: list[Column], reading: Reading) -> None:
    """Journals print a temperature or a composition once, and leave the cells below it empty."""
    quantities = [column.quantity for column in columns]
    held = "T" if "y" in quantities else "Tx"  # Beside y, an empty x was not measured.
    state, filled = [], []
    for column, quantity in zip(columns, quantities, strict=True):
        cells, empty = column.cells, column.kinds == EMPTY
        # Each value must head a run of empty cells, with no other line in between.
        is_run = np.where(empty[1:], np.diff(block.rows) == 1, empty[:-1]).all()
        if quantity in held and is_run and empty[-1] and not empty[0] and empty.sum() > 1:
            filled.append((column, above := np.flatnonzero(~empty)[np.cumsum(~empty) - 1]))
            cells = cells[above]
        state += [cells] if quantity in "Tpx" else []
    # A value that is printed in the middle of its rows would give those above it a state twice.
    if filled and len(set(zip(*state, strict=True))) == len(block.rows):
        for column, above in filled:
            column.cells, column.kinds = column.cells[above], column.kinds[above]
            reading.note(f"an empty cell under {column.name}", "the value above it")


def needs_masses(unit: Unit) -> bool:
    return bool(re.search("kg|mass|molality", unit.target))


def _masses(reading: Reading, what: str) -> tuple[float, float]:
    if reading.molar_masses:
        return reading.molar_masses
    names = " and of ".join(reading.names)
    fault = f"{what} is by mass, and needs the molar masses of {names}, in that order."
    if reading.place == "notebook":
        first, second = map(look_up, reading.names)
        if first and second:
            reading.molar_masses = masses = first.molar_mass, second.molar_mass
            reading.warn(f"molar masses looked up by name: {masses[0]:g} and {masses[1]:g} g/mol")
            return masses
        if "component" in names:
            fault += f" To look up well-known fluids, {reading.cure(system=('A', 'B'))}."
    raise reading.refusal(f"{fault} To give them in g/mol,", molar_masses=())


def converted(
    values: np.ndarray, unit: Unit, place: int, x1: np.ndarray, reading: Reading, what: str
) -> np.ndarray:
    """`values` are in `unit.target`. A composition is that of component `place`, from 1."""
    masses = _masses(reading, what) if needs_masses(unit) else (1.0, 1.0)
    basis = unit.target
    if basis == MOLE:
        return np.round(1 - values, 15) if place == 2 else values
    if unit.quantity in "xy":
        own_mass, other_mass = masses[place - 1], masses[2 - place]
        # The amount of the component itself, and the mass of the other one, in one sample
        own = values if basis in (MOLALITY, PER_MASS) else values / own_mass
        rest = {MASS: 1 - values, MOLALITY: 1000, PER_MASS: 1000 - values * own_mass}.get(basis, 1)
        if np.any(rest < 0):
            raise FileFormatError(f"{what} puts over a kilogram in a kilogram. Check its unit.")
        other = rest / other_mass
        return (other if place == 2 else own) / (own + other)
    values = 1 / values if basis.startswith("m³") else values
    if "kg" in basis:
        values = 1000 * values / (x1 * masses[0] + (1 - x1) * masses[1])
    if unit.quantity == "rho" and (values > _DENSEST).any():
        densest = f"{np.nanmax(values) / 1e3:.4g} mol/L"
        raise FileFormatError(f"{what} gives {densest}, which no fluid reaches. Check its unit.")
    return values


def meaning(unit: Unit, place: int, names: tuple[str, str]) -> str:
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
    how = f", {' and '.join(steps)} to give" if steps else " in"
    line = f"{_MEASURES[unit.target]}{how} {unit.target}"
    if "kg" in unit.target:
        return f"{line}, then made a molar density with the molar masses"
    return f"{line}, then inverted" if unit.target.startswith("m³") else line
