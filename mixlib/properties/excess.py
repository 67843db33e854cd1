"""What changes on mixing at fixed temperature and pressure, beyond ideal mixing."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mixlib.constants import R
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.density import density
from mixlib.properties.derivatives import energy
from mixlib.properties.state import checked_state


@dataclass(frozen=True)
class Excess:
    """G^E and H^E in J/mol, and V^E in m³/mol."""

    gibbs: Array
    enthalpy: Array
    volume: Array


def excess(
    model: Model, T: ArrayLike, p: ArrayLike, x: ArrayLike, phase: str | None = "liquid"
) -> Excess:
    """Excess properties, with the mixture and each pure fluid on the root that `phase` names."""
    T, p, x = checked_state(model, T, p, x)
    # Along a new axis: the mixture, then each pure fluid. An absent one need not have a root.
    pure = np.where(x[..., None] > 0, np.eye(x.shape[-1]), x[..., None, :])
    fluids = np.concatenate([x[..., None, :], pure], axis=-2)
    weights = np.concatenate([np.ones_like(x[..., :1]), -x], axis=-1)
    T, p = (np.broadcast_to(value[..., None], weights.shape) for value in (T, p))
    rho = density(model, T, p, fluids, phase)

    def change(molar: Array) -> Array:
        total = (weights * molar).sum(axis=-1)
        # Below this lies only round-off, which would print as -0.000.
        return np.where(np.abs(total) > 1e-12 * np.abs(molar).max(axis=-1), total, 0.0)[()]

    gibbs = R * T * (np.real(model.helmholtz(T, rho, fluids)) + np.log(rho)) + p / rho
    enthalpy = R * T * energy(model, T, rho, fluids) + p / rho
    return Excess(change(gibbs), change(enthalpy), change(1 / rho))
