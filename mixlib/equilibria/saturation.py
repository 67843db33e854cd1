"""A pure liquid at its vapour pressure, and the solubility of a trace in it."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from mixlib.equilibria.bubble_dew.kinds import BUBBLE
from mixlib.equilibria.bubble_dew.solve import tie_lines
from mixlib.equilibria.coexistence import Held
from mixlib.errors import InputError
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.failures import Failures
from mixlib.properties.fugacity import exponential, log_volatilities
from mixlib.properties.guard import component_count, refuse_cold, require_model
from mixlib.properties.state import checked_state


@dataclass(frozen=True)
class Saturation:
    """p in Pa and the densities in mol/m³, in the shape of T."""

    p: Array
    liquid_density: Array
    vapour_density: Array


def saturation(
    model: Model, T: ArrayLike, x: ArrayLike | None = None, *, errors: str = "raise"
) -> Saturation:
    """Liquid and vapour of a pure fluid. In a mixture x picks it; the default is the first."""
    require_model(model)
    if x is None:
        x = np.eye(component_count(model))[0]
    T, _, x = checked_state(model, T, 0.0, x)
    mixed = np.count_nonzero(x, axis=-1) != 1
    if mixed.any():
        raise InputError(
            f"x must pick one pure fluid, such as [1, 0], but is {x[mixed][0].tolist()}; "
            "a mixture has a bubble_point and a dew_point"
        )
    line = tie_lines(model, Held(T=T.ravel(), feed=True), x, BUBBLE, errors)
    return Saturation(line.p, line.x_density, line.y_density)


def henry_constant(
    model: Model, T: ArrayLike, solute: int, solvent: int, *, errors: str = "raise"
) -> Array:
    """The limit of f/x for a trace of the solute, in Pa, at the solvent's vapour pressure.

    `solute` and `solvent` count the model's components from 0.
    """
    require_model(model)
    for name, index in ("solute", solute), ("solvent", solvent):
        if isinstance(index, bool) or not isinstance(index, Integral) or index < 0:
            raise InputError(f"{name} must be a component's index from 0, but is {index!r}")
    if solute == solvent:
        raise InputError(f"solute and solvent must differ, but both are {solute}")
    last = max(solute, solvent)
    count = component_count(model, at_least=last + 1)
    if last >= count:
        raise InputError(f"the model's components are 0 to {count - 1}, so it has no {last}")

    T, _, x = checked_state(model, T, 0.0, np.eye(count)[solvent])
    refuse_cold(model, T, x + np.eye(count)[solute])
    rho = tie_lines(model, Held(T=T.ravel(), feed=True), x, BUBBLE, errors).x_density
    boils, failures = np.isfinite(rho), Failures(model, errors)
    logs = np.where(boils, log_volatilities(model, T, rho, x)[..., solute], 0)
    constant = exponential(logs[..., None], T, x, failures)[..., 0]
    failures.warn(np.isnan(constant))
    return np.where(boils, constant, np.nan)[()]
