"""Kirkwood–Buff theory in reverse: the integrals G_ij that a model implies."""

import numpy as np
from numpy.typing import ArrayLike

from mixlib.errors import InputError
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.derivatives import hessian
from mixlib.properties.failures import Failures
from mixlib.properties.guard import density_limit
from mixlib.properties.state import checked_state, evaluate, first_state
from mixlib.structure.kirkwood_buff import opposite

EMPTY = 1e-80  # stands for zero: even the ρ^0.19 of Hu's α has died away here


def kirkwood_buff(
    model: Model, T: ArrayLike, rho: ArrayLike, x: ArrayLike, *, errors: str = "raise"
) -> Array:
    """G_ij = N_A·∫(g_ij - 1)·4πr² dr in m³/mol, with i and j on the last two axes.

    At rho = 0 it is -2·B_ij, the second virial coefficient of the pair. A metastable state has an
    answer. One inside the spinodal has none, and is refused.
    """
    failures = Failures(model, errors)
    T, rho, x = checked_state(model, T, rho, x, "rho")
    rho = np.where(rho < 0, rho, np.maximum(rho, EMPTY * density_limit(model, T, x)))
    curvature = evaluate(hessian, model, T, rho, x, size=64)
    root = np.sqrt(x)
    whole = np.eye(x.shape[-1]) + root[..., None] * curvature * root[..., None, :]
    unstable = np.asarray(np.linalg.eigvalsh(whole)[..., 0] <= 0)
    if unstable.any():
        error = InputError(
            f"the state {first_state(unstable, T, rho, x)} is unstable: it lies inside the "
            "spinodal and splits into two phases, so it has no Kirkwood–Buff integrals"
        )
        failures.add(error, T[unstable][0], x[unstable][0])
    failures.warn(unstable)

    G = opposite(np.where(unstable[..., None, None], np.nan, curvature), x) / rho[..., None, None]
    return (G + G.mT) / 2
