"""The curves of A and B against 1/T (eq. 3), and whether the lines lie on them."""

import numpy as np
import pandas as pd
from scipy.special import fdtri

from mixlib.inputs import Array

# How rarely noise alone may raise the alarm. A file has dozens of curves, so this must be rare.
CHANCE = 1e-4
# Lines of three pressures know their own errors poorly. Even so, nobody puts this down to chance.
GLARING = 10.0  # standard errors
# Calculated densities have next to no errors, so the least bend would be many standard errors.
NEGLIGIBLE = 1e-3  # of the change over all the temperatures


def polynomial(T: Array, degree: int) -> tuple[Array, Array]:
    """The powers of a centred 1/T, and the slopes against 1/T of all but the constant."""
    degree = min(degree, len(T) - 1)
    scale = np.ptp(1 / T)
    powers = np.vander((1 / T - np.mean(1 / T)) / scale, degree + 1, increasing=True)
    slopes = powers[:, :-1] * np.arange(1, degree + 1) / scale
    return powers, slopes


def widen_errors(lines: pd.DataFrame, degree: int) -> pd.DataFrame:
    """The lines, with errors that cover their scatter about the curves of their composition.

    The scatter about one line cannot show a fault that shifts or tilts the whole of it. The new
    column `widening` is the factor on both errors, and is 1 where the lines follow the curves.
    """
    widening = np.ones(len(lines))
    for rows in lines.groupby("series").indices.values():
        if len(rows) > degree + 1:  # or the curve passes through them all
            series = lines.iloc[rows]
            widening[rows] = max(_misfit(series, name, degree) for name in ("A", "B"))
    return lines.assign(
        A_error=lines["A_error"] * widening,
        B_error=lines["B_error"] * widening,
        AB_covariance=lines["AB_covariance"] * widening**2,
        widening=widening,
    )


def _misfit(series: pd.DataFrame, name: str, degree: int) -> float:
    """The rms miss of the curve in standard errors, or 1 if it is negligible or may be chance."""
    values = series[name].to_numpy()
    variances = series[f"{name}_error"].to_numpy() ** 2
    powers, _ = polynomial(series["T"].to_numpy(), degree)
    solve = np.linalg.pinv(powers)
    misses = values - powers @ (solve @ values)
    leverage = np.einsum("nk,kn->n", powers, solve)
    expected = np.sum((1 - leverage) * variances)
    if np.abs(misses).max() <= NEGLIGIBLE * np.ptp(values) or expected == 0:
        return 1.0
    ratio = np.sqrt(np.sum(misses**2) / expected)
    # Its square has Fisher's distribution, as the errors are themselves estimates.
    curve_freedom = len(values) - degree - 1
    line_freedom = np.sum(series["pressures"] - 2)
    limit = np.sqrt(fdtri(curve_freedom, line_freedom, 1 - CHANCE))
    return float(ratio) if ratio > min(limit, GLARING) else 1.0
