"""What the searches at a held pressure share: where to look, and the temperature of a density."""

from bisect import bisect_left

import numpy as np
from scipy.optimize.elementwise import find_root

from mixlib.constants import R
from mixlib.equilibria.boiling import rough_boiling_point
from mixlib.equilibria.coexistence import Held
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.critical_point import CriticalPoint
from mixlib.properties.derivatives import helmholtz_and_compressibility
from mixlib.properties.failures import range_complaints

HOTTEST = 3.0  # searches end at this multiple of the highest critical temperature
# A fitted equation still has a true liquid down to this share of its coldest trusted temperature.
REACH = 0.62
NODES = 9  # temperatures tried for each density


def coldest_of_interest(critical: list[CriticalPoint], p: Array | float) -> Array:
    """Well below every boiling point, to allow for an azeotrope, and below most freezing points."""
    lowest_boiling = np.min([rough_boiling_point(point, p) for point in critical], axis=0)
    return np.minimum(0.8 * lowest_boiling, 0.45 * max(point.T for point in critical))


def coldest_trusted(model: Model, x: Array, warm: float) -> float:
    """The temperature below which the model warns of more, in a liquid x, than at `warm`, or 0."""
    T = np.geomspace(warm, warm / 50, 1025)

    def complaints(T: float) -> int:
        return len(range_complaints(model, T, x[None]))

    allowed = complaints(warm)
    if complaints(T[-1]) <= allowed:
        return 0.0
    return T[bisect_left(T, allowed + 1, key=complaints) - 1]


def temperatures(
    model: Model,
    held: Held,
    rho: Array,
    x: Array,
    span: tuple[Array | float, float],
    tolerance: float = 1e-7,
) -> Array:
    """For rows of densities: the held T, or the highest within a span that gives the held p.

    Where that would lie outside the span, it is the nearer end.
    """
    if held.p is None:
        return np.full(len(rho), held.T)
    ideal = held.p / (R * rho)

    def excess(T: Array, rows: Array) -> Array:
        """Of the model's pressure over p, in units of ρR, which makes it nearly straight in T."""
        fluids = x.take(rows, axis=0)
        limit = np.real(model.max_density(T, fluids))
        fits = rho[rows] < limit
        _, Z = helmholtz_and_compressibility(model, T, np.where(fits, rho[rows], limit / 2), fluids)
        return np.where(fits, Z * T - ideal[rows], 1e6 * T)

    coldest, hottest = span
    rows = np.arange(len(rho))
    nodes = hottest * np.full(len(rho), coldest / hottest) ** np.linspace(0, 1, NODES)[:, None]
    short = excess(nodes, np.tile(rows, (NODES, 1))) < 0
    T = np.where(short[0], hottest, coldest)
    cold = short.argmax(axis=0)
    rows = np.flatnonzero(cold)
    bracket = nodes[cold[rows], rows], nodes[cold[rows] - 1, rows]
    roots = find_root(excess, bracket, args=(rows,), tolerances={"frtol": tolerance}).x
    T[rows] = np.fmax(roots, bracket[0])
    return T
