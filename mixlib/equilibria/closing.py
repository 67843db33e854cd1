"""Tie lines next to a critical point, where round-off stops the usual steps along a curve."""

import numpy as np

from mixlib.equilibria.binary import FIRST, PURE, RATIOS, SECOND, SHORTEST, Binary, End, gap
from mixlib.equilibria.coexistence import WARMTH, point
from mixlib.equilibria.continuation import BACKWARDS, unit
from mixlib.equilibria.criticality import PHASE, solve_critical
from mixlib.equilibria.ends import critical_end
from mixlib.inputs import Array
from mixlib.properties.critical_point import pure_critical_points


def leave_critical(binary: Binary, critical: End) -> Array:
    """The first nodes of the curve that starts at a critical point. There may be none."""
    z, tangent = critical.node
    guesses = z + np.geomspace(0.05, 0.004, 6)[:, None] * tangent
    nodes, found = binary.curve.correct(guesses, np.tile(tangent, (len(guesses), 1)))
    shift = nodes[:, 0] - guesses
    found &= (np.abs(shift).max(axis=1) < 0.1) & ((shift * nodes[:, 1]).sum(axis=1) > -1e-3)
    if not found.any():
        return nodes[:0]
    node = nodes[found.argmax()]
    return np.concatenate([_bridge(binary, node, critical)[::-1] * BACKWARDS, [node]])


def critical_ahead(binary: Binary, node: Array) -> tuple[Array, End] | None:
    """The critical point that a short tie line is closing on, if any, and the nodes up to it."""
    apart, closing = gap(node)
    # The middle of the tie line, and its last coordinate, move with the square of its length.
    middle, drift = np.column_stack([(node[:, FIRST] + node[:, SECOND]) / 2, node[:, -1]])
    *expected, warmth = middle - drift * (apart @ apart) / (2 * apart @ closing)
    guess = np.array([[*expected, np.arctan2(apart[1], apart[0]), warmth / WARMTH]])
    for critical in solve_critical(binary.model, guess, p=binary.held.p):
        end = critical_end(binary, critical, apart)
        aligned = unit(apart) @ unit(end.node[1, FIRST]) > 0.95
        if aligned and np.linalg.norm(critical[PHASE] - expected) < 0.2 * np.linalg.norm(apart):
            return _bridge(binary, node, end), end
    return None


def pure_critical_ahead(binary: Binary, node: Array) -> End | None:
    """At the critical point of a pure fluid, tie lines shrink for ever as they near it."""
    z, tangent = node
    ratio = z[RATIOS[0]]
    if np.abs(gap(z)).max() > 2 * SHORTEST or abs(ratio) < 4:
        return None
    critical = pure_critical_points(binary.model, 2).get(int(ratio < 0))
    if critical is None:
        return None
    phase = [np.log(critical.density), np.sign(ratio) * PURE]
    pure = point(np.array([phase, phase]), critical.T)
    level = binary.level(pure[None])[0]
    T, p = binary.held.state(level)
    if abs(critical.T / T - 1) > 1e-4 or abs(critical.p / p - 1) > 1e-3:
        return None
    return End("critical", np.array([pure, -tangent]), level)


def _bridge(binary: Binary, node: Array, critical: End) -> Array:
    """Nodes on a parabola from one towards a critical point, until a cubic can span the rest."""
    half = gap(node[0]) / 2
    opening = np.concatenate([half, -half, [0]])
    shift = node[0] - opening - critical.point
    bend = np.abs(shift).max() / np.abs(half).max()
    length = 2 * np.abs(half).max()
    shares = 0.6 ** np.arange(1, 12)
    shares = shares[(shares * bend > 0.25) & (shares * length > SHORTEST / 4), None]
    if not shares.size:
        return np.empty((0, *node.shape))
    guesses = critical.point + shares * opening + shares**2 * shift
    nodes, found = binary.curve.correct(guesses, np.tile(-unit(opening), (len(guesses), 1)))
    nodes[:, 1] = -unit(opening + 2 * shares * shift)
    near = np.abs(nodes[:, 0] - guesses).max(axis=1) < np.abs(shift).max() / 2
    return nodes[found & near]
