"""The three classic one-fluid rules, as Parsafar and Kermanpour list them.

A rule is any function of (mixture, T, rho, x) that gives ε/k and σ of the pure fluid that stands
for the mixture. These three ignore the density.
"""

from collections.abc import Callable

import numpy as np

from mixlib.inputs import Array
from mixlib.mixture import Mixture

Rule = Callable[[Mixture, Array, Array, Array], tuple[Array, Array]]


def apply(rule: Rule, mixture: Mixture, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
    """The rule's ε/k and σ, from the depths at T.

    The rules of mixlib ask for those depths themselves, for all states at once. A user's rule is
    called once for each T, with a mixture that has the plain depths of that T.
    """
    ours = str(getattr(rule, "__module__", "")).startswith("mixlib.")
    if ours or mixture.constant or not np.size(T):
        return rule(mixture, T, rho, x)
    shape = np.broadcast(T, rho, x[..., 0]).shape
    T, rho = (np.broadcast_to(each, shape).ravel() for each in (T, rho))
    x = np.broadcast_to(x, shape + x.shape[-1:]).reshape(len(T), -1)
    order, parts = np.argsort(T), []
    for rows in np.split(order, 1 + np.flatnonzero(np.diff(T[order]))):
        found = rule(mixture.at(T[rows[0]]), T[rows], rho[rows], x[rows])
        parts.append(np.broadcast_arrays(*found))
    epsilon, sigma = np.concatenate(parts, axis=1)[:, np.argsort(order)]
    shape += epsilon.shape[1:]  # a c-fluid rule adds an axis
    return epsilon.reshape(shape), sigma.reshape(shape)


def random_mixing(mixture: Mixture, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
    """Eq. 13: average the repulsion, εσ¹², and the attraction, εσ⁶."""
    attraction, repulsion = mixture.moment(T, x, 1, 6), mixture.moment(T, x, 1, 12)
    return attraction**2 / repulsion, (repulsion / attraction) ** (1 / 6)


def van_der_waals(mixture: Mixture, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
    """Eq. 14: average σ³ and εσ³."""
    volume = mixture.moment(T, x, 0, 3)
    return mixture.moment(T, x, 1, 3) / volume, volume ** (1 / 3)


def hard_sphere_expansion(mixture: Mixture, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
    """Eq. 15: average εσ³ and ε²σ³, the first two orders in 1/T."""
    first, second = mixture.moment(T, x, 1, 3), mixture.moment(T, x, 2, 3)
    return second / first, (first**2 / second) ** (1 / 3)
