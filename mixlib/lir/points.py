"""A table of densities, checked, joined with the pure fluids' and sorted into isotherms."""

import numpy as np
import pandas as pd

from mixlib.constants import R
from mixlib.errors import InputError
from mixlib.fluid_table import UNNAMED, look_up
from mixlib.inputs import finite, positive, require

CHECKS = {"T": positive, "p": finite, "x1": finite, "rho": positive}
GREATEST_Z = 200  # squalane at 1 GPa stays below it
PURE_REACH = 1.25  # a line changes with its range, so a pure fluid's may not far outrun the table's


def checked_points(table: pd.DataFrame, **defaults: float) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The table's T, p, x1 and rho as floats, with its own row labels; and its components."""
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"fit_lir takes a DataFrame, as from read_measurements, not {table!r:.60}")
    if table.empty:
        raise InputError("the table has no rows")
    columns = defaults | dict(table.items())
    if any(name not in columns or list(table).count(name) > 1 for name in CHECKS):
        raise InputError(
            "the linear isotherm regularity needs densities: one column each of T, p, x1 and rho, "
            f"but the table has {', '.join(map(str, table))}"
        )
    values = {name: check(name, columns[name]) for name, check in CHECKS.items()}
    T, p, x1, rho = values.values()
    require((x1 >= 0) & (x1 <= 1), x1, "x1 must lie between 0 and 1")
    Z = p / (rho * R * T)
    require(Z < GREATEST_Z, Z, f"check the units of p and rho: Z must be below {GREATEST_Z}")
    return pd.DataFrame(values, table.index), tuple(
        map(str, table.attrs.get("components") or UNNAMED)
    )


def pure_points(
    table: pd.DataFrame, name: str, x1: float, mixture: pd.DataFrame, tolerance: float
) -> pd.DataFrame:
    """A further table's points of the pure fluid `name`, near the mixture's states and at `x1`."""
    points, names = checked_points(table, x1=x1)
    if "x1" in table and names != UNNAMED and name not in UNNAMED:
        fluid, *others = (look_up(each) or each.casefold() for each in (name, *names))
        if fluid not in others:
            raise InputError(f"the table for pure {name} is of {' + '.join(names)}")
        points = points[points["x1"] == int(fluid == others[0])]
    elif set(points["x1"]) != {1 - x1}:  # A lone fluid may stand at either end of its own table.
        points = points[points["x1"] == x1]
    gaps = np.abs(points[["T"]].to_numpy() - mixture["T"].unique()).min(axis=1)
    points = points[(gaps < tolerance) & (points["p"] <= PURE_REACH * mixture["p"].max())]
    if points.empty:
        raise InputError(f"the table for pure {name} has none of it at the mixture's T and p")
    return points.assign(x1=x1)


def cluster(name: str, values: pd.Series, tolerance: float) -> np.ndarray:
    """Number the clusters of values, in rising order. A gap of `tolerance` starts a new one."""
    distinct, position = np.unique(values, return_inverse=True)
    starts = np.diff(distinct, prepend=-np.inf) >= tolerance * (1 - 1e-9)
    if name == "composition":  # A trace of the other species still makes a mixture.
        starts |= (distinct == 1) | (np.roll(distinct, 1) == 0)
    for lowest, highest in zip(distinct[starts], distinct[np.roll(starts, -1)], strict=True):
        if highest - lowest > 4 * tolerance:
            raise InputError(
                f"the {name}s run from {lowest:g} to {highest:g} with no gap of {tolerance:g}, "
                f"so they form no isotherms; give another {name} tolerance"
            )
    return np.cumsum(starts)[position]
