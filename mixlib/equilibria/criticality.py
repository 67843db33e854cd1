"""The critical points of a binary.

A point is z = (ln ρ, ln(x1/x2), θ, ln T). The two phases that are born there part along the
direction (cos θ, sin θ) in the first two of these.
"""

from functools import partial

import numpy as np
from scipy.ndimage import minimum_filter

from mixlib.constants import R
from mixlib.equilibria.coexistence import Held
from mixlib.equilibria.newton import newton
from mixlib.equilibria.phases import advance, coordinates, evaluate, fractions, mesh
from mixlib.equilibria.temperatures import temperatures
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.derivatives import potentials

PHASE = slice(0, 2)
RATIO, ANGLE, LN_T = 1, 2, 3

# Five-point differences of exact chemical potentials, good to about 1e-9.
SPACING = 3e-3
OFFSETS = SPACING * np.arange(-2, 3)
FIRST = np.array([1, -8, 0, 8, -1]) / (12 * SPACING)
SECOND = np.array([-1, 16, -30, 16, -1]) / (12 * SPACING**2)

NEIGHBOURS = np.eye(5, 4, -1)  # a point itself, and a step in each of its coordinates

FRACTIONS = 1 / (1 + np.exp(np.outer(np.sinh(np.linspace(-2.6, 2.6, 27)), [-1, 1])))
FILLINGS = np.linspace(0.03, 0.97, 30)


def conditions(model: Model, z: Array) -> Array:
    """Along the direction, both fugacities are stationary and the cubic term of A vanishes."""
    x, angle = fractions(z[..., :2]), z[..., 2:3]
    relative = np.cos(angle) + np.sin(angle) * x[..., ::-1] * [1, -1]  # the change in each ln ρ_i
    amounts = x[..., None, :] * (1 + OFFSETS[:, None] * relative[..., None, :])
    total = amounts.sum(axis=-1)
    T = np.full(total.shape, np.exp(z[..., 3:]))
    rho = np.exp(z[..., :1]) * total
    mu = potentials(model, T, rho, amounts / total[..., None])
    cubic = (x * relative * (SECOND @ mu - relative**2)).sum(axis=-1, keepdims=True)
    return np.concatenate([relative + FIRST @ mu, cubic], axis=-1)


def linearised(model: Model, z: Array, fixed: int = LN_T, p: float | None = None) -> tuple:
    """The residuals of rows of points, and their Jacobians. The last holds p, or a coordinate."""
    near = z[:, None] + 1e-5 * NEIGHBOURS
    held = near[..., fixed] - z[:, None, fixed]
    if p is not None:
        phases = evaluate(model, np.exp(near[..., LN_T]), near[..., PHASE])
        held = (phases.pressure - p / (R * phases.T)) / phases.rho
    values = np.dstack([conditions(model, near), held])
    return values[:, 0], (values[:, 1:] - values[:, :1]).mT / 1e-5


def critical_move(model: Model, z: Array, step: Array) -> Array:
    """Safe steps of critical points."""
    step = step / (np.abs(step) / [0.3, 1, 0.5, 0.2]).max(axis=1, initial=1, keepdims=True)
    moved = z + step
    moved[:, :2] = advance(model, np.exp(moved[:, 3:]), z[:, None, :2], step[:, None, :2])[:, 0]
    return moved


def solve_critical(model: Model, guess: Array, fixed: int = LN_T, p: float | None = None) -> Array:
    """The critical points that guesses lead to, at a pressure or with one coordinate fixed: T."""
    move = partial(critical_move, model)
    z, converged, _ = newton(lambda z, _: linearised(model, z, fixed, p), move, guess, 15, 1e-6)
    return z[converged]


def softest_direction(model: Model, T: Array | float, w: Array) -> Array:
    """Points z for the phases w, turned to where their fugacities change least."""
    slopes = evaluate(model, T, w).slopes[:, :2, :2]
    steeper = slopes[np.arange(len(w)), np.abs(slopes).sum(axis=-1).argmax(axis=1)]
    angle = np.arctan2(-steeper[:, 0], steeper[:, 1])
    return np.column_stack([w, angle, np.full(len(w), np.log(T))])


def critical_guesses(model: Model, held: Held, span: tuple[float, float] = (0, np.inf)) -> Array:
    """Points near every critical point at the held T, or at the held p within a span of T.

    They lie where the cubic term changes sign on the spinodal, in a grid of phases.
    """
    rho = mesh(model, held.T or np.sqrt(span[0] * span[1]), FRACTIONS, FILLINGS)
    x = FRACTIONS.repeat(len(FILLINGS), axis=0)
    T = temperatures(model, held, rho.ravel(), x, span, 1e-2).reshape(rho.shape)
    grid = coordinates(rho.ravel(), x).reshape(*rho.shape, 2)
    known = (span[0] < T) & (span[1] > T)
    stiffness = np.full(T.shape, np.nan)
    stiffness[known] = evaluate(model, T[known], grid[known]).stiffness
    states = np.dstack([grid, T])

    # An island of instability can be smaller than a cell.
    softest = stiffness == minimum_filter(np.where(known, stiffness, np.inf), 3)
    dips = states[softest & (np.abs(stiffness) < 0.03)]
    aside = np.array([0.02, 0.1, 0])
    guesses = [dips - aside, dips + aside]

    spinodal, places = _zeros(stiffness, states)
    if len(spinodal):
        z = softest_direction(model, spinodal[:, -1], spinodal[:, PHASE])
        cubic = conditions(model, z)[:, -1]
        # The cubic term changes sign with the direction, but their product does not.
        opposed = np.outer(cubic, cubic) * np.cos(z[:, ANGLE] - z[:, ANGLE, None]) < 0
        neighbours = np.abs(places - places[:, None]).max(axis=-1) <= 1
        i, j = np.nonzero(np.triu(opposed & neighbours))
        share = np.abs(cubic[i]) / (np.abs(cubic[i]) + np.abs(cubic[j]))
        guesses.append(spinodal[i] + share[:, None] * (spinodal[j] - spinodal[i]))
    found = np.vstack(guesses)
    return softest_direction(model, found[:, -1], found[:, PHASE])


def _zeros(values: Array, states: Array) -> tuple[Array, Array]:
    """The states at which a grid of values passes zero, and their rows and columns in it."""
    table = np.dstack([*np.indices(values.shape), states, values])
    down = values[:-1] * values[1:] < 0
    across = values[:, :-1] * values[:, 1:] < 0
    first = np.concatenate([table[:-1][down], table[:, :-1][across]])
    second = np.concatenate([table[1:][down], table[:, 1:][across]])
    share = first[:, -1:] / (first[:, -1:] - second[:, -1:])
    zeros = first + share * (second - first)
    return zeros[:, 2:-1], zeros[:, :2]
