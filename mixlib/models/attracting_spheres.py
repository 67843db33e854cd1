"""What the two models of Hu, Lüdecke and Prausnitz (1983) share: eq. 1, the hard cores and α."""

import warnings
from abc import abstractmethod

import numpy as np

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.errors import InputError, RangeWarning
from mixlib.inputs import Array, choose, finite
from mixlib.mixture import Mixture, pair_sum
from mixlib.model import Model
from mixlib.pure.hard_spheres import carnahan_starling, hard_sphere_mixture

REPULSIONS = dict.fromkeys(["mansoori", "one-fluid", "two-fluid", "three-fluid"])


def fitted_alpha(reduced_density: Array) -> Array:
    """Eqs. 23 and 24, fitted to argon for ρσ³ from 0 to 0.8."""
    return 0.60 - 0.58 * reduced_density**0.1865


class AttractingSpheres(Model):
    """Hard cores (step II of eq. 1), plus an attraction that a subclass gives (step III)."""

    def __init__(self, mixture: Mixture, alpha: float | str, repulsion: str) -> None:
        if isinstance(alpha, str):
            valid = alpha == "density"
        else:
            valid = finite("alpha", alpha).ndim == 0 and alpha >= 0
        if not valid:
            raise InputError(f"alpha must be one number from 0 up, or 'density', but is {alpha!r}")
        self.mixture = mixture
        self.components = mixture.components
        self.alpha, self.repulsion = alpha, repulsion
        choose("repulsion", repulsion, REPULSIONS)
        self._cubes = mixture.sigma_ij**3

    @abstractmethod
    def _attraction(self, T: Array, rho: Array, x: Array) -> Array:
        """ΔA_III/(nRT), divided by the number density in Å⁻³."""

    def _fluids(self, x: Array) -> tuple[Array, Array]:
        """The shares and the σ³ of the pure fluids that Appendix I averages, on a last axis."""
        if self.repulsion == "three-fluid":
            shares = x[..., None] * x[..., None, :]
            return shares.reshape(*x.shape[:-1], self._cubes.size), self._cubes.ravel()
        if self.repulsion == "two-fluid":
            return x, x @ self._cubes
        if self.repulsion == "one-fluid":
            return np.ones(1), pair_sum(x, self._cubes)[..., None]
        return np.ones(1), x @ self.mixture.sigma[:, None] ** 3  # eq. 3 needs only its packing

    def _reduced_density(self, rho: Array, x: Array) -> Array:
        return rho * PER_CUBIC_ANGSTROM * (x @ self.mixture.sigma**3)  # eq. 25

    def _alpha(self, rho: Array, x: Array) -> Array:
        """α, with two more axes for the pairs."""
        if isinstance(self.alpha, str):
            return fitted_alpha(self._reduced_density(rho, x))[..., None, None]
        return np.asarray(self.alpha)

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        T, rho, x = map(np.asarray, (T, rho, x))
        number_density = rho * PER_CUBIC_ANGSTROM
        if self.repulsion == "mansoori":
            cores = hard_sphere_mixture(number_density, x, self.mixture.sigma)
        else:
            shares, cubes = self._fluids(x)
            packing = np.pi / 6 * number_density[..., None] * cubes
            # The fluid of an absent species may be overfull, which spoils its chemical potential.
            overfull = (packing.real >= 1) & (np.abs(shares) > 1e-45)  # not two complex steps
            cores = np.where(overfull, np.nan, shares * carnahan_starling(packing)).sum(axis=-1)
        return cores + number_density * self._attraction(T, rho, x)

    def max_density(self, T: Array, x: Array) -> Array:
        x = np.real(x)
        _, cubes = self._fluids(x)
        present, _ = self._fluids(np.sign(x))  # a trace's square would underflow
        return 6 / np.pi / PER_CUBIC_ANGSTROM / np.where(present > 0, cubes, 0).max(axis=-1)

    def check_range(self, T: Array, rho: Array, x: Array) -> None:
        reduced = self._reduced_density(rho, x)
        if self.alpha == "density" and np.any(reduced > 0.88):
            warnings.warn(
                f"ρσ³ = {reduced.max():.3g} is far outside the range of eq. 23 for α: 0 to 0.8",
                RangeWarning,
                stacklevel=4,
            )
