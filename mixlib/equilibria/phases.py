"""Phases as the equilibrium solvers see them, many at a time and unchecked.

A phase is the vector w = (ln ρ, ln(x_1/x_n), ..., ln(x_n-1/x_n)). Logarithms keep traces and thin
vapours accurate. With density as a variable, no solver has to choose between roots on its way.
Fugacities and pressures are divided by RT throughout, which makes them densities.

Arrays are laid out in Fortran's order where possible, as numpy is slow along a short inner axis.
"""

from dataclasses import dataclass, fields
from functools import cache, cached_property

import numpy as np

from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.derivatives import STEP

WARMER = 1e-7  # the relative rise in T that gives the slopes by T


def coordinates(rho: Array, x: Array) -> Array:
    """The vector w. An absent component becomes a trace far below round-off."""
    return from_logarithms(np.log(rho), np.log(np.maximum(x, 1e-300)))


def from_logarithms(ln_rho: Array, ln_amounts: Array) -> Array:
    """The same from logarithms. It also turns their changes into a step of w."""
    w = np.empty(ln_amounts.shape, order="F")
    w[..., 0] = ln_rho
    w[..., 1:] = ln_amounts[..., :-1] - ln_amounts[..., -1:]
    return w


def _log_ratios(w: Array) -> Array:
    logs = np.zeros(w.shape, order="F")
    logs[..., :-1] = w[..., 1:]
    return logs


def log_fractions(w: Array) -> Array:
    """ln x of every component."""
    logs = _log_ratios(w)
    logs -= logs.max(axis=-1, keepdims=True)
    return logs - np.log(np.exp(logs).sum(axis=-1, keepdims=True))


def fractions(w: Array) -> Array:
    """x of every component."""
    return np.exp(log_fractions(w))


def separation(pairs: Array) -> Array:
    """How far apart two phases are."""
    return np.abs(pairs[..., 0, :] - pairs[..., 1, :]).max(axis=-1)


def ceiling(model: Model, T: Array | float, w: Array) -> Array:
    """ln of the maximum density at the composition of w."""
    return _ceiling(model, T, fractions(w))


def _ceiling(model: Model, T: Array | float, x: Array) -> Array:
    return np.log(np.real(model.max_density(np.full(x.shape[:-1], T), x)))


def filling(model: Model, T: Array | float, w: Array) -> Array:
    """The density over its maximum. Unlike the density, it tells a liquid from a compressed gas."""
    # A trace that underflows to zero must still count, for it may be the one that lacks room.
    return np.exp(w[..., 0] - ceiling(model, T, np.clip(w, -300, 300)))


def advance(model: Model, T: Array | float, w: Array, step: Array) -> Array:
    """Move rows of phases, shaped (row, phase, n), as far along a step as is safe."""
    if np.abs(step).max() < 1e-3:
        return w + step
    logs = log_fractions(w)
    x = np.exp(logs)
    room = _ceiling(model, T, x) - w[..., 0]
    change = _log_ratios(step)
    change -= (x * change).sum(axis=-1, keepdims=True)
    # Traces and thin vapours are nearly ideal, so they can take long steps.
    excess = np.maximum(
        (np.abs(change) / (0.3 - 0.6 * logs)).max(axis=-1),
        np.abs(step[..., 0]) / np.maximum(0.3, room - 1.6),
    )
    moved = w + step / excess.max(axis=-1, initial=1)[:, None, None]
    moved[..., 0] = np.minimum(moved[..., 0], ceiling(model, T, moved) - np.abs(room) / 3)
    return moved


@dataclass(frozen=True)
class Phases:
    """The properties of an array of phases. Indexing picks rows of them."""

    T: Array
    w: Array
    rho: Array
    x: Array
    ln_f: Array
    pressure: Array
    hessian: Array  # ρ·∂μ_i/∂ρ_j of the residual potentials
    heating: Array  # ∂/∂ln T of each ln f_i and, last, of the residual A/(nRT)

    def __getitem__(self, rows: Array | tuple) -> "Phases":
        return Phases(*(getattr(self, field.name)[rows] for field in fields(self)))

    @cached_property
    def response(self) -> Array:
        """∂ln f_i/∂ln ρ_j."""
        return self.hessian * self.x[..., None, :] + np.eye(self.x.shape[-1])

    @cached_property
    def slopes(self) -> Array:
        """The derivatives of ln f_1 ... ln f_n and the pressure (rows) by w and ln T (columns)."""
        response, x, count = self.response, self.x, self.x.shape[-1]
        slopes = np.empty((*self.rho.shape, count + 1, count + 1), order="F")
        slopes[..., :-1, 0] = dilation = response.sum(axis=-1)
        slopes[..., :-1, 1:-1] = response[..., :-1] - dilation[..., None] * x[..., None, :-1]
        slopes[..., :-1, -1] = self.heating[..., :-1]
        per_density = (x[..., None] * slopes[..., :-1, :]).sum(axis=-2)  # Gibbs-Duhem
        per_density[..., -1] -= self.heating[..., -1]
        slopes[..., -1, :] = self.rho[..., None] * per_density
        return slopes

    @property
    def curvature(self) -> Array:
        """The Hessian of the Helmholtz energy, scaled to be the unit matrix in an ideal gas."""
        root = np.sqrt(self.x)
        scaled = root[..., None] * self.hessian * root[..., None, :] + np.eye(root.shape[-1])
        return np.where(np.isfinite(scaled), scaled, -1.0)

    @cached_property
    def stiffness(self) -> Array:
        """The lowest eigenvalue of that Hessian: negative inside the spinodal."""
        return np.linalg.eigvalsh(self.curvature)[..., 0]

    @property
    def thinnest(self) -> tuple[Array, Array]:
        """In rows of coexisting phases, the index of the one whose pressure has most digits."""
        return np.arange(len(self.rho)), self.rho.argmin(axis=1)

    @property
    def common_pressure(self) -> Array:
        """Of rows of coexisting phases. A cold liquid's own pressure is all round-off."""
        return self.pressure[self.thinnest]

    def distance(self, ln_f: Array, pressure: Array) -> Array:
        """The height of each phase above the tangent plane of a state, in RT a mole."""
        return (self.x * (self.ln_f - ln_f)).sum(axis=-1) + (pressure - self.pressure) / self.rho


@cache
def _stencil(count: int, central: bool, warm: bool) -> tuple[Array, Array, Array, Array]:
    """The states around one mole of a phase at which the model is called, as columns.

    Gives their changes in each amount, their whole amounts, their factors of T, and the weights
    that turn their potentials into the Hessian. Each state has a complex step in one species.
    """
    unit, (first, second) = np.eye(count), np.triu_indices(count)
    sizes = (4e-6, -4e-6) if central else (3e-8,)
    probes = 1j * STEP * unit
    shifts = [probes, *(probes[first] + size * unit[second] for size in sizes)] + warm * [probes]
    pairs = np.eye(len(first))
    if central:
        weights = np.vstack([0 * unit[:, first], pairs, -pairs]) / (2 * sizes[0])
    else:
        weights = np.vstack([-unit[:, first], pairs]) / sizes[0]
    entry = np.empty((count, count), dtype=int)
    entry[first, second] = entry[second, first] = np.arange(len(first))
    changes = np.vstack(shifts).T[..., None].copy()
    totals = 1 + changes.sum(axis=0)
    factors = np.ones(totals.shape)
    factors[len(weights) :] += WARMER
    return changes, totals, factors, weights[:, entry.ravel()].T


def evaluate(
    model: Model, T: Array | float, w: Array, central: bool = False, warm: bool = False
) -> Phases:
    """Exact fugacities and pressures, and their slopes by differences, from one call of the model.

    Near a critical point Newton's method needs the `central` differences. The slopes by T are
    zero unless they are asked for with `warm`.
    """
    count, logs, rho = w.shape[-1], log_fractions(w), np.exp(w[..., 0])
    x, T = np.exp(logs), np.full(rho.shape, T)
    changes, totals, factors, weights = _stencil(count, central, warm)
    # From here the axes are the species, the state of the stencil, and the phase.
    shifted = (x.T.reshape(count, 1, -1) + changes) * (1 / totals)
    state = factors * T.T.ravel(), totals * rho.T.ravel(), shifted.transpose(1, 2, 0)
    energy = totals * model.helmholtz(*state) if rho.size else state[1]
    potentials = energy.imag / STEP
    hessian = weights @ potentials[: weights.shape[1]]
    heating = np.zeros((count + 1, rho.size))
    if warm:
        heating[:-1] = (potentials[-count:] - potentials[:count]) / WARMER
        heating[-1] = (energy[-count] - energy[0]).real / WARMER

    def by_phase(values: Array, *axes: int) -> Array:
        return values.reshape(axes + rho.shape[::-1]).T

    mu = by_phase(potentials[:count], count)
    pressure = rho * (1 + (x * mu).sum(axis=-1) - by_phase(energy[0].real))
    slopes = by_phase(hessian, count, count), by_phase(heating, count + 1)
    return Phases(T, w, rho, x, mu + logs + w[..., :1], pressure, *slopes)


def mesh(model: Model, T: Array | float, x: Array, fillings: Array) -> Array:
    """Densities of each composition, with the fillings along a new last axis."""
    return np.exp(_ceiling(model, T, x))[..., None] * fillings


def along_isotherms(T: Array | float, rho: Array, x: Array) -> tuple[Array, Array, Array]:
    """A model's arguments for a mesh: T and x are repeated for each density on the last axis."""
    repeated = np.empty((x.shape[-1], *rho.shape))
    repeated[:] = np.moveaxis(x, -1, 0)[..., None]
    return np.full(rho.shape, np.asarray(T)[..., None]), rho, np.moveaxis(repeated, 0, -1)


class Subset(Model):
    """The components of a model that are present, so that the absent ones stay at exactly zero."""

    def __init__(self, model: Model, present: Array) -> None:
        self.model = model
        self.present = present

    def whole(self, x: Array) -> Array:
        """The fractions of all the model's components."""
        return x if self.present.all() else x @ np.eye(len(self.present))[self.present]

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        return self.model.helmholtz(T, rho, self.whole(x))

    def max_density(self, T: Array, x: Array) -> Array:
        return self.model.max_density(T, self.whole(x))

    def check_range(self, T: Array, rho: Array, x: Array) -> None:
        self.model.check_range(T, rho, self.whole(x))
