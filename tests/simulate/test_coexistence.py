"""Bubble points from a pair of runs. Here a model plays the simulation, so the truth is known."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

import mixlib
from benchmarks.staged_validation import gibbs_duhem_step
from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.errors import ConvergenceError, InputError
from mixlib.simulate import coexistence
from mixlib.simulate.comparison import PASCALS, predict

TRUTH = partial(mixlib.OneFluid, rule="deiters")  # neither of the two bridging models
MODEL = TRUTH(mixlib.Mixture([1, 3.5], [1, 1.5]))
T = 3.15


def run(x1, rho, error=0.0):
    state = {"size_ratio": 1.5, "energy_ratio": 3.5, "x1": x1, "T": T, "rho": rho}
    values = predict(TRUTH, pd.DataFrame([state])).iloc[0]
    state |= {"p": values["Z"] * rho * T, "mu1": values["mu1"], "mu2": values["mu2"]}
    state |= {"p_err": error, "mu1_err": error, "mu2_err": error}
    return pd.Series(state | {"particles": 500, "particles1": 500 * x1, "run": "made up"})


def runs_near(x1, error=0.0):
    """A liquid that is 1 % too dense, and a vapour that is 5 % too thin and a little too poor."""
    exact = mixlib.bubble_point(MODEL, T, [x1, 1 - x1])
    liquid = run(x1, 1.01 * exact.x_density * PER_CUBIC_ANGSTROM, error)
    vapour = run(0.99 * exact.y[0], 0.95 * exact.y_density * PER_CUBIC_ANGSTROM)
    return exact, liquid, vapour


@pytest.mark.parametrize("x1", [0.1, 0.3, 0.5])
def test_runs_near_coexistence_give_the_true_bubble_point(x1):
    exact, liquid, vapour = runs_near(x1)
    found = coexistence.bubble_point(liquid, vapour)
    assert found["p"] == pytest.approx(exact.p / PASCALS, rel=0.005)
    assert found["y1"] == pytest.approx(exact.y[0], abs=0.002)


def test_a_pure_solvent_gives_henrys_constant():
    _, liquid, vapour = runs_near(0.0)
    found = coexistence.bubble_point(liquid, vapour)
    exact = mixlib.henry_constant(MODEL, T, solute=0, solvent=1) / PASCALS
    assert found["henry"] == pytest.approx(exact, rel=0.01)
    assert found["y1"] == 0


@pytest.mark.slow
def test_the_errors_describe_the_scatter_of_repeated_runs():
    _, liquid, vapour = runs_near(0.3, error=0.01)
    random = np.random.default_rng(0)
    pressures = []
    for noise in random.normal(0, 0.01, (20, 3)):
        noisy = liquid.copy()
        noisy[coexistence.MEASURED] += noise
        pressures.append(coexistence.bubble_point(noisy, vapour)["p"])
    claimed = coexistence.bubble_point(liquid, vapour)["p_err"]
    assert np.std(pressures, ddof=1) == pytest.approx(claimed, rel=0.35)


def test_a_staged_potential_shares_the_error_of_the_inserted_one():
    _, liquid, _ = runs_near(0.3, error=0.03)
    staged = {"mu1_inserted": liquid["mu1"], "mu2_inserted": np.nan, "exchange_err": 0.04}
    noise = coexistence.Phase(pd.concat([liquid, pd.Series(staged)]), TRUTH).noise
    covariance = (noise.T @ noise)[1:, 1:]
    assert covariance == pytest.approx(np.array([[9, 9], [9, 25]]) * 1e-4)


def test_runs_that_do_not_belong_together_are_refused():
    _, liquid, vapour = runs_near(0.3)
    with pytest.raises(ConvergenceError, match="nearer to coexistence"):
        coexistence.bubble_point(liquid, run(0.9, vapour["rho"] / 5))
    with pytest.raises(InputError, match="the same size_ratio"):
        coexistence.bubble_point(liquid, vapour.replace(T, 3.0))
    with pytest.raises(InputError, match="made up lacks"):
        coexistence.bubble_point(liquid.drop("mu2"), vapour)


def test_runs_of_different_k12_are_no_pair():
    _, liquid, vapour = runs_near(0.3)
    with pytest.raises(InputError, match="k12"):
        coexistence.bubble_point(pd.concat([liquid, pd.Series({"k12": 0.1})]), vapour)


def test_gibbs_duhem_passes_a_consistent_pair_and_finds_a_wrong_potential():
    _, first, _ = runs_near(0.1)
    _, second, _ = runs_near(0.25)
    gap, _ = gibbs_duhem_step(first, second)
    assert abs(gap) < 0.003
    second["mu2"] += 0.1
    gap, _ = gibbs_duhem_step(first, second)
    assert gap == pytest.approx(0.0825, abs=0.003)
