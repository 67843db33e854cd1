"""Deiters' (1987) mixing exponents γ' of eq. 14, from the structure of hard spheres."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PPoly

from mixlib.errors import InputError
from mixlib.inputs import Array, choose, finite, positive, require
from mixlib.structure.percus_yevick import total_correlation

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_NEARLY_EQUAL = 1e-4  # closer to a ratio of 1, eq. 14 is 0/0 and we interpolate across the gap
_STATES_AT_ONCE = 256  # bounds the memory


@dataclass(frozen=True)
class Attraction:
    """A reduced attraction ũ(r̃), smooth between its `breaks`, which start at contact."""

    energy: Callable[[Array], Array]
    breaks: tuple[float, ...]
    tail: float = 0.0  # ∫ ũ r̃² dr̃ beyond the last break, where g is taken as 1


def square_well(width: float) -> Attraction:
    """Eq. 15."""
    return Attraction(lambda r: -np.ones_like(r), (1.0, width))


def _lennard_jones(flat_to: float, cutoff: float = 10.0) -> Attraction:
    return Attraction(
        lambda r: np.where(r < flat_to, -1.0, 4 * (r**-12 - r**-6)),
        (1.0, flat_to, cutoff),
        tail=4 * (cutoff**-9 / 9 - cutoff**-3 / 3),
    )


ATTRACTIONS = {
    "square-well": square_well(1.5),
    "lj-minimum": _lennard_jones(flat_to=2 ** (1 / 6)),  # eq. 20
    "lj-zero": _lennard_jones(flat_to=1.0),  # eq. 23
}


def mixing_exponents(
    diameter_ratio: ArrayLike, x1: ArrayLike, xi: ArrayLike, well_width: ArrayLike = 1.5
) -> tuple[Array, Array]:
    """The exponents (γ'12, γ'22) of Deiters' eq. 14 for a binary square-well mixture.

    `diameter_ratio` is σ11/σ22, on either side of 1; at 1 the limit is returned. `xi` is the
    packing fraction, and `well_width` the range of the well in diameters. Arguments broadcast.
    """
    width = finite("well_width", well_width)
    require(width > 1, width, "well_width must be more than 1 diameter")
    return _broadcast_exponents(diameter_ratio, x1, xi, width, square_well)


def potential_exponents(
    diameter_ratio: ArrayLike, x1: ArrayLike, xi: ArrayLike, potential: str
) -> tuple[Array, Array]:
    """(γ'12, γ'22) for one of the paper's three potentials, named as for the interpolations."""
    attraction = choose("potential", potential, ATTRACTIONS)
    return _broadcast_exponents(diameter_ratio, x1, xi, np.zeros(()), lambda _: attraction)


def _broadcast_exponents(
    ratio: ArrayLike,
    x1: ArrayLike,
    xi: ArrayLike,
    width: Array,
    attraction: Callable[[float], Attraction],
) -> tuple[Array, Array]:
    """States that share a diameter ratio and a well share their panels, so solve them together."""
    given = positive("diameter_ratio", ratio), finite("x1", x1), finite("xi", xi), width
    try:
        ratio, x1, xi, width = np.broadcast_arrays(*given)
    except ValueError:
        shapes = ", ".join(str(value.shape) for value in given)
        raise InputError(f"the arguments' shapes do not broadcast: {shapes}") from None
    require((x1 >= 0) & (x1 <= 1), x1, "x1 must lie between 0 and 1")
    gamma = np.empty((2, ratio.size))
    for one_ratio, one_width in set(zip(ratio.flat, width.flat, strict=True)):
        group = np.flatnonzero((ratio == one_ratio) & (width == one_width))
        for part in np.array_split(group, 1 + len(group) // _STATES_AT_ONCE):
            state = x1.flat[part], xi.flat[part], attraction(one_width)
            if abs(offset := np.log(one_ratio) / _NEARLY_EQUAL) >= 1:
                gamma[:, part] = _exponents(one_ratio, *state)
            else:
                below, above = (_exponents(np.exp(s * _NEARLY_EQUAL), *state) for s in (-1, 1))
                gamma[:, part] = ((1 - offset) * below + (1 + offset) * above) / 2
    gamma12, gamma22 = gamma.reshape(2, *ratio.shape)
    return gamma12, gamma22


def _exponents(ratio: float, x1: Array, xi: Array, attraction: Attraction) -> Array:
    """Eq. 14, with σ22 = 1."""
    reach = (attraction.breaks[-1] - 1) * max(ratio, 1)
    w = total_correlation([ratio, 1.0], np.stack([x1, 1 - x1], axis=-1), xi, reach)
    sigma = np.array([ratio, (ratio + 1) / 2, 1.0])
    pairs = [PPoly(w.c[..., i, j], w.x) for i, j in [(0, 0), (0, 1), (1, 1)]]
    integrals = np.array([_integral(*pair, attraction) for pair in zip(pairs, sigma, strict=True)])
    require(integrals.max(axis=0) < 0, xi, "xi must be low enough to keep g(r) positive")
    return 3 + np.log(integrals[1:] / integrals[0]) / np.log(sigma[1:, None] / ratio)


def _integral(w: PPoly, sigma: float, attraction: Attraction) -> Array:
    """∫ ũ g r̃² dr̃ by Gauss's rule, on panels where both ũ and g are smooth."""
    edges = np.union1d(np.minimum(1 + w.x / sigma, attraction.breaks[-1]), attraction.breaks)
    half = np.diff(edges)[:, None] / 2
    r = (edges[:-1, None] + half * (1 + _NODES)).ravel()
    g = 1 + w((r - 1) * sigma) / (r * sigma)[:, None]
    return ((half * _WEIGHTS).ravel() * attraction.energy(r) * r**2) @ g + attraction.tail
