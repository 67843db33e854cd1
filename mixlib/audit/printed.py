"""A paper's printed numbers, with their digits kept."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas as pd

from mixlib.csv_files import read_csv
from mixlib.errors import FileFormatError, InputError
from mixlib.inputs import choose

COLUMNS = ("item", "row", "column", "printed")
ROLES = ("result", "input")
DECIMAL = r"(?:\d+\.?\d*|\.\d+)"
NUMBER = re.compile(  # 0.459, 0.459(3), 0.459 ± 0.003 or (4.59 ± 0.03)e-1
    rf"\(?(?P<digits>[-+]?{DECIMAL}) *"
    rf"(?:\((?P<bracket>{DECIMAL})\)|(?:±|\+/?-) *(?P<error>{DECIMAL})\)?)?"
    r"(?P<power>[eE][-+]?\d{1,3})?"
)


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
        return float(digits(self.text)) + 0.0

    @property
    def rounding(self) -> float:
        return half_last_place(self.text)

    @property
    def uncertainty(self) -> float:
        """In brackets, a whole number counts in units of the last place."""
        parts = _parts(self.text)
        if parts["bracket"].isdigit():
            return int(parts["bracket"]) * 2 * self.rounding
        return float((parts["bracket"] or parts["error"] or "0") + parts["power"])


def _parts(text: str) -> dict[str, str]:
    found = NUMBER.fullmatch(text)
    assert found
    return found.groupdict("")


def digits(text: str) -> Decimal:
    """A printed number with its last zeros, and without its uncertainty."""
    return Decimal("{digits}{power}".format_map(_parts(text)))


def half_last_place(text: str) -> float:
    """The rounding of a number, from its digits."""
    return float(Decimal(5).scaleb(int(digits(text).as_tuple().exponent) - 1))


def like(value: float, text: str) -> str:
    """A computed value in the form of a printed one, with one more digit."""
    parts = _parts(text)
    decimals = len(parts["digits"].partition(".")[2]) + 1
    return f"{value:z.{decimals}{'e' if parts['power'] else 'f'}}"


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
    """One value for each cell: from a table of them, from one for each row, or from one for all."""
    if not isinstance(values, pd.DataFrame | pd.Series | Mapping):
        return dict.fromkeys(cells, values)
    if isinstance(values, pd.DataFrame) or any(isinstance(key, tuple) for key in dict(values)):
        return by_cell(values)
    rows = {str(row): value for row, value in values.items()}
    for row in rows:
        choose("row", row, {known: None for known, _ in cells})
    return {cell: rows[cell[0]] for cell in cells if cell[0] in rows}


def read_printed(path: Path) -> dict[str, dict[tuple[str, str], Printed]]:
    """The numbers of each item, by row and column, in the file's order."""
    items: dict[str, dict[tuple[str, str], Printed]] = {}
    for line, fields in read_csv(path, COLUMNS, numbers=["printed"]).items():
        place = f"{path.name}, line {line}"
        printed = _parse({name.lower(): cell for name, cell in fields.items()}, place)
        table = items.setdefault(printed.item, {})
        if table.setdefault((printed.row, printed.column), printed) is not printed:
            raise FileFormatError(f"{place}: {printed.item}, {printed.label} is listed twice")
    return items


def _parse(fields: dict[str, str], place: str) -> Printed:
    text = fields["printed"].replace("−", "-")
    role = fields.get("role") or "result"
    if not NUMBER.fullmatch(text):
        raise FileFormatError(f"{place}: {text!r} is not a number")
    if role not in ROLES:
        raise FileFormatError(f"{place}: the role must be result or input, but is {role!r}")
    return Printed(fields["item"], fields["row"], fields["column"], text, role)
