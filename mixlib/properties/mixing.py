"""A mixture beside its pure fluids, all at one temperature and pressure."""

import numpy as np

from mixlib.errors import NoRootError
from mixlib.inputs import Array
from mixlib.mixture import species_names
from mixlib.model import Model
from mixlib.properties.critical_point import pure_critical_points
from mixlib.properties.density import checked_density
from mixlib.properties.failures import Failures
from mixlib.properties.guard import density_limit

# Fractions of the maximum density. Every model's critical point lies well between them.
SURELY_VAPOUR = 0.02
SURELY_LIQUID = 0.4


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
    doubtful = {"liquid": filling < SURELY_LIQUID, "vapour": filling > SURELY_VAPOUR}.get(phase)
    if doubtful is None or not doubtful.any():
        return np.zeros(rho.shape, dtype=bool)
    critical = pure_critical_points(model, x.shape[-1])
    if not critical:  # without attraction there is no liquid to tell from a vapour
        return np.zeros(rho.shape, dtype=bool)
    volumes = np.full(x.shape[-1], max(1 / point.density for point in critical.values()))
    volumes[list(critical)] = [1 / point.density for point in critical.values()]
    is_liquid = rho * (x @ volumes) > 1
    return doubtful & (is_liquid != (phase == "liquid"))
