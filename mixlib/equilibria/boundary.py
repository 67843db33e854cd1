"""Bubble and dew points, for any number of components."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mixlib.constants import R
from mixlib.equilibria.newton import solve_pairs
from mixlib.equilibria.phases import Subset, ceiling, coordinates, evaluate, filling
from mixlib.equilibria.saturation import saturation
from mixlib.equilibria.stability import TOLERANCE, challenge, mesh, rival
from mixlib.errors import ConvergenceError, NoPhaseSplitError
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.density import find_density
from mixlib.properties.derivatives import energy
from mixlib.properties.state import checked_state

FILLINGS = np.concatenate(
    [np.geomspace(1e-60, 1e-6, 4), np.geomspace(1e-4, 0.02, 5), np.linspace(0.04, 0.97, 32)]
)
BLOCK = 128  # rows solved together; each brings many trial phases


@dataclass(frozen=True)
class TieLine:
    """p in Pa; the liquid x and the vapour y, fractions on the last axis; densities in mol/m³."""

    p: Array
    x: Array
    y: Array
    x_density: Array
    y_density: Array


def bubble_point(model: Model, T: ArrayLike, x: ArrayLike) -> TieLine:
    """The pressure at which the liquid x starts to boil, and its first vapour."""
    return _boundary(model, T, x, "bubble point")


def dew_point(model: Model, T: ArrayLike, y: ArrayLike, *, upper: bool = False) -> TieLine:
    """The pressure at which the vapour y starts to condense, and its first liquid.

    In a retrograde region the liquid evaporates again at a higher pressure: `upper` picks that.
    """
    return _boundary(model, T, y, "upper dew point" if upper else "dew point")


def _boundary(model: Model, T: ArrayLike, feed: ArrayLike, kind: str) -> TieLine:
    T, _, feed = checked_state(model, T, 0.0, feed)
    shape, T, feed = T.shape, T.ravel(), feed.reshape(-1, feed.shape[-1])
    p, rho, x = np.empty(len(T)), np.empty((len(T), 2)), np.stack([feed, feed], axis=1)
    order = [0, 1] if kind == "bubble point" else [1, 0]
    for present in np.unique(feed > 0, axis=0):
        group, subset = np.flatnonzero(((feed > 0) == present).all(axis=1)), Subset(model, present)
        for rows in np.array_split(group, 1 + len(group) // BLOCK):
            if present.sum() == 1 and kind != "upper dew point":
                pure = saturation(model, T[rows], feed[rows])
                p[rows], rho[rows, 0], rho[rows, 1] = vars(pure).values()
                continue
            with np.errstate(all="ignore"):
                w = _solve(subset, T[rows], feed[rows][:, present], kind)
            phases = evaluate(subset, T[rows, None], w[:, order])
            p[rows], rho[rows] = phases.common_pressure * R * T[rows], phases.rho
            x[rows, order[1]] = phases.x[:, order[1]] @ subset.embed
    model.check_range(T, rho[:, 0], x[:, 0])
    columns = p, x[:, 0], x[:, 1], *rho.T
    return TieLine(*(values.reshape(shape + values.shape[1:])[()] for values in columns))


def _solve(model: Subset, T: Array, feed: Array, kind: str) -> Array:
    """The feed and its new phase: from an ideal vapour where that works, else by a search."""
    w, solved = from_ideal_vapour(model, T, feed, np.zeros(len(T)), kind == "bubble point")
    if kind != "bubble point":  # a dense vapour may have passed a dew point on its way there
        solved &= (kind == "dew point") & (filling(model, T, w[:, 0]) < 0.1)
    if solved.any():
        solved[solved] = ~challenge(model, T[solved], w[solved], 0.1)[1]
    for row in np.flatnonzero(~solved):
        try:
            w[row] = search(model, T[row], feed[row], kind)
        except (NoPhaseSplitError, ConvergenceError) as error:
            state = f"{(feed[row] @ model.embed).tolist()} at T = {T[row]:g} K"
            raise type(error)(f"no {kind} for the composition {state}: {error}") from None
    return w


def from_ideal_vapour(
    model: Model, T: Array, feed: Array, p: Array, bubble: bool
) -> tuple[Array, Array]:
    """The feed and its new phase, from a liquid at p under an ideal gas, and which were found."""
    rho = find_density(model, T, p, feed, "liquid")
    liquid = coordinates(rho, feed)
    liquid[:, 0] = np.where(np.isnan(rho), ceiling(model, T, liquid) - 0.7, liquid[:, 0])
    ln_feed = np.log(np.maximum(feed, 1e-300))
    volatility = evaluate(model, T, liquid).ln_f - ln_feed
    logs = ln_feed + (volatility if bubble else -volatility)
    total = np.logaddexp.reduce(logs, axis=1)
    new = np.column_stack([total, logs[:, :-1] - logs[:, -1:]])
    if not bubble:
        new[:, 0] = ceiling(model, T, new) + np.log(filling(model, T, liquid))
        liquid, new = new, np.column_stack([-total, liquid[:, 1:]])
    new[:, 0] = np.minimum(new[:, 0], ceiling(model, T, new) - 2)
    w, solved = solve_pairs(model, T, np.stack([liquid, new] if bubble else [new, liquid], axis=1))
    return w, solved & (_kinds(model, T, w) == ("bubble point" if bubble else "dew point"))


def _kinds(model: Model, T: Array, w: Array) -> Array:
    """What each pair of a feed and its new phase is."""
    phases = evaluate(model, T[:, None], w, central=True)
    # A compressed gas can be the denser phase, but the liquid holds more cohesive energy a volume.
    cohesion = -phases.rho * energy(model, np.column_stack([T, T]), phases.rho, phases.x)
    # Whether compressing the feed makes the new phase more favourable.
    slopes = phases.slopes[:, 0, :, 0]
    enters = (phases.x[:, 1] * slopes[:, :-1]).sum(axis=1) > slopes[:, -1] / phases.rho[:, 1]
    return np.where(
        cohesion[:, 1] < cohesion[:, 0],
        np.where(enters, "liquid-liquid boundary", "bubble point"),
        np.where(enters, "dew point", "upper dew point"),
    )


def search(model: Model, T: float, feed: Array, kind: str) -> Array:
    """Compress the feed from a thin gas, and solve at each change of its stability.

    In density the two-phase range is wide, even where it is a sliver in pressure.
    """

    def scan(ln_rho: Array) -> Array:
        """Rows of: whether it splits, its rival's distance, its stiffness, itself, the rival."""
        w = coordinates(np.exp(ln_rho), np.tile(feed, (len(ln_rho), 1)))
        phases = evaluate(model, T, w)
        trial, distance = rival(model, T, phases.ln_f, phases.pressure, w[:, None])
        splits = (distance < -TOLERANCE) | (phases.stiffness < 0)
        return np.column_stack([splits, distance, phases.stiffness, w, trial])

    table = scan(mesh(model, T, feed, FILLINGS)[:, 0])
    # A fitted equation may turn over before its maximum density.
    table = table[: np.max(np.flatnonzero(table[:, 2] > 0), initial=0) + 1]
    for _ in range(4):  # a narrow split can hide between two nodes, where a margin is least
        margins = table[:, 1:3]
        least = (margins[1:-1] < margins[:-2]) & (margins[1:-1] <= margins[2:])
        dips = np.flatnonzero((least & (margins[1:-1] < 0.3)).any(axis=1) & (table[1:-1, 0] == 0))
        if dips.size:
            nodes = np.linspace(table[dips, 3], table[dips + 2, 3], 8)[1:-1].ravel()
            table = np.vstack([table, scan(nodes)])
            table = table[table[:, 3].argsort()]
    found = []
    for edge in np.flatnonzero(np.diff(table[:, 0])):
        ends = table[edge : edge + 2]
        for _ in range(12):
            guess = ends[ends[:, 0].argmax(), 3:].reshape(1, 2, -1)
            pair, solved = solve_pairs(model, np.array([T]), guess)
            within = ends[0, 3] - 1e-3 < pair[0, 0, 0] < ends[1, 3] + 1e-3
            if solved[0] and within and not challenge(model, T, pair)[1][0]:
                break
            finer = np.vstack(
                [ends[0], scan(np.linspace(ends[0, 3], ends[1, 3], 9)[1:-1]), ends[1]]
            )
            ends = finer[np.abs(np.diff(finer[:, 0])).argmax() :][:2]
        else:
            raise ConvergenceError("the two phases there are too alike to be told apart")
        found.append(str(_kinds(model, np.array([T]), pair)[0]))
        if found[-1] == kind:
            return pair[0]
    if not found:
        raise NoPhaseSplitError("it is one phase at every pressure")
    fate = "it stays split however far it is compressed" if table[-1, 0] else "then it is one phase"
    raise NoPhaseSplitError(f"on compression it meets its {' and its '.join(found)}, and {fate}")
