"""The size-corrected rule: hard cores, one fluid's attraction, and a term for unlike sizes."""

import numpy as np

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.inputs import Array
from mixlib.mixture import pair_sum
from mixlib.models.true_packing import FLUID, TruePacking
from mixlib.pure.hard_spheres import carnahan_starling, hard_sphere_mixture


class SizeCorrected(TruePacking):
    """A rule for Lennard-Jones mixtures of unlike sizes, with one fitted constant.

        A/NkT = a_cores + ρσ³·f(T*, η) − c·δ·η²/T*

    The cores, the pure fluid and its limits are those of `TruePacking`, but all of the attraction
    is weighted by van der Waals' σ³. The cores are additive, so l12 changes neither them nor δ.
    docs/which-rule.md defines the symbols, and says what has and has not been tested.
    """

    # c, fitted to Z and U/NkT of data/simulated/grid by scripts/fit_size_correction.py
    strength = 5.25

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        diameters, reduced_T, pairs, packed = self._fluid(T, x)
        number = rho * PER_CUBIC_ANGSTROM
        eta = np.pi / 6 * number * (x * diameters**3).sum(axis=-1)
        cores = hard_sphere_mixture(number, x, diameters)
        pure_attraction = FLUID.helmholtz(reduced_T, number * packed) - carnahan_starling(eta)
        attraction = pairs / packed * pure_attraction
        correction = -self.strength * self._size_mismatch(x) * eta**2 / reduced_T
        return cores + attraction + correction

    def _size_mismatch(self, x: Array) -> Array:
        """δ: by what share the molecules' mean σ³ exceeds the mean σ³ of additive pairs."""
        sigma = self.mixture.sigma
        additive = np.add.outer(sigma, sigma) / 2
        return x @ sigma**3 / pair_sum(x, additive**3) - 1
