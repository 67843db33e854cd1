"""The Peng-Robinson equation, with the usual mixing rule or with Deiters' exponent."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mixlib.constants import R
from mixlib.fluid_table import named_fluids
from mixlib.inputs import Array, positive
from mixlib.mixture import checked_names, one_a_species, pair_corrections, pair_sum
from mixlib.model import Model
from mixlib.rules.deiters import DeitersRule
from mixlib.structure.interpolations import interpolated_exponent

# b·ρ at the critical point, and the constants that put that point at Tc and pc exactly.
FILLING = 1 / (1 + np.cbrt(4 - np.sqrt(8)) + np.cbrt(4 + np.sqrt(8)))
OMEGA_A = (8 + 40 * FILLING) / (49 - 37 * FILLING)
OMEGA_B = FILLING / (3 + FILLING)


class PengRobinson(Model):
    """The textbook equation, from Tc in K, pc in Pa and the acentric factors. It is never refitted.

    `exponent` is Deiters' γ: a number, of which 3 gives the usual rule, or for a binary the name
    of an interpolation, such as "square-well" for his eq. 16.
    """

    def __init__(
        self,
        Tc: ArrayLike,
        pc: ArrayLike,
        omega: ArrayLike,
        k12: ArrayLike = 0.0,
        exponent: float | str = 3,
        *,
        names: Sequence[str] = (),
    ) -> None:
        self.components = count = positive("Tc", Tc).size
        self.names = checked_names(names, count)
        self.Tc = one_a_species("Tc", Tc, count, self.names)
        pc = positive("pc", one_a_species("pc", pc, count, self.names))
        omega = one_a_species("omega", omega, count, self.names)
        self.exponent = DeitersRule(exponent).exponent  # the rule refuses a bad one
        # Peng and Robinson (1976), and for heavy molecules Robinson and Peng (1978)
        light = 0.37464 + 1.54226 * omega - 0.26992 * omega**2
        heavy = 0.379642 + 1.48503 * omega - 0.164423 * omega**2 + 0.016666 * omega**3
        self.kappa = np.where(omega < 0.491, light, heavy)
        self.b = OMEGA_B * R * self.Tc / pc
        root_a = R * self.Tc * np.sqrt(OMEGA_A / pc)
        k_ij = pair_corrections("k12", k12, count, self.names)
        self.a_ij = (1 - k_ij) * np.outer(root_a, root_a)  # each at its Tc

    @classmethod
    def of(cls, *names: str, k12: ArrayLike = 0.0, exponent: float | str = 3) -> "PengRobinson":
        """Real fluids, by any name that Mixture.of knows."""
        fluids = named_fluids(names)
        Tc, pc, omega = np.transpose([(each.Tc, 1e6 * each.pc, each.omega) for each in fluids])
        return cls(Tc, pc, omega, k12, exponent, names=[each.label for each in fluids])

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        # With the species outermost in memory, as in the solvers' x, numpy's loops are long.
        fall = np.multiply.outer(self.kappa / np.sqrt(self.Tc), np.sqrt(T))
        root_alpha = 1 + self.kappa - fall.transpose(*range(1, fall.ndim), 0)
        shares = x * (root_alpha * np.sign(root_alpha.real))  # |√α|, keeping the imaginary part
        b = x @ self.b
        filling = b * rho
        if self.exponent == 3 or self.components == 1:
            depth = pair_sum(shares, self.a_ij) / b
        else:
            depth = self._deiters_depth(filling / 4, x, shares)  # his eq. A11
        attraction = np.log1p(8**0.5 * filling / (1 + (1 - 2**0.5) * filling))
        return -np.log1p(-filling) - depth / (8**0.5 * R * T) * attraction

    def _deiters_depth(self, xi: Array, x: Array, shares: Array) -> Array:
        """a/b, as the mean of a_ij/b_ij with the weights b_ij^(γ/3)."""
        gamma = np.asarray(self.exponent)
        if isinstance(self.exponent, str):
            gamma = interpolated_exponent(np.cbrt(self.b), x, xi, self.exponent)
        b_ij = np.add.outer(self.b, self.b) / 2
        weights = np.exp(np.multiply.outer(gamma / 3, np.log(b_ij / self.b[0])))
        return pair_sum(shares, weights * (self.a_ij / b_ij)) / pair_sum(x, weights)

    def max_density(self, T: Array, x: Array) -> Array:
        return 1 / (x @ self.b)
