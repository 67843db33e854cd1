"""Newton's method on many small systems at once."""

from collections.abc import Callable

import numpy as np

from mixlib.inputs import Array

# From the unknowns of the rows still at work, and those rows' positions: residuals and Jacobians.
System = Callable[[Array, Array], tuple[Array, Array]]
Move = Callable[[Array, Array], Array]  # from the unknowns and a step: the new unknowns


def solve_linear(matrices: Array, vectors: Array) -> Array:
    """One solution a row, and NaN where the matrix is singular."""
    try:
        return np.linalg.solve(matrices, vectors[..., None])[..., 0]
    except np.linalg.LinAlgError:
        singular = np.linalg.slogdet(matrices).sign == 0
        regular = np.where(singular[:, None, None], np.eye(vectors.shape[1]), matrices)
        solutions = np.linalg.solve(regular, vectors[..., None])[..., 0]
        return np.where(singular[:, None], np.nan, solutions)


def newton(
    system: System, move: Move, start: Array, iterations: int = 30, tolerance: float = 1e-7
) -> tuple[Array, Array, Array]:
    """The solutions, which of them converged, and their last Jacobians.

    A step below the tolerance is still taken, which leaves an error of about its square.
    """
    z = start.copy()
    rows = np.flatnonzero(np.isfinite(start).all(axis=1))
    converged = np.zeros(len(z), dtype=bool)
    jacobians = np.full(z.shape + z.shape[1:], np.nan)
    current = z[rows]
    close = np.zeros(len(rows), dtype=bool)
    for remaining in reversed(range(iterations)):
        if not rows.size:
            break
        residual, jacobian = system(current, rows)
        jacobians[rows] = jacobian
        step = solve_linear(jacobian, -residual)
        size = np.abs(step).max(axis=1)
        small = size < tolerance
        # Next to a critical point the step is amplified round-off, and the residual must decide.
        error = np.abs(residual).max(axis=1)
        done = small | (error < np.where(close, 1e-11, 1e-13))
        close = error < 1e-11
        (going,) = (~done & np.isfinite(size)).nonzero()
        if going.size < rows.size:
            converged[rows] = done
            z[rows] = np.where(small[:, None], current + step, current)
            rows, close = rows[going], close[going]
            current, step = current.take(going, axis=0), step.take(going, axis=0)
        if rows.size and remaining:  # nothing would test a move after the last iteration
            z[rows] = current = move(current, step)
    return z, converged, jacobians
