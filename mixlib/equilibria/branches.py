"""Turn the traced curves of a binary into branches that draw well."""

import warnings

import numpy as np

from mixlib.equilibria.binary import (
    DENSITIES,
    RATIOS,
    SHORTEST,
    SWAP,
    Binary,
    End,
    first_fractions,
    gap,
)
from mixlib.equilibria.continuation import interpolate, runs
from mixlib.equilibria.tracing import Trace, traces
from mixlib.errors import RangeWarning
from mixlib.inputs import Array
from mixlib.properties.critical_point import pure_critical_points
from mixlib.properties.guard import check_answer

STEPS = 60  # the fewest steps across a branch's range of level or of composition


def branches(binary: Binary, low: float, high: float) -> list[tuple[Array, ...]]:
    """The columns of every stable branch between two levels, by their lowest levels."""
    found = []
    stops = [binary.pure[species].level for species in binary.overfull]
    for trace in traces(binary):
        path = trace.path[..., SWAP] if _second_is_liquid(binary, trace) else trace.path
        path, levels = _refined(binary, path, low, high)
        for run in runs((levels >= low * (1 - 1e-12)) & (levels <= high * (1 + 1e-12))):
            nodes = path[run]
            first, last = trace.ends
            if run.start > 0:
                limit = high if levels[run.start - 1] > high else low
                first = End("limit", binary.at_level(path[run.start - 1 :][:2], limit), limit)
                nodes = np.concatenate([[first.node], nodes])
            if run.stop < len(path):
                limit = high if levels[run.stop] > high else low
                last = End("limit", binary.at_level(path[run.stop - 1 :][:2], limit), limit)
                nodes = np.concatenate([nodes, [last.node]])
            found.append(_columns(binary, nodes, first, last))
            stops += [end.level for end in (first, last) if end.kind == "full"]
    if stops:
        T, p = binary.held.state(stops[0])
        warnings.warn(
            f"the diagram is incomplete: a branch stops at T = {T:.4g} K and p = {p:.4g} Pa, "
            "where the model reaches its maximum density",
            RangeWarning,
            stacklevel=3,
        )
    for level, x, y, x_density, y_density, *_ in found:
        T, _ = binary.held.state(np.r_[level, level])
        check_answer(
            binary.model, T, np.r_[x_density, y_density], np.c_[np.r_[x, y], 1 - np.r_[x, y]]
        )
    return sorted(found, key=lambda branch: (float(f"{branch[0].min():.8g}"), branch[1].mean()))


def _refined(binary: Binary, path: Array, low: float, high: float) -> tuple[Array, Array]:
    """Add nodes until the curve draws smoothly, on a linear or a logarithmic axis."""
    for attempt in range(8):
        levels = binary.level(path[:, 0])
        x = first_fractions(path[:, 0])
        span = max(np.ptp(np.clip(levels, low, high)), 1e-6 * levels.min())
        drawn = np.array([levels / span, np.log(levels) / 20, *x.T / np.ptp(x)])
        shown = np.minimum(levels[:-1], levels[1:]) <= high
        shown &= np.maximum(levels[:-1], levels[1:]) >= low
        needed = np.where(shown, STEPS * np.fmax.reduce(np.abs(np.diff(drawn))), 0)
        # Round-off next to a critical point is the only excuse for a gap.
        short = np.abs(gap(path[:, 0])).max(axis=1) < SHORTEST
        excused = short[:-1] & short[1:] & (attempt > 1)
        gaps = (needed > 1) & ~excused
        if (attempt and not gaps.any()) or len(path) == 1:
            return path, levels
        stuck = path[gaps.argmax()]
        # Equal parts do not draw equally long. With this margin, one round is mostly enough.
        parts = np.ceil(np.clip(1.5 * needed, 1, 40)).astype(int)
        path = binary.curve.subdivide(path, parts, rough=attempt == 0)
    raise binary.lost(stuck)


def _second_is_liquid(binary: Binary, trace: Trace) -> bool:
    """Whether the second phase is the liquid, or failing that the richer in the heavier species."""
    z = trace.path[:, 0]
    tighter = np.diff(np.log(binary.filling(z)))[:, 0]  # the second phase, than the first
    richer = -gap(z)[:, 1]  # the second phase, in component 1
    for row, end in zip((0, -1), trace.ends, strict=True):
        if end.kind == "pure":
            return bool(tighter[row] > 0)
    if np.abs(tighter).max() > 1 or richer.min() < 0 < richer.max():
        return bool(tighter[np.abs(tighter).argmax()] > 0)
    return bool((richer.sum() > 0) == _first_is_heavier(binary))


def _first_is_heavier(binary: Binary) -> bool:
    """By the levels at which both boil, or else by their critical temperatures. A tie counts."""
    if len(binary.pure) == 2:
        rise = np.log(binary.pure[0].level / binary.pure[1].level)
        return (rise if binary.held.T is None else -rise) > -1e-9
    critical = pure_critical_points(binary.model, 2)
    first, second = (critical[species].T if species in critical else 0 for species in (0, 1))
    return first >= second * (1 - 1e-9)


def _with_azeotropes(binary: Binary, path: Array) -> tuple[Array, Array]:
    """The path with a node at each azeotrope, and which nodes those are."""
    richer = gap(path[:, 0])[:, 1]
    # Equal compositions all along, as of two identical species, are no azeotrope.
    after = 1 + np.flatnonzero((richer[:-1] * richer[1:] < 0) & (np.abs(np.diff(richer)) > 1e-9))
    azeotropes = np.zeros(len(path), dtype=bool)
    if not after.size:
        return path, azeotropes
    share = richer[after - 1] / (richer[after - 1] - richer[after])
    guesses = interpolate(path[after - 1], path[after], share)[:, 0]
    guesses[:, RATIOS] = guesses[:, RATIOS].mean(axis=1, keepdims=True)
    equal_ratios = np.zeros(guesses.shape)
    equal_ratios[:, RATIOS] = 1, -1
    nodes, found = binary.curve.correct(guesses, equal_ratios)
    if not found.all():
        raise binary.lost(path[after[0]])
    return np.insert(path, after, nodes, axis=0), np.insert(azeotropes, after, True)


def _columns(binary: Binary, path: Array, first: End, last: End) -> tuple[Array, ...]:
    """The fields of a Branch or an IsobarBranch."""
    path, azeotropes = _with_azeotropes(binary, path)
    levels = binary.level(path[:, 0])
    x = first_fractions(path[:, 0])
    rho = np.exp(path[:, 0, DENSITIES])
    for row, end in (0, first), (-1, last):
        levels[row] = end.level
        if end.kind == "pure":
            x[row] = x[row].round()

    def levels_of(kind: str) -> Array:
        return np.sort([end.level for end in (first, last) if end.kind == kind])

    # Nodes that differ from a pure fluid only in a trace would all draw as one point.
    kept = np.abs(x - x[:, :1].round()).max(axis=1) > 1e-6
    kept[[0, -1]] = True
    rows = np.flatnonzero(kept)
    if first.level > last.level:
        rows = rows[::-1]
    special = levels_of("critical"), levels_of("three-phase"), np.sort(levels[azeotropes])
    return levels[rows], *x[rows].T, *rho[rows].T, *special
