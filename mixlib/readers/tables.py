"""Turn the blocks of a text file or a workbook into measurements in SI units."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from mixlib.errors import FileFormatError, MixlibWarning
from mixlib.readers.blocks import EXAMPLE, Block, parse_system
from mixlib.readers.cells import Cell, NumberStyle
from mixlib.readers.headers import DERIVED, Column, parse_header
from mixlib.readers.systems import (
    Masses,
    Pair,
    Values,
    choose_system,
    is_called,
    molar_density,
    mole_fraction,
)
from mixlib.readers.units import TARGETS, parse_unit
from mixlib.text import plain

_WANTED = {
    "T": ("temperature", "'T/K' or 'T (°C)'"),
    "p": ("pressure", "'p/MPa' or 'p (bar)', as an absolute pressure"),
    "x": ("composition", "'x1' or, by mass, 'w1' (all 1 for a pure fluid)"),
    "y": ("vapour composition", "'y1'"),
    "rho": ("density", "'rho (kg/m3)', 'rho (mol/L)' or 'V (cm3/mol)'"),
}
_SYSTEM_COLUMN = re.compile(r"(?i)system|mixture|(comp(onent|ound)?|substance|fluid)[ _]?[12]")
_UNITLESS = re.compile(r"(?i)z$|z[ _-]?(factor|exp)|compress\w* factor|sg$|specific gravity")
_AGREEMENT = 2e-3  # between two columns for one quantity, allowing for their rounding


def read_table(
    sheets: dict[str, list[Block]],
    comma: bool,
    masses: Masses,
    system: Pair | None,
    kind: str | None,
) -> tuple[pd.DataFrame, Pair, Masses]:
    """The chosen system's measurements, its names and its molar masses."""
    blocks = [(name, part) for name in sheets for b in sheets[name] for part in _by_system(b)]
    if not blocks:
        raise FileFormatError(
            f"found no header with rows of numbers below it. Name the columns like {EXAMPLE}."
        )
    names = system
    if pairs := list(dict.fromkeys(block.system for _, block in blocks if block.system)):
        if unnamed := [block for _, block in blocks if not block.system]:
            raise FileFormatError(
                f"row {unnamed[0].rows[0].number} belongs to no system, though others do. "
                "Put a line '# system: A + B' above it."
            )
        names = choose_system(pairs, system, {})
        blocks = [(name, block) for name, block in blocks if block.system in (names, names[::-1])]
    if len(titles := list(dict.fromkeys(name for name, _ in blocks))) > 1:
        raise FileFormatError(
            f"several sheets hold measurements: {', '.join(map(repr, titles))}. Save one on its "
            "own, or head each with '# system: A + B' and choose with system=(A, B) or --system."
        )
    columns = [_choose_columns(block.header, kind) for _, block in blocks]
    names = names or _names_in([column for chosen in columns for column in chosen.values()])
    tables = []
    for (_, block), chosen in zip(blocks, columns, strict=True):
        own = block.system or _numbered_names(list(chosen.values()), names)
        if block.masses and not masses:
            masses = block.masses if own == names else block.masses[::-1]
        tables.append(_convert(block, chosen, comma, names, own != names, masses))
    if len({tuple(table) for table in tables}) > 1:
        raise FileFormatError(
            f"the tables at rows {', '.join(str(table.index[0]) for table in tables[:5])} "
            "hold different quantities. Save each kind in a file of its own."
        )
    return pd.concat(tables).sort_index(), names, masses


def _by_system(block: Block) -> Iterator[Block]:
    """Split a block whose rows name their system, in one column or in two."""
    where = [i for i, name in enumerate(block.header) if _SYSTEM_COLUMN.fullmatch(name)]
    where.sort(key=lambda i: block.header[i][-1])
    parts: dict[Pair | None, Block] = {}
    for row in block.rows if where else ():
        pair = parse_system(" + ".join(str(_cell(row.cells, i)) for i in where)) or block.system
        parts.setdefault(pair, replace(block, system=pair, rows=[])).rows.append(row)
    yield from parts.values() or [block]


def _cell(cells: list[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else ""


def _choose_columns(header: tuple[str, ...], kind: str | None) -> dict[int, Column]:
    """The columns to read, by position, in the order T, p, x, then y or rho."""
    parsed = {i: column for i, name in enumerate(header) if (column := parse_header(name))}
    extra = {None: ["rho", "y"], "densities": ["rho"], "tie lines": ["y"]}.get(kind, [])
    if kind is None and {"rho", "y"} <= {column.quantity for column in parsed.values()}:
        message = "read the tie lines; pass kind='densities' for the file's densities"
        warnings.warn(message, MixlibWarning, stacklevel=4)
        extra = ["y"]
    chosen: dict[int, Column] = {}
    for quantity in ["T", "p", "x", *extra]:
        word, example = _WANTED[quantity]
        named = {i: column for i, column in parsed.items() if column.quantity == quantity}
        if quantity in TARGETS:
            units = {i: unit for i, c in named.items() if (unit := parse_unit(c.unit, quantity))}
            molar = [i for i in units if "kg" not in units[i].target]
            good = molar or list(units)
        else:
            good = [i for i in named if not named[i].by_mass] or list(named)
            good = [i for i in good if named[i].number and not named[i].name] or good
        chosen |= {i: named[i] for i in good}
        if named and not good:
            i, column = next(iter(named.items()))
            fault = f"no unit that is clearly one of {word}" if column.unit else "no unit"
            raise FileFormatError(f"column {header[i]!r} has {fault}. Write it like {example}.")
        if not good and (kind or quantity not in extra):
            raise FileFormatError(
                f"no {word} column among {', '.join(repr(name[:40]) for name in header[:20])}. "
                f"Add one, or rename it, like {example}."
            )
    if kind is None and not any(column.quantity in extra for column in chosen.values()):
        # Densities under a name that we do not know must not pass for bubble points.
        for name in (plain(name) for name in header if not DERIVED.search(name)):
            tails = (name[match.end() :] for match in re.finditer(r"[ /(\[_]", name[:80]))
            if _UNITLESS.match(name) or any(parse_unit(unit, "rho") for unit in tails):
                raise FileFormatError(
                    f"column {name!r} may hold densities. Rename it like {_WANTED['rho'][1]}, "
                    "or pass kind='bubble points' to ignore it."
                )
    return chosen


def _names_in(columns: list[Column]) -> Pair:
    """Names from headers such as x(CO2). Unless numbers say otherwise, the first is component 1."""
    names = {column.number: column.name for column in columns if column.name and column.number}
    for column in columns:
        if column.name and not any(is_called(name, column.name) for name in names.values()):
            names.setdefault(2 if 1 in names else 1, column.name)
    return names.get(1, "component 1"), names.get(2, "component 2")


def _numbered_names(columns: list[Column], names: Pair) -> Pair:
    """The names in the file's own order, which a header such as "x1 (argon)" reveals."""
    swapped = any(c.number in (1, 2) and is_called(names[2 - c.number], c.name) for c in columns)
    return (names[1], names[0]) if swapped else names


def _convert(
    block: Block, columns: dict[int, Column], comma: bool, names: Pair, swap: bool, masses: Masses
) -> pd.DataFrame:
    style = NumberStyle((_cell(row.cells, i) for row in block.rows for i in columns), comma)
    table: dict[str, Values] = {}
    sources: dict[str, str] = {}
    for index, column in columns.items():
        what, quantity = f"column {block.header[index]!r}", column.quantity
        values = _numbers(block, index, column, style)
        if quantity in TARGETS and (unit := parse_unit(column.unit, quantity)):
            values = values * unit.factor + unit.offset
            # A stretched liquid has a negative pressure, but no vapour has.
            if quantity != "p" or all(c.quantity != "rho" for c in columns.values()):
                _require(values > 0, block, index, f"is not above 0 {unit.target}. Correct it")
            if quantity == "rho":
                values = molar_density(values, unit, table["x1"], masses, what)
        else:
            hint = "is not a fraction from 0 to 1. Correct it, or put % in the header"
            _require(abs(values - 0.5) <= 0.5 + 1e-12, block, index, hint)  # a formula's round-off
            values = values.clip(0, 1)
            second = _is_second(column, names, swap, what)
            values = mole_fraction(values, second, column.by_mass, masses, what)
            quantity += "1"
        if quantity in table:
            allowed = _AGREEMENT * (abs(values) if quantity in TARGETS else 1)
            hint = f"disagrees with {sources[quantity]}. Correct, rename or remove one of the two"
            _require(abs(values - table[quantity]) <= allowed, block, index, hint)
        else:
            table[quantity], sources[quantity] = values, what
    return pd.DataFrame(table, index=[row.number for row in block.rows])


def _is_second(column: Column, names: Pair, swap: bool, what: str) -> bool:
    if column.number in (1, 2):
        second = (column.number == 2) != swap
        if is_called(names[not second], column.name):
            raise FileFormatError(f"{what} and the system line disagree on the order. Correct one.")
        return second
    if not column.number and not column.name:
        return swap
    matches = [is_called(name, column.name) for name in names]
    if sum(matches) != 1:
        raise FileFormatError(
            f"{what} is for neither {names[0]!r} nor {names[1]!r}, and only binaries are read. "
            f"If it is one of the two, call it {column.quantity}1 or {column.quantity}2."
        )
    return matches[1]


def _numbers(block: Block, index: int, column: Column, style: NumberStyle) -> Values:
    values = np.empty(len(block.rows))
    for position, row in enumerate(block.rows):
        cell = _cell(row.cells, index)
        try:
            values[position] = style.read(cell)
            if column.unit == "%" or str(cell).endswith("%"):
                values[position] /= 100
                if column.quantity in TARGETS:
                    raise ValueError(f"{cell!r} is a percentage. Enter a plain number")
        except ValueError as error:
            place = f"row {row.number}, column {block.header[index]!r}"
            hint = " kind='bubble points' ignores this column." if column.quantity == "y" else ""
            raise FileFormatError(f"{place}: {error}.{hint}") from None
    return values


def _require(good: np.ndarray, block: Block, index: int, fault: str) -> None:
    if not good.all():
        row = block.rows[int(good.argmin())]
        place = f"row {row.number}, column {block.header[index]!r}"
        raise FileFormatError(f"{place}: {row.cells[index]} {fault}.")
