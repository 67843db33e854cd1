"""The analytic perturbation and variational equation of Mansoori and Ali (1974).

Hard spheres of diameter d = c·σ feel a Lennard-Jones potential to first order in 1/T.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyfit, polyval
from numpy.typing import ArrayLike
from scipy.special import hyp1f1, roots_genlaguerre

from mixlib.errors import ConvergenceError, InputError, RangeWarning
from mixlib.inputs import Array, positive, require
from mixlib.pure.fluid import PureFluid
from mixlib.pure.hard_spheres import carnahan_starling

FITTED_PACKING = 0.9  # The paper states no range. A fit up to here lands near its Table 1.
ALPHA = 48  # eq. 5.1, for the 12-6 potential


def power_integral(k: float, eta: ArrayLike) -> Array:
    """f_k(η) of eq. 6: the integral of g(r)·r^(2-k) over Percus-Yevick spheres of size 1; k > 3."""
    s, weights = roots_genlaguerre(200, k - 4)
    eta = np.expand_dims(eta, -1)
    # Eq. 4 as G = e^(-s)/s² · linear/denominator. The terms of L + S·e^s that cancel at small s
    # are taken out exactly, which leaves the remainder of the exponential series.
    linear, remainder = 1 + 2 * eta + (1 + eta / 2) * s, hyp1f1(1, 4, -s) / 6
    denominator = (1 + 2 * eta) ** 2 - 12 * eta * linear * remainder
    return (linear / denominator) @ (weights / weights.sum()) / ((k - 2) * (k - 3))


@dataclass(frozen=True)
class Series:
    """f_12 and f_6 as polynomials in η, lowest power first (eqs. 7.1 and 7.2)."""

    repulsive: tuple[float, ...]
    attractive: tuple[float, ...]


# Our copy prints C13 as -0.11123. Only -1.1123 fits eq. 6 and gives the paper's critical point.
TABLE_1 = Series(
    repulsive=(0.11263, 0.16289, 0.73202, -1.1123, 1.43691),
    attractive=(0.33359, 0.42548, 0.19218, 0.10650),
)


def refit(top: float = FITTED_PACKING, degrees: tuple[int, int] = (4, 3)) -> Series:
    """Table 1 afresh: two polynomials, fitted at 19 packings from 0 to top."""
    eta = np.linspace(0, top, 19)
    repulsive = polyfit(eta, power_integral(12, eta), degrees[0])
    attractive = polyfit(eta, power_integral(6, eta), degrees[1])
    return Series(tuple(repulsive), tuple(attractive))


class MansooriAli(PureFluid):
    """Eq. 9, with the cut-off c a number, a function c(T, rho) or "variational".

    A function gets reduced, possibly complex, arrays, as `helmholtz` does.
    """

    def __init__(
        self, c: float | str | Callable[[Array, Array], Array] = 1.0, *, series: Series = TABLE_1
    ) -> None:
        unknown = isinstance(c, str) and c != "variational"
        if unknown or (not isinstance(c, str) and not callable(c) and positive("c", c).ndim):
            raise InputError(f"c must be a number, a function or 'variational', but is {c!r}")
        self.c, self.series = c, series

    def cutoff(self, T: Array, rho: Array) -> Array:
        """c at these states."""
        if isinstance(self.c, str):
            return self._variational_cutoff(*np.broadcast_arrays(T, rho))
        return self.c(T, rho) if callable(self.c) else np.asarray(self.c, dtype=float)

    def helmholtz(self, T: Array, rho: Array) -> Array:
        c = self.cutoff(T, rho)
        eta = np.pi / 6 * rho * c**3
        repulsion = polyval(eta, self.series.repulsive) / c**12
        attraction = polyval(eta, self.series.attractive) / c**6
        return carnahan_starling(eta) + ALPHA * eta / T * (repulsion - attraction)

    def diameter(self, T: Array) -> Array:
        """The cut-off of the dilute gas."""
        zero = np.zeros(np.shape(T))
        c = self.cutoff(T, zero) + zero
        require(np.real(c) > 0, np.real(c), "c(T, 0) must be positive")
        return c

    def max_density(self, T: Array) -> Array:
        limit = super().max_density(T)
        if not callable(self.c):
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

    def _stationarity(self, T: Array, rho: Array, c: Array) -> Array:
        """The left side of eq. 19.1, which is ∂A/∂c times c/3η."""
        eta = np.pi / 6 * rho * c**3

        def term(coefficients: tuple[float, ...], k: float) -> Array:
            weights = [(1 + i - k / 3) * value for i, value in enumerate(coefficients)]
            return polyval(eta, weights) / c**k

        potential = term(self.series.repulsive, 12) - term(self.series.attractive, 6)
        return 2 * (2 - eta) / (1 - eta) ** 3 + ALPHA / T * potential

    def _variational_cutoff(self, T: Array, rho: Array) -> Array:
        """Bisect on the real parts, then take Newton steps, which carry the imaginary ones."""
        largest = 1 / np.cbrt(np.maximum(np.pi / 6 * rho.real, 1 / 8))  # c = 2, or no space left
        c = _bisect(lambda c: self._stationarity(T.real, rho.real, c) > 0, largest, 12)
        for _ in range(5):
            value = self._stationarity(T, rho, c)
            step = 1e-7 * c * value / (self._stationarity(T, rho, c * (1 + 1e-7)) - value)
            c = c - step
        if (moving := np.abs(step) > 1e-11).any():
            raise ConvergenceError(
                f"no variational c was found at T* = {T[moving][0].real:g}, "
                f"ρ* = {rho[moving][0].real:g}"
            )
        return c


def _bisect(beyond: Callable[[Array], Array], high: Array, steps: int) -> Array:
    """A value just short of where `beyond` turns true, between 0 and high."""
    low = np.zeros(np.shape(high))
    for _ in range(steps):
        middle = (low + high) / 2
        above = beyond(middle)
        low = np.where(above, low, middle)
        high = np.where(above, middle, high)
    return low
