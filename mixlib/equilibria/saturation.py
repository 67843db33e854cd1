"""The vapour pressure and the coexisting densities of a pure fluid."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mixlib.constants import R
from mixlib.equilibria.coexistence import Held, solve_pairs
from mixlib.equilibria.phases import Phases, Subset, along_isotherms, evaluate, mesh
from mixlib.errors import ConvergenceError, InputError, MixlibError, SupercriticalError
from mixlib.inputs import Array
from mixlib.mixture import species_names
from mixlib.model import Model
from mixlib.properties.critical_point import CriticalPoint, pure_critical_points
from mixlib.properties.density import in_loop
from mixlib.properties.derivatives import helmholtz_and_compressibility
from mixlib.properties.failures import Failures, by_halves
from mixlib.properties.guard import component_count, require_model
from mixlib.properties.state import checked_state

FILLINGS = np.concatenate([np.geomspace(1e-5, 0.01, 6), np.linspace(0.02, 0.98, 49), [0.99, 0.998]])
STEEPNESS = 5.4  # ln(p/pc) ≈ STEEPNESS·(1 - Tc/T) on the vapour-pressure curve of a simple fluid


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
    columns = np.full((len(T), 3), np.nan)

    def solve(rows: Array) -> None:
        pure = Subset(model, x[rows[0]] > 0)
        solved, phases = saturated(pure, T[rows])
        columns[rows[solved]] = np.column_stack([Held(T).level(phases), phases.rho])

    for species in np.unique(x.argmax(axis=1)):
        for row, error in by_halves(solve, np.flatnonzero(x[:, species] > 0)):
            failures.add(error, T[row], x[row])
    for row in np.flatnonzero(np.isnan(columns[:, 0]))[:1]:
        failures.add(no_saturation(Subset(model, x[row] > 0), T[row]), T[row], x[row])
    columns[failures.judge(T, columns[:, 1:2], x[:, None])] = np.nan
    return Saturation(*(values.reshape(shape)[()] for values in columns.T))


def no_saturation(pure: Subset, T: float) -> MixlibError:
    """The error for a temperature that `saturated` leaves out."""
    name = species_names(pure.model, len(pure.present))[pure.present.argmax()]
    critical = pure_critical_points(pure, 1).get(0)
    if critical is None:
        return SupercriticalError(f"{name} has no critical point, and no liquid at T = {T:g} K")
    if T < (1 - 1e-5) * critical.T:
        return ConvergenceError(f"no saturated liquid of {name} was found at T = {T:g} K")
    return SupercriticalError(
        f"T = {T:g} K is at or above the critical point of {name}, {critical.T:g} K, "
        "so no liquid and vapour coexist"
    )


def saturated(pure: Model, T: Array) -> tuple[Array, Phases]:
    """The rows of T at which a one-component model boils, and its liquid and vapour there."""
    return solve_pairs(pure, Held(T), T, _guesses(pure, T))


def boiling(pure: Model, critical: CriticalPoint, p: Array) -> tuple[Array, Phases]:
    """The same for rows of p. The start is too warm, as an equation can fail in the cold."""
    T = rough_boiling_point(critical, p, 1.5 * STEEPNESS)
    w = _guesses(pure, T)
    w[p >= critical.p] = np.nan
    rows = np.isfinite(w[:, 1, 0])
    w[rows, 1, 0] += np.log((p / (R * T))[rows] / evaluate(pure, T[rows], w[rows, 1]).pressure)
    return solve_pairs(pure, Held(p=p), T, w)


def rough_boiling_point(
    critical: CriticalPoint, p: Array | float, steepness: float = STEEPNESS
) -> Array:
    """A simple fluid's boiling point, or its critical temperature at a higher pressure."""
    return critical.T / (1 + np.maximum(np.log(critical.p / p), 0) / steepness)


def lacks_liquid(pure: Model, T: float) -> bool:
    """Whether an isotherm that `saturated` leaves out has a wide loop all the same."""
    rho = mesh(pure, T, np.ones(1), FILLINGS[FILLINGS < 0.5])
    return bool((evaluate(pure, T, np.log(rho)[:, None]).stiffness < -0.01).any())


def _guesses(pure: Model, T: Array) -> Array:
    """A liquid and a vapour beside the loop of each isotherm, or NaN if it has no loop."""
    guesses = np.full((len(T), 2, 1), np.nan)
    rows = np.arange(len(T))
    rho = mesh(pure, T, np.ones((len(T), 1)), FILLINGS)
    for _ in range(4):
        state = along_isotherms(T[rows], rho, np.ones((len(rows), 1)))
        helmholtz, Z = helmholtz_and_compressibility(pure, *state)
        slope = np.diff(rho * Z) / np.diff(rho)
        loop = in_loop(slope)
        wide = loop.sum(axis=1) > 5
        guesses[rows[wide], :, 0] = _beside_loop(rho[wide], helmholtz[wide], Z[wide], loop[wide])

        # Near the critical point the loop is narrow, or hides between two nodes.
        slope[~loop & ~(slope > 0)] = np.inf
        narrow = ~wide & (slope.min(axis=1) < 0.1)
        if not narrow.any():
            break
        reach = loop.sum(axis=1, keepdims=True) + 2
        window = slope.argmin(axis=1, keepdims=True) + np.hstack([-reach, reach + 1])
        low, high = np.take_along_axis(rho, window.clip(0, len(FILLINGS) - 1), 1)[narrow].T
        rows, rho = rows[narrow], np.linspace(low, high, len(FILLINGS), axis=1)
    return guesses


def _beside_loop(rho: Array, helmholtz: Array, Z: Array, loop: Array) -> Array:
    """Both ln ρ at the loop's middle pressure, or at zero, to within a node."""
    rows, nodes, pressure = np.arange(len(loop)), np.arange(rho.shape[1]), rho * Z
    top, bottom = loop.argmax(axis=1), nodes[-1] - loop[:, ::-1].argmax(axis=1)
    middle = np.maximum(pressure[rows, top] + pressure[rows, bottom], 0)[:, None] / 2
    liquid = rows, ((pressure > middle) & (nodes > bottom[:, None])).argmax(axis=1)
    vapour = rows, (pressure > middle).argmax(axis=1) - 1
    ln_f = (np.log(rho) + helmholtz - 1 + middle / rho)[liquid]
    # A vapour is at least as dense as the ideal gas of its fugacity.
    ln_vapour = np.where(vapour[1] < 0, ln_f, np.maximum(np.log(rho[vapour]), ln_f))
    return np.column_stack([np.log(rho[liquid]), ln_vapour])
