"""The explicit rules of Mansoori and Ely (Tables 3 and 4).

Their one-fluid RMA for Lennard-Jones molecules is `random_mixing`, and their one-fluid CSA for
hard spheres is `van_der_waals`. A c-fluid rule gives one imaginary fluid for each species, on a
last axis: it averages only the pairs that have that species at the centre.
"""

from dataclasses import dataclass

import numpy as np

from mixlib.inputs import Array
from mixlib.mixture import Mixture
from mixlib.rules.one_fluid import Rule
from mixlib.structure.first_shell import row_sum


def mean_diameter(mixture: Mixture, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
    """Table 3, RMA. Hard spheres have no ε, so the paper gives it no rule; we average it."""
    return mixture.moment(T, x, 1, 0), mixture.moment(T, x, 0, 1)


def mean_diameters(mixture: Mixture, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
    """Table 3, APM and WRP: the c-fluid form of `mean_diameter`."""
    return row_sum(x, mixture.at(T).epsilon_ij), x @ mixture.sigma_ij


def van_der_waals_fluids(mixture: Mixture, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
    """CSA(cF): σ³ as in Table 3, and εσ³ as in Table 4."""
    volumes = mixture.sigma_ij**3
    volume = x @ volumes
    return row_sum(x, mixture.at(T).epsilon_ij * volumes) / volume, volume ** (1 / 3)


@dataclass(frozen=True)
class AveragePotential:
    """Table 4, APM and WRP: average εσ⁶ and εσ¹² over the neighbours of each species.

    WRP weighs a neighbour by exp(-α(λ_ij - λ_ii)/kT): α = 1 is Wilson's form, and α = 0 the APM.
    The paper leaves λ free. We take λ_ij = -ε_ij.
    """

    alpha: float = 0.0

    def weights(self, mixture: Mixture, T: Array) -> Array:
        """The factors e_ij of eq. 35, for a neighbour j of a central i."""
        mixture = mixture.at(T)
        preference = mixture.epsilon_ij - mixture.epsilon[..., None]
        return np.exp(self.alpha * preference / np.asarray(T)[..., None, None])

    def __call__(self, mixture: Mixture, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
        mixture = mixture.at(T)
        depths = x[..., None, :] * self.weights(mixture, T) * mixture.epsilon_ij
        attraction, repulsion = ((depths * mixture.sigma_ij**n).sum(axis=-1) for n in (6, 12))
        return attraction**2 / repulsion, (repulsion / attraction) ** (1 / 6)


MANY_FLUID_RULES: dict[str, Rule] = {
    "vdw": van_der_waals_fluids,
    "apm": AveragePotential(),
    "wilson": AveragePotential(alpha=1.0),
    "apm-hard-sphere": mean_diameters,
}
