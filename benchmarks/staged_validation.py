"""Check the shipped staged chemical potentials three ways: python -m benchmarks.staged_validation

Each check gives differences that should be zero, with their standard errors. It needs no LAMMPS.
"""

from itertools import pairwise

import numpy as np
import pandas as pd

import mixlib
from mixlib.simulate import shipped
from mixlib.simulate.coexistence import Phase
from mixlib.simulate.comparison import STATE, predict

COLUMNS = ["difference", "error"]


def staged_runs() -> pd.DataFrame:
    runs = [shipped.results(name) for name in ("equilibria/liquids", "hu_1983_staged")]
    return pd.concat(runs).drop_duplicates("run", ignore_index=True)


def against_insertion() -> pd.DataFrame:
    """μ2 − μ1 by stages, less that by insertion, wherever both insertions converged."""
    runs = staged_runs()
    difference = runs["exchange"] - (runs["mu2_inserted"] - runs["mu1_inserted"])
    errors = runs[["exchange_err", "mu1_inserted_err", "mu2_inserted_err"]]
    return pd.DataFrame(np.c_[difference, np.linalg.norm(errors, axis=1)], columns=COLUMNS).dropna()


def against_pure_fluid() -> pd.DataFrame:
    """μ of a pure liquid by stages from a small solute, less Kolafa and Nezbeda's."""
    runs = shipped.results("equilibria/liquids").query("x1 == 0")
    staged = runs["mu1_inserted"] + runs["exchange"]
    difference = staged - predict(mixlib.OneFluid, runs[STATE])["mu2"]
    error = np.hypot(runs["mu1_inserted_err"], runs["exchange_err"])
    return pd.DataFrame(np.c_[difference, error], columns=COLUMNS)


def gibbs_duhem_step(first: pd.Series, second: pd.Series) -> tuple[float, float]:
    """Σ x_i dμ_i/kT − dp/ρkT from one liquid to the next on an isotherm, and its standard error.

    It must be zero. A model obeys that exactly, so only the shift from it needs a trapezoid.
    """
    ends = Phase(first, mixlib.SizeCorrected), Phase(second, mixlib.SizeCorrected)
    weights = np.mean([[-1 / (end.rho * end.T), end.x1, 1 - end.x1] for end in ends], axis=0)
    start, stop = ends
    error = np.linalg.norm([end.noise @ weights for end in ends])
    return float(weights @ (stop.shift - start.shift)), float(error)


def gibbs_duhem() -> pd.DataFrame:
    """From each liquid to the next on its isotherm."""
    steps = [
        gibbs_duhem_step(first, second)
        for _, isotherm in shipped.results("equilibria/liquids").groupby("series")
        for (_, first), (_, second) in pairwise(isotherm.iterrows())
    ]
    return pd.DataFrame(steps, columns=COLUMNS)


CHECKS = against_insertion, against_pure_fluid, gibbs_duhem


def summary(check: pd.DataFrame) -> dict[str, float]:
    in_errors = check["difference"] / check["error"]
    mean, weight = np.average(check["difference"], weights=check["error"] ** -2, returned=True)
    return {
        "values": len(check),
        "within two errors": (in_errors.abs() <= 2).sum(),
        "rms, in errors": np.sqrt((in_errors**2).mean()),
        "median error": check["error"].median(),
        "weighted mean": mean,
        "its error": weight**-0.5,
    }


if __name__ == "__main__":
    table = pd.DataFrame({check.__name__: summary(check()) for check in CHECKS})
    print(table.T.to_string(float_format="{:.3g}".format))
