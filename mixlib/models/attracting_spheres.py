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
from mixlib.structure.first_shell import row_sum


# Appendix I averages over hypothetical pure fluids. From x and the matrix of σ_ij³, each of these
# functions gives the share and the σ³ of those fluids, on a last axis.
def _additive(x: Array, cubes: Array) -> tuple[Array, Array]:
    """Eq. 3 is no such average: this only sets its packing fraction."""
    return np.ones(1), (x @ cubes.diagonal())[..., None]


def _one_fluid(x: Array, cubes: Array) -> tuple[Array, Array]:
    return np.ones(1), pair_sum(x, cubes)[..., None]


def _fluid_a_species(x: Array, cubes: Array) -> tuple[Array, Array]:
    return x, row_sum(x, cubes)


def _fluid_a_pair(x: Array, cubes: Array) -> tuple[Array, Array]:
    shares = x[..., None] * x[..., None, :]
    return shares.reshape(*x.shape[:-1], cubes.size), cubes.ravel()


FLUIDS = {
    "mansoori": _additive,
    "one-fluid": _one_fluid,
    "two-fluid": _fluid_a_species,
    "three-fluid": _fluid_a_pair,
}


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
        self._fluids = choose("repulsion", repulsion, FLUIDS)
        self._cubes = mixture.sigma_ij**3

    @abstractmethod
    def _attraction(self, T: Array, rho: Array, x: Array) -> Array:
        """ΔA_III/(nRT), divided by the number density in Å⁻³."""

    def _reduced_density(self, rho: Array, x: Array) -> Array:
        return rho * PER_CUBIC_ANGSTROM * (x @ self.mixture.sigma**3)  # eq. 25

    def _alpha(self, rho: Array, x: Array) -> Array:
        """α, with two more axes for the pairs."""
        if isinstance(self.alpha, str):
            return np.asarray(fitted_alpha(self._reduced_density(rho, x)))[..., None, None]
        return np.full((1, 1), self.alpha)

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        T, rho, x = np.asarray(T), np.asarray(rho), np.asarray(x)
        number_density = rho * PER_CUBIC_ANGSTROM
        if self.repulsion == "mansoori":
            cores = hard_sphere_mixture(number_density, x, self.mixture.sigma)
        else:
            shares, cubes = self._fluids(x, self._cubes)
            packing = np.pi / 6 * number_density[..., None] * cubes
            # The fluid of an absent species may be overfull, which spoils its chemical potential.
            overfull = (packing.real >= 1) & (np.abs(shares) > 1e-45)  # not two complex steps
            cores = np.where(overfull, np.nan, shares * carnahan_starling(packing)).sum(axis=-1)
        return cores + number_density * self._attraction(T, rho, x)

    def max_density(self, T: Array, x: Array) -> Array:
        x = np.real(x)
        _, cubes = self._fluids(x, self._cubes)
        present, _ = self._fluids(np.sign(x), self._cubes)  # a trace's square would underflow
        return 6 / np.pi / PER_CUBIC_ANGSTROM / np.where(present > 0, cubes, 0).max(axis=-1)

    def check_range(self, T: Array, rho: Array, x: Array) -> None:
        reduced = self._reduced_density(rho, x)
        if self.alpha == "density" and np.any(reduced > 0.88):
            warnings.warn(
                f"ρσ³ = {reduced.max():.3g} is far outside the range of eq. 23 for α: 0 to 0.8",
                RangeWarning,
                stacklevel=4,
            )
