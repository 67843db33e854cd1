"""The call that builds the mixture of a user's equilibria, from names or from constants."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from mixlib.errors import InputError
from mixlib.fluid_table import look_up
from mixlib.inputs import Array, finite, positive, require
from mixlib.mixture import Mixture
from mixlib.models.one_fluid import OneFluid
from mixlib.models.real_fluids import UNIT, ReducedFluid

Numbers = Sequence[float]


def mixture_call(
    data: pd.DataFrame,
    Tc: Numbers,
    pc_mpa: Numbers,
    omega: Numbers,
    epsilon: Numbers,
    sigma: Numbers,
    match: str,
) -> partial[Mixture]:
    """A public call that lacks only k12 and l12. Constants that are given outrank the names."""
    has_critical = any(map(len, (Tc, pc_mpa, omega)))
    has_potential = len(epsilon) or len(sigma)
    if has_critical and has_potential:
        raise InputError("give critical constants, or epsilon and sigma, but not both")
    if has_potential:
        depths, sizes = _two("epsilon", epsilon), _two("sigma", sigma)
        require(sizes >= 1, sizes, "sigma is in Å, so it must be at least 1")
        return partial(Mixture, depths.tolist(), sizes.tolist())
    if not has_critical:
        return partial(Mixture.of, *_labels(data), match=match)
    hot = positive("critical_temperatures", _two("critical_temperatures", Tc))
    pc = 1e6 * positive("critical_pressures_mpa", _two("critical_pressures_mpa", pc_mpa))
    factors = _two("acentric_factors", omega) if len(omega) else [None, None]
    constants = map(ReducedFluid(OneFluid(UNIT)).match_critical, hot, pc, factors)
    depths, sizes, m = np.round(list(constants), 6).T
    rule = "the diameter in Å that Tc in K and pc in MPa give must lie between 2.2 and 30"
    require((sizes > 2.2) & (sizes < 30), sizes, rule)
    return partial(Mixture, depths.tolist(), sizes.tolist(), m=m.tolist(), Tc=hot.tolist())


def as_python(call: partial[Mixture], parameters: dict[str, float], rule: str) -> str:
    """The lines that rebuild a fitted model."""
    keywords = call.keywords | {name: float(f"{value:.7g}") for name, value in parameters.items()}
    arguments = [*map(repr, call.args), *(f"{name}={value!r}" for name, value in keywords.items())]
    return (
        f"mixture = mixlib.{call.func.__qualname__}({', '.join(arguments)})\n"
        f"model = mixlib.OneFluid(mixture, rule={rule!r})"
    )


def _two(name: str, values: Numbers) -> Array:
    if finite(name, values).shape != (2,):
        raise InputError(f"{name} needs two numbers, one for each fluid, but is {values!r}")
    return finite(name, values)


def _labels(data: pd.DataFrame) -> list[str]:
    names = data.attrs["components"]
    masses = data.attrs.get("molar_masses") or (np.nan, np.nan)
    fluids = [look_up(name) for name in names]
    labels = []
    for name, fluid, mass in zip(names, fluids, masses, strict=True):
        if fluid is None:
            Tc, pc, omega = (
                ", ".join(str(getattr(each, key, "…")) for each in fluids)
                for key in ("Tc", "pc", "omega")
            )
            raise InputError(
                f"no constants are known for {name!r}. Set the parameters critical_temperatures = "
                f"[{Tc}], critical_pressures_mpa = [{pc}] and acentric_factors = [{omega}]; or "
                'epsilon and sigma; or name two well-known fluids, as in system = "N2 + CO2"'
            )
        if abs(mass / fluid.molar_mass - 1) > 0.02:
            raise InputError(
                f"{name!r} has a molar mass of {mass:g} g/mol, so it is not {fluid.label} "
                f"({fluid.molar_mass:g}). Mend molar_masses, or give the pure-fluid constants"
            )
        labels.append(fluid.label)
    return labels
