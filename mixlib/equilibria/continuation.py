"""Follow a curve on which m - 1 equations in m unknowns hold, many points at a time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from mixlib.equilibria.newton import Move, newton, solve_linear
from mixlib.inputs import Array

BACKWARDS = np.array([[1], [-1]])  # a node times this faces the other way
FAN = 14  # points tried at once along the tangent
STRAIGHT = 0.9  # the least cosine between neighbouring tangents, and between them and their chord


@dataclass(frozen=True)
class Curve:
    """A path on it is an array (node, 2, m) of points and their unit tangents."""

    equations: Callable[[Array], tuple[Array, Array]]  # residuals and Jacobians of rows of points
    move: Move
    stride: Callable[[Array, Array], float]  # the longest step from a point along a tangent
    adjoins: Callable[[Array, Array], Array] | None = None  # whether points may follow others
    tolerance: float = 1e-3  # of the nodes that `follow` gives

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
            found &= self._continues(before, nodes)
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

    def _continues(self, before: Array, after: Array) -> Array:
        """Which nodes go on smoothly from those before them."""
        chords = unit(after[:, 0] - before[:, 0])
        leaving, arriving = before[:, 1], after[:, 1]
        cosines = np.array([chords * leaving, chords * arriving, leaving * arriving]).sum(axis=-1)
        smooth = (cosines > STRAIGHT).all(axis=0)
        return smooth & self.adjoins(before[:, 0], after[:, 0]) if self.adjoins else smooth

    def subdivide(self, path: Array, parts: Array, rough: bool = True) -> Array:
        """Cut each interval into parts. A node that is not found is left out.

        The inner nodes of a `rough` path are solved afresh too.
        """
        interval = np.repeat(np.arange(len(parts)), parts)
        share = (np.arange(len(interval)) - (np.cumsum(parts) - parts)[interval]) / parts[interval]
        guess = interpolate(path[interval], path[interval + 1], share)[1:]
        new = rough | (share[1:] > 0)
        nodes = guess.copy()
        found = ~new
        nodes[new], found[new] = self.correct(guess[new, 0], guess[new, 1])
        chords = lengths(path[1:, 0] - path[:-1, 0])[interval[1:]]
        found &= lengths(nodes[:, 0] - guess[:, 0]) < chords / 2 + 1e-5
        return np.concatenate([path[:1], nodes[found], path[-1:]])


def interpolate(first: Array, second: Array, share: Array) -> Array:
    """Nodes at a share of the way between rows of nodes, on Hermite's cubic."""
    t, chord = share[:, None], second[:, 0] - first[:, 0]
    length = lengths(chord)[:, None]
    leaving, arriving = length * first[:, 1] - chord, length * second[:, 1] - chord
    z = first[:, 0] + t * chord + t * (1 - t) * ((1 - t) * leaving - t * arriving)
    tangent = chord + (1 - t) * (1 - 3 * t) * leaving - t * (2 - 3 * t) * arriving
    return np.stack([z, unit(tangent)], axis=1)


def passes(points: Array, z: Array) -> bool:
    """Whether z lies on the curve through a row of points."""
    distances = lengths(points - z)
    chords = lengths(points[1:] - points[:-1])
    return bool(distances.min() < 1e-4 or (distances[:-1] + distances[1:] < 1.05 * chords).any())


def lengths(vectors: Array) -> Array:
    """The length of each vector on the last axis."""
    return np.sqrt((vectors * vectors).sum(axis=-1))


def unit(vectors: Array) -> Array:
    """Vectors of length one."""
    return vectors / lengths(vectors)[..., None]


def runs(mask: Array) -> list[slice]:
    """The stretches in which a mask is true."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], mask, [False]])))
    return [slice(*pair) for pair in edges.reshape(-1, 2)]
