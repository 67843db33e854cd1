"""Kirkwood–Buff theory in reverse: the integrals G_ij that a model implies."""

import numpy as np
from numpy.typing import ArrayLike

from mixlib.errors import ConvergenceError, InputError
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.derivatives import NUDGE, STEP, from_pairs, hessian, moved_by_pairs
from mixlib.properties.failures import Failures
from mixlib.properties.guard import density_limit
from mixlib.properties.state import checked_state, evaluate, in_blocks
from mixlib.structure.kirkwood_buff import opposite

DILUTE = 1e-5  # of the maximum density; below it, a term like log(1 - η) has too few digits left
EMPTY = 1e-80  # stands for zero: even the ρ^0.19 of Hu's α has died away here


def kirkwood_buff(
    model: Model, T: ArrayLike, rho: ArrayLike, x: ArrayLike, *, errors: str = "raise"
) -> Array:
    """G_ij = N_A·∫(g_ij - 1)·4πr² dr in m³/mol, with i and j on the last two axes.

    At rho = 0 it is -2·B_ij, the second virial coefficient of the pair. A metastable state has an
    answer. One inside the spinodal has none, and is refused.
    """
    failures = Failures(model, errors)
    curvature = evaluate(hessian, model, T, rho, x)
    T, rho, x = checked_state(model, T, rho, x, "rho")
    root = np.sqrt(x)
    whole = np.eye(x.shape[-1]) + root[..., None] * curvature * root[..., None, :]
    unstable = np.asarray(np.linalg.eigvalsh(whole)[..., 0] <= 0)
    if unstable.any():
        first_T, first_rho, first_x = T[unstable][0], rho[unstable][0], x[unstable][0]
        error = InputError(
            f"the state T = {first_T:g} K, rho = {first_rho:g} mol/m³, x = {first_x.tolist()} is "
            "unstable: it lies inside the spinodal and splits into two phases, so it has no "
            "Kirkwood–Buff integrals"
        )
        failures.add(error, first_T, first_x)
    failures.warn(unstable)

    excess = np.full(curvature.shape, np.nan)  # ρ·G_ij
    excess[~unstable] = opposite(curvature[~unstable], x[~unstable])
    dilute = rho < DILUTE * density_limit(model, T, x)
    G = excess / np.where(dilute, 1, rho)[..., None, None]
    if dilute.any():
        G[dilute] = in_blocks(lambda *s: _dilute(model, *s), T[dilute], rho[dilute], x[dilute], 64)
    return (G + np.swapaxes(G, -1, -2)) / 2


def _dilute(model: Model, T: Array, rho: Array, x: Array) -> Array:
    """G_ij of a near vacuum, from Z - 1 at real compositions, which keeps all its digits."""
    rho = np.maximum(rho, EMPTY * density_limit(model, T, x))
    steps = 0.5 ** np.arange(4, 21).reshape(-1, 1, 1, 1)
    # The axes are: side, step, state, i, j.
    T, moved, fluids = moved_by_pairs(T, rho, x, np.multiply.outer([-1, 0, 1], steps))
    values = np.zeros(moved.shape)
    with np.errstate(all="ignore"):
        # a = ∫(Z - 1) dln ρ, over ρ·s⁴, in which a fractional power of ρ is smooth enough.
        for node, weight in zip(*np.polynomial.legendre.leggauss(12), strict=True):
            thinner = moved * ((node + 1) / 2) ** 4 * NUDGE
            slope = np.imag(model.helmholtz(T, thinner, fluids)) / STEP
            values += 4 * weight / (node + 1) * slope * moved / rho[:, None, None] ** 2
        # Extrapolate the second differences, and keep the step at which they settle best.
        ladder = (values[0] - 2 * values[1] + values[2]) / steps**2
        for factor in (4, 16):
            ladder = (factor * ladder[1:] - ladder[:-1]) / (factor - 1)
        doubt = np.abs(np.diff(ladder, axis=0)) + (1e-15 * np.abs(values[1]) / steps**2)[3:]
    best = np.nan_to_num(doubt, nan=np.inf).argmin(axis=0)[None]
    along, doubt = (np.take_along_axis(each, best, 0)[0] for each in (ladder[1:], doubt))
    if not (settled := doubt.max(axis=(1, 2)) <= 1e-5 * np.abs(along).max(axis=(1, 2))).all():
        raise ConvergenceError(f"the dilute gas is not smooth at x = {x[~settled][0].tolist()}")
    return opposite(from_pairs(along), x * rho[:, None])
