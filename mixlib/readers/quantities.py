"""A column's numbers as T, p, x1, y1 or rho in SI units, and that conversion in words."""

import numpy as np

from mixlib.errors import FileFormatError
from mixlib.fluid_table import look_up
from mixlib.readers.account import Pair, Reading
from mixlib.readers.headers import MASS, MOLALITY, MOLE, MOLE_RATIO, PER_MASS, Unit

_DENSEST = 5e5  # mol/m³: nine times water, and far below any liquid in a unit 1000 times too large
_MEASURES = {"K": "temperature", "Pa": "pressure", "mol/m³": "molar density"}
_MEASURES |= {"kg/m³": "mass density", "m³/mol": "molar volume", "m³/kg": "specific volume"}


def needs_masses(unit: Unit) -> bool:
    return unit.target not in ("K", "Pa", "mol/m³", "m³/mol", MOLE, MOLE_RATIO)


def _masses(reading: Reading, names: Pair, what: str) -> tuple[float, float]:
    if reading.molar_masses:
        return reading.molar_masses
    fault = f"{what} is by mass, so the molar masses of {names[0]} and of {names[1]} are needed"
    fault += ", in g/mol and in that order."
    if reading.place == "notebook":
        first, second = map(look_up, names)
        if first and second:
            reading.molar_masses = masses = first.molar_mass, second.molar_mass
            reading.warn(
                "the molar masses were looked up by name: {:g} and {:g} g/mol".format(*masses)
            )
            return masses
        if "component" in "".join(names):
            fault += f" To look up well-known fluids, {reading.cure(system=('A', 'B'))}."
    raise reading.refusal(f"{fault} To give them,", molar_masses=())


def converted(
    values: np.ndarray,
    unit: Unit,
    place: int,
    x1: np.ndarray,
    names: Pair,
    reading: Reading,
    what: str,
) -> np.ndarray:
    """`values` are in `unit.target`. A composition is that of component `place`, from 1."""
    masses = _masses(reading, names, what) if needs_masses(unit) else (1.0, 1.0)
    if unit.quantity in "xy":
        return _mole_fraction(values, unit.target, place == 2, masses, what)
    values = 1 / values if unit.target.startswith("m³") else values
    if "kg" in unit.target:
        values = 1000 * values / (x1 * masses[0] + (1 - x1) * masses[1])
    if unit.quantity == "rho" and (values > _DENSEST).any():
        densest = f"{np.nanmax(values) / 1e3:.4g} mol/L"
        raise FileFormatError(f"{what} gives {densest}, which no fluid reaches. Check its unit.")
    return values


def _mole_fraction(
    values: np.ndarray, basis: str, second: bool, masses: tuple[float, float], what: str
) -> np.ndarray:
    if basis == MOLE:
        return np.round(1 - values, 15) if second else values
    own_mass, other_mass = masses[::-1] if second else masses
    # The amount of the component itself, and the mass of the other one, in one sample
    own = values if basis in (MOLALITY, PER_MASS) else values / own_mass
    rest = {MASS: 1 - values, MOLALITY: 1000, PER_MASS: 1000 - values * own_mass}.get(basis, 1)
    if np.any(rest < 0):
        raise FileFormatError(f"{what} puts over a kilogram in a kilogram. Check its unit.")
    other = rest / other_mass
    return (other if second else own) / (own + other)


def meaning(unit: Unit, place: int, names: Pair) -> str:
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
    line = _MEASURES[unit.target] + (f", {' and '.join(steps)} to give" if steps else " in")
    line += f" {unit.target}"
    if "kg" in unit.target:
        return f"{line}, then made a molar density with the molar masses"
    return f"{line}, then inverted" if unit.target.startswith("m³") else line
