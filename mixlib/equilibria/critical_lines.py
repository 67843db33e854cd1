"""The critical lines of a binary."""

from dataclasses import dataclass

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.binary import EQUIMOLAR, binary_limits
from mixlib.equilibria.coexistence import Held
from mixlib.equilibria.continuation import BACKWARDS, Curve, passes, runs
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
from mixlib.equilibria.phases import evaluate, filling, fractions
from mixlib.equilibria.stability import challenge
from mixlib.errors import ConvergenceError, NoPhaseSplitError
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties import guard
from mixlib.properties.critical_point import CriticalPoint, pure_critical_points
from mixlib.properties.failures import explain, solving

DILUTE = 12.0  # |ln(x1/x2)| at which a line has reached a pure fluid
TEMPERATURES = 16  # isotherms searched for lines that start from neither pure fluid
STEPS = 60  # the fewest steps across a line's range of T, p or x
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
        pieces = [piece for path in lines.paths for piece in lines.below(path, p_max)]
    result = [lines.columns(piece[:, 0], pure, p_max) for piece in pieces]
    for line in result:
        guard.check_answer(model, line.T, line.density, np.column_stack([line.x, 1 - line.x]))
    return result


class _Lines:
    """The lines found so far, each followed down to T_min and up to a `top` pressure."""

    def __init__(self, model: Model, T_min: float, top: float) -> None:
        self.model = model
        self.T_min = T_min
        self.top = top
        self.curve = Curve(lambda z: linearised(model, z), critical_move(model), self.stride)
        self.paths: list[Array] = []

    def stride(self, z: Array, tangent: Array) -> float:
        return 1 / np.abs(tangent / [0.08, 0.15 + 0.2 * abs(z[RATIO]), 0.2, 0.04]).max()

    def pressure(self, z: Array) -> Array:
        T = np.exp(z[:, LN_T])
        return evaluate(self.model, T, z[:, PHASE]).pressure * R * T

    def allowed(self, z: Array, p_max: float) -> Array:
        """Which critical points are stable and within the limits."""
        T = np.exp(z[:, LN_T])
        p = self.pressure(z)
        within = (p > 0) & (p <= p_max) & (self.T_min <= T) & (np.abs(z[:, RATIO]) < DILUTE + 1e-9)
        within &= filling(self.model, T, z[:, PHASE]) < 0.999
        within[within] = ~challenge(self.model, T[within], z[within, None, PHASE], 0.1)[1]
        return within

    def add(self, points: Array) -> None:
        """Follow the lines through those of the points that lie on no known line."""
        for z in points:
            known = any(passes(path[:, 0, STATE], z[STATE]) for path in self.paths)
            if known or not self.allowed(z[None], self.top):
                continue
            _, (jacobian,) = linearised(self.model, z[None])
            tangent = np.linalg.svd(jacobian).Vh[-1]
            if tangent[RATIO] * z[RATIO] > 0:  # set out away from the nearer pure fluid
                tangent = -tangent
            path = self.half(np.array([z, tangent]))
            is_loop = len(path) > 1 and (path[-1, 0] == z).all()
            if abs(z[RATIO]) < DILUTE - 1e-6 and not is_loop:
                other_half = self.half(np.array([z, -tangent]))
                path = np.concatenate([other_half[:0:-1] * BACKWARDS, path])
            self.paths.append(self.refined(path))

    def half(self, start: Array) -> Array:
        """The nodes from one, in the direction of its tangent, for as long as they are allowed."""
        path = start[None]
        for nodes in self.curve.follow(start):
            allowed = self.allowed(nodes[:, 0], self.top)
            path = np.concatenate([path, nodes[: np.append(allowed, False).argmin() + 1]])
            if not allowed.all():
                return np.concatenate([path[:-1], [self.limit(path[-2], path[-1], self.top)]])
            newest = path[-len(nodes) - 1 :, 0, STATE]
            if len(path) > 30 and passes(newest, start[0, STATE]):  # a closed loop
                return np.concatenate([path[: -len(nodes)], [start]])
        T = np.exp(path[-1, 0, LN_T])
        (p,) = self.pressure(path[-1:, 0])
        error = ConvergenceError(f"a critical line cannot be followed beyond {T:g} K and {p:g} Pa")
        raise explain(error, self.model, T, EQUIMOLAR)

    def limit(self, inside: Array, outside: Array, p_max: float) -> Array:
        """The last allowed node between two."""
        if abs(outside[0, RATIO]) > DILUTE:
            guess = np.array([outside[0]])
            guess[0, RATIO] = np.copysign(DILUTE, guess[0, RATIO])
            for z in solve_critical(self.model, guess, fixed=RATIO):
                if self.allowed(z[None], p_max):
                    return np.array([z, outside[1]])
        for _ in range(7):
            nodes = self.curve.subdivide(np.array([inside, outside]), np.array([8]))
            last = np.append(self.allowed(nodes[1:-1, 0], p_max), False).argmin()
            inside, outside = nodes[last : last + 2]
        return inside

    def refined(self, path: Array) -> Array:
        """The path with enough nodes to draw smoothly."""
        if len(path) < 2:
            return path
        z = path[:, 0]
        x = fractions(z[:, PHASE])[:, 0]
        shown = np.column_stack([np.exp(z[:, LN_T]), self.pressure(z), x])
        spans = np.maximum(np.ptp(shown, axis=0), 1e-6 * shown.max(axis=0))
        parts = np.ceil(1.5 * STEPS * (np.abs(np.diff(shown, axis=0)) / spans).max(axis=1))
        return self.curve.subdivide(path, np.maximum(parts, 1).astype(int))

    def below(self, path: Array, p_max: float) -> list[Array]:
        """The pieces of a path that lie within the limits, each continued up to them."""
        z = path[:, 0]
        pieces = []
        for run in runs((self.pressure(z) <= p_max) & (np.exp(z[:, LN_T]) >= self.T_min)):
            nodes = list(path[run])
            if run.start > 0:
                inside, outside = path[[run.start, run.start - 1]] * BACKWARDS
                nodes.insert(0, self.limit(inside, outside, p_max))
            if run.stop < len(path):
                nodes.append(self.limit(path[run.stop - 1], path[run.stop], p_max))
            pieces.append(np.array(nodes))
        return [piece for piece in pieces if len(piece) > 1]

    def columns(self, z: Array, pure: dict[int, CriticalPoint], p_max: float) -> CriticalLine:
        """The line through points. An end that has all but reached a pure fluid is moved there."""
        T = np.exp(z[:, LN_T])
        p = self.pressure(z)
        x = fractions(z[:, PHASE])[:, 0]
        density = np.exp(z[:, 0])
        for end in 0, -1:
            point = pure.get(0 if z[end, RATIO] > 0 else 1)
            if point is None or abs(z[end, RATIO]) < DILUTE - 1e-6:
                continue
            if abs(point.T / T[end] - 1) < 0.01 and self.T_min <= point.T and point.p <= p_max:
                T[end], p[end], density[end] = point.T, point.p, point.density
                x[end] = round(x[end])
        return CriticalLine(T, p, x, density)
