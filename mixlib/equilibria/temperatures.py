"""What the solvers at a fixed pressure share: where to look, and the temperature of a density."""

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.phases import evaluate
from mixlib.equilibria.saturation import saturated
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.critical_point import CriticalPoint
from mixlib.properties.derivatives import helmholtz_and_compressibility
from mixlib.properties.failures import liquid_complaints

HOTTEST = 3.0  # searches end at this multiple of the highest critical temperature
# A fitted equation still has a true liquid down to this share of its coldest trusted temperature.
REACH = 0.62
STEEPNESS = 5.4  # ln(p/pc) ≈ STEEPNESS·(1 - Tc/T) on the vapour-pressure curve of a simple fluid


def boiling(pure: Model, critical: CriticalPoint, p: Array) -> tuple[Array, Array]:
    """T, and the liquid and vapour, of a one-component model at each pressure. NaN if none.

    ln p is nearly straight in 1/T, so secant steps from the critical point settle quickly.
    """
    T = np.full(len(p), np.nan)
    w = np.full((len(p), 2, 1), np.nan)
    rows = np.flatnonzero(p < critical.p)
    # The last point that is known on each curve, as Tc/T and ln(p there/p wanted).
    known = np.ones(len(rows))
    known_miss = np.log(critical.p / p[rows])
    trial = 1 + known_miss / (1.5 * STEEPNESS)  # too warm, as an equation can fail in the cold
    for _ in range(25):
        if not rows.size:
            break
        T_trial = critical.T / trial
        pairs = saturated(pure, T_trial)
        found = np.isfinite(pairs).all(axis=(1, 2))
        miss = np.full(len(rows), np.nan)
        pressure = evaluate(pure, T_trial[found, None], pairs[found]).common_pressure
        miss[found] = np.log(pressure * R * T_trial[found] / p[rows[found]])
        done = np.abs(miss) < 1e-10
        T[rows[done]] = T_trial[done]
        w[rows[done]] = pairs[done]
        secant = trial - miss * (trial - known) / (miss - known_miss)
        following = np.where(found, secant, (trial + known) / 2)
        going = ~done & np.isfinite(following)
        known = np.where(found, trial, known)[going]
        known_miss = np.where(found, miss, known_miss)[going]
        trial = following[going]
        rows = rows[going]
    return T, w


def rough_boiling_point(critical: CriticalPoint, p: float) -> float:
    """A simple fluid's boiling point, or its critical temperature at a higher pressure."""
    return critical.T / (1 + max(np.log(critical.p / p), 0) / STEEPNESS)


def coldest_of_interest(critical: list[CriticalPoint], p: float) -> float:
    """Well below every boiling point, to allow for an azeotrope, and below most freezing points."""
    lowest_boiling = min(rough_boiling_point(point, p) for point in critical)
    return min(0.8 * lowest_boiling, 0.45 * max(point.T for point in critical))


def coldest_trusted(model: Model, x: Array, warm: float) -> float:
    """The temperature below which the model warns of more, in a liquid x, than at `warm`, or 0."""
    allowed = len(liquid_complaints(model, warm, x[None]))

    def trusted(T: float) -> bool:
        return len(liquid_complaints(model, T, x[None])) <= allowed

    cold = warm / 50
    if trusted(cold):
        return 0.0
    for _ in range(10):
        middle = np.sqrt(cold * warm)
        if trusted(middle):
            warm = middle
        else:
            cold = middle
    return warm


def temperature_at(
    model: Model, p: float, rho: Array, x: Array, coldest: float, hottest: float, steps: int = 6
) -> Array:
    """For rows of densities, the highest T between two limits that gives the pressure p.

    It is 0 where that would be colder, and infinite where it would be hotter.
    """

    def excess(T: Array) -> Array:
        """Of the model's pressure over p, in units of ρR, which makes it nearly straight in T."""
        density = np.broadcast_to(rho[:, None], T.shape)
        fractions = np.broadcast_to(x[:, None], (*T.shape, x.shape[-1]))
        limit = np.real(model.max_density(T, fractions))
        fits = density < limit
        _, Z = helmholtz_and_compressibility(
            model, T, np.where(fits, density, limit / 2), fractions
        )
        return np.where(fits, Z * T - p / (R * density), np.inf)

    rows = np.arange(len(rho))
    nodes = np.tile(np.geomspace(hottest, coldest, 14), (len(rho), 1))
    values = excess(nodes)
    too_hot = values[:, 0] < 0
    too_cold = ~(values < 0).any(axis=1)
    below = np.maximum((values < 0).argmax(axis=1), 1)
    last, T = warm, cold = nodes[rows, below - 1], nodes[rows, below]
    last_value, value = values[rows, below - 1], values[rows, below]
    for _ in range(steps):
        secant = T - value * (T - last) / (value - last_value)
        following = np.where(np.isfinite(secant), np.clip(secant, cold, warm), T)
        last, last_value = T, value
        T = following
        value = excess(T[:, None])[:, 0]
    return np.select([too_hot, too_cold | ~np.isfinite(value)], [np.inf, 0.0], T)
