"""The implicit, density-dependent rules of Mansoori and Ely (Tables 2-4, eqs. 31-33)."""

from math import comb

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.errors import NoRootError
from mixlib.inputs import Array, choose, fractions, positive
from mixlib.mixture import Mixture, in_order, pair_sum
from mixlib.model import Model
from mixlib.models.one_fluid import OneFluid
from mixlib.pure.fluid import PureFluid
from mixlib.structure.first_shell import row_sum
from mixlib.structure.kirkwood_buff import partial_stiffness

_NODES, _WEIGHTS = leggauss(24)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
# Central differences of order 10. A real stencil leaves the imaginary part free for the solvers.
_SIDES = np.arange(1, 6)
_SLOPE = np.array([(-1) ** (k + 1) * comb(10, 5 + k) / comb(10, 5) / k for k in range(1, 6)])


def pure_integral(eos: PureFluid, T: Array, rho: Array) -> Array:
    """A pure fluid's G/σ³ = Δ/(ρσ³) in reduced units, where Δ = ρkT·κ_T - 1."""
    step = (6 / np.pi / eos.diameter(T) ** 3 - rho) / 50
    points = rho[..., None] + step[..., None] * np.r_[0, _SIDES, -_SIDES]
    a = eos.helmholtz(T[..., None], points)
    above, below = a[..., 1:6] - a[..., :1], a[..., 6:] - a[..., :1]
    slope = (above - below) @ _SLOPE / step
    curvature = (above + below) @ (2 * _SLOPE / _SIDES)
    virial = 2 * slope + rho * curvature / step**2
    return -virial / (1 + rho * virial)


class CompressibilityRule(Model):
    """Conformal fluids whose sizes make them as compressible as the mixture that they imply.

    `fluids` is "one" for CSA(1F) and "many" for CSA(cF). The εσ³ of each is that of van der Waals.

    The rule defines only the compressibility. We integrate that twice along the isotherm, from
    the ideal gas, to a Helmholtz energy. So the rule needs a root at every lower density too,
    and a liquid below its critical temperature is out of reach; `shortcut` still works there.
    With attractions CSA(cF) can have several roots or none, above all where a Δ is near zero.
    """

    def __init__(
        self, mixture: Mixture, eos: str | PureFluid = "kolafa-nezbeda", fluids: str = "one"
    ) -> None:
        fitted = OneFluid(mixture, eos)
        self.eos, self.mixture, self.components = fitted.eos, fitted.mixture, fitted.components
        self.many = choose("fluids", fluids, {"one": False, "many": True})
        self._volumes = self.mixture.sigma_ij**3

    def _average(self, x: Array, pairs: Array) -> Array:
        return row_sum(x, pairs) if self.many else pair_sum(x, pairs)[..., None]

    def _balance(self, h: Array, heat: Array, rho: Array, x: Array) -> tuple[Array, Array]:
        """The rule's error and each fluid's Δ. Here h is σ³, heat is kT/εσ³, and rho is in Å⁻³."""
        G = pure_integral(self.eos, heat * h, rho * h)
        pairs = self._volumes * (G[..., None] + G[..., None, :]) / 2  # G_ij, from eq. 23
        delta = rho * h * G
        # Both forms are divided by the size of Δ. As printed, they read 1 = 1 wherever Δ = 0.
        if self.many:
            neighbours = (pairs @ (x / (1 + delta))[..., None])[..., 0]
            size = np.sqrt(np.sum(G * G, axis=-1, keepdims=True))
            return (G - neighbours * (1 + delta) / h) / size, delta
        share = x * partial_stiffness(rho[..., None] * pairs, x)
        mean = np.sum(x @ self._volumes * share, axis=-1) / share.sum(axis=-1)
        return 1 - mean[..., None] / h, delta

    def _solve(self, T: Array, rho: Array, x: Array) -> tuple[Array, Array, Array]:
        """ε/k, σ³ and Δ of each fluid by Newton's method, or NaN if it finds no stable root."""
        depth = self._average(x, self.mixture.at(T).epsilon_ij * self._volumes)
        state = T[..., None] / depth, rho[..., None] * PER_CUBIC_ANGSTROM, x
        # Van der Waals' sizes suit a gas. In a liquid all the fluids are nearly of one size.
        mean = pair_sum(x, self._volumes)[..., None]
        dense = np.minimum((state[1] * mean).real / 0.8, 1)
        h = 1 / ((1 - dense) / self._average(x, self._volumes) + dense / mean) + 0 * state[0]
        unit, settled = np.eye(h.shape[-1]), np.zeros(h.shape[:-1], dtype=int)
        with np.errstate(all="ignore"):
            for _ in range(20):
                error, delta = self._balance(h, *state)
                moved = [self._balance(h * (1 + 1e-6 * row), *state)[0] - error for row in unit]
                slopes = np.stack(moved, axis=-1) / 1e-6
                usable = np.abs(np.linalg.det(slopes)) > 0
                slopes[~usable] = unit
                step = np.linalg.solve(slopes, error[..., None])[..., 0]
                size = np.abs(step).max(axis=-1)
                h = h * (1 - step / np.maximum(1, size / 0.1)[..., None])
                # The imaginary part lags behind the real one, so it gets one step more.
                settled = np.where(usable & (size < 1e-8), settled + 1, 0)
                if np.all((settled > 1) | np.isnan(size)):
                    break
            fits = np.real(state[1] * h) < self.eos.max_density(np.real(state[0] * h))
            sound = (settled > 1) & (fits & (delta.real > -1)).all(axis=-1)
            h, delta = (np.where(sound[..., None], each, np.nan) for each in (h, delta))
            return depth / h, h, delta

    def equivalent(self, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
        """ε/k and σ of the imaginary fluids, on a last axis, at the given states alone."""
        T, rho, x = map(np.asarray, (T, rho, x))
        epsilon, h, _ = self._solve(T, rho, x)
        if (lost := np.isnan(h).any(axis=-1)).any():
            T, rho = (np.broadcast_to(each, lost.shape)[lost][0] for each in (T, rho))
            raise NoRootError(
                "no stable root of the compressibility rule was found at "
                f"T = {T:g} K, rho = {rho:g} mol/m³"
            )
        return epsilon, np.cbrt(h)

    def _reduced(self, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
        epsilon, sigma = self.equivalent(T, rho, x)
        number_density = np.expand_dims(rho, -1) * PER_CUBIC_ANGSTROM
        return np.expand_dims(T, -1) / epsilon, number_density * sigma**3

    def shortcut(self, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
        """Z and the residual U/(nRT) of the imaginary fluids. No one free energy gives both."""
        x = fractions(in_order("x", x, self.mixture.names), self.components)
        T, rho = self._reduced(positive("T", T), positive("rho", rho), x)
        Z = 1 + self.eos.helmholtz(T, rho * (1 + 1e-30j)).imag / 1e-30
        U = -self.eos.helmholtz(T * (1 + 1e-30j), rho).imag / 1e-30
        return self._mean(x, Z), self._mean(x, U)

    def _mean(self, x: Array, each: Array) -> Array:
        return np.sum(x * each, axis=-1) if self.many else each[..., 0]

    def _isotherm(self, T: Array, rho: Array, x: Array) -> Array:
        """(∂p/∂ρ)/kT - 1 at the quadrature's nodes, from zero density to rho."""
        T = np.asarray(T)[..., None]
        rho = np.multiply.outer(rho, _NODES)
        x = x[..., None, :]
        delta = self._solve(T, rho, x)[2]
        with np.errstate(invalid="ignore"):
            return self._mean(x, -delta / (1 + delta))

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        return self._isotherm(T, rho, x) @ (_WEIGHTS * (1 / _NODES - 1))

    def max_density(self, T: Array, x: Array) -> Array:
        # As Δ tends to -1, the one fluid's σ³ rises to the largest eigenvalue of x_j·σ_ij³.
        h = np.linalg.eigvals(self._volumes * x[..., None, :]).real.max(axis=-1)
        depth = self.mixture.moment(T, x, 1, 3)
        return 0.9 * self.eos.max_density(T * h / depth) / (PER_CUBIC_ANGSTROM * h)

    def check_range(self, T: Array, rho: Array, x: Array) -> None:
        # A jump to another root shows as a Legendre series that does not die away.
        series = self._isotherm(T, rho, x) * _WEIGHTS @ legvander(2 * _NODES - 1, len(_NODES) - 1)
        broken = ~(np.abs(series[..., -2:]).max(axis=-1) < 1e-5 * (1 + np.abs(series[..., 0])))
        if broken.any():
            raise NoRootError(
                "the compressibility rule has no stable, smooth root all the way from zero density "
                f"to rho = {rho[broken][0]:g} mol/m³ at T = {T[broken][0]:g} K"
            )
        self.eos.check_range(*self._reduced(T, rho, x))
