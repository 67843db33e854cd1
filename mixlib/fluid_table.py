"""The shipped table of real fluids, looked up by any of their names."""

import re
from dataclasses import dataclass
from functools import cache

from mixlib.resources import reference_rows
from mixlib.text import plain


@dataclass(frozen=True)
class Fluid:
    """The molar mass in g/mol, the critical point in K and MPa, and the acentric factor."""

    name: str
    molar_mass: float
    Tc: float
    pc: float
    omega: float


def spelling(name: str) -> str:
    """A name without its case, spaces and hyphens."""
    return re.sub(r"[ _-]", "", plain(name).casefold())


@cache
def known_fluids() -> dict[str, Fluid]:
    """The fluids of the table, under every spelling of their names."""
    fluids = {}
    for row in reference_rows("fluid_constants.csv"):
        constants = {key: float(row[key]) for key in ("molar_mass", "Tc", "pc", "omega")}
        for name in row["names"].split("|"):
            fluids[spelling(name)] = Fluid(row["fluid"], **constants)
    return fluids


def look_up(name: str) -> Fluid | None:
    """The fluid of this name. "propane (R290)" is known by either name, unless they disagree."""
    if whole := known_fluids().get(spelling(name)):
        return whole
    parts = name.removesuffix(")").rsplit(" (", 1)
    found = {known_fluids().get(spelling(part)) for part in parts} - {None}
    return found.pop() if len(found) == 1 else None
