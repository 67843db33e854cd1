"""Read a user's densities or vapour-liquid equilibria."""

import math
import os
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from mixlib import csv_files
from mixlib.errors import FileFormatError, InputError, MixlibWarning
from mixlib.readers import grids
from mixlib.readers.account import KINDS, Reading
from mixlib.readers.layouts import long_tables
from mixlib.readers.tables import si_table
from mixlib.readers.thermoml import read_thermoml
from mixlib.text import plain, printable

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame


def read_measurements(
    path: Source,
    molar_masses: Sequence[float] | None = None,
    system: Sequence[str] | None = None,
    *,
    kind: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    given: str | Sequence[str] | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read measurements on a binary from a text table, an xlsx workbook, ThermoML or a DataFrame.

    The result has T (K), p (Pa) and x1, with rho (mol/m³) for densities or y1 for tie lines.
    Its `attrs` hold "components", "molar_masses" where they are known, and the account: "columns"
    says how each column was understood, and "left_out" names what was not used.

    `system` names the components, component 1 first, and `molar_masses` (g/mol) follow that order.
    `kind` chooses "densities", "tie lines" or "bubble points". `columns` maps a header of the file
    to one that mixlib knows, or to None to leave it out. `given` holds headings that the file
    lacks, such as "p = 101.325 kPa". What is in doubt raises FileFormatError, with the cure.
    """
    return read(path, request(molar_masses, system, kind, columns, given, "python"), encoding)


def request(masses: Any, system: Any, kind: Any, columns: Any, given: Any, place: Any) -> Reading:
    """The user's arguments, checked."""
    if masses is not None:
        # Nothing is lighter than hydrogen: a smaller number is in kg/mol.
        numbers = pd.to_numeric(pd.Series(masses, dtype=object), errors="coerce")
        if len(numbers) != 2 or not numbers.between(1, math.inf, "left").all():
            raise InputError(f"molar masses must be two numbers in g/mol, from 1 up: {masses!r}")
        masses = tuple(map(float, numbers))
    if system is not None and not (_are_texts(system) and len(system) == len(set(system)) == 2):
        raise InputError(f"system must be two different names, component 1 first, not {system!r}")
    if kind not in (None, *KINDS):
        raise InputError(f"kind must be one of {', '.join(map(repr, KINDS))}, not {kind!r}")
    columns = {} if columns is None else columns
    if not isinstance(columns, Mapping) or not _are_texts([v for v in columns.values() if v]):
        raise InputError(f'columns must be like {{"Druck": "p/bar", "tube": None}}: {columns!r}')
    columns = {" ".join(str(old).split()): new or None for old, new in columns.items()}
    lines = [given] if given and isinstance(given, str) else given or []
    if not _are_texts(lines):
        raise InputError(f'given must be a heading like "T = 300 K", or a list of them: {given!r}')
    lines = [plain(line).lstrip("# ") for line in lines]
    return Reading(masses, system and tuple(system), kind, columns, lines, place)


def _are_texts(values: object) -> bool:
    return isinstance(values, list | tuple) and all(isinstance(v, str) and v for v in values)


def read(source: Source, reading: Reading, encoding: str | None) -> pd.DataFrame:
    """The table with its account. Warnings point to the line that called our caller."""
    if not isinstance(source, str | os.PathLike | pd.DataFrame):
        raise InputError(f"give the name of a file or a DataFrame, not {source!r:.60}")
    try:
        if isinstance(contents := _contents(source, reading, encoding), str):
            table = read_thermoml(contents, reading).reset_index(drop=True)
        else:
            table = si_table(long_tables(contents, reading), reading)
    except FileFormatError as error:
        name = "the DataFrame, as CSV" if isinstance(source, pd.DataFrame) else source
        raise FileFormatError(printable(f"{name}: {error}")) from None
    table.attrs["components"] = reading.names
    table.attrs |= {"molar_masses": reading.molar_masses} if reading.molar_masses else {}
    table.attrs["columns"] = tuple(map(printable, reading.meanings))
    table.attrs["left_out"] = tuple(printable(reading.omission(w)) for w in reading.omissions)
    surprises = [f"left out {reading.omission(what)}" for what in reading.surprises]
    for message in [*surprises, *reading.doubts]:
        warnings.warn(printable(message), MixlibWarning, stacklevel=3)
    return table


def _contents(source: Source, reading: Reading, encoding: str | None) -> list[grids.Grid] | str:
    """The sheets, or else the text of an XML file."""
    if isinstance(source, pd.DataFrame):
        is_counter = source.index.name is None and source.index.dtype.kind in "iuM"  # or dates
        grid = grids.text_grid(source.to_csv(index=not is_counter), ",")
        # A DataFrame knows its header and its rows, whatever they hold.
        grid.is_data = grid.kinds.any(axis=1)
        grid.is_data[: -len(source) - 1] = False
        return [grid]
    try:
        with Path(source).expanduser().open("rb") as file:
            data = file.read(grids.SIZE_LIMIT + 1)
    except OSError as error:
        raise FileFormatError(f"cannot be opened: {error.strerror}.") from None
    grids.check_size(len(data), "the file")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileFormatError("this is an old or encrypted Excel file. Save it as xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        return grids.workbook_grids(data, reading)
    try:
        text = data.decode(encoding) if encoding else csv_files.decode(data)
    except (LookupError, TypeError, UnicodeError) as error:
        raise InputError(f"the file cannot be read in the encoding {encoding!r}: {error}") from None
    if text is None:
        fault = "this is not text in Unicode or cp1252, nor xlsx. To name another encoding,"
        raise reading.refusal(fault, encoding="cp1251")
    text = text.replace("\ufeff", "")
    return text if re.match(r"\s*<(?!(i|b|em)>)", text) else [grids.text_grid(text)]
