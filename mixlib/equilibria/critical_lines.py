"""The critical lines of a binary."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.binary import DILUTE, EQUIMOLAR, binary_limits
from mixlib.equilibria.coexistence import Held
from mixlib.equilibria.continuation import BACKWARDS, Curve, passes
from mixlib.equilibria.criticality import (
    LN_T,
    PHASE,
    RATIO,
    critical_guesses,
    critical_move,
    linearised,
    softest_direction,
    solve_critical,
)
from mixlib.equilibria.phases import evaluate, filling
from mixlib.equilibria.stability import challenge
from mixlib.errors import ConvergenceError, MixlibError, NoPhaseSplitError
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties import guard
from mixlib.properties.critical_point import CriticalPoint, pure_critical_points
from mixlib.properties.failures import explain, solving

TEMPERATURES = 16  # isotherms searched for lines that start from neither pure fluid
STATE = [0, RATIO, LN_T]  # a point without its direction, which may be turned either way


@dataclass(frozen=True)
class CriticalLine:
    """T in K, p in Pa, the fraction x of component 1 and the density in mol/m³, along the line."""

    T: Array
    p: Array
    x: Array
    density: Array


def critical_lines(model: Model, p_max: float, *, T_min: float | None = None) -> list[CriticalLine]:
    """The stable critical lines of a binary, up to p_max and down to T_min.

    Lines from the pure fluids come first. A line ends at a pure fluid, at one of the two limits, or
    where a further phase appears. T_min defaults to 0.4 times the higher critical temperature,
    or 0.9 times the lower one if that is less.
    """
    binary_limits(model, p_max=p_max, T_min=T_min)
    pure = pure_critical_points(model, 2)
    critical = [point.T for point in pure.values()]
    if not pure and T_min is None:
        raise NoPhaseSplitError("neither fluid has a critical point, so give T_min to search from")
    coldest = float(T_min or min(0.4 * max(critical), 0.9 * min(critical)))
    coldest = max(coldest, float(guard.coldest(model, EQUIMOLAR)))
    top = max([p_max, *(1.1 * point.p for point in pure.values())])
    lines = _Lines(model, coldest, top)
    with solving(model, None, EQUIMOLAR):
        for species, point in pure.items():
            w = np.array([[np.log(point.density), DILUTE if species == 0 else -DILUTE]])
            lines.add(solve_critical(model, softest_direction(model, point.T, w), fixed=RATIO))
        temperatures = np.geomspace(1.001 * coldest, 2 * max([coldest, *critical]), TEMPERATURES)
        # At the top pressure, a steep line can slip between the isotherms.
        guesses = critical_guesses(model, Held(p=0.999 * top), (coldest, temperatures[-1]))
        lines.add(solve_critical(model, guesses, p=0.999 * top))
        guesses = np.vstack([critical_guesses(model, Held(T)) for T in temperatures])
        lines.add(solve_critical(model, guesses))
        margin = partial(lines.margin, p_max=p_max)
        pieces = [piece for path in lines.paths for piece in lines.pieces(path, margin)]
    result = [lines.line(piece[:, 0], pure, p_max) for piece in pieces]
    for line in result:
        guard.check_answer(model, line.T, line.density, np.column_stack([line.x, 1 - line.x]))
    return result


class _Lines(Curve):
    """The lines found so far, each followed down to T_min and up to a `top` pressure."""

    def __init__(self, model: Model, T_min: float, top: float) -> None:
        self.model = model
        self.T_min = T_min
        self.top = top
        self.move = partial(critical_move, model)
        self.paths: list[Array] = []

    def equations(self, z: Array) -> tuple[Array, Array]:
        residual, jacobian = linearised(self.model, z)
        return residual[:, :-1], jacobian[:, :-1]

    def stride(self, z: Array, tangent: Array) -> float:
        return 1 / np.abs(tangent / [0.08, 0.15 + 0.2 * abs(z[RATIO]), 0.2, 0.04]).max()

    def lost(self, z: Array) -> MixlibError:
        T, p, *_ = self.columns(z)
        error = ConvergenceError(f"a critical line cannot be followed beyond {T:g} K and {p:g} Pa")
        return explain(error, self.model, T, EQUIMOLAR)

    def columns(self, z: Array) -> Array:
        """T, p, x1 and the density of points."""
        phases = evaluate(self.model, np.exp(z[..., LN_T]), z[..., PHASE])
        return np.array([phases.T, phases.pressure * R * phases.T, phases.x[..., 0], phases.rho])

    def drawn(self, z: Array) -> Array:
        shown = self.columns(z)[:3].T
        return (shown / np.maximum(np.ptp(shown, axis=0), 1e-6 * shown.max(axis=0))).T

    def margin(self, z: Array, p_max: float) -> Array:
        """How far points are within the limits of T, p, the composition and the model."""
        T, p, *_ = self.columns(z)
        room = 0.999 - filling(self.model, T, z[:, PHASE])
        mixed = DILUTE + 1e-9 - np.abs(z[:, RATIO])
        return np.min([T / self.T_min - 1, 1 - p / p_max, mixed, room], axis=0)

    def allowance(self, z: Array) -> Array:
        """The margin up to the top pressure, or -1 where a point is unstable."""
        margin = self.margin(z, self.top)
        rows = np.flatnonzero(margin >= 0)
        _, beaten = challenge(self.model, np.exp(z[rows, LN_T]), z[rows, None, PHASE], 0.1)
        margin[rows[beaten]] = -1
        return margin

    def add(self, points: Array) -> None:
        """Follow the lines through those of the points that lie on no known line."""
        for z in points:
            known = any(passes(path[..., STATE], z[STATE]) for path in self.paths)
            if known or not self.allowance(z[None]) >= 0:
                continue
            start = self.node(z, lambda z: -np.abs(z[:, RATIO]))  # away from the nearer pure fluid
            path = self.half(start)
            is_loop = np.array_equal(path[-1], start)
            if abs(z[RATIO]) < DILUTE - 1e-6 and not is_loop:
                path = np.concatenate([self.half(start * BACKWARDS)[:0:-1] * BACKWARDS, path])
            self.paths.append(self.refined(path, self.drawn))

    def half(self, start: Array) -> Array:
        """The nodes from one, in the direction of its tangent, for as long as they are allowed."""
        path = start[None]
        for nodes in self.follow(start):
            known, path = len(path), np.concatenate([path, nodes])
            for first in known + np.flatnonzero(~(self.allowance(nodes[:, 0]) >= 0))[:1]:
                last = self.zero(path[first - 1 : first + 1], self.allowance)
                return np.concatenate([path[:first], [last]])
            if len(path) > 30 and passes(path[known - 1 :, :, STATE], start[0, STATE]):  # a loop
                return np.concatenate([path[:known], [start]])
        raise self.lost(path[-1, 0])

    def line(self, z: Array, pure: dict[int, CriticalPoint], p_max: float) -> CriticalLine:
        """The line through points. An end that has all but reached a pure fluid is moved there."""
        T, p, x, density = columns = self.columns(z)
        for end in np.flatnonzero(np.abs(z[:, RATIO]) > DILUTE - 1e-6):
            point = pure.get(int(x[end] < 0.5))
            if point and abs(point.T / T[end] - 1) < 0.01:
                columns[:, end] = point.T, point.p, round(x[end]), point.density
        return CriticalLine(np.maximum(T, self.T_min), np.minimum(p, p_max), x, density)
