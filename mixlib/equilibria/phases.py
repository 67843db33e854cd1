"""Phases as the equilibrium solvers see them, many at a time and unchecked.

A phase is the vector w = (ln ρ, ln(x_1/x_n), ..., ln(x_n-1/x_n)). Logarithms keep traces and thin
vapours accurate. With density as a variable, no solver has to choose between roots on its way.
Fugacities and pressures are divided by RT throughout, which makes them densities.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import log_expit

from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.derivatives import STEP, helmholtz_and_compressibility

OPPOSED = np.array([1.0, -1.0])
THREADED = 4096  # a complex matrix this large wakes BLAS's threads, which cost more than they save


@cache
def identity(size: int) -> Array:
    """A unit matrix that is made once, and shared."""
    matrix = np.eye(size)
    matrix.flags.writeable = False
    return matrix


def coordinates(rho: Array, x: Array) -> Array:
    """The vector w. An absent component becomes a trace far below round-off."""
    logs = np.log(np.maximum(x, 1e-300))
    return np.concatenate([np.log(rho)[..., None], logs[..., :-1] - logs[..., -1:]], axis=-1)


def log_fractions(w: Array) -> Array:
    """ln x of every component."""
    if w.shape[-1] == 2:  # the same in fewer steps, as diagrams spend much of their time here
        return log_expit(w[..., 1:] * OPPOSED)
    logs = np.zeros(w.shape)
    if w.shape[-1] == 1:  # a pure fluid
        return logs
    logs[..., :-1] = w[..., 1:]
    logs -= largest(logs)[..., None]
    return logs - np.log(total(np.exp(logs)))[..., None]


def total(values: Array) -> Array:
    """The sum over the last axis. For a short axis this is much faster than numpy's own."""
    result = values[..., 0]
    for column in range(1, values.shape[-1]):
        result = result + values[..., column]
    return result


def largest(values: Array) -> Array:
    """The maximum over the last axis, in the same way."""
    result = values[..., 0]
    for column in range(1, values.shape[-1]):
        result = np.maximum(result, values[..., column])
    return result


def ceiling(model: Model, T: Array | float, w: Array) -> Array:
    """ln of the maximum density at the composition of w."""
    return _ceiling(model, T, log_fractions(w))


def _ceiling(model: Model, T: Array | float, ln_x: Array) -> Array:
    return np.log(np.real(model.max_density(np.full(ln_x.shape[:-1], T), np.exp(ln_x))))


def filling(model: Model, T: Array | float, w: Array) -> Array:
    """The density over its maximum. Unlike the density, it tells a liquid from a compressed gas."""
    # A trace that underflows to zero must still count, for it may be the one that lacks room.
    return np.exp(w[..., 0] - ceiling(model, T, np.clip(w, -300, 300)))


def advance(model: Model, T: Array | float, w: Array, step: Array) -> Array:
    """Move rows of phases, shaped (row, phase, n), as far along a step as is safe."""
    longest = np.abs(step).max()
    if longest < 1e-3:
        return w + step
    logs = log_fractions(w)
    room = _ceiling(model, T, logs) - w[..., 0]
    moved = w + (step if longest < 0.3 else _damped(logs, step, room))
    moved[..., 0] = np.minimum(moved[..., 0], ceiling(model, T, moved) - np.abs(room) / 3)
    return moved


def _damped(logs: Array, step: Array, room: Array) -> Array:
    change = np.zeros(step.shape)
    change[..., :-1] = step[..., 1:]
    change -= total(np.exp(logs) * change)[..., None]
    # Traces and thin vapours are nearly ideal, so they can take long steps.
    excess = np.maximum(
        largest(np.abs(change) / (0.3 - 0.6 * logs)),
        np.abs(step[..., 0]) / np.maximum(0.3, room - 1.6),
    )
    return step / np.maximum(largest(excess), 1)[:, None, None]


@dataclass(frozen=True)
class Phases:
    """The properties of an array of phases."""

    rho: Array
    x: Array
    ln_f: Array
    pressure: Array
    hessian: Array  # ρ·∂μ_i/∂ρ_j of the residual potentials

    @cached_property
    def response(self) -> Array:
        """∂ln f_i/∂ln ρ_j."""
        return self.hessian * self.x[..., None, :] + identity(self.x.shape[-1])

    @cached_property
    def slopes(self) -> Array:
        """The derivatives of ln f_1 ... ln f_n and the pressure (rows) by w (columns)."""
        response, count = self.response, self.x.shape[-1]
        slopes = np.empty((*self.rho.shape, count + 1, count))
        slopes[..., :-1, 0] = dilation = total(response)
        slopes[..., :-1, 1:] = response[..., :-1] - dilation[..., None] * self.x[..., None, :-1]
        densities = self.rho[..., None] * self.x
        slopes[..., -1:, :] = densities[..., None, :] @ slopes[..., :-1, :]  # Gibbs-Duhem
        return slopes

    @property
    def curvature(self) -> Array:
        """The Hessian of the Helmholtz energy, scaled to be the unit matrix in an ideal gas."""
        root = np.sqrt(self.x)
        scaled = root[..., None] * self.hessian * root[..., None, :] + identity(root.shape[-1])
        return np.where(np.isfinite(scaled), scaled, -1.0)

    @property
    def stiffness(self) -> Array:
        """The lowest eigenvalue of that Hessian: negative inside the spinodal."""
        count = self.x.shape[-1]
        if count > 2:
            return np.linalg.eigvalsh(self.curvature)[..., 0]
        matrix = self.response  # it has the same eigenvalues, and is often at hand
        lowest = first = matrix[..., 0, 0]
        if count == 2:
            second, coupling = matrix[..., 1, 1], matrix[..., 0, 1] * matrix[..., 1, 0]
            lowest = (first + second - np.sqrt((first - second) ** 2 + 4 * coupling)) / 2
        return np.where(np.isfinite(lowest), lowest, -count)

    @property
    def common_pressure(self) -> Array:
        """Of coexisting phases on the last axis. A cold liquid's own pressure is all round-off."""
        if self.rho.shape[-1] == 2:
            first_is_thinner = self.rho[..., 0] <= self.rho[..., 1]
            return np.where(first_is_thinner, self.pressure[..., 0], self.pressure[..., 1])[()]
        return np.take_along_axis(self.pressure, self.rho.argmin(axis=-1)[..., None], -1)[..., 0]


class Stencil(NamedTuple):
    """The states around one mole of a phase at which the model is called."""

    totals: Array  # the amount of each state
    # These three have the states' fractions laid end to end, as numpy is slow on a short axis.
    species: Array
    shifts: Array  # of that species' amount
    scales: Array  # from amounts to fractions
    weights: Array  # from the potentials at the states to the Hessian


@cache
def _stencil(count: int, central: bool) -> Stencil:
    unit, (first, second) = np.eye(count), np.triu_indices(count)
    sizes = (4e-6, -4e-6) if central else (3e-8,)
    shifts = [1j * STEP * unit] + [1j * STEP * unit[first] + size * unit[second] for size in sizes]
    pairs = np.eye(len(first))
    if central:
        weights = np.vstack([0 * unit[:, first], pairs, -pairs]) / (2 * sizes[0])
    else:
        weights = np.vstack([-unit[:, first], pairs]) / sizes[0]
    entry = np.empty((count, count), dtype=int)
    entry[first, second] = entry[second, first] = np.arange(len(first))
    totals = 1 + np.vstack(shifts).sum(axis=1)
    return Stencil(
        totals=totals,
        species=np.tile(np.arange(count), len(totals)),
        shifts=np.vstack(shifts).ravel(),
        scales=np.repeat(1 / totals, count),
        weights=weights[:, entry.ravel()],
    )


def evaluate(model: Model, T: Array | float, w: Array, central: bool = False) -> Phases:
    """Exact fugacities and pressures, and a Hessian by differences, from one call of the model.

    Near a critical point Newton's method needs the `central` differences.
    """
    count, logs, rho = w.shape[-1], log_fractions(w), np.exp(w[..., 0])
    x = np.exp(logs)
    totals, species, shifts, scales, weights = _stencil(count, central)
    densities = rho[..., None] * totals
    temperatures = np.full(densities.shape, np.asarray(T)[..., None])
    shifted = (x.take(species, axis=-1) + shifts) * scales
    # In long rows, each of a model's sums over species is one matrix product, not one a phase.
    rows = (densities.size,) if shifted.size < THREADED else (len(totals), rho.size)
    residual = model.helmholtz(
        temperatures.reshape(rows), densities.reshape(rows), shifted.reshape(*rows, count)
    )
    energy = totals * residual.reshape(densities.shape)
    potentials = energy.imag / STEP
    mu = potentials[..., :count]
    pressure = rho * (1 + total(x * mu) - energy[..., 0].real)
    hessian = (potentials.reshape(-1, len(weights)) @ weights).reshape(*w.shape, count)
    return Phases(rho, x, mu + logs + w[..., :1], pressure, hessian)


def common_pressure(model: Model, T: float, w: Array) -> Array:
    """The same as `evaluate` gives for rows of coexisting phases, at a tenth of the work."""
    thinnest = w[np.arange(len(w)), w[..., 0].argmin(axis=1)]
    rho = np.exp(thinnest[:, 0])
    x = np.exp(log_fractions(thinnest))
    return rho * helmholtz_and_compressibility(model, np.full(len(w), T), rho, x)[1]


class Subset(Model):
    """The components of a model that are present, so that the absent ones stay at exactly zero."""

    def __init__(self, model: Model, present: Array) -> None:
        self.model = model
        self.embed = np.eye(len(present))[present]

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        return self.model.helmholtz(T, rho, x @ self.embed)

    def max_density(self, T: Array, x: Array) -> Array:
        return self.model.max_density(T, x @ self.embed)

    def check_range(self, T: Array, rho: Array, x: Array) -> None:
        self.model.check_range(T, rho, x @ self.embed)
