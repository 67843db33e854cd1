"""Bubble points and Henry's constants from one simulated liquid and one simulated vapour.

The two runs are near coexistence, but not on it. A model bridges the small gap: it is shifted so
that it has each run's own pressure and chemical potentials, and lends only their slopes.
All is reduced by species 1.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.errors import ConvergenceError, InputError
from mixlib.inputs import Array
from mixlib.mixture import Mixture
from mixlib.model import Model
from mixlib.models.one_fluid import OneFluid
from mixlib.models.size_corrected import SizeCorrected
from mixlib.properties import derivatives
from mixlib.simulate.comparison import by_mixture, ratios

MEASURED = ["p", "mu1", "mu2"]
ERRORS = [f"{name}_err" for name in MEASURED]
RESULTS = ["p", "y1", "henry", "rho_liquid", "rho_vapour"]
REACH = np.array([0.15, 0.7, 0.2])  # of the bridge: in ln ρ of each phase, and in y1

Build = Callable[[Mixture], Model]


class Phase:
    """A model that is shifted to pass through one row of results.csv."""

    def __init__(self, row: pd.Series, build: Build) -> None:
        if row.reindex(MEASURED).isna().any():
            raise InputError(f"run {row['run']} lacks its pressure or a chemical potential")
        self.model = build(next(by_mixture(row))[0])
        self.T = float(row["T"])
        self.rho = float(row["rho"])
        self.x1 = row["particles1"] / row["particles"]
        self.noise = _noise(row)
        self.shift = row[MEASURED].to_numpy(float) - self.modelled(self.rho, self.x1)

    def modelled(self, rho: float, x1: float) -> Array:
        """p, and the residual μ_i/kT."""
        state = np.array(self.T), np.array(rho / PER_CUBIC_ANGSTROM), np.array([x1, 1 - x1])
        _, Z = derivatives.helmholtz_and_compressibility(self.model, *state)
        return np.r_[Z * rho * self.T, derivatives.potentials(self.model, *state)]


def _noise(row: pd.Series) -> Array:
    """One standard error of each independent measurement, as it moves p, μ1 and μ2."""
    noise = np.diag(row[ERRORS].to_numpy(float))
    for staged, inserted in (1, 2), (2, 1):
        name = MEASURED[staged]
        if row.get(f"{name}_inserted", row[name]) != row[name]:
            # This μ was reached from the other, and so moves with it.
            noise[inserted, staged] = noise[inserted, inserted]
            noise[staged, staged] = row["exchange_err"]
    return noise


def bubble_point(liquid: pd.Series, vapour: pd.Series) -> dict[str, float]:
    """The RESULTS at the liquid's T and x1, each with its standard error.

    `henry` is f_1/x_1, which at x1 = 0 is Henry's constant. An error holds the statistical errors
    of both runs, and the change that a different bridging model makes.
    """
    if not (np.allclose(ratios(liquid), ratios(vapour)) and np.isclose(liquid["T"], vapour["T"])):
        raise InputError("both runs must have the same size_ratio, energy_ratio, k12 and T")
    phases = Phase(liquid, SizeCorrected), Phase(vapour, SizeCorrected)
    x1 = float(liquid["x1"])  # as it was asked for, before whole particles rounded it
    best = _coexistence(x1, *phases)
    changes = [_coexistence(x1, Phase(liquid, OneFluid), Phase(vapour, OneFluid)) - best]
    for phase in phases:
        for nudge in phase.noise:
            phase.shift += nudge
            changes.append(_coexistence(x1, *phases) - best)
            phase.shift -= nudge
    errors = np.linalg.norm(changes, axis=0)
    values: dict[str, float] = {}
    for name, value, error in zip(RESULTS, best, errors, strict=True):
        values |= {name: float(value), f"{name}_err": float(error)}
    return values


def _coexistence(x1: float, liquid: Phase, vapour: Phase) -> Array:
    x = np.array([x1, 1 - x1])

    def evaluate(unknowns: Array) -> tuple[list[float], Array]:
        liquid_rho, vapour_rho = np.exp(unknowns[:2])
        y1 = unknowns[2]
        p, *liquid_mu = liquid.modelled(liquid_rho, x1) + liquid.shift
        vapour_p, *vapour_mu = vapour.modelled(vapour_rho, y1) + vapour.shift
        y = x * liquid_rho / vapour_rho * np.exp(np.subtract(liquid_mu, vapour_mu))
        gaps = [(p - vapour_p) / (liquid.rho * liquid.T), np.log(y.sum()), y[0] - y1]
        henry = liquid_rho * liquid.T * np.exp(liquid_mu[0])
        return gaps, np.array([p, y[0], henry, liquid_rho, vapour_rho])

    # Far from its run a shifted model means nothing, so the search stays near.
    start = np.array([np.log(liquid.rho), np.log(vapour.rho), vapour.x1])
    limits = start - REACH, start + REACH
    found = least_squares(lambda unknowns: evaluate(unknowns)[0], start, bounds=limits, gtol=1e-12)
    gaps, results = evaluate(found.x)
    if not np.abs(gaps).max() < 1e-6:
        raise ConvergenceError(
            f"no bubble point lies near these two runs, at T = {liquid.T:g} and "
            f"x1 = {x1:g}: simulate states that are nearer to coexistence"
        )
    return results
