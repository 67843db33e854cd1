"""What models predict at simulated states. The states are reduced by species 1."""

import warnings
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from mixlib.constants import PER_CUBIC_ANGSTROM, R
from mixlib.equilibria.bubble_dew.solve import bubble_point
from mixlib.equilibria.saturation import henry_constant
from mixlib.errors import InputError, MixlibError, MixlibWarning
from mixlib.inputs import Array, positive
from mixlib.mixture import Mixture
from mixlib.model import Model
from mixlib.properties import derivatives
from mixlib.properties.failures import by_halves
from mixlib.properties.state import checked_state, evaluate
from mixlib.resources import data_path

STATE = ["size_ratio", "energy_ratio", "x1", "T", "rho"]
QUANTITIES = ["Z", "U", "mu1", "mu2"]  # p/ρkT, and the residual U/NkT and μ_i/kT
POINT = ["size_ratio", "energy_ratio", "x1", "T"]
EQUILIBRIUM = ["p", "y1", "henry"]  # the first two of a bubble point, the last at x1 = 0
PASCALS = R / PER_CUBIC_ANGSTROM  # in a reduced pressure of 1, with ε/k = 1 K and σ = 1 Å


def ratios(rows: pd.DataFrame | pd.Series) -> Array:
    """What sets the mixture of each row: its two ratios, and k12, which is 0 where it is empty."""
    k12 = np.nan_to_num(np.asarray(rows.get("k12", 0 * rows["size_ratio"]), float))
    return np.c_[rows["size_ratio"], rows["energy_ratio"], k12].astype(float)


def by_mixture(rows: pd.DataFrame | pd.Series) -> Iterator[tuple[Mixture, Array]]:
    """Each mixture, and which rows have it."""
    every = ratios(rows)
    for size, energy, k12 in np.unique(every, axis=0):
        yield Mixture([1, energy], [1, size], k12), (every == (size, energy, k12)).all(axis=1)


def predict(build: Callable[[Mixture], Model], states: pd.DataFrame) -> pd.DataFrame:
    """The QUANTITIES of the models that `build` makes, one row a state.

    A row is empty where the model refuses the state, or warns that it is far out of range.
    A model that is faulty in itself is an error.
    """
    x1, T, rho = states[["x1", "T", "rho"]].to_numpy(float).T
    rho = positive("rho", rho) / PER_CUBIC_ANGSTROM
    x = np.c_[x1, 1 - x1]
    values = np.empty((len(states), len(QUANTITIES)))
    for mixture, rows in by_mixture(states):
        model = build(mixture)
        values[rows] = _answers(model, *checked_state(model, T[rows], rho[rows], x[rows], "rho"))
    return pd.DataFrame(values, states.index, QUANTITIES)


def _answers(model: Model, T: Array, rho: Array, x: Array) -> Array:
    values = np.full((len(T), len(QUANTITIES)), np.nan)

    def solve(rows: Array) -> None:
        try:
            with warnings.catch_warnings(action="error", category=MixlibWarning):
                values[rows] = evaluate(_quantities, model, T[rows], rho[rows], x[rows])
        except MixlibWarning as warning:
            raise MixlibError(warning) from None

    for _, error in by_halves(solve, np.arange(len(T))):
        if not isinstance(error, MixlibError):
            raise error
    return values


def _quantities(model: Model, T: Array, rho: Array, x: Array) -> Array:
    Z = derivatives.helmholtz_and_compressibility(model, T, rho, x)[1]
    return np.c_[Z, derivatives.energy(model, T, rho, x), derivatives.potentials(model, T, rho, x)]


def predict_equilibria(build: Callable[[Mixture], Model], points: pd.DataFrame) -> pd.DataFrame:
    """The bubble point of each row's liquid, or Henry's constant of species 1 where x1 = 0.

    A row is empty where the model has no such point.
    """
    x1, T = points[["x1", "T"]].to_numpy(float).T
    values = np.full((len(points), len(EQUILIBRIUM)), np.nan)
    for mixture, rows in by_mixture(points):
        model = build(mixture)
        dilute, rest = rows & (x1 == 0), rows & (x1 != 0)
        with warnings.catch_warnings(action="ignore", category=MixlibWarning):
            henry = henry_constant(model, T[dilute], solute=0, solvent=1, errors="nan")
            bubble = bubble_point(model, T[rest], np.c_[x1, 1 - x1][rest], errors="nan")
        values[dilute, 2] = henry / PASCALS
        values[rest, :2] = np.c_[bubble.p / PASCALS, bubble.y[:, 0]]
    return pd.DataFrame(values, points.index, EQUILIBRIUM)


def stored(name: str, states: pd.DataFrame, rule: str | None = None) -> pd.DataFrame:
    """Either kind of prediction, from data/reference/`name`.csv.

    `rule` picks one, where the file holds several.
    """
    if ratios(states)[:, 2].any():
        raise InputError(f"{name}.csv holds values for k12 = 0 alone")
    table = pd.read_csv(data_path("reference", f"{name}.csv"), comment="#")
    if rule is not None:
        table = table[table["rule"] == rule]
    keys, columns = (STATE, QUANTITIES) if "rho" in table else (POINT, EQUILIBRIUM)
    found = states[keys].astype(float).merge(table, "left", keys, indicator=True, validate="m:1")
    if (missing := found["_merge"] != "both").any():
        raise InputError(f"{name}.csv has no values for {found[missing][keys].iloc[0].to_dict()}")
    return found[columns].set_axis(states.index)
