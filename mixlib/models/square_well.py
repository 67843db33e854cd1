"""Deiters' square-well equation of state (1987, eqs. 33-35), with refitted coefficients.

The paper does not print its p_jkl. Those used here keep its form, but were fitted to reference
equations of simple fluids by scripts/fit_pure_fluids.py. So ε, σ and c published for the original
equation do not apply: take them from data/reference/pure_parameters.csv, or fit your own.
"""

import warnings
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.polynomial.polynomial import polyval3d
from numpy.typing import ArrayLike

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.errors import InputError, RangeWarning
from mixlib.inputs import Array, finite, positive
from mixlib.mixture import Mixture, pair_sum, require_mixture
from mixlib.model import Model
from mixlib.models.real_fluids import UNIT, fitted_to
from mixlib.resources import reference_rows
from mixlib.rules.deiters import DeitersRule

C0 = 0.6887
CLOSE_PACKING = np.pi * np.sqrt(2) / 6  # ξ at ρ = b/V = 1
PAPERS_RULE = DeitersRule("square-well", quasichemical=True)

# Where the refit is trusted: a little beyond its data.
TEMPERATURES = (0.45, 80.0)  # ckT/ε
ANISOTROPIES = (0.95, 1.25)
DENSEST = 0.75  # b/V


@cache
def refitted_coefficients() -> Array:
    """p_jkl, with j, k and l as the three axes."""
    rows = reference_rows("square_well_refit.csv")
    powers = np.array([[int(row[index]) for index in "jkl"] for row in rows])
    coefficients = np.zeros(powers.max(axis=0) + 1)
    coefficients[tuple(powers.T)] = [float(row["p"]) for row in rows]
    coefficients.flags.writeable = False
    return coefficients


class SquareWell(Model):
    """Eq. 33 with refitted p_jkl. The covolume is b = N·σ³/√2, the volume at close packing.

    anisotropy: c, which is 1 for spheres; one number, or one for each species.
    rule: how ε is averaged. The default is the paper's, eqs. 27-30 with eq. 16, for binaries.
    coefficients: p_jkl to use in place of the refitted ones, with j, k and l as the three axes.
    """

    def __init__(
        self,
        mixture: Mixture,
        anisotropy: ArrayLike = 1.0,
        *,
        rule: DeitersRule = PAPERS_RULE,
        coefficients: ArrayLike | None = None,
    ) -> None:
        self.components = require_mixture(mixture).components
        c = positive("anisotropy", anisotropy)
        if c.shape not in ((), mixture.sigma.shape):
            raise InputError(
                f"anisotropy must be one number or {mixture.components}, but is {c.tolist()}"
            )
        if not isinstance(rule, DeitersRule):
            raise InputError(f"rule must be a DeitersRule, such as DeitersRule(3), but is {rule!r}")
        self.anisotropy = np.full(mixture.components, c)
        factors = rule.size_factors(mixture.components) / self.anisotropy**2  # eq. 38
        self.rule = replace(rule, psi=factors.tolist())
        self.refitted = coefficients is None
        self.coefficients = (
            refitted_coefficients() if coefficients is None else finite("p_jkl", coefficients)
        )
        if self.coefficients.ndim != 3:
            raise InputError(f"p_jkl needs three axes, but has the shape {self.coefficients.shape}")
        self.mixture = fitted_to(
            mixture, lambda i: SquareWell(UNIT, self.anisotropy[i], coefficients=coefficients)
        )

    def _reduced(self, T: Array, rho: Array, x: Array) -> tuple[Array, Array, Array]:
        """ckT/ε, b/V and c."""
        epsilon, sigma = self.rule(self.mixture, T, rho, x)
        c = x @ self.anisotropy  # eq. 34
        return c * T / epsilon, rho * (PER_CUBIC_ANGSTROM / np.sqrt(2) * sigma * sigma * sigma), c

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        T, rho, c = np.broadcast_arrays(*self._reduced(T, rho, x))
        xi, coldness, shape = CLOSE_PACKING * rho, 1 / T, c - 1
        repulsion = c * C0 * xi * (4 - 3 * xi) / (1 - xi) ** 2
        dilute = 7.0794046 * (1 - 0.697816 * shape**2) ** 2 * T * (np.exp(coldness) - 1)
        series = polyval3d(rho, coldness, shape, self.coefficients)
        return repulsion - rho * coldness / c * (dilute + series)

    def max_density(self, T: Array, x: Array) -> Array:
        covolume = PER_CUBIC_ANGSTROM / np.sqrt(2) * pair_sum(x, self.mixture.sigma_ij**3)
        return np.minimum(1 / covolume, self.rule.max_density(self.mixture, x))

    def check_range(self, T: Array, rho: Array, x: Array) -> None:
        self.rule.check_range(self.mixture, rho, x)
        T, rho, c = np.broadcast_arrays(*self._reduced(T, rho, x))
        outside = (np.clip(T, *TEMPERATURES) != T) | (np.clip(c, *ANISOTROPIES) != c)
        outside |= rho > DENSEST
        if self.refitted and outside.any():
            warnings.warn(
                f"ckT/ε = {T[outside][0]:.3g}, b/V = {rho[outside][0]:.3g}, c = {c[outside][0]:.3g}"
                f" is outside the range of the refitted square-well equation: ckT/ε in "
                f"{TEMPERATURES}, b/V up to {DENSEST} and c in {ANISOTROPIES}",
                RangeWarning,
                stacklevel=4,
            )
