"""The size-corrected rule: hard cores, one fluid's attraction, and a term for unlike sizes."""

import numpy as np

from mixlib.inputs import Array
from mixlib.mixture import pair_sum
from mixlib.models.true_packing import TruePacking


class SizeCorrected(TruePacking):
    """A rule for Lennard-Jones mixtures of unlike sizes, with one fitted constant.

        A/NkT = a_cores + ρσ³·f(T*, η) − c·δ·η²/T*

    The cores, the pure fluid and its limits are those of `TruePacking`, but all of the attraction
    is weighted by van der Waals' σ³. The cores are additive, so l12 changes neither them nor δ.
    docs/which-rule.md defines the symbols, and says what has and has not been tested.
    """

    # c, fitted to Z and U/NkT of data/simulated/grid by scripts/fit_size_correction.py
    strength = 5.25

    def _attraction(self, rho_f: Array, T: Array, number: Array, eta: Array, x: Array) -> Array:
        sigma = self.mixture.sigma
        additive = np.add.outer(sigma, sigma) / 2
        delta = x @ sigma**3 / pair_sum(x, additive**3) - 1
        return pair_sum(x, self.mixture.sigma_ij**3) * rho_f - self.strength * delta * eta**2 / T
