"""Deiters' (1987) closed forms for the mixing exponent γ, one for each attractive potential.

They sit inside Helmholtz energies, so they broadcast, take complex ξ and x, and check no values.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mixlib.errors import InputError
from mixlib.inputs import Array, choose

# The range behind eq. 16. The paper states none for eqs. 21 and 24.
MAX_PACKING = 0.45
MAX_DIAMETER_RATIO = 2.5


@dataclass(frozen=True)
class Interpolation:
    """γ = alpha(ξ) + amplitude(ξ) · Σ_i q_i Σ_k ln(σ_ii/σ_kk)."""

    equation: int
    alpha: Callable[[Array], Array]
    amplitude: Callable[[Array], Array]


INTERPOLATIONS = {
    "square-well": Interpolation(
        equation=16,
        alpha=lambda xi: 3 * (1 - xi**2),  # eq. 17
        amplitude=lambda xi: 0.4895655 * (xi / (1 - xi)) ** (5 / 4),
    ),
    "lj-minimum": Interpolation(
        equation=21,
        alpha=lambda xi: 3 * (1 - xi ** (3 / 2) / 4),  # eq. 22
        amplitude=lambda xi: 0.030897 * xi ** (3 / 7),
    ),
    "lj-zero": Interpolation(
        equation=24,
        alpha=lambda xi: 3 * (1 - 4 * xi**1.6 / 11),  # eq. 25
        amplitude=lambda xi: 0.046889 * xi ** (3 / 5),
    ),
}


def interpolated_exponent(
    sigma: ArrayLike, x: ArrayLike, xi: ArrayLike, potential: str = "square-well"
) -> Array:
    """γ of eq. 16, 21 or 24. `sigma` and `x` hold both species on their last axis."""
    form = choose("potential", potential, INTERPOLATIONS)
    sigma, x, xi = np.asarray(sigma), np.asarray(x), np.asarray(xi)
    if x.shape[-1] != 2:
        # The sum over k has no weights, so even an absent third species would change γ.
        raise InputError(f"Deiters' eq. {form.equation} is for two components, not {x.shape[-1]}")
    alpha = form.alpha(xi)
    ratio = sigma[..., 0] / sigma[..., 1]
    first, second = x[..., 0] * ratio**alpha, x[..., 1]
    q1_minus_q2 = (first - second) / (first + second)  # eq. 19
    return alpha + form.amplitude(xi) * q1_minus_q2 * np.log(ratio)
