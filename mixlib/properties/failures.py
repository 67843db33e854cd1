"""What a solver says when it has no answer."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from mixlib.errors import ConvergenceError, InputError, MixlibError, MixlibWarning
from mixlib.inputs import Array, choose
from mixlib.model import Model
from mixlib.properties.guard import check_answer, density_limit

# Our errors, and numpy's and scipy's when the numbers go wrong. A LinAlgError is a ValueError.
BREAKDOWNS = MixlibError, ArithmeticError, ValueError, IndexError
OUTSIDE = "outside the model's range: "
BLOCK = 1024  # rows solved together
LIQUID_FILLING = 0.45  # of the maximum density: stands for a liquid whose density is not known


def range_complaints(model: Model, T: float, x: Array, rho: Array | None = None) -> list[str]:
    """What the model has against phases at T, with rows of compositions: by default, liquids."""
    temperatures = np.full(len(x), T)
    with warnings.catch_warnings(record=True, action="always") as caught, np.errstate(all="ignore"):
        try:
            if rho is None:
                rho = LIQUID_FILLING * density_limit(model, temperatures, x)
            model.check_range(temperatures, rho, x)
        except BREAKDOWNS as error:
            return [str(error)]
    return [str(each.message) for each in caught if issubclass(each.category, UserWarning)]


def explain(error: Exception, model: Model, T: float | None, x: Array) -> MixlibError:
    """The error as a MixlibError, which says first if T is outside the model's range."""
    if not isinstance(error, MixlibError):
        state = f"x = {x.tolist()}" if T is None else f"T = {T:g} K and x = {x.tolist()}"
        cause = error
        error = ConvergenceError(f"the calculation broke down at {state} ({error})")
        error.__cause__ = cause
    complaint = ""
    if T is not None and not isinstance(error, InputError):
        # The species may part, so each must be within range as well as their mixture.
        complaints = range_complaints(model, T, np.vstack([x, np.eye(len(x))[x > 0]]))
        complaint = f"{complaints[0]}; " if complaints else ""
    if complaint or OUTSIDE in str(error):
        error.args = (OUTSIDE + complaint + str(error).replace(OUTSIDE, "").replace(complaint, ""),)
    return error


@contextmanager
def solving(model: Model, T: float | None, x: Array) -> Iterator[None]:
    """Work on one state. Trial points may overflow in silence, and only a MixlibError leaves."""
    try:
        with np.errstate(all="ignore"):
            yield
    except BREAKDOWNS as error:
        refusal = explain(error, model, T, x)
        raise refusal from refusal.__cause__


def by_halves(
    solve: Callable[[Array], object], rows: Array, size: int = BLOCK
) -> Iterator[tuple[int, Exception]]:
    """Have a function solve rows, a block at a time. Gives each single row at which it raises."""
    blocks = [rows[first : first + size] for first in range(0, len(rows), size)]
    while blocks:
        block = blocks.pop(0)
        try:
            with np.errstate(all="ignore"):
                solve(block)
        except BREAKDOWNS as error:
            if len(block) == 1:
                yield block[0], error
            else:
                blocks[:0] = np.array_split(block, 2)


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

    def judge(self, T: Array, rho: Array, x: Array) -> Array:
        """Which rows of phases, (row, phase), have no density or are refused as answers."""
        failed = np.isnan(rho.sum(axis=1))

        def check(rows: Array) -> None:
            each_T = T[rows].repeat(rho.shape[1])
            check_answer(self.model, each_T, rho[rows].ravel(), x[rows].reshape(len(each_T), -1))

        for row, error in by_halves(check, np.flatnonzero(~failed), len(T) + 1):
            self.add(error, None, x[row, 0])
            failed[row] = True
        return failed

    def warn(self, failed: Array | np.bool_, depth: int = 1) -> None:
        """Give the one warning, at the line that called the public function, `depth` up."""
        if self.first is not None:
            message = f"{failed.sum()} of {failed.size} states have no answer, and are NaN"
            warnings.warn(
                f"{message}. The first: {self.first}", MixlibWarning, stacklevel=2 + depth
            )
