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
from mixlib.properties.derivatives import density_derivatives, helmholtz_and_compressibility
from mixlib.properties.failures import by_halves, range_complaints, solving
from mixlib.properties.guard import check_answer, require_model
from mixlib.properties.state import checked_state

TEMPERATURES = np.geomspace(1e-2, 1e5, 81)  # wide enough for helium, metals and reduced units
FILLINGS = np.linspace(0.02, 0.5, 25)  # fractions of the maximum density


@dataclass(frozen=True)
class CriticalPoint:
    """T in K, p in Pa and the density in mol/m³."""

    T: float
    p: float
    density: float


def critical_point(model: Model, x: ArrayLike | None = None) -> CriticalPoint:
    """Where ∂p/∂ρ and ∂²p/∂ρ² vanish. In a mixture's model, x picks the pure fluid: [1, 0]."""
    require_model(model)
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
    for start in reversed(starts):
        point = _solve(model, x, start)
        if point is None or not 0 < point.p < point.density * R * point.T:
            continue
        if not range_complaints(model, np.array([point.T]), np.array([point.density]), x[None]):
            return point
        outside.append(point)
    if not outside:
        raise ConvergenceError(f"no critical point was found near T = {starts[-1][0]:g} K")
    return outside[0]


def _solve(model: Model, x: Array, start: tuple[float, float]) -> CriticalPoint | None:
    def conditions(logarithms: Array) -> tuple[Array, Array]:
        T, rho = np.exp(logarithms + 1e-6 * np.eye(3, 2, -1)).T
        _, first, second, third = density_derivatives(model, T, rho, np.tile(x, (3, 1)), 3)
        values = np.array([1 + 2 * first + second, 2 * first + 4 * second + third])
        return values[:, 0], (values[:, 1:] - values[:, :1]) / 1e-6

    try:
        solution = root(conditions, np.log(start), jac=True, tol=1e-9, options={"factor": 0.1})
    except ConvergenceError:
        return None
    if not np.abs(solution.fun).max() < 1e-8:
        return None
    T, rho = np.exp(solution.x)[:, None]
    _, Z = helmholtz_and_compressibility(model, T, rho, x[None])
    return CriticalPoint(T.item(), (Z * rho * R * T).item(), rho.item())


def _tops_of_loops(model: Model, x: Array) -> list[tuple[float, float]]:
    """T and ρ near the top of each range of isotherms that have a loop, coldest first."""
    rho, slope = _slopes(model, x)
    softest = slope.min(axis=1)
    tops = []
    for row in np.flatnonzero((softest[:-2] < 0) & (softest[1:-1] >= 0) & (softest[2:] > 0)):
        share = softest[row] / (softest[row] - softest[row + 1])
        cell = slope[row + 1 if share > 0.5 else row].argmin()
        T = TEMPERATURES[row] + share * (TEMPERATURES[row + 1] - TEMPERATURES[row])
        tops.append((T, rho[row, cell : cell + 2].mean()))
    return tops


def _slopes(model: Model, x: Array) -> tuple[Array, Array]:
    """Densities on each isotherm, and ∂(p/RT)/∂ρ between them. NaN where the model is undefined."""
    rho, pressure = np.full((2, len(TEMPERATURES), len(FILLINGS)), np.nan)

    def solve(rows: Array) -> None:
        T = TEMPERATURES[rows, None].repeat(len(FILLINGS), axis=1)
        fluid = np.broadcast_to(x, T.shape + x.shape)
        rho[rows] = np.real(model.max_density(T, fluid)) * FILLINGS
        pressure[rows] = rho[rows] * helmholtz_and_compressibility(model, T, rho[rows], fluid)[1]

    list(by_halves(solve, len(rho)))  # one isotherm that it refuses must not cost the others
    return rho, np.diff(pressure) / np.diff(rho)
