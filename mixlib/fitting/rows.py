"""Measured rows, and what a model calculates for each of them."""

from typing import Any

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.incipient import BUBBLE, from_ideal_vapour
from mixlib.equilibria.newton import held, solve_linear, solve_pairs
from mixlib.equilibria.phases import Subset, ceiling, coordinates, evaluate, log_fractions
from mixlib.equilibria.saturation import saturated
from mixlib.equilibria.scan import Compression
from mixlib.equilibria.search import on_compression
from mixlib.errors import InputError, MixlibError
from mixlib.inputs import Array, positive, require
from mixlib.model import Model
from mixlib.properties.density import find_density

COLUMNS = ("p", "x1", "y1", "rho")
# How far to pull the measured phases apart, in ln(x1/x2), and the roots to start from. From
# outside, Newton's method finds a narrow tie line where from inside it would find equal phases.
STARTS = [(0.0, "liquid", "vapour"), (1.0, None, None), (3.0, "liquid", None)]


class Rows:
    """A table of densities, tie lines and bubble points, in any mix.

    The state of a model on it is an array of phases, (row, 2, 2), with NaN in unsolved rows.
    """

    def __init__(self, data: Any, at_pressure: bool) -> None:
        try:
            missing = [name for name in ("T", "p", "x1") if name not in data]
            columns = [data[name] if name in data else np.nan for name in ("T", *COLUMNS)]  # noqa: SIM401
            table = np.column_stack(np.broadcast_arrays(*columns)).astype(float)
        except (TypeError, ValueError, IndexError) as error:
            raise InputError(f"data must map names to equally long columns ({error})") from None
        if missing:
            raise InputError(f"data needs the columns T, p and x1, but has no {missing[0]}")
        if not len(table) or table.shape[1] != 5:
            raise InputError(
                f"data needs flat columns with rows in them, but has {len(table)} rows"
            )
        self.T, self.p = positive("T", table[:, 0]), positive("p", table[:, 1])
        self.measured = table[:, 1:]
        x1, y1, rho = table[:, 2:].T
        has_x, has_y, self.dense = ~np.isnan(table[:, 2:].T)
        positive("rho", rho[self.dense])
        for name, values in ("x1", x1), ("y1", y1):
            require(~((values < 0) | (values > 1)), values, f"{name} must lie between 0 and 1")
        self.pure = np.isin(x1, (0, 1)) & ~self.dense & (~has_y | (y1 == x1))
        self.tied = ~self.dense & ~self.pure & (~has_x | (at_pressure and has_y.any()))
        require(has_x | (has_y & self.tied), x1, "x1 must be a number in a row that has no y1")
        self.bubble = ~self.dense & ~self.tied
        vapour = has_y & ~self.dense & ~self.pure
        self.compared = np.column_stack([self.bubble, self.tied & has_x, vapour, self.dense])
        self.x = np.stack([table[:, 2:4], 1 - table[:, 2:4]], axis=-1)
        self.starts = np.full((2 * len(STARTS), *self.x.shape), np.nan)
        self.target = np.where(self.tied, self.p / (R * self.T), np.nan)

    def solve(self, model: Model, near: Array | None = None, thorough: bool = False) -> Array:
        """The model's state, from one `near` it where possible. `thorough` is slow but sure."""
        w = np.full(self.x.shape, np.nan)

        def unsolved(kind: Array) -> Array:
            return np.flatnonzero(kind & np.isnan(w[:, 0, 0]))

        def attempt(rows: Array, guess: Array) -> None:
            pairs, solved = solve_pairs(model, self.T[rows], guess, self.target[rows], rough=True)
            # Two phases that have changed places are another kind of point.
            kept = (np.diff(pairs, axis=1) * np.diff(guess, axis=1)).sum(axis=(1, 2)) > 0
            w[rows[solved & kept]] = pairs[solved & kept]

        if (rows := unsolved(self.dense)).size:
            w[rows] = self._phase(model, rows, self.x[rows, 0], None)[:, None]
        if near is not None:
            attempt(rows := unsolved(~self.dense), near[rows])
        elif (rows := unsolved(self.tied)).size:
            attempt(rows, self._guess(model, rows, 0.0, 1, ["liquid", "vapour"]))
        if (rows := unsolved(self.tied)).size:
            guesses = self._guesses(model, rows, thorough)[::-1]  # the last solution is kept
            attempt(np.tile(rows, len(guesses)), guesses.reshape(-1, 2, 2))
        for present in np.eye(2, dtype=bool):
            if (rows := unsolved(self.pure & (self.x[:, 0] @ present == 1))).size:
                try:
                    rho = np.exp(saturated(Subset(model, present), self.T[rows])[..., 0])
                    w[rows] = coordinates(rho, np.tile(present, (len(rows), 2, 1)) * 1.0)
                except MixlibError:
                    continue
        if (rows := unsolved(self.bubble & ~self.pure)).size:
            pairs, solved = from_ideal_vapour(
                model, self.T[rows], self.x[rows, 0], self.p[rows], True
            )
            w[rows[solved]] = pairs[solved]
        for row in unsolved(self.bubble & ~self.pure & thorough):
            try:
                w[row] = on_compression(Compression(model, self.x[row, 0], self.T[row]), BUBBLE)
            except MixlibError:
                continue
        return w

    def _phase(self, model: Model, rows: Array, x: Array, root: str | None) -> Array:
        return coordinates(find_density(model, self.T[rows], self.p[rows], x, root), x)

    def _guesses(self, model: Model, rows: Array, fresh: bool) -> Array:
        """Starts for tie lines. Their fillings are kept, as finding densities costs the most."""
        T = self.T[:, None]
        stale = rows[fresh | np.isnan(self.starts[:, rows]).all(axis=(0, 2, 3))]
        for start, (widening, *roots) in zip(
            self.starts.reshape(len(STARTS), 2, -1, 2, 2), STARTS, strict=True
        ):
            # Where one phase was not measured, it may lie on either side of the other.
            for side, chosen in enumerate([stale, stale[np.isnan(self.x[stale]).any(axis=(1, 2))]]):
                if chosen.size:
                    w = self._guess(model, chosen, widening, 1 - 2 * side, roots)
                    w[..., 0] -= ceiling(model, T[chosen], w)
                    start[side, chosen] = w
        w = self.starts[:, rows]
        w[..., 0] += ceiling(model, T[rows], np.nan_to_num(w))
        return w

    def _guess(self, model: Model, rows: Array, widening: float, side: int, roots: list) -> Array:
        w = coordinates(np.ones((len(rows), 2)), np.clip(self.x[rows], 1e-6, 1))
        ratio = w[..., 1]
        ratio[:] = np.where(np.isnan(ratio), ratio[:, ::-1] + side * (1 + widening), ratio)
        ratio += widening * np.sign(ratio - ratio[:, ::-1])
        x = np.exp(log_fractions(w))
        return np.stack([self._phase(model, rows, x[:, k], roots[k]) for k in (0, 1)], axis=1)

    def shifted(self, model: Model, others: list[Model], w: Array) -> list[Array]:
        """The states of models very near to one whose state is w, by one step of Newton's."""
        solved = ~np.isnan(w[:, 0, 0])
        split, dense = solved & ~self.dense, solved & self.dense
        states = [w.copy() for _ in others]
        if split.any():
            T, target = self.T[split, None], self.target[split]
            base, jacobian = held(evaluate(model, T, w[split]), target)
            for other, state in zip(others, states, strict=True):
                residual = held(evaluate(other, T, w[split]), target)[0]
                state[split] += solve_linear(jacobian, base - residual).reshape(-1, 2, 2)
        if dense.any():
            phases = evaluate(model, self.T[dense], w[dense, 0])
            for other, state in zip(others, states, strict=True):
                change = evaluate(other, self.T[dense], w[dense, 0]).pressure - phases.pressure
                state[dense, :, 0] -= (change / phases.slopes[:, -1, 0])[:, None]
        return states

    def calculated(self, model: Model, w: Array) -> Array:
        """The columns p, x1, y1 and rho, with NaN in unsolved rows."""
        solved = ~np.isnan(w[:, 0, 0])
        values = np.column_stack([self.p, np.exp(log_fractions(w)[..., 0]), np.exp(w[:, 0, 0])])
        if (rows := solved & self.bubble).any():
            pressure = evaluate(model, self.T[rows, None], w[rows]).common_pressure
            values[rows, 0] = pressure * R * self.T[rows]
        return np.where(solved[:, None], values, np.nan)

    def residuals(self, model: Model, w: Array) -> Array:
        """Differences in x1 and y1, and logarithms of the ratios in p and rho."""
        values = self.calculated(model, w)
        relative = np.log(values / self.measured)
        return np.where([True, False, False, True], relative, values - self.measured)

    def imbalance(self, model: Model) -> Array:
        """ln(f''/f') between the measured phases, which exists even if the model has no split."""
        rows = np.flatnonzero(self.tied & (self.x > 0).all(axis=(1, 2)))
        w = self._guess(model, rows, 0.0, 1, ["liquid", "vapour"])
        return np.diff(evaluate(model, self.T[rows, None], w).ln_f, axis=1).ravel()

    def reason(self, row: int) -> str:
        """Why a row has no calculated value."""
        T, p, x1 = f"T = {self.T[row]:g} K", f"p = {self.p[row]:g} Pa", self.x[row, 0, 0]
        if self.dense[row]:
            return f"the model has no density at {T}, {p} and x1 = {x1:g}"
        if self.tied[row]:
            return f"the model has no two phases near the measured ones at {T} and {p}"
        return f"the model has no bubble point at {T} and x1 = {x1:g}"
