"""Fit a real fluid's ε, σ and m to any model's pure fluid.

Every model here obeys corresponding states. So its fluid with ε = σ = 1 stands for all the others.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import least_squares

from mixlib.equilibria.saturation import saturation
from mixlib.errors import InputError, MixlibWarning, NoPhaseSplitError
from mixlib.fluid_table import LARGEST_MISS, OWN_CONSTANTS, Constants, Fluid, reference_states
from mixlib.inputs import Array
from mixlib.mixture import Mixture, deepening, require_mixture
from mixlib.model import Model
from mixlib.properties.critical_point import CriticalPoint, critical_point
from mixlib.properties.density import density

UNIT = Mixture([1.0], [1.0])
HOT_GAS = 150  # K, from which hydrogen and helium are fitted
quietly = partial(warnings.catch_warnings, action="ignore", category=MixlibWarning)


@dataclass(frozen=True)
class ReducedFluid:
    """A model of UNIT, and the constants that make it most like a real fluid.

    Two are equal if their `energies` at some test states are, so that they share their fits.
    """

    model: Model = field(compare=False)
    energies: tuple[float, ...] = ()

    @cached_property
    def critical(self) -> CriticalPoint:
        """Its critical point. One without attraction raises NoPhaseSplitError."""
        with quietly():
            return critical_point(self.model)

    @cached_property
    def _curve(self) -> CubicSpline:
        """ln p and the liquid's ln ρ at saturation, against -1/T."""
        T = self.critical.T * np.linspace(0.3, 0.99, 70)
        with quietly():
            curve = saturation(self.model, T, errors="nan")
        found = np.isfinite(curve.p)
        return CubicSpline(-1 / T[found], np.log([curve.p, curve.liquid_density]).T[found])

    def match_critical(self, Tc: float, pc: float, omega: float | None) -> Constants:
        """ε and σ put the critical point at Tc in K and pc in Pa, and m gives it ω."""
        epsilon = Tc / self.critical.T
        sigma = np.cbrt(self.critical.p * epsilon / pc)
        if omega is None:
            return epsilon, sigma, 0.0
        if not -0.4 <= omega <= 1.5:
            raise InputError(f"an acentric factor must lie between -0.4 and 1.5, but is {omega:g}")
        # By ω's definition, the vapour pressure at 0.7 Tc is pc/10^(1 + ω).
        slopes = np.linspace(3, -0.9, 1000)
        depth = deepening(np.array(0.7), slopes)
        p = depth * np.exp(self._curve(-depth / (0.7 * self.critical.T))[:, 0])
        return epsilon, sigma, np.interp(-1 - omega, np.log10(p / self.critical.p), slopes)

    def match_liquid(self, Tc: float, T: Array, p: Array, rho: Array) -> tuple[Constants, float]:
        """The fit to vapour pressures and liquid densities, and its larger mean error."""

        def errors(constants: Array) -> Array:
            epsilon, sigma, m = constants
            depth = epsilon * deepening(T / Tc, m)
            ln_p, ln_rho = self._curve(np.clip(-depth / T, *self._curve.x[[0, -1]])).T
            return np.r_[ln_p + np.log(depth / p), ln_rho - np.log(rho)] - 3 * np.log(sigma)

        start = [1.03 * Tc / self.critical.T, np.cbrt(2 * self.critical.density / rho[-1]), 0.2]
        mean_error = {"loss": "soft_l1", "f_scale": 0.005}  # not the mean square
        best = least_squares(
            errors, start, bounds=([0, 0, -1], np.inf), x_scale="jac", **mean_error
        )
        return tuple(best.x), np.abs(np.expm1(best.fun)).reshape(2, -1).mean(axis=1).max()

    def match_gas(self, Tc: float, T: Array, p: Array, rho: Array) -> tuple[Constants, float]:
        """The fit to a hot gas's densities with m = 0, and its mean error."""
        T, p, rho = (each[T >= HOT_GAS] for each in (T, p, rho))

        def errors(logarithms: Array) -> Array:
            epsilon, volume = np.exp(logarithms)
            return density(self.model, T / epsilon, p * volume / epsilon, [1]) / (volume * rho) - 1

        start = np.log([Tc / self.critical.T, 2 * self.critical.density / rho.max()])
        with quietly():
            best = least_squares(errors, start, bounds=(start - 2, start + 2), diff_step=1e-6)
        return (np.exp(best.x[0]), np.exp(best.x[1] / 3), 0.0), np.abs(best.fun).mean()


@lru_cache(maxsize=1024)
def _constants(equation: ReducedFluid, fluid: Fluid, match: str) -> Constants:
    """The constants of a fluid of the table. One that the equation misses is refused."""
    try:
        if match == "critical" and not fluid.quantum:
            return equation.match_critical(fluid.Tc, 1e6 * fluid.pc, fluid.omega)
        fit = equation.match_gas if fluid.quantum else equation.match_liquid
        constants, miss = fit(fluid.Tc, *reference_states()[fluid.name])
    except NoPhaseSplitError:  # without attraction there is nothing to fit
        return fluid.constants[match]
    if not miss <= LARGEST_MISS:
        raise InputError(
            f"this equation's best fit to {fluid.label} misses its vapour pressures or densities by"
            f" {100 * miss:.1f} % on average, and the limit is {100 * LARGEST_MISS:g} %. "
            + OWN_CONSTANTS
        )
    return constants


def fitted_to(mixture: Mixture, pure: Callable[[int], Model] | None = None) -> Mixture:
    """The mixture, with any named fluids fitted to a model's own equation.

    `pure(i)` is that model of UNIT, for the species i. Without it, the equation is the default.
    """
    if not require_mixture(mixture).fluids:
        return mixture
    constants = []
    for species, fluid in enumerate(mixture.fluids):
        if pure is None:
            constants.append(fluid.constants[mixture.match])
            continue
        model, T, x = pure(species), np.array([0.8, 1.3, 4.0]), np.ones((3, 1))
        energies = model.helmholtz(T, model.max_density(T, x) * [0.5, 0.1, 0.3], x)
        constants.append(_constants(ReducedFluid(model, tuple(energies)), fluid, mixture.match))
    return Mixture.of_fluids(mixture.fluids, constants, mixture.k_ij, mixture.l_ij, mixture.match)
