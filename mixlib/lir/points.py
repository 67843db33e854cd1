"""A table of densities, checked, joined with the pure fluids' and sorted into isotherms."""

import numpy as np
import pandas as pd

from mixlib.constants import R
from mixlib.errors import InputError
from mixlib.fluid_table import look_up
from mixlib.inputs import Array, finite, positive, require

UNNAMED = ("component 1", "component 2")
GREATEST_Z = 200  # squalane at 1 GPa stays below it
PURE_REACH = 1.25  # a line changes with its range, so a pure fluid's may not far outrun the table's


def checked_points(table: pd.DataFrame) -> pd.DataFrame:
    """The table's T, p, x1 and rho as floats, with its own row labels."""
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"fit_lir takes a DataFrame, as from read_measurements, not {table!r:.60}")
    if table.empty:
        raise InputError("the table has no rows")
    columns = list(table.columns)
    if any(columns.count(name) != 1 for name in ("T", "p", "x1", "rho")):
        raise InputError(
            "the linear isotherm regularity needs densities: one column each of T, p, x1 and rho, "
            f"but the table has {', '.join(map(str, columns)) or 'none'}"
        )
    checks = {"T": positive, "p": finite, "x1": finite, "rho": positive}
    values = {name: check(name, table[name].to_numpy()) for name, check in checks.items()}
    T, p, x1, rho = values.values()
    require((x1 >= 0) & (x1 <= 1), x1, "x1 must lie between 0 and 1")
    Z = p / (rho * R * T)
    require(Z < GREATEST_Z, Z, f"check the units of p and rho: Z must be below {GREATEST_Z}")
    return pd.DataFrame(values, index=table.index)


def components_of(table: pd.DataFrame) -> tuple[str, ...]:
    return tuple(map(str, table.attrs.get("components") or UNNAMED))


def pure_points(
    table: pd.DataFrame, name: str, x1: int, mixture: pd.DataFrame, tolerance: float
) -> pd.DataFrame:
    """A further table's points of the pure fluid `name`, near the mixture's states and at `x1`."""
    lacks_x1 = isinstance(table, pd.DataFrame) and "x1" not in table
    points, names = checked_points(table.assign(x1=x1) if lacks_x1 else table), components_of(table)
    if lacks_x1 or names == UNNAMED or name in UNNAMED:
        one_fluid = set(points["x1"]) == {1 - x1}  # whichever end its own table calls it
        own_x1 = 1 - x1 if one_fluid else x1
    else:
        fluid, *others = (look_up(each) or each.casefold() for each in (name, *names))
        if fluid not in others:
            raise InputError(f"the table for pure {name} is of {' + '.join(names)}")
        own_x1 = int(fluid == others[0])
    gap = np.abs(np.subtract.outer(points["T"].to_numpy(), np.unique(mixture["T"]))).min(axis=1)
    near = (gap < tolerance) & (points["p"] <= PURE_REACH * mixture["p"].max())
    points = points[near & (points["x1"] == own_x1)]
    if points.empty:
        raise InputError(f"the table for pure {name} has none of it at the mixture's T and p")
    return points.assign(x1=float(x1))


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
