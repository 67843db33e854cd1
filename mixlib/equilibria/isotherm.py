"""The pressure-composition diagram of a binary at one temperature."""

import warnings
from dataclasses import dataclass

import numpy as np

from mixlib.equilibria.binary import SHORTEST, SWAP, Binary, End
from mixlib.equilibria.continuation import interpolate, runs
from mixlib.equilibria.newton import separation
from mixlib.equilibria.phases import filling, log_fractions
from mixlib.equilibria.tracing import traces
from mixlib.errors import InputError, MixlibError, RangeWarning
from mixlib.inputs import Array, positive
from mixlib.model import Model
from mixlib.properties.critical_point import critical_point
from mixlib.properties.guard import require_model
from mixlib.properties.state import checked_state

STEPS = 60  # the fewest steps across a branch's range of pressure or of composition


@dataclass(frozen=True)
class Branch:
    """One unbroken run of tie lines, from its end of lower pressure.

    p is in Pa and the densities in mol/m³. x and y are fractions of component 1, each following
    one phase: x the liquid, or else the phase richer in the less volatile species.
    """

    p: Array
    x: Array
    y: Array
    x_density: Array
    y_density: Array
    critical_pressures: Array
    three_phase_pressures: Array
    azeotropic_pressures: Array


def isotherm(model: Model, T: float, p_max: float) -> list[Branch]:
    """Every stable two-phase branch up to p_max, in the order of their lowest pressures."""
    T, p_max = binary_limits(model, T=T, p_max=p_max)
    branches = []
    with np.errstate(all="ignore"):
        binary = Binary(model, T, p_max)
        for first, path, last in traces(binary):
            if _second_is_liquid(binary, path, (first.kind, last.kind)):
                path = path[..., SWAP]
            path, p = _refined(binary, path, p_max)
            for run in runs(p <= p_max * (1 + 1e-12)):
                nodes, ends = path[run], [first, last]
                if run.start > 0:
                    cut = binary.at_pressure(path[run.start - 1 : run.start + 1], p_max)
                    nodes, ends[0] = np.concatenate([[cut], nodes]), End("top", cut, p_max)
                if run.stop < len(p):
                    cut = binary.at_pressure(path[run.stop - 1 : run.stop + 1], p_max)
                    nodes, ends[1] = np.concatenate([nodes, [cut]]), End("top", cut, p_max)
                branches.append(_branch(binary, nodes, ends))
            if last.kind == "full" and last.pressure < p_max:
                warnings.warn(
                    f"a branch at T = {T:g} K stops at p = {last.pressure:.4g} Pa, below p_max, "
                    "where the model reaches its maximum density",
                    RangeWarning,
                    stacklevel=2,
                )
    for branch in branches:
        x = np.concatenate([branch.x, branch.y])
        rho = np.concatenate([branch.x_density, branch.y_density])
        model.check_range(np.full(len(x), T), rho, np.column_stack([x, 1 - x]))
    return sorted(branches, key=lambda branch: (float(f"{branch.p.min():.8g}"), branch.x.mean()))


def binary_limits(model: Model, **limits: float) -> list[float]:
    """Check for a binary model and single positive numbers, of which the first is a temperature."""
    require_model(model)
    if model.components not in (None, 2):
        raise InputError(f"the model must have 2 components, but has {model.components}")
    for name, value in limits.items():
        if positive(name, value).ndim:
            raise InputError(f"{name} must be one number, but is {value!r}")
    values = [float(value) for value in limits.values()]
    checked_state(model, values[0], 0.0, [0.5, 0.5])
    return values


def _fractions(path: Array) -> Array:
    return np.exp(log_fractions(path[:, 0].reshape(-1, 2, 2))[..., 0])


def _refined(binary: Binary, path: Array, p_max: float) -> tuple[Array, Array]:
    """Add nodes until the curve draws smoothly, on a linear or a logarithmic pressure axis."""
    for attempt in range(8):
        p, x = binary.pressure(path[:, 0]), _fractions(path)
        span = max(np.ptp(np.minimum(p, p_max)), 1e-6 * p.min())
        sizes = [np.diff(p) / span, *(np.diff(x.T) / np.ptp(x)), np.diff(np.log(p)) / 20]
        needed = STEPS * np.abs(sizes).max(axis=0) * (np.minimum(p[:-1], p[1:]) <= p_max)
        # Round-off next to a critical point is the only excuse for a gap.
        short = separation(path[:, 0].reshape(-1, 2, 2)) < SHORTEST
        gaps = (needed > 1) & ~(short[:-1] & short[1:] & (attempt > 1))
        if attempt and not gaps.any():
            return path, p
        nodes, found = binary.curve.subdivide(
            path, np.ceil(np.clip(1.3 * needed, 1, 40)).astype(int)
        )
        path, stuck = nodes[found], path[gaps.argmax()]
    raise binary.lost(stuck)


def _second_is_liquid(binary: Binary, path: Array, kinds: tuple[str, str]) -> bool:
    """Whether the second phase is the liquid, or failing that the richer in the heavier species."""
    pairs = path[:, 0].reshape(-1, 2, 2)
    looser = -np.diff(np.log(filling(binary.model, binary.T, pairs)))[:, 0]
    richer = pairs[:, 1, 1] - pairs[:, 0, 1]  # the second phase, in component 1
    if "pure" in kinds:
        return bool(looser[-kinds.index("pure")] < 0)
    if np.abs(looser).max() > 1 or richer.min() < 0 < richer.max():
        return bool(looser[np.abs(looser).argmax()] < 0)
    boiling = [binary.pure[i].pressure if i in binary.pure else np.inf for i in (0, 1)]
    if np.isinf(boiling).all():
        boiling = [-_critical_temperature(binary.model, x) for x in np.eye(2)]
    return bool((richer.sum() > 0) == (boiling[0] <= boiling[1] + 1e-9 * abs(min(boiling))))


def _critical_temperature(model: Model, x: Array) -> float:
    try:
        return critical_point(model, x).T
    except MixlibError:  # a species without attraction never condenses
        return 0.0


def _branch(binary: Binary, path: Array, ends: list[End]) -> Branch:
    richer = path[:, 0, 1] - path[:, 0, 3]
    # Equal compositions all along, as of two identical species, are no azeotrope.
    after = 1 + np.flatnonzero((richer[:-1] * richer[1:] < 0) & (np.abs(np.diff(richer)) > 1e-9))
    azeotropes = np.zeros(len(path), dtype=bool)
    if after.size:
        share = richer[after - 1] / (richer[after - 1] - richer[after])
        guess = interpolate(path[after - 1], path[after], share)[:, 0]
        guess[:, 3] = guess[:, 1]
        nodes, found = binary.curve.correct(guess, np.tile([0.0, 1, 0, -1], (len(guess), 1)))
        if not found.all():
            raise binary.lost(path[after[0]])
        path, azeotropes = np.insert(path, after, nodes, 0), np.insert(azeotropes, after, True)
    p, x, rho = binary.pressure(path[:, 0]), _fractions(path), np.exp(path[:, 0, ::2])
    for row, end in zip((0, -1), ends, strict=True):
        p[row], x[row] = end.pressure, x[row].round() if end.kind == "pure" else x[row]
    critical, three_phase = [
        np.sort([end.pressure for end in ends if end.kind == kind])
        for kind in ("critical", "three-phase")
    ]
    # Nodes that differ from a pure fluid only in a trace would all draw as one point.
    kept = np.abs(x - x[:, :1].round()).max(axis=1) > 1e-6
    kept[[0, -1]] = True
    rows = np.flatnonzero(kept)[:: 1 if p[0] <= p[-1] else -1]
    (x, y), (x_density, y_density) = x[rows].T, rho[rows].T
    return Branch(
        p[rows], x, y, x_density, y_density, critical, three_phase, np.sort(p[azeotropes])
    )
