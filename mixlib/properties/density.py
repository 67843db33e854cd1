"""The density at a given pressure: find every root, then choose the right one."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize.elementwise import find_root

from mixlib.constants import R
from mixlib.errors import ConvergenceError, NoRootError
from mixlib.inputs import Array, choose
from mixlib.model import Model
from mixlib.properties.derivatives import helmholtz_and_compressibility
from mixlib.properties.failures import OUTSIDE, Failures, by_halves
from mixlib.properties.guard import density_limit
from mixlib.properties.state import checked_state

# Fractions of the maximum density. The dilute end resolves a cold vapour's spinodal.
GRID = np.concatenate(
    [[0], np.geomspace(1e-6, 0.01, 9), np.linspace(0.02, 0.98, 49), 1 - np.geomspace(5e-3, 1e-6, 4)]
)
ZOOM = np.linspace(0, 1, 17)
ZOOMS = 5

# The root of lowest score wins. These are the weights in it of the root's G/RT and its density.
SCORES = {None: (1, 0), "liquid": (0, -1), "vapour": (0, 1)}


def density(
    model: Model,
    T: ArrayLike,
    p: ArrayLike,
    x: ArrayLike,
    phase: str | None = None,
    *,
    errors: str = "raise",
) -> Array:
    """The density in mol/m³ of one phase of composition x.

    By default this is the root of lowest Gibbs energy; phase="liquid" or "vapour" picks the
    densest or the thinnest. A lone root serves as either. At p ≤ 0 only a liquid can exist.
    """
    failures = Failures(model, errors)
    rho = checked_density(model, *checked_state(model, T, p, x), phase, failures)
    failures.warn(np.isnan(rho))
    return rho


def checked_density(
    model: Model, T: Array, p: Array, x: Array, phase: str | None, failures: Failures
) -> Array:
    """The same for states that have been checked. Those without a root go to `failures`."""
    choose("phase", phase, SCORES)
    shape = T.shape
    T, p, x = T.ravel(), p.ravel(), x.reshape(-1, x.shape[-1])
    rho = np.full(len(T), np.nan)

    def solve(rows: Array) -> None:
        rho[rows] = find_density(model, T[rows], p[rows], x[rows], phase)

    for row, error in by_halves(solve, np.arange(len(T))):
        failures.add(error, T[row], x[row])
    for row in np.flatnonzero(np.isnan(rho))[:1]:
        failures.add(no_root(model, T[row], p[row], x[row]), T[row], x[row])
    rho[failures.judge(T, rho[:, None], x[:, None])] = np.nan
    return rho.reshape(shape)[()]


def no_root(model: Model, T: float, p: float, x: Array) -> NoRootError:
    """The error for a state at which `find_density` gives NaN."""
    missing = f"no density gives p = {p:g} Pa at T = {T:g} K and x = {x.tolist()}"
    if p <= 0:
        return NoRootError(f"{missing}: no liquid exists there")
    limit = density_limit(model, np.asarray(T), x)
    return NoRootError(
        f"{OUTSIDE}{missing}: the model does not reach it below its maximum density, "
        f"{limit:g} mol/m³"
    )


def find_density(
    model: Model, T: Array, p: Array, x: Array, phase: str | None = None, tolerance: float = 1e-13
) -> Array:
    """The same for flat, unchecked arrays of states, with NaN where there is no root.

    The tolerance is a share of the miss at the nearest node of the grid.
    """

    def state(index: Array, rho: Array) -> tuple[Array, Array]:
        index = np.full(rho.shape, index)
        return helmholtz_and_compressibility(model, T[index], rho, x.take(index, axis=0))

    def mismatch(rho: Array, index: Array) -> Array:
        return np.where(rho > 0, rho * state(index, rho)[1], 0) - ideal[index]

    with np.errstate(all="ignore"):
        ideal = p / (R * T)  # the density of an ideal gas
        index, *bracket = _brackets(mismatch, density_limit(model, T, x)[:, None] * GRID)
        if not index.size:
            return np.full(len(T), np.nan)
        tolerances = {"xrtol": 1e-14, "frtol": tolerance}
        found = find_root(mismatch, bracket, args=(index,), tolerances=tolerances)
        if not found.success.all():
            near = bracket[1][found.success.argmin()]
            raise ConvergenceError(f"the density did not converge near {near:g} mol/m³")
        roots = found.x
        gibbs = state(index, roots)[0] + np.log(roots) + ideal[index] / roots
    order = np.lexsort((np.dot(SCORES[phase], [gibbs, roots]), index))
    solved, best = np.unique(index[order], return_index=True)
    result = np.full(len(T), np.nan)
    result[solved] = roots[order][best]
    return result


def _brackets(mismatch: Callable[[Array, Array], Array], nodes: Array) -> list[Array]:
    """The state and the two densities of each cell where p rises through."""
    index = np.arange(len(nodes))
    values = mismatch(nodes, index[:, None])
    # Many-term equations wiggle between the spinodals, and the roots there are not fluids.
    falls = in_loop(np.diff(values))
    false_start = np.where(falls, nodes[:, 1:], np.inf).min(axis=1)
    false_end = np.where(falls, nodes[:, :-1], 0).max(axis=1)
    found = []
    for level in range(ZOOMS + 1):
        row, cell = np.nonzero((values[:, :-1] < 0) & (values[:, 1:] >= 0))
        ends = nodes[row, cell], nodes[row, cell + 1]
        real = (ends[0] < false_start[index[row]]) | (ends[1] > false_end[index[row]])
        found.append([array[real] for array in (index[row], *ends)])
        row, first, last = _doubtful(nodes, values)
        if level == ZOOMS or not row.size:
            break
        low, high = nodes[row, first, None], nodes[row, last, None]
        index, nodes = index[row], low + (high - low) * ZOOM
        values = mismatch(nodes, index[:, None])
    return [np.concatenate(column) for column in zip(*found, strict=True)]


def in_loop(slope: Array) -> Array:
    """Where the pressure falls, and later rises. A last fall is the end of a fitted equation."""
    return (slope < 0) & np.logical_or.accumulate(slope[:, ::-1] > 0, axis=1)[:, ::-1]


def _doubtful(nodes: Array, values: Array) -> tuple[Array, Array, Array]:
    """Windows that may hide two roots: near a spinodal, or in the tiny loop near a critical point.

    They lie where the mismatch is nearest zero, and small against how much the curve bends.
    """
    slope = np.diff(values) / np.diff(nodes)
    size = np.full((len(values), values.shape[1] + 2), np.inf)
    size[:, 1:-1] = np.abs(values)
    row, node = np.nonzero((size[:, 1:-1] <= size[:, :-2]) & (size[:, 1:-1] < size[:, 2:]))
    cells = np.clip(node[:, None] + np.arange(-2, 2), 0, slope.shape[1] - 1)
    slopes = slope[row[:, None], cells]
    first, last = cells[:, 0], cells[:, -1] + 1
    steepest = np.abs(slopes).max(axis=1)
    bends = np.ptp(slopes, axis=1) > 0.6 * steepest
    near = np.abs(values[row, node]) < steepest * (nodes[row, last] - nodes[row, first])
    return row[bends & near], first[bends & near], last[bends & near]
