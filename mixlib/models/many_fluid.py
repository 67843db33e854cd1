"""c-fluid theory: one imaginary pure fluid for each species."""

import numpy as np

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.inputs import Array, choose
from mixlib.mixture import Mixture
from mixlib.model import Model
from mixlib.models.one_fluid import equation_and_mixture
from mixlib.pure.fluid import PureFluid
from mixlib.rules.mansoori_ely import MANY_FLUID_RULES
from mixlib.rules.one_fluid import Rule, with_real_depths


class ManyFluid(Model):
    """The mole-fraction average of c pure fluids, all at the mixture's T and number density.

    `rule` is "vdw", "apm", "wilson" or "apm-hard-sphere" (Mansoori and Ely, Tables 3 and 4), or a
    function (mixture, T, rho, x) -> (epsilon, sigma) whose results have the shape of x.

    The fluid of the largest species fills up first, however rare that species is. So a dense
    mixture of very unlike sizes can lie beyond `max_density`.
    """

    def __init__(
        self, mixture: Mixture, eos: str | PureFluid = "kolafa-nezbeda", rule: str | Rule = "vdw"
    ) -> None:
        self.eos, self.mixture = equation_and_mixture(eos, mixture)
        self.components = mixture.components
        self.rule = rule if callable(rule) else choose("rule", rule, MANY_FLUID_RULES)
        self._rule = with_real_depths(self.rule, self.mixture)

    def _fluids(self, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
        """Each fluid's kT/ε, and the volume in m³/mol that reduces its density."""
        epsilon, sigma = self._rule(self.mixture, T, rho, x)
        return np.asarray(T)[..., None] / epsilon, PER_CUBIC_ANGSTROM * sigma * sigma * sigma

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        T, volume = self._fluids(T, rho, x)
        rho = np.asarray(rho)[..., None] * volume
        # An absent species' fluid may be overfull. That spoils only its own chemical potential.
        fits = np.real(rho) < self.eos.max_density(np.real(T))
        each = x * self.eos.helmholtz(T, np.where(fits, rho, 0))
        return np.where(fits | (x == 0), each, np.nan).sum(axis=-1)

    def max_density(self, T: Array, x: Array) -> Array:
        T, volume = self._fluids(T, np.zeros(np.shape(T)), x)
        return np.where(x == 0, np.inf, self.eos.max_density(T) / volume).min(axis=-1)

    def check_range(self, T: Array, rho: Array, x: Array) -> None:
        reduced_T, volume = self._fluids(T, rho, x)
        T = self.mixture.for_range_check(reduced_T, T, x)
        self.eos.check_range(T[x > 0], (rho[..., None] * volume)[x > 0])
