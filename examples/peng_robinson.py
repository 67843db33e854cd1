"""The Peng-Robinson equation: all that a model of your own needs."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.constants import R

import mixlib

# b·ρ at the critical point, and the constants that put that point at Tc and pc exactly.
FILLING = 1 / (1 + np.cbrt(4 - np.sqrt(8)) + np.cbrt(4 + np.sqrt(8)))
OMEGA_A = (8 + 40 * FILLING) / (49 - 37 * FILLING)
OMEGA_B = FILLING / (3 + FILLING)


class PengRobinson(mixlib.Model):
    """Tc in K, pc in Pa, acentric factors, and k12: a number for all unlike pairs, or a matrix."""

    def __init__(self, Tc: ArrayLike, pc: ArrayLike, omega: ArrayLike, k12: ArrayLike = 0.0):
        self.Tc, pc, omega = np.asarray(Tc), np.asarray(pc), np.asarray(omega)
        self.components = len(self.Tc)
        self.kappa = 0.37464 + 1.54226 * omega - 0.26992 * omega**2
        self.b = OMEGA_B * R * self.Tc / pc
        root_a = R * self.Tc * np.sqrt(OMEGA_A / pc)
        self.a = np.outer(root_a, root_a) * (1 - np.asarray(k12) * (1 - np.eye(self.components)))

    def helmholtz(self, T: NDArray, rho: NDArray, x: NDArray) -> NDArray:
        root_alpha = 1 + self.kappa * (1 - np.sqrt(T[..., None] / self.Tc))
        weights = x * (root_alpha * np.sign(root_alpha.real))  # |√α|, keeping the imaginary part
        a = np.einsum("...i,...i->...", weights @ self.a, weights)
        b = x @ self.b
        filling = b * rho
        attraction = np.log1p(8**0.5 * filling / (1 + (1 - 2**0.5) * filling))
        return -np.log1p(-filling) - a / (8**0.5 * R * T * b) * attraction

    def max_density(self, T: NDArray, x: NDArray) -> NDArray:
        return 1 / (x @ self.b)
