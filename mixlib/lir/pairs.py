"""From the lines of the regularity to pair potentials (eqs. 3, 4 and 7-10).

A and B of one line are so strongly correlated that errors mean nothing without their covariance.
So each pair of quantities here travels with its `moments`: two variances and the covariance.
"""

from statistics import mean

import numpy as np
import pandas as pd
from scipy.special import fdtri

from mixlib.constants import PER_CUBIC_ANGSTROM, R
from mixlib.inputs import Array

# The paper's tables only come out if eq. 4's ε/k, already in K, is divided by this number.
STRAY_FACTOR = 8.314
# How rarely noise alone may widen the errors. A file has dozens of curves, so this must be rare.
CHANCE = 1e-4
# Lines of three pressures know their own errors poorly. Even so, nobody puts this down to chance.
GLARING = 10.0  # standard errors
# Calculated densities have next to no errors, so the least bend would be many standard errors.
NEGLIGIBLE = 1e-3  # of the change over all the temperatures

ERRORS = ["A_error", "B_error", "AB_covariance"]
UNLIKE = ["T", "x1", "B12", "ratio12", "B12_error", "ratio12_error"]
MEAN = ["T", "B12", "ratio12", "B12_spread", "ratio12_spread", "compositions"]


def _moments(lines: pd.DataFrame) -> Array:
    return lines[ERRORS].to_numpy().T ** [[2], [2], [1]]


def _error(moments: Array, first: Array, second: Array) -> Array:
    """The standard error of a quantity, from its slopes in the two that the moments describe."""
    return np.sqrt(np.abs(np.sum(moments * [first**2, second**2, 2 * first * second], axis=0)))


def _curve(T: Array, degree: int) -> tuple[Array, Array]:
    """The matrices that turn values at T into their polynomial in 1/T, and into its slopes."""
    powers = np.vander(T.mean() / T - 1, min(degree + 1, len(T)), increasing=True)
    solve = np.linalg.pinv(powers)
    return powers @ solve, T.mean() * powers[:, :-1] * np.arange(1, len(solve)) @ solve[1:]


def widen_errors(lines: pd.DataFrame, degree: int) -> pd.DataFrame:
    """The lines, with errors that cover their scatter about the curves of their composition.

    The scatter about one line cannot show a fault that shifts or tilts the whole of it. The
    `widening` is the rms miss of the curves in standard errors, unless that may be chance.
    """
    lines = lines.assign(widening=1.0)
    for _, series in lines.groupby("series"):
        if (freedom := len(series) - degree - 1) > 0:
            smooth, _ = _curve(series["T"].to_numpy(), degree)
            values = series[["A", "B"]].to_numpy()
            misses = values - smooth @ values
            expected = _moments(series)[:2] @ (1 - smooth.diagonal())
            bent = (np.abs(misses).max(axis=0) > NEGLIGIBLE * np.ptp(values, axis=0)) & (
                expected > 0
            )
            ratio = np.max(np.sum(misses**2, axis=0)[bent] / expected[bent], initial=0)
            # The ratio has Fisher's distribution, as the errors are themselves estimates.
            if ratio > min(fdtri(freedom, sum(series["pressures"] - 2), 1 - CHANCE), GLARING**2):
                lines.loc[series.index, "widening"] = np.sqrt(ratio)
    lines[ERRORS] *= lines[["widening"]].to_numpy() ** [1, 1, 2]
    return lines


def unlike_parameters(lines: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Eq. 10 solved for each mixture's line; and by level, the average as a line of its own."""
    T, x1, A, B = lines[["T", "x1", "A", "B"]].to_numpy().T
    ratio, moments = A / B, _moments(lines)
    _, B_variance, covariance = moments
    values = np.column_stack([B, ratio])
    ratio_variance = _error(moments, 1 / B, -ratio / B) ** 2
    moments = np.column_stack([B_variance, ratio_variance, (covariance - ratio * B_variance) / B])
    each, means = np.full((len(lines), 4), np.nan), {}
    for level, rows in lines.groupby("level").indices.items():
        if len(rows) > 2 and x1[rows[0]] == 0 and x1[rows[-1]] == 1:
            x = x1[rows[1:-1], None]
            share = 2 * x * (1 - x)  # of unlike pairs
            solve = np.hstack([-((1 - x) ** 2), np.eye(len(x)), -(x**2)]) / share
            estimates = solve @ values[rows]
            each[rows[1:-1]] = np.hstack([estimates, np.sqrt(solve**2 @ moments[rows, :2])])
            # The least-squares average: a dilute mixture has few unlike pairs, and so little say.
            say = share.ravel() ** 2 / np.sum(share**2)
            average = say @ estimates
            spread = np.sqrt(say @ (estimates / average - 1) ** 2)
            carried = (say @ solve) ** 2 @ moments[rows]
            means[level] = [mean(T[rows]), *average, *spread, len(x), *carried]
    unlike = pd.DataFrame(np.column_stack([T, x1, each]), columns=UNLIKE).dropna()
    line = pd.DataFrame(means, [*MEAN, *ERRORS]).T
    B, ratio = line[["B12", "ratio12"]].to_numpy().T
    B_variance, _, covariance = moments = line[ERRORS].to_numpy().T
    line[ERRORS] = np.column_stack(
        [_error(moments, ratio, B), np.sqrt(B_variance), ratio * B_variance + B * covariance]
    )
    return unlike, line.assign(A=ratio * B, B=B, level=line.index, series=0)


def potentials(lines: pd.DataFrame, degree: int) -> pd.DataFrame:
    """Local slopes against 1/T (eq. 3), and the pair potentials that they imply (eqs. 4 and 9).

    A series needs lines at two temperatures or more.
    """
    lines = lines[lines.duplicated("series", keep=False)]
    T, A, B = lines[["T", "A", "B"]].to_numpy().T
    slopes, moments = np.array([-A, B]), _moments(lines)
    for rows in lines.groupby("series").indices.values():
        _, slope = _curve(T[rows], degree)
        slopes[:, rows] @= slope.T
        moments[:, rows] @= slope.T**2
    # Without both attraction and repulsion there is no well. The notes of the fit say so.
    pull, push = np.where(slopes.min(axis=0) > 0, slopes, np.nan)
    return lines.filter(["level", "T", "x1"]).assign(
        A_prime=R * slopes[0],
        B_prime=R * slopes[1],
        sigma=np.cbrt(np.sqrt(push / (2 * pull)) / PER_CUBIC_ANGSTROM),
        epsilon_consistent=2 * pull**2 / push,
        epsilon_paper=2 * pull**2 / push / STRAY_FACTOR,
        sigma_relative_error=_error(moments, 1 / pull, 1 / push) / 6,
        epsilon_relative_error=_error(moments, 2 / pull, 1 / push),
    )
