"""A mixture beside its pure fluids, all at one temperature and pressure."""

import warnings

import numpy as np

from mixlib.errors import MixlibError, MixlibWarning
from mixlib.inputs import Array
from mixlib.mixture import species_names
from mixlib.model import Model
from mixlib.properties.critical_point import critical_point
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


def warn_of_wrong_phase(
    model: Model, T: Array, p: Array, fluids: Array, rho: Array, phase: str | None
) -> None:
    """Warn where a lone root is not the phase that was asked for.

    A root counts as a liquid if it is denser than the critical point, whatever the temperature.
    """
    if phase is None:
        return
    filling = rho / density_limit(model, T, fluids)
    doubtful = filling < SURELY_LIQUID if phase == "liquid" else filling > SURELY_VAPOUR
    if not doubtful.any():
        return
    try:
        volumes = [1 / critical_point(model, pure).density for pure in np.eye(fluids.shape[-1])]
    except MixlibError:  # without attraction there is no liquid to tell from a vapour
        return
    is_liquid = rho * (fluids @ volumes) > 1
    wrong = doubtful & (is_liquid != (phase == "liquid"))
    if not wrong.any():
        return
    state = tuple(np.argwhere(wrong)[0][:-1])
    names = species_names(model, fluids.shape[-1])
    culprits = [
        names[x.argmax()] if x.max() == 1 else "the mixture" for x in fluids[state][wrong[state]]
    ]
    other = "vapour" if phase == "liquid" else "liquid"
    warnings.warn(
        f"there is no {phase} of {' or of '.join(dict.fromkeys(culprits))} at "
        f"T = {T[state][0]:g} K and p = {p[state][0]:g} Pa, so the result rests on a {other}",
        MixlibWarning,
        stacklevel=3,
    )
