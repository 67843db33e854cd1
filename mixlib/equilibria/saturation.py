"""The vapour pressure and the coexisting densities of a pure fluid."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from mixlib.constants import R
from mixlib.equilibria.newton import solve_pairs
from mixlib.equilibria.phases import Subset, ceiling, evaluate
from mixlib.errors import ConvergenceError, InputError, MixlibError, SupercriticalError
from mixlib.inputs import Array
from mixlib.mixture import species_names
from mixlib.model import Model
from mixlib.properties.critical_point import pure_critical_points
from mixlib.properties.failures import Failures
from mixlib.properties.guard import component_count, require_model
from mixlib.properties.state import checked_state

FILLINGS = np.concatenate([np.geomspace(1e-5, 0.01, 6), np.linspace(0.02, 0.98, 49), [0.99, 0.998]])


@dataclass(frozen=True)
class Saturation:
    """p in Pa and the densities in mol/m³, in the shape of T."""

    p: Array
    liquid_density: Array
    vapour_density: Array


def saturation(
    model: Model, T: ArrayLike, x: ArrayLike | None = None, *, errors: str = "raise"
) -> Saturation:
    """Liquid and vapour of a pure fluid. In a mixture x picks it; the default is the first."""
    require_model(model)
    failures = Failures(model, errors)
    if x is None:
        x = np.eye(component_count(model))[0]
    T, _, x = checked_state(model, T, 0.0, x)
    mixed = np.count_nonzero(x, axis=-1) != 1
    if mixed.any():
        raise InputError(
            f"x must pick one pure fluid, such as [1, 0], but is {x[mixed][0].tolist()}; "
            "a mixture has a bubble_point and a dew_point"
        )
    result = checked_saturation(model, T, x, failures)
    failures.warn(np.isnan(result.p))
    return result


def checked_saturation(model: Model, T: Array, x: Array, failures: Failures) -> Saturation:
    """The same for states that have been checked. Those without an answer go to `failures`."""
    shape = T.shape
    T, x = T.ravel(), x.reshape(-1, x.shape[-1])
    p = np.full(len(T), np.nan)
    rho = np.full((len(T), 2), np.nan)
    for species in np.unique(x.argmax(axis=1)):
        rows = np.flatnonzero(x[:, species] > 0)
        pure = Subset(model, x[rows[0]] > 0)
        w = np.full((len(rows), 2, 1), np.nan)
        solve = partial(_run_of_rows, pure, T[rows])
        for run, phases_of_run in failures.by_halves(solve, T[rows], x[rows]):
            w[run] = phases_of_run
        found = np.isfinite(w).all(axis=(1, 2))
        if not found.all():
            first = rows[found.argmin()]
            failures.add(no_saturation(pure, T[first]), T[first], x[first])
        rows = rows[found]
        phases = evaluate(pure, T[rows, None], w[found])
        p[rows] = phases.common_pressure * R * T[rows]
        rho[rows] = phases.rho
    found = np.isfinite(p)
    model.check_range(T[found], rho[found, 0], x[found])
    return Saturation(*(values.reshape(shape)[()] for values in (p, *rho.T)))


def _run_of_rows(pure: Model, T: Array, rows: slice) -> Array:
    return saturated(pure, T[rows])


def no_saturation(pure: Subset, T: float) -> MixlibError:
    """The error for a temperature at which `saturated` gives NaN."""
    (x,) = pure.embed
    name = species_names(pure.model, len(x))[x.argmax()]
    critical = pure_critical_points(pure, 1).get(0)
    if critical is None:
        return SupercriticalError(f"{name} has no critical point, and no liquid at T = {T:g} K")
    if T < (1 - 1e-5) * critical.T:
        return ConvergenceError(f"no saturated liquid of {name} was found at T = {T:g} K")
    return SupercriticalError(
        f"T = {T:g} K is at or above the critical point of {name}, {critical.T:g} K, "
        "so no liquid and vapour coexist"
    )


def saturated(pure: Model, T: Array) -> Array:
    """Liquid and vapour of a one-component model, shaped (row, 2, 1). NaN if there are none."""
    guesses = np.full((len(T), 2, 1), np.nan)
    rows = np.arange(len(T))
    nodes = ceiling(pure, T, np.zeros((len(T), 1)))[:, None] + np.log(FILLINGS)  # ln ρ
    for _ in range(4):
        phases = evaluate(pure, T[rows, None], nodes[..., None], central=True)
        windows = {}
        for i, row in enumerate(rows):
            slope = 1 + phases.hessian[i, :, 0, 0]  # ∂p/∂ρ
            # A fall in pressure that no rise follows is the end of a fitted equation, not a loop.
            end = np.max(np.flatnonzero(slope > 0), initial=0) + 1
            loop = np.flatnonzero(slope[:end] < 0)
            softest = slope[:end].argmin()
            if len(loop) > 5:
                curves = np.array([nodes[i], phases.ln_f[i, :, 0], phases.pressure[i]])
                guesses[row, :, 0] = _crossing(curves[:, :end], loop[0], loop[-1] + 1)
            elif 0 < softest < end - 1 and slope[softest] < np.ptp(slope[softest - 1 :][:3]):
                # Near the critical point the loop is narrow, or hides between two nodes.
                reach = len(loop) + 2
                windows[row] = nodes[i, np.clip([softest - reach, softest + reach], 0, end - 1)]
        if not windows:
            break
        rows = np.array(list(windows))
        nodes = np.array([np.linspace(low, high, len(FILLINGS)) for low, high in windows.values()])
    w, solved = solve_pairs(pure, T, guesses)
    return np.where(solved[:, None, None], w, np.nan)


def lacks_liquid(pure: Model, T: float) -> bool:
    """Whether an isotherm for which `saturated` gives NaN has a wide loop all the same."""
    nodes = ceiling(pure, T, np.zeros(1)) + np.log(FILLINGS[FILLINGS < 0.5])
    return bool((evaluate(pure, T, nodes[:, None]).stiffness < -0.01).any())


def _crossing(curves: Array, first: int, last: int) -> tuple[float, float]:
    """Both ln ρ where the branches outside the loop cross. The rows are ln ρ, ln f and p."""
    ln_rho, ln_f, pressure = curves[:, last:]
    thin_rho, thin_f, thin_pressure = curves[:, : max(first, 1)]
    # What is interpolated is the departure from an ideal gas, which holds below the first node.
    vapour = np.exp(ln_f + np.interp(ln_f, thin_f, np.log(np.abs(thin_pressure)) - thin_f))
    gap = pressure - np.minimum(vapour, thin_pressure[-1])
    liquid, fugacity = np.interp(0, gap, ln_rho), np.interp(0, gap, ln_f)
    if len(thin_f) > 1:
        fugacity = min(fugacity, thin_f[-1])
    return liquid, min(fugacity + np.interp(fugacity, thin_f, thin_rho - thin_f), thin_rho[-1])
