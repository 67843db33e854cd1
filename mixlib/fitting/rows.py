"""Measured rows, and what a model calculates for each of them."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from mixlib.constants import R
from mixlib.equilibria.bubble_dew.guess import from_raoults_law
from mixlib.equilibria.bubble_dew.kinds import is_liquid_first
from mixlib.equilibria.bubble_dew.solve import bubble_point, dew_point
from mixlib.equilibria.coexistence import Held, solve_pairs
from mixlib.equilibria.criticality import critical_guesses, softest_direction, solve_critical
from mixlib.equilibria.phases import coordinates, evaluate, fractions
from mixlib.errors import InputError
from mixlib.inputs import Array, positive, require
from mixlib.model import Model
from mixlib.properties.density import find_density

COLUMNS = ("p", "x1", "y1", "rho")
# How far to pull the measured phases apart, in ln(x1/x2), and the roots to start from. From
# outside, Newton's method finds a narrow tie line where from inside it would find equal phases.
STARTS = [(0, "liquid", "vapour"), (1, None, None), (3, "liquid", None)]
AROUND = np.linspace(-1.5, 1.5, 21)  # steps in ln(x1/x2) from a measured critical point


def unsolved(w: Array) -> Array:
    return np.isnan(w[:, 0, 0])


class Rows:
    """A table of densities, tie lines, and bubble, dew and critical points, in any mix.

    A model's state on it is two phases a row, shaped (row, 2, 2), with NaN in unsolved rows.
    A row of one phase holds it twice, and a dew point at its y1 has the vapour first.
    """

    def __init__(self, data: Any, at_pressure: bool) -> None:
        self.T, self.p, x1, y1, rho, marks = columns_of(data)
        self.critical = np.nan_to_num(marks) != 0
        self.dense = ~np.isnan(rho) & ~self.critical
        x1 = np.where(np.isnan(x1) & (self.critical | np.isin(y1, (0, 1))), y1, x1)
        has_x = ~np.isnan(x1)
        has_y = ~np.isnan(y1) & ~self.dense & ~self.critical
        require(has_x | has_y, x1, "x1 must be a number, except at a dew point")
        self.pure = np.isin(x1, (0, 1)) & (~has_y | (y1 == x1))
        require(~(self.pure & self.critical), x1, "a critical row must be a mixture, in its x1")
        vapour = has_y & ~self.pure
        self.tied = vapour & at_pressure  # solved at the measured p
        self.free = ~(self.tied | self.dense | self.critical)  # solved at one phase's composition
        self.dew = self.free & ~has_x
        liquid = (self.tied & has_x) | self.critical
        compared = self.free | self.critical, liquid, vapour & ~self.dew, self.dense
        self.compared = np.column_stack(compared)
        self.measured = np.column_stack([self.p, x1, y1, rho])
        first = np.column_stack([np.where(self.dew, y1, x1), y1])
        self.x = np.dstack([first, 1 - first])
        self.apart = np.ptp(first, axis=1) > 0  # two different compositions were measured
        kinds = [self.critical, self.dense, self.tied, self.dew]
        names = ["critical point", "density", "tie line", "dew point"]
        self.kind = np.select(kinds, names, "bubble point")

    def solve(self, model: Model, near: Array, effort: int) -> Array:
        """The model's state, from one `near` it.

        Rows that this leaves unsolved get fresh guesses at an `effort` of 1, and a search at 2.
        """
        w = np.full_like(near, np.nan)

        def fill(kind: Array, find: Callable[..., Array], *arguments: Any) -> None:
            if (rows := np.flatnonzero(kind & unsolved(w))).size:
                w[rows] = find(model, rows, *arguments)

        fill(self.dense, self._densities)
        fill(self.critical, self._critical, near, effort)
        if effort > 1:  # the other dew point may have become the nearer
            fill(self.dew, self._searched)
        for kind in self.tied, self.free:
            fill(kind & ~unsolved(near), lambda model, rows: self._pairs(model, rows, near[rows]))
        if effort:
            fill(self.free & ~self.dew, self._from_raoults_law, True)
            fill(self.dew, self._from_raoults_law, False)
            for start in STARTS[: effort + 1]:
                fill(self.tied & self.apart, self._from_measured, 1, *start)
                fill(self.tied & ~self.apart, self._from_either_side, *start)
        if effort > 1:
            fill(self.tied, self._from_similar_rows, w)
            fill(self.free & ~self.dew, self._searched)
        return w

    def _phase(self, model: Model, rows: Array, x: Array, root: str | None = None) -> Array:
        return coordinates(find_density(model, self.T[rows], self.p[rows], x, root), x)

    def _densities(self, model: Model, rows: Array) -> Array:
        return self._phase(model, rows, self.x[rows, 0])[:, None]

    def _pairs(self, model: Model, rows: Array, guess: Array) -> Array:
        """Newton's method, for rows that are all tie lines, or all bubble and dew points."""
        T = self.T[rows]
        held = Held(T, self.p[rows]) if self.tied[rows[0]] else Held(T, feed=True)
        solved, pairs = solve_pairs(model, held, T, guess, rough=True)
        w = np.full_like(guess, np.nan)
        w[solved] = pairs.w
        # Two phases that have changed places are another kind of point.
        w[(np.diff(w, axis=1) * np.diff(guess, axis=1)).sum(axis=(1, 2)) <= 0] = np.nan
        # Where the measurements do not tell the phases apart, y1 might be met by the liquid.
        if (lone := self.tied[rows] & ~self.apart[rows] & ~unsolved(w)).any():
            lone[lone] = ~is_liquid_first(evaluate(model, T[lone, None], w[lone], warm=True))
            w[lone] = np.nan
        return w

    def _from_raoults_law(self, model: Model, rows: Array, bubble: bool) -> Array:
        T, w = self.T[rows], np.full(self.x[rows].shape, np.nan)
        held = Held(T, feed=True)
        solved, pairs = from_raoults_law(model, held, T, self.p[rows], self.x[rows, 0], bubble)
        w[solved] = pairs.w
        return w

    def _measured(self, model: Model, rows: Array, side: int, widening: int, *roots: Any) -> Array:
        """The measured phases, pulled apart. One that was not measured is put to one `side`."""
        w = coordinates(np.ones(2), np.clip(self.x[rows], 1e-6, 1))
        ratio = w[..., 1]
        apart = np.sign(ratio - ratio[:, ::-1])
        aside = np.nanmean(ratio, axis=1)[:, None] + side * (1 + widening) * np.array([-0.5, 0.5])
        ratio[:] = np.where(np.abs(apart) > 0, ratio + widening * apart, aside)
        x = fractions(w)
        return np.stack([self._phase(model, rows, x[:, k], roots[k]) for k in (0, 1)], axis=1)

    def _from_measured(self, model: Model, rows: Array, *start: Any) -> Array:
        return self._pairs(model, rows, self._measured(model, rows, *start))

    def _from_either_side(self, model: Model, rows: Array, *start: Any) -> Array:
        """If the phases were not measured apart, either may be the richer in species 1."""
        one, other = (self._from_measured(model, rows, side, *start) for side in (1, -1))
        misses = [np.abs(fractions(w)[:, 1, 0] - self.x[rows, 1, 0]) for w in (one, other)]
        return np.where((unsolved(one) | (misses[1] < misses[0]))[:, None, None], other, one)

    def _from_similar_rows(self, model: Model, rows: Array, w: Array) -> Array:
        """The model's tie line may be far from the measured one, but near that of a similar row."""
        known = self.tied & ~unsolved(w)
        if not known.any():
            return w[rows]
        places = np.c_[10 * np.log(self.T), np.log(self.p), np.nanmean(self.x[..., 0], axis=1)]
        return self._pairs(model, rows, w[known][KDTree(places[known]).query(places[rows])[1]])

    def _searched(self, model: Model, rows: Array) -> Array:
        """Bubble points, or else dew points: of two, the one nearer to the measured p."""

        def phases(line: Any) -> Array:
            densities = np.c_[line.x_density, line.y_density]
            x = np.stack([line.x, line.y], 1)
            return coordinates(densities, x)

        feed = model, self.T[rows], self.x[rows, 0]
        with warnings.catch_warnings(action="ignore"):  # the fit reports its own failed rows
            if not self.dew[rows[0]]:
                return phases(bubble_point(*feed, errors="nan"))
            lower, upper = (dew_point(*feed, upper=each, errors="nan") for each in (False, True))
        is_upper = self.p[rows] ** 2 > lower.p * upper.p
        return np.where(is_upper[:, None, None], phases(upper), phases(lower))[:, ::-1]

    def _around(self, model: Model, rows: Array) -> tuple[Array, Array]:
        """T and phases at the measured p, on both sides of each critical composition."""
        w = coordinates(np.ones(1), self.x[rows, :1]) + np.outer(AROUND, [0, 1])
        rows = rows.repeat(len(AROUND))
        return self.T[rows], self._phase(model, rows, fractions(w).reshape(-1, 2))

    def _critical(self, model: Model, rows: Array, near: Array, effort: int) -> Array:
        """At each row's T, the critical phase that is nearest to the measured one."""
        T, lost = self.T[rows], unsolved(near[rows])
        guesses = [softest_direction(model, T[~lost], near[rows[~lost], 0])]
        if effort and lost.any():
            guesses.append(softest_direction(model, *self._around(model, rows[lost])))
        guesses += [critical_guesses(model, Held(each)) for each in set(T) if effort > 1]
        z = solve_critical(model, np.vstack(guesses))
        found = evaluate(model, np.exp(z[:, -1]), z[:, :2])
        distance = np.log(found.pressure * (R * T / self.p[rows])[:, None]) ** 2
        distance += (found.x[:, 0] - self.x[rows, :1, 0]) ** 2
        distance[~np.isclose(found.T, T[:, None], rtol=1e-9) | (found.pressure <= 0)] = np.inf
        # First comes "no such point", which any point at the row's T beats.
        nearest = np.c_[np.full(len(T), np.inf), distance].argmin(axis=1)
        return np.vstack([[np.nan, np.nan], found.w])[nearest, None]

    def calculated(self, model: Model, w: Array) -> Array:
        """The columns p, x1, y1 and rho, with NaN in unsolved rows."""
        w = np.where(self.dew[:, None, None], w[:, ::-1], w)
        values = np.column_stack([self.p, fractions(w)[..., 0], np.exp(w[:, 0, 0])])
        if (rows := self.compared[:, 0] & ~unsolved(w)).any():
            pressure = evaluate(model, self.T[rows, None], w[rows]).common_pressure
            values[rows, 0] = pressure * R * self.T[rows]
        values[self.dense, 2] = values[unsolved(w)] = np.nan
        return values

    def residuals(self, model: Model, w: Array) -> Array:
        """Differences in x1 and y1, and logarithms of the ratios in p and rho."""
        values = self.calculated(model, w)
        relative = np.log(values / self.measured)
        return np.where([True, False, False, True], relative, values - self.measured)

    def imbalance(self, model: Model, kind: Array) -> Array:
        """What would be zero at the measured state. It exists even if the model has no such state.

        For tie lines that is ln(f''/f'). For critical points it is the least stiffness of the
        phases around, as the spinodal reaches just to the critical pressure.
        """
        rows = np.flatnonzero(kind)
        if self.critical[rows[0]]:
            stiffness = evaluate(model, *self._around(model, rows)).stiffness
            return stiffness.reshape(len(rows), -1).min(axis=1)
        w = self._measured(model, rows, 1, *STARTS[0])
        return np.diff(evaluate(model, self.T[rows, None], w).ln_f, axis=1).ravel()

    def reason(self, row: int, unstable: bool) -> str:
        """Why a row has no calculated value."""
        given = f"at a mole fraction of {self.x[row, 0, 0]:g}"
        where = given if self.free[row] else f"near p = {self.p[row]:g} Pa"
        state = f"{self.kind[row]} at T = {self.T[row]:g} K, {where}"
        if unstable:
            return f"the model's {state}, is unstable: a further phase would form"
        return f"the model has no {state}"


def columns_of(data: Any) -> tuple[Array, ...]:
    """T, p, x1, y1, rho and critical, checked, with NaN for what the table lacks."""
    names = ("T", *COLUMNS, "critical")
    try:
        given = {name: np.asarray(data[name], float) for name in names if name in data}
        table = np.column_stack(np.broadcast_arrays(*(given.get(name, np.nan) for name in names)))
        T, p, x1, y1, rho, marks = table.T
    except (TypeError, ValueError, IndexError) as error:
        raise InputError(f"data must hold equally long columns of numbers ({error})") from None
    for name in "T", "p", "y1" if "y1" in given else "x1":
        if name not in given:
            raise InputError(f"data needs the columns T, p, and x1 or y1, but has no {name}")
    if not len(T):
        raise InputError("data has no rows")
    positive("rho", rho[~np.isnan(rho)])
    for name, values in ("x1", x1), ("y1", y1):
        require(~((values < 0) | (values > 1)), values, f"{name} must lie between 0 and 1")
    return positive("T", T), positive("p", p), x1, y1, rho, marks
