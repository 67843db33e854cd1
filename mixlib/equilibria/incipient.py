"""A feed and the first trace of a new phase, by Newton's method from an ideal vapour.

This solves many rows at once, and most states. The feed is the first phase of each pair.
"""

import numpy as np

from mixlib.equilibria.newton import newton, separation, solve_pairs, sound
from mixlib.equilibria.phases import ceiling, coordinates, evaluate, filling, log_fractions
from mixlib.equilibria.points import (
    coexistence_at_pressure,
    phases_of,
    point,
    point_move,
    temperature_of,
)
from mixlib.equilibria.stability import descend, mesh
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.density import find_density
from mixlib.properties.derivatives import energy, helmholtz_and_compressibility

BUBBLE = "bubble point"
DEW = "dew point"
UPPER_DEW = "upper dew point"
DEMIXING = "liquid-liquid boundary"

THIN = 0.03  # a filling below which a vapour takes far more room than its molecules in a liquid
LOOP = np.linspace(0.02, 0.6, 30)  # fillings that span an isotherm's loop
EXPANSIONS = np.array([0.05, 0.15, 0.3, 0.5, 0.8, 1.2])  # shares of the pressure, to first order


def ideal_guess(model: Model, T: Array, feed: Array, p: Array, bubble: bool, rounds: int) -> Array:
    """Pairs that obey Raoult's law with the volatilities of a liquid at p.

    For a dew point, each round takes them from the liquid that the last one gave.
    """
    ln_feed = np.log(np.maximum(feed, 1e-300))
    x = feed
    for _ in range(rounds):
        rho = find_density(model, T, p, x, "liquid")
        liquid = coordinates(rho, x)
        liquid[:, 0] = np.where(np.isnan(rho), ceiling(model, T, liquid) - 0.7, liquid[:, 0])
        volatility = evaluate(model, T, liquid).ln_f - log_fractions(liquid)
        logs = ln_feed + (volatility if bubble else -volatility)
        total = np.logaddexp.reduce(logs, axis=1)
        new = np.column_stack([total, logs[:, :-1] - logs[:, -1:]])
        x = np.exp(log_fractions(np.nan_to_num(new)))
    if bubble:
        vapour = new
    else:
        new[:, 0] = ceiling(model, T, new) + np.log(filling(model, T, liquid))
        liquid = new
        vapour = coordinates(np.exp(-total), feed)
    vapour[:, 0] = np.minimum(vapour[:, 0], ceiling(model, T, vapour) - 2)
    return np.stack([liquid, vapour] if bubble else [vapour, liquid], axis=1)


def from_ideal_vapour(
    model: Model, T: Array, feed: Array, p: Array, bubble: bool
) -> tuple[Array, Array]:
    """Bubble or dew points at T, from a liquid at p, and which were found. None is tested."""
    w, solved = solve_pairs(model, T, ideal_guess(model, T, feed, p, bubble, rounds=1))
    solved[solved] = kinds(model, T[solved], w[solved]) == (BUBBLE if bubble else DEW)
    return w, solved


def solve_at_pressure(model: Model, T: Array, w: Array, p: Array) -> tuple[Array, Array, Array]:
    """T and the pairs at p, from guesses of both; and which are two distinct, sound phases."""
    count = w.shape[-1]

    def system(z: Array, rows: Array) -> tuple[Array, Array]:
        residual, jacobian = coexistence_at_pressure(model, z, p[rows], count, central=True)
        residual[separation(phases_of(z, count)) < 1e-4] = np.nan  # on its way to two equal phases
        # The feed's composition is held by steps of zero.
        held = np.tile(np.eye(z.shape[1])[1:count], (len(z), 1, 1))
        return np.hstack([residual, np.zeros((len(z), count - 1))]), np.hstack([jacobian, held])

    z, solved, _ = newton(system, point_move(model, count), point(w, T), 40)
    T, w = temperature_of(z), phases_of(z, count)
    solved[solved] = sound(model, T[solved], w[solved])
    return T, w, solved


def kinds(model: Model, T: Array, w: Array) -> Array:
    """What each pair of a feed and its new phase is."""
    if not len(w):
        return np.array([], dtype=str)
    phases = evaluate(model, T[:, None], w, central=True)
    # A compressed gas can be the denser phase, but the liquid holds more cohesive energy a volume.
    cohesion = -phases.rho * energy(model, np.column_stack([T, T]), phases.rho, phases.x)
    feed_is_liquid = cohesion[:, 1] < cohesion[:, 0]
    by_density = phases.slopes[:, 0, :, 0]  # of the feed's ln f and, last, its pressure
    gain = (phases.x[:, 1] * by_density[:, :-1]).sum(axis=1)
    grows_on_compression = gain > by_density[:, -1] / phases.rho[:, 1]
    kind = np.where(
        feed_is_liquid,
        np.where(grows_on_compression, DEMIXING, BUBBLE),
        np.where(grows_on_compression, DEW, UPPER_DEW),
    )
    dense = np.flatnonzero((filling(model, T[:, None], w) > 0.1).all(axis=1))
    if dense.size:
        kind[dense[is_liquid(model, T[dense, None], w[dense]).all(axis=1)]] = DEMIXING
    return kind


def is_liquid(model: Model, T: Array, w: Array) -> Array:
    """Whether each phase is a liquid, and not a gas, however dense."""
    x = np.exp(log_fractions(w))
    fluids = np.stack([x, np.eye(x.shape[-1])[x.argmax(axis=-1)]])
    grid = mesh(model, T, fluids, LOOP)
    rho = np.exp(grid[..., 0])
    state = np.full(rho.shape, T[..., None]), rho, np.exp(log_fractions(grid))
    pressure = rho * helmholtz_and_compressibility(model, *state)[1]
    own_falls, main_falls = np.diff(pressure) < 0
    beyond_loop = (own_falls & (grid[0, ..., 1:, 0] < w[..., :1])).any(axis=-1)
    return beyond_loop & (main_falls.any(axis=-1) | (pressure[0] < 0).any(axis=-1))


def grows_on_heating(model: Model, T: Array, w: Array) -> Array:
    """Whether heating the feed at its pressure makes the new phase more favourable."""
    phases = evaluate(model, T[:, None], w, central=True)
    warmer = evaluate(model, (1 + 1e-6) * T[:, None], w)
    by_density = phases.slopes[:, 0, :, 0]
    # The change in the feed's ln ρ that keeps its pressure, and that of p/RT which goes with it.
    fall = -1e-6 * phases.common_pressure
    swelling = (fall - (warmer.pressure - phases.pressure)[:, 0]) / by_density[:, -1]
    feed_change, new_change = (warmer.ln_f - phases.ln_f).swapaxes(0, 1)
    feed_change = feed_change + swelling[:, None] * by_density[:, :-1]
    distance = (phases.x[:, 1] * (new_change - feed_change)).sum(axis=1)
    distance += (fall - (warmer.pressure - phases.pressure)[:, 1]) / phases.rho[:, 1]
    return distance < 0


def compressed(model: Model, T: Array, w: Array) -> Array:
    """Whether each feed is under more pressure than an ideal gas of its density would be."""
    feed = evaluate(model, T, w[:, 0])
    return feed.pressure > feed.rho


def boils_below(model: Model, T: Array, w: Array) -> Array:
    """Whether each liquid is unstable at every lower pressure. False means only "not shown".

    It is shown if the vapour is thin, or wins by ever more as the liquid expands.
    """
    shown = filling(model, T, w[:, 1]) < THIN
    dense = np.flatnonzero(~shown & ~compressed(model, T, w))
    if not dense.size:
        return shown
    feed = evaluate(model, T[dense], w[dense, 0], central=True)
    compliance = np.minimum(feed.pressure / feed.slopes[:, -1, 0], 0.5)  # ∂ln ρ/∂ln p
    row = np.repeat(dense, len(EXPANSIONS))
    expanded = w[row, 0]
    expanded[:, 0] -= np.outer(compliance, EXPANSIONS).ravel()
    lower = evaluate(model, T[row], expanded)
    distance = np.full(len(row), -np.inf)
    open_ = (lower.stiffness >= 0) & (lower.pressure > 0)
    if open_.any():
        state = T[row][open_], lower.ln_f[open_], lower.pressure[open_]
        _, distance[open_] = descend(model, *state, w[row, 1][open_], expanded[open_, None], 0.0)
    series = distance.reshape(len(dense), -1)
    falls = (series[:, 1:] <= series[:, :-1]).all(axis=1)
    shown[dense] = falls & (series[:, 0] < -1e-8)
    return shown
