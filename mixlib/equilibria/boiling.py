"""The liquid and vapour of a one-component model, at a held T or p."""

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.coexistence import Held, solve_pairs
from mixlib.equilibria.phases import Phases, Subset, along_isotherms, evaluate, mesh
from mixlib.errors import ConvergenceError, MixlibError, SupercriticalError
from mixlib.inputs import Array
from mixlib.mixture import species_names
from mixlib.model import Model
from mixlib.properties.critical_point import CriticalPoint, pure_critical_points
from mixlib.properties.density import in_loop
from mixlib.properties.derivatives import helmholtz_and_compressibility

FILLINGS = np.concatenate([np.geomspace(1e-5, 0.01, 6), np.linspace(0.02, 0.98, 49), [0.99, 0.998]])
STEEPNESS = 5.4  # ln(p/pc) ≈ STEEPNESS·(1 - Tc/T) on the vapour-pressure curve of a simple fluid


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
        rows = rows[narrow]
        rho = np.linspace(low, high, len(FILLINGS), axis=1)
    return guesses


def _beside_loop(rho: Array, helmholtz: Array, Z: Array, loop: Array) -> Array:
    """Both ln ρ at the loop's middle pressure, or at zero, to within a node."""
    rows, nodes, pressure = np.arange(len(loop)), np.arange(rho.shape[1]), rho * Z
    top = loop.argmax(axis=1)
    bottom = nodes[-1] - loop[:, ::-1].argmax(axis=1)
    middle = np.maximum(pressure[rows, top] + pressure[rows, bottom], 0)[:, None] / 2
    liquid = rows, ((pressure > middle) & (nodes > bottom[:, None])).argmax(axis=1)
    vapour = rows, (pressure > middle).argmax(axis=1) - 1
    ln_f = (np.log(rho) + helmholtz - 1 + middle / rho)[liquid]
    # A vapour is at least as dense as the ideal gas of its fugacity.
    ln_vapour = np.where(vapour[1] < 0, ln_f, np.maximum(np.log(rho[vapour]), ln_f))
    return np.column_stack([np.log(rho[liquid]), ln_vapour])
