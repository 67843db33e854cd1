"""Where Newton's method starts: Raoult's law, with an ideal vapour."""

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.boiling import STEEPNESS
from mixlib.equilibria.bubble_dew.kinds import BUBBLE, DEW, kinds
from mixlib.equilibria.coexistence import Held, solve_pairs
from mixlib.equilibria.phases import (
    Phases,
    ceiling,
    coordinates,
    evaluate,
    fractions,
    from_logarithms,
    log_fractions,
)
from mixlib.equilibria.stability import densest
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.critical_point import CriticalPoint

THINNEST_LIQUID = np.log(0.45)  # the filling that stands in where there is no liquid


def from_raoults_law(
    model: Model, held: Held, T: Array, p: Array, feed: Array, bubble: bool
) -> tuple[Array, Phases]:
    """The rows whose bubble or dew point is found from near T and p, and their phases.

    None is tested for stability. If the pressure is not known, zero will do.
    """
    w = _ideal_pairs(model, T, p / (R * T), feed, bubble)
    vapour = w[:, 1 if bubble else 0]
    if held.p is not None:
        vapour[:, 0] = np.log(p / (R * T))
    vapour[:, 0] = np.minimum(vapour[:, 0], ceiling(model, T, vapour) - 2)
    rows, pairs = solve_pairs(model, held, T, w)
    right = kinds(model, pairs) == (BUBBLE if bubble else DEW)
    return rows[right], pairs[right]


def _ideal_pairs(model: Model, T: Array, pressure: Array, feed: Array, bubble: bool) -> Array:
    """The feed and its new phase. A dew point's liquid is not known, so it takes a few rounds."""
    ln_feed = np.log(np.maximum(feed, 1e-300))
    x = feed
    for _ in range(1 if bubble else 3):
        liquid = coordinates(densest(model, T, pressure, x)[0], x)
        room = ceiling(model, T, liquid)
        liquid[:, 0] = np.maximum(liquid[:, 0], room + THINNEST_LIQUID)
        phases = evaluate(model, T, liquid)
        by_density = phases.slopes[..., 0]
        swelling = np.clip((pressure - phases.pressure) / by_density[:, -1], -0.1, 0.1)
        volatility = phases.ln_f + swelling[:, None] * by_density[:, :-1] - log_fractions(liquid)
        logs = ln_feed + (volatility if bubble else -volatility)
        new = from_logarithms(np.logaddexp.reduce(logs, axis=1), logs)
        x = fractions(np.nan_to_num(new))
    if bubble:
        return np.stack([liquid, new], axis=1)
    vapour = from_logarithms(-new[:, 0], ln_feed)
    new[:, 0] = ceiling(model, T, new) + liquid[:, 0] - room
    return np.stack([vapour, new], axis=1)


def wilson_temperatures(
    critical: dict[int, CriticalPoint], p: Array, feed: Array, bubble: bool
) -> Array:
    """Where Raoult's law holds, with the vapour pressures of simple fluids."""
    Tc, pc = np.zeros(feed.shape[1]), np.full(feed.shape[1], p.max())
    for species, point in critical.items():
        Tc[species], pc[species] = point.T, point.p
    T = (feed @ Tc)[:, None] * np.geomspace(0.35, 0.95 if bubble else 2, 60)
    T = np.minimum(T, 0.95 * Tc.max())
    ratios = pc / p[:, None, None] * np.exp(STEEPNESS * (1 - Tc / T[..., None]))  # y/x
    sums = np.vecdot(feed[:, None], ratios if bubble else 1 / ratios)
    return T[np.arange(len(T)), np.abs(np.log(sums)).argmin(axis=1)]
