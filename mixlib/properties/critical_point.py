"""The vapour-liquid critical point of a pure fluid."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import root

from mixlib.constants import R
from mixlib.errors import ConvergenceError, InputError, NoPhaseSplitError
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.derivatives import helmholtz_and_compressibility
from mixlib.properties.failures import by_halves, range_complaints, solving
from mixlib.properties.guard import check_answer
from mixlib.properties.state import checked_state

TEMPERATURES = np.geomspace(1e-2, 1e5, 81)  # wide enough for helium, metals and reduced units
FILLINGS = np.linspace(0.02, 0.5, 25)  # fractions of the maximum density
AROUND = np.linspace(-0.03, 0.03, 7)  # relative changes of the density
TAYLOR = np.linalg.inv(np.vander(AROUND, increasing=True))  # values there to a polynomial's terms


@dataclass(frozen=True)
class CriticalPoint:
    """T in K, p in Pa and the density in mol/m³."""

    T: float
    p: float
    density: float


def critical_point(model: Model, x: ArrayLike | None = None) -> CriticalPoint:
    """Where ∂p/∂ρ and ∂²p/∂ρ² vanish. In a mixture's model, x picks the pure fluid: [1, 0]."""
    _, _, x = checked_state(model, 300.0, 0.0, [1.0] if x is None else x)
    if x.ndim != 1 or np.count_nonzero(x) != 1:
        raise InputError(
            f"x must pick one pure fluid, such as [1, 0], but is {x.tolist()}; "
            "critical_lines gives the critical points of a binary"
        )
    with solving(model, None, x):
        point = _gas_liquid_point(model, x)
    check_answer(model, np.array([point.T]), np.array([point.density]), x[None])
    return point


def pure_critical_points(model: Model, count: int) -> dict[int, CriticalPoint]:
    """The critical points of a model's species by index. One without attraction has none."""
    points = {}
    for species, x in enumerate(np.eye(count)):
        with suppress(NoPhaseSplitError), solving(model, None, x):
            points[species] = _gas_liquid_point(model, x)
    return points


def _gas_liquid_point(model: Model, x: Array) -> CriticalPoint:
    """The hottest critical point that attraction causes, and by preference within range.

    Far from the states that it was made for, an equation can have further loops.
    """
    starts = _tops_of_loops(model, x)
    if not starts:
        raise NoPhaseSplitError(
            f"{type(model).__name__} has no critical point between {TEMPERATURES[0]:g} and "
            f"{TEMPERATURES[-1]:g} K"
        )
    outside = []
    for point in filter(None, (_solve(model, x, start) for start in reversed(starts))):
        if not range_complaints(model, point.T, x[None], np.array([point.density])):
            return point
        outside.append(point)
    if not outside:
        raise ConvergenceError(f"no critical point was found near T = {starts[-1][0]:g} K")
    return outside[0]


def _isotherms(model: Model, T: Array | float, rho: Array, x: Array) -> Array:
    """p/RT of a pure fluid, in the shape of rho."""
    fluid = np.broadcast_to(x, rho.shape + x.shape)
    return rho * helmholtz_and_compressibility(model, np.full(rho.shape, T), rho, fluid)[1]


def isotherm_terms(model: Model, T: float, rho: float, x: Array) -> Array:
    """Z, ∂p/∂ρ and ρ/2·∂²p/∂ρ², the last two over RT."""
    return TAYLOR[:3] @ _isotherms(model, T, rho * (1 + AROUND), x) / rho


def _solve(model: Model, x: Array, start: tuple[float, float]) -> CriticalPoint | None:
    def terms(logarithms: Array) -> Array:
        T, rho = np.exp(logarithms)
        return isotherm_terms(model, T, rho, x)

    with suppress(ConvergenceError):
        options = {"factor": 0.1, "eps": 1e-14}
        found = root(lambda logs: terms(logs)[1:], np.log(start), tol=1e-10, options=options)
        Z, *conditions = terms(found.x).tolist()
        T, rho = np.exp(found.x).tolist()
        if np.abs(conditions).max() < 1e-8 and 0 < Z < 1:
            return CriticalPoint(T, Z * rho * R * T, rho)
    return None


def _tops_of_loops(model: Model, x: Array) -> list[tuple[float, float]]:
    """T and ρ near the top of each range of isotherms that have a loop, coldest first."""
    rho, pressure = np.full((2, len(TEMPERATURES), len(FILLINGS)), np.nan)

    def evaluate(rows: Array) -> None:
        T = TEMPERATURES[rows, None]
        rho[rows] = np.real(model.max_density(T, np.tile(x, (*T.shape, 1)))) * FILLINGS
        pressure[rows] = _isotherms(model, T, rho[rows], x)

    list(by_halves(evaluate, np.arange(len(rho))))  # an isotherm that is refused stays NaN
    slope = np.diff(pressure) / np.diff(rho)
    softest = slope.min(axis=1)
    tops = []
    for row in np.flatnonzero((softest[:-2] < 0) & (softest[1:-1] >= 0) & (softest[2:] > 0)):
        T = float(np.interp(0, softest[row : row + 2], TEMPERATURES[row : row + 2]))
        cell = slope[np.abs(TEMPERATURES - T).argmin()].argmin()
        tops.append((T, rho[row, cell : cell + 2].mean()))
    return tops
