"""Follow a curve on which m - 1 equations in m unknowns hold, many points at a time."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

import numpy as np

from mixlib.equilibria.newton import Move, newton, solve_linear
from mixlib.errors import MixlibError
from mixlib.inputs import Array

BACKWARDS = np.array([[1], [-1]])  # a node times this faces the other way
FAN = 14  # points tried at once along the tangent
STRAIGHT = 0.9  # the least cosine between neighbouring tangents, and between them and their chord
STEPS = 60  # the fewest steps across the range of anything that is drawn
Measure = Callable[[Array], Array]  # a function of rows of points


class Curve(ABC):
    """A path on it is an array (node, 2, m) of points and their unit tangents."""

    move: Move
    tolerance = 1e-3  # of the nodes that `follow` gives

    @abstractmethod
    def equations(self, z: Array) -> tuple[Array, Array]:
        """The residuals of rows of points, which vanish on the curve, and their Jacobians."""

    @abstractmethod
    def stride(self, z: Array, tangent: Array) -> float:
        """The longest step from a point along a tangent."""

    @abstractmethod
    def lost(self, z: Array) -> MixlibError:
        """The error for a curve that cannot be followed beyond a point."""

    def drowned(self, z: Array) -> Array:
        """Where round-off is an excuse for a gap in the picture."""
        return np.zeros(len(z), dtype=bool)

    def node(self, z: Array, rising: Measure) -> Array:
        """The node at a point of the curve, facing the way in which a measure rises."""
        _, (jacobian,) = self.equations(z[None])
        if not np.isfinite(jacobian).all():
            raise self.lost(z)
        tangent = np.linalg.svd(jacobian).Vh[-1]
        behind, ahead = rising(z + 1e-6 * np.array([-tangent, tangent]))
        return np.array([z, tangent if ahead > behind else -tangent])

    def correct(
        self, guess: Array, normal: Array, iterations: int = 12, tolerance: float = 1e-7
    ) -> tuple[Array, Array]:
        """The nodes where planes through the guesses cut the curve, and which were found."""

        def system(z: Array, rows: Array) -> tuple[Array, Array]:
            residual, jacobian = self.equations(z)
            plane = normal.take(rows, axis=0)[:, None]
            offset = (plane @ (z - guess.take(rows, axis=0))[..., None])[:, 0]
            return np.concatenate([residual, offset], 1), np.concatenate([jacobian, plane], 1)

        z, found, jacobians = newton(system, self.move, guess, iterations, tolerance)
        across = np.zeros(z.shape)  # along a tangent, only the distance from the plane changes
        across[:, -1] = 1
        tangents = solve_linear(jacobians, across)
        return np.stack([z, unit(tangents)], axis=1), found

    def follow(self, node: Array) -> Iterator[Array]:
        """Runs of new nodes, for as long as the caller wants them and the curve goes on."""
        caution = 1.0  # the share of the longest step that is dared
        bend = np.zeros(node.shape[1])
        for _ in range(400):
            guesses, tangents = self._fan(node, bend, caution)
            shortest = lengths(guesses[1:] - guesses[:-1]).min()
            nodes, found = self.correct(guesses, tangents, 5, min(self.tolerance, 0.02 * shortest))
            before = np.concatenate([node[None], nodes[:-1]])
            found &= self.continues(before, nodes)
            count = int(np.append(found, False).argmin())
            if count == 0:
                caution /= 4
                bend = np.zeros(node.shape[1])
                if caution < 1e-5:
                    return
                continue
            if count > 3:
                caution = min(1.0, 2 * caution)
            node = nodes[count - 1]
            chord, turn = node - before[count - 1]
            bend = turn / lengths(chord)
            yield nodes[:count]

    def _fan(self, node: Array, bend: Array, caution: float) -> tuple[Array, Array]:
        """Guessed points ahead of a node, and their tangents."""
        z, tangent = node
        guesses, tangents = np.empty((2, FAN, len(z)))
        for ahead in range(FAN):
            length = caution * self.stride(z, tangent)
            # The last curvature is trusted less and less, the further the guess lies ahead.
            turned = tangent + bend * (min(length, 1) * 0.75**ahead)
            z = guesses[ahead] = z + (tangent + turned) * (length / 2)
            tangent = tangents[ahead] = turned / math.hypot(*turned.tolist())
        return guesses, tangents

    def continues(self, before: Array, after: Array) -> Array:
        """Which nodes go on smoothly from those before them."""
        chord = unit(after[:, 0] - before[:, 0])
        leaving, arriving = before[:, 1], after[:, 1]
        cosines = np.vecdot([chord, chord, leaving], [leaving, arriving, arriving])
        return (cosines > STRAIGHT).all(axis=0)

    def subdivide(self, path: Array, parts: Array) -> Array:
        """Cut each interval into parts, and solve the inner nodes. One that fails is left out."""
        interval = np.repeat(np.arange(len(parts)), parts)
        share = (np.arange(len(interval)) - (np.cumsum(parts) - parts)[interval]) / parts[interval]
        guess = interpolate(path[interval], path[interval + 1], share)[1:]
        nodes, found = self.correct(guess[:, 0], guess[:, 1])
        found &= lengths(nodes[:, 0] - guess[:, 0]) < chords(path)[interval[1:]] / 2 + 1e-5
        return np.concatenate([path[:1], nodes[found], path[-1:]])

    def refined(self, path: Array, drawn: Measure) -> Array:
        """Add nodes until the curve draws smoothly. Each row of `drawn` has a range of about 1."""
        for attempt in range(8):
            needed = STEPS * np.fmax.reduce(np.abs(np.diff(drawn(path[:, 0]))))
            excused = self.drowned(path[:, 0]) & (attempt > 1)
            gaps = (needed > 1) & ~(excused[:-1] & excused[1:])
            if len(path) == 1 or (attempt and not gaps.any()):
                return path
            stuck = path[gaps.argmax(), 0]
            # Equal parts do not draw equally long. With this margin, one round is mostly enough.
            path = self.subdivide(path, np.ceil(np.clip(1.5 * needed, 1, 40)).astype(int))
        raise self.lost(stuck)

    def zero(self, ends: Array, measure: Measure) -> Array:
        """The node at which a measure first changes its sign between two nodes."""
        for _ in range(7):
            nodes = self.subdivide(ends, np.array([16]))
            values = measure(nodes[:, 0])
            first = np.diff(values >= 0).argmax()
            ends, (before, after) = nodes[first : first + 2], values[first : first + 2]
            if chords(ends) < 1e-5:
                break
        if chords(ends) > 0.01:
            raise self.lost(ends[0, 0])
        return interpolate(ends[:1], ends[1:], before / (before - after))[0]

    def with_zeros(self, path: Array, measure: Measure) -> tuple[Array, Array]:
        """The path with a node at each zero of a measure, and its values. At those they are NaN."""
        values = measure(path[:, 0])
        crosses = (values[:-1] * values[1:] < 0) & (np.abs(np.diff(values)) > 1e-9)
        for after in 1 + np.flatnonzero(crosses)[::-1]:
            path = np.insert(path, after, self.zero(path[after - 1 : after + 1], measure), axis=0)
            values = np.insert(values, after, np.nan)
        return path, values

    def pieces(self, path: Array, margin: Measure) -> list[Array]:
        """The stretches of a path on which a margin is not negative, beyond round-off."""
        path, values = self.with_zeros(path, lambda z: margin(z) + 1e-10)
        return [path[run] for run in runs(~(values < 0)) if run.stop > run.start + 1]


def interpolate(first: Array, second: Array, share: Array) -> Array:
    """Nodes at a share of the way between rows of nodes, on Hermite's cubic."""
    t, chord = np.reshape(share, (-1, 1)), second[:, 0] - first[:, 0]
    length = lengths(chord)[:, None]
    leaving = length * first[:, 1] - chord
    arriving = length * second[:, 1] - chord
    z = first[:, 0] + t * chord + t * (1 - t) * ((1 - t) * leaving - t * arriving)
    tangent = chord + (1 - t) * (1 - 3 * t) * leaving - t * (2 - 3 * t) * arriving
    return np.stack([z, unit(tangent)], axis=1)


def passes(path: Array, z: Array) -> bool:
    """Whether a point lies on a path."""
    distances = lengths(path[:, 0] - z)
    between = distances[:-1] + distances[1:] < 1.05 * chords(path)
    return bool(distances.min() < 1e-4 or between.any())


def chords(path: Array) -> Array:
    """The distance from each node to the next."""
    return lengths(np.diff(path[:, 0], axis=0))


def lengths(vectors: Array) -> Array:
    """The length of each vector on the last axis."""
    return np.sqrt(np.vecdot(vectors, vectors))


def unit(vectors: Array) -> Array:
    """Vectors of length one."""
    return vectors / lengths(vectors)[..., None]


def runs(mask: Array) -> list[slice]:
    """The stretches in which a mask is true."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], mask, [False]])))
    return [slice(*pair) for pair in edges.reshape(-1, 2)]
