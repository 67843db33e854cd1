"""Read the simulations that ship in data/simulated. This needs no LAMMPS."""

import numpy as np
import pandas as pd

from mixlib.errors import InputError
from mixlib.resources import data_path

TEXT = {"figure": str, "flag": str}


def results(name: str) -> pd.DataFrame:
    """One row a state, with the compressibility factor Z added. A sound state's flag is ""."""
    table = pd.read_csv(data_path("simulated", name, "results.csv"), dtype=TEXT)
    ideal = table["rho"] * table["T"]
    flag = table["flag"].fillna("")
    trouble = flag.str.contains("two phases|frozen|negative pressure|drifting|failed")
    return table.assign(
        Z=table["p"] / ideal, Z_err=table["p_err"] / ideal, flag=flag, single_phase=~trouble
    )


def equilibria() -> pd.DataFrame:
    """Bubble points (p, y1), and Henry's constants where x1 = 0. A flagged row is empty."""
    table = pd.read_csv(data_path("simulated", "equilibria", "bubble_points.csv"), dtype=TEXT)
    dilute = table["x1"] == 0
    table.loc[dilute, ["p", "p_err", "y1", "y1_err"]] = np.nan  # the pure solvent tests no rule
    table.loc[~dilute, ["henry", "henry_err"]] = np.nan
    return table.fillna({"flag": ""})


def structure(name: str, run: str, *, open_system: bool = False) -> pd.DataFrame:
    """g_ij(r) and local compositions of the row whose `run` column is given.

    In a closed box, what a particle draws near is missing far away, so g tends to 1 + O(1/N).
    That ruins integrals of r²(g − 1). `open_system` rescales g at each r by the density that is
    really left outside r, as Ganguly and van der Vegt proposed.
    """
    rows = results(name).query("run == @run")
    if rows.empty:
        raise InputError(f"the simulations {name!r} hold no run {run!r}")
    table = pd.read_csv(data_path("simulated", name, "structure", f"{run}.csv"))
    if open_system:
        state = rows.iloc[0]
        counts = {"1": state["particles1"], "2": state["particles"] - state["particles1"]}
        inside = 4 * np.pi / 3 * table["R"] ** 3 * state["rho"] / state["particles"]
        for i, j in ("11", "12", "22"):
            if counts[i] and counts[j]:
                found = np.cumsum(table[f"g{i}{j}"] * np.diff(inside, prepend=0))
                left = (1 - found - (i == j) / counts[j]) / (1 - inside)
                table[[f"g{i}{j}", f"g{i}{j}_err"]] /= left.to_numpy()[:, None]
    return table
