"""The Redlich-Kwong equation, in the molecular form that Deiters gives it."""

import numpy as np

from mixlib.inputs import Array
from mixlib.pure.fluid import PureFluid

COVOLUME = 4 * np.pi / 6  # b/(Nσ³): four times a sphere's volume (eq. A11)


class RedlichKwong(PureFluid):
    """Deiters' eq. A10."""

    def helmholtz(self, T: Array, rho: Array) -> Array:
        filled = COVOLUME * rho
        return -np.log1p(-filled) - 8 / (T * np.sqrt(T)) * np.log1p(filled)

    def max_density(self, T: Array) -> Array:
        return np.full(np.shape(T), 1 / COVOLUME)
