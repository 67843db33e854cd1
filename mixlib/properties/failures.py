"""What a solver says when it has no answer."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from mixlib.errors import (
    ConvergenceError,
    InputError,
    MixlibError,
    MixlibWarning,
    RangeWarning,
)
from mixlib.inputs import Array, choose
from mixlib.model import Model

# What numpy and scipy raise when the numbers go wrong. A LinAlgError is a ValueError.
BREAKDOWNS = (ArithmeticError, ValueError, IndexError)
OUTSIDE = "outside the model's range: "
LIQUID_FILLING = 0.45  # of the maximum density: stands for a liquid whose density is not known


def range_complaint(model: Model, T: Array, rho: Array, x: Array) -> str | None:
    """What the model's `check_range` has against rows of states, if anything."""
    with warnings.catch_warnings(record=True) as caught, np.errstate(all="ignore"):
        warnings.simplefilter("always")
        try:
            model.check_range(T, rho, x)
        except MixlibError as error:
            return str(error)
    complaints = [each for each in caught if issubclass(each.category, MixlibWarning)]
    return str(complaints[0].message) if complaints else None


def temperature_complaint(model: Model, T: float, x: Array) -> str | None:
    """The same for liquids of the composition x, and of each species in it, which may part."""
    fluids = np.vstack([x, np.eye(len(x))[x > 0]])
    temperatures = np.full(len(fluids), T)
    with np.errstate(all="ignore"):
        rho = LIQUID_FILLING * np.real(model.max_density(temperatures, fluids))
    return range_complaint(model, temperatures, np.broadcast_to(rho, len(fluids)), fluids)


def explain(error: Exception, model: Model, T: float | None, x: Array) -> MixlibError:
    """The error as a MixlibError, which says first if T is outside the model's range."""
    if isinstance(error, MixlibError):
        refusal = error
    else:
        state = f"x = {x.tolist()}" if T is None else f"T = {T:g} K and x = {x.tolist()}"
        refusal = ConvergenceError(f"the calculation broke down at {state} ({error})")
        refusal.__cause__ = error
    if T is None or isinstance(refusal, InputError) or str(refusal).startswith(OUTSIDE):
        return refusal
    if complaint := temperature_complaint(model, T, x):
        refusal.args = (f"{OUTSIDE}{complaint}; {refusal}",)
    return refusal


@contextmanager
def solving(model: Model, T: float | None, x: Array) -> Iterator[None]:
    """Work on one state. Trial points may overflow in silence, and only a MixlibError leaves."""
    try:
        with np.errstate(all="ignore"):
            yield
    except MixlibError as error:
        explain(error, model, T, x)
        raise
    except BREAKDOWNS as error:
        raise explain(error, model, T, x) from error


class Failures:
    """The rows of one call that have no answer: an error at the first, or one warning for all."""

    def __init__(self, model: Model, errors: str) -> None:
        self.model = model
        self.tolerated = choose("errors", errors, {"raise": False, "nan": True})
        self.first: MixlibError | None = None

    def add(self, error: Exception, T: float | None, x: Array) -> None:
        """Note that a row has failed. Its results are then the caller's to fill with NaN."""
        if self.first is None:
            self.first = explain(error, self.model, T, x)
        if not self.tolerated:
            raise self.first from self.first.__cause__

    def warn(self, failed: Array | np.bool_) -> None:
        """Give the one warning, at the line that called the public function."""
        if self.first is not None:
            message = f"{failed.sum()} of {failed.size} states have no answer, and are NaN"
            warnings.warn(f"{message}. The first: {self.first}", MixlibWarning, stacklevel=3)


def warn_of_range(message: str) -> None:
    """A RangeWarning, at the line that called the public function."""
    warnings.warn(message, RangeWarning, stacklevel=3)
