"""Find every stable curve of tie lines of a binary at one temperature.

Such a curve can end in four ways: on a pure fluid, at a critical point, at a three-phase state, or
at the highest pressure. So curves are followed from every such end, and a three-phase state that
one of them meets starts two more. A point of a curve is two phases laid end to end.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mixlib.constants import R
from mixlib.errors import ConvergenceError
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.solve.continuation import Curve, interpolate, unit
from mixlib.solve.criticality import critical_guesses, solve_critical
from mixlib.solve.density import find_density
from mixlib.solve.newton import coexistence, newton, phase_move, separation, solve_pairs
from mixlib.solve.phases import Phases, Subset, coordinates, evaluate, log_fractions
from mixlib.solve.saturation import saturated
from mixlib.solve.stability import challenge, mesh, molar_energy

PURE = 40.0  # |ln(x1/x2)| at which the second component is lost in round-off
RATIOS = np.sinh(np.linspace(-3.2, 3.2, 65))
FILLINGS = np.concatenate([np.geomspace(1e-6, 0.01, 10), np.linspace(0.02, 0.99, 70)])
SWAP = [2, 3, 0, 1]


@dataclass(frozen=True)
class End:
    """Its kind is "pure", "critical", "three-phase" or "top". The tangent points into the curve."""

    kind: str
    node: Array

    def matches(self, other: "End") -> bool:
        z = other.node[0]
        return self.kind == other.kind and np.abs(self.node[0] - [z, z[SWAP]]).max(1).min() < 1e-3


Trace = tuple[End, Array, End]


class Tracer:
    """The curves at T, up to a `top` pressure that is at least p_max."""

    def __init__(self, model: Model, T: float, p_max: float) -> None:
        self.model, self.T = model, T
        self.curve = Curve(
            lambda z: coexistence(self.phases(z)), phase_move(model, T, 2), self.stride, _apart
        )
        self.x = 1 / (1 + np.exp(np.outer(RATIOS, [-1, 1])))
        grid = mesh(model, T, self.x, FILLINGS).reshape(-1, 2)
        self.thin = grid[:, 0].max() - 4
        # With these, the tangent-plane distances of the whole grid are one matrix product.
        columns = molar_energy(model, T, grid), np.exp(-grid[:, 0]), *-np.exp(log_fractions(grid)).T
        self.grid = np.array(columns)
        self.pure = {i: end for i in (0, 1) if (end := self.pure_end(i))}
        self.vapour_pressures = {i: self.pressure(end.node[:1])[0] for i, end in self.pure.items()}
        # A curve may dip below p_max between two pure fluids that both boil above it.
        self.top = max([p_max, *(1.1 * p for p in self.vapour_pressures.values())])
        self.queue = list(self.pure.values())
        self.triples: list[Array] = []

    def phases(self, z: Array) -> Phases:
        return evaluate(self.model, self.T, z.reshape(len(z), -1, 2), central=True)

    def pressure(self, z: Array) -> Array:
        return self.phases(z).common_pressure * R * self.T

    def stride(self, z: Array, tangent: Array) -> float:
        """Long among traces and in thin vapour; never so long that the phases could meet."""
        (a, s, b, t), (da, ds, db, dt) = z.tolist(), tangent.tolist()
        gap = max(abs(a - b), abs(s - t))
        return 1 / max(
            abs(da) / (0.15 + 0.3 * max(self.thin - a, 0)),
            abs(db) / (0.15 + 0.3 * max(self.thin - b, 0)),
            abs(ds) / (0.25 + 0.25 * abs(s)),
            abs(dt) / (0.25 + 0.25 * abs(t)),
            max(abs(da - db), abs(ds - dt)) / (0.3 * gap if gap else 0.05),
        )

    def traces(self) -> list[Trace]:
        done: list[Trace] = []
        for start in self.starts(done):
            if any(start.matches(end) for first, _, last in done for end in (first, last)):
                continue
            path, end = self.trace(start)
            # An earlier curve with this end stepped over a three-phase state: follow it again.
            for old in [trace for trace in done if any(map(end.matches, trace[::2]))]:
                done[:] = [trace for trace in done if trace is not old]
                self.queue += [other for other in old[::2] if not end.matches(other)]
            done.append((start, path, end))
        return done

    def starts(self, done: list[Trace]) -> Iterator[End]:
        for source in (lambda known: []), self.critical_ends, self.top_ends:
            self.queue += source([end for trace in done for end in trace[::2]])
            for _ in range(40):
                if self.queue:
                    yield self.queue.pop(0)
            if self.queue:
                raise self.lost(self.queue[0].node)

    def lost(self, node: Array) -> ConvergenceError:
        x, y = np.exp(log_fractions(node[0].reshape(2, 2))[:, 0])
        return ConvergenceError(
            f"the phase boundary at T = {self.T:g} K cannot be followed beyond "
            f"p = {self.pressure(node[:1])[0]:.6g} Pa, where x1 = {x:.6g} and {y:.6g}"
        )

    def trace(self, start: End) -> tuple[Array, End]:
        """The nodes from one end to the other, and that other end."""
        path, end = start.node[None], None
        for nodes in self.curve.follow(start.node):
            phases, gaps = self.phases(nodes[:, 0]), separation(nodes[:, 0].reshape(-1, 2, 2))
            unstable = (self.distance(phases) < -1e-4) | (phases.stiffness < -1e-6).any(axis=1)
            unstable |= phases.common_pressure <= 0
            high = phases.common_pressure * R * self.T > self.top * (1 + 1e-9)
            before = np.r_[separation(path[-1, 0].reshape(2, 2)), gaps[:-1]]
            closing = (gaps < 0.3) & (gaps < 0.85 * before)
            stops, known = unstable | high, len(path)
            path = np.concatenate([path, nodes[: np.append(stops, True).argmax() + 1]])
            for index in np.flatnonzero(closing & (np.cumsum(stops) == 0))[::3]:
                if end := self.critical_end(nodes[index]):
                    path = path[: known + index + 1]
                    break
            if not end and stops.any():
                if unstable[stops.argmax()]:
                    return self.three_phase_end(path)
                node = self.at_pressure(path[-2], path[-1], self.top)
                path, end = path[:-1], End("top", node * [[1], [-1]])
            if end := end or self.pure_ahead(path[-1]):
                path = np.concatenate([path, [end.node * [[1], [-1]]]])
                # The grid misses a rival that wins narrowly, so the exact test has the last word.
                beaten = self.challenge(path[-2:] if end.kind == "pure" else path[-1:])[1].any()
                return (
                    self.three_phase_end(path[: len(path) - (end.kind == "pure")])
                    if beaten
                    else (path, end)
                )
        if self.challenge(path[-1:])[1][0]:
            return self.three_phase_end(path)
        raise self.lost(path[-1])

    def distance(self, phases: Phases) -> Array:
        """The lowest tangent-plane distance on the grid. A negative one proves instability."""
        planes = np.column_stack(
            [np.ones(len(phases.x)), phases.common_pressure, phases.ln_f[:, 0]]
        )
        return (planes @ self.grid).min(axis=1)

    def challenge(self, nodes: Array) -> tuple[Array, Array]:
        return challenge(self.model, self.T, nodes[:, 0].reshape(-1, 2, 2))

    def at_pressure(self, first: Array, second: Array, p: float) -> Array:
        """The node at a pressure between those of two nodes. Either may be a critical point."""
        for _ in range(8):
            nodes, found = self.curve.subdivide(np.array([first, second]), np.array([8]))
            nodes = nodes[found]
            excess = self.pressure(nodes[:, 0]) - p
            i = int(np.argmax(excess[:-1] * excess[1:] <= 0))
            first, second, share = nodes[i], nodes[i + 1], excess[i] / (excess[i] - excess[i + 1])
            node = interpolate(first[None], second[None], np.array([share]))[0]
            T, pressure = np.array([self.T]), np.array([p / (R * self.T)])
            pair, solved = solve_pairs(self.model, T, node[:1].reshape(1, 2, 2), pressure)
            if (
                solved[0]
                and np.abs(pair.ravel() - node[0]).max() <= np.abs(second - first)[0].max()
            ):
                return np.array([pair.ravel(), node[1]])
            if np.abs(excess).min() < 1e-9 * p:
                return nodes[np.abs(excess).argmin()]
        raise self.lost(first)

    def pure_end(self, component: int) -> End | None:
        pure, sign = Subset(self.model, np.arange(2) == component), 1 - 2 * component
        ln_rho = saturated(pure, np.array([self.T]))[0, :, 0]
        if np.isnan(ln_rho).any():
            return None
        w = np.column_stack([ln_rho, [sign * PURE] * 2])
        trace = evaluate(self.model, self.T, w).ln_f[:, 1 - component]
        w[:, 1] += sign * (trace - trace.min())
        return End("pure", np.array([w.ravel(), unit(np.array([0, -sign, 0, -sign]))]))

    def pure_ahead(self, node: Array) -> End | None:
        """The pure fluid that a node has all but reached, with its phases in the node's order."""
        for end in self.pure.values():
            for z, tangent in end.node, end.node[:, SWAP]:
                dilute = (node[0, 1::2] * np.sign(z[1]) > 10).all() and node[1] @ tangent < -0.99
                if dilute and np.abs(node[0] - z)[::2].max() < 0.01 * abs(z[0] - z[2]):
                    return End("pure", np.array([z, tangent]))
        return None

    def critical_end(self, node: Array) -> End | None:
        """The critical point that a short tie line is closing on, if there is one."""
        middle, gap = (node[0, :2] + node[0, 2:]) / 2, node[0, :2] - node[0, 2:]
        guess = np.array([[*middle, np.arctan2(gap[1], gap[0]), np.log(self.T)]])
        for z in solve_critical(self.model, guess):
            for end in _critical(z, 1), _critical(z, -1):
                chord = unit(node[0] - end.node[0])
                if chord @ end.node[1] > 0.95 and chord @ node[1] < -0.95:
                    return end
        return None

    def critical_ends(self, known: list[End]) -> list[End]:
        """The stable critical points that no curve has reached yet."""
        z = critical_guesses(self.model, self.T)
        if len(z):
            phases = self.phases(z[:, :2])
            top = self.top / (R * self.T)
            z = z[
                (phases.pressure[:, 0] < 2 * top + phases.rho[:, 0])
                & (self.distance(phases) > -0.3)
            ]
        ends = [_critical(point, 1) for point in solve_critical(self.model, z)]
        ends = [end for end in ends if not any(map(end.matches, known))]
        return self.stable([end for end in ends if self.pressure(end.node[:1])[0] < self.top])

    def top_ends(self, known: list[End]) -> list[End]:
        """Tie lines at the top pressure, from the gaps in the convex hull of the Gibbs energy."""
        T, p = np.full((2, len(self.x)), [[self.T], [self.top]])
        rho = find_density(self.model, T, p, self.x)
        w, x1 = coordinates(rho, self.x)[rho > 0], self.x[rho > 0, 0]
        if len(w) < 3:
            return []
        gibbs = molar_energy(self.model, self.T, w) + self.top / (R * self.T) * np.exp(-w[:, 0])
        hull = np.arange(len(w))
        while (concave := np.diff(np.diff(gibbs[hull]) / np.diff(x1[hull])) < 0).any():
            hull = hull[~np.r_[False, concave, False]]
        guess = w[np.column_stack([hull[:-1], hull[1:]])[np.diff(hull) > 1]]
        rows = len(guess)
        pairs, solved = solve_pairs(self.model, T[:rows], guess, p[:rows] / (R * self.T))
        ends = [self.leaving("top", pair.ravel(), np.array([0, 0, -1])) for pair in pairs[solved]]
        return self.stable([end for end in ends if not any(map(end.matches, known))])

    def stable(self, ends: list[End]) -> list[End]:
        beaten = self.challenge(np.array([end.node for end in ends]))[1] if ends else []
        return [end for end, lost in zip(ends, beaten, strict=True) if not lost]

    def leaving(self, kind: str, z: Array, weights: Array) -> End:
        """An end whose curve leaves so that a weighted sum of ln f_1, ln f_2 and p rises."""
        phases = self.phases(z[None])
        tangent, thin = np.linalg.svd(coexistence(phases)[1][0])[2][-1], phases.rho[0].argmin()
        rise = weights @ phases.slopes[0, thin] @ tangent.reshape(2, 2)[thin]
        return End(kind, np.array([z, tangent if rise > 0 else -tangent]))

    def three_phase_end(self, path: Array) -> tuple[Array, End]:
        """Cut a path, whose last node is unstable, where a third phase first appears."""
        for _ in range(10):
            first = len(path)
            while first > 1:  # test backwards, a few nodes at a time
                block = max(first - 3, 1)
                trials, beaten = self.challenge(path[block:first])
                beaten[-1] |= first == len(path)
                if beaten.any():
                    third, first = trials[beaten.argmax()], block + beaten.argmax()
                if not beaten[0]:
                    break
            (before, _), (after, _) = path[first - 1 : first + 1]
            z, solved, _ = newton(
                lambda z, rows: coexistence(self.phases(z)),
                self.curve.move,
                np.array([[*after, *third], [*before, *third]]),
            )
            for w in z[solved].reshape(-1, 3, 2):
                pairs, span = w[[[0, 1], [0, 2], [1, 2]]], np.linalg.norm(after - before)
                near = (
                    np.linalg.norm(pairs[0].ravel() - [before, after], axis=1).sum()
                    < 1.2 * span + 1e-4
                )
                if (
                    near
                    and separation(pairs).min() > 1e-3
                    and not challenge(self.model, self.T, w[None])[1][0]
                ):
                    absent = np.exp(w[::-1, :1] + log_fractions(w[::-1]))
                    ends = [
                        self.leaving("three-phase", pair.ravel(), np.append(-rho, 1))
                        for pair, rho in zip(pairs, absent, strict=True)
                    ]
                    self.queue += ends[1:]
                    self.triples.append(w)
                    return np.concatenate([path[:first], [ends[0].node * [[1], [-1]]]]), ends[0]
            nodes, found = self.curve.subdivide(path[first - 1 : first + 1], np.array([6]))
            path = np.concatenate([path[: first - 1], nodes[found]])
        raise self.lost(path[-1])

    def three_phase_pressure(self, z: Array) -> float:
        """The pressure of the three phases that include these two: one value for all branches."""
        for w in self.triples:
            if (np.abs(w[:, None] - z.reshape(2, 2)).max(axis=-1).min(axis=0) < 1e-3).all():
                return float(self.pressure(w[None])[0])
        raise self.lost(z[None])


def _apart(before: Array, after: Array) -> Array:
    """Two equal phases also solve the equations, so no step may close most of the gap."""
    old, new = before[:, :2] - before[:, 2:], after[:, :2] - after[:, 2:]
    return (old * new).sum(axis=1) > 0.4 * (old * old).sum(axis=1)


def _critical(z: Array, sign: int) -> End:
    direction = sign * np.array([np.cos(z[2]), np.sin(z[2])])
    return End("critical", np.array([np.tile(z[:2], 2), unit(np.r_[direction, -direction])]))
