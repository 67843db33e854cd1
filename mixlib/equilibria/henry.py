"""The solubility of a trace in a pure liquid."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from mixlib.equilibria.saturation import checked_saturation
from mixlib.errors import InputError
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.failures import Failures
from mixlib.properties.fugacity import exponential, log_volatilities
from mixlib.properties.guard import component_count, refuse_cold, require_model
from mixlib.properties.state import checked_state


def henry_constant(
    model: Model, T: ArrayLike, solute: int, solvent: int, *, errors: str = "raise"
) -> Array:
    """The limit of f/x for a trace of the solute, in Pa, at the solvent's vapour pressure.

    `solute` and `solvent` count the model's components from 0.
    """
    require_model(model)
    failures = Failures(model, errors)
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
    rho = checked_saturation(model, T, x, failures).liquid_density
    constant = exponential(log_volatilities(model, T, rho, x)[..., [solute]], T, x, failures)
    failures.warn(np.isnan(constant))
    return constant[..., 0][()]
