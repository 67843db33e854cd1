"""The true-packing rule: a combination of the papers' ideas that none of them tried."""

import numpy as np

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.inputs import Array
from mixlib.mixture import Mixture
from mixlib.model import Model
from mixlib.models.real_fluids import fitted_to
from mixlib.pure.hard_spheres import carnahan_starling, hard_sphere_mixture
from mixlib.pure.lennard_jones import KolafaNezbeda
from mixlib.rules.one_fluid import van_der_waals

FLUID = KolafaNezbeda()


class TruePacking(Model):
    """A mixture of hard cores, plus the attraction of a Lennard-Jones fluid packed as tightly.

    That fluid has van der Waals' ε. The dilute part of its attraction is weighted by van der
    Waals' σ³, and the rest by Σ x_i·σ_i³. The cores are additive, so l12 acts on the attraction
    alone. No constant is fitted: docs/which-rule.md says how the form was chosen and tested.
    """

    def __init__(self, mixture: Mixture) -> None:
        self.mixture = fitted_to(mixture)
        self.components = mixture.components

    def _fluid(self, T: Array, x: Array) -> tuple[Array, Array, Array, Array]:
        """The cores' diameters; the fluid's kT/ε, its σ³, and the σ³ that packs it as they are."""
        each_T = np.asarray(T)[..., None] / self.mixture.at(T).epsilon
        diameters = self.mixture.sigma * FLUID.diameter(each_T)
        epsilon, sigma = van_der_waals(self.mixture, T, np.zeros(np.shape(T)), x)
        packed = (x * diameters**3).sum(axis=-1) / FLUID.diameter(T / epsilon) ** 3
        return diameters, T / epsilon, sigma**3, packed

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        diameters, reduced_T, pairs, packed = self._fluid(T, x)
        number, singles = rho * PER_CUBIC_ANGSTROM, x @ self.mixture.sigma**3
        eta = np.pi / 6 * number * (x * diameters**3).sum(axis=-1)
        attraction = FLUID.helmholtz(reduced_T, number * packed) - carnahan_starling(eta)
        dilute = number * (pairs - singles) * FLUID.attractive_virial(reduced_T)
        return hard_sphere_mixture(number, x, diameters) + singles / packed * attraction + dilute

    def max_density(self, T: Array, x: Array) -> Array:
        _, reduced_T, _, packed = self._fluid(T, x)
        return FLUID.max_density(reduced_T) / (PER_CUBIC_ANGSTROM * packed)

    def check_range(self, T: Array, rho: Array, x: Array) -> None:
        _, reduced_T, _, packed = self._fluid(T, x)
        reduced_T = self.mixture.for_range_check(reduced_T, T, x)
        FLUID.check_range(reduced_T, rho * PER_CUBIC_ANGSTROM * packed)
