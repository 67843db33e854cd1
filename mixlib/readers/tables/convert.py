"""Turn the cells of one block into numbers in SI units."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mixlib.errors import FileFormatError
from mixlib.readers.account import Account, composition_line, measure_line
from mixlib.readers.tables.block import Block
from mixlib.readers.words.cells import Cell, NumberStyle, cell_at, is_value
from mixlib.readers.words.column import Column
from mixlib.readers.words.compositions import Masses, Values, molar_density, mole_fraction
from mixlib.readers.words.headers import clear_label, unit_of
from mixlib.readers.words.systems import Pair
from mixlib.readers.words.units import TARGETS, parse_unit
from mixlib.text import plain

_AGREEMENT = 2e-3  # between two columns for one quantity, allowing for their rounding
_WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d(?:[eE][-+]?\d+)?) ?([^\d\s.,].*)")


@dataclass
class Converter:
    block: Block
    columns: dict[int, Column]
    owners: dict[int, int]  # for each column of compositions, its component's place in `names`
    names: Pair
    masses: Masses
    comma_separated: bool
    account: Account

    def table(self) -> pd.DataFrame:
        cells = (cell_at(row.cells, index) for row in self.block.rows for index in self.columns)
        style = NumberStyle(cells, self.comma_separated)
        table: dict[str, Values] = {}
        sources: dict[str, int] = {}
        for index, column in self.columns.items():
            name = column.quantity if column.quantity in TARGETS else f"{column.quantity}1"
            if name in table and self._is_spare(index, sources[name]):
                self._check_spare(index, sources[name], table[name], style)
                continue
            if column.quantity in TARGETS:
                values, meaning = self._measure(index, style, table)
            else:
                values, meaning = self._composition(index, style)
            if name in table:
                self._check_agreement(index, values, sources[name], table[name])
                meaning += f"; only checked against {self.block.header[sources[name]]}"
            else:
                table[name], sources[name] = values, index
            is_heading = index >= len(self.block.header) - self.block.headings
            self.account.read(self.block.header[index] + " (heading)" * is_heading, meaning)
        return pd.DataFrame(table, index=self.block.order)

    def _what(self, index: int) -> str:
        return f"column {self.block.header[index]!r}"

    def _measure(self, index: int, style: NumberStyle, table: dict) -> tuple[Values, str]:
        column = self.columns[index]
        unit = unit_of(column)
        assert unit  # or the column would not have been chosen
        values = self._numbers(index, style) * unit.factor + unit.offset
        # A stretched liquid has a negative pressure, but no vapour has.
        if column.quantity != "p" or all(c.quantity != "rho" for c in self.columns.values()):
            self._require(values > 0, index, f"is not above 0 {unit.target}. Correct it")
        if column.quantity == "rho":
            values = molar_density(values, unit, table["x1"], self.masses, self._what(index))
        return values, measure_line(unit, column.divisor)

    def _composition(self, index: int, style: NumberStyle) -> tuple[Values, str]:
        column, place = self.columns[index], self.owners[index]
        values = self._numbers(index, style)
        if column.inverted and 0 < values.max() * column.divisor**2 <= 1:
            raise FileFormatError(
                f"the scale of {self._what(index)} is ambiguous: its numbers could be multiplied "
                "or divided by it. Write the plain fractions, under a header with no scale."
            )
        if column.basis.is_fraction:
            fault = "is not a fraction from 0 to 1. Correct it, or put % in the header"
            if column.divisor != 1:
                fault = f"is not between 0 and {column.divisor:g}. Correct it"
            self._require(abs(values - 0.5) <= 0.5 + 1e-12, index, fault)  # a formula's round-off
            values = values.clip(0, 1)
        self._require(values >= 0, index, "is negative. Correct it")
        first = mole_fraction(values, place == 2, column.basis, self.masses, self._what(index))
        meaning = composition_line(column.quantity, column.basis, place, self.names, column.divisor)
        if any(str(cell_at(row.cells, index)).endswith("%") for row in self.block.rows):
            meaning += "; cells with a % sign are percentages"
        return first, meaning

    def _is_spare(self, index: int, source: int) -> bool:
        """Whether a second composition is on another basis, and so may not be comparable."""
        column, first = self.columns[index], self.columns[source]
        if column.quantity in TARGETS or column.basis == first.basis:
            return False
        return self.owners[index] == self.owners[source] or self.masses is None

    def _check_spare(self, index: int, source: int, read: Values, style: NumberStyle) -> None:
        self.account.leave_out("columns", [repr(self.block.header[index])])
        other, first = self._what(index), self._what(source)
        if self.masses is None and self.columns[index].basis.needs_masses:
            if self.owners[index] != self.owners[source]:
                self.account.doubt(
                    f"{other} was left out. Give the molar masses to check that it agrees with "
                    f"{first}, and is not for a third component"
                )
            return
        try:
            values, _ = self._composition(index, style)
        except FileFormatError:
            return  # a column that is not read may have gaps
        if (abs(values - read) > 5 * _AGREEMENT).any():
            self.account.doubt(
                f"{other} disagrees with {first}, which was read: check the molar masses and their "
                "order"
            )

    def _check_agreement(self, index: int, values: Values, source: int, read: Values) -> None:
        is_measure = self.columns[index].quantity in TARGETS
        allowed = _AGREEMENT * (abs(values) if is_measure else 1)
        fault = f"disagrees with {self._what(source)}"
        if not is_measure:
            fault += ", as if there were a third component, and only binaries are read"
        fault += ". Correct, rename or remove one of the two"
        if self.block.header[index] == self.block.header[source]:
            fault += ". If they are in two tables, put one below the other"
        self._require(abs(values - read) <= allowed, index, fault)

    def _numbers(self, index: int, style: NumberStyle) -> Values:
        column = self.columns[index]
        values = np.empty(len(self.block.rows))
        for position, row in enumerate(self.block.rows):
            try:
                values[position] = _number(cell_at(row.cells, index), column, style)
            except ValueError as error:
                place = f"{self.block.where(row.number)}, {self._what(index)}"
                hint = (
                    " kind='bubble points' ignores this column." if column.quantity == "y" else ""
                )
                raise FileFormatError(f"{place}: {error}.{hint}") from None
        return values

    def _require(self, good: np.ndarray, index: int, fault: str) -> None:
        if not good.all():
            row = self.block.rows[int(good.argmin())]
            place = f"{self.block.where(row.number)}, {self._what(index)}"
            raise FileFormatError(f"{place}: {row.cells[index]} {fault}.")


def _number(cell: Cell, column: Column, style: NumberStyle) -> float:
    """A cell may repeat its column's unit, or give a fraction its scale."""
    if isinstance(cell, str) and cell.endswith("%") and is_value(cell):
        is_fraction = column.quantity not in TARGETS and column.basis.is_fraction
        if not is_fraction or column.divisor not in (1, 100):
            raise ValueError(f"{cell!r} is a percentage, unlike its header. Enter a plain number")
        return style.read(cell) / 100
    if is_value(cell) or not (match := _WITH_UNIT.fullmatch(plain(str(cell)))):
        return style.read(cell) / column.divisor
    number, words = match.groups()
    if column.quantity in TARGETS:
        if parse_unit(words, column.quantity) == unit_of(column) and column.divisor == 1:
            return style.read(number)
    elif (said := clear_label(f"x ({words})")) and not (said.name or said.number):
        same_basis = said.basis == column.basis or words in ("%", "‰", "ppm")
        if same_basis and said.divisor != 1 and column.divisor in (1, said.divisor):
            return style.read(number) / said.divisor
    raise ValueError(
        f"'{style.read(number):g} {words[:40]}' is not a number in the unit of its header. Enter a "
        "plain number in a plain format, or start the row with # to skip it"
    )
