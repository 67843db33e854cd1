"""A mixture of hard spheres."""

import numpy as np

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.inputs import Array
from mixlib.mixture import Mixture
from mixlib.model import Model
from mixlib.models.real_fluids import fitted_to
from mixlib.pure.hard_spheres import hard_sphere_mixture


class HardSpheres(Model):
    """Additive spheres of diameters σ_i, after Mansoori, Carnahan, Starling and Leland."""

    def __init__(self, mixture: Mixture) -> None:
        self.mixture = fitted_to(mixture)
        self.components = mixture.components

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        return hard_sphere_mixture(rho * PER_CUBIC_ANGSTROM, x, self.mixture.sigma)

    def max_density(self, T: Array, x: Array) -> Array:
        return 6 / np.pi / PER_CUBIC_ANGSTROM / (x @ self.mixture.sigma**3)
