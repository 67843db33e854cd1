"""How far the rounding of printed inputs can move a result."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def propagate(function: Callable[[Any], Any], values: Any, roundings: ArrayLike) -> Any:
    """The worst-case change in function(values), to first order, as each value moves by ±rounding.

    `values` is an array or a pandas object, and reaches the function as such. The answer has the
    type and shape of the function's result.
    """
    if not hasattr(values, "shape"):
        values = np.asarray(values, dtype=float)
    widths = np.broadcast_to(np.nan_to_num(np.asarray(roundings, dtype=float)), values.shape)
    total = np.multiply(function(values), 0.0) + 0.0
    for index in map(tuple, np.argwhere(widths)):
        step = np.zeros(values.shape)
        step[index] = widths[index]
        total = total + np.abs(np.subtract(function(values + step), function(values - step))) / 2
    return total
