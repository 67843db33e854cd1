"""Find every stable curve of tie lines of a binary at one temperature.

Such a curve can end in four ways: on a pure fluid, at a critical point, at a three-phase state, or
at the highest pressure. So curves are followed from every such end, and each three-phase state
that one of them meets starts two more.
"""

from collections.abc import Iterator

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.binary import PURE, SHORTEST, SWAP, Binary, End
from mixlib.equilibria.continuation import BACKWARDS, unit
from mixlib.equilibria.criticality import solve_critical
from mixlib.equilibria.newton import newton, separation
from mixlib.equilibria.phases import filling, log_fractions
from mixlib.inputs import Array
from mixlib.properties.critical_point import critical_point

Trace = tuple[End, Array, End]
# The nodes of a curve, and the ends found at its far end: its own, then those of other curves.
Outcome = tuple[Array, list[End]]


def traces(binary: Binary) -> list[Trace]:
    """Each curve as its first end, its nodes and its last end."""
    done: list[Trace] = []
    for source in binary.pure_ends, binary.critical_ends, binary.top_ends:
        queue = source([end for trace in done for end in trace[::2]])
        for start in queue:  # it grows on the way
            if any(start.matches(end) for trace in done for end in trace[::2]):
                continue
            if len(queue) > 60:
                raise binary.lost(start.node)
            path, (end, *others) = _trace(binary, start)
            queue += others
            # An earlier curve with this end stepped over a three-phase state.
            stale = [trace for trace in done if any(map(end.matches, trace[::2]))]
            queue += [other for trace in stale for other in trace[::2] if not end.matches(other)]
            done = [trace for trace in done if not any(map(end.matches, trace[::2]))]
            done.append((start, np.concatenate([path, [end.node * BACKWARDS]]), end))
    return done


def _trace(binary: Binary, start: End) -> Outcome:
    path = start.node[None]
    for nodes in _walk(binary, start):
        phases, known = binary.phases(nodes[:, 0]), len(path)
        unstable = (binary.distance(phases) < -1e-4) | (phases.stiffness < -1e-6).any(axis=1)
        unstable |= phases.common_pressure <= 0
        high = phases.common_pressure * R * binary.T > binary.top
        sound = int(np.append(unstable | high, True).argmax())
        path = np.concatenate([path, nodes[: sound + 1]])
        gaps = separation(path[known - 1 : known + sound, 0].reshape(-1, 2, 2))
        closing = known + np.flatnonzero((gaps[1:] < 0.3) & (gaps[1:] < 0.85 * gaps[:-1]))
        ahead = (_critical_ahead(binary, path[: index + 1]) for index in closing[::3])
        outcome = next(filter(None, ahead), None)
        if not outcome and sound < len(nodes):
            if not high[sound]:
                return _third_phase(binary, path)
            node = binary.at_pressure(path[-2:], binary.top)
            outcome = path[:-1], [End("top", node * BACKWARDS, binary.top)]
        if outcome := outcome or _pure_ahead(binary, path):
            # The grid misses a rival that wins narrowly, so the exact test has the last word.
            path, (end,) = outcome
            whole = path if end.kind == "pure" else np.concatenate([path, [end.node * BACKWARDS]])
            return _third_phase(binary, whole) if binary.challenge(whole[-1:, 0])[1][0] else outcome
    return _pure_critical_ahead(binary, path) or _third_phase(binary, path)


def _walk(binary: Binary, start: End) -> Iterator[Array]:
    """Runs of nodes. From a critical point, the first leaps over the round-off around it."""
    node = start.node
    if start.kind == "critical":
        guess = node[0] + np.geomspace(0.05, 0.004, 6)[:, None] * node[1]
        nodes, found = binary.curve.correct(guess, np.tile(node[1], (len(guess), 1)))
        shift = nodes[:, 0] - guess
        found &= (np.abs(shift).max(axis=1) < 0.1) & ((shift * nodes[:, 1]).sum(axis=1) > -1e-3)
        if not found.any():
            return
        node = nodes[found.argmax()]
        yield np.concatenate([_parabola(binary, node, start)[::-1] * BACKWARDS, [node]])
    yield from binary.curve.follow(node)


def _parabola(binary: Binary, node: Array, critical: End) -> Array:
    """Nodes from one towards a critical point, until a cubic can bridge what is left.

    The middle of a tie line leaves that point with the square of its length.
    """
    centre, gap = critical.node[0], np.r_[_gaps(node)[0], -_gaps(node)[0]] / 2
    shift = node[0] - gap - centre
    share = 0.6 ** np.arange(1, 12)[:, None]
    bend, length = np.abs(shift).max() / np.abs(gap).max(), 2 * np.abs(gap).max()
    share = share[(share[:, 0] * bend > 0.25) & (share[:, 0] * length > SHORTEST / 4)]
    guess = centre + share * gap + share**2 * shift
    nodes, found = binary.curve.correct(guess, np.tile(-unit(gap), (len(guess), 1)))
    nodes[:, 1] = -unit(gap + 2 * share * shift)
    return nodes[found & (np.abs(nodes[:, 0] - guess).max(axis=1) < np.abs(shift).max() / 2)]


def _pure_critical_ahead(binary: Binary, path: Array) -> Outcome | None:
    """At the critical temperature of a pure fluid, tie lines shrink for ever as they near it."""
    z = path[-1, 0]
    if separation(z.reshape(2, 2)) > 2 * SHORTEST or abs(z[1]) < 4:
        return None
    point = critical_point(binary.model, np.eye(2)[int(z[1] < 0)])
    if abs(point.T / binary.T - 1) > 1e-4:
        return None
    node = [[np.log(point.density), np.sign(z[1]) * PURE] * 2, -path[-1, 1]]
    return path, [End("critical", np.array(node), point.p)]


def _pure_ahead(binary: Binary, path: Array) -> Outcome | None:
    """The pure fluid that a path has all but reached."""
    z, tangent = path[-1]
    for end in binary.pure.values():
        for node in end.node, end.node[:, SWAP]:
            dilute = (z[1::2] * np.sign(node[0, 1]) > 12).all() and tangent @ node[1] < -0.99
            if dilute and np.abs(z - node[0])[::2].max() < 0.01 * abs(node[0, 0] - node[0, 2]):
                return path, [End("pure", node, end.pressure)]
    return None


def _critical_ahead(binary: Binary, path: Array) -> Outcome | None:
    """The critical point that a path of short tie lines is closing on, if there is one."""
    (middle, drift), (gap, closing) = (path[-1, :, :2] + path[-1, :, 2:]) / 2, _gaps(path[-1])
    expected = middle - drift * (gap @ gap) / (2 * gap @ closing)
    guess = np.array([[*expected, np.arctan2(gap[1], gap[0]), np.log(binary.T)]])
    for z in solve_critical(binary.model, guess):
        end = binary.critical_end(z, gap)
        aligned = unit(gap) @ unit(end.node[1, :2]) > 0.95
        if aligned and np.linalg.norm(z[:2] - expected) < 0.2 * np.linalg.norm(gap):
            return np.concatenate([path, _parabola(binary, path[-1], end)]), [end]
    return None


def _gaps(node: Array) -> Array:
    return node[:, :2] - node[:, 2:]


def _third_phase(binary: Binary, path: Array) -> Outcome:
    """Cut a path that cannot go on where another phase first appears, or the model ends."""
    for attempt in range(10):
        first = len(path)
        while first > 1:  # test backwards, a few nodes at a time
            block = max(first - 3, 1)
            trials, beaten = binary.challenge(path[block:first, 0], radius=0.0)
            beaten[-1] |= first == len(path)
            if beaten.any():
                third, first = trials[beaten.argmax()], block + int(beaten.argmax())
            if not beaten[0]:
                break
        if len(path) == 1:
            break
        if ends := _three_phases(binary, path[first - 1 : first + 1, 0], third):
            return path[:first], ends
        fullest = filling(binary.model, binary.T, np.r_[path[first, 0], third].reshape(3, 2)).max()
        if fullest > (0.999 if attempt < 5 else 0.8):  # a fitted equation gives out a little early
            node = path[first - 1]
            return path[: first - 1], [End("full", node * BACKWARDS, binary.pressure(node[:1])[0])]
        nodes, found = binary.curve.subdivide(path[first - 1 : first + 1], np.array([6]))
        path = np.concatenate([path[: first - 1], nodes[found]])
    raise binary.lost(path[-1])


def _three_phases(binary: Binary, bracket: Array, third: Array) -> list[End]:
    """The three ends that meet at a stable three-phase state between two tie lines, if any do."""
    guess = np.hstack([bracket, [third, third]])
    z, solved, _ = newton(lambda z, _: binary.equations(z), binary.curve.move, guess, 15)
    for w in z[solved].reshape(-1, 3, 2):
        pairs = w[[[0, 1], [0, 2], [1, 2]]]
        detour = np.linalg.norm(pairs[0].ravel() - bracket, axis=1).sum()
        between = detour < 1.2 * np.linalg.norm(bracket[1] - bracket[0]) + 1e-4
        if between and separation(pairs).min() > 1e-3 and not binary.challenge(w[None])[1][0]:
            # Each pair goes on to the side on which the phase that it lacks is unfavourable.
            absent, p = np.exp(w[:, :1] + log_fractions(w))[::-1], binary.pressure(w[None])[0]
            return [
                binary.leaving("three-phase", pair.ravel(), np.append(-densities, 1), p)
                for pair, densities in zip(pairs, absent, strict=True)
            ]
    return []
