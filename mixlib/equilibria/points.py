"""Coexisting phases whose temperature is an unknown too.

A point is the vectors w of its phases, laid end to end, and then a multiple of ln T.
"""

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.newton import Move, coexistence, pressure_mismatch
from mixlib.equilibria.phases import advance, evaluate
from mixlib.inputs import Array
from mixlib.model import Model

WARMTH = 5.0  # this multiple of ln T changes about as fast as the ln ρ of a saturated vapour
LONGEST_STEP = 0.1 * WARMTH
DIFFERENCE = 1e-7  # of the last coordinate, for the derivative by it


def point(w: Array, T: Array | float) -> Array:
    """The points of phases shaped (..., phase, n), at their temperatures."""
    *shape, number, count = w.shape
    z = np.empty((*shape, number * count + 1))
    z[..., :-1] = w.reshape(*shape, number * count)
    z[..., -1] = WARMTH * np.log(T)
    return z


def phases_of(z: Array, count: int = 2) -> Array:
    """The phases of points, shaped (..., phase, n), for `count` components."""
    return z[..., :-1].reshape(*z.shape[:-1], z.shape[-1] // count, count)


def temperature_of(z: Array) -> Array:
    """The temperatures of points."""
    return np.exp(z[..., -1] / WARMTH)


def point_move(model: Model, count: int) -> Move:
    """Safe steps of points."""

    def move(z: Array, rows: Array, step: Array) -> Array:
        step = step / np.maximum(np.abs(step[:, -1:]) / LONGEST_STEP, 1)
        moved = z + step
        T = temperature_of(moved)[:, None]
        w = advance(model, T, phases_of(z, count), phases_of(step, count))
        moved[:, :-1] = w.reshape(len(z), -1)
        return moved

    return move


def coexistence_at_pressure(
    model: Model, z: Array, p: Array | float, count: int, central: bool
) -> tuple[Array, Array]:
    """The mismatches between the phases of points, and with the pressure p; and their Jacobian."""
    rows = len(z)
    both = np.vstack([z, z])
    both[rows:, -1] += DIFFERENCE
    T = temperature_of(both)
    phases = evaluate(model, T[:, None], phases_of(both, count), central)
    between, between_slopes = coexistence(phases)
    strain, strain_slopes = pressure_mismatch(phases, np.tile(np.full(rows, p), 2) / (R * T))
    residual = np.column_stack([between, strain])
    by_phases = np.hstack([between_slopes, strain_slopes[:, None]])[:rows]
    by_temperature = (residual[rows:] - residual[:rows]) / DIFFERENCE
    return residual[:rows], np.dstack([by_phases, by_temperature])
