"""Deiters' (1987) mixing rule, whose exponent γ falls with density, and his combining rules."""

import warnings
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.errors import InputError, RangeWarning
from mixlib.inputs import Array, choose, finite, positive
from mixlib.mixture import Mixture, pair_sum
from mixlib.structure.interpolations import (
    INTERPOLATIONS,
    MAX_DIAMETER_RATIO,
    MAX_PACKING,
    interpolated_exponent,
)

HIGHEST_PACKING = 0.9  # eq. 16 has a pole at ξ = 1
FAR_OUTSIDE = 1.4  # warn at this multiple of the stated range, which dense liquids exceed a little


@dataclass(frozen=True)
class DeitersRule:
    """ε averaged with the weights σ^γ (eq. 12), and σ³ averaged as van der Waals did (eq. 2).

    exponent: a constant γ, or the attraction whose interpolation gives γ: "square-well"
        (eq. 16), "lj-minimum" (eq. 21) or "lj-zero" (eq. 24). These three are for binaries.
    density_only: keep only the interpolation's leading term (eq. 17, 22 or 25), which takes
        any number of components.
    quasichemical: let strong pairs be more frequent than chance (eqs. 27-30). For binaries.
        Its contact sites follow from the pure diameters alone, whatever σ12 is.
    psi: the factor on σ22/σ11 in the weights (eq. 38), or one factor for each species' diameter.
    additive_packing: take ξ from Σ x_i σ_ii³, as eq. 18 says. The default takes it from the σ³
        of eq. 2, as the paper's own calculations do (Table 3, eqs. 33 and A11).
    """

    exponent: float | str = "lj-minimum"
    _: KW_ONLY
    density_only: bool = False
    quasichemical: bool = False
    psi: float | Sequence[float] = 1.0
    additive_packing: bool = False

    def __post_init__(self) -> None:
        if isinstance(self.exponent, str):
            choose("exponent", self.exponent, INTERPOLATIONS)
        elif finite("exponent", self.exponent).ndim:
            raise InputError(f"exponent must be one number or a name, not {self.exponent}")
        psi = positive("psi", self.psi)
        if psi.ndim > 1:
            raise InputError(f"psi must be a number or one for each species, not {self.psi}")
        object.__setattr__(self, "psi", tuple(psi.tolist()) if psi.ndim else float(psi))

    def __call__(
        self, mixture: Mixture, T: ArrayLike, rho: ArrayLike, x: ArrayLike
    ) -> tuple[Array, Array]:
        """ε/k and σ of the pure fluid that stands for the mixture."""
        x, diameters = np.asarray(x), self._diameters(mixture)
        gamma, depths = self._gamma(mixture, rho, x), mixture.at(T).epsilon_ij
        if self.quasichemical and mixture.components > 1:
            epsilon = _quasichemical_energy(depths, diameters, gamma, T, x)
        else:
            # ψ moves the unlike diameters along with the like ones.
            moved = np.add.outer(diameters, diameters) / np.add.outer(mixture.sigma, mixture.sigma)
            sizes = np.exp(np.multiply.outer(gamma, np.log(moved * mixture.sigma_ij)))
            weights = x[..., :, None] * x[..., None, :] * sizes
            epsilon = (weights * depths).sum((-2, -1)) / weights.sum((-2, -1))  # eq. 12
        return epsilon, pair_sum(x, mixture.sigma_ij**3) ** (1 / 3)  # eq. 2, the same as eq. 35

    def gamma(self, mixture: Mixture, rho: ArrayLike, x: ArrayLike) -> Array:
        """The exponent at the density `rho` in mol/m³."""
        return self._gamma(mixture, rho, x) + np.zeros_like(self._packing(mixture, rho, x))

    def max_density(self, mixture: Mixture, x: Array) -> Array:
        """The density in mol/m³ up to which the exponent can be evaluated."""
        limit = HIGHEST_PACKING if isinstance(self.exponent, str) else np.inf
        return limit / self._packing(mixture, 1.0, x).real

    def check_range(self, mixture: Mixture, rho: Array, x: Array) -> None:
        """Warn where an interpolation for γ is used far outside the range behind it."""
        xi = np.max(self._packing(mixture, rho, x), initial=0)
        diameters = self._diameters(mixture)
        ratio = diameters.max() / diameters.min()
        far = max(xi / MAX_PACKING, ratio / MAX_DIAMETER_RATIO) > FAR_OUTSIDE
        if far and ratio > 1 and isinstance(self.exponent, str):
            warnings.warn(
                f"Deiters' exponent was fitted up to a packing fraction of {MAX_PACKING} and a "
                f"diameter ratio of {MAX_DIAMETER_RATIO}, but is used at {xi:.3g} and {ratio:.3g}",
                RangeWarning,
                stacklevel=4,
            )

    def size_factors(self, components: int) -> Array:
        """ψ as one factor for each species' diameter."""
        if self.psi == 1:
            return np.ones(components)
        factors = np.array([1.0, self.psi] if isinstance(self.psi, float) else self.psi)
        if len(factors) != components:
            raise InputError(
                f"psi = {self.psi} is for {len(factors)} components, not for {components}"
            )
        return factors

    def _diameters(self, mixture: Mixture) -> Array:
        if self.quasichemical and mixture.components > 2:
            raise InputError(
                "Deiters' quasichemical eqs. 27-30 hold for two components only, "
                f"not for {mixture.components}"
            )
        return mixture.sigma * self.size_factors(mixture.components)

    def _packing(self, mixture: Mixture, rho: ArrayLike, x: ArrayLike) -> Array:
        cubes = mixture.sigma_ij**3
        volume = np.matmul(x, cubes.diagonal()) if self.additive_packing else pair_sum(x, cubes)
        return np.pi / 6 * PER_CUBIC_ANGSTROM * np.multiply(rho, volume)

    def _gamma(self, mixture: Mixture, rho: ArrayLike, x: ArrayLike) -> Array:
        if not isinstance(self.exponent, str):
            return np.asarray(self.exponent)
        xi = self._packing(mixture, rho, x)
        if self.density_only or mixture.components == 1:
            return INTERPOLATIONS[self.exponent].alpha(xi)
        return interpolated_exponent(self._diameters(mixture), x, xi, self.exponent)


def _quasichemical_energy(
    epsilon: Array, diameters: Array, gamma: Array, T: ArrayLike, x: Array
) -> Array:
    """ε of eq. 29. Only ratios of the contact sites s count, so s11 = 1."""
    ratio = diameters[1] / diameters[0]
    s22 = np.exp(gamma * np.log(ratio))  # eq. 30
    s12 = np.exp(gamma * np.log(2 * ratio / (1 + ratio)))
    e11 = epsilon[..., 0, 0]
    e12 = epsilon[..., 0, 1] / s12
    e22 = epsilon[..., 1, 1] / s22
    q1 = x[..., 0] / (x[..., 0] + x[..., 1] * s22)
    q2 = 1 - q1
    exchange = (2 * e12 - e11 - e22) * (2 * s12 + 1 + s22) / 4
    unlike = q1 * q2 * 2 / (1 + np.sqrt(1 + 4 * q1 * q2 * (np.exp(-exchange / T) - 1)))  # q1·q2·W
    per_site = e11 * (q1 - unlike) + 2 * e12 * unlike + e22 * (q2 - unlike)  # eq. 27
    molecules = (q1 - unlike) + 2 * unlike / s12 + (q2 - unlike) / s22  # eq. 28
    return per_site / molecules


def combine(epsilon: ArrayLike, sigma: ArrayLike, theta: float, zeta: float) -> Mixture:
    """The binary with ε12 = θ·√(ε11·ε22) and b12 = ζ·(b11 + b22)/2 (eqs. 36 and 37), for b ∝ σ³."""
    sigma = positive("sigma", sigma)
    sigma12 = np.cbrt(positive("zeta", zeta) * np.mean(sigma**3))
    return Mixture(epsilon, sigma, 1 - positive("theta", theta), 1 - sigma12 / sigma.mean())


def predicted_psi(sigma: ArrayLike, zeta: float) -> float:
    """ψ of eq. 39, from the partial covolumes of the two species at infinite dilution."""
    covolumes = np.power(sigma, 3)
    first, second = 1 + (zeta - 1) * covolumes.sum() / covolumes  # each over its pure covolume
    if min(first, second) <= 0:
        raise InputError(f"zeta = {zeta} makes a partial covolume negative, so eq. 39 gives no psi")
    return second / first


RULES = {
    "deiters": DeitersRule("lj-minimum"),
    "deiters-lj-zero": DeitersRule("lj-zero"),
    "deiters-square-well": DeitersRule("square-well"),
    "deiters-density-only": DeitersRule("lj-minimum", density_only=True),
    "deiters-quasichemical": DeitersRule("lj-minimum", quasichemical=True),
}
