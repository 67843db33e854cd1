"""The shipped table of real fluids, looked up by any of their names."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache

from mixlib.errors import InputError
from mixlib.resources import reference_rows
from mixlib.text import plain

# Quantum effects shift these two critical points, which would make σ 10-20 % too large.
HOT_GASES = ("Helium", "Hydrogen")


@dataclass(frozen=True)
class Fluid:
    """The molar mass in g/mol, the critical point in K and MPa, and the acentric factor.

    `epsilon` is ε/k in K and `sigma` is in Å. They give the default Lennard-Jones equation this
    critical point, except in the HOT_GASES, where they are fitted to densities far above it.
    """

    name: str
    label: str  # as a sentence has it: "carbon dioxide" for CarbonDioxide
    molar_mass: float
    Tc: float
    pc: float
    omega: float
    epsilon: float
    sigma: float

    @property
    def coldest(self) -> float:
        """The temperature in K below which quantum effects defeat every classical model."""
        return 1.5 * self.Tc if self.name in HOT_GASES else 0.0


def spelling(name: str) -> str:
    """A name without its case, spaces and hyphens."""
    return re.sub(r"[ _-]", "", plain(name).casefold())


@cache
def known_fluids() -> dict[str, Fluid]:
    """The fluids of the table, under every spelling of their names."""
    fluids = {}
    columns = ("molar_mass", "Tc", "pc", "omega", "epsilon", "sigma")
    for row in reference_rows("fluid_constants.csv"):
        constants = {column: float(row[column]) for column in columns}
        for name in row["names"].split("|"):
            fluids[spelling(name)] = Fluid(row["fluid"], row["label"], **constants)
    return fluids


def look_up(name: str) -> Fluid | None:
    """The fluid of this name. "propane (R290)" is known by either name, unless they disagree."""
    if whole := known_fluids().get(spelling(name)):
        return whole
    parts = name.removesuffix(")").rsplit(" (", 1)
    found = {known_fluids().get(spelling(part)) for part in parts} - {None}
    return found.pop() if len(found) == 1 else None


def require_fluid(name: str) -> Fluid:
    """The fluid of this name, or an error that suggests the nearest."""
    if not isinstance(name, str):
        raise InputError(f'give each fluid as one name, such as "argon", but one is {name!r}')
    if fluid := look_up(name):
        return fluid
    close = get_close_matches(spelling(name), known_fluids(), n=3)
    labels = dict.fromkeys(repr(known_fluids()[key].label) for key in close)
    advice = f"Did you mean {' or '.join(labels)}?" if close else "Give its ε and σ to Mixture."
    raise InputError(f"no fluid is called {name!r} in the table of fluids. {advice}")


def named_fluids(names: tuple[str, ...]) -> list[Fluid]:
    """The fluids of a mixture."""
    if not names:
        raise InputError('name at least one fluid, as in Mixture.of("argon", "methane")')
    return [require_fluid(name) for name in names]
