"""The critical points of a binary.

A point is z = (ln ρ, ln(x1/x2), θ, ln T). The two phases that are born there part along the
direction (cos θ, sin θ) in the first two of these.
"""

import numpy as np
from scipy.ndimage import minimum_filter

from mixlib.constants import R
from mixlib.equilibria.newton import Move, newton
from mixlib.equilibria.phases import advance, evaluate, log_fractions
from mixlib.equilibria.stability import mesh
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.derivatives import potentials

# Five-point differences of exact chemical potentials, good to about 1e-9.
SPACING = 3e-3
OFFSETS = SPACING * np.arange(-2, 3)
FIRST = np.array([1, -8, 0, 8, -1]) / (12 * SPACING)
SECOND = np.array([-1, 16, -30, 16, -1]) / (12 * SPACING**2)

FRACTIONS = 1 / (1 + np.exp(np.outer(np.sinh(np.linspace(-2.6, 2.6, 27)), [-1, 1])))
FILLINGS = np.linspace(0.03, 0.97, 30)


def conditions(model: Model, z: Array) -> Array:
    """Along the direction, both fugacities are stationary and the cubic term of A vanishes."""
    x, angle = np.exp(log_fractions(z[..., :2])), z[..., 2:3]
    relative = np.cos(angle) + np.sin(angle) * x[..., ::-1] * [1, -1]  # the change in each ln ρ_i
    amounts = x[..., None, :] * (1 + OFFSETS[:, None] * relative[..., None, :])
    total = amounts.sum(axis=-1)
    T, rho = np.full(total.shape, np.exp(z[..., 3:])), np.exp(z[..., :1]) * total
    mu = potentials(model, T, rho, amounts / total[..., None])
    cubic = (x * relative * (SECOND @ mu - relative**2)).sum(axis=-1, keepdims=True)
    return np.concatenate([relative + FIRST @ mu, cubic], axis=-1)


def linearised(model: Model, z: Array) -> tuple[Array, Array]:
    """The conditions at rows of points, and their Jacobians."""
    values = conditions(model, z[:, None] + 1e-5 * np.eye(5, 4, -1))
    return values[:, 0], (values[:, 1:] - values[:, :1]).transpose(0, 2, 1) / 1e-5


def critical_move(model: Model) -> Move:
    """Safe steps of critical points."""

    def move(z: Array, rows: Array, step: Array) -> Array:
        step = step / np.maximum((np.abs(step) / [0.3, 1, 0.5, 0.2]).max(axis=1), 1)[:, None]
        moved = z + step
        moved[:, :2] = advance(model, np.exp(moved[:, 3:]), z[:, None, :2], step[:, None, :2])[:, 0]
        return moved

    return move


def solve_critical(model: Model, guess: Array, fixed: int = 3, p: float | None = None) -> Array:
    """The critical points that guesses lead to, at a pressure or with one coordinate fixed: T."""

    def system(z: Array, rows: Array) -> tuple[Array, Array]:
        residual, jacobian = linearised(model, z)
        last, slope = np.zeros(len(z)), np.tile(np.eye(4)[fixed], (len(z), 1))
        if p is not None:
            near = z[:, None] + 1e-6 * np.eye(5, 4, -1)
            phases = evaluate(model, T := np.exp(near[..., 3]), near[..., :2])
            excess = (phases.pressure - p / (R * T)) / phases.rho
            last, slope = excess[:, 0], (excess[:, 1:] - excess[:, :1]) / 1e-6
        return np.column_stack([residual, last]), np.hstack([jacobian, slope[:, None]])

    z, converged, _ = newton(system, critical_move(model), guess, 15, 1e-6)
    return z[converged]


def softest_direction(model: Model, T: Array | float, w: Array) -> Array:
    """Points z for the phases w, turned to where their fugacities change least."""
    slopes = evaluate(model, T, w).slopes[:, :2]
    row = slopes[np.arange(len(w)), np.abs(slopes).sum(axis=-1).argmax(axis=1)]
    return np.column_stack([w, np.arctan2(-row[:, 0], row[:, 1]), np.full(len(w), np.log(T))])


def critical_guesses(model: Model, T: float) -> Array:
    """Points near every critical point at T: where the cubic term changes sign on the spinodal."""
    grid = mesh(model, T, FRACTIONS, FILLINGS)
    stiffness = evaluate(model, T, grid).stiffness
    table = np.dstack([grid, *np.indices(stiffness.shape), stiffness])
    first = np.vstack([table[:-1].reshape(-1, 5), table[:, :-1].reshape(-1, 5)])
    second = np.vstack([table[1:].reshape(-1, 5), table[:, 1:].reshape(-1, 5)])
    crossed = first[:, 4] * second[:, 4] < 0
    first, second = first[crossed], second[crossed]
    spinodal = first + (second - first) * (first[:, 4] / (first[:, 4] - second[:, 4]))[:, None]
    # An island of instability can be smaller than a cell.
    dips = grid[(stiffness == minimum_filter(stiffness, 3)) & (np.abs(stiffness) < 0.03)]
    w = np.vstack([dips - [0.02, 0.1], dips + [0.02, 0.1]])
    if len(spinodal):
        z = softest_direction(model, T, spinodal[:, :2])
        cubic = conditions(model, z)[:, 2]
        # The cubic term changes sign with the direction, but their product does not.
        opposed = np.outer(cubic, cubic) * np.cos(z[:, 2] - z[:, 2, None]) < 0
        neighbours = np.abs(spinodal[:, None, 2:4] - spinodal[:, 2:4]).max(axis=-1) <= 1
        i, j = np.nonzero(np.triu(opposed & neighbours))
        share = np.abs(cubic[i]) / (np.abs(cubic[i]) + np.abs(cubic[j]))
        w = np.vstack([w, z[i, :2] + share[:, None] * (z[j, :2] - z[i, :2])])
    return softest_direction(model, T, w) if len(w) else np.empty((0, 4))
