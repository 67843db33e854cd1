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
from mixlib.rules.one_fluid import (
    Rule,
    hard_sphere_expansion,
    random_mixing,
    van_der_waals,
    with_real_depths,
)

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
    **mansoori_ely.RULES,
}


def equation_and_mixture(eos: str | PureFluid, mixture: Mixture) -> tuple[PureFluid, Mixture]:
    """The pure fluid's equation, and the mixture with any named fluids fitted to it."""
    eos = eos if isinstance(eos, PureFluid) else choose("eos", eos, EQUATIONS)
    if type(eos) is KolafaNezbeda:
        return eos, fitted_to(mixture)
    return eos, fitted_to(mixture, lambda _: OneFluid(UNIT, eos))


class OneFluid(Model):
    """The mixture behaves as one pure fluid, whose ε and σ the rule gives.

    `rule` is a name, or a function (mixture, T, rho, x) -> (epsilon, sigma). A rule that holds
    only up to some density can say so in a method `max_density(mixture, x)`.
    """

    def __init__(
        self, mixture: Mixture, eos: str | PureFluid = "kolafa-nezbeda", rule: str | Rule = "vdw"
    ) -> None:
        self.eos, self.mixture = equation_and_mixture(eos, mixture)
        self.components = mixture.components
        self.rule = rule if callable(rule) else choose("rule", rule, RULES)
        self._rule = with_real_depths(self.rule, self.mixture)

    def _depth_and_volume(self, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
        epsilon, sigma = self._rule(self.mixture, T, rho, x)
        return epsilon, sigma * sigma * sigma

    def _reduced(self, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
        epsilon, volume = self._depth_and_volume(T, rho, x)
        return T / epsilon, rho * (PER_CUBIC_ANGSTROM * volume)

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        return self.eos.helmholtz(*self._reduced(T, rho, x))

    def max_density(self, T: Array, x: Array) -> Array:
        epsilon, volume = self._depth_and_volume(T, np.zeros(np.shape(T)), x)
        limit = self.eos.max_density(T / epsilon) / (PER_CUBIC_ANGSTROM * volume)
        if hasattr(self.rule, "max_density"):
            return np.minimum(limit, self.rule.max_density(self.mixture, x))
        return limit

    def check_range(self, T: Array, rho: Array, x: Array) -> None:
        reduced_T, reduced_rho = np.broadcast_arrays(*self._reduced(T, rho, x))
        self.eos.check_range(self.mixture.for_range_check(reduced_T, T, x), reduced_rho)
        if hasattr(self.rule, "check_range"):
            self.rule.check_range(self.mixture, rho, x)
