"""Derivatives of any model, from its Helmholtz energy. Complex steps make the first ones exact.

Nothing here checks its input: T and rho must have one shape, and x that shape plus its own axis.
"""

import numpy as np
from scipy.special import roots_sh_legendre

from mixlib.errors import ConvergenceError
from mixlib.inputs import Array
from mixlib.model import Model

# f(z·(1 + i·STEP)) = f + i·STEP·z·f' with no cancellation. The step is relative, so it never
# crosses the branch point that a fractional power of ρ has at zero.
STEP = 1e-30
NUDGE = 1 + 1j * STEP

LADDER = 0.5 ** np.arange(4, 21)  # real steps, for second derivatives
DILUTE = 1e-3  # of the maximum density; below it, a term like log(1 - η) has too few digits left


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


def hessian(model: Model, T: Array, rho: Array, x: Array) -> Array:
    """ρ·∂(μ_i/RT)/∂ρ_j of the residual potentials, with i and j on the last two axes.

    It comes from second differences along each pair of species, which are extrapolated to zero.
    """
    unit = np.eye(x.shape[-1])
    moves = np.multiply.outer(np.outer([-1, 0, 1], LADDER), (unit[:, None] + unit) / 2)
    amounts = np.expand_dims(moves, tuple(range(4, 3 + x.ndim))) + x
    total = amounts.sum(axis=-1)  # the axes are the side, the step, i, j and those of the states
    moved = np.full(total.shape, T), rho * total, amounts / total[..., None]
    with np.errstate(all="ignore"):
        below, here, above = total * _real_helmholtz(model, *moved)
        steps = LADDER.reshape(-1, *[1] * (here.ndim - 1))
        estimates = (below - 2 * here + above) / steps**2
        for factor in 4, 16:
            estimates = (factor * estimates[1:] - estimates[:-1]) / (factor - 1)
        doubts = np.abs(np.diff(estimates, axis=0)) + (1e-15 * np.abs(here) / steps**2)[3:]
    # A long step may cross a singularity, and a short one drowns in round-off.
    best = np.nan_to_num(doubts, nan=np.inf).argmin(axis=0, keepdims=True)
    (along,) = np.take_along_axis(estimates[1:], best, 0)
    scale = np.abs(along).max(axis=(0, 1)) + np.abs(here[0])
    if np.any(np.take_along_axis(doubts, best, 0) > 1e-5 * scale):
        raise ConvergenceError("the Helmholtz energy is not smooth here, so it has no Hessian")
    diagonal = np.einsum("ii...->i...", along)
    return np.moveaxis(2 * along - (diagonal[:, None] + diagonal) / 2, (0, 1), (-2, -1))


def _real_helmholtz(model: Model, T: Array, rho: Array, x: Array) -> Array:
    """In a thin gas it is taken as ∫(Z - 1) dln ρ, as a complex step keeps the digits of Z - 1."""
    values = np.array(np.real(model.helmholtz(T, rho, x)))
    thin = rho < DILUTE * np.real(model.max_density(T, x))
    if thin.any():
        values[thin] = 0
        # The nodes lie at ρ·s⁴, in which a fractional power of ρ is smooth enough.
        for s, weight in zip(*roots_sh_legendre(12), strict=True):
            nudged = model.helmholtz(T[thin], rho[thin] * s**4 * NUDGE, x[thin])
            values[thin] += 4 * weight / s * _slope(nudged)
    return values
