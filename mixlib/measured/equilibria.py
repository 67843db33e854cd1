"""Sort a user's tie lines or bubble points into series, and set fits of them side by side."""

import textwrap
import warnings
from collections.abc import Mapping

import numpy as np
import pandas as pd

from mixlib.errors import InputError, MixlibWarning
from mixlib.inputs import Array, choose, positive
from mixlib.solve.fitting import Fit

ISOBAR_WIDTH = 0.03  # in ln p: the weather's range
NARROW = 0.1  # the median |y1 - x1| below which a given pressure hardly fixes the compositions
LISTED = 8  # failed rows whose reason is printed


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


def what_to_fit(data: pd.DataFrame, constants: pd.DataFrame, fit_to: str) -> tuple[str, dict]:
    """The `compare` and the `start` for `mixlib.fit`."""
    mixed = data[data["x1"].between(0, 1, "neither") | (data.get("y1", data["x1"]) != data["x1"])]
    if mixed.empty:
        raise InputError(f"all {len(data)} rows are of pure fluids, so there is no mixture to fit")
    choose("fit_to", fit_to or "pressure", {"composition": 0, "pressure": 0})
    if "y1" not in data:
        if fit_to == "composition":
            raise InputError("fit_to is 'composition', but bubble points compare only 'pressure'")
        fit_to = "pressure"
    elif not fit_to:
        gap = mixed["y1"] - mixed["x1"]
        liquids = data["T"].max() < constants["Tc"].min(skipna=False)
        narrow = gap.abs().median() < NARROW or gap.min() < 0 < gap.max()
        fit_to = "pressure" if liquids or narrow else "composition"
    if len(mixed) * (1 + ("y1" in data)) > 3:
        return fit_to, {"k12": 0.0, "l12": 0.0}
    warnings.warn("there are too few values for two parameters, so l12 = 0", MixlibWarning, 2)
    return fit_to, {"k12": 0.0}


def scores(fits: Mapping[str, Fit], rows: pd.Index | slice = slice(None)) -> pd.DataFrame:
    """Each fit's rms residuals in per cent, on those of the rows that every fit solves."""
    residuals = {name: pd.DataFrame(fit.residuals).loc[rows] for name, fit in fits.items()}
    failed = list({row for fit in fits.values() for row in fit.failed})
    return pd.DataFrame(
        {
            name: 100 * np.sqrt((table.drop(failed, errors="ignore") ** 2).mean())
            for name, table in residuals.items()
        }
    ).rename(lambda column: f"rms in {column} / {'%' if column == 'p' else 'mol %'}")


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
