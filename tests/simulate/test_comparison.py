"""Scoring models on the simulated grid, and the rule that came of it."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

import mixlib
from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.pure.hard_spheres import carnahan_starling
from mixlib.pure.lennard_jones import KolafaNezbeda
from mixlib.simulate import shipped
from mixlib.simulate.comparison import PASCALS, predict, predict_equilibria, stored
from scripts.implicit_rules import implicit_rules

GRID = shipped.results("grid")


def test_the_grid_has_a_hundred_sound_states():
    assert GRID["single_phase"].sum() >= 100


def test_predictions_are_those_of_the_public_calls_in_the_states_own_order():
    states = GRID.sample(5, random_state=1)
    for index, row in predict(mixlib.OneFluid, states).iterrows():
        s = states.loc[index]
        model = mixlib.OneFluid(mixlib.Mixture([1, s.energy_ratio], [1, s.size_ratio]))
        state = s["T"], s.rho / PER_CUBIC_ANGSTROM, [s.x1, 1 - s.x1]
        assert row[["mu1", "mu2"]].to_numpy() == pytest.approx(
            mixlib.chemical_potentials(model, *state)
        )


def test_k12_is_honoured_or_refused():
    point = {"size_ratio": 1, "energy_ratio": 0.5, "x1": 0.95, "T": 0.9, "k12": [0.1, np.nan, 0]}
    points = pd.DataFrame(point)
    models = [mixlib.OneFluid(mixlib.Mixture([1, 0.5], [1, 1], k12)) for k12 in (0.1, 0, 0)]
    exact = [mixlib.bubble_point(model, 0.9, [0.95, 0.05]).p / PASCALS for model in models]
    assert predict_equilibria(mixlib.OneFluid, points)["p"].tolist() == pytest.approx(exact)
    with pytest.raises(mixlib.MixlibError, match="k12"):
        stored("uv_theory_equilibria", points)


def test_a_refused_state_is_empty_and_spoils_no_other():
    state = {"size_ratio": 2, "energy_ratio": 1, "x1": 0.5, "T": 2, "rho": [0.05, 5, 0.1]}
    assert predict(mixlib.OneFluid, pd.DataFrame(state))["Z"].isna().tolist() == [0, 1, 0]


def test_a_state_without_stored_values_is_named():
    with pytest.raises(mixlib.MixlibError, match="7.77"):
        stored("uv_theory", GRID.head(1).assign(T=7.77))


def test_the_stored_implicit_rules_are_what_the_library_computes():
    states = GRID.iloc[[25, 50]]
    for rule, fresh in implicit_rules(states).groupby("rule"):
        kept = stored("implicit_rules", states, rule)
        assert np.allclose(kept, fresh[kept.columns], atol=1e-4, equal_nan=True)


def test_true_packing_is_exact_for_a_pure_fluid():
    T, rho, fluid = np.array([0.8, 1.5, 4.0]), np.array([0.8, 0.4, 1.0]), KolafaNezbeda()
    model = mixlib.TruePacking(mixlib.Mixture([1, 3], [1, 2]))
    found = model.helmholtz(T, rho / PER_CUBIC_ANGSTROM, np.array([1.0, 0.0]))
    assert found == pytest.approx(fluid.helmholtz(T, rho), rel=1e-12)
    # The fluid's own cores differ slightly from Carnahan and Starling's, but not when dilute.
    dilute = fluid.helmholtz(T, 1e-7) - carnahan_starling(np.pi / 6e7 * fluid.diameter(T) ** 3)
    assert dilute / 1e-7 == pytest.approx(fluid.attractive_virial(T), rel=1e-5)


def test_with_equal_energies_true_packing_has_the_exact_second_virial_coefficient():
    mixture, state = mixlib.Mixture([1, 1], [1, 2]), (1.5, 1e-3, [0.3, 0.7])
    exact = partial(mixlib.chemical_potentials, mixlib.OneFluid(mixture))  # conformal scaling
    found = mixlib.chemical_potentials(mixlib.TruePacking(mixture), *state)
    assert found == pytest.approx(exact(*state), rel=1e-6, abs=0)
