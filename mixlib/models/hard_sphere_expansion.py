"""The hard-sphere expansion: a true mixture of hard cores, and one fluid for all the rest."""

import numpy as np

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.errors import InputError
from mixlib.inputs import Array
from mixlib.mixture import Mixture
from mixlib.models.one_fluid import OneFluid
from mixlib.pure.fluid import PureFluid
from mixlib.pure.hard_spheres import carnahan_starling, hard_sphere_mixture
from mixlib.pure.mansoori_ali import MansooriAli
from mixlib.rules.one_fluid import Rule


class HardSphereExpansion(OneFluid):
    """Mansoori and Ali's eq. 27, for any number of components.

    By default the pure fluid is theirs, with hard cores of diameter c·σ (eq. 31). `eos` and `rule`
    swap in others, as in OneFluid. Each core then has the equation's own `diameter(T)`.
    The cores are additive, so a mixture's l12 acts through the rule alone.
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

    def _diameters(self, T: Array) -> Array:
        return self.mixture.sigma * self.eos.diameter(np.divide.outer(T, self.mixture.epsilon))

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        reduced_T, reduced_rho = self._reduced(T, rho, x)
        one_core = carnahan_starling(np.pi / 6 * reduced_rho * self.eos.diameter(reduced_T) ** 3)
        cores = hard_sphere_mixture(rho * PER_CUBIC_ANGSTROM, x, self._diameters(T))
        return cores + (self.eos.helmholtz(reduced_T, reduced_rho) - one_core)

    def max_density(self, T: Array, x: Array) -> Array:
        volume = np.pi / 6 * PER_CUBIC_ANGSTROM * (x * self._diameters(T) ** 3).sum(axis=-1)
        return np.minimum(super().max_density(T, x), 1 / volume)
