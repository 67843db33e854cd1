"""Fit (Z - 1)v² = A + Bρ² to each isotherm (eq. 2)."""

from statistics import mean

import numpy as np
import pandas as pd

from mixlib.constants import R
from mixlib.inputs import Array

# (∂p/∂ρ)/RT is 1 in an ideal gas, and about 2 in argon at its Boyle density near its critical
# temperature. It tells gas from dense fluid without any constant of the substance.
LEAST_STIFFNESS = 2.0
LEAST_STEP_IN_Z = 5e-3  # about 0.1 MPa in an organic liquid
SET_POINT_SCATTER = 0.01  # of the pressure


def average_repeats(T: Array, p: Array, rho: Array, *quantities: Array) -> list[Array]:
    """The mean of each quantity at each state of one isotherm, by rising pressure.

    Pressures are repeats of one state if they differ too little to move Z, as the weather's
    changes in 1 atm do, or by no more than a pump misses its set point.
    """
    least_step = LEAST_STEP_IN_Z * R * T.mean() * rho.min()
    starts = [p.min()]
    for pressure in np.unique(p):
        if pressure > starts[-1] + max(least_step, SET_POINT_SCATTER * abs(starts[-1])):
            starts.append(pressure)
    states = np.digitize(p, starts[1:])
    return [np.bincount(states, values) / np.bincount(states) for values in quantities]


def gas_like(T: Array, p: Array, rho: Array) -> Array:
    """Which points of one isotherm are too compressible for the regularity."""
    order = np.argsort(rho)
    pressure, density = p[order], rho[order]
    # Secants over 5 % in density, or over all that is left, so that noise cannot decide.
    end = np.searchsorted(density, 1.05 * density)
    start = np.arange(len(rho)).clip(max=end.argmax())
    end = end.clip(max=len(rho) - 1)
    rise = pressure[end] - pressure[start]
    ideal_rise = R * T.mean() * (density[end] - density[start])
    soft = (rise >= 0) & (rise < LEAST_STIFFNESS * ideal_rise)
    soft[-1] = soft[-2]  # The densest point has no denser one to go by.
    # A secant from a vapour to a compressed liquid can be steep, but the density doubles on it.
    soft |= density[end] > 2 * density
    return rho <= density[soft].max(initial=0)  # Whatever is thinner than a gas is a gas too.


def ordinate(T: Array, p: Array, rho: Array) -> Array:
    """(Z - 1)v², the left side of eq. 2."""
    return (p / (rho * R * T) - 1) / rho**2


def fit_isotherms(points: pd.DataFrame, drop_gas_like: bool) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The line of each `series` (composition) and `level` (temperature), and the points marked."""
    states = points[["T", "p", "rho"]].to_numpy().T
    T, p, rho = states
    x1 = points.groupby("series")["x1"].median()
    across, height = rho**2, ordinate(T, p, rho)
    soft = np.zeros(len(T), bool)
    isotherm = np.full(len(T), -1)
    deviation = np.full(len(T), np.nan)
    lines: list[dict[str, float]] = []
    for (series, level), rows in sorted(points.groupby(["series", "level"]).indices.items()):
        (pressures,) = average_repeats(*states[:, rows], p[rows])
        if len(pressures) > 1:
            soft[rows] = gas_like(*states[:, rows])
        rows = rows[~soft[rows]] if drop_gas_like else rows
        if len(rows) < 3:
            continue
        # Repeats agree with each other, which says nothing of the line.
        x, y = average_repeats(*states[:, rows], across[rows], height[rows])
        if len(x) < 3 or np.allclose(x, x[0], rtol=1e-7):
            continue
        (B, A), covariance = np.polyfit(x, y, 1, cov=True)
        if B <= 0 and drop_gas_like:  # Only a gas has a negative B.
            continue
        residual = height[rows] - A - B * across[rows]
        rate = -3 * height[rows] - 1 / across[rows] - 2 * B * across[rows]  # ∂residual/∂ln ρ
        isotherm[rows], deviation[rows] = len(lines), residual / rate
        line = {
            "T": mean(T[rows]),
            "x1": x1[series],
            "A": A,
            "B": B,
            "r_squared": np.corrcoef(x, y)[0, 1] ** 2,
            "A_error": np.sqrt(covariance[1, 1]),
            "B_error": np.sqrt(covariance[0, 0]),
            "AB_covariance": covariance[0, 1],
            "deviation": np.sqrt(np.mean(deviation[rows] ** 2)),
            "points": len(rows),
            "pressures": len(x),
        }
        lines.append(line | {"series": series, "level": level})
    return pd.DataFrame(lines), points.assign(isotherm=isotherm, gas_like=soft, deviation=deviation)
