"""Fit a binary model's parameters to densities, tie lines, bubble points or vapour pressures."""

import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from mixlib.errors import ConvergenceError, InputError, MixlibError, MixlibWarning
from mixlib.fitting.rows import COLUMNS, Rows
from mixlib.inputs import Array, choose, finite, positive, require
from mixlib.model import Model
from mixlib.properties.state import checked_state

# Multiples of a parameter's scale, by which a start is moved if it leaves bubble points unsolved.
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

    `data` has the columns T, p and x1, plus rho for densities or y1 for tie lines, and neither
    for bubble points. Tie lines `compare` the "composition" of both phases at the measured
    pressure, or the "pressure" and y1 at the measured x1. `weights` multiply each row's residuals.
    Each value of a row that cannot be solved counts as a residual of `penalty`.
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
    """The residuals as a function of the parameters. Each solution starts from the last one."""

    last: tuple[Array, Array]  # the latest parameters, and their state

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
        self.build = lambda values: build(**dict(zip(start, values.tolist(), strict=True)))
        self.weights = (np.ones(rows.compared.shape) * weights[..., None])[rows.compared]
        self.row_of = np.nonzero(rows.compared)[0]
        values = np.array(list(start.values()), dtype=float)
        self.scale = np.where(values == 0, 1, np.maximum(np.abs(values), 0.1 * (values**2 > 1e-6)))
        self.restart(values, rows.solve(self.build(values), thorough=True))

    def state(self, values: Array) -> Array:
        if not np.array_equal(values, self.last[0]):
            near = self.anchor + np.clip(np.nan_to_num(self.drift @ (values - self.origin)), -2, 2)
            self.last = values.copy(), self.rows.solve(self.build(values), near)
        return self.last[1]

    def raw(self, model: Model, w: Array) -> Array:
        return self.rows.residuals(model, w)[self.rows.compared]

    def residuals(self, values: Array) -> Array:
        try:
            raw = self.raw(self.build(values), self.state(values))
        except MixlibError:  # the model refuses these parameters, so the step is taken back
            return np.full(len(self.weights), np.inf)
        return self.penalised(raw)

    def penalised(self, raw: Array) -> Array:
        return self.weights * np.where(np.isfinite(raw), raw, self.penalty)

    def jacobian(self, values: Array) -> Array:
        model, self.anchor = self.build(values), self.state(values)
        steps = np.where(values + 1e-7 * self.scale < self.limits[:, 1], 1e-7, -1e-7) * self.scale
        others = [self.build(moved) for moved in values + np.diag(steps)]
        states = self.rows.shifted(model, others, self.anchor)
        self.origin, self.drift = (
            values,
            (np.stack(states, axis=-1) - self.anchor[..., None]) / steps,
        )
        changes = np.array(list(map(self.raw, others, states))) - self.raw(model, self.anchor)
        return np.where(np.isfinite(changes), changes, 0).T * self.weights[:, None] / steps

    def optimum(self, values: Array) -> Array:
        if np.isnan(self.anchor).any() and self.rows.imbalance(self.build(values)).size:
            # A failed row has no slope to follow, but the fugacities of its two phases have.
            options = {"loss": "cauchy", "f_scale": 0.1, "ftol": 0.02, "max_nfev": 12}
            balanced = self.minimise(self.imbalance, None, values, **options).x
            values = min(values, balanced, key=lambda v: np.abs(self.residuals(v)).sum())
        if self.far_from_bubble_points(values):
            values = self.better_start(values)
        values = self.settle(values)
        # The penalty can pin the fit at the edge of where one wrong row still has a solution.
        if (row := self.spoiler(values)) is not None:
            kept, weights = (self.anchor, self.origin, self.drift, self.last), self.weights
            self.weights = np.where(self.row_of == row, 0, weights)
            freed, self.weights = self.settle(values), weights
            if np.isnan(self.state(freed)[row]).any():
                return freed
            self.anchor, self.origin, self.drift, self.last = kept
        return values

    def far_from_bubble_points(self, values: Array) -> bool:
        """Whether a bubble point has no solution, or one so far off that its slope misleads."""
        misses = self.raw(self.build(values), self.state(values))[self.rows.bubble[self.row_of]]
        return not (np.abs(misses) < 0.5).all()

    def better_start(self, values: Array) -> Array:
        """The best of some leaps in each parameter in turn, with every row solved afresh."""
        lowest = np.linalg.norm(self.residuals(values))
        for axis in np.diag(self.scale):
            for trial in np.clip(values + np.outer(LEAPS, axis), *self.limits.T):
                with suppress(MixlibError):  # the model refuses these parameters
                    model = self.build(trial)
                    w = self.rows.solve(model)
                    cost = np.linalg.norm(self.penalised(self.raw(model, w)))
                    if cost < lowest:
                        lowest = cost
                        values = trial
                        self.restart(values, w)
        return values

    def restart(self, values: Array, w: Array) -> None:
        """Start later solutions from the state w of these parameters."""
        self.origin = values
        self.anchor = w
        self.drift = np.zeros((*w.shape, len(values)))
        self.last = values, w

    def settle(self, values: Array) -> Array:
        """The nearest minimum, at which a thorough search solves no further row."""
        for _ in range(5):
            result = self.minimise(self.residuals, self.jacobian, values, ftol=1e-9, xtol=1e-7)
            if not result.success:
                break
            values, before = result.x, self.state(result.x)
            if not np.isnan(before).any():
                return values
            self.anchor, self.origin = self.rows.solve(self.build(values), before, True), values
            self.last = values, self.anchor
            if np.isnan(self.anchor).sum() >= np.isnan(before).sum():
                return values
        raise ConvergenceError(f"the fit did not settle; it stopped at {self.named(result.x)}")

    def spoiler(self, values: Array) -> int | None:
        """A row without which the residuals of the others would halve, to first order."""
        slopes, residuals = self.jacobian(values), self.residuals(values)
        solved = ~np.isnan(self.anchor[self.row_of, 0, 0])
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
        self, function: Callable, jacobian: Callable | None, values: Array, **options: Any
    ) -> Any:
        """Least squares whose first step is a tenth of each scale, wherever it starts."""
        unit, origin = 0.1 * self.scale, np.ones(len(values))

        def actual(scaled: Array) -> Array:
            return np.clip(values + unit * (scaled - origin), *self.limits.T)

        result = least_squares(
            lambda scaled: function(actual(scaled)),
            origin,
            (lambda scaled: jacobian(actual(scaled)) * unit) if jacobian else "2-point",
            origin + (self.limits.T - values) / unit,
            gtol=1e-14,
            **options,
        )
        result.x = actual(result.x)
        return result

    def imbalance(self, values: Array) -> Array:
        try:
            return np.nan_to_num(self.rows.imbalance(self.build(values)), nan=self.penalty)
        except MixlibError:
            return np.full_like(self.rows.imbalance(self.build(self.last[0])), np.inf)

    def named(self, values: Array) -> dict[str, float]:
        return dict(zip(self.names, values.tolist(), strict=True))

    def report(self, values: Array) -> Fit:
        rows, model, w = self.rows, self.build(values), self.state(values)
        solved, weighted = ~np.isnan(w[:, 0, 0]), self.residuals(values)
        failed = {row: rows.reason(row) for row in np.flatnonzero(~solved).tolist()}
        if self.names and not solved.any():
            raise ConvergenceError(f"no row can be solved at {self.named(values)}: {failed[0]}")
        errors, correlations = np.empty(0), np.empty((0, 0))
        if self.names:
            counted = np.isfinite(self.raw(model, w))
            errors, correlations = _uncertainty(self.jacobian(values)[counted], weighted[counted])
        if np.isinf(errors).any():
            loose = ", ".join(np.array(self.names)[np.isinf(errors)])
            warnings.warn(f"the data do not determine {loose}", MixlibWarning, stacklevel=3)
        calculated = rows.calculated(model, w)
        x = np.column_stack([calculated[solved, 1], 1 - calculated[solved, 1]])
        model.check_range(rows.T[solved], calculated[solved, 3], x)
        residuals = np.where(rows.compared, rows.residuals(model, w), np.nan)
        shown = {name: i for i, name in enumerate(COLUMNS) if rows.compared[:, i].any()}
        squares = np.nansum(residuals**2, axis=0) / np.isfinite(residuals).sum(axis=0)
        if rows.bubble.any():
            calculated[rows.dense, 2] = np.nan
        return Fit(
            self.named(values),
            self.named(errors),
            correlations,
            model,
            {name: calculated[:, i] for name, i in (shown | _vapour(rows)).items()},
            {name: residuals[:, i] for name, i in shown.items()},
            {name: float(np.sqrt(squares[i])) for name, i in shown.items()},
            failed,
            float(weighted @ weighted),
        )


def _vapour(rows: Rows) -> dict[str, int]:
    """A bubble point also gives a vapour, even if none was measured."""
    return {"y1": COLUMNS.index("y1")} if rows.bubble.any() else {}


def _uncertainty(jacobian: Array, residuals: Array) -> tuple[Array, Array]:
    """Standard errors and correlations, from the scatter of the solved rows about the fit."""
    norms = np.linalg.norm(jacobian, axis=0)
    scaled = jacobian / np.where(norms > 0, norms, 1)
    strengths, directions = np.linalg.eigh(scaled.T @ scaled)
    inverse = directions / np.maximum(strengths, 1e-14) @ directions.T
    spread, freedom = np.sqrt(inverse.diagonal()), len(residuals) - len(norms)
    errors = spread / norms * np.sqrt(residuals @ residuals / max(freedom, 1))
    return np.where((spread < 1e5) & (freedom > 0), errors, np.inf), inverse / np.outer(
        spread, spread
    )
