"""The three classic one-fluid rules, as Parsafar and Kermanpour list them.

A rule is any function of (mixture, T, rho, x) that gives ε/k and σ of the pure fluid that stands
for the mixture. These three depend on composition alone.
"""

from collections.abc import Callable

from mixlib.inputs import Array
from mixlib.mixture import Mixture, pair_sum

Rule = Callable[[Mixture, Array, Array, Array], tuple[Array, Array]]


def _moment(mixture: Mixture, x: Array, energy: int, size: int) -> Array:
    return pair_sum(x, mixture.epsilon_ij**energy * mixture.sigma_ij**size)


def random_mixing(mixture: Mixture, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
    """Eq. 13: average the repulsion, εσ¹², and the attraction, εσ⁶."""
    attraction, repulsion = _moment(mixture, x, 1, 6), _moment(mixture, x, 1, 12)
    return attraction**2 / repulsion, (repulsion / attraction) ** (1 / 6)


def van_der_waals(mixture: Mixture, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
    """Eq. 14: average σ³ and εσ³."""
    epsilon, volume = mean_depth_and_volume(mixture, x)
    return epsilon, volume ** (1 / 3)


def mean_depth_and_volume(mixture: Mixture, x: Array) -> tuple[Array, Array]:
    """Van der Waals' ε and σ³."""
    volume = _moment(mixture, x, 0, 3)
    return _moment(mixture, x, 1, 3) / volume, volume


def hard_sphere_expansion(mixture: Mixture, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
    """Eq. 15: average εσ³ and ε²σ³, the first two orders in 1/T."""
    first, second = _moment(mixture, x, 1, 3), _moment(mixture, x, 2, 3)
    return second / first, (first**2 / second) ** (1 / 3)
