"""What changes on mixing at fixed temperature and pressure, beyond ideal mixing."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mixlib.constants import R
from mixlib.inputs import Array, choose
from mixlib.model import Model
from mixlib.properties.density import SCORES
from mixlib.properties.derivatives import energy
from mixlib.properties.failures import Failures
from mixlib.properties.mixing import densities_in_phase, with_pure_fluids
from mixlib.properties.state import checked_state


@dataclass(frozen=True)
class Excess:
    """G^E and H^E in J/mol, and V^E in m³/mol."""

    gibbs: Array
    enthalpy: Array
    volume: Array


def excess(
    model: Model,
    T: ArrayLike,
    p: ArrayLike,
    x: ArrayLike,
    phase: str | None = "liquid",
    *,
    errors: str = "raise",
) -> Excess:
    """Excess properties, with the mixture and each pure fluid on the root that `phase` names.

    If one of them has no such phase at T and p, the state is refused. With phase=None, each is
    on its stable root.
    """
    choose("phase", phase, SCORES)
    failures = Failures(model, errors)
    T, p, x = checked_state(model, T, p, x)
    T, p, fluids = with_pure_fluids(T, p, x, needed=x > 0)
    advice = "With phase=None, each fluid is taken as it is there"
    rho = densities_in_phase(T, p, fluids, phase, failures, advice)
    found = np.isfinite(rho)
    failures.warn(~found.all(axis=-1))

    helmholtz, internal = np.full((2, *rho.shape), np.nan)
    state = T[found], rho[found], fluids[found]
    helmholtz[found] = np.real(model.helmholtz(*state)) + np.log(rho[found])
    internal[found] = energy(model, *state)
    weights = np.concatenate([np.ones_like(x[..., :1]), -x], axis=-1)

    def change(molar: Array) -> Array:
        total = (weights * molar).sum(axis=-1)
        # Below this lies only round-off, which would print as -0.000.
        return np.where(np.abs(total) <= 1e-12 * np.abs(molar).max(axis=-1), 0.0, total)[()]

    gibbs = R * T * helmholtz + p / rho
    enthalpy = R * T * internal + p / rho
    return Excess(change(gibbs), change(enthalpy), change(1 / rho))
