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
from mixlib.equilibria.continuation import unit
from mixlib.equilibria.criticality import ANGLE, LN_T, PHASE, RATIO
from mixlib.equilibria.phases import coordinates, evaluate
from mixlib.equilibria.points import phases_of, point
from mixlib.equilibria.stability import molar_energy
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.density import find_density

INNER_LEVELS = 30


def pure_end(model: Model, species: int, T: float, ln_rho: Array, level: float) -> End:
    """The end at a boiling pure fluid, whose liquid and vapour have these ln ρ.

    Its point is NaN if the model has no room in that liquid for a trace of the other species.
    """
    sign = 1 if species == 0 else -1
    w = np.column_stack([ln_rho, np.full(2, sign * PURE)])
    # Thin the trace in one phase until its fugacity is the same in both.
    trace = evaluate(model, T, w).ln_f[:, 1 - species]
    w[:, 1] += sign * (trace - trace.min())
    tangent = np.zeros(5)
    tangent[RATIOS] = -sign
    return End("pure", np.array([point(w, T), unit(tangent)]), level)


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
    guesses = binary.critical_guesses()
    for end in known:
        if end.kind == "critical":
            elsewhere = np.abs(guesses[:, PHASE] - end.point[FIRST]) > [0.02, 0.05]
            guesses = guesses[elsewhere.any(axis=1)]
    low, high = binary.limits
    ends = [
        critical_end(binary, critical, np.ones(2))
        for critical in binary.solve_critical(binary.promising(guesses))
        if abs(critical[RATIO]) < 11
    ]
    return _new_and_stable(binary, [end for end in ends if low < end.level < high], known)


def limit_ends(binary: Binary, known: list[End]) -> list[End]:
    """Tie lines at the limits of the level, from the gaps in the convex hull there."""
    ends = []
    for level, inwards in zip(binary.limits, (1, -1), strict=True):
        if not np.isfinite(level):
            continue
        guesses = _hull_gaps(binary.model, *binary.state(level))
        for end in known:
            if end.kind == "limit" and end.level == level:
                elsewhere = np.abs(guesses[..., 1] - np.sort(end.point[RATIOS])) > 0.3
                guesses = guesses[elsewhere.any(axis=1)]
        points, solved = binary.tie_lines(guesses, level)
        for z in points[solved]:
            end = binary.leaving("limit", z, level, binary.level)
            ends.append(End("limit", end.node * [[1], [inwards]], level))
    return _new_and_stable(binary, ends, known)


def inner_tie_lines(binary: Binary) -> list[End]:
    """Stable tie lines at many levels between the limits. Each is in the middle of a curve."""
    low, high = binary.limits
    if not np.isfinite(low):
        low = min([high / 100, *(end.level / 2 for end in binary.pure.values())])
    found = []
    for level in np.geomspace(low, high, INNER_LEVELS + 2)[1:-1]:
        points, solved = binary.tie_lines(_hull_gaps(binary.model, *binary.state(level)), level)
        found += [binary.leaving("inner", z, level, binary.level) for z in points[solved]]
    return _new_and_stable(binary, found, [])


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
            potential = (phases.x[:, 2] * (phases.ln_f[:, 2] - phases.ln_f[:, thin])).sum(axis=1)
            return potential + (phases.pressure[:, thin] - phases.pressure[:, 2]) / phases.rho[:, 2]

        ends.append(binary.leaving("three-phase", np.append(w[pair], z[-1]), level, distance))
    return ends


def _hull_gaps(model: Model, T: float, p: float) -> Array:
    """The pairs of phases that the convex hull of the Gibbs energy bridges, on a grid."""
    rho = find_density(model, np.full(len(FRACTIONS), T), np.full(len(FRACTIONS), p), FRACTIONS)
    w = coordinates(rho, FRACTIONS)
    hull = np.flatnonzero(rho > 0)
    gibbs = np.full(len(rho), np.nan)
    gibbs[hull] = molar_energy(model, T, w[hull]) + p / (R * T * rho[hull])
    while True:
        slopes = np.diff(gibbs[hull]) / np.diff(FRACTIONS[hull, 0])
        concave = np.flatnonzero(np.diff(slopes) < 0)
        if not concave.size:
            break
        hull = np.delete(hull, concave + 1)
    neighbours = np.column_stack([hull[:-1], hull[1:]])
    return w[neighbours[np.diff(hull) > 1]]


def _new_and_stable(binary: Binary, ends: list[End], known: list[End]) -> list[End]:
    ends = [end for end in ends if not any(map(end.matches, known))]
    if not ends:
        return []
    _, beaten = binary.challenge(np.array([end.point for end in ends]))
    return [end for end, lost in zip(ends, beaten, strict=True) if not lost]
