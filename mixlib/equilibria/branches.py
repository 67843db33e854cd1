"""Turn the traced curves of a binary into branches that draw well."""

import warnings
from functools import partial

import numpy as np

from mixlib.equilibria.binary import DENSITIES, Binary, first_fractions, gap
from mixlib.equilibria.tracing import Trace, traces
from mixlib.errors import RangeWarning
from mixlib.inputs import Array
from mixlib.properties.critical_point import pure_critical_points
from mixlib.properties.guard import check_answer


def branches(binary: Binary, low: float, high: float) -> list[tuple[Array, ...]]:
    """The columns of every stable branch between two levels, by their lowest levels."""

    def drawn(z: Array) -> Array:
        """The level on a linear and on a logarithmic axis, and both compositions."""
        levels, x = np.clip(binary.level(z), low, high), first_fractions(z)
        span = max(np.ptp(levels), 1e-6 * levels.min())
        return np.array([levels / span, np.log(levels) / 20, *x.T / np.ptp(x)])

    curves, full = traces(binary)
    found = [
        _columns(binary, trace, piece, (low, high))
        for trace in curves
        for piece in binary.pieces(
            binary.refined(trace.path, drawn), partial(binary.margin, limits=(low, high))
        )
    ]
    if full:
        T, p = binary.held.state(full[0].level)
        warnings.warn(
            f"the diagram is incomplete: a branch stops at T = {T:.4g} K and p = {p:.4g} Pa, "
            "where the model reaches its maximum density",
            RangeWarning,
            stacklevel=3,
        )
    for level, x, y, x_density, y_density, *_ in found:
        T, x1 = binary.held.state(np.r_[level, level])[0], np.r_[x, y]
        check_answer(binary.model, T, np.r_[x_density, y_density], np.c_[x1, 1 - x1])
    return sorted(found, key=lambda branch: (float(f"{branch[0].min():.8g}"), branch[1].mean()))


def _columns(binary: Binary, trace: Trace, path: Array, limits: tuple) -> tuple[Array, ...]:
    """The fields of a Branch or an IsobarBranch, for a piece of a trace."""
    path, richer = binary.with_zeros(path, lambda z: gap(z)[:, 1])
    z = path[:, 0]
    levels = binary.level(z)
    x = first_fractions(z)
    rho = np.exp(z[:, DENSITIES])
    for limit in limits:
        levels[np.isclose(levels, limit, rtol=1e-9, atol=0)] = limit
    kinds = np.full(len(z), "", dtype=object)
    for row, end in zip((0, -1), trace.ends, strict=True):
        if np.array_equal(z[row], end.point):
            levels[row], kinds[row] = end.level, end.kind
    x[kinds == "pure"] = x[kinds == "pure"].round()
    marked = kinds == "critical", kinds == "three-phase", np.isnan(richer)
    # Nodes that differ from a pure fluid only in a trace would all draw as one point.
    kept = np.abs(x - x[:, :1].round()).max(axis=1) > 1e-6
    kept[[0, -1]] = True
    rows = np.flatnonzero(kept)[:: 1 if levels[0] <= levels[-1] else -1]
    order = [1, 0] if _second_is_liquid(binary, trace) else [0, 1]
    special = (np.sort(levels[mark]) for mark in marked)
    return levels[rows], *x[rows].T[order], *rho[rows].T[order], *special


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
