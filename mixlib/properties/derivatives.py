"""Exact derivatives of any model, from its Helmholtz energy at complex arguments.

Nothing here checks its input: T and rho must have one shape, and x that shape plus its own axis.
"""

from collections.abc import Callable

import numpy as np

from mixlib.errors import ConvergenceError
from mixlib.inputs import Array
from mixlib.model import Model

# f(z·(1 + i·STEP)) = f + i·STEP·z·f' with no cancellation. The step is relative, so it never
# crosses the branch point that a fractional power of ρ has at zero.
STEP = 1e-30
NUDGE = 1 + 1j * STEP

CIRCLE = np.exp(1j * np.pi * np.arange(9) / 8)  # the lower half is its complex conjugate


def _slope(value: Array) -> Array:
    """The derivative in a complex step. Adding the zero passes a NaN in the value on."""
    return np.imag(value) / STEP + 0 * np.real(value)


def helmholtz_and_compressibility(
    model: Model, T: Array, rho: Array, x: Array
) -> tuple[Array, Array]:
    """a = A/(nRT) and Z = 1 + ρ·∂a/∂ρ."""
    a = model.helmholtz(T, rho * NUDGE, x)
    return np.real(a), 1 + _slope(a)


def energy(model: Model, T: Array, rho: Array, x: Array) -> Array:
    """The residual U/(nRT) = -T·∂a/∂T."""
    return np.zeros(np.shape(T)) - _slope(model.helmholtz(T * NUDGE, rho, x))


def potentials(model: Model, T: Array, rho: Array, x: Array) -> Array:
    """The residual μ_i/RT = ∂(ρ·a)/∂ρ_i, with i on the last axis."""
    nudged = (x[..., None, :] + 1j * STEP * np.eye(x.shape[-1])) / NUDGE
    T, rho = (np.full(x.shape, value[..., None]) for value in (T, rho * NUDGE))
    return _slope(NUDGE * model.helmholtz(T, rho, nudged))


def taylor(function: Callable[[Array], Array], shape: tuple[int, ...], order: int) -> Array:
    """The derivatives 0 ... order of a function at zero, along a new first axis.

    The function gets steps of the shape (points, *shape), on a small circle (Cauchy's formula).
    Its mean there must equal its value at the centre; where not, the circle holds a singularity
    or is too near one, and shrinks.
    """
    radius = np.full(shape, 0.05)
    points = np.append(CIRCLE, 0).reshape(-1, *[1] * len(shape))
    for _ in range(10):
        with np.errstate(all="ignore"):
            values = function(points * radius) + np.zeros(points.shape)
            series = np.fft.hfft(values[:-1], axis=0) / (2 * len(CIRCLE) - 2)
            smooth = np.abs(series[0] - values[-1].real) <= 1e-12 * (1 + np.abs(values[-1]))
        if smooth.all():
            factorials = np.cumprod([1, *range(1, order + 1)])
            return np.array([series[n] * factorials[n] / radius**n for n in range(order + 1)])
        radius = np.where(smooth, radius, radius / 4)
    raise ConvergenceError("the Helmholtz energy is not smooth here, so it has no exact derivative")


def density_derivatives(model: Model, T: Array, rho: Array, x: Array, order: int) -> Array:
    """ρⁿ·∂ⁿa/∂ρⁿ for n = 0 ... order, along a new first axis."""

    def stretched(step: Array) -> Array:
        fixed = np.broadcast_to(x, step.shape + x.shape[-1:])
        return model.helmholtz(np.broadcast_to(T, step.shape), rho * (1 + step), fixed)

    return taylor(stretched, np.shape(rho), order)


def hessian(model: Model, T: Array, rho: Array, x: Array) -> Array:
    """ρ·∂(μ_i/RT)/∂ρ_j of the residual potentials, with i and j on the last two axes."""

    def moved(step: Array) -> Array:
        state = moved_by_pairs(T, rho, x, step)
        return state[1] / rho[..., None, None] * model.helmholtz(*state)

    return from_pairs(taylor(moved, x.shape + x.shape[-1:], 2)[2])


def moved_by_pairs(T: Array, rho: Array, x: Array, step: Array) -> tuple[Array, Array, Array]:
    """The states with step·ρ/2 more of species i and of species j, on two new axes."""
    unit = np.eye(x.shape[-1])
    amounts = x[..., None, None, :] + step[..., None] * (unit[:, None] + unit) / 2
    total = amounts.sum(axis=-1)
    T = np.broadcast_to(T[..., None, None], total.shape)
    return T, rho[..., None, None] * total, amounts / total[..., None]


def from_pairs(curvature: Array) -> Array:
    """The Hessian, from the second derivatives along those moves."""
    diagonal = np.einsum("...ii->...i", curvature)
    return 2 * curvature - (diagonal[..., None] + diagonal[..., None, :]) / 2
