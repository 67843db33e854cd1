"""The size-corrected rule: its exact limits, its constant, and the attempt to derive it."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

import mixlib
from mixlib import Mixture, SizeCorrected
from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.pure.lennard_jones import KolafaNezbeda
from scripts import fit_size_correction as script

FLUID = KolafaNezbeda()
X = np.array([0.3, 0.7])


def last_term(mixture, T, rho):
    state = np.array(T), np.array(rho / PER_CUBIC_ANGSTROM), X
    without = script.with_strength(0.0, mixture)
    return SizeCorrected(mixture).helmholtz(*state) - without.helmholtz(*state)


@pytest.mark.parametrize(
    ("mixture", "x"),
    [(Mixture([1], [1]), [1.0]), (Mixture([3, 1], [2, 1], 0.1, 0.05), [0.0, 1.0])],
)
def test_a_pure_fluid_is_kolafa_and_nezbedas(mixture, x):
    T = np.array([0.8, 1.5, 4.0])
    rho = np.array([0.8, 0.4, 1.0])
    found = SizeCorrected(mixture).helmholtz(T, rho / PER_CUBIC_ANGSTROM, np.array(x))
    assert found == pytest.approx(FLUID.helmholtz(T, rho), rel=1e-12)


def test_at_equal_sizes_it_is_true_packing():
    mixture = Mixture([100, 250], [3.4, 3.4], 0.1)
    state = 250, [1e3, 1e4, 3e4], X
    expected = mixlib.chemical_potentials(mixlib.TruePacking(mixture), *state)
    found = mixlib.chemical_potentials(SizeCorrected(mixture), *state)
    assert found == pytest.approx(expected, rel=1e-11)


def test_with_equal_energies_the_second_virial_coefficient_is_exact():
    mixture = Mixture([1, 1], [1, 2])
    state = 1.5, 1e-3, X
    exact = mixlib.chemical_potentials(mixlib.OneFluid(mixture), *state)  # conformal scaling
    found = mixlib.chemical_potentials(SizeCorrected(mixture), *state)
    assert found == pytest.approx(exact, rel=1e-6, abs=0)


@pytest.mark.parametrize("l12", [0, 0.1, -0.1])
def test_the_last_term_is_the_manuals_whatever_l12(l12):
    singles = 0.3 + 0.7 * 2**3
    pairs = 0.3**2 + 2 * 0.3 * 0.7 * 1.5**3 + 0.7**2 * 2**3
    eta = np.pi / 6 * 0.1 * singles * FLUID.diameter(np.array(1.5)) ** 3
    expected = -SizeCorrected.strength * (singles / pairs - 1) * eta**2 / 1.5
    assert last_term(Mixture([1, 1], [1, 2], l12=l12), 1.5, 0.1) == pytest.approx(expected)


def test_at_equal_sizes_the_last_term_vanishes_whatever_l12():
    assert last_term(Mixture([1, 2], [1, 1], 0.1, 0.1), 2.0, 0.7) == pytest.approx(0, abs=1e-14)


def test_the_shipped_constant_is_the_scripts():
    assert SizeCorrected.strength == round(script.fit(script.simulated_grid()), 2)


def test_the_fit_has_the_least_absolute_error():
    term, target = np.random.default_rng(0).normal(size=(2, 30))
    best = script.best_multiple(pd.DataFrame(term), pd.DataFrame(target))
    errors = [abs(c * term - target).sum() for c in (best - 1e-6, best, best + 1e-6)]
    assert errors[0] > errors[1] < errors[2]


def test_the_fit_refuses_a_missing_value():
    with pytest.raises(ValueError, match="missing"):
        script.best_multiple(pd.DataFrame([1.0, 2.0]), pd.DataFrame([1.0, np.nan]))


@pytest.mark.parametrize("start", script.SPLITS.values(), ids=script.SPLITS)
def test_the_derivations_integral_in_a_dilute_gas(start):
    def integrand(s):
        flat = start is None and s < script.MINIMUM
        return s**2 * (-1 if flat else 4 * (s**-12 - s**-6))

    exact, _ = quad(integrand, start or 0.97, script.REACH, points=[script.MINIMUM])
    sigma = np.array([1.0, 2.0])
    found = script.attraction_integrals(sigma, 0.97 * sigma, X, 0.0, start)
    assert found == pytest.approx(np.full((2, 2), exact))


def test_the_derivation_loses_nothing_for_identical_species():
    lost = script.lost_attraction(Mixture([2, 2], [1.5, 1.5]), X, None, T=2.5, rho=0.2)
    assert lost == pytest.approx(0, abs=1e-8)
