"""Rows of feeds on their way to a bubble or dew point: the quick method first, then the search."""

from abc import ABC, abstractmethod
from contextlib import suppress
from functools import cached_property

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.incipient import (
    BUBBLE,
    DEW,
    UPPER_DEW,
    boils_below,
    grows_on_heating,
    ideal_guess,
    kinds,
    solve_at_pressure,
)
from mixlib.equilibria.newton import solve_pairs
from mixlib.equilibria.phases import Subset, ceiling, filling
from mixlib.equilibria.saturation import no_saturation, saturated
from mixlib.equilibria.scan import Compression, Cooling
from mixlib.equilibria.search import on_compression, on_cooling
from mixlib.equilibria.stability import challenge
from mixlib.equilibria.temperatures import (
    HOTTEST,
    REACH,
    STEEPNESS,
    boiling,
    coldest_of_interest,
    coldest_trusted,
    rough_boiling_point,
)
from mixlib.equilibria.two_liquids import two_liquids
from mixlib.errors import ConvergenceError, MixlibError, NoPhaseSplitError, SupercriticalError
from mixlib.inputs import Array, listed
from mixlib.properties.critical_point import CriticalPoint, pure_critical_points
from mixlib.properties.failures import BREAKDOWNS, Failures

DENSE_VAPOUR = 0.1  # a filling above which a vapour may have passed a dew point on its way there


class Feeds(ABC):
    """Feeds that hold all the species of a subset. Its methods give T and (feed, new phase)."""

    def __init__(self, model: Subset, kind: str, failures: Failures) -> None:
        self.model = model
        self.kind = kind
        self.failures = failures
        self.count = len(model.embed)

    @abstractmethod
    def pure(self, given: Array) -> tuple[Array, Array]:
        """T, and the liquid and the vapour, of one species. NaN where there are none."""

    @abstractmethod
    def guess(self, given: Array, feed: Array, rounds: int) -> tuple[Array, Array]:
        """A start for Newton's method."""

    @abstractmethod
    def converge(self, given: Array, T: Array, w: Array) -> tuple[Array, Array, Array]:
        """The solutions from a start, and which were found."""

    @abstractmethod
    def search(self, given: float, feed: Array) -> tuple[float, Array]:
        """One row, or the error that says why it has no answer."""

    @abstractmethod
    def refuse(self, error: Exception, given: float, feed: Array) -> None:
        """Report a row that has no answer."""

    def solve(self, given: Array, feed: Array) -> tuple[Array, Array]:
        """Every row, with NaN in those that `failures` has been told of."""
        T = np.full(len(given), np.nan)
        w = np.full((len(given), 2, self.count), np.nan)
        with suppress(MixlibError, *BREAKDOWNS):  # the search will meet the fault, in its own row
            if self.count == 1 and self.kind != UPPER_DEW:
                T, w = self.pure(given)
                w = w if self.kind == BUBBLE else w[:, ::-1]
            elif self.kind != UPPER_DEW:
                for rounds in (1,) if self.kind == BUBBLE else (1, 4):
                    rows = np.flatnonzero(np.isnan(w[:, 0, 0]))
                    if rows.size:
                        T[rows], w[rows] = self.quick(given[rows], feed[rows], rounds)
        for row in np.flatnonzero(np.isnan(w[:, 0, 0])):
            try:
                T[row], w[row] = self.search(given[row], feed[row])
            except (MixlibError, *BREAKDOWNS) as error:
                self.refuse(error, given[row], feed[row] @ self.model.embed)
        return T, w

    def quick(self, given: Array, feed: Array, rounds: int) -> tuple[Array, Array]:
        """Newton's method, with NaN for each row that is not shown to be the boundary wanted."""
        T, w, solved = self.converge(given, *self.guess(given, feed, rounds))
        if solved.any():
            solved[solved] = self.is_wanted(T[solved], w[solved])
        if solved.any():
            solved[solved] = ~challenge(self.model, T[solved], w[solved], 0.1)[1]
        return T, np.where(solved[:, None, None], w, np.nan)

    def is_wanted(self, T: Array, w: Array) -> Array:
        right_kind = kinds(self.model, T, w) == self.kind
        if self.kind == BUBBLE:
            return right_kind & boils_below(self.model, T, w)
        return right_kind & (filling(self.model, T, w[:, 0]) < DENSE_VAPOUR)

    def worth_explaining(self) -> bool:
        """Only the first failure is shown, so only that one is worth further work."""
        return self.kind == BUBBLE and self.failures.first is None


class AtTemperature(Feeds):
    """Feeds whose T is given."""

    def pure(self, given: Array) -> tuple[Array, Array]:
        return given, saturated(self.model, given)

    def guess(self, given: Array, feed: Array, rounds: int) -> tuple[Array, Array]:
        vacuum = np.zeros(len(given))
        return given, ideal_guess(self.model, given, feed, vacuum, self.kind == BUBBLE, rounds)

    def converge(self, given: Array, T: Array, w: Array) -> tuple[Array, Array, Array]:
        return T, *solve_pairs(self.model, T, w)

    def search(self, given: float, feed: Array) -> tuple[float, Array]:
        if self.count == 1 and self.kind == UPPER_DEW:
            raise NoPhaseSplitError("a pure fluid has only one")
        if self.count == 1:
            (w,) = saturated(self.model, np.array([given]))
            if np.isnan(w).any():
                raise no_saturation(self.model, given)
            return given, w if self.kind == BUBBLE else w[::-1]
        route = Compression(self.model, feed, given, 1 if self.kind == DEW else 2)
        try:
            return given, on_compression(route, self.kind)
        except NoPhaseSplitError as error:
            if self.worth_explaining():
                error.args = (f"{error}{two_liquids(route)}",)
            raise

    def refuse(self, error: Exception, given: float, feed: Array) -> None:
        if isinstance(error, MixlibError):
            state = f"the composition {listed(feed)} at T = {given:g} K"
            error.args = (f"no {self.kind} for {state}: {error}",)
        self.failures.add(error, given, feed)


class AtPressure(Feeds):
    """Feeds whose p is given."""

    @cached_property
    def critical(self) -> dict[int, CriticalPoint]:
        if points := pure_critical_points(self.model, self.count):
            return points
        raise NoPhaseSplitError("none of its species has a critical point, so none condenses")

    def pure(self, given: Array) -> tuple[Array, Array]:
        return boiling(self.model, self.critical[0], given)

    def guess(self, given: Array, feed: Array, rounds: int) -> tuple[Array, Array]:
        bubble = self.kind == BUBBLE
        T = self._wilson_temperatures(given, feed)
        w = ideal_guess(self.model, T, feed, np.zeros(len(T)), bubble, rounds)
        vapour = w[:, 1 if bubble else 0]
        vapour[:, 0] = np.minimum(np.log(given / (R * T)), ceiling(self.model, T, vapour) - 2)
        return T, w

    def _wilson_temperatures(self, p: Array, feed: Array) -> Array:
        """Where Raoult's law holds, with the vapour pressures of simple fluids."""
        Tc, pc = np.zeros(self.count), np.full(self.count, p.max())
        for species, point in self.critical.items():
            Tc[species], pc[species] = point.T, point.p
        T = (feed @ Tc)[:, None] * np.geomspace(0.35, 0.95 if self.kind == BUBBLE else 2, 60)
        T = np.minimum(T, 0.95 * Tc.max())
        ratios = pc / p[:, None, None] * np.exp(STEEPNESS * (1 - Tc / T[..., None]))  # y/x
        sums = (feed[:, None] * (ratios if self.kind == BUBBLE else 1 / ratios)).sum(axis=-1)
        return T[np.arange(len(T)), np.abs(np.log(sums)).argmin(axis=1)]

    def converge(self, given: Array, T: Array, w: Array) -> tuple[Array, Array, Array]:
        return solve_at_pressure(self.model, T, w, given)

    def is_wanted(self, T: Array, w: Array) -> Array:
        # A liquid that boils on cooling may boil on heating too, and that point comes first.
        return super().is_wanted(T, w) & (grows_on_heating(self.model, T, w) != (self.kind == DEW))

    def search(self, given: float, feed: Array) -> tuple[float, Array]:
        points = list(self.critical.values())
        if self.count == 1:
            if given >= points[0].p:
                raise SupercriticalError(f"its critical pressure is only {points[0].p:g} Pa")
            raise ConvergenceError("no boiling point was found")
        warm = max(point.T for point in points)
        coldest = max(
            coldest_of_interest(points, given), REACH * coldest_trusted(self.model, feed, warm)
        )
        route = Cooling(
            self.model, feed, given, coldest, HOTTEST * warm, 1 if self.kind == DEW else None
        )
        try:
            return on_cooling(route, self.kind)
        except NoPhaseSplitError as error:
            if self.worth_explaining():
                error.args = (f"{error}{two_liquids(route)}",)
            raise

    def refuse(self, error: Exception, given: float, feed: Array) -> None:
        if isinstance(error, MixlibError):
            state = f"the composition {listed(feed)} at p = {given:g} Pa"
            error.args = (f"no {self.kind.replace('point', 'temperature')} for {state}: {error}",)
        # Where the least volatile species would boil outside the model's range, so would the feed.
        T = None
        with suppress(MixlibError):
            T = max(rough_boiling_point(point, given) for point in self.critical.values())
        self.failures.add(error, T, feed)
