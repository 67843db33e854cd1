"""The tangent-plane test: could any other phase lower the energy?

A state with fugacities f and pressure p is stable if no phase w has a negative distance
Σ x_i·ln(f_i(w)/f_i) + (p - p(w))/ρ. Searching over density too needs no density roots.
"""

from functools import cache
from itertools import combinations

import numpy as np

from mixlib.equilibria.newton import solve_linear
from mixlib.equilibria.phases import (
    advance,
    ceiling,
    coordinates,
    evaluate,
    identity,
    largest,
    log_fractions,
    total,
)
from mixlib.inputs import Array
from mixlib.model import Model

TOLERANCE = 1e-10  # a distance above minus this is round-off
SHALLOW = 0.02  # near a critical point, so slight a rise between two fillings can hide a liquid
FEW_COMPONENTS = 5  # up to this many, every trial composition is followed
FILLINGS = np.concatenate([[1e-3, 0.01], np.linspace(0.03, 0.96, 32), [0.98, 0.995]])


def mesh(model: Model, T: Array | float, x: Array, fillings: Array) -> Array:
    """Phases of each composition, with the fillings along a new axis before the last."""
    w = coordinates(np.ones(x.shape[:-1]), x)
    logs = ceiling(model, T, w)[..., None] + np.log(fillings)
    w = np.repeat(w[..., None, :], len(fillings), axis=-2)
    w[..., 0] = logs
    return w


def molar_energy(model: Model, T: Array | float, w: Array) -> Array:
    """A/(nRT) with its ideal part, in real arithmetic. It is infinite where the model fails."""
    return mesh_energy(model, np.asarray(T)[..., None], w[..., None, :])[..., 0]


def mesh_energy(model: Model, T: Array | float, w: Array) -> Array:
    """The same for a mesh, whose fillings share the work on their composition."""
    logs = log_fractions(w[..., :1, :])
    x = np.exp(logs)
    repeated = x.repeat(w.shape[-2], axis=-2).reshape(-1, w.shape[-1])
    ln_rho = w[..., 0]
    residual = model.helmholtz(np.full(ln_rho.shape, T).ravel(), np.exp(ln_rho).ravel(), repeated)
    energy = np.real(residual).reshape(ln_rho.shape) + ln_rho - 1 + total(x * logs)
    return np.where(np.isfinite(energy), energy, np.inf)


def descend(
    model: Model, T: Array, ln_f: Array, pressure: Array, w: Array, own: Array, radius: float
) -> tuple[Array, Array]:
    """From each trial phase, walk down towards a local minimum. Gives the phase and its distance.

    A walk ends early if it stays above the plane, and comes within a radius of the state's `own`
    phases or has little more to gain.
    """
    ends, distances = w.copy(), np.full(len(w), np.inf)
    # From here on, every array holds only the walks that go on.
    rows = np.arange(len(w))
    best = trial = w
    lowest = distance = np.full(len(w), np.inf)
    for _ in range(60):
        phases = evaluate(model, T, trial)
        gradient = phases.ln_f - ln_f
        weighted = phases.x * gradient
        value = phases.rho * total(weighted) - phases.pressure
        better = value <= lowest + 1e-12 * phases.rho
        # Where the surface is concave, a shift turns Newton's step downhill.
        shift = np.maximum(-1.5 * phases.stiffness, 0)[:, None, None] * identity(w.shape[-1])
        change = solve_linear(phases.response + shift, -gradient)  # of each ln ρ_i
        newton = np.empty(change.shape)
        newton[:, 0] = total(phases.x * change)
        newton[:, 1:] = change[:, :-1] - change[:, -1:]
        step = np.where(better[:, None], newton, (trial - best) / 3)
        ends[rows] = best = np.where(better[:, None], trial, best)
        distances[rows] = distance = np.where(better, (value + pressure) / phases.rho, distance)
        lowest = np.where(better, value, lowest)

        size = largest(np.abs(step))
        gain = np.where(better & (size < 0.3), -total(weighted * change), np.inf)
        home = (largest(np.abs(own - best[:, None])) < radius).any(axis=-1)
        settled = (distance > 0) & (home | (gain < 0.1 * distance + TOLERANCE / 10))
        (going,) = ((size > 1e-5) & ~settled).nonzero()
        if not going.size:
            break
        if going.size < rows.size:
            rows, T, ln_f, pressure, own, best, step, lowest, distance = (
                values.take(going, axis=0)
                for values in (rows, T, ln_f, pressure, own, best, step, lowest, distance)
            )
        trial = advance(model, T[:, None], best[:, None], step[:, None])[:, 0]
    return ends, distances


@cache
def _lattice(count: int) -> Array:
    """Trial compositions: nearly pure, along the edges, and in the middle."""
    unit = np.eye(count)
    shares = (0.1, 0.3, 0.5, 0.7, 0.9) if count == 2 else (0.25, 0.75) if count < 5 else (0.5,)
    edges = [s * a + (1 - s) * b for a, b in combinations(unit, 2) for s in shares]
    x = np.vstack([unit, *edges, unit.mean(axis=0)]) + 1e-3
    return np.unique(x / x.sum(axis=1, keepdims=True), axis=0)


def rival(
    model: Model, T: Array | float, ln_f: Array, pressure: Array, own: Array, radius: float = 0.0
) -> tuple[Array, Array]:
    """For rows of states, the other phase of lowest distance, and that distance, or infinity.

    The search starts from an ideal gas and from the densest form of each trial composition. Unless
    it may skip a radius around the state's `own` phases, (row, phase, n), it starts there too.
    """
    rows, count = ln_f.shape
    T = np.full(rows, T)
    gas = np.column_stack([np.logaddexp.reduce(ln_f, axis=1), ln_f[:, :-1] - ln_f[:, -1:]])
    gas[:, 0] = np.minimum(gas[:, 0], ceiling(model, T, gas) - 2.5)
    beside = [] if radius else _beside(model, T, own)
    starts = np.hstack([_dense_starts(model, T, ln_f, pressure), gas[:, None], *beside])
    row = np.repeat(np.arange(rows), starts.shape[1])
    starts = starts.reshape(-1, count)
    w, distance = descend(model, T[row], ln_f[row], pressure[row], starts, own[row], radius)
    home = np.abs(own[row] - w[:, None]).max(axis=-1).min(axis=-1) < max(radius, 0.02)
    round_off = TOLERANCE + 1e-14 * np.abs(ln_f[row]).max(axis=-1)  # ln f soars near a pole
    distance[home & (distance > -round_off)] = np.inf
    best = distance.reshape(rows, -1).argmin(axis=1) + len(row) // rows * np.arange(rows)
    return w[best], distance[best]


def _dense_starts(model: Model, T: Array, ln_f: Array, pressure: Array) -> Array:
    """For rows of states, the densest form of each trial composition, or of the best of many."""
    rows, count = ln_f.shape
    x = _lattice(count)
    distinct, index = np.unique(T, return_inverse=True)
    grid = mesh(model, distinct[:, None], np.tile(x, (len(distinct), 1, 1)), FILLINGS)
    energy = mesh_energy(model, distinct[:, None, None], grid)[index]
    gibbs = energy + pressure[:, None, None] * np.exp(-grid[index, ..., 0])
    falls = np.diff(gibbs, prepend=np.inf) < SHALLOW
    densest = np.where(falls, np.arange(len(FILLINGS)), 0).max(axis=-1)
    starts = grid[index[:, None], np.arange(len(x)), densest]
    if count <= FEW_COMPONENTS:
        return starts
    # The edges grow with the square of the count. Keep every nearly pure start, and the best rest.
    distance = np.take_along_axis(gibbs, densest[..., None], -1)[..., 0] - ln_f @ x.T
    ranks = np.where(x.max(axis=1) > 0.9, -np.inf, distance).argsort(axis=1)
    return starts[np.arange(rows)[:, None], ranks[:, : count + FEW_COMPONENTS]]


def _beside(model: Model, T: Array, w: Array) -> list[Array]:
    """Near a critical point the rival lies close by, in the direction of least stiffness."""
    phases = evaluate(model, T[:, None], w)
    soft = np.linalg.eigh(phases.curvature)[1][..., 0] / np.sqrt(phases.x + 1e-30)
    step = np.dstack([total(phases.x * soft), soft[..., :-1] - soft[..., -1:]])
    step /= np.abs(step).max(axis=-1, keepdims=True)
    # From a short step the walk may roll back home, where a low ridge hides the rival.
    return [advance(model, T[:, None], w, length * step) for length in (0.2, -0.2, 1, -1)]


def challenge(model: Model, T: Array | float, w: Array, radius: float = 0.0) -> tuple[Array, Array]:
    """For rows of coexisting phases, shaped (row, phase, n): the rival, and whether it wins."""
    phases = evaluate(model, np.asarray(T)[..., None], w)
    thin = np.arange(len(w)), phases.rho.argmin(axis=1)
    trial, distance = rival(model, T, phases.ln_f[thin], phases.pressure[thin], w, radius)
    unsound = (phases.stiffness < -1e-4).any(axis=1) | (phases.pressure[thin] <= 0)
    # Phases that are not quite in equilibrium must not count as each other's rivals.
    own = (phases.x * (phases.ln_f - phases.ln_f[thin][:, None])).sum(axis=-1)
    own += (phases.pressure[thin][:, None] - phases.pressure) / phases.rho
    return trial, unsound | (distance < 2 * own.min(axis=1) - 10 * TOLERANCE)
