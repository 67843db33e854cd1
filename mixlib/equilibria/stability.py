"""The tangent-plane test: could any other phase lower the energy?

A state with fugacities f and pressure p is stable if no phase w has a negative distance
Σ x_i·ln(f_i(w)/f_i) + (p - p(w))/ρ. Searching over density too needs no density roots.
"""

from functools import cache
from itertools import combinations

import numpy as np
from scipy.special import xlogy

from mixlib.equilibria.phases import (
    advance,
    along_isotherms,
    ceiling,
    coordinates,
    evaluate,
    from_logarithms,
    mesh,
)
from mixlib.inputs import Array
from mixlib.model import Model

TOLERANCE = 1e-10  # a distance above minus this is round-off
SHALLOW = 0.02  # near a critical point, so slight a rise between two fillings can hide a liquid
MIXED_STARTS = 5  # trial compositions that are followed besides the nearly pure ones
FILLINGS = np.concatenate([[1e-3, 0.01], np.linspace(0.03, 0.96, 32), [0.98, 0.995]])
AT_ONCE = 400  # states times species: their many trial phases should stay in the cache


def gibbs_energy(
    model: Model, T: Array | float, pressure: Array | float, rho: Array, x: Array
) -> Array:
    """(A + pV)/(nRT) on a mesh, in real arithmetic. It is infinite where the model fails."""
    residual = np.real(model.helmholtz(*along_isotherms(T, rho, x)))
    mixing = xlogy(x, x).sum(axis=-1, keepdims=True)
    energy = residual + np.log(rho) + (mixing - 1) + np.asarray(pressure)[..., None] / rho
    return np.where(np.isfinite(energy), energy, np.inf)


def densest(model: Model, T: Array, pressure: Array, x: Array) -> tuple[Array, Array]:
    """The density and G/(nRT) of the densest form of each composition, to within a grid's step."""
    rho = mesh(model, T, x, FILLINGS)
    gibbs = gibbs_energy(model, T, pressure, rho, x)
    falls = np.diff(gibbs, prepend=np.inf) < SHALLOW
    last = len(FILLINGS) - 1 - falls[..., ::-1].argmax(axis=-1, keepdims=True)
    return np.take_along_axis(rho, last, -1)[..., 0], np.take_along_axis(gibbs, last, -1)[..., 0]


def descend(
    model: Model, T: Array, ln_f: Array, pressure: Array, w: Array, own: Array, radius: float
) -> tuple[Array, Array]:
    """From each trial phase, walk down towards a local minimum. Gives the phase and its distance.

    A walk ends early if it has little more to gain, or if it stays above the plane and is heading
    for one of the state's `own` phases. Then its distance is infinite: it has found no other phase.
    """
    ends, distances = w.copy(), np.full(len(w), np.inf)
    # From here on, every array holds only the walks that go on.
    rows = np.arange(len(w))
    best = trial = np.asfortranarray(w)
    ln_f, own = np.asfortranarray(ln_f), np.asfortranarray(own)
    lowest = distance = np.full(len(w), np.inf)
    for _ in range(60):
        phases = evaluate(model, T, trial)
        gradient = phases.ln_f - ln_f
        weighted = phases.x * gradient
        value = phases.rho * weighted.sum(axis=-1) - phases.pressure
        better = value <= lowest + 1e-12 * phases.rho
        change = _downhill(phases.response, gradient)  # of each ln ρ_i
        newton = from_logarithms((phases.x * change).sum(axis=-1), change)
        step = np.where(better[:, None], newton, (trial - best) / 3)
        ends[rows] = best = np.where(better[:, None], trial, best)
        distance = np.where(better, (value + pressure) / phases.rho, distance)
        lowest = np.where(better, value, lowest)

        size = np.abs(step).max(axis=-1)
        gain = np.where(better & (size < 0.3), -(weighted * change).sum(axis=-1), np.inf)
        # A step that lands so well on a minimum shows that the surface on the way is a plain bowl.
        miss = np.abs(own - (best + step)[:, None]).max(axis=-1).min(axis=-1)
        home = better & (distance > 0) & (miss < np.maximum(radius, 0.1 * np.minimum(size, 0.3)))
        settled = home | (gain < np.maximum(0.1 * distance + TOLERANCE / 10, -1e-3 * distance))
        distances[rows] = np.where(home, np.inf, distance)
        (going,) = ((size > 1e-5) & ~settled).nonzero()
        if not going.size:
            break
        if going.size < rows.size:
            rows, T, ln_f, pressure, own, best, step, lowest, distance = (
                values.T.take(going, axis=-1).T
                for values in (rows, T, ln_f, pressure, own, best, step, lowest, distance)
            )
        trial = advance(model, T[:, None], best[:, None], step[:, None])[:, 0]
    return ends, distances


def _downhill(hessian: Array, gradient: Array) -> Array:
    """Newton's step by Gauss-Jordan elimination, with each pivot made positive.

    That turns the step downhill where the surface is concave, and needs no eigenvalues.
    """
    system = np.concatenate([hessian.T, -gradient.T[None]])  # the axes are column, row and walk
    for k in range(gradient.shape[-1]):
        row = system[k + 1 :, k] / np.maximum(system[k, k], -0.5 * system[k, k])
        system[k + 1 :] -= row[:, None] * system[k]
        system[k + 1 :, k] = row
    return system[-1].T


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
    T = np.full(len(ln_f), T)
    rivals, distances = np.empty(ln_f.shape), np.empty(len(ln_f))
    size = AT_ONCE // ln_f.shape[1] + 1
    for first in range(0, len(T), size):
        block = slice(first, first + size)
        starts = _starts(model, T[block], ln_f[block], pressure[block])
        if not radius:
            starts = np.hstack([starts, *_beside(model, T[block], own[block])])
        states, each, count = starts.shape
        row = first + np.repeat(np.arange(states), each)
        state = T[row], ln_f[row], pressure[row]
        w, distance = descend(model, *state, starts.reshape(-1, count), own[row], radius)
        home = np.abs(own[row] - w[:, None]).max(axis=-1).min(axis=-1) < max(radius, 0.02)
        round_off = 1e-12 + 1e-14 * np.abs(ln_f[row]).max(axis=-1)  # ln f soars near a pole
        distance[home & (distance > -round_off)] = np.inf
        best = distance.reshape(states, each).argmin(axis=1) + each * np.arange(states)
        rivals[block], distances[block] = w[best], distance[best]
    return rivals, distances


def _starts(model: Model, T: Array, ln_f: Array, pressure: Array) -> Array:
    """For rows of states: the ideal gas, and the densest form of each trial composition."""
    rows, count = ln_f.shape
    gas = from_logarithms(np.logaddexp.reduce(ln_f, axis=1), ln_f)
    gas[:, 0] = np.minimum(gas[:, 0], ceiling(model, T, gas) - 2.5)
    lattice = _lattice(count)
    x = np.tile(lattice, (rows, 1, 1))
    rho, gibbs = densest(model, T[:, None], pressure[:, None], x)
    # The edges grow with the square of the count, so only those nearest to the plane are kept.
    ranks = np.where(lattice.max(axis=1) > 0.95, -np.inf, gibbs - ln_f @ lattice.T).argsort()
    dense = coordinates(rho, x)[np.arange(rows)[:, None], ranks[:, : count + MIXED_STARTS]]
    return np.hstack([dense, gas[:, None]])


def _beside(model: Model, T: Array, w: Array) -> list[Array]:
    """Near a critical point the rival lies close by, in the direction of least stiffness."""
    phases = evaluate(model, T[:, None], w)
    soft = np.linalg.eigh(phases.curvature)[1][..., 0] / np.sqrt(phases.x + 1e-30)
    step = from_logarithms((phases.x * soft).sum(axis=-1), soft)
    step /= np.abs(step).max(axis=-1, keepdims=True)
    # From a short step the walk may roll back home, where a low ridge hides the rival.
    return [advance(model, T[:, None], w, length * step) for length in (0.2, -0.2, 1, -1)]


def challenge(model: Model, T: Array | float, w: Array, radius: float = 0.0) -> tuple[Array, Array]:
    """For rows of coexisting phases, shaped (row, phase, n): the rival, and whether it wins."""
    phases = evaluate(model, np.asarray(T)[..., None], w)
    ln_f, pressure = phases.ln_f[phases.thinnest], phases.common_pressure
    trial, distance = rival(model, T, ln_f, pressure, w, radius)
    unsound = (phases.stiffness < -1e-4).any(axis=1) | (pressure <= 0)
    # Phases that are not quite in equilibrium must not count as each other's rivals.
    own = phases.distance(ln_f[:, None], pressure[:, None]).min(axis=1)
    return trial, unsound | (distance < 2 * own - 10 * TOLERANCE)
