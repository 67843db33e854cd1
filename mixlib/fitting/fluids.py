"""Pure-fluid constants for a user's equilibria, and the Lennard-Jones model made from them."""

import copy
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mixlib.equilibria.saturation import saturation
from mixlib.errors import InputError, RangeWarning
from mixlib.fluid_table import Fluid, look_up
from mixlib.inputs import Array, finite, positive
from mixlib.mixture import Mixture
from mixlib.models.one_fluid import OneFluid
from mixlib.properties.critical_point import CriticalPoint, critical_point
from mixlib.rules.deiters import DeitersRule

ACENTRIC_RANGE = (-0.4, 1.0)  # from helium to the end of the vapour-pressure curve used below
CLASSICAL = 1.5  # T/Tc above which helium and hydrogen take constants fitted to the hot gas


def pure_constants(
    data: pd.DataFrame,
    Tc: Sequence[float] = (),
    pc_mpa: Sequence[float] = (),
    omega: Sequence[float] = (),
    epsilon: Sequence[float] = (),
    sigma: Sequence[float] = (),
) -> pd.DataFrame:
    """One row a component: Tc, pc, omega, epsilon, sigma, the slope m of ε(T), and their source.

    They come from ε and σ, or from critical constants, or else from the components' names.
    """
    critical = {"critical_temperatures": Tc, "critical_pressures_mpa": pc_mpa}
    critical |= {"acentric_factors": omega} if len(omega) else {}
    direct = {"epsilon": epsilon, "sigma": sigma}
    has_critical, has_direct = (any(map(len, way.values())) for way in (critical, direct))
    if has_critical and has_direct:
        raise InputError("give critical constants, or epsilon and sigma, but not both")
    if has_direct:
        rows = [_from_potential(depth, size, "your ε and σ") for depth, size in _pairs(direct)]
    elif has_critical:
        source = "your Tc, pc and ω" if len(omega) else "your Tc and pc; no ω, so m = 0"
        rows = [_from_critical(source, *values) for values in _pairs(critical)]
    else:
        rows = _by_name(data)
    return pd.DataFrame(rows, index=pd.Index([1, 2], name="component"))


def _pairs(given: dict[str, Sequence[float]]) -> Array:
    for name, values in given.items():
        if (finite if name == "acentric_factors" else positive)(name, values).shape != (2,):
            raise InputError(
                f"{name} needs two numbers, as in -p {name} FIRST,SECOND, but is {values!r}"
            )
    return np.array(list(given.values()), dtype=float).T


def _by_name(data: pd.DataFrame) -> list[dict[str, object]]:
    names = data.attrs["components"]
    found = [look_up(name) for name in names]
    rows = [row for row in found if row is not None]
    if len(rows) < 2:
        unknown = [repr(name) for name, row in zip(names, found, strict=True) if row is None]
        Tc, pc, omega = (
            ",".join(
                f"{key}{i}" if row is None else f"{getattr(row, key):g}"
                for i, row in enumerate(found, 1)
            )
            for key in ("Tc", "pc", "omega")
        )
        raise InputError(
            f"no constants are known for {' or '.join(unknown)}. Give -p critical_temperatures "
            f"{Tc} -p critical_pressures_mpa {pc} -p acentric_factors {omega}, or -p epsilon E1,E2 "
            '-p sigma S1,S2; or name two well-known fluids in the file, or by -p system "A + B"'
        )
    for name, row, mass in zip(names, rows, data.attrs.get("molar_masses", ()), strict=False):
        if abs(mass / row.molar_mass - 1) > 0.02:
            raise InputError(
                f"{name!r} has a molar mass of {mass:g} g/mol, so it is not {row.name} "
                f"({row.molar_mass:g}). Mend the mass, or give the pure-fluid constants"
            )
    return [_from_table(row, data["T"].min()) for row in rows]


def _from_table(row: Fluid, coldest: float) -> dict[str, object]:
    if row.quantum and coldest > CLASSICAL * row.Tc:
        source = f"{row.name}, fitted to CoolProp's densities"
        return _from_potential(*row.liquid[:2], source)
    return _from_critical(f"{row.name}, from CoolProp", row.Tc, row.pc, row.omega)


@cache
def _lennard_jones() -> tuple[OneFluid, CriticalPoint]:
    fluid = OneFluid(Mixture([1.0], [1.0]))
    return fluid, critical_point(fluid)


def matching_potential(Tc: float, pc: float) -> tuple[float, float]:
    """ε/k and σ that put the default Lennard-Jones critical point at Tc in K and pc in MPa."""
    _, critical = _lennard_jones()
    epsilon = Tc / critical.T
    return epsilon, np.cbrt(critical.p * epsilon / (1e6 * pc))


def _from_potential(epsilon: float, sigma: float, source: str) -> dict[str, object]:
    if sigma < 1:
        raise InputError(f"sigma is in Å, and no molecule is as small as {sigma:g}")
    unused = dict.fromkeys(["Tc", "pc", "omega"], np.nan)
    return unused | {"epsilon": epsilon, "sigma": sigma, "m": 0.0, "source": source}


def _from_critical(source: str, Tc: float, pc: float, omega: float = np.nan) -> dict[str, object]:
    """ε and σ put the model's critical point at Tc and pc, and m gives it the acentric factor."""
    fluid, critical = _lennard_jones()
    epsilon, sigma = matching_potential(Tc, pc)
    if not 2.2 < sigma < 30:
        raise InputError(
            f"Tc = {Tc:g} K and pc = {pc:g} MPa give a diameter of {sigma:.3g} Å: check their units"
        )
    m = 0.0
    if not np.isnan(omega):
        if not ACENTRIC_RANGE[0] <= omega <= ACENTRIC_RANGE[1]:
            raise InputError(f"an acentric factor must lie in {ACENTRIC_RANGE}, but is {omega:g}")
        # By ω's definition, the vapour pressure at 0.7 Tc is pc/10^(1 + ω).
        slopes = np.linspace(1.5, -0.6, 43)
        depth = 1 + 0.3 * slopes
        with warnings.catch_warnings(action="ignore", category=RangeWarning):
            p = depth * saturation(fluid, 0.7 * critical.T / depth).p
        m = float(np.interp(-1 - omega, np.log10(p / critical.p), slopes))
    found = {"epsilon": epsilon, "sigma": sigma, "m": m, "source": source}
    return {"Tc": Tc, "pc": pc, "omega": omega} | found


@dataclass(frozen=True, kw_only=True)
class AcentricRule(DeitersRule):
    """Deiters' rule for wells that deepen on cooling, so that real vapour pressures come out.

    Each ε is multiplied by 1 + m·(1 - T/Tc), and above Tc by (T/Tc)^-m, which stays positive.
    """

    slopes: tuple[float, ...] = (0.0, 0.0)

    def __call__(
        self, mixture: Mixture, T: ArrayLike, rho: ArrayLike, x: ArrayLike
    ) -> tuple[Array, Array]:
        if any(self.slopes):
            m = np.array(self.slopes)
            reduced = np.asarray(T)[..., None] / (_lennard_jones()[1].T * mixture.epsilon)
            root = np.sqrt(np.where(reduced.real < 1, 1 + m * (1 - reduced), reduced**-m))
            mixture = copy.copy(mixture)
            mixture.epsilon_ij = mixture.epsilon_ij * root[..., :, None] * root[..., None, :]
        return super().__call__(mixture, T, rho, x)
