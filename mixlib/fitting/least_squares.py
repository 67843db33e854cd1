"""Fit a binary model's parameters to measured densities and phase equilibria."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import approx_fprime, least_squares

from mixlib.equilibria.stability import challenge
from mixlib.errors import ConvergenceError, InputError, MixlibError, MixlibWarning
from mixlib.fitting.rows import COLUMNS, Rows, unsolved
from mixlib.inputs import Array, choose, finite, positive, require
from mixlib.model import Model
from mixlib.properties.state import checked_state

FIRST_STEP = 0.1  # of each parameter's scale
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
    low, high = limits = np.outer([-np.inf, np.inf], np.ones(len(start)))
    for name, ends in (bounds or {}).items():
        limits[:, choose("a bounded name", name, {key: i for i, key in enumerate(start)})] = ends
    inside = (low <= values) & (values <= high) & (low < high)
    require(inside, values, "a starting value must lie between its bounds")
    if rows.compared.sum() < len(start):
        raise InputError(f"{rows.compared.sum()} values cannot fix {len(start)} parameters")
    checked_state(build(**start), rows.T, rows.p, [0.5, 0.5])
    row_of = np.nonzero(rows.compared)[0]
    factors = np.full(rows.T.shape, factors)[row_of]
    scale = np.where(values == 0, 1, np.maximum(np.abs(values), 0.1 * (values**2 > 1e-6)))
    penalty = float(positive("penalty", penalty))
    problem = _Problem(build, list(start), rows, row_of, factors, penalty, limits, scale)
    with np.errstate(all="ignore"):
        first = problem.trial(values, effort=2)
        return problem.report(problem.optimum(first) if start else first)


class _Trial(NamedTuple):
    """Parameters, the state of their model, and its unweighted residuals: NaN if unsolved."""

    values: Array
    w: Array
    misses: Array


@dataclass(frozen=True)
class _Problem:
    """The search for the best parameters. `row_of` and `weights` have one value a residual."""

    build: Callable[..., Model]
    names: list[str]
    rows: Rows
    row_of: Array
    weights: Array
    penalty: float
    limits: Array
    scale: Array  # a large change of each parameter

    def named(self, values: Array) -> dict[str, float]:
        return dict(zip(self.names, values.tolist(), strict=True))

    def model(self, values: Array) -> Model:
        return self.build(**self.named(values))

    def trial(self, values: Array, near: _Trial | None = None, effort: int = 1) -> _Trial:
        model = self.model(values)
        w = self.rows.solve(model, near.w if near else np.nan * self.rows.x, effort)
        return _Trial(values, w, self.rows.residuals(model, w)[self.rows.compared])

    def residuals(self, trial: _Trial) -> Array:
        return self.weights * np.nan_to_num(trial.misses, nan=self.penalty)

    def jacobian(self, trial: _Trial) -> Array:
        """Central differences, within the bounds. A row that is lost on the way has no slope."""
        columns = []
        for step in np.diag(1e-5 * self.scale):  # a critical point is too noisy for less
            ends = np.clip([trial.values - step, trial.values + step], *self.limits)
            below, above = (self.trial(end, trial, effort=0).misses for end in ends)
            columns.append(np.nan_to_num(above - below) / np.ptp(ends, axis=0).max())
        return (self.weights * np.array(columns)).T

    def optimum(self, best: _Trial) -> _Trial:
        def far(kind: Array) -> bool:
            """Whether a row has no solution, or one so far off that its slope misleads."""
            return not (np.abs(best.misses[kind[self.row_of]]) < 0.5).all()

        rows = self.rows
        both_phases = rows.tied & (rows.x > 0).all(axis=(1, 2))
        for kind in both_phases, rows.critical:
            if far(kind):
                best = self.best_of(best, [self.balanced(best.values, kind)], effort=2)
        # Critical points that the model cannot all meet may leave one loop open, between them.
        if (opened := rows.critical & unsolved(best.w)).any():
            best = self.best_of(best, [self.balanced(best.values, opened)], effort=2)
        if far(~both_phases & ~rows.dense):
            for axis in np.diag(self.scale):
                leaps = np.clip(best.values + np.outer(LEAPS, axis), *self.limits)
                best = self.best_of(best, leaps, effort=1)
        best = self.settle(best)
        # The penalty can pin the fit at the edge of where one wrong row still has a solution.
        if (row := self.spoiler(best)) is not None:
            freed = replace(self, weights=self.weights * (self.row_of != row)).settle(best)
            if unsolved(freed.w)[row]:
                return freed
        return best

    def balanced(self, values: Array, kind: Array) -> Array:
        """Values that nearly balance the measured states, whose slopes exist even if rows fail."""

        def imbalance(moved: Array) -> Array:
            misses = np.nan_to_num(self.rows.imbalance(self.model(moved), kind), nan=self.penalty)
            return np.r_[misses, 0.03 * (moved - values) / self.scale]  # few rows may lead far off

        rough = {"loss": "soft_l1", "f_scale": 0.1, "ftol": 0.02, "max_nfev": 12}
        return self.minimise(imbalance, values, **rough)[0]

    def best_of(self, best: _Trial, candidates: Iterable[Array], effort: int) -> _Trial:
        trials = [best]
        for values in candidates:
            with suppress(MixlibError):  # the model refuses these parameters
                trials.append(self.trial(values, effort=effort))
        return min(trials, key=self.badness)

    def badness(self, trial: _Trial) -> float:
        """A measure by which any solution is better than none, and an open loop is the worst."""
        opened = self.weights @ (np.isnan(trial.misses) & self.rows.critical[self.row_of])
        return self.weights @ (np.nan_to_num(np.tanh(np.abs(trial.misses)), nan=1) + opened)

    def settle(self, best: _Trial) -> _Trial:
        """The nearest minimum, at which a search finds no further or nearer solution."""
        latest = best

        def residuals(values: Array) -> Array:
            nonlocal latest
            latest = self.trial(values, best)
            # A step that opens a loop is taken back, for no slope would lead the fit back there.
            opened = self.rows.critical & unsolved(latest.w) & ~unsolved(best.w)
            return np.where(self.weights * opened[self.row_of], np.inf, self.residuals(latest))

        def slopes(_: Array) -> Array:
            """scipy asks for them only at a step that it accepts."""
            nonlocal best
            best = latest
            return self.jacobian(best) * FIRST_STEP * self.scale

        for _ in range(5):
            _, success = self.minimise(residuals, best.values, jac=slopes, ftol=1e-9, xtol=1e-7)
            settled, best = best, self.trial(best.values, best, effort=2)
            if success and self.badness(best) > self.badness(settled) - 1e-4:
                return settled
        raise ConvergenceError(f"the fit did not settle; it stopped at {self.named(best.values)}")

    def spoiler(self, trial: _Trial) -> int | None:
        """A row without which the residuals of the others would halve, to first order."""
        slopes, residuals = self.jacobian(trial), self.residuals(trial)
        pull = np.linalg.norm(slopes * self.scale, axis=1) * np.abs(residuals)
        for row in np.unique(self.row_of[np.argsort(-pull)[:6]]):
            rest = np.isfinite(trial.misses) & (self.row_of != row)
            if rest.sum() > len(self.names) + 2 and np.abs(residuals[rest]).max() > 1e-6:
                step = np.linalg.lstsq(slopes[rest], residuals[rest])[0]
                left = residuals[rest] - slopes[rest] @ step
                if 2 * np.linalg.norm(left) < np.linalg.norm(residuals[rest]):
                    return row
        return None

    def minimise(self, function: Callable, values: Array, **options: Any) -> tuple[Array, bool]:
        """Least squares in units of the first step, which scipy takes from the start's size."""
        unit, origin = FIRST_STEP * self.scale, np.ones(len(values))
        refused = np.full_like(function(values), np.inf)

        def actual(scaled: Array) -> Array:
            return np.clip(values + unit * (scaled - origin), *self.limits)

        def guarded(scaled: Array) -> Array:
            with suppress(MixlibError):
                return function(actual(scaled))
            return refused  # by the model, so the step is taken back

        def differences(scaled: Array) -> Array:
            return np.nan_to_num(approx_fprime(scaled, guarded, 1e-3), posinf=0)

        options.setdefault("jac", differences)
        limits = origin + (self.limits - values) / unit
        result = least_squares(guarded, origin, bounds=limits, gtol=1e-14, **options)
        return actual(result.x), result.success

    def report(self, best: _Trial) -> Fit:
        rows, model, w = self.rows, self.model(best.values), best.w
        errors, correlations = np.empty(0), np.empty((0, 0))
        if self.names:
            counted = np.isfinite(best.misses)
            if not counted.any():
                where = self.named(best.values)
                raise ConvergenceError(f"no row can be solved at {where}: {rows.reason(0, False)}")
            slopes = self.jacobian(best)[counted]
            errors, correlations = _uncertainty(slopes, self.residuals(best)[counted])
        if loose := ", ".join(compress(self.names, np.isinf(errors))):
            warnings.warn(f"the data do not determine {loose}", MixlibWarning, stacklevel=3)

        unstable = ~unsolved(w) & ~rows.pure
        if unstable.any():
            unstable[unstable] = challenge(model, rows.T[unstable], w[unstable], 0.1)[1]
        w[unstable] = best.misses[unstable[self.row_of]] = np.nan
        lost = np.flatnonzero(unsolved(w)).tolist()
        failed = {row: rows.reason(row, unstable[row]) for row in lost}
        if unstable.any():
            count = f"{unstable.sum()} of {len(w)} rows"
            first = failed[int(unstable.argmax())]
            message = f"{count} are unstable in the fitted model, and listed as failed: {first}"
            warnings.warn(message, MixlibWarning, stacklevel=3)

        calculated, solved = rows.calculated(model, w), ~unsolved(w)
        x1 = calculated[solved, 1]
        model.check_range(rows.T[solved], calculated[solved, 3], np.c_[x1, 1 - x1])
        table = np.where(rows.compared, rows.residuals(model, w), np.nan)
        residuals = {COLUMNS[i]: table[:, i] for i in np.flatnonzero(rows.compared.any(axis=0))}
        # A bubble or dew point also gives its other phase, even if that was not measured.
        others = {"y1": (rows.free & ~rows.dew).any(), "x1": np.isnan(rows.measured[:, 1]).any()}
        shown = [name for name in COLUMNS if name in residuals or others.get(name)]
        return Fit(
            self.named(best.values),
            self.named(errors),
            correlations,
            model,
            {name: calculated[:, COLUMNS.index(name)] for name in shown},
            residuals,
            {name: _rms(column[~np.isnan(column)]) for name, column in residuals.items()},
            failed,
            float((self.residuals(best) ** 2).sum()),
        )


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2))) if len(values) else np.nan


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
