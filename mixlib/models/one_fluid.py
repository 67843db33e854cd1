"""One-fluid theory: any pure fluid's equation with any mixing rule."""

import numpy as np

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.inputs import Array, choose
from mixlib.mixture import Mixture
from mixlib.model import Model
from mixlib.models.real_fluids import UNIT, fitted_to
from mixlib.pure.fluid import PureFluid
from mixlib.pure.hard_spheres import CarnahanStarling
from mixlib.pure.lennard_jones import Johnson, KolafaNezbeda, Nicolas
from mixlib.pure.mansoori_ali import MansooriAli
from mixlib.pure.redlich_kwong import RedlichKwong
from mixlib.rules import deiters, mansoori_ely
from mixlib.rules.one_fluid import Rule, apply, hard_sphere_expansion, random_mixing, van_der_waals

EQUATIONS: dict[str, PureFluid] = {
    "kolafa-nezbeda": KolafaNezbeda(),
    "johnson": Johnson(),
    "nicolas": Nicolas(),
    "redlich-kwong": RedlichKwong(),
    "carnahan-starling": CarnahanStarling(),
    "mansoori-ali": MansooriAli(),
}
RULES: dict[str, Rule] = {
    "vdw": van_der_waals,
    "rma": random_mixing,
    "hse": hard_sphere_expansion,
    **deiters.RULES,
    "rma-hard-sphere": mansoori_ely.mean_diameter,
}


class OneFluid(Model):
    """The mixture behaves as one pure fluid, whose ε and σ the rule gives.

    `rule` is a name, or a function (mixture, T, rho, x) -> (epsilon, sigma). A rule that holds
    only up to some density can say so in a method `max_density(mixture, x)`.
    """

    rules = RULES

    def __init__(
        self, mixture: Mixture, eos: str | PureFluid = "kolafa-nezbeda", rule: str | Rule = "vdw"
    ) -> None:
        self.eos = eos if isinstance(eos, PureFluid) else choose("eos", eos, EQUATIONS)
        self.rule = rule if callable(rule) else choose("rule", rule, self.rules)
        default = type(self.eos) is KolafaNezbeda
        self.mixture = fitted_to(mixture, None if default else lambda _: OneFluid(UNIT, eos))
        self.components = mixture.components

    def _depth_and_volume(self, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
        """The imaginary fluid's ε/k, and the volume in m³/mol that reduces its density."""
        epsilon, sigma = apply(self.rule, self.mixture, T, rho, x)
        return epsilon, PER_CUBIC_ANGSTROM * sigma * sigma * sigma

    def _reduced(self, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
        epsilon, volume = self._depth_and_volume(T, rho, x)
        return T / epsilon, rho * volume

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        return self.eos.helmholtz(*self._reduced(T, rho, x))

    def max_density(self, T: Array, x: Array) -> Array:
        epsilon, volume = self._depth_and_volume(T, 0 * T, x)
        limit = self.eos.max_density(T / epsilon) / volume
        if hasattr(self.rule, "max_density"):
            return np.minimum(limit, self.rule.max_density(self.mixture, x))
        return limit

    def check_range(self, T: Array, rho: Array, x: Array) -> None:
        reduced_T, reduced_rho = np.broadcast_arrays(*self._reduced(T, rho, x))
        self.eos.check_range(self.mixture.for_range_check(reduced_T, T, x), reduced_rho)
        if hasattr(self.rule, "check_range"):
            self.rule.check_range(self.mixture, rho, x)
