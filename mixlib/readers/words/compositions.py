"""The ways to state a composition, and the conversions that need the molar masses."""

from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from mixlib.errors import FileFormatError
from mixlib.readers.words.units import Unit

Masses = tuple[float, float] | None  # g/mol
Values = NDArray[np.float64]

DENSEST = 5e5  # mol/m³: nine times water, and far below any liquid in a unit 1000 times too large


class Basis(StrEnum):
    MOLE_FRACTION = "mole fraction"
    MASS_FRACTION = "mass fraction"
    MOLALITY = "molality"  # mol per kg of the other component
    MOLE_RATIO = "mole ratio"  # to the other component
    MASS_RATIO = "mass ratio"
    AMOUNT_PER_MASS = "amount per mass of solution"  # mol/kg

    @property
    def is_fraction(self) -> bool:
        return self in (Basis.MOLE_FRACTION, Basis.MASS_FRACTION)

    @property
    def needs_masses(self) -> bool:
        return self not in (Basis.MOLE_FRACTION, Basis.MOLE_RATIO)


def _known(masses: Masses, what: str) -> tuple[float, float]:
    if masses is None:
        raise FileFormatError(
            f"{what} is by mass, so both molar masses are needed. Give them in g/mol with "
            "molar_masses=(M1, M2) or --molar-masses M1 M2."
        )
    return masses


def mole_fraction(values: Values, second: bool, basis: Basis, masses: Masses, what: str) -> Values:
    """The mole fraction of component 1, from a composition of either component."""
    if basis is Basis.MOLE_FRACTION:
        return np.round(1 - values, 15) if second else values
    own_mass, other_mass = 1.0, 1.0
    if basis.needs_masses:
        own_mass, other_mass = _known(masses, what)[:: -1 if second else 1]
    # The amounts of the component itself and of the other one, in one sample of the mixture
    if basis is Basis.MASS_FRACTION:
        own, other = values / own_mass, (1 - values) / other_mass
    elif basis is Basis.MOLALITY:
        own, other = values, 1000 / other_mass + 0 * values
    elif basis is Basis.AMOUNT_PER_MASS:
        own, other = values, (1000 - values * own_mass) / other_mass
    else:
        own, other = values / own_mass, 1 / other_mass + 0 * values
    if (other < 0).any():
        raise FileFormatError(f"{what} puts over a kilogram in a kilogram. Check its unit.")
    return (other if second else own) / (own + other)


def molar_density(values: Values, unit: Unit, x1: Values, masses: Masses, what: str) -> Values:
    """mol/m³, from a density or a volume in the SI unit `unit.target`."""
    density = 1 / values if unit.target.startswith("m^3") else values
    if "kg" in unit.target:
        mass1, mass2 = _known(masses, what)
        density = 1000 * density / (x1 * mass1 + (1 - x1) * mass2)
    if (density > DENSEST).any():
        raise FileFormatError(
            f"{what} gives {np.nanmax(density) / 1e3:.4g} mol/L, which no fluid reaches. "
            "Check its unit."
        )
    return density
