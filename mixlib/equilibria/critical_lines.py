"""The critical lines of a binary."""

from dataclasses import dataclass

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.continuation import BACKWARDS, Curve, runs
from mixlib.equilibria.criticality import (
    FRACTIONS,
    critical_guesses,
    critical_move,
    linearised,
    softest_direction,
    solve_critical,
)
from mixlib.equilibria.isotherm import binary_limits
from mixlib.equilibria.phases import coordinates, evaluate, filling, log_fractions
from mixlib.equilibria.stability import challenge
from mixlib.errors import ConvergenceError, NoPhaseSplitError
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.critical_point import critical_point
from mixlib.properties.density import find_density

DILUTE = 12.0  # |ln(x1/x2)| at which a line has reached a pure fluid
TEMPERATURES = 16  # isotherms searched for lines that start from neither pure fluid
STEPS = 60  # the fewest steps across a line's range of T, p or x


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
    _, p_max = binary_limits(model, T_min=300.0 if T_min is None else T_min, p_max=p_max)
    pure = {}
    for sign, fluid in (1, [1, 0]), (-1, [0, 1]):
        try:
            pure[sign] = critical_point(model, fluid)
        except NoPhaseSplitError:
            continue
    critical = [point.T for point in pure.values()]
    if not pure and T_min is None:
        raise NoPhaseSplitError("neither fluid has a critical point, so give T_min to search from")
    coldest = T_min or min(0.4 * max(critical), 0.9 * min(critical))
    top = max([p_max, *(1.1 * point.p for point in pure.values())])
    lines = _Lines(model, coldest, top)
    paths: list[Array] = []
    with np.errstate(all="ignore"):
        for sign, point in pure.items():
            start = softest_direction(
                model, point.T, np.array([[np.log(point.density), sign * DILUTE]])
            )
            paths += lines.through(solve_critical(model, start, fixed=1), paths)
        temperatures = np.geomspace(1.001 * coldest, 2 * max([coldest, *critical]), TEMPERATURES)
        paths += lines.through(lines.at_top(temperatures), paths)
        for T in temperatures:
            paths += lines.through(solve_critical(model, critical_guesses(model, T)), paths)
        pieces = [piece for path in paths for piece in lines.below(path, p_max)]
    result = []
    for path in pieces:
        z = path[:, 0]
        x = np.exp(log_fractions(z[:, :2]))
        table = np.column_stack([np.exp(z[:, 3]), lines.pressure(z), x[:, 0], np.exp(z[:, 0])])
        for end in (0, -1):
            if reached := pure.get(int(z[end, 1] / (DILUTE - 1e-6))):
                table[end] = reached.T, reached.p, z[end, 1] > 0, reached.density
        model.check_range(table[:, 0], table[:, 3], x)
        result.append(CriticalLine(*table.T))
    return result


class _Lines:
    def __init__(self, model: Model, T_min: float, top: float) -> None:
        self.model, self.T_min, self.top = model, T_min, top
        self.curve = Curve(lambda z: linearised(model, z), critical_move(model), self.stride)

    def stride(self, z: Array, tangent: Array) -> float:
        return 1 / np.abs(tangent / [0.08, 0.15 + 0.2 * abs(z[1]), 0.2, 0.04]).max()

    def pressure(self, z: Array) -> Array:
        T = np.exp(z[:, 3])
        return evaluate(self.model, T, z[:, :2]).pressure * R * T

    def allowed(self, z: Array, p_max: float) -> Array:
        """Which critical points are stable and within the limits."""
        T, p = np.exp(z[:, 3]), self.pressure(z)
        within = (p > 0) & (p <= p_max) & (self.T_min <= T) & (np.abs(z[:, 1]) < DILUTE + 1e-9)
        within &= filling(self.model, T, z[:, :2]) < 0.999
        if within.any():
            within[within] = ~challenge(self.model, T[within], z[within, None, :2], 0.1)[1]
        return within

    def at_top(self, temperatures: Array) -> Array:
        """Critical points at the top pressure, where a steep line can slip between isotherms."""
        T, p = np.repeat(temperatures, len(FRACTIONS)), 0.999 * self.top
        x = np.tile(FRACTIONS, (len(temperatures), 1))
        w = coordinates(find_density(self.model, T, np.full(len(T), p), x), x)
        stiffness = evaluate(self.model, T, w).stiffness.reshape(len(temperatures), -1)
        turns = np.diff(stiffness.min(axis=1) < 0)
        rows = np.flatnonzero(np.r_[turns, False] | np.r_[False, turns])
        softest = rows * len(FRACTIONS) + stiffness[rows].argmin(axis=1)
        return solve_critical(
            self.model, softest_direction(self.model, T[softest], w[softest]), p=p
        )

    def through(self, points: Array, known: list[Array]) -> list[Array]:
        """The lines through those of the points that lie on no known line."""
        paths: list[Array] = []
        for z in points:
            if any(_passes(path, z) for path in known + paths) or not self.allowed(
                z[None], self.top
            ):
                continue
            tangent = np.linalg.svd(linearised(self.model, z[None])[1][0])[2][-1]
            tangent *= -1 if tangent[1] * z[1] > 0 else 1
            path = self.half(np.array([z, tangent]))
            if abs(z[1]) < DILUTE - 1e-6 and not (len(path) > 1 and (path[-1, 0] == z).all()):
                path = np.concatenate([self.half(np.array([z, -tangent]))[:0:-1] * BACKWARDS, path])
            paths.append(self.refined(path))
        return paths

    def half(self, start: Array) -> Array:
        path = start[None]
        for nodes in self.curve.follow(start):
            allowed = self.allowed(nodes[:, 0], self.top)
            path = np.concatenate([path, nodes[: np.append(allowed, False).argmin() + 1]])
            if not allowed.all():
                return np.concatenate([path[:-1], [self.limit(path[-2], path[-1], self.top)]])
            if len(path) > 30 and _passes(path[-len(nodes) - 1 :], start[0]):  # a closed loop
                return np.concatenate([path[: -len(nodes)], [start]])
        T, p = np.exp(path[-1, 0, 3]), self.pressure(path[-1:, 0])[0]
        raise ConvergenceError(f"a critical line cannot be followed beyond {T:g} K and {p:g} Pa")

    def limit(self, inside: Array, outside: Array, p_max: float) -> Array:
        """The last allowed node between two."""
        if abs(outside[0, 1]) > DILUTE:
            guess = np.array([outside[0]])
            guess[0, 1] = np.copysign(DILUTE, guess[0, 1])
            for z in solve_critical(self.model, guess, fixed=1):
                if self.allowed(z[None], p_max):
                    return np.array([z, outside[1]])
        for _ in range(7):
            nodes, found = self.curve.subdivide(np.array([inside, outside]), np.array([8]))
            nodes = nodes[found]
            last = np.append(self.allowed(nodes[1:-1, 0], p_max), False).argmin()
            inside, outside = nodes[last : last + 2]
        return inside

    def refined(self, path: Array) -> Array:
        if len(path) < 2:
            return path
        z = path[:, 0]
        shown = np.array([np.exp(z[:, 3]), self.pressure(z), np.exp(log_fractions(z[:, :2])[:, 0])])
        spans = np.maximum(np.ptp(shown, axis=1), 1e-6 * shown.max(axis=1))
        parts = np.ceil(1.5 * STEPS * (np.abs(np.diff(shown)).T / spans).max(axis=1))
        nodes, found = self.curve.subdivide(path, np.maximum(parts, 1).astype(int))
        return nodes[found]

    def below(self, path: Array, p_max: float) -> list[Array]:
        pieces = []
        for run in runs(self.pressure(path[:, 0]) <= p_max):
            head, tail = path[run.start - 1 : run.start + 1], path[run.stop - 1 : run.stop + 1]
            first = (
                [self.limit(head[1] * BACKWARDS, head[0] * BACKWARDS, p_max)] if run.start else []
            )
            last = [self.limit(tail[0], tail[1], p_max)] if len(tail) == 2 else []
            pieces.append(np.array([*first, *path[run], *last]))
        return [piece for piece in pieces if len(piece) > 1]


def _passes(path: Array, z: Array) -> bool:
    """Whether a point lies on a path, whichever way its direction θ is turned."""
    offsets = (path[:, 0] - z)[:, [0, 1, 3]]
    lengths = np.linalg.norm(offsets, axis=1)
    chords = np.linalg.norm(np.diff(offsets, axis=0), axis=1)
    return bool(lengths.min() < 1e-4 or (lengths[:-1] + lengths[1:] < 1.05 * chords).any())
