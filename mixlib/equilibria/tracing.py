"""Find every stable curve of tie lines of a binary, at one temperature or one pressure.

Such a curve can end in four ways: on a pure fluid, at a critical point, at a three-phase state, or
at a limit of the level. So curves are followed from every such end, and each three-phase state
that one of them meets starts two more.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from mixlib.equilibria.binary import DENSITIES, DILUTE, RATIOS, SHORTEST, SWAP, Binary, End, gap
from mixlib.equilibria.coexistence import phases_of
from mixlib.equilibria.continuation import BACKWARDS, passes, runs
from mixlib.equilibria.ends import (
    critical_ahead,
    critical_ends,
    hull_ends,
    leave_critical,
    pure_critical_ahead,
    three_phase_ends,
)
from mixlib.equilibria.newton import newton
from mixlib.equilibria.phases import separation
from mixlib.errors import ConvergenceError
from mixlib.inputs import Array

MOST_ENDS = 60  # more than any true diagram has
INNER_LEVELS = 30  # searched where the model runs out of room
# The nodes of a curve, and the ends found at its far end: its own, then those of other curves.
Outcome = tuple[Array, list[End]]


@dataclass(frozen=True, eq=False)
class Trace:
    """A curve's nodes, from the first end to the last."""

    path: Array
    ends: tuple[End, End]

    def touches(self, end: End) -> bool:
        return any(map(end.matches, self.ends))


def traces(binary: Binary) -> tuple[list[Trace], list[End]]:
    """Every stable curve, and the ends at which the model runs out of room."""
    done: list[Trace] = []
    pure = list(binary.pure.values())
    full = [end for end in pure if np.isnan(end.point).any() or max(binary.filling(end.point)) >= 1]
    # Within about 1e-5 of its critical temperature, a pure fluid is no place to start from.
    starts = [end for end in pure if end not in full and np.ptp(end.point[DENSITIES]) > SHORTEST]
    _follow(binary, starts, done)
    _follow(binary, critical_ends(binary, [end for trace in done for end in trace.ends]), done)
    _follow(binary, hull_ends(binary, np.trim_zeros(np.array(binary.limits))), done)
    full += [end for trace in done for end in trace.ends if end.kind == "full"]
    if full:  # then a curve may have none of those ends
        low, high = binary.limits
        low = low or min([high / 100, *(end.level / 2 for end in pure)])
        for inner in hull_ends(binary, np.geomspace(low, high, INNER_LEVELS + 2)[1:-1]):
            orders = inner.point, inner.point[SWAP]
            if not any(passes(trace.path, z) for trace in done for z in orders):
                _follow(binary, _trace(binary, inner)[1], done)
    return done, full


def _follow(binary: Binary, queue: list[End], done: list[Trace]) -> None:
    """Add the curves from these ends, and from the ends that they lead to."""
    for start in queue:  # it grows on the way
        if any(trace.touches(start) for trace in done):
            continue
        if len(queue) > MOST_ENDS:
            raise binary.lost(start.point)
        path, (end, *others) = _trace(binary, start)
        queue += others
        earlier = [trace for trace in done if trace.touches(end)]
        if earlier and len(path) == 1 and start.kind == end.kind == "critical":
            continue  # it is too near a pure fluid's critical point to be told from that
        for stale in earlier:  # it stepped over a three-phase state
            # A "full" end is only roughly placed, so a curve from it would never match another.
            queue += [far for far in stale.ends if not end.matches(far) and far.kind != "full"]
            done.remove(stale)
        done.append(Trace(np.concatenate([path, [end.node * BACKWARDS]]), (start, end)))


def _trace(binary: Binary, start: End) -> Outcome:
    """Follow a curve for as long as it is at least metastable, and then test all its nodes."""
    path, end = _metastable(binary, start)
    whole = np.concatenate([path, [end.node * BACKWARDS]]) if end and end.kind != "pure" else path
    # A trace grows more stable towards its pure fluid, so the next node can answer for it.
    tested = np.abs(whole[:, 0, RATIOS]).min(axis=1) < DILUTE
    tested[-1] |= not (end and end.kind == "pure")
    rows = 1 + np.flatnonzero(tested[1:])
    for first in rows[binary.challenge(whole[rows, 0])[1]][:1]:
        return _third_phase(binary, whole[: first + 1])
    return (path, [end]) if end else _third_phase(binary, path)


def _metastable(binary: Binary, start: End) -> tuple[Array, End | None]:
    """The nodes from an end, and the far end, unless a spinodal or some other bar comes first."""
    path = start.node[None]
    low, high = binary.limits
    for nodes in _walk(binary, start):
        phases = binary.phases(nodes[:, 0])
        levels = binary.held.level(phases)
        outside = (levels < low) & (levels > 0) | (levels > high)
        unstable = (phases.stiffness < -1e-6).any(axis=1) | (phases.common_pressure <= 0)
        sound = int(np.append(unstable | outside, True).argmax())  # nodes before the first bad one
        known = len(path)
        path = np.concatenate([path, nodes[: sound + 1]])

        if finish := _critical_finish(binary, path[: known + sound], known):
            return finish
        if sound < len(nodes):
            limit = high if levels[sound] > high else low
            with suppress(ConvergenceError):  # a third phase may come first
                if outside[sound]:
                    node = binary.zero(path[-2:], partial(binary.margin, limits=binary.limits))
                    return path[:-1], End("limit", node * BACKWARDS, limit)
            break
        if finish := _pure_finish(binary, path):
            return finish
    return path, pure_critical_ahead(binary, path[-1])


def _walk(binary: Binary, start: End) -> Iterator[Array]:
    """Runs of nodes. From a critical point, the first leaps over the round-off around it."""
    node = start.node
    if start.kind == "critical":
        nodes = leave_critical(binary, start)
        if not len(nodes):
            return
        yield nodes
        node = nodes[-1]
    yield from binary.follow(node)


def _critical_finish(binary: Binary, path: Array, first_new: int) -> tuple[Array, End] | None:
    """The path up to a critical point, if its new tie lines are closing on one."""
    lengths = np.abs(gap(path[first_new - 1 :, 0])).max(axis=1)
    closing = (lengths[1:] < 0.3) & (lengths[1:] < 0.85 * lengths[:-1])
    for index in first_new + np.flatnonzero(closing)[::3]:
        if end := critical_ahead(binary, path[index]):
            return path[: index + 1], end
    return None


def _pure_finish(binary: Binary, path: Array) -> tuple[Array, End] | None:
    """The pure fluid that a path has all but reached."""
    z, tangent = path[-1]
    if np.abs(z[RATIOS]).min() <= DILUTE:
        return None
    for end in binary.pure.values():
        for node in end.node, end.node[:, SWAP]:
            pure, inwards = node
            arriving = (z[RATIOS] * np.sign(pure[RATIOS]) > 0).all() and tangent @ inwards < -0.99
            if arriving and np.abs(z - pure)[DENSITIES].max() < 0.01 * np.ptp(pure[DENSITIES]):
                return path, End("pure", node, end.level)
    return None


def _third_phase(binary: Binary, path: Array) -> Outcome:
    """Cut a path that cannot go on where another phase first appears, or the model ends."""
    if len(path) == 1:
        raise binary.lost(path[0, 0])
    for attempt in range(10):
        rivals, beaten = binary.challenge(path[:, 0], radius=0.0)
        beaten[[0, -1]] = False, True
        first = runs(beaten)[-1].start
        bracket = path[first - 1 : first + 1]
        guesses = np.insert(bracket[:, 0], [-1, -1], rivals[first], axis=1)
        if ends := _three_phases(binary, guesses):
            return path[:first], ends
        fullest = binary.filling(guesses[1]).max()
        if fullest > (0.999 if attempt < 5 else 0.8):  # a fitted equation gives out a little early
            level = binary.level(bracket[:1, 0])[0]
            return path[: first - 1], [End("full", bracket[0] * BACKWARDS, level)]
        path = np.concatenate([path[: first - 1], binary.subdivide(bracket, np.array([6]))])
    raise binary.lost(path[-1, 0])


def _three_phases(binary: Binary, guesses: Array) -> list[End]:
    """The ends at a stable three-phase state between the tie lines of two guesses, if any."""
    points, solved, _ = newton(lambda z, _: binary.equations(z), binary.move, guesses, 15)
    without_third = [0, 1, 2, 3, -1]
    bracket = guesses[:, without_third]
    for z in points[solved]:
        detour = np.linalg.norm(z[without_third] - bracket, axis=1).sum()
        between = detour < 1.2 * np.linalg.norm(bracket[1] - bracket[0]) + 1e-4
        distinct = separation(phases_of(z)[[[0, 1], [0, 2], [1, 2]]]).min() > 1e-3
        if between and distinct and not binary.challenge(z[None])[1][0]:
            return three_phase_ends(binary, z)
    return []
