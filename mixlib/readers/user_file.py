"""A file as the your_data notebook takes it: from parameters, and with printed notes."""

import re
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from mixlib.errors import FileFormatError, InputError, MixlibWarning
from mixlib.fluid_table import look_up
from mixlib.readers.account import understood
from mixlib.readers.read import read_measurements
from mixlib.resources import data_path
from mixlib.text import printable

# The reader's advice, as a notebook's parameters.
ADVICE = {
    r"molar_masses=\(M1, M2\) or --molar-masses M1 M2": "-p molar_masses M1,M2",
    r"system=\(A, B\) or --system( A B)?": '-p system "A + B"',
    r"kind='([a-z ]+)'": r'-p kind "\1"',
}


def _reworded(message: object) -> str:
    text = printable(str(message))
    for pattern, parameter in ADVICE.items():
        text = re.sub(pattern, parameter, text)
    return text


@contextmanager
def notes() -> Iterator[None]:
    """Print each MixlibWarning once, as a plain sentence."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", MixlibWarning)
            yield
    finally:
        ours = [w.message for w in caught if issubclass(w.category, MixlibWarning)]
        for text in dict.fromkeys(map(_reworded, ours)):
            print(textwrap.fill(f"Note: {text.removesuffix('.')}.", 100, subsequent_indent="  "))


def load(
    data_file: str,
    molar_masses: Sequence[float] = (),
    system: str | Sequence[str] = "",
    kind: str = "",
) -> pd.DataFrame:
    """`read_measurements`, which also finds shipped files and the masses of well-known fluids.

    Empty arguments mean "not given". `attrs` also gets "kind", "system" and "stand_in".
    """
    path = Path(data_file).expanduser()
    shipped = data_path("reference", path.name)
    if not path.exists() and str(data_file) == path.name and shipped.is_file():
        path = shipped
    names, masses = _names(system), molar_masses or None
    try:
        try:
            data = read_measurements(path, masses, names, kind=kind or None)
        except FileFormatError as refusal:
            if masses or "molar masses are needed" not in str(refusal):
                raise
            masses = _masses_by_name(path, names, kind, refusal)
            data = read_measurements(path, masses, names, kind=kind or None)
    except FileFormatError as error:
        raise FileFormatError(_reworded(error)) from None
    data.attrs |= {
        "kind": "densities" if "rho" in data else "tie lines" if "y1" in data else "bubble points",
        "system": printable("{} (1) + {} (2)".format(*data.attrs["components"])),
        "stand_in": shipped.is_file() and shipped.read_bytes() == path.read_bytes(),
    }
    return data


def _names(system: str | Sequence[str]) -> Sequence[str] | None:
    if not system or not isinstance(system, str):
        return system or None
    text = system[1:-1] if system[0] + system[-1] == "[]" else system
    # A comma between digits is part of a name, as in 1,2-dichloroethane.
    for separator in (r"\s\+\s", r"['\"]\s*,\s*['\"]", r"\+", r"(?<!\d),|,(?!\d)"):
        if len(names := re.split(separator, text)) == 2:
            return [name.strip(" '\"") for name in names]
    raise InputError(f'system needs two names, as in -p system "A + B", but is {system!r}')


def _masses_by_name(
    path: Path, system: Sequence[str] | None, kind: str, refusal: FileFormatError
) -> list[float]:
    with warnings.catch_warnings(action="ignore", category=MixlibWarning):
        # Any masses will do, as only the names are kept.
        names = read_measurements(path, (100, 100), system, kind=kind or None).attrs["components"]
    masses = []
    for name in names:
        if (row := look_up(name)) is None:
            raise FileFormatError(f"{refusal} None is known for {name!r}.")
        masses.append(row.molar_mass)
    message = "the molar masses were looked up by name: {:g} and {:g} g/mol".format(*masses)
    warnings.warn(message, MixlibWarning, stacklevel=3)
    return masses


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
