"""The true-packing rule: a combination of the papers' ideas that none of them tried."""

import numpy as np

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.inputs import Array
from mixlib.mixture import Mixture, pair_sum
from mixlib.model import Model
from mixlib.models.real_fluids import fitted_to
from mixlib.pure.hard_spheres import carnahan_starling, hard_sphere_mixture
from mixlib.pure.lennard_jones import KolafaNezbeda

FLUID = KolafaNezbeda()


class TruePacking(Model):
    """A mixture of hard cores, plus the attraction of a Lennard-Jones fluid packed as tightly.

    That fluid has van der Waals' ε. The dilute part of its attraction is weighted by van der
    Waals' σ³, and the rest by Σ x_i·σ_i³. The cores are additive, so l12 acts on the attraction
    alone. No constant is fitted: docs/which-rule.md gives the formula and its tests.
    """

    def __init__(self, mixture: Mixture) -> None:
        self.mixture = fitted_to(mixture)
        self.components = mixture.components

    def _fluid(self, T: Array, x: Array) -> tuple[Array, Array, Array]:
        """The cores' diameters, the fluid's kT/ε, and the σ³ that packs it as the cores are."""
        each_T = np.expand_dims(T, -1) / self.mixture.at(T).epsilon
        diameters = self.mixture.sigma * FLUID.diameter(each_T)
        reduced_T = T * self.mixture.moment(T, x, 0, 3) / self.mixture.moment(T, x, 1, 3)
        packed = np.sum(x * diameters**3, axis=-1) / FLUID.diameter(reduced_T) ** 3
        return diameters, reduced_T, packed

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        diameters, reduced_T, packed = self._fluid(T, x)
        number = rho * PER_CUBIC_ANGSTROM
        eta = np.pi / 6 * number * np.sum(x * diameters**3, axis=-1)
        rho_f = (FLUID.helmholtz(reduced_T, number * packed) - carnahan_starling(eta)) / packed
        attraction = self._attraction(rho_f, reduced_T, number, eta, x)
        return hard_sphere_mixture(number, x, diameters) + attraction

    def _attraction(self, rho_f: Array, T: Array, number: Array, eta: Array, x: Array) -> Array:
        """The mixture's, from the pure fluid's ρ·f(T*, η). T is T*, and `number` is ρ in Å⁻³."""
        dilute = number * FLUID.attractive_virial(T)
        pairs = pair_sum(x, self.mixture.sigma_ij**3)
        singles = x @ self.mixture.sigma**3
        return pairs * dilute + singles * (rho_f - dilute)

    def max_density(self, T: Array, x: Array) -> Array:
        _, reduced_T, packed = self._fluid(T, x)
        return FLUID.max_density(reduced_T) / (PER_CUBIC_ANGSTROM * packed)

    def check_range(self, T: Array, rho: Array, x: Array) -> None:
        _, reduced_T, packed = self._fluid(T, x)
        reduced_T = self.mixture.for_range_check(reduced_T, T, x)
        FLUID.check_range(reduced_T, rho * PER_CUBIC_ANGSTROM * packed)
