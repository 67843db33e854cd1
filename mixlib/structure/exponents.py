"""Deiters' (1987) mixing exponents γ' of eq. 14, from the structure of hard spheres."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PPoly

from mixlib.inputs import Array, broadcast, choose, finite, positive, require
from mixlib.structure.percus_yevick import total_correlation

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_NEARLY_EQUAL = 1e-4  # closer to a ratio of 1, eq. 14 is 0/0 and we interpolate across the gap
_STATES_AT_ONCE = 256  # bounds the memory

# Each attraction is -1 out to a first reduced distance, and Lennard-Jones' beyond it. g(r) is
# followed out to a second, which for a square well is the same.
ATTRACTIONS = {
    "square-well": (1.5, 1.5),  # eq. 15
    "lj-minimum": (2 ** (1 / 6), 10.0),  # eq. 20
    "lj-zero": (1.0, 10.0),  # eq. 23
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
    return _broadcast_exponents(diameter_ratio, x1, xi, width, width)


def potential_exponents(
    diameter_ratio: ArrayLike, x1: ArrayLike, xi: ArrayLike, potential: str
) -> tuple[Array, Array]:
    """(γ'12, γ'22) for one of the paper's three potentials, named as for the interpolations."""
    return _broadcast_exponents(
        diameter_ratio, x1, xi, *choose("potential", potential, ATTRACTIONS)
    )


def _broadcast_exponents(
    ratio: ArrayLike, x1: ArrayLike, xi: ArrayLike, flat: ArrayLike, end: ArrayLike
) -> tuple[Array, Array]:
    """States that share a diameter ratio and a well share their panels, so solve them together."""
    ratio = positive("diameter_ratio", ratio)
    x1 = finite("x1", x1)
    xi = finite("xi", xi)
    ratio, x1, xi, flat, end = broadcast(diameter_ratio=ratio, x1=x1, xi=xi, well=flat, end=end)
    require((x1 >= 0) & (x1 <= 1), x1, "x1 must lie between 0 and 1")
    gamma = np.empty((2, ratio.size))
    for one_ratio, one_flat, one_end in set(np.broadcast(ratio, flat, end)):
        group = np.flatnonzero((ratio == one_ratio) & (flat == one_flat))
        for part in np.array_split(group, 1 + len(group) // _STATES_AT_ONCE):
            state = x1.flat[part], xi.flat[part], one_flat, one_end
            if abs(offset := np.log(one_ratio) / _NEARLY_EQUAL) >= 1:
                gamma[:, part] = _exponents(one_ratio, *state)
            else:
                below, above = (_exponents(np.exp(s * _NEARLY_EQUAL), *state) for s in (-1, 1))
                gamma[:, part] = ((1 - offset) * below + (1 + offset) * above) / 2
    gamma12, gamma22 = gamma.reshape(2, *ratio.shape)
    return gamma12, gamma22


def _exponents(ratio: float, x1: Array, xi: Array, flat: float, end: float) -> Array:
    """Eq. 14, with σ22 = 1."""
    w = total_correlation([ratio, 1.0], np.c_[x1, 1 - x1], xi, reach=(end - 1) * max(ratio, 1))
    tail = 4 * (end**-9 / 9 - end**-3 / 3) if end > flat else 0  # where g is taken as 1

    def integral(i: int, j: int, sigma: float) -> Array:
        """∫ ũ g r̃² dr̃ by Gauss's rule, on panels where both ũ and g are smooth."""
        edges = np.union1d(np.minimum(1 + w.x / sigma, end), [flat, end])
        half = np.diff(edges)[:, None] / 2
        r = np.ravel(edges[:-1, None] + half * (1 + _NODES))
        g = 1 + PPoly(w.c[..., i, j], w.x)((r - 1) * sigma) / (r * sigma)[:, None]
        energy = np.where(r < flat, -1.0, 4 * (r**-12 - r**-6))
        return (np.ravel(half * _WEIGHTS) * energy * r**2) @ g + tail

    mean = (ratio + 1) / 2
    integrals = np.array([integral(0, 0, ratio), integral(0, 1, mean), integral(1, 1, 1)])
    require(integrals.max(axis=0) < 0, xi, "xi must be low enough to keep g(r) positive")
    return 3 + np.log(integrals[1:] / integrals[0]) / np.log([[mean / ratio], [1 / ratio]])
