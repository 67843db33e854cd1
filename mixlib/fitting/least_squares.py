"""Fit a binary model's parameters to measured densities and phase equilibria."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import approx_fprime, least_squares

from mixlib.errors import ConvergenceError, InputError, MixlibError, MixlibWarning
from mixlib.fitting.rows import COLUMNS, Rows
from mixlib.inputs import Array, choose, finite, positive, require
from mixlib.model import Model
from mixlib.properties.state import checked_state

# Multiples of a parameter's scale, by which a start is moved if it is far from the data.
LEAPS = np.outer([-1, 1], [0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.5]).ravel()


@dataclass(frozen=True)
class Fit:
    """The best parameters, and how the model meets each row.

    `calculated` and `residuals` map a column's name to one value a row. A residual is calculated
    minus measured for x1 and y1, and ln(calculated/measured) for p and rho. It is NaN where a row
    does not compare that column, or has `failed`: that maps the row's position to the reason.
    `rms` is over the solved rows; `cost` is the weighted sum of squares, penalties included.
    """

    parameters: dict[str, float]
    standard_errors: dict[str, float]
    correlations: Array
    model: Model
    calculated: dict[str, Array]
    residuals: dict[str, Array]
    rms: dict[str, float]
    failed: dict[int, str]
    cost: float


def fit(
    build: Callable[..., Model],
    start: Mapping[str, float],
    data: Any,
    *,
    compare: str = "composition",
    weights: ArrayLike | None = None,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    penalty: float = 1.0,
) -> Fit:
    """Least squares over the parameters of `build(**parameters)`, from their values in `start`.

    A row of `data` has T and p. With x1 it is a bubble point, with y1 a dew point, with both a tie
    line, with x1 and rho a density, and with x1 and a true `critical` a critical point. Rows with
    y1 `compare` the "composition" at the measured pressure, or the "pressure" at the measured x1,
    or else y1. `weights` multiply each row's residuals. Each value of a row that cannot be solved
    counts as a residual of `penalty`.
    """
    rows = Rows(data, choose("compare", compare, {"composition": True, "pressure": False}))
    factors = positive("weights", 1.0 if weights is None else weights)
    if factors.shape not in ((), rows.T.shape):
        raise InputError(f"weights must hold {len(rows.T)} values, but holds {factors.size}")
    if not callable(build) or not isinstance(start, Mapping):
        raise InputError(f"fit needs a function and a dict of its arguments: {build!r}, {start!r}")
    values = finite("start", list(start.values()))
    limits = np.tile([-np.inf, np.inf], (len(start), 1))
    for name, ends in (bounds or {}).items():
        limits[choose("a bounded name", name, {key: i for i, key in enumerate(start)})] = ends
    inside = (limits[:, 0] <= values) & (values <= limits[:, 1]) & (limits[:, 0] < limits[:, 1])
    require(inside, values, "a starting value must lie between its bounds")
    if rows.compared.sum() < len(start):
        raise InputError(f"{rows.compared.sum()} values cannot fix {len(start)} parameters")
    checked_state(build(**start), rows.T, rows.p, [0.5, 0.5])
    with np.errstate(all="ignore"):
        problem = _Problem(build, start, rows, factors, float(positive("penalty", penalty)), limits)
        return problem.report(problem.optimum(values) if start else values)


class _Problem:
    """The residuals as a function of the parameters. Each solution starts from an earlier one."""

    def __init__(
        self,
        build: Callable[..., Model],
        start: Mapping[str, float],
        rows: Rows,
        weights: Array,
        penalty: float,
        limits: Array,
    ) -> None:
        self.names, self.rows, self.penalty, self.limits = list(start), rows, penalty, limits
        self.build = lambda values: build(**self.named(values))
        self.weights = (np.ones(rows.compared.shape) * weights[..., None])[rows.compared]
        self.row_of = np.nonzero(rows.compared)[0]
        values = np.array(list(start.values()), dtype=float)
        self.scale = np.where(values == 0, 1, np.maximum(np.abs(values), 0.1 * (values**2 > 1e-6)))
        self.search(values)

    def named(self, values: Array) -> dict[str, float]:
        return dict(zip(self.names, values.tolist(), strict=True))

    def search(self, values: Array, near: Array | None = None, thorough: bool = True) -> Array:
        """Which rows have no solution, sought afresh. Later solutions start from this state."""
        self.last = values, self.rows.solve(self.build(values), near, thorough)
        self.anchor = *self.last, np.zeros((*self.last[1].shape, len(values)))
        return np.isnan(self.last[1][:, 0, 0])

    def state(self, values: Array) -> Array:
        if not np.array_equal(values, self.last[0]):
            origin, w, drift = self.anchor
            near = w + np.clip(np.nan_to_num(drift @ (values - origin)), -2, 2)
            self.last = values.copy(), self.rows.solve(self.build(values), near)
        return self.last[1]

    def raw(self, values: Array, w: Array) -> Array:
        return self.rows.residuals(self.build(values), w)[self.rows.compared]

    def residuals(self, values: Array) -> Array:
        raw = self.raw(values, self.state(values))
        return self.weights * np.where(np.isfinite(raw), raw, self.penalty)

    def steps(self, values: Array, size: float) -> Array:
        """A small change of each parameter, within its bounds."""
        return np.where(values + size * self.scale < self.limits[:, 1], size, -size) * self.scale

    def jacobian(self, values: Array) -> Array:
        w = self.state(values)
        steps = self.steps(values, 1e-6)  # a critical point's conditions are too noisy for less
        moved = values + np.diag(steps)
        states = self.rows.shifted(self.build(values), list(map(self.build, moved)), w)
        self.anchor = values, w, np.moveaxis(states - w, 0, -1) / steps
        changes = np.array(list(map(self.raw, moved, states))) - self.raw(values, w)
        return np.where(np.isfinite(changes), changes, 0).T * self.weights[:, None] / steps

    def optimum(self, values: Array) -> Array:
        def far(kind: Array) -> bool:
            """Whether a row has no solution, or one so far off that its slope misleads."""
            return not (np.abs(self.raw(values, self.state(values))[kind[self.row_of]]) < 0.5).all()

        rows = self.rows
        # The imbalance of a measured state has a slope to follow, even where the row has failed.
        for kind in rows.tied & (rows.x > 0).all(axis=(1, 2)), rows.critical:
            if far(kind):
                values = self.best_of(values, [self.balanced(values, kind)], thorough=True)
        # Critical points that the model cannot all meet may leave one loop open, between them.
        if (opened := rows.critical & np.isnan(self.state(values)[:, 0, 0])).any():
            values = self.best_of(values, [self.balanced(values, opened)], thorough=True)
        if far(rows.free | rows.critical | (rows.tied & np.isnan(rows.x[:, 0, 0]))):
            for axis in np.diag(self.scale):
                leaps = np.clip(values + np.outer(LEAPS, axis), *self.limits.T)
                values = self.best_of(values, leaps, thorough=False)
        values = self.settle(values)
        # The penalty can pin the fit at the edge of where one wrong row still has a solution.
        if (row := self.spoiler(values)) is not None:
            w, weights = self.state(values), self.weights
            self.weights = np.where(self.row_of == row, 0, weights)
            freed, self.weights = self.settle(values), weights
            if np.isnan(self.state(freed)[row]).any():
                return freed
            self.search(values, w, thorough=False)
        return values

    def balanced(self, values: Array, kind: Array) -> Array:
        def imbalance(trial: Array) -> Array:
            misses = np.nan_to_num(self.rows.imbalance(self.build(trial), kind), nan=self.penalty)
            return np.r_[misses, 0.03 * (trial - values) / self.scale]  # few rows may lead far off

        def slopes(trial: Array) -> Array:
            return approx_fprime(trial, imbalance, self.steps(trial, 1e-4))

        options = {"loss": "soft_l1", "f_scale": 0.1, "ftol": 0.02, "max_nfev": 12}
        return self.minimise(imbalance, slopes, values, **options).x

    def best_of(self, values: Array, trials: Iterable[Array], thorough: bool) -> Array:
        """The present values or one of the trials, each with its rows solved afresh."""

        def cost(trial: Array) -> float:
            """Any solution counts as better than none."""
            misses = np.tanh(np.abs(self.raw(trial, self.state(trial))))
            return self.weights @ np.nan_to_num(misses, nan=1)

        lowest, w = cost(values), self.state(values)
        for trial in trials:
            with suppress(MixlibError):  # the model refuses these parameters
                self.search(trial, thorough=thorough)
                if cost(trial) < lowest:
                    lowest, (values, w) = cost(trial), self.last
        self.search(values, w, thorough=False)
        return values

    def settle(self, values: Array) -> Array:
        """The nearest minimum, at which a thorough search solves no further row."""

        def residuals(trial: Array) -> Array:
            # A step that opens a loop is taken back, for no slope would lead the fit back there.
            opened = np.isnan(self.state(trial)[:, 0, 0]) & self.rows.critical & ~unsolved
            return np.where(opened[self.row_of] & (self.weights > 0), np.inf, self.residuals(trial))

        for _ in range(5):
            unsolved = np.isnan(self.state(values)[:, 0, 0])
            result = self.minimise(residuals, self.jacobian, values, ftol=1e-9, xtol=1e-7)
            values, w = result.x, self.state(result.x)
            left = np.isnan(w[:, 0, 0]).sum()
            if result.success and (not left or self.search(values, w).sum() >= left):
                return values
        raise ConvergenceError(f"the fit did not settle; it stopped at {self.named(values)}")

    def spoiler(self, values: Array) -> int | None:
        """A row without which the residuals of the others would halve, to first order."""
        slopes, residuals = self.jacobian(values), self.residuals(values)
        solved = ~np.isnan(self.state(values)[self.row_of, 0, 0])
        pull = np.linalg.norm(slopes * self.scale, axis=1) * np.abs(residuals)
        for row in np.unique(self.row_of[np.argsort(-pull)[:6]]):
            rest = solved & (self.row_of != row)
            if rest.sum() > len(values) + 2 and np.abs(residuals[rest]).max() > 1e-6:
                step = np.linalg.lstsq(slopes[rest], residuals[rest])[0]
                left = residuals[rest] - slopes[rest] @ step
                if 2 * np.linalg.norm(left) < np.linalg.norm(residuals[rest]):
                    return int(row)
        return None

    def minimise(
        self, function: Callable, jacobian: Callable, values: Array, **options: Any
    ) -> Any:
        """Least squares whose first step is a tenth of each scale, wherever it starts."""
        unit, origin = 0.1 * self.scale, np.ones(len(values))
        refused = np.full_like(function(values), np.inf)

        def actual(scaled: Array) -> Array:
            return np.clip(values + unit * (scaled - origin), *self.limits.T)

        def guarded(scaled: Array) -> Array:
            with suppress(MixlibError):
                return function(actual(scaled))
            return refused  # by the model, so the step is taken back

        result = least_squares(
            guarded,
            origin,
            lambda scaled: jacobian(actual(scaled)) * unit,
            origin + (self.limits.T - values) / unit,
            gtol=1e-14,
            **options,
        )
        result.x = actual(result.x)
        return result

    def report(self, values: Array) -> Fit:
        rows, model, w = self.rows, self.build(values), self.state(values)
        errors, correlations = np.empty(0), np.empty((0, 0))
        if self.names:
            counted = np.isfinite(self.raw(values, w))
            if not counted.any():
                reason = rows.reason(0, unstable=False)
                raise ConvergenceError(f"no row can be solved at {self.named(values)}: {reason}")
            slopes = self.jacobian(values)[counted]
            errors, correlations = _uncertainty(slopes, self.residuals(values)[counted])
        if np.isinf(errors).any():
            loose = ", ".join(np.array(self.names)[np.isinf(errors)])
            warnings.warn(f"the data do not determine {loose}", MixlibWarning, stacklevel=3)

        unstable = rows.unstable(model, w)
        w[unstable] = np.nan  # in the kept state too, so that the cost counts them as failed
        solved = ~np.isnan(w[:, 0, 0])
        failed = {row: rows.reason(row, unstable[row]) for row in np.flatnonzero(~solved).tolist()}
        if unstable.any():
            count, first = f"{unstable.sum()} of {len(w)} rows", failed[int(unstable.argmax())]
            message = f"{count} are unstable in the fitted model, and listed as failed: {first}"
            warnings.warn(message, MixlibWarning, stacklevel=3)

        calculated = rows.calculated(model, w)
        x = np.column_stack([calculated[solved, 1], 1 - calculated[solved, 1]])
        model.check_range(rows.T[solved], calculated[solved, 3], x)
        residuals = np.where(rows.compared, rows.residuals(model, w), np.nan)
        compared = {name: i for i, name in enumerate(COLUMNS) if rows.compared[:, i].any()}
        # A bubble or dew point also gives its other phase, even if that was not measured.
        others = {"y1": (rows.free & ~rows.dew).any(), "x1": np.isnan(rows.measured[:, 1]).any()}
        shown = compared | {name: COLUMNS.index(name) for name in others if others[name]}
        squares = np.nansum(residuals**2, axis=0) / np.isfinite(residuals).sum(axis=0)
        return Fit(
            self.named(values),
            self.named(errors),
            correlations,
            model,
            {name: calculated[:, i] for name, i in shown.items()},
            {name: residuals[:, i] for name, i in compared.items()},
            {name: float(np.sqrt(squares[i])) for name, i in compared.items()},
            failed,
            float((self.residuals(values) ** 2).sum()),
        )


def _uncertainty(jacobian: Array, residuals: Array) -> tuple[Array, Array]:
    """Standard errors and correlations, from the scatter of the solved rows about the fit."""
    norms = np.linalg.norm(jacobian, axis=0)
    scaled = jacobian / np.where(norms > 0, norms, 1)
    strengths, directions = np.linalg.eigh(scaled.T @ scaled)
    inverse = directions / np.maximum(strengths, 1e-14) @ directions.T
    spread, freedom = np.sqrt(inverse.diagonal()), len(residuals) - len(norms)
    errors = spread / norms * np.sqrt(residuals @ residuals / max(freedom, 1))
    determined = (spread < 1e5) & (freedom > 0)
    return np.where(determined, errors, np.inf), inverse / np.outer(spread, spread)
