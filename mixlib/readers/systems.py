"""Which binary a user means, and the conversions that need its molar masses."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from mixlib.errors import FileFormatError
from mixlib.fluid_table import look_up, spelling
from mixlib.readers.units import Unit

Pair = tuple[str, str]
Masses = tuple[float, float] | None
Values = NDArray[np.float64]

DENSEST = 5e5  # mol/m³: nine times water, and far below any liquid in a unit 1000 times too large


def is_called(name: str, wanted: str, synonyms: Sequence[str] = ()) -> bool:
    """Whether `wanted` is this compound. A well-known fluid answers to all of its names."""
    names = [name, *synonyms, *name.removesuffix(")").rsplit(" (", 1)]
    if spelling(wanted) in map(spelling, names):
        return True
    fluid = look_up(name)
    return fluid is not None and fluid == look_up(wanted)


def choose_system(
    pairs: Sequence[Pair], system: Pair | None, synonyms: Mapping[str, Sequence[str]]
) -> Pair:
    """One of the file's binaries, under the file's names but in the order asked for."""
    found = list(pairs)
    if system:
        found = [
            order
            for pair in pairs
            for order in (pair, (pair[1], pair[0]))
            if all(is_called(order[i], system[i], synonyms.get(order[i], ())) for i in (0, 1))
        ]
    if len({frozenset(pair) for pair in found}) == 1 and not (system and len(set(found)) > 1):
        return found[0]
    fault = "the file holds several systems"
    if system:
        fault = f"{'more than one' if found else 'no'} system matches {system[0]!r} + {system[1]!r}"
    choices = "; ".join(f"{first!r} + {second!r}" for first, second in pairs)
    raise FileFormatError(f"{fault}. Choose with system=(A, B) or --system A B, from: {choices}.")


def _known(masses: Masses, what: str) -> tuple[float, float]:
    if masses is None:
        raise FileFormatError(
            f"{what} is by mass, so both molar masses are needed. Give them in g/mol with "
            "molar_masses=(M1, M2) or --molar-masses M1 M2."
        )
    return masses


def mole_fraction(values: Values, second: bool, by_mass: bool, masses: Masses, what: str) -> Values:
    """The mole fraction of component 1, from either fraction of either component."""
    first, other = (np.round(1 - values, 15), values) if second else (values, 1 - values)
    if not by_mass:
        return first
    mass1, mass2 = _known(masses, what)
    return first / (first + other * mass1 / mass2)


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
