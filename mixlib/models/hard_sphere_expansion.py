"""The hard-sphere expansion: a true mixture of hard cores, and one fluid for all the rest."""

import numpy as np

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.errors import InputError
from mixlib.inputs import Array
from mixlib.mixture import Mixture
from mixlib.models.one_fluid import OneFluid
from mixlib.pure.fluid import PureFluid
from mixlib.pure.hard_spheres import CarnahanStarling, carnahan_starling, hard_sphere_mixture
from mixlib.pure.mansoori_ali import MansooriAli
from mixlib.rules.one_fluid import Rule

# Two hard-sphere terms nearly cancel. Nearer to their poles, round-off would make false roots.
FULLEST = 0.99


class HardSphereExpansion(OneFluid):
    """Mansoori and Ali's eq. 27, for any number of components.

    By default the pure fluid is theirs, with the cut-off c, and the hard cores have the diameters
    σ_i whatever c is (eq. 31). `eos` and `rule` swap in others, as in OneFluid; the cores then
    follow that equation's own `diameter(T)`. They are additive, so l12 acts through the rule alone.
    """

    def __init__(
        self,
        mixture: Mixture,
        *,
        c: float = 1.0,
        eos: str | PureFluid | None = None,
        rule: str | Rule = "hse",
    ) -> None:
        if eos is not None and not np.array_equal(c, 1):
            raise InputError(f"c = {c!r} has no effect on another eos: give c or eos, not both")
        super().__init__(mixture, MansooriAli(c) if eos is None else eos, rule)
        self._core = CarnahanStarling() if eos is None else self.eos

    def _diameters(self, T: Array) -> Array:
        reduced_T = np.asarray(T)[..., None] / self.mixture.at(T).epsilon
        return self.mixture.sigma * self._core.diameter(reduced_T)

    def _packing(self, reduced_T: Array, reduced_rho: Array) -> Array:
        return np.pi / 6 * reduced_rho * self._core.diameter(reduced_T) ** 3

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        reduced = self._reduced(T, rho, x)
        cores = hard_sphere_mixture(rho * PER_CUBIC_ANGSTROM, x, self._diameters(T))
        return cores - carnahan_starling(self._packing(*reduced)) + self.eos.helmholtz(*reduced)

    def max_density(self, T: Array, x: Array) -> Array:
        epsilon, volume = self._depth_and_volume(T, 0 * T, x)
        one_core = self._packing(T / epsilon, volume)
        cores = np.pi / 6 * PER_CUBIC_ANGSTROM * (x * self._diameters(T) ** 3).sum(axis=-1)
        return np.minimum(super().max_density(T, x), FULLEST / np.maximum(one_core, cores))
