"""Fugacity coefficients and activity coefficients."""

import numpy as np
from numpy.typing import ArrayLike

from mixlib.constants import R
from mixlib.errors import ModelError
from mixlib.inputs import Array, positive
from mixlib.model import Model
from mixlib.properties.density import checked_density
from mixlib.properties.derivatives import potentials
from mixlib.properties.excess import densities_in_phase, with_pure_fluids
from mixlib.properties.failures import Failures
from mixlib.properties.state import checked_state, in_blocks


def fugacity_coefficients(
    model: Model,
    T: ArrayLike,
    p: ArrayLike,
    x: ArrayLike,
    phase: str | None = None,
    *,
    errors: str = "raise",
) -> Array:
    """φ_i = f_i/(x_i·p), with i on the last axis. `phase` picks the root, as in `density`."""
    failures = Failures(model, errors)
    T, p, x = checked_state(model, T, positive("p", p), x)
    rho = checked_density(model, T, p, x, phase, failures)
    ln_phi = log_volatilities(model, T, rho, x) - np.log(p)[..., None]
    phi = exponential(ln_phi, T, x, failures)
    failures.warn(np.isnan(phi).any(axis=-1))
    return phi


def activity_coefficients(
    model: Model, T: ArrayLike, p: ArrayLike, x: ArrayLike, *, errors: str = "raise"
) -> Array:
    """γ_i of the liquid, against the pure liquids at the same T and p, with i on the last axis.

    An absent species gets its value at infinite dilution.
    """
    failures = Failures(model, errors)
    T, p, x = checked_state(model, T, p, x)
    each_T, each_p, fluids = with_pure_fluids(T, p, x, needed=np.ones(x.shape, dtype=bool))
    advice = "For a dissolved gas, use henry_constant or fugacity_coefficients"
    rho = densities_in_phase(each_T, each_p, fluids, "liquid", failures, advice)
    volatilities = log_volatilities(model, each_T, rho, fluids)
    mixed = volatilities[..., 0, :]
    pure = np.einsum("...ii->...i", volatilities[..., 1:, :])
    gamma = exponential(mixed - pure, T, x, failures)
    failures.warn(np.isnan(gamma).any(axis=-1))
    return gamma


def log_volatilities(model: Model, T: Array, rho: Array, x: Array) -> Array:
    """ln(f_i/x_i) with f_i in Pa, which stays finite for an absent species. NaN where rho is."""

    def block(T: Array, rho: Array, x: Array) -> Array:
        known = np.isfinite(rho)
        residual = np.full(x.shape, np.nan)
        with np.errstate(all="ignore"):
            residual[known] = potentials(model, T[known], rho[known], x[known])
        return residual + np.log(rho * R * T)[:, None]

    return in_blocks(block, T, np.asarray(rho), x)


def exponential(logs: Array, T: Array, x: Array, failures: Failures) -> Array:
    """The coefficients from their logarithms. A state with one that is not finite has failed."""
    with np.errstate(over="ignore"):
        values = np.exp(logs)
    failed = np.asarray(~np.isfinite(values).all(axis=-1))
    for first_T, first_x in zip(T[failed][:1], x[failed], strict=False):
        state = f"T = {first_T:g} K and x = {first_x.tolist()}"
        error = ModelError(f"{type(failures.model).__name__} has no finite fugacity at {state}")
        failures.add(error, first_T, first_x)
    return np.where(failed[..., None], np.nan, values)
