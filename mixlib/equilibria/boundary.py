"""Bubble and dew points at a given temperature or pressure, for any number of components."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from mixlib.constants import R
from mixlib.equilibria.feeds import AtPressure, AtTemperature, Feeds
from mixlib.equilibria.incipient import BUBBLE, DEW, UPPER_DEW
from mixlib.equilibria.phases import Subset, evaluate
from mixlib.inputs import Array, positive
from mixlib.model import Model
from mixlib.properties.failures import Failures
from mixlib.properties.state import checked_state

BLOCK = 128  # rows solved together; each brings many trial phases


@dataclass(frozen=True)
class TieLine:
    """The liquid x and the vapour y, with fractions on the last axis.

    p is in Pa, the densities in mol/m³ and T in K.
    """

    p: Array
    x: Array
    y: Array
    x_density: Array
    y_density: Array
    T: Array = field(default_factory=lambda: np.array(np.nan))


def bubble_point(model: Model, T: ArrayLike, x: ArrayLike, *, errors: str = "raise") -> TieLine:
    """The lowest pressure at which the liquid x is stable, and its first vapour."""
    failures = Failures(model, errors)
    T, _, x = checked_state(model, T, 0.0, x)
    result = _boundary(AtTemperature, model, T, x, BUBBLE, failures)
    failures.warn(np.isnan(result.p))
    return result


def dew_point(
    model: Model, T: ArrayLike, y: ArrayLike, *, upper: bool = False, errors: str = "raise"
) -> TieLine:
    """The pressure at which the vapour y starts to condense, and its first liquid.

    In a retrograde region the liquid evaporates again at a higher pressure: `upper` picks that.
    """
    failures = Failures(model, errors)
    T, _, y = checked_state(model, T, 0.0, y)
    result = _boundary(AtTemperature, model, T, y, UPPER_DEW if upper else DEW, failures)
    failures.warn(np.isnan(result.p))
    return result


def bubble_temperature(
    model: Model, p: ArrayLike, x: ArrayLike, *, errors: str = "raise"
) -> TieLine:
    """The temperature at which the liquid x, heated at p, starts to boil.

    A dissolved gas such as hydrogen can boil out on cooling. That point is given if it is alone.
    """
    failures = Failures(model, errors)
    _, p, x = checked_state(model, 300.0, positive("p", p), x)
    result = _boundary(AtPressure, model, p, x, BUBBLE, failures)
    failures.warn(np.isnan(result.T))
    return result


def dew_temperature(model: Model, p: ArrayLike, y: ArrayLike, *, errors: str = "raise") -> TieLine:
    """The temperature at which the vapour y, cooled at p, starts to condense."""
    failures = Failures(model, errors)
    _, p, y = checked_state(model, 300.0, positive("p", p), y)
    result = _boundary(AtPressure, model, p, y, DEW, failures)
    failures.warn(np.isnan(result.T))
    return result


def _boundary(
    solver: type[Feeds], model: Model, given: Array, feed: Array, kind: str, failures: Failures
) -> TieLine:
    """Solve the rows, in groups that hold the same species. `given` is their T or their p."""
    shape = given.shape
    given = given.ravel()
    feed = feed.reshape(-1, feed.shape[-1])
    T, p = np.full((2, len(given)), np.nan)
    # On the second axis: the feed, then its new phase.
    rho = np.full((len(given), 2), np.nan)
    x = np.full((len(given), 2, feed.shape[1]), np.nan)
    for present in np.unique(feed > 0, axis=0):
        group = np.flatnonzero(((feed > 0) == present).all(axis=1))
        subset = Subset(model, present)
        feeds = solver(subset, kind, failures)
        for rows in np.array_split(group, 1 + len(group) // BLOCK):
            with np.errstate(all="ignore"):
                T[rows], w = feeds.solve(given[rows], feed[rows][:, present])
            solved = np.isfinite(w).all(axis=(1, 2))
            T[rows[~solved]] = np.nan
            rows = rows[solved]
            phases = evaluate(subset, T[rows, None], w[solved])
            p[rows] = given[rows] if solver is AtPressure else phases.common_pressure * R * T[rows]
            rho[rows] = phases.rho
            x[rows, 0] = feed[rows]
            x[rows, 1] = phases.x[:, 1] @ subset.embed
    liquid, vapour = (0, 1) if kind == BUBBLE else (1, 0)
    solved = np.isfinite(T)
    order = [liquid, vapour]
    states = np.tile(T[solved], 2), rho[solved].T[order].ravel()
    model.check_range(*states, np.vstack(x[solved].swapaxes(0, 1)[order]))
    columns = p, x[:, liquid], x[:, vapour], rho[:, liquid], rho[:, vapour], T
    return TieLine(*(values.reshape(shape + values.shape[1:])[()] for values in columns))
