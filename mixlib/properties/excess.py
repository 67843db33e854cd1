"""What changes on mixing at fixed temperature and pressure, beyond ideal mixing."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mixlib.constants import R
from mixlib.errors import NoRootError
from mixlib.inputs import Array
from mixlib.mixture import species_names
from mixlib.model import Model
from mixlib.properties.critical_point import pure_critical_points
from mixlib.properties.density import checked_density
from mixlib.properties.derivatives import energy
from mixlib.properties.failures import Failures
from mixlib.properties.guard import density_limit
from mixlib.properties.state import checked_state

# Fractions of the maximum density. Every model's critical point lies well between them.
SURELY_VAPOUR = 0.02
SURELY_LIQUID = 0.4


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


def with_pure_fluids(T: Array, p: Array, x: Array, needed: Array) -> tuple[Array, Array, Array]:
    """The states, with a new last axis of fluids: the mixture first, and then each species.

    The mixture stands in for a species that is not `needed`, as that one need not have a root.
    """
    mixture = x[..., None, :]
    pure = np.where(needed[..., None], np.eye(x.shape[-1]), mixture)
    fluids = np.concatenate([mixture, pure], axis=-2)
    shape = fluids.shape[:-1]
    return np.broadcast_to(T[..., None], shape), np.broadcast_to(p[..., None], shape), fluids


def densities_in_phase(
    T: Array, p: Array, fluids: Array, phase: str | None, failures: Failures, advice: str
) -> Array:
    """The fluids' densities. One whose only root is of the other phase fails, with the advice."""
    model = failures.model
    rho = checked_density(model, T, p, fluids, phase, failures)
    wrong = _in_other_phase(model, T, rho, fluids, phase)
    if wrong.any():
        state = tuple(np.argwhere(wrong)[0][:-1])
        names = species_names(model, fluids.shape[-1])
        culprits = dict.fromkeys(
            names[x.argmax()] if x.max() == 1 else "the mixture"
            for x in fluids[state][wrong[state]]
        )
        error = NoRootError(
            f"there is no {phase} of {' or of '.join(culprits)} at T = {T[state][0]:g} K "
            f"and p = {p[state][0]:g} Pa. {advice}"
        )
        failures.add(error, None, fluids[state][0])
    return np.where(wrong, np.nan, rho)


def _in_other_phase(model: Model, T: Array, rho: Array, x: Array, phase: str | None) -> Array:
    """A root counts as a liquid if it is denser than the critical point, at any temperature."""
    filling = rho / density_limit(model, T, x)
    doubtful = filling < SURELY_LIQUID if phase == "liquid" else filling > SURELY_VAPOUR
    critical = pure_critical_points(model, x.shape[-1]) if phase and doubtful.any() else {}
    if not critical:  # without attraction there is no liquid to tell from a vapour
        return np.zeros(rho.shape, dtype=bool)
    volumes = np.full(x.shape[-1], max(1 / point.density for point in critical.values()))
    volumes[list(critical)] = [1 / point.density for point in critical.values()]
    is_liquid = rho * (x @ volumes) > 1
    return doubtful & (is_liquid != (phase == "liquid"))
