"""Sort measured densities into isotherms, and fit (Z - 1)v² = A + Bρ² to each (eq. 2)."""

import numpy as np
import pandas as pd

from mixlib.constants import R
from mixlib.errors import InputError
from mixlib.inputs import Array, finite, positive, require

# (∂p/∂ρ)/RT is 1 in an ideal gas, and about 2 in argon at its Boyle density near its critical
# temperature. It tells gas from dense fluid without any constant of the substance.
LEAST_STIFFNESS = 2.0
LEAST_STEP_IN_Z = 5e-3  # about 0.1 MPa in an organic liquid
SET_POINT_SCATTER = 0.01  # of the pressure


def checked_points(table: pd.DataFrame) -> pd.DataFrame:
    """The table's T, p, x1 and rho as floats, with its own row labels."""
    if not isinstance(table, pd.DataFrame):
        raise InputError(
            f"fit_lir takes a DataFrame, such as read_measurements gives, but got {table!r:.60}"
        )
    columns = list(table.columns)
    if any(columns.count(name) != 1 for name in ("T", "p", "x1", "rho")):
        raise InputError(
            "the linear isotherm regularity needs densities: one column each of T, p, x1 and rho, "
            f"but the table has {', '.join(map(str, columns)) or 'none'}"
        )
    if table.empty:
        raise InputError("the table has no rows")
    checks = {"T": positive, "p": finite, "x1": finite, "rho": positive}
    values = {name: check(name, table[name].to_numpy()) for name, check in checks.items()}
    x1 = values["x1"]
    require((x1 >= 0) & (x1 <= 1), x1, "x1 must lie between 0 and 1")
    return pd.DataFrame(values, index=table.index)


def group(name: str, values: Array, tolerance: float) -> Array:
    """Number the clusters of values, in rising order. A gap of `tolerance` starts a new one."""
    distinct, position = np.unique(values, return_inverse=True)
    starts = np.diff(distinct, prepend=-np.inf) >= tolerance * (1 - 1e-9)
    if name == "composition":  # A trace of the other species still makes a mixture.
        starts |= (distinct == 1) | (np.roll(distinct, 1) == 0)
    lowest, highest = distinct[starts], distinct[np.roll(starts, -1)]
    widest = np.argmax(highest - lowest)
    if highest[widest] - lowest[widest] > 4 * tolerance:
        raise InputError(
            f"the {name}s run from {lowest[widest]:g} to {highest[widest]:g} with no gap of "
            f"{tolerance:g}, so they form no isotherms; give another {name} tolerance"
        )
    return (np.cumsum(starts) - 1)[position]


def number_states(T: Array, p: Array, rho: Array) -> Array:
    """Number the states of one isotherm by rising pressure. Repeats of a state share a number.

    Pressures are repeats if they differ too little to move Z, as the weather's changes in 1 atm
    do, or by no more than a pump misses its set point.
    """
    least_step = LEAST_STEP_IN_Z * R * T.mean() * rho.min()
    rising = np.sort(p)
    starts = [rising[0]]
    while True:
        step = max(least_step, SET_POINT_SCATTER * abs(starts[-1]))
        following = np.searchsorted(rising, starts[-1] + step, side="right")
        if following == len(rising):
            return np.searchsorted(starts, p, side="right") - 1
        starts.append(rising[following])


def state_means(states: Array, values: Array) -> Array:
    return np.bincount(states, values) / np.bincount(states)


def count_pressures(T: Array, p: Array, rho: Array) -> int:
    return int(number_states(T, p, rho).max()) + 1 if len(p) else 0


def gas_like(T: Array, p: Array, rho: Array) -> Array:
    """Which points of one isotherm are too compressible for the regularity."""
    order = np.argsort(rho)
    pressure, density = p[order], rho[order]
    # Secants over 5 % in density, or over all that is left, so that noise cannot decide.
    end = np.searchsorted(density, 1.05 * density)
    start = np.minimum(np.arange(len(rho)), np.argmax(end == len(rho)))
    end = np.minimum(end, len(rho) - 1)
    rise, ideal_rise = (
        pressure[end] - pressure[start],
        R * T.mean() * (density[end] - density[start]),
    )
    soft = (rise >= 0) & (rise < LEAST_STIFFNESS * ideal_rise)
    soft[-1] = soft[-2]  # The densest point has no denser one to go by.
    return soft[np.argsort(order)]


def centre(values: Array) -> float:
    """The mean, free of round-off where all the values agree."""
    return values.min() + np.mean(values - values.min())


def ordinate(T: Array, p: Array, rho: Array) -> Array:
    """(Z - 1)v², the left side of eq. 2."""
    return (p / (rho * R * T) - 1) / rho**2


@np.errstate(all="ignore")  # A line that is not finite is reported by the caller.
def fit_line(T: Array, p: Array, rho: Array) -> tuple[dict[str, float], Array]:
    """Least squares for one isotherm, and how far each density is from the line, relatively.

    Repeats are averaged first. They agree with each other, which says nothing of the line.
    """
    every_x, every_y = rho**2, ordinate(T, p, rho)
    states = number_states(T, p, rho)
    x, y = state_means(states, every_x), state_means(states, every_y)
    spread = np.sum((x - x.mean()) ** 2)
    B = np.sum((x - x.mean()) * (y - y.mean())) / spread
    A = y.mean() - B * x.mean()
    residual = y - A - B * x
    variance = np.sum(residual**2) / (len(x) - 2)
    # How fast a point's residual changes with ln ρ, at fixed p and T
    rate = -3 * every_y - 1 / every_x - 2 * B * every_x
    deviation = (every_y - A - B * every_x) / rate
    line = {
        "T": centre(T),
        "A": A,
        "B": B,
        "r_squared": 1 - np.sum(residual**2) / np.sum((y - y.mean()) ** 2),
        "A_error": np.sqrt(variance * np.mean(x**2) / spread),
        "B_error": np.sqrt(variance / spread),
        "AB_covariance": -variance * x.mean() / spread,
        "deviation": np.sqrt(np.mean(deviation**2)),
        "points": len(rho),
    }
    return line, deviation


def fit_isotherms(points: pd.DataFrame, drop_gas_like: bool) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The line of each `series` (composition) and `level` (temperature), and the points marked."""
    T, p, rho = (points[name].to_numpy() for name in ("T", "p", "rho"))
    x1 = points.groupby("series")["x1"].median()
    soft, isotherm, deviation = np.zeros(len(T), bool), np.full(len(T), -1), np.full(len(T), np.nan)
    lines: list[dict[str, float]] = []
    for (series, level), rows in sorted(points.groupby(["series", "level"]).indices.items()):
        if count_pressures(T[rows], p[rows], rho[rows]) > 1:
            soft[rows] = gas_like(T[rows], p[rows], rho[rows])
        rows = rows[~soft[rows]] if drop_gas_like else rows
        pressures = count_pressures(T[rows], p[rows], rho[rows])
        if pressures < 3 or np.ptp(rho[rows]) == 0:
            continue
        line, distance = fit_line(T[rows], p[rows], rho[rows])
        if np.isfinite(list(line.values())).all():
            isotherm[rows], deviation[rows] = len(lines), distance
            labels = {"pressures": pressures, "series": series, "level": level}
            lines.append({"T": line["T"], "x1": x1[series]} | line | labels)
    return pd.DataFrame(lines), points.assign(isotherm=isotherm, gas_like=soft, deviation=deviation)
