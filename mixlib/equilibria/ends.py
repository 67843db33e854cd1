"""The places where a binary's curves of tie lines can start."""

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.binary import (
    DENSITIES,
    FIRST,
    FRACTIONS,
    PURE,
    RATIOS,
    SHORTEST,
    Binary,
    End,
)
from mixlib.equilibria.coexistence import Held, phases_of, point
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
from mixlib.properties.density import find_density

INNER_LEVELS = 30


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


def pure_ends(binary: Binary, known: list[End]) -> list[End]:
    """The pure fluids, bar one that is within about 1e-5 of its critical temperature."""
    ends = [end for species, end in binary.pure.items() if species not in binary.overfull]
    return [end for end in ends if np.ptp(end.point[DENSITIES]) > SHORTEST]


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
    return _new_and_stable(binary, [end for end in ends if low < end.level < high], known)


def limit_ends(binary: Binary, known: list[End]) -> list[End]:
    """Tie lines at the limits of the level, from the gaps in the convex hull there."""
    guesses, levels = _hull_gaps(binary, np.array([each for each in binary.limits if each > 0]))
    for end in known:
        if end.kind == "limit":
            elsewhere = np.abs(guesses[..., 1] - np.sort(end.point[RATIOS])) > 0.3
            new = elsewhere.any(axis=1) | (levels != end.level)
            guesses, levels = guesses[new], levels[new]
    ends = [
        End("limit", end.node * BACKWARDS, end.level) if end.level == binary.limits[1] else end
        for end in _rising(binary, "limit", guesses, levels)
    ]
    return _new_and_stable(binary, ends, known)


def inner_tie_lines(binary: Binary) -> list[End]:
    """Stable tie lines at many levels between the limits. Each is in the middle of a curve."""
    low, high = binary.limits
    if not np.isfinite(low):
        low = min([high / 100, *(end.level / 2 for end in binary.pure.values())])
    levels = np.geomspace(low, high, INNER_LEVELS + 2)[1:-1]
    return _new_and_stable(binary, _rising(binary, "inner", *_hull_gaps(binary, levels)), [])


def _rising(binary: Binary, kind: str, guesses: Array, levels: Array) -> list[End]:
    """The ends that guessed tie lines lead to, each facing towards higher levels."""
    if not len(guesses):
        return []
    rows, points = binary.tie_lines(guesses, levels)
    return [
        binary.leaving(kind, z, level, binary.level)
        for z, level in zip(points, levels[rows].tolist(), strict=True)
    ]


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

        ends.append(binary.leaving("three-phase", np.append(w[pair], z[-1]), level, distance))
    return ends


def _hull_gaps(binary: Binary, levels: Array) -> tuple[Array, Array]:
    """The pairs of phases that the convex hull of the Gibbs energy bridges, and their levels."""
    T, p = binary.held.state(levels.repeat(len(FRACTIONS)))
    x = np.tile(FRACTIONS, (len(levels), 1))
    rho = find_density(binary.model, T, p, x, tolerance=1e-4)  # G is stationary in ρ
    hull = np.flatnonzero(rho > 0)
    gibbs = np.full(len(rho), np.nan)
    state = T[hull], (p / (R * T))[hull], rho[hull, None], x[hull]
    gibbs[hull] = gibbs_energy(binary.model, *state)[:, 0]
    while True:
        level = hull // len(FRACTIONS)
        slopes = np.diff(gibbs[hull]) / np.diff(x[hull, 0])
        concave = np.flatnonzero((np.diff(slopes) < 0) & (level[:-2] == level[2:]))
        if not concave.size:
            break
        hull = np.delete(hull, concave + 1)
    gaps = np.flatnonzero((np.diff(hull) > 1) & (np.diff(level) == 0))
    return coordinates(rho, x)[np.column_stack([hull[gaps], hull[gaps + 1]])], levels[level[gaps]]


def _new_and_stable(binary: Binary, ends: list[End], known: list[End]) -> list[End]:
    ends = [end for end in ends if not any(map(end.matches, known))]
    if not ends:
        return []
    _, beaten = binary.challenge(np.array([end.point for end in ends]))
    return [end for end, lost in zip(ends, beaten, strict=True) if not lost]
