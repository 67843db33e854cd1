"""Local particle numbers from any g_ij(r), and what follows from them (Mansoori and Ely).

Distance runs along the first axis, and the pair along the last two: n[:, i, j] counts the
molecules i around a central j. Any one unit of length serves.
"""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from mixlib.inputs import Array, require
from mixlib.mixture import Mixture


def pair_structure(table: Mapping[str, ArrayLike], shells: int = 3000) -> tuple[Array, Array]:
    """Radii and g_ij from a simulated binary's columns. Beyond its box, g is 1."""
    simulated = np.column_stack([table[name] for name in ("g11", "g12", "g12", "g22")])
    g = np.ones((shells, 2, 2))
    g[: len(simulated)] = np.nan_to_num(simulated, nan=1).reshape(-1, 2, 2)
    return np.min(table["R"]) * np.arange(1, shells + 1), g


def local_numbers(radii: ArrayLike, g: Array, densities: ArrayLike) -> Array:
    """Eq. 1: n_ij within each radius, from the number density of each species.

    g[k] is the mean of g_ij over the shell that ends at radii[k]. The first shell starts at zero.
    """
    shells = np.diff(4 * np.pi / 3 * np.power(radii, 3), prepend=0)
    return np.expand_dims(densities, -1) * np.cumsum(g * shells[:, None, None], axis=0)


def within(limits: ArrayLike, radii: Array, values: Array) -> Array:
    """Each pair's value at that pair's own radius."""
    limits = np.broadcast_to(limits, values.shape[1:])
    each = [np.interp(limit, radii, values[:, i, j]) for (i, j), limit in np.ndenumerate(limits)]
    return np.reshape(each, limits.shape)


def misses_of_guesses(
    radii: Array, numbers: Array, mixture: Mixture, T: float, reach: float
) -> dict[str, float]:
    """Table 1: each row's relative error in an equimolar binary's n_12, given its like counts.

    Each pair is counted out to `reach` times its diameter. We take λ = -ε, and α = 0.3 for RP.
    """
    counts = within(reach * mixture.sigma_ij, radii, numbers)
    unscaled = within(reach * mixture.sigma_ij[0, 1], radii, numbers).diagonal()
    scaled = counts.diagonal() * (mixture.sigma_ij[0, 1] / mixture.sigma) ** 3
    boltzmann = np.exp((mixture.epsilon_ij[0, 1] - mixture.epsilon) / T)
    guesses = {
        "Wilson": counts.diagonal() * boltzmann,
        "RP": counts.diagonal() * boltzmann**0.3,
        "RMA": unscaled,
        "APM": unscaled.mean(),
        "CSA(1F)": scaled,
        "CSA(cF)": scaled.mean(),
    }
    return {row: np.abs(guess / counts[0, 1] - 1).max() for row, guess in guesses.items()}


def local_fractions(numbers: Array) -> Array:
    """Eq. 2: x_ij. Inside the core a molecule has no neighbours, and so no local composition."""
    total = numbers.sum(axis=-2, keepdims=True)
    require(total > 0, total, "a local composition needs some neighbours: their number must be > 0")
    return numbers / total


def running_integrals(radii: ArrayLike, g: Array) -> Array:
    """Eq. 12 stopped at each radius, which is the Δn_ij/(ρ·x_i) of eq. 14."""
    return local_numbers(radii, g - 1, [1.0])


def energy_and_virial(
    radii: Array, numbers: Array, x: Array, slopes: Callable[[Array], tuple[Array, Array]]
) -> tuple[float, float]:
    """Eqs. 8 and 9: the residual energy of a molecule, and kT·(Z - 1).

    `slopes(r)` gives u'_ij and u''_ij. The radii must reach to where the potential has died away.
    """
    r = radii[:, None, None]
    first, second = slopes(r)
    energy, virial = (
        np.trapezoid(numbers * weight, radii, axis=0).sum(axis=0) @ x
        for weight in (-first / 2, (first + r * second) / 6)
    )
    return energy, virial


def radii_of_influence(radii: Array, running: Array, limit: float) -> Array:
    """Eq. 40: every radius at which one pair's running integral equals its limit, G_ij."""
    tail = limit - running
    before = np.flatnonzero((tail[:-1] > 0) != (tail[1:] > 0))
    share = tail[before] / (tail[before] - tail[before + 1])
    return radii[before] + share * np.diff(radii)[before]
