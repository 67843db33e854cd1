"""Properties at a given temperature, density and composition."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from mixlib.constants import R
from mixlib.errors import InputError, ModelError
from mixlib.inputs import Array, finite, fractions, listed, positive, require
from mixlib.mixture import given_names, in_order
from mixlib.model import Model
from mixlib.properties import derivatives
from mixlib.properties.guard import check_answer, density_limit, refuse_cold, require_model, verify

BLOCK = 8192  # states in one call: temporaries stay in the cache, so time grows linearly


def checked_state(
    model: Model, T: ArrayLike, value: ArrayLike, x: ArrayLike, name: str = "p"
) -> tuple[Array, Array, Array]:
    """T, a second variable and x, checked and broadcast, for a model that can be trusted."""
    require_model(model)
    T, value = positive("T", T), finite(name, value)
    x = fractions(in_order("x", x, given_names(model)), model.components)
    try:
        shape = np.broadcast_shapes(T.shape, value.shape, x.shape[:-1])
    except ValueError:
        raise InputError(
            f"the shapes of T {T.shape}, {name} {value.shape} and x {x.shape} do not broadcast; "
            "the last axis of x holds the components"
        ) from None
    T, value = np.broadcast_to(T, shape), np.broadcast_to(value, shape)
    x = np.broadcast_to(x, shape + x.shape[-1:])
    refuse_cold(model, T, x)
    verify(model, T, x)
    return T, value, x


def in_blocks(
    function: Callable[..., Array], T: Array, rho: Array, x: Array, size: int = BLOCK
) -> Array:
    """Apply a function to flat blocks of states, and give its results the states' shape."""
    flat = T.ravel(), rho.ravel(), x.reshape(-1, x.shape[-1])
    starts = range(0, max(T.size, 1), size)
    result = np.concatenate([function(*(a[i : i + size] for a in flat)) for i in starts])
    return result.reshape(T.shape + result.shape[1:])[()]


def first_state(marked: Array, T: Array, rho: Array, x: Array) -> str:
    """The first of the marked states, for a message."""
    return f"T = {T[marked][0]:g} K, rho = {rho[marked][0]:g} mol/m³, x = {listed(x[marked][0])}"


def evaluate(
    kernel: Callable[..., Array],
    model: Model,
    T: ArrayLike,
    rho: ArrayLike,
    x: ArrayLike,
    size: int = BLOCK,
) -> Array:
    """A property that vanishes at zero density, with every check on the state and the result."""
    T, rho, x = checked_state(model, T, rho, x, "rho")
    require(rho >= 0, rho, "rho cannot be negative")

    def block(T: Array, rho: Array, x: Array) -> Array:
        x = np.asfortranarray(x)  # sums over species are quicker if each lies in one piece
        limit = density_limit(model, T, x)
        full = rho >= limit * (1 - 1e-12)
        with np.errstate(all="ignore"):
            check_answer(model, T, rho, x)
            if full.any():
                raise InputError(
                    f"rho = {rho[full][0]:g} mol/m³ is not below the model's maximum density, "
                    f"{limit[full][0]:g} mol/m³ at T = {T[full][0]:g} K"
                )
            # A model need not take the limit ρ → 0 itself.
            result = np.array(kernel(model, T, np.where(rho > 0, rho, 1e-6 * limit), x))
        result[rho == 0] = 0
        if not np.isfinite(result).all():
            failed = ~np.isfinite(result).reshape(len(T), -1).all(axis=1)
            state = first_state(failed, T, rho, x)
            raise ModelError(f"{type(model).__name__} has no finite value at {state}")
        return result

    return in_blocks(block, T, rho, x, size)


def pressure(model: Model, T: ArrayLike, rho: ArrayLike, x: ArrayLike) -> Array:
    """The pressure in Pa."""

    def kernel(model: Model, T: Array, rho: Array, x: Array) -> Array:
        return rho * R * T * derivatives.helmholtz_and_compressibility(model, T, rho, x)[1]

    return evaluate(kernel, model, T, rho, x)


def chemical_potentials(model: Model, T: ArrayLike, rho: ArrayLike, x: ArrayLike) -> Array:
    """The residual μ_i/RT, over an ideal gas at the same T and ρ, with i on the last axis."""
    return evaluate(derivatives.potentials, model, T, rho, x)


def residual_energy(model: Model, T: ArrayLike, rho: ArrayLike, x: ArrayLike) -> Array:
    """The internal energy over that of the ideal gas, in J/mol."""
    return evaluate(
        lambda model, T, *rest: R * T * derivatives.energy(model, T, *rest), model, T, rho, x
    )
