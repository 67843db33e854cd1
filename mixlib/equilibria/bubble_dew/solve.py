"""Bubble and dew points at a given temperature or pressure, for any number of components.

Newton's method solves most rows. Any row that it does not show to be the boundary wanted, and
stable, goes on to the scan.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mixlib.equilibria.boiling import boiling, no_saturation, rough_boiling_point, saturated
from mixlib.equilibria.bubble_dew.guess import from_raoults_law, wilson_temperatures
from mixlib.equilibria.bubble_dew.kinds import BUBBLE, DEW, UPPER_DEW, boils_below, grows_on_heating
from mixlib.equilibria.bubble_dew.refusals import refusal
from mixlib.equilibria.bubble_dew.scan import Scan
from mixlib.equilibria.coexistence import Held
from mixlib.equilibria.phases import Subset, filling, fractions
from mixlib.equilibria.stability import challenge
from mixlib.equilibria.temperatures import HOTTEST, REACH, coldest_of_interest, coldest_trusted
from mixlib.errors import ConvergenceError, MixlibError, NoPhaseSplitError, SupercriticalError
from mixlib.inputs import Array, listed, positive
from mixlib.model import Model
from mixlib.properties.critical_point import CriticalPoint, pure_critical_points
from mixlib.properties.failures import BREAKDOWNS, Failures, by_halves
from mixlib.properties.state import checked_state

DENSE_VAPOUR = 0.15  # a filling above which a vapour may have passed a dew point on its way there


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
    T: Array


def bubble_point(model: Model, T: ArrayLike, x: ArrayLike, *, errors: str = "raise") -> TieLine:
    """The lowest pressure at which the liquid x is stable, and its first vapour."""
    T, _, x = checked_state(model, T, 0.0, x)
    return tie_lines(model, Held(T=T.ravel(), feed=True), x, BUBBLE, errors)


def dew_point(
    model: Model, T: ArrayLike, y: ArrayLike, *, upper: bool = False, errors: str = "raise"
) -> TieLine:
    """The pressure at which the vapour y starts to condense, and its first liquid.

    In a retrograde region the liquid evaporates again at a higher pressure: `upper` picks that.
    """
    T, _, y = checked_state(model, T, 0.0, y)
    return tie_lines(model, Held(T=T.ravel(), feed=True), y, UPPER_DEW if upper else DEW, errors)


def bubble_temperature(
    model: Model, p: ArrayLike, x: ArrayLike, *, errors: str = "raise"
) -> TieLine:
    """The temperature at which the liquid x, heated at p, starts to boil.

    A dissolved gas such as hydrogen can boil out on cooling. That point is given if it is alone.
    """
    _, p, x = checked_state(model, 300.0, positive("p", p), x)
    return tie_lines(model, Held(p=p.ravel(), feed=True), x, BUBBLE, errors)


def dew_temperature(model: Model, p: ArrayLike, y: ArrayLike, *, errors: str = "raise") -> TieLine:
    """The temperature at which the vapour y, cooled at p, starts to condense."""
    _, p, y = checked_state(model, 300.0, positive("p", p), y)
    return tie_lines(model, Held(p=p.ravel(), feed=True), y, DEW, errors)


def tie_lines(model: Model, held: Held, feed: Array, kind: str, errors: str) -> TieLine:
    """Solve the rows, in groups that hold the same species."""
    failures = Failures(model, errors)
    shape = feed.shape[:-1]
    feed = feed.reshape(-1, feed.shape[-1])
    level = np.empty(len(feed))
    # On the second axis: the feed, then its new phase.
    rho, x = np.empty((len(feed), 2)), np.stack([feed, feed], axis=1)
    for present in np.unique(feed > 0, axis=0):
        rows = np.flatnonzero(((feed > 0) == present).all(axis=1))
        group = _Feeds(Subset(model, present), held[rows], feed[rows][:, present], kind)
        with np.errstate(all="ignore"):
            group.solve(failures)
        level[rows], rho[rows] = group.level, np.exp(group.w[..., 0])
        x[rows, 1] = group.model.whole(fractions(group.w[:, 1]))
    T, p = held.state(level)
    failed = failures.judge(T, rho, x)
    failures.warn(failed, depth=2)
    liquid, vapour = (0, 1) if kind == BUBBLE else (1, 0)
    columns = p, x[:, liquid], x[:, vapour], rho[:, liquid], rho[:, vapour], T
    for values in columns:
        values[failed] = np.nan
    return TieLine(*(values.reshape(shape + values.shape[1:])[()] for values in columns))


class _Feeds:
    """Feeds that hold all the species of a subset, and the levels and phases found for them."""

    def __init__(self, model: Subset, held: Held, x: Array, kind: str) -> None:
        self.model = model
        self.held = held
        self.x = x
        self.kind = kind
        self.level = np.full(len(x), np.nan)
        self.w = np.full((len(x), 2, x.shape[1]), np.nan)
        self.scans: dict[int, tuple[Scan, int]] = {}  # of each row that was scanned

    @cached_property
    def critical(self) -> dict[int, CriticalPoint]:
        if points := pure_critical_points(self.model, self.x.shape[1]):
            return points
        raise NoPhaseSplitError("none of its species has a critical point, so none condenses")

    def solve(self, failures: Failures) -> None:
        pure = self.x.shape[1] == 1
        raised = {}
        if self.kind != UPPER_DEW:
            raised = dict(by_halves(self.pure if pure else self.by_newton, np.arange(len(self.x))))
        if not pure:  # even where the model has raised, for the scan may not go there
            raised = dict(by_halves(self.by_scan, np.flatnonzero(np.isnan(self.level))))
        # Only the first failure is shown, so only that one is worth explaining.
        if failures.first is None and np.isnan(self.level).any():
            row = int(np.isnan(self.level).argmax())
            try:
                error = raised.get(row) or self.reason(row)
            except BREAKDOWNS as breakdown:
                error = breakdown
            self.refuse(row, error, failures)

    def pure(self, rows: Array) -> None:
        held = self.held[rows]
        if held.p is None:
            solved, pairs = saturated(self.model, held.T)
        else:
            solved, pairs = boiling(self.model, self.critical[0], held.p)
        self.level[rows[solved]] = held.level(pairs)
        self.w[rows[solved]] = pairs.w if self.kind == BUBBLE else pairs.w[:, ::-1]

    def by_newton(self, rows: Array) -> None:
        model = self.model
        held = self.held[rows]
        x = self.x[rows]
        bubble = self.kind == BUBBLE
        if held.p is None:
            start = np.zeros(len(rows))
        else:
            start = wilson_temperatures(self.critical, held.p, x, bubble)
        solved, pairs = from_raoults_law(model, held, *held.state(start), x, bubble)
        if held.p is None:
            wanted = boils_below(model, pairs) if bubble else np.ones(len(solved), dtype=bool)
        else:  # a liquid that boils on cooling may boil on heating too, and that point comes first
            wanted = grows_on_heating(pairs) == bubble
        if not bubble:
            wanted &= filling(model, pairs.T, pairs.w)[:, 0] < DENSE_VAPOUR
        wanted[wanted] = ~challenge(model, pairs.T[wanted, 0], pairs.w[wanted], 0.1)[1]
        self.level[rows[solved[wanted]]] = held.level(pairs)[wanted]
        self.w[rows[solved[wanted]]] = pairs.w[wanted]

    def by_scan(self, rows: Array) -> None:
        held, x = self.held[rows], self.x[rows]
        span = np.zeros(len(rows)), np.inf
        if held.p is not None:
            points = list(self.critical.values())
            warm = max(point.T for point in points)
            trusted = np.array([coldest_trusted(self.model, feed, warm) for feed in x])
            span = np.maximum(coldest_of_interest(points, held.p), REACH * trusted), HOTTEST * warm
        scan = Scan(self.model, held, x, self.kind, span)
        self.scans |= {row: (scan, feed) for feed, row in enumerate(rows)}
        edges = scan.answers()
        edges = edges[edges["kind"] != ""]
        self.level[rows[edges["row"]]], self.w[rows[edges["row"]]] = edges["level"], edges["pair"]

    def refuse(self, row: int, error: Exception, failures: Failures) -> None:
        held, x = self.held[row], self.model.whole(self.x[row])
        T, name, state = held.T, self.kind, f"T = {held.T or 0:g} K"
        if held.p is not None:
            name, state = name.replace("point", "temperature"), f"p = {held.p:g} Pa"
            # Where the least volatile species boils outside the model's range, so would the feed.
            with suppress(MixlibError):
                T = max(rough_boiling_point(point, held.p) for point in self.critical.values())
        if isinstance(error, MixlibError) and not (held.p is None and x.max() == 1):
            error.args = (f"no {name} for the composition {listed(x)} at {state}: {error}",)
        failures.add(error, T, x)

    def reason(self, row: int) -> MixlibError:
        held = self.held[row]
        if self.x.shape[1] > 1:
            return refusal(*self.scans[row])
        if self.kind == UPPER_DEW:
            return NoPhaseSplitError("a pure fluid has no upper dew point")
        if held.p is None:
            return no_saturation(self.model, held.T)
        if held.p >= self.critical[0].p:
            return SupercriticalError(f"its critical pressure is only {self.critical[0].p:g} Pa")
        return ConvergenceError("no boiling point was found")
