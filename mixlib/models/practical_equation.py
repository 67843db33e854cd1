"""The "practical" equation of state of Hu, Lüdecke and Prausnitz (1983), Appendix IV."""

import numpy as np

from mixlib.inputs import Array
from mixlib.mixture import Mixture, pair_sum
from mixlib.models.attracting_spheres import AttractingSpheres
from mixlib.models.real_fluids import UNIT, fitted_to


def reduced_attraction(T: Array, alpha: Array) -> Array:
    """a^H_ij/(ε_ij·σ_ij³) at the reduced temperature T: eq. 21, with the 4π that our copy lacks."""
    exponent = np.asarray(0.98 * alpha / T)
    # (e^y - 1)/y. Near y = 0 the quotient would lose a complex step, so its series takes over.
    small = np.abs(exponent) < 1e-3
    safe = np.where(small, 1, exponent)
    series = 1 + exponent / 2 * (1 + exponent / 3 * (1 + exponent / 4 * (1 + exponent / 5)))
    return 4 * np.pi * (0.48 * 0.98 * np.where(small, series, np.expm1(safe) / safe) + 0.18)


class PracticalEquation(AttractingSpheres):
    """Hard spheres with a van der Waals attraction that depends on T and ρ (eqs. 19-25).

    `alpha` and `repulsion` are as in LocalComposition.
    """

    def __init__(
        self, mixture: Mixture, alpha: float | str = "density", *, repulsion: str = "mansoori"
    ) -> None:
        mixture = fitted_to(mixture, lambda _: PracticalEquation(UNIT, alpha))
        super().__init__(mixture, alpha, repulsion)

    def _attraction(self, T: Array, rho: Array, x: Array) -> Array:
        epsilon = self.mixture.at(T).epsilon_ij
        pairs = reduced_attraction(T[..., None, None] / epsilon, self._alpha(rho, x))
        return -pair_sum(x, epsilon * self._cubes * pairs) / T  # eqs. 19 and 20
