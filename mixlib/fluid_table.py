"""The shipped table of real fluids, looked up by any of their names."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from mixlib.errors import InputError, MixlibWarning
from mixlib.resources import reference_rows
from mixlib.text import plain

Constants = tuple[float, float, float]  # ε/k in K at Tc, σ in Å, and the slope m
LARGEST_MISS = 0.1
UNNAMED = ("component 1", "component 2")  # of a table that names no system
OWN_CONSTANTS = "Give constants of your own to Mixture(epsilon, sigma, m=…, Tc=…)"


@dataclass(frozen=True)
class Fluid:
    """The molar mass in g/mol, the critical point in K and MPa, and the acentric factor."""

    name: str
    label: str  # as a sentence has it: "carbon dioxide" for CarbonDioxide
    formula: str
    molar_mass: float
    Tc: float
    pc: float
    omega: float
    polar: bool
    quantum: bool  # hydrogen, helium and their isotopes, which are fitted to the hot gas
    constants: dict[str, Constants] = field(compare=False)  # the default equation's, by `match`

    @property
    def coldest(self) -> float:
        """The temperature in K below which quantum effects defeat every classical model."""
        return 1.5 * self.Tc if self.quantum else 0.0

    @property
    def tested_range(self) -> tuple[float, float]:
        """The temperatures in K between which fits to it have been held against its reference."""
        return (self.coldest, 400.0) if self.quantum else (0.549 * self.Tc, 2 * self.Tc)


def spelling(name: str) -> str:
    """A name without its case, spaces and hyphens, and with a refrigerant's number after an R."""
    letters = re.sub(r"[ _-]", "", plain(name).casefold())
    return re.sub(r"^(h?c?f[co]|hc|pfc|freon)(?=c?\d)", "r", letters)


@cache
def known_fluids() -> dict[str, Fluid]:
    """The fluids of the table, under every spelling of their names."""
    fluids: dict[str, Fluid] = {}
    for row in reference_rows("fluid_constants.csv"):
        mass, Tc, pc, omega = (float(row[key]) for key in ("molar_mass", "Tc", "pc", "omega"))
        constants = {
            match: (float(row[f"epsilon{end}"]), float(row[f"sigma{end}"]), float(row[f"m{end}"]))
            for match, end in [("liquid", ""), ("critical", "_critical")]
        }
        traits = row["polar"] == "True", row["quantum"] == "True", constants
        fluid = Fluid(row["fluid"], row["label"], row["formula"], mass, Tc, pc, omega, *traits)
        fluids |= dict.fromkeys(map(spelling, row["names"].split("|")), fluid)
    return fluids


@cache
def reference_states() -> dict[str, NDArray]:
    """By fluid, T, p and ρ of its saturated liquid; or of the gas, for a quantum fluid."""
    states: dict[str, list[list[float]]] = {}
    for row in reference_rows("fluid_states.csv"):
        states.setdefault(row["fluid"], []).append([float(row[key]) for key in ("T", "p", "rho")])
    return {fluid: np.transpose(rows) for fluid, rows in states.items()}


def look_up(name: str) -> Fluid | None:
    """The fluid of this name. Brackets may add another of its names, or its formula."""
    if whole := known_fluids().get(spelling(name)):
        return whole
    parts = [spelling(part) for part in name.removesuffix(")").rsplit("(", 1)]
    for first, second in permutations(parts, 2):
        fluid = known_fluids().get(first)
        if fluid and (second == spelling(fluid.formula) or known_fluids().get(second) is fluid):
            return fluid
    return None


def require_fluid(name: str) -> Fluid:
    """The fluid of this name, or an error that suggests a cure for a slip of the keys."""
    if not isinstance(name, str):
        raise InputError(f'give each fluid as one name, such as "argon", but one is {name!r}')
    if fluid := look_up(name):
        return fluid
    # Another digit, a prefix such as iso, or an ending such as ene names another molecule.
    typed = spelling(name)
    ending = typed[-3:] if typed.endswith(("ane", "ene", "yne")) else ""
    alike = [key for key in known_fluids() if key[:1] == typed[:1] and key.endswith(ending)]
    alike = [key for key in alike if (key + typed).isalpha() and abs(len(key) - len(typed)) < 2]
    close = get_close_matches(typed, alike, cutoff=1 - 1.01 / max(len(typed), 5.5))  # a letter
    labels = dict.fromkeys(repr(known_fluids()[key].label) for key in close)
    advice = f"Did you mean {' or '.join(labels)}?" if close else OWN_CONSTANTS
    raise InputError(f"no fluid is called {name!r} in the table of fluids. {advice}")


def named_fluids(names: Sequence[str]) -> list[Fluid]:
    """The fluids of a mixture, with a warning if they are too polar for any rule here."""
    if not names:
        raise InputError('name at least one fluid, as in Mixture.of("argon", "methane")')
    fluids = [require_fluid(name) for name in names]
    polar = [fluid.label for fluid in fluids if fluid.polar]
    if polar and len(fluids) > 1:
        warnings.warn(
            f"mixtures with {' or '.join(polar)} can be far off: no model here describes "
            "associating or strongly polar molecules, and no fit to the pure fluids can mend that",
            MixlibWarning,
            stacklevel=3,
        )
    return fluids
