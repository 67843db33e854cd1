"""Hard spheres: the Carnahan-Starling equation and its form for mixtures."""

import numpy as np

from mixlib.inputs import Array
from mixlib.pure.fluid import PureFluid


def carnahan_starling(eta: Array) -> Array:
    """Residual A/(NkT) at the packing fraction eta (Mansoori and Ali, eq. 8)."""
    return eta * (4 - 3 * eta) / (1 - eta) ** 2


def hard_sphere_mixture(number_density: Array, x: Array, diameters: Array) -> Array:
    """Residual A/(NkT) of Mansoori, Carnahan, Starling and Leland (Hu et al., eq. 3).

    It is written in moments of the diameter, which unlike the printed form have no square root
    of a mole fraction, so it stays smooth at infinite dilution. Any one unit of length serves.
    """
    first, second, third = (np.einsum("...i,...i->...", x, diameters**n) for n in (1, 2, 3))
    eta = np.pi / 6 * number_density * third
    shape = second**3 / third**2
    return (
        3 * first * second / third * eta / (1 - eta)
        + shape * eta / (1 - eta) ** 2
        + (shape - 1) * np.log1p(-eta)
    )


class CarnahanStarling(PureFluid):
    """Hard spheres of diameter σ."""

    def helmholtz(self, T: Array, rho: Array) -> Array:
        return carnahan_starling(np.pi / 6 * rho)
