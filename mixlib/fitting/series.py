"""Sort a user's tie lines or bubble points into series, and set fits of them side by side."""

import textwrap
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from mixlib.errors import InputError, MixlibWarning
from mixlib.fitting.least_squares import Fit
from mixlib.inputs import Array, choose, positive
from mixlib.mixture import Mixture

ISOBAR_WIDTH = 0.03  # in ln p: the weather's range
NARROW = 0.1  # the median |y1 - x1| below which a given pressure hardly fixes the compositions
LISTED = 8  # failed rows whose reason is printed
RESIDUALS = {"p": "Δp / %", "x1": "Δx₁ / mol %", "y1": "Δy₁ / mol %"}


def _bins(values: Array, width: float) -> Array:
    """Number runs of values narrower than `width`. Unlike clusters, they exist in any data."""
    starts = [values.min()]
    for value in np.unique(values):
        if value - starts[-1] >= width:
            starts.append(value)
    return np.searchsorted(starts, values, side="right") - 1


def series(data: pd.DataFrame, temperature_tolerance: float) -> tuple[str, list[pd.DataFrame]]:
    """What varies along a series ("p" on isotherms, "T" on isobars), and the rows of each."""
    width = float(positive("the temperature tolerance", temperature_tolerance))
    isotherms = _bins(data["T"].to_numpy(), width)
    isobars = _bins(np.log(data["p"].to_numpy()), ISOBAR_WIDTH)
    isobaric = isobars.max() + 1 <= min(isotherms.max() / 2, len(data) / 3)
    along, labels = ("T", isobars) if isobaric else ("p", isotherms)
    return along, [rows.sort_values(along) for _, rows in data.groupby(labels)]


def what_to_fit(data: pd.DataFrame, mixture: Mixture, fit_to: str) -> dict[str, Any]:
    """The arguments `start`, `data` and `compare` of `mixlib.fit`."""
    fractions = data.reindex(columns=["x1", "y1"])
    mixed = ((fractions > 0) & (fractions < 1)).any(axis=1)
    gap = fractions["y1"] - fractions["x1"]
    if not mixed.any():
        raise InputError(f"all {len(data)} rows are of pure fluids, so there is no mixture to fit")
    ways = ["composition", "pressure"] if "y1" in data else ["pressure"]
    if not fit_to:
        liquids = mixture.Tc is not None and data["T"].max() < np.min(mixture.Tc)
        wide = gap[mixed].dropna().abs().median() >= NARROW and not gap.min() < 0 < gap.max()
        fit_to = "composition" if wide and not liquids else "pressure"
    choose(f"for {data.attrs['kind']}, fit_to", fit_to, dict.fromkeys(ways))
    start = {"k12": 0.0, "l12": 0.0}
    if fractions[mixed].count().sum() < 4:
        warnings.warn("there are too few values for two parameters, so l12 = 0", MixlibWarning, 2)
        del start["l12"]
    return {"start": start, "data": data, "compare": fit_to}


def failures(fits: Mapping[str, Fit]) -> list[int]:
    """The rows that any of the fits could not solve."""
    return sorted({row for fit in fits.values() for row in fit.failed})


def scores(fits: Mapping[str, Fit], rows: pd.Index) -> pd.DataFrame:
    """Each fit's rms residuals in per cent, on those of the rows that every fit solves."""
    solved = rows.difference(failures(fits))
    squares = {name: pd.DataFrame(fit.residuals).loc[solved] ** 2 for name, fit in fits.items()}
    rms = pd.DataFrame({name: 100 * table.mean() ** 0.5 for name, table in squares.items()})
    return rms.rename(RESIDUALS).add_prefix("rms ", axis=0)


def parameters(fits: Mapping[str, Fit]) -> pd.DataFrame:
    """Each fit's parameters with their standard errors, and the correlation of two."""
    table: dict[str, dict[str, float]] = {}
    for name, fit in fits.items():
        column = table[name] = {}
        for key, value in fit.parameters.items():
            column |= {key: value, f"standard error of {key}": fit.standard_errors[key]}
        if len(fit.parameters) == 2:
            column["correlation"] = fit.correlations[0, 1]
    return pd.DataFrame(table)


def print_failures(fits: Mapping[str, Fit], data: pd.DataFrame) -> None:
    """Name every row that a fit could not solve, counting the file's data rows from 1."""
    for name, fit in fits.items():
        print(f"{name}: {len(fit.failed)} of {len(data)} rows failed")
        for row in list(fit.failed)[:LISTED]:
            print(f"  row {row + 1}: {fit.failed[row]}")
        if others := ", ".join(str(row + 1) for row in list(fit.failed)[LISTED:]):
            print(textwrap.fill(f"  and rows {others}", 100, subsequent_indent="  "))
