"""The places where a binary's curves of tie lines start and stop."""

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.binary import FIRST, PURE, RATIOS, SECOND, SHORTEST, Binary, End, gap
from mixlib.equilibria.coexistence import WARMTH, Held, phases_of, point, solve_pairs
from mixlib.equilibria.continuation import BACKWARDS, unit
from mixlib.equilibria.criticality import (
    ANGLE,
    LN_T,
    PHASE,
    RATIO,
    critical_guesses,
    solve_critical,
)
from mixlib.equilibria.phases import Phases, coordinates, evaluate
from mixlib.equilibria.stability import gibbs_energy
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.critical_point import pure_critical_points
from mixlib.properties.density import find_density

FRACTIONS = 1 / (1 + np.exp(np.outer(np.sinh(np.linspace(-3.2, 3.2, 65)), [-1, 1])))


def pure_end(model: Model, held: Held, species: int, boiling: Phases) -> End:
    """The end at a boiling pure fluid, from one row of its liquid and vapour.

    Its point is NaN if the model has no room in that liquid for a trace of the other species.
    """
    sign = 1 if species == 0 else -1
    T = boiling.T[0, 0]
    w = np.column_stack([boiling.w[0], np.full(2, sign * PURE)])
    # Thin the trace in one phase until its fugacity is the same in both.
    trace = evaluate(model, T, w).ln_f[:, 1 - species]
    w[:, 1] += sign * (trace - trace.min())
    tangent = np.zeros(5)
    tangent[RATIOS] = -sign
    return End("pure", np.array([point(w, T), unit(tangent)]), held.level(boiling).item())


def critical_end(binary: Binary, critical: Array, towards: Array) -> End:
    """The end at a critical point, whose phases part in the sense of `towards`."""
    direction = np.array([np.cos(critical[ANGLE]), np.sin(critical[ANGLE])])
    if direction @ towards <= 0:
        direction = -direction
    z = point(np.tile(critical[PHASE], (2, 1)), np.exp(critical[LN_T]))
    tangent = unit(np.concatenate([direction, -direction, [0]]))
    return End("critical", np.array([z, tangent]), binary.level(z[None])[0])


def critical_ends(binary: Binary, known: list[End]) -> list[End]:
    """The stable critical points that no curve has reached yet."""
    low, high = binary.limits
    guesses = critical_guesses(binary.model, binary.held, (0.85 * low, high))
    for end in known:
        if end.kind == "critical":
            elsewhere = np.abs(guesses[:, PHASE] - end.point[FIRST]) > [0.02, 0.05]
            guesses = guesses[elsewhere.any(axis=1)]
    if len(guesses) and binary.held.p is None:
        phases = evaluate(binary.model, binary.held.T, guesses[:, PHASE])
        # The pressure of a guess is uncertain by about that of an ideal gas.
        guesses = guesses[(phases.pressure - phases.rho) * R * phases.T < 2 * high]
    ends = [
        critical_end(binary, critical, np.ones(2))
        for critical in solve_critical(binary.model, guesses, p=binary.held.p)
        if abs(critical[RATIO]) < 11
    ]
    return _stable(binary, [end for end in ends if low < end.level < high])


def leave_critical(binary: Binary, critical: End) -> Array:
    """A run of the first node on the curve from a critical point. It is empty if none is found."""
    z, tangent = critical.node
    guesses = z + np.geomspace(0.05, 0.004, 6)[:, None] * tangent
    nodes, found = binary.correct(guesses, np.tile(tangent, (len(guesses), 1)))
    shift = nodes[:, 0] - guesses
    found &= (np.abs(shift).max(axis=1) < 0.1) & ((shift * nodes[:, 1]).sum(axis=1) > -1e-3)
    return nodes[found][:1]


def critical_ahead(binary: Binary, node: Array) -> End | None:
    """The critical point that a short tie line is closing on, if any."""
    apart, closing = gap(node)
    # The middle of the tie line, and its last coordinate, move with the square of its length.
    middle, drift = np.c_[(node[:, FIRST] + node[:, SECOND]) / 2, node[:, -1]]
    *expected, warmth = middle - drift * (apart @ apart) / (2 * apart @ closing)
    guess = np.array([[*expected, np.arctan2(apart[1], apart[0]), warmth / WARMTH]])
    for critical in solve_critical(binary.model, guess, p=binary.held.p):
        end = critical_end(binary, critical, apart)
        aligned = unit(apart) @ unit(end.node[1, FIRST]) > 0.95
        if aligned and np.linalg.norm(critical[PHASE] - expected) < 0.2 * np.linalg.norm(apart):
            return end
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


def hull_ends(binary: Binary, levels: Array) -> list[End]:
    """The stable tie lines at some levels, from the gaps in the convex hull there.

    They face towards higher levels, except at the highest limit.
    """
    guesses, levels = _hull_gaps(binary, levels)
    if not levels.size:
        return []
    T, p = binary.held.state(levels)
    rows, pairs = solve_pairs(binary.model, Held(T, p), T, guesses)
    ends = []
    for z, level in zip(point(pairs.w, T[rows]), levels[rows], strict=True):
        node = binary.node(z, binary.level)
        ends.append(End("limit", node * BACKWARDS if level == binary.limits[1] else node, level))
    return _stable(binary, ends)


def three_phase_ends(binary: Binary, z: Array) -> list[End]:
    """The three ends that meet at a point of three phases. The first is that of the first two."""
    w = phases_of(z)
    level = binary.level(z[None])[0]
    ends = []
    for pair, absent in ([0, 1], 2), ([0, 2], 1), ([1, 2], 0):

        def distance(points: Array, third: Array = w[absent]) -> Array:
            """Each pair goes on to the side on which the phase that it lacks is unfavourable."""
            phases = binary.phases(np.insert(points, [-1, -1], third, axis=1))
            thin = phases.rho[0, :2].argmin()
            return phases[:, 2].distance(phases.ln_f[:, thin], phases.pressure[:, thin])

        ends.append(End("three-phase", binary.node(np.append(w[pair], z[-1]), distance), level))
    return ends


def _hull_gaps(binary: Binary, levels: Array) -> tuple[Array, Array]:
    """The pairs of phases that the convex hull of the Gibbs energy bridges, and their levels."""
    T, p = binary.held.state(levels.repeat(len(FRACTIONS)))
    x = np.tile(FRACTIONS, (len(levels), 1))
    rho = find_density(binary.model, T, p, x, tolerance=1e-3)  # G is stationary in ρ
    gibbs = gibbs_energy(binary.model, T, p / (R * T), rho[:, None], x)[:, 0]
    hull = np.flatnonzero(np.isfinite(gibbs))
    while True:
        level = hull // len(FRACTIONS)
        slopes = np.diff(gibbs[hull]) / np.diff(x[hull, 0])
        concave = np.flatnonzero((np.diff(slopes) < 0) & (level[:-2] == level[2:]))
        if not concave.size:
            break
        hull = np.delete(hull, concave + 1)
    gaps = np.flatnonzero((np.diff(hull) > 1) & (np.diff(level) == 0))
    return coordinates(rho, x)[np.column_stack([hull[gaps], hull[gaps + 1]])], levels[level[gaps]]


def _stable(binary: Binary, ends: list[End]) -> list[End]:
    if not ends:
        return []
    _, beaten = binary.challenge(np.array([end.point for end in ends]))
    return [end for end, lost in zip(ends, beaten, strict=True) if not lost]
