"""Read a user's densities, tie lines or bubble points."""

import math
import os
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from mixlib.errors import FileFormatError, InputError
from mixlib.readers.account import Account
from mixlib.readers.grids.encodings import decode
from mixlib.readers.grids.text import SIZE_LIMIT, check_size, text_rows
from mixlib.readers.grids.workbooks import workbook_rows
from mixlib.readers.tables.steps import read_table
from mixlib.readers.thermoml.measurements import read_thermoml
from mixlib.readers.words.compositions import Masses
from mixlib.readers.words.systems import Pair

KINDS = ("densities", "tie lines", "bubble points")


def read_measurements(
    path: str | os.PathLike[str],
    molar_masses: Sequence[float] | None = None,
    system: Sequence[str] | None = None,
    *,
    kind: str | None = None,
) -> pd.DataFrame:
    """Read measurements on a binary from a text table, an xlsx workbook or ThermoML.

    The result has the columns T (K), p (Pa) and x1, with rho (mol/m³) for densities or y1 for tie
    lines. `attrs["components"]` names the two components, and `attrs["molar_masses"]` gives their
    molar masses where they are known. `attrs["columns"]` says how each column was understood, and
    `attrs["left_out"]` names the columns and rows that were not used.

    `system` names the two components, component 1 first. `molar_masses` are in g/mol and in the
    same order; they override the file's. `kind` is "densities", "tie lines" or "bubble points",
    and chooses where a file holds more than one. A file that cannot be read without guessing
    raises FileFormatError.
    """
    masses, names = _checked_masses(molar_masses), _checked_system(system)
    if kind is not None and kind not in KINDS:
        raise InputError(f"kind must be one of {', '.join(map(repr, KINDS))}, not {kind!r}")
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be the name of a file, not {path!r}")
    account = Account()
    try:
        data = _contents(Path(path).expanduser())
        if data.startswith(b"PK\x03\x04"):
            table, names, masses = read_table(workbook_rows(data), "", masses, names, kind, account)
        elif (text := decode(data)).lstrip().startswith("<"):
            table, names, masses = read_thermoml(text, masses, names, kind, account)
        else:
            rows, delimiter = text_rows(text)
            table, names, masses = read_table({"": rows}, delimiter, masses, names, kind, account)
    except FileFormatError as error:
        raise FileFormatError(f"{path}: {error}") from None
    table = table.reset_index(drop=True)
    table.attrs = {"components": names} | ({"molar_masses": masses} if masses else {})
    table.attrs |= account.attrs()
    account.warn()
    return table


def _contents(path: Path) -> bytes:
    try:
        check_size(path.stat().st_size)
        with path.open("rb") as file:
            data = file.read(SIZE_LIMIT + 1)  # a pipe has no size to check beforehand
    except OSError as error:
        raise FileFormatError(f"cannot be opened: {error.strerror}.") from None
    check_size(len(data))
    if not data.strip():
        raise FileFormatError("the file is empty.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileFormatError("this is an old or encrypted Excel file. Save it as xlsx or CSV.")
    return data


def _checked_masses(given: Sequence[float] | None) -> Masses:
    if given is None:
        return None
    try:
        first, second = map(float, () if isinstance(given, str) else given)
    except (TypeError, ValueError):
        first = second = math.nan
    # Nothing is lighter than hydrogen: a smaller number is in kg/mol.
    if not (1 <= first < math.inf and 1 <= second < math.inf):
        raise InputError(f"molar masses must be two numbers in g/mol, from 1 up, not {given!r}")
    return first, second


def _checked_system(given: Sequence[str] | None) -> Pair | None:
    if given is None:
        return None
    names = list(given) if isinstance(given, list | tuple) else []
    if len(names) != 2 or not all(isinstance(n, str) and n for n in names) or names[0] == names[1]:
        raise InputError(f"system must be two different names, component 1 first, not {given!r}")
    return names[0], names[1]
