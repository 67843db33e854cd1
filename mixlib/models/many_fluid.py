"""c-fluid theory: one imaginary pure fluid for each species."""

import numpy as np

from mixlib.inputs import Array
from mixlib.models.one_fluid import OneFluid
from mixlib.rules.mansoori_ely import MANY_FLUID_RULES


class ManyFluid(OneFluid):
    """The mole-fraction average of c pure fluids, all at the mixture's T and number density.

    `rule` is "vdw", "apm", "wilson" or "apm-hard-sphere" (Mansoori and Ely, Tables 3 and 4), or a
    function (mixture, T, rho, x) -> (epsilon, sigma) whose results have the shape of x.

    The fluid of the largest species fills up first, however rare that species is. So a dense
    mixture of very unlike sizes can lie beyond `max_density`.
    """

    rules = MANY_FLUID_RULES

    def _reduced(self, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
        epsilon, volume = self._depth_and_volume(T, rho, x)
        return np.expand_dims(T, -1) / epsilon, np.expand_dims(rho, -1) * volume

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        T, rho = self._reduced(T, rho, x)
        # An absent species' fluid may be overfull. That spoils only its own chemical potential.
        fits = rho.real < self.eos.max_density(T.real)
        each = x * self.eos.helmholtz(T, np.where(fits, rho, 0))
        return np.where(fits | (x == 0), each, np.nan).sum(axis=-1)

    def max_density(self, T: Array, x: Array) -> Array:
        epsilon, volume = self._depth_and_volume(T, 0 * T, x)
        limits = self.eos.max_density(np.expand_dims(T, -1) / epsilon) / volume
        return np.where(x == 0, np.inf, limits).min(axis=-1)

    def check_range(self, T: Array, rho: Array, x: Array) -> None:
        reduced_T, reduced_rho = self._reduced(T, rho, x)
        reduced_T = self.mixture.for_range_check(reduced_T, T, x)
        self.eos.check_range(reduced_T[x > 0], reduced_rho[x > 0])
