"""A paper's printed numbers, with their digits kept."""

import csv
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

import pandas as pd

from mixlib.errors import FileFormatError, InputError

COLUMNS = ("item", "row", "column", "printed")
ROLES = ("result", "input")


@dataclass(frozen=True)
class Printed:
    """One number, where it stands, and whether the paper computed it or only used it."""

    item: str
    row: str
    column: str
    text: str
    role: str

    @property
    def label(self) -> str:
        return ", ".join(part for part in (self.row, self.column) if part)

    @property
    def value(self) -> float:
        return float(self.text) + 0.0

    @property
    def rounding(self) -> float:
        return half_last_place(self.text)


def half_last_place(text: str) -> float:
    """The rounding of a number, from its digits."""
    return float(Decimal(5).scaleb(int(Decimal(text).as_tuple().exponent) - 1))


def by_cell(values: Any) -> dict[tuple[str, str], Any]:
    """A DataFrame or a dict of values, by row and column."""
    if isinstance(values, pd.DataFrame):
        values = {
            (row, column): values.at[row, column] for row in values.index for column in values
        }
    if not isinstance(values, Mapping) or not all(isinstance(key, tuple) for key in values):
        raise InputError(f"expected a DataFrame or {{(row, column): value}}, but got {values!r}")
    return {(str(row), str(column)): value for (row, column), value in values.items()}


def for_each_cell(values: Any, cells: Collection[tuple[str, str]]) -> dict[tuple[str, str], Any]:
    """One value for each cell, from a table of them or from one for all."""
    tabular = isinstance(values, pd.DataFrame | Mapping)
    return by_cell(values) if tabular else dict.fromkeys(cells, values)


def read_printed(path: Path) -> dict[str, dict[tuple[str, str], Printed]]:
    """The numbers of each item, by row and column, in the file's order."""
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
    except (OSError, UnicodeDecodeError) as error:
        raise FileFormatError(
            f"cannot read the printed values in {path} as UTF-8: {error}"
        ) from None
    rows = [
        (number, [cell.strip() for cell in next(csv.reader([line]))])
        for number, line in enumerate(lines, 1)
        if line.strip(", \t") and not line.lstrip('"').startswith("#")
    ]
    header = [name.lower() for name in rows[0][1]] if rows else []
    if not set(COLUMNS) <= set(header):
        raise FileFormatError(f"{path} needs the header {','.join(COLUMNS)}, but has {header}")
    items: dict[str, dict[tuple[str, str], Printed]] = {}
    for number, cells in rows[1:]:
        place = f"{path.name}, line {number}"
        if len(cells) != len(header):
            raise FileFormatError(f"{place}: {len(cells)} fields under {len(header)} headings")
        printed = _parse(dict(zip(header, cells, strict=True)), place)
        table = items.setdefault(printed.item, {})
        if table.setdefault((printed.row, printed.column), printed) is not printed:
            raise FileFormatError(f"{place}: {printed.item}, {printed.label} is listed twice")
    return items


def _parse(fields: dict[str, str], place: str) -> Printed:
    text, role = fields["printed"].replace("−", "-"), fields.get("role") or "result"
    try:
        if not Decimal(text).is_finite():
            raise InvalidOperation
    except InvalidOperation:
        raise FileFormatError(f"{place}: {text!r} is not a number") from None
    if role not in ROLES:
        raise FileFormatError(f"{place}: the role must be result or input, but is {role!r}")
    return Printed(fields["item"], fields["row"], fields["column"], text, role)
