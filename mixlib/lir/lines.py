"""Fit (Z - 1)v² = A + Bρ² to each isotherm (eq. 2)."""

import numpy as np
import pandas as pd

from mixlib.constants import R
from mixlib.inputs import Array

# (∂p/∂ρ)/RT is 1 in an ideal gas, and about 2 in argon at its Boyle density near its critical
# temperature. It tells gas from dense fluid without any constant of the substance.
LEAST_STIFFNESS = 2.0
LEAST_STEP_IN_Z = 5e-3  # about 0.1 MPa in an organic liquid
SET_POINT_SCATTER = 0.01  # of the pressure


def number_states(T: Array, p: Array, rho: Array) -> Array:
    """Number the states of one isotherm by rising pressure. Repeats of a state share a number.

    Pressures are repeats if they differ too little to move Z, as the weather's changes in 1 atm
    do, or by no more than a pump misses its set point.
    """
    least_step = LEAST_STEP_IN_Z * R * T.mean() * rho.min()
    starts = [p.min()]
    for pressure in np.unique(p):
        if pressure > starts[-1] + max(least_step, SET_POINT_SCATTER * abs(starts[-1])):
            starts.append(pressure)
    return np.searchsorted(starts, p, side="right") - 1


def state_means(states: Array, values: Array) -> Array:
    return np.bincount(states, values) / np.bincount(states)


def gas_like(T: Array, p: Array, rho: Array) -> Array:
    """Which points of one isotherm are too compressible for the regularity."""
    order = np.argsort(rho)
    pressure, density = p[order], rho[order]
    # Secants over 5 % in density, or over all that is left, so that noise cannot decide.
    end = np.searchsorted(density, 1.05 * density)
    start = np.minimum(np.arange(len(rho)), np.argmax(end == len(rho)))
    end = np.minimum(end, len(rho) - 1)
    rise = pressure[end] - pressure[start]
    ideal_rise = R * T.mean() * (density[end] - density[start])
    soft = (rise >= 0) & (rise < LEAST_STIFFNESS * ideal_rise)
    soft[-1] = soft[-2]  # The densest point has no denser one to go by.
    # A secant from a vapour to a compressed liquid can be steep, but the density doubles on it.
    soft |= density[end] > 2 * density
    return rho <= density[soft].max(initial=0)  # Whatever is thinner than a gas is a gas too.


def centre(values: Array) -> float:
    """The mean, free of round-off where all the values agree."""
    return values.min() + np.mean(values - values.min())


def ordinate(T: Array, p: Array, rho: Array) -> Array:
    """(Z - 1)v², the left side of eq. 2."""
    return (p / (rho * R * T) - 1) / rho**2


@np.errstate(all="ignore")  # A line that is not finite is left out by the caller.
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
        "pressures": len(x),
    }
    return line, deviation


def fit_isotherms(points: pd.DataFrame, drop_gas_like: bool) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The line of each `series` (composition) and `level` (temperature), and the points marked."""
    T, p, rho = (points[name].to_numpy() for name in ("T", "p", "rho"))
    x1 = points.groupby("series")["x1"].median()
    soft, isotherm, deviation = np.zeros(len(T), bool), np.full(len(T), -1), np.full(len(T), np.nan)
    lines: list[dict[str, float]] = []
    for (series, level), rows in sorted(points.groupby(["series", "level"]).indices.items()):
        if number_states(T[rows], p[rows], rho[rows]).any():
            soft[rows] = gas_like(T[rows], p[rows], rho[rows])
        rows = rows[~soft[rows]] if drop_gas_like else rows
        if len(np.unique(rho[rows])) < 2:
            continue
        line, distance = fit_line(T[rows], p[rows], rho[rows])
        dense = line["B"] > 0 or not drop_gas_like  # Only a gas has a negative B.
        if line["pressures"] >= 3 and dense and np.isfinite(list(line.values())).all():
            isotherm[rows], deviation[rows] = len(lines), distance
            labels = {"series": series, "level": level}
            lines.append({"T": line["T"], "x1": x1[series]} | line | labels)
    return pd.DataFrame(lines), points.assign(isotherm=isotherm, gas_like=soft, deviation=deviation)
