"""What a reader understood and what it left out, in words for the user to check."""

import warnings
from collections.abc import Iterable

import pandas as pd

from mixlib.errors import MixlibWarning
from mixlib.readers.words.compositions import Basis
from mixlib.readers.words.units import Unit
from mixlib.text import printable

_MOST_LISTED = 10
_MEASURES = {
    "K": ("temperature", "K"),
    "Pa": ("pressure", "Pa"),
    "mol/m^3": ("molar density", "mol/m³"),
    "kg/m^3": ("mass density", "kg/m³"),
    "m^3/mol": ("molar volume", "m³/mol"),
    "m^3/kg": ("specific volume", "m³/kg"),
}


class Account:
    """Collects one line for each column that was read, and one for each kind of omission."""

    def __init__(self) -> None:
        self._columns: dict[str, None] = {}  # as a set that keeps its order
        self._left_out: dict[str, dict[object, None]] = {}
        self._surprising: dict[str, None] = {}  # the omissions that deserve a warning
        self._doubts: dict[str, None] = {}

    def read(self, label: str, meaning: str) -> None:
        self._columns[printable(f"{label} → {meaning}")] = None

    def leave_out(self, what: str, items: Iterable[object], warn: bool = False) -> None:
        """`what` is a phrase such as "columns", which the items follow."""
        if found := dict.fromkeys(items):
            self._left_out.setdefault(what, {}).update(found)
            self._surprising |= {what: None} if warn else {}

    def doubt(self, message: str) -> None:
        self._doubts[message] = None

    def warn(self) -> None:
        """Raise each warning once, at the line that called `read_measurements`."""
        omissions = [
            f"left out {what} {listing(self._left_out[what])}" for what in self._surprising
        ]
        for message in [*omissions, *self._doubts]:
            warnings.warn(printable(message), MixlibWarning, stacklevel=3)

    def attrs(self) -> dict[str, tuple[str, ...]]:
        left_out = (f"{what} {listing(items)}" for what, items in self._left_out.items())
        return {"columns": tuple(self._columns), "left_out": tuple(map(printable, left_out))}


def listing(items: Iterable[object]) -> str:
    """The first few items, and a count of the rest."""
    words = [str(item) for item in items]
    rest = len(words) - _MOST_LISTED
    return ", ".join(words[:_MOST_LISTED]) + (f" and {rest} more" if rest > 0 else "")


def measure_line(unit: Unit, divisor: float = 1) -> str:
    """Such as "pressure, multiplied by 1,000 to give Pa"."""
    quantity, symbol = _MEASURES[unit.target]
    factor = unit.factor / divisor
    steps = [f"multiplied by {factor:,.10g}"] if factor != 1 else []
    steps += [f"with {unit.offset:.6g} added"] if unit.offset else []
    line = (
        f"{quantity}, {' and '.join(steps)} to give {symbol}"
        if steps
        else f"{quantity} in {symbol}"
    )
    if "kg" in unit.target:
        return f"{line}, then made a molar density with the molar masses"
    return f"{line}, then inverted" if unit.target.startswith("m^3") else line


def composition_line(
    quantity: str, basis: Basis, place: int, names: tuple[str, str], divisor: float = 1
) -> str:
    """Such as "mole fraction of benzene, divided by 100". `place` is that of its component."""
    line = f"{basis} of {names[place - 1]}"
    if basis in (Basis.MOLALITY, Basis.MOLE_RATIO, Basis.MASS_RATIO):
        line += f" {'in' if basis is Basis.MOLALITY else 'to'} {names[2 - place]}"
    line += " in the vapour" if quantity == "y" else ""
    line += f", divided by {divisor:,.10g}" if divisor != 1 else ""
    if place == 2 or basis is not Basis.MOLE_FRACTION:
        line += f", then made the mole fraction of {names[0]}"
    return line


def understood(table: pd.DataFrame) -> list[str]:
    """The account in a table's `attrs`, as lines to print."""
    lines = ["Read as:", *(f"  {line}" for line in table.attrs["columns"])]
    if not table.attrs["left_out"]:
        return [*lines, "Nothing was left out."]
    return [*lines, "Left out:", *(f"  {line}" for line in table.attrs["left_out"])]
