"""The analytic perturbation and variational equation of Mansoori and Ali (1974).

Hard spheres of diameter d = c·σ feel a Lennard-Jones m-n potential to first order in 1/T.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyfit, polyval
from numpy.typing import ArrayLike
from scipy.special import hyp1f1, roots_genlaguerre

from mixlib.errors import ConvergenceError, InputError, RangeWarning
from mixlib.inputs import Array, finite, positive, require
from mixlib.pure.fluid import PureFluid
from mixlib.pure.hard_spheres import carnahan_starling

FITTED_PACKING = 0.9  # The paper states no range. A fit up to here lands near its Table 1.


def power_integral(k: float, eta: ArrayLike) -> Array:
    """f_k(η) of eq. 6: the integral of g(r)·r^(2-k) over Percus-Yevick spheres of diameter 1."""
    power, eta = finite("k", k), finite("eta", eta)
    require((power > 3) & (power <= 100), power, "f_k diverges at k = 3, so k must lie in (3, 100]")
    require((eta >= 0) & (eta < 1), eta, "eta must lie in [0, 1)")
    s, weights = roots_genlaguerre(200, k - 4)
    eta = eta[..., None]
    # Eq. 4 as G = e^(-s)/s² · linear/denominator. The terms of L + S·e^s that cancel at small s
    # are taken out exactly, which leaves the remainder of the exponential series.
    linear, remainder = 1 + 2 * eta + (1 + eta / 2) * s, hyp1f1(1, 4, -s) / 6
    denominator = (1 + 2 * eta) ** 2 - 12 * eta * linear * remainder
    return (linear / denominator) @ (weights / weights.sum()) / ((k - 2) * (k - 3))


@dataclass(frozen=True)
class Series:
    """f_n and f_m as polynomials in η, lowest power first (eqs. 7.1 and 7.2)."""

    n: float
    m: float
    repulsive: tuple[float, ...]
    attractive: tuple[float, ...]

    @property
    def alpha(self) -> float:
        """Eq. 5.1, which is 48 for the 12-6 potential."""
        n, m = self.n, self.m
        return 12 * n / (n - m) * (n / m) ** (m / (n - m))


# Our copy prints C13 as -0.11123. Only -1.1123 fits eq. 6 and gives the paper's critical point.
TABLE_1 = Series(
    n=12,
    m=6,
    repulsive=(0.11263, 0.16289, 0.73202, -1.1123, 1.43691),
    attractive=(0.33359, 0.42548, 0.19218, 0.10650),
)


def refit(
    n: float = 12, m: float = 6, *, top: float = FITTED_PACKING, degrees: tuple[int, int] = (4, 3)
) -> Series:
    """Table 1 for any m-n potential: two polynomials, fitted at 19 packings from 0 to top."""
    if not finite("n", n) > finite("m", m):
        raise InputError(f"the repulsive power n must exceed m = {m:g}, but is {n:g}")
    eta = np.linspace(0, positive("top", top), 19)
    repulsive = polyfit(eta, power_integral(n, eta), degrees[0])
    attractive = polyfit(eta, power_integral(m, eta), degrees[1])
    return Series(n, m, tuple(repulsive.tolist()), tuple(attractive.tolist()))


class MansooriAli(PureFluid):
    """Eq. 9, with the cut-off c a number, a function c(T, rho) or "variational".

    A function gets reduced, possibly complex, arrays, as `helmholtz` does.
    """

    def __init__(
        self, c: float | str | Callable[[Array, Array], Array] = 1.0, *, series: Series = TABLE_1
    ) -> None:
        self.series = series
        self.cutoff: Callable[[Array, Array], Array]
        if callable(c):
            self.cutoff = c
        elif isinstance(c, str) and c == "variational":
            self.cutoff = self._variational_cutoff
        elif isinstance(c, str) or np.ndim(c):
            raise InputError(f"c must be a number, a function or 'variational', but is {c!r}")
        else:
            self._constant = positive("c", c)
            self.cutoff = self._constant_cutoff
        self._follows_density = callable(c)

    def helmholtz(self, T: Array, rho: Array) -> Array:
        c, series = self.cutoff(T, rho), self.series
        eta = np.pi / 6 * rho * c**3
        repulsion = polyval(eta, series.repulsive) / c**series.n
        attraction = polyval(eta, series.attractive) / c**series.m
        return carnahan_starling(eta) + series.alpha * eta / T * (repulsion - attraction)

    def diameter(self, T: Array) -> Array:
        """The cut-off of the dilute gas."""
        zero = np.zeros(np.shape(T))
        c = self.cutoff(T, zero) + zero
        require(np.real(c) > 0, np.real(c), "c(T, 0) must be positive")
        return c

    def max_density(self, T: Array) -> Array:
        limit = super().max_density(T)
        if not self._follows_density:
            return limit

        def impossible(rho: Array) -> Array:  # a user's spheres may swell to fill space, or vanish
            c = np.real(self.cutoff(T, rho))
            return (c <= 0) | (np.pi / 6 * rho * c**3 >= 1)

        return _bisect(impossible, np.real(limit), 30)

    def check_range(self, T: Array, rho: Array) -> None:
        possible = rho < self.max_density(T) * (1 - 1e-12)  # the caller refuses the others
        eta = np.pi / 6 * rho[possible] * self.cutoff(T[possible], rho[possible]) ** 3
        if (eta > FITTED_PACKING).any():
            warnings.warn(
                f"Mansoori and Ali's polynomials hold for packing fractions from 0 to "
                f"{FITTED_PACKING}, but are used at {eta.max():.3g}",
                RangeWarning,
                stacklevel=2,
            )

    def _constant_cutoff(self, T: Array, rho: Array) -> Array:
        return self._constant

    def _stationarity(self, T: Array, rho: Array, c: Array) -> Array:
        """The left side of eq. 19.1, which is ∂A/∂c times c/3η."""
        eta, series = np.pi / 6 * rho * c**3, self.series

        def term(coefficients: tuple[float, ...], k: float) -> Array:
            weights = [(1 + i - k / 3) * value for i, value in enumerate(coefficients)]
            return polyval(eta, weights) / c**k

        potential = term(series.repulsive, series.n) - term(series.attractive, series.m)
        return 2 * (2 - eta) / (1 - eta) ** 3 + series.alpha / T * potential

    def _variational_cutoff(self, T: Array, rho: Array) -> Array:
        """Bisect on the real parts, then take Newton steps, which carry the imaginary ones."""
        T, rho = np.broadcast_arrays(T, rho)
        largest = 1 / np.cbrt(np.maximum(np.pi / 6 * rho.real, 1 / 8))  # c = 2, or no space left
        c = _bisect(lambda c: self._stationarity(T.real, rho.real, c) > 0, largest, 10)
        for _ in range(30):
            value = self._stationarity(T, rho, c)
            step = 1e-7 * c * value / (self._stationarity(T, rho, c * (1 + 1e-7)) - value)
            c = c - step
            # A complex step is far too small to show in |step|, so it is tested on its own.
            floor = np.abs(T.imag / T.real) + np.abs(rho.imag) + np.abs(c.imag)
            moving = (np.abs(step) > 1e-11) | (np.abs(step.imag) > 1e-11 * floor)
            if not moving.any():
                return c
        raise ConvergenceError(
            f"no variational c was found at T* = {T.real[moving].flat[0]:g}, "
            f"ρ* = {rho.real[moving].flat[0]:g}"
        )


def _bisect(beyond: Callable[[Array], Array], high: Array, steps: int) -> Array:
    """A value just short of where `beyond` turns true, between 0 and high."""
    low = np.zeros(np.shape(high))
    for _ in range(steps):
        middle = (low + high) / 2
        above = beyond(middle)
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return low
