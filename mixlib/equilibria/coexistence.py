"""The equations of coexisting phases, whichever of T and p is held.

Their unknown is a point: the vectors w of the phases, laid end to end, and then a multiple of ln T.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.newton import Move, newton
from mixlib.equilibria.phases import Phases, advance, evaluate, filling, separation
from mixlib.inputs import Array
from mixlib.model import Model

WARMTH = 5.0  # this multiple of ln T changes about as fast as the ln ρ of a saturated vapour
LONGEST_STEP = 0.1 * WARMTH
ALIKE = 0.5  # phases closer than this need the better Hessian


@dataclass(frozen=True)
class Held:
    """What stays fixed: T or p or both, as one value or one a row, and perhaps the `feed`.

    The feed is the first phase's composition. If only one of T and p is held, the other is called
    the level. It is the height in a phase diagram.
    """

    T: Any = None
    p: Any = None
    feed: bool = False

    def __getitem__(self, rows: Array | int) -> "Held":
        T, p = (each[rows] if isinstance(each, np.ndarray) else each for each in (self.T, self.p))
        return replace(self, T=T, p=p)

    def state(self, level: Array | float) -> tuple[Array, Array]:
        """T and p at a level, in its shape."""
        T, p = (level if each is None else each for each in (self.T, self.p))
        return np.full(np.shape(level), T), np.full(np.shape(level), p)

    def level(self, phases: Phases) -> Array:
        """The levels of rows of coexisting phases."""
        T = phases.T[:, 0]
        return T if self.T is None else phases.common_pressure * R * T


def point(w: Array, T: Array | float) -> Array:
    """The points of phases shaped (..., phase, n), at their temperatures."""
    *shape, number, count = w.shape
    z = np.empty((*shape, number * count + 1))
    z[..., :-1] = w.reshape(*shape, number * count)
    z[..., -1] = WARMTH * np.log(T)
    return z


def phases_of(z: Array, count: int = 2) -> Array:
    """The phases of points, shaped (..., phase, n), for `count` components."""
    return z[..., :-1].reshape(*z.shape[:-1], (z.shape[-1] - 1) // count, count)


def temperature_of(z: Array) -> Array:
    """The temperatures of points."""
    return np.exp(z[..., -1] / WARMTH)


def point_move(model: Model, count: int) -> Move:
    """Safe steps of points."""

    def move(z: Array, step: Array) -> Array:
        step = step / np.maximum(np.abs(step[:, -1:]) / LONGEST_STEP, 1)
        moved = z + step
        T = temperature_of(moved)[:, None]
        w = advance(model, T, phases_of(z, count), phases_of(step, count))
        moved[:, :-1] = w.reshape(len(z), -1)
        return moved

    return move


def equations(phases: Phases, held: Held) -> tuple[Array, Array]:
    """The residuals of rows of points, and their Jacobians.

    Each phase must have the fugacities and the pressure of the first. Then comes the pressure, if
    that is held. A held T or feed keeps its starting value, as its steps are zero.
    """
    rows, number, count = phases.x.shape
    size = number * count + 1
    # For each phase's ln f_i and pressure: the slopes by the unknowns and, last, the value.
    table = np.zeros((rows, number, count + 1, size + 1), order="F")
    for phase in range(number):
        table[:, phase, :, phase * count : (phase + 1) * count] = phases.slopes[:, phase, :, :-1]
    table[..., -2] = phases.slopes[..., -1] / WARMTH
    table[..., :-1, -1] = phases.ln_f
    table[..., -1, -1] = phases.pressure

    between = table[:, 1:] - table[:, :1]
    scale = phases.rho[:, 1:] + phases.rho[:, :1]
    between[:, :, -1] /= scale[..., None]
    if number == 2 and not held.feed:
        # By Gibbs-Duhem, Δp is near Σ ρ_i·Δln f_i with the mean ρ_i of both phases, so for alike
        # phases its equation all but repeats the others. Newton's method follows a curve further if
        # that sum is taken from it, which leaves the roots as they are, and comes to this.
        terms = phases.x * (phases.rho / scale / 2)[..., None] * between[:, :, :-1, -1]
        whole = terms.sum(axis=-1, keepdims=True)
        by_phases = np.concatenate([whole, (terms - phases.x * whole)[..., :-1]], axis=-1)
        between[:, 0, -1, :-2] -= by_phases.reshape(rows, size - 1)
    blocks = [between[:, other] for other in range(number - 1)]
    if held.p is not None:
        wanted = held.p / (R * phases.T[:, 0])
        miss = table[(*phases.thinnest, -1)]
        miss[:, -2] += wanted / WARMTH
        miss[:, -1] -= wanted
        blocks.append((miss / phases.rho[phases.thinnest][:, None])[:, None])
    fixed = [size - 1] * (held.T is not None) + list(range(1, count)) * held.feed
    blocks.append(np.full((rows, len(fixed), size + 1), np.eye(size + 1)[fixed]))
    system = np.concatenate(blocks, axis=1)
    return system[..., -1], system[..., :-1]


def solve_pairs(
    model: Model, held: Held, T: Array | float, w: Array, rough: bool = False
) -> tuple[Array, Phases]:
    """Tie lines from guesses shaped (row, 2, n): the rows that gave one, and their phases.

    The phases are distinct, outside the spinodal, within the model, and at p above zero. A `rough`
    search is as accurate, but quicker to give up, as right next to a critical point.
    """
    count = w.shape[-1]

    def system(z: Array, rows: Array) -> tuple[Array, Array]:
        pairs = phases_of(z, count)
        apart = separation(pairs)
        central = not rough and apart.min() < ALIKE
        phases = evaluate(model, temperature_of(z)[:, None], pairs, central, held.T is None)
        residual, jacobian = equations(phases, held[rows])
        residual[apart < (5e-3 if rough else 1e-4)] = np.nan  # on its way to two equal phases
        return residual, jacobian

    z, converged, _ = newton(system, point_move(model, count), point(w, T), 20 if rough else 40)
    rows = np.flatnonzero(converged)
    T = temperature_of(z) if held.T is None else np.full(len(z), held.T)
    phases = evaluate(model, T[rows, None], phases_of(z[rows], count), central=True, warm=True)
    each = (phases.stiffness > 0) & (filling(model, phases.T, phases.w) < 1)
    sound = each.all(axis=1) & (phases.common_pressure > 0)
    return rows[sound], phases[sound]
