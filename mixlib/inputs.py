"""Checks that turn what a user passes into arrays, or say what is wrong with it."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mixlib.errors import InputError

Array = NDArray[Any]
Option = TypeVar("Option")

# Wide enough for single precision and for thirds typed to six digits, and for no real mistake.
SUM_TOLERANCE = 2e-6


def finite(name: str, value: ArrayLike) -> Array:
    """The value as an array of finite floats."""
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be real numbers, but is {value!r}") from None
    require(np.isfinite(array), array, f"{name} must be finite")
    return array


def positive(name: str, value: ArrayLike) -> Array:
    """The value as an array of floats above zero."""
    array = finite(name, value)
    require(array > 0, array, f"{name} must be positive")
    return array


def require(valid: Array, values: Array, rule: str) -> None:
    """Refuse the first of the values that is not valid."""
    if not valid.all():
        raise InputError(f"{rule}, but is {values[~valid].flat[0]:g}")


def broadcast(**arrays: ArrayLike) -> tuple[Array, ...]:
    """The arrays in one shape."""
    try:
        return np.broadcast_arrays(*arrays.values())
    except ValueError:
        shapes = ", ".join(f"{name} {np.shape(array)}" for name, array in arrays.items())
        raise InputError(f"these shapes do not broadcast together: {shapes}") from None


def fractions(x: ArrayLike, components: int | None = None) -> Array:
    """Mole fractions, with all components on the last axis."""
    array = finite("x", x)
    if array.ndim == 0:
        raise InputError(f"x must list every mole fraction, such as [0.3, 0.7], but is {array:g}")
    if components is not None and array.shape[-1] != components:
        raise InputError(
            f"x must hold {components} mole fractions on its last axis, "
            f"one for each component of the model, but holds {array.shape[-1]}"
        )
    total = array @ np.ones(array.shape[-1])
    if (array < 0).any():
        culprit = array[(array < 0).any(axis=-1)][0]
        raise InputError(f"mole fractions cannot be negative, but x = {culprit.tolist()}")
    if (wrong := np.abs(total - 1) > SUM_TOLERANCE).any():
        summed = f"{array[wrong][0].tolist()} sums to {total[wrong][0]:.8g}"
        raise InputError(f"mole fractions must sum to 1, but x = {summed}")
    # With each species in one run of memory, sums over many states are faster.
    return np.divide(array, total[..., None], order="F" if array.ndim == 2 else "C")


def choose(name: str, key: Any, options: Mapping[Any, Option]) -> Option:
    """Look a named option up, or list the names that exist."""
    try:
        return options[key]
    except (KeyError, TypeError):
        known = ", ".join(map(repr, options))
        raise InputError(f"{name} must be one of {known}, but is {key!r}") from None


def listed(x: Array) -> list[float]:
    """Mole fractions for a message, without the round-off of making them sum to 1."""
    return [float(f"{fraction:.12g}") for fraction in x]
