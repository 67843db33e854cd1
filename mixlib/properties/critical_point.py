"""The vapour-liquid critical point of a pure fluid."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import root

from mixlib.constants import R
from mixlib.errors import ConvergenceError, InputError, NoPhaseSplitError
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.derivatives import density_derivatives, helmholtz_and_compressibility
from mixlib.properties.guard import density_limit, require_model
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

    def conditions(logarithms: Array) -> Array:
        T, rho = np.exp(logarithms)[:, None]
        _, first, second, third = density_derivatives(model, T, rho, x[None], 3)
        return np.concatenate([1 + 2 * first + second, 2 * first + 4 * second + third])

    start = _hottest_loop(model, x)
    solution = root(conditions, np.log(start), tol=1e-12, options={"eps": 1e-12, "factor": 0.1})
    if not np.abs(solution.fun).max() < 1e-8:
        raise ConvergenceError(f"no critical point was found near T = {start[0]:g} K")
    T, rho = np.exp(solution.x)[:, None]
    p = rho * R * T * helmholtz_and_compressibility(model, T, rho, x[None])[1]
    return CriticalPoint(T.item(), p.item(), rho.item())


def _hottest_loop(model: Model, x: Array) -> tuple[float, float]:
    """T and ρ near the top of the coldest range of isotherms that have a loop."""
    T = np.repeat(TEMPERATURES[:, None], len(FILLINGS), axis=1)
    x = np.broadcast_to(x, T.shape + x.shape)
    with np.errstate(all="ignore"):
        rho = density_limit(model, T, x) * FILLINGS
        slope = np.diff(rho * helmholtz_and_compressibility(model, T, rho, x)[1]) / np.diff(rho)
    softest = slope.min(axis=1)
    tops = np.flatnonzero((softest[:-2] < 0) & (softest[1:-1] >= 0) & (softest[2:] > 0))
    if not tops.size:
        raise NoPhaseSplitError(
            f"{type(model).__name__} has no critical point between {TEMPERATURES[0]:g} and "
            f"{TEMPERATURES[-1]:g} K"
        )
    row = tops[0]
    share = softest[row] / (softest[row] - softest[row + 1])
    cell = slope[row + 1 if share > 0.5 else row].argmin()
    return T[row, 0] + share * (T[row + 1, 0] - T[row, 0]), rho[row, cell : cell + 2].mean()
