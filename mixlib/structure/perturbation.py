"""Weeks–Chandler–Andersen perturbation theory for Lennard-Jones mixtures (Deiters' Table 3).

Each potential is split at its minimum. The repulsive fluid's structure comes from a numerical
Percus–Yevick solution, its free energy from hard spheres, and the attraction is added to first
order. One state at a time, and real numbers only: this is a yardstick, not a `Model`.
"""

import warnings
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.fft import dst
from scipy.interpolate import CubicSpline
from scipy.optimize import NoConvergence, anderson, root

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.errors import ConvergenceError
from mixlib.inputs import Array, choose, finite, fractions, positive, require
from mixlib.mixture import Mixture, pair_sum
from mixlib.pure.hard_spheres import hard_sphere_mixture

_MINIMUM = 2 ** (1 / 6)


@dataclass(frozen=True)
class Perturbation:
    """The terms of the residual A/(nRT)."""

    hard_spheres: float
    non_additive: float  # unlike pairs would need other diameters than (d_i + d_j)/2
    attraction: float

    @property
    def helmholtz(self) -> float:
        return self.hard_spheres + self.non_additive + self.attraction


def weeks_chandler_andersen(
    mixture: Mixture,
    T: float,
    rho: float,
    x: ArrayLike,
    *,
    blip: str = "all neighbours",
    points: int = 1024,
    reach: float = 10,
) -> Perturbation:
    """The theory at T in K and ρ in mol/m³, on a grid of `points` out to `reach` diameters.

    `blip` says whose blip integrals fix the diameter of a species: the mean over "all neighbours",
    or only those of its "like pairs", which leaves a non-additive term.
    """
    x = fractions(x, mixture.components)
    depth, sigma = mixture.epsilon_ij / positive("T", T), mixture.sigma_ij
    density = finite("rho", rho) * PER_CUBIC_ANGSTROM
    require(density >= 0, np.asarray(rho), "rho cannot be negative")
    r = np.arange(1, points) * reach * sigma.max() / points
    reduced = r[:, None, None] / sigma
    potential = 4 * depth * (reduced**-12 - reduced**-6)
    attraction = np.where(reduced < _MINIMUM, -depth, potential)
    boltzmann = np.exp(attraction - potential)
    shell = 4 * np.pi * r[:, None, None] ** 2
    y = cavity_function(r, boltzmann - 1, density * x)

    # The blip integral ∫ y·(exp(−u/kT) − step at d) dV vanishes at the right diameter d.
    enclosed = CubicSpline(np.r_[0, r], np.insert(y * shell, 0, 0, axis=0)).antiderivative()
    excluded = r[0] * np.sum(y * (1 - boltzmann) * shell, axis=0)

    def blips(d: Array) -> Array:
        return np.einsum("ijij->ij", enclosed(np.add.outer(d, d) / 2)) - excluded

    weights = choose("blip", blip, {"like pairs": np.eye(len(x)), "all neighbours": x})
    found = root(lambda d: np.sum(weights * blips(d), axis=1), mixture.sigma)
    if not found.success:
        raise ConvergenceError(f"no hard-sphere diameters cancel the blip integral at T = {T:g} K")
    d = found.x

    tail = 16 * np.pi * depth * sigma**3 * (reduced[-1] ** -9 / 9 - reduced[-1] ** -3 / 3)
    energy = np.trapezoid(attraction * y * boltzmann * shell, r, axis=0) + tail
    return Perturbation(
        hard_spheres=float(hard_sphere_mixture(density, x, d)),
        non_additive=float(-density / 2 * pair_sum(x, blips(d))),
        attraction=float(density / 2 * pair_sum(x, energy)),
    )


def cavity_function(r: Array, mayer: Array, densities: Array) -> Array:
    """y_ij = g_ij·exp(u_ij/kT) by Percus–Yevick, on r = Δ, 2Δ, … for the Mayer functions given."""
    step, r = r[0], r[:, None, None]
    k = np.pi * r / step**2 / (len(r) + 1)

    def residual(indirect: Array, rho: Array) -> Array:
        c = 2 * np.pi * step / k * dst(r * mayer * (1 + indirect), type=1, axis=0)
        h = np.linalg.solve(np.eye(len(rho)) - c * rho, c)  # Ornstein–Zernike
        return k[0] / (4 * np.pi**2 * r) * dst(k * (h - c), type=1, axis=0) - indirect

    iterate = partial(anderson, alpha=0.5, M=8, w0=1e-3, maxiter=300, line_search=None)
    indirect = np.zeros_like(mayer)
    # Raising the density in stages keeps the iteration on the physical branch.
    quietly = warnings.catch_warnings(action="ignore", category=RuntimeWarning)
    with quietly, suppress(NoConvergence, ValueError):
        for share, tolerance in (0.4, 0.1), (0.7, 0.1), (0.9, 0.1), (1.0, 1e-8):
            indirect = iterate(partial(residual, rho=share * densities), indirect, f_tol=tolerance)
        if indirect.min() > -1:
            return 1 + indirect
    raise ConvergenceError(
        f"found no Percus–Yevick solution with g(r) > 0 at {densities.sum():g} molecules per Å³"
    )
