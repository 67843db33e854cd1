"""A file as the your_data notebook and `mixlib lir` take it, with cures spelt for each."""

import re
import textwrap
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from mixlib.errors import InputError, MixlibWarning
from mixlib.readers.account import understood
from mixlib.readers.read import read, request
from mixlib.resources import data_path
from mixlib.text import printable

Columns = Mapping[str, str | None]


def load_densities(
    file: Path,
    molar_masses: Sequence[float] | None,
    system: Sequence[str] | None,
    columns: Sequence[str],
    given: Sequence[str],
    encoding: str | None,
) -> pd.DataFrame:
    """`read_measurements`, from the arguments of `mixlib lir`."""
    reading = request(molar_masses, system, "densities", _columns(columns), given, "command")
    return read(file, reading, encoding)


def load(
    data_file: str,
    molar_masses: Sequence[float] = (),
    system: str | Sequence[str] = "",
    kind: str = "",
    columns: Columns | Sequence[str] = (),
    given: str | Sequence[str] = "",
    encoding: str = "",
) -> pd.DataFrame:
    """`read_measurements`, which also finds shipped files and the masses of well-known fluids.

    Empty arguments mean "not given". `attrs` also gets "kind", "system" and "stand_in".
    """
    path = Path(data_file).expanduser()
    shipped = data_path("reference", path.name)
    if not path.exists() and str(data_file) == path.name and shipped.is_file():
        path = shipped
    asked = molar_masses or None, _names(system), kind or None, _columns(columns), given
    data = read(path, request(*asked, "notebook"), encoding or None)
    data.attrs |= {
        "kind": "densities" if "rho" in data else "tie lines" if "y1" in data else "bubble points",
        "system": printable("{} (1) + {} (2)".format(*data.attrs["components"])),
        "stand_in": shipped.is_file() and shipped.read_bytes() == path.read_bytes(),
    }
    return data


def _columns(columns: Columns | Sequence[str]) -> Columns:
    """On a command line, each is written "Druck=p/bar"."""
    if isinstance(columns, Mapping):
        return columns
    texts = [columns] if columns and isinstance(columns, str) else columns
    if not all("=" in text and not re.search("=[^=]*,.*=", text) for text in texts):
        raise InputError(f'give each column apart, as in ["Druck=p/bar", "tube="], not {columns!r}')
    return {old: new.strip() for old, _, new in (text.rpartition("=") for text in texts)}


def _names(system: str | Sequence[str]) -> Sequence[str] | None:
    if not system or not isinstance(system, str):
        return system or None
    if len(names := system.split(" + " if " + " in system else "+")) == 2:
        return [name.strip() for name in names]
    raise InputError(f'system needs two names, as in "A + B", but is {system!r}')


@contextmanager
def notes() -> Iterator[None]:
    """Print each MixlibWarning once, as a plain sentence."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", MixlibWarning)
            yield
    finally:
        ours = [str(w.message) for w in caught if issubclass(w.category, MixlibWarning)]
        for text in dict.fromkeys(map(printable, ours)):
            print(textwrap.fill(f"Note: {text.removesuffix('.')}.", 100, subsequent_indent="  "))


def describe(data: pd.DataFrame) -> None:
    """Print what was read, how each column was understood, and what was left out."""
    print(f"{data.attrs['system']}: {len(data)} rows of {data.attrs['kind']}")
    if data.attrs["stand_in"]:
        print("These are stand-in data: calculated from reference equations, and not measured.")
    ranges = {"T / K": data["T"], "p / MPa": data["p"] / 1e6, "x1": data["x1"]}
    ranges |= {"y1": data["y1"]} if "y1" in data else {}
    ranges |= {"ρ / (mol/L)": data["rho"] / 1e3} if "rho" in data else {}
    for name, values in ranges.items():
        print(f"  {name:12} {values.min():.5g} to {values.max():.5g}")
    print(*understood(data), sep="\n")
