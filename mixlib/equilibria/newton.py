"""Newton's method on many small systems at once, and the equations of coexisting phases."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from mixlib.equilibria.phases import Phases, advance, evaluate, filling, largest, total
from mixlib.inputs import Array
from mixlib.model import Model

# Both take the unknowns of the rows still at work, and those rows' positions.
System = Callable[[Array, Array], tuple[Array, Array]]  # gives residuals and their Jacobian
Move = Callable[[Array, Array, Array], Array]  # also takes the step, and gives the new unknowns


def solve_linear(matrices: Array, vectors: Array) -> Array:
    """One solution a row, and NaN where the matrix is singular."""
    try:
        return np.linalg.solve(matrices, vectors[..., None])[..., 0]
    except np.linalg.LinAlgError:
        regular = np.abs(np.linalg.det(matrices)) > 0
        solutions = np.full(vectors.shape, np.nan)
        for row in np.flatnonzero(regular):
            with suppress(np.linalg.LinAlgError):
                solutions[row] = np.linalg.solve(matrices[row], vectors[row])
        return solutions


def newton(
    system: System, move: Move, start: Array, iterations: int = 30, tolerance: float = 1e-7
) -> tuple[Array, Array, Array]:
    """The solutions, which of them converged, and their last Jacobians.

    A step below the tolerance is still taken, which leaves an error of about its square.
    """
    z, rows = start.copy(), np.flatnonzero(np.isfinite(start).all(axis=1))
    converged, jacobians = np.zeros(len(z), dtype=bool), np.full(z.shape + z.shape[1:], np.nan)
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
            z[rows] = current = move(current, rows, step)
    return z, converged, jacobians


def coexistence(phases: Phases) -> tuple[Array, Array]:
    """The mismatch in ln f and pressure of each phase with the first, and its Jacobian."""
    rows, number, count = phases.x.shape
    values = np.concatenate([phases.ln_f, phases.pressure[..., None]], axis=-1)
    residual, slopes = values[:, 1:] - values[:, :1], phases.slopes
    jacobian = np.zeros((rows, number - 1, count + 1, number, count))
    jacobian[:, :, :, 0] = -slopes[:, :1]
    for other in range(1, number):
        jacobian[:, other - 1, :, other] = slopes[:, other]
    scale = phases.rho[:, 1:] + phases.rho[:, :1]
    residual[..., -1] /= scale
    jacobian[:, :, -1] /= scale[..., None, None]
    equations = (number - 1) * (count + 1)
    return residual.reshape(rows, equations), jacobian.reshape(rows, equations, number * count)


def tie_line(phases: Phases) -> tuple[Array, Array]:
    """The same for two phases of a binary, in a form that converges from further away.

    By Gibbs-Duhem and the trapezoid rule, Δp is Σ ρ_i·Δln f_i with the mean ρ_i of both phases, up
    to the cube of the tie line's length. So for alike phases the pressure's equation all but
    repeats the others. Here that sum is taken from it, which leaves the roots as they are.
    """
    rows, response = len(phases.x), phases.response
    # Each ρ_i over the sum of both densities, which is the scale of the pressure.
    scale = total(phases.rho)
    shares = phases.x * (phases.rho / scale[:, None])[..., None]
    first, second = shares[:, 0], shares[:, 1]
    residual = np.empty((rows, 3))
    residual[:, :2] = mismatch = phases.ln_f[:, 1] - phases.ln_f[:, 0]
    trapezoid = total((first + second) * mismatch) / 2
    residual[:, 2] = (phases.pressure[:, 1] - phases.pressure[:, 0]) / scale - trapezoid

    jacobian = np.empty((rows, 3, 2, 2))  # at first by each phase's ln ρ_i
    jacobian[:, :2, 0] = -response[:, 0]
    jacobian[:, :2, 1] = response[:, 1]
    through_fugacities = ((second - first)[:, None, None] @ response)[:, :, 0]
    jacobian[:, 2] = (through_fugacities - shares * mismatch[:, None]) / 2
    dilation = total(jacobian)
    jacobian[..., 1] = jacobian[..., 0] - dilation * phases.x[:, None, :, 0]
    jacobian[..., 0] = dilation
    return residual, jacobian.reshape(rows, 3, 4)


def pressure_mismatch(phases: Phases, pressure: Array) -> tuple[Array, Array]:
    """The miss of the thinnest phase in p/ρRT, and its derivatives by all the phases' w."""
    rows, number, count = phases.x.shape
    thinnest = np.arange(rows), phases.rho.argmin(axis=1)
    rho = phases.rho[thinnest]
    slopes = np.zeros((rows, number, count))
    slopes[thinnest] = phases.slopes[thinnest][:, -1] / rho[:, None]
    return (phases.pressure[thinnest] - pressure) / rho, slopes.reshape(rows, number * count)


def held(phases: Phases, pressure: Array | None) -> tuple[Array, Array]:
    """The equations of two phases, closed by the first one's composition or a binary's pressure.

    A row with a pressure of NaN holds its composition, which needs only a step of zero.
    """
    residual, jacobian = coexistence(phases)
    rows, _, count = phases.x.shape
    if count == 1:  # a pure fluid has no freedom left
        return residual, jacobian
    closure = np.zeros((rows, count - 1))
    closure_slopes = np.tile(np.eye(2 * count)[1:count], (rows, 1, 1))
    if pressure is not None:
        given = np.isfinite(pressure)
        miss, slopes = pressure_mismatch(phases, pressure)
        closure[given, 0] = miss[given]
        closure_slopes[given, 0] = slopes[given]
    return np.hstack([residual, closure]), np.hstack([jacobian, closure_slopes])


def phase_move(model: Model, T: Array | float, count: int) -> Move:
    """Safe steps for unknowns that are phases laid end to end. T may have one value a row."""

    def move(z: Array, rows: Array, step: Array) -> Array:
        shape, temperature = (len(z), -1, count), T[rows, None] if isinstance(T, np.ndarray) else T
        return advance(model, temperature, z.reshape(shape), step.reshape(shape)).reshape(z.shape)

    return move


def solve_pairs(
    model: Model, T: Array, w: Array, pressure: Array | None = None, rough: bool = False
) -> tuple[Array, Array]:
    """Tie lines from guesses shaped (row, 2, n), and which are two distinct, sound phases.

    A `rough` search is as accurate, but quicker to give up, as right next to a critical point.
    """
    if np.isnan(w).all():
        return w.copy(), np.zeros(len(w), dtype=bool)
    count, central = w.shape[-1], not rough

    def system(z: Array, rows: Array) -> tuple[Array, Array]:
        pairs = z.reshape(-1, 2, count)
        phases = evaluate(model, T[rows, None], pairs, central)
        residual, jacobian = held(phases, None if pressure is None else pressure[rows])
        merging = separation(pairs) < (5e-3 if rough else 1e-4)  # on its way to two equal phases
        residual[merging] = np.nan
        return residual, jacobian

    z, solved, _ = newton(
        system, phase_move(model, T, count), w.reshape(-1, 2 * count), 20 if rough else 40
    )
    w = z.reshape(w.shape)
    solved[solved] = sound(model, T[solved], w[solved], central)
    return w, solved


def sound(model: Model, T: Array, w: Array, central: bool = True) -> Array:
    """Which rows of phases are outside the spinodal, within the model, and at p above zero."""
    if not len(w):
        return np.zeros(0, dtype=bool)
    phases = evaluate(model, T[:, None], w, central)
    each = (phases.stiffness > 0) & (filling(model, T[:, None], w) < 1)
    return each.all(axis=1) & (phases.common_pressure > 0)


def separation(pairs: Array) -> Array:
    """How far apart two phases are."""
    return largest(np.abs(pairs[..., 0, :] - pairs[..., 1, :]))
