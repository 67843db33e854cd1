"""Measured rows, and what a model calculates for each of them."""

import warnings
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from mixlib.constants import R
from mixlib.equilibria.boiling import saturated
from mixlib.equilibria.bubble_dew.guess import from_raoults_law
from mixlib.equilibria.bubble_dew.solve import bubble_point, dew_point
from mixlib.equilibria.coexistence import Held, equations, solve_pairs
from mixlib.equilibria.criticality import (
    LN_T,
    PHASE,
    critical_guesses,
    linearised,
    softest_direction,
    solve_critical,
)
from mixlib.equilibria.newton import solve_linear
from mixlib.equilibria.phases import Subset, coordinates, evaluate, log_fractions
from mixlib.equilibria.stability import challenge
from mixlib.errors import InputError, MixlibError
from mixlib.inputs import Array, positive, require
from mixlib.model import Model
from mixlib.properties.density import find_density

COLUMNS = ("p", "x1", "y1", "rho")
# How far to pull the measured phases apart, in ln(x1/x2), and the roots to start from. From
# outside, Newton's method finds a narrow tie line where from inside it would find equal phases.
STARTS = [(0.0, "liquid", "vapour"), (1.0, None, None), (3.0, "liquid", None)]
AROUND = np.exp(np.outer(np.linspace(-1.5, 1.5, 21), [1, 0]))  # factors on a critical composition


class Rows:
    """A table of densities, tie lines, and bubble, dew and critical points, in any mix.

    A model's state on it is two phases a row, shaped (row, 2, 2), with NaN in unsolved rows.
    A row of one phase holds it twice.
    """

    def __init__(self, data: Any, at_pressure: bool) -> None:
        self.T, p, x1, y1, rho, marks = _columns(data)
        self.p, self.critical = p, np.nan_to_num(marks) != 0
        self.dense = ~np.isnan(rho) & ~self.critical
        x1 = np.where(np.isnan(x1) & (self.critical | np.isin(y1, (0, 1))), y1, x1)
        has_x, has_y = ~np.isnan(x1), ~np.isnan(y1)
        require(has_x | (has_y & ~self.dense), x1, "x1 must be a number, except at a dew point")
        self.pure = np.isin(x1, (0, 1)) & (~has_y | (y1 == x1) | self.dense)
        require(~(self.pure & self.critical), x1, "a critical row must be a mixture, in its x1")
        split = ~self.dense & ~self.critical
        self.tied = split & ~self.pure & has_y & at_pressure  # solved at the measured p
        self.free = split & ~self.tied  # solved at the composition of one phase
        self.dew = self.free & ~has_x
        vapour = split & ~self.pure & has_y & ~self.dew
        liquid = (self.tied & has_x) | self.critical
        self.compared = np.column_stack([self.free | self.critical, liquid, vapour, self.dense])
        self.measured = np.column_stack([p, x1, y1, rho])
        first = np.where(self.dew[:, None], self.measured[:, 2:0:-1], self.measured[:, 1:3])
        self.x = np.stack([first, 1 - first], axis=-1)  # a dew point's vapour comes first

    def _held(self, rows: Array) -> Held:
        """What is held in rows that are all tie lines, or all bubble and dew points."""
        T = self.T[rows]
        return Held(T, self.p[rows]) if self.tied[rows].all() else Held(T, feed=True)

    def solve(self, model: Model, near: Array | None = None, thorough: bool = False) -> Array:
        """The model's state, from one `near` it where possible. `thorough` is slow but sure."""
        w = np.full(self.x.shape, np.nan)

        def unsolved(kind: Array) -> Array:
            return np.flatnonzero(kind & np.isnan(w[:, 0, 0]))

        def attempt(rows: Array, guess: Array) -> None:
            solved, pairs = solve_pairs(model, self._held(rows), self.T[rows], guess, rough=True)
            # Two phases that have changed places are another kind of point.
            kept = (np.diff(pairs.w, axis=1) * np.diff(guess[solved], axis=1)).sum(axis=(1, 2)) > 0
            w[rows[solved[kept]]] = pairs.w[kept]

        if (rows := unsolved(self.dense)).size:
            w[rows] = self._phase(model, rows, self.x[rows, 0], None)[:, None]
        if (rows := unsolved(self.critical)).size:
            w[rows] = self._critical(model, rows, near, thorough)[:, None]
        for kind in self.tied, self.free:
            if near is not None and (rows := unsolved(kind)).size:
                attempt(rows, near[rows])
        for widening, *roots in STARTS if thorough else STARTS[:2]:
            # Where one phase was not measured, it may lie on either side of the other.
            for side, kind in (1, True), (-1, np.isnan(self.x).any(axis=(1, 2))):
                if (rows := unsolved(self.tied & kind)).size:
                    attempt(rows, self._guess(model, rows, widening, side, roots))
        known = np.flatnonzero(self.tied & ~np.isnan(w[:, 0, 0]))
        if thorough and known.size and (rows := unsolved(self.tied)).size:
            # The model's tie line may be far from the measured one, but near that of a similar row.
            places = np.c_[10 * np.log(self.T), np.log(self.p), np.nanmean(self.x[..., 0], axis=1)]
            attempt(rows, w[known[KDTree(places[known]).query(places[rows])[1]]])
        for present in np.eye(2, dtype=bool):
            if (rows := unsolved(self.free & self.pure & (self.x[:, 0] @ present == 1))).size:
                with suppress(MixlibError):
                    solved, pairs = saturated(Subset(model, present), self.T[rows])
                    w[rows[solved]] = coordinates(pairs.rho, pairs.x * present)
        mixed = self.free & ~self.pure
        for bubble, kind in (True, mixed & ~self.dew), (False, self.dew & (not thorough)):
            if (rows := unsolved(kind)).size:
                feed = self.T[rows], self.p[rows], self.x[rows, 0]
                solved, pairs = from_raoults_law(model, self._held(rows), *feed, bubble)
                w[rows[solved]] = pairs.w
        for kind in mixed & ~self.dew, self.dew:
            if thorough and (rows := unsolved(kind)).size:
                w[rows] = self._searched(model, rows)
        return w

    def _phase(self, model: Model, rows: Array, x: Array, root: str | None) -> Array:
        return coordinates(find_density(model, self.T[rows], self.p[rows], x, root), x)

    def _guess(self, model: Model, rows: Array, widening: float, side: int, roots: list) -> Array:
        w = coordinates(np.ones((len(rows), 2)), np.clip(self.x[rows], 1e-6, 1))
        ratio = w[..., 1]
        ratio[:] = np.where(np.isnan(ratio), ratio[:, ::-1] + side * (1 + widening), ratio)
        ratio += widening * np.sign(ratio - ratio[:, ::-1])
        x = np.exp(log_fractions(w))
        return np.stack([self._phase(model, rows, x[:, k], roots[k]) for k in (0, 1)], axis=1)

    def _searched(self, model: Model, rows: Array) -> Array:
        """Bubble points, or else dew points. Of two, the one nearer to the measured p is taken."""
        feed, dew = (model, self.T[rows], self.x[rows, 0]), self.dew[rows[0]]
        solvers = [dew_point, partial(dew_point, upper=True)] if dew else [bubble_point]
        with warnings.catch_warnings(action="ignore"):  # the fit reports its own failed rows
            lines = [solver(*feed, errors="nan") for solver in solvers]
        w = np.array(
            [[coordinates(a.x_density, a.x), coordinates(a.y_density, a.y)] for a in lines]
        )
        is_upper = self.p[rows] ** 2 > lines[0].p * lines[-1].p
        pairs = w[is_upper * (len(lines) - 1), :, np.arange(len(rows))]
        return pairs[:, ::-1] if dew else pairs

    def _critical(self, model: Model, rows: Array, near: Array | None, thorough: bool) -> Array:
        """At each row's T, the critical phase that is nearest to the measured one."""
        T = self.T[rows]
        start = np.full((len(rows), 2), np.nan) if near is None else near[rows, 0]
        if (lost := np.isnan(start[:, 0])).any():
            start[lost] = self._phase(model, rows[lost], self.x[rows[lost], 0], None)
        guesses = [softest_direction(model, T, start)]
        guesses += [critical_guesses(model, Held(each)) for each in np.unique(T) if thorough]
        z = solve_critical(model, np.vstack(guesses))
        if not len(z):
            return np.full((len(rows), 2), np.nan)
        found = evaluate(model, np.exp(z[:, LN_T]), z[:, PHASE])
        distance = np.log(found.pressure * (R * T / self.p[rows])[:, None]) ** 2
        distance += (found.x[:, 0] - self.x[rows, :1, 0]) ** 2
        possible = np.isclose(z[:, LN_T], np.log(T)[:, None], rtol=0) & (found.pressure > 0)
        nearest = np.where(possible, distance, np.inf).argmin(axis=1)
        return np.where(possible.any(axis=1)[:, None], z[nearest, PHASE], np.nan)

    def shifted(self, model: Model, others: list[Model], w: Array) -> Array:
        """The states of models very near to one whose state is w, by one step of Newton's."""

        def pairs(each: Model) -> tuple[Array, Array]:
            return equations(evaluate(each, self.T[rows, None], w[rows]), self._held(rows))

        def densities(each: Model) -> tuple[Array, Array]:
            phases = evaluate(each, self.T[rows], w[rows, 0])
            return phases.pressure[:, None], phases.slopes[:, -1:, :1]

        def critical_points(each: Model) -> tuple[Array, Array]:
            z = softest_direction(model, self.T[rows], w[rows, 0])
            conditions, slopes = linearised(each, z)
            return conditions[:, :-1], slopes[:, :-1, :-1]  # T is held

        states = np.array([w] * len(others))
        for kind, system, moves in (
            (self.tied, pairs, np.eye(5, 4)),
            (self.free, pairs, np.eye(5, 4)),
            (self.dense, densities, [[1, 0, 1, 0]]),
            (self.critical, critical_points, [[1, 0, 1, 0], [0, 1, 0, 1], [0, 0, 0, 0]]),
        ):
            if (rows := kind & ~np.isnan(w[:, 0, 0])).any():
                base, jacobian = system(model)
                for other, state in zip(others, states, strict=True):
                    step = solve_linear(jacobian, base - system(other)[0])
                    state[rows] += (step @ moves).reshape(-1, 2, 2)
        return states

    def calculated(self, model: Model, w: Array) -> Array:
        """The columns p, x1, y1 and rho, with NaN in unsolved rows."""
        solved = ~np.isnan(w[:, 0, 0])
        w = np.where(self.dew[:, None, None], w[:, ::-1], w)
        values = np.column_stack([self.p, np.exp(log_fractions(w)[..., 0]), np.exp(w[:, 0, 0])])
        if (rows := solved & self.compared[:, 0]).any():
            pressure = evaluate(model, self.T[rows, None], w[rows]).common_pressure
            values[rows, 0] = pressure * R * self.T[rows]
        values[self.dense, 2] = np.nan
        return np.where(solved[:, None], values, np.nan)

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
            amounts = (self.x[rows, :1] * AROUND).reshape(-1, 2)
            rows = rows.repeat(len(AROUND))
            w = self._phase(model, rows, amounts / amounts.sum(axis=1, keepdims=True), None)
            return evaluate(model, self.T[rows], w).stiffness.reshape(-1, len(AROUND)).min(axis=1)
        w = self._guess(model, rows, 0.0, 1, ["liquid", "vapour"])
        return np.diff(evaluate(model, self.T[rows, None], w).ln_f, axis=1).ravel()

    def unstable(self, model: Model, w: Array) -> Array:
        """Which of the solved rows a further phase would replace."""
        beaten = ~np.isnan(w[:, 0, 0]) & ~self.pure
        if beaten.any():
            beaten[beaten] = challenge(model, self.T[beaten], w[beaten], 0.1)[1]
        return beaten

    def reason(self, row: int, unstable: bool) -> str:
        """Why a row has no calculated value."""
        T, p = f"T = {self.T[row]:g} K", f"p = {self.p[row]:g} Pa"
        x = f"{'y1' if self.dew[row] else 'x1'} = {self.x[row, 0, 0]:g}"
        if self.dense[row]:
            state = f"density at {T}, {p} and {x}"
        elif self.critical[row]:
            state = f"critical point at {T}"
        elif self.tied[row]:
            state = f"tie line near the measured one at {T} and {p}"
        else:
            state = f"{'dew' if self.dew[row] else 'bubble'} point at {T} and {x}"
        if unstable:
            return f"the model's {state} is unstable: a further phase would form"
        return f"the model has no {state}"


def _columns(data: Any) -> Array:
    """T, p, x1, y1, rho and critical, checked, with NaN for what the table lacks."""
    names = ("T", *COLUMNS, "critical")
    try:
        given = [name for name in names if name in data]
        columns = np.broadcast_arrays(*(data[name] if name in given else np.nan for name in names))
        table = np.column_stack(columns)
        table = np.where(pd.isna(table), np.nan, table).astype(float)
    except (TypeError, ValueError, IndexError) as error:
        raise InputError(
            f"data must map names to equally long columns of numbers ({error})"
        ) from None
    for name in "T", "p", "y1" if "y1" in given else "x1":
        if name not in given:
            raise InputError(f"data needs the columns T, p, and x1 or y1, but has no {name}")
    if not len(table) or table.shape[1] != len(names):
        raise InputError(f"data needs flat columns with rows in them, but has {len(table)} rows")
    T, p, x1, y1, rho, _ = table.T
    for name, values in ("T", T), ("p", p), ("rho", rho[~np.isnan(rho)]):
        positive(name, values)
    for name, values in ("x1", x1), ("y1", y1):
        require(~((values < 0) | (values > 1)), values, f"{name} must lie between 0 and 1")
    return table.T
