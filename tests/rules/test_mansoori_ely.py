"""Local counts, Kirkwood–Buff theory, and the explicit and implicit rules."""

import numpy as np
import pytest
import teqp
from hypothesis import given
from hypothesis import strategies as st

import mixlib
from mixlib import ManyFluid, Mixture, OneFluid
from mixlib.constants import R
from mixlib.models.compressibility_rule import CompressibilityRule
from mixlib.structure import kirkwood_buff as kb
from mixlib.structure import local_numbers as local
from mixlib.structure.percus_yevick import radial_distribution
from tests.helpers import DENSITY

THREE = Mixture([1, 1.3, 0.8], [1, 1.2, 0.9])
X = np.array([0.5, 0.3, 0.2])


def test_an_ideal_gas_has_the_bulk_composition_everywhere():
    radii = np.linspace(0.1, 3, 30)
    numbers = local.local_numbers(radii, np.ones((30, 3, 3)), 0.4 * X)
    assert numbers[-1, :, 0] == pytest.approx(0.4 * X * 4 * np.pi * 9)
    assert local.local_fractions(numbers)[7, :, 2] == pytest.approx(X)


def test_the_conformal_guesses_are_exact_for_a_conformal_structure():
    mixture, radii = Mixture([1, 1], [1, 2]), np.arange(1, 4001) / 1000
    g = 1.0 * (radii[:, None, None] > mixture.sigma_ij)
    numbers = local.local_numbers(radii, g, [0.1, 0.1])
    misses = local.misses_of_guesses(radii, numbers, mixture, T=1, reach=1.5)
    assert [misses["CSA(1F)"], misses["CSA(cF)"]] == pytest.approx([0, 0], abs=1e-6)
    assert misses["Wilson"] == pytest.approx((2 / 1.5) ** 3 - 1)  # it knows nothing of size


def test_percus_yevick_structure_gives_its_closed_form_compressibility():
    xi, radii = 0.3, np.arange(1, 15001) / 1000
    g = radial_distribution(radii - 0.0005, [1], [1], xi)
    running = 6 / np.pi * xi * local.running_integrals(radii, g)[:, 0, 0]
    limit = (1 - xi) ** 4 / (1 + 2 * xi) ** 2 - 1
    assert running[-1] == pytest.approx(limit, rel=1e-4)
    roots = local.radii_of_influence(radii, running, limit)
    assert roots[0] == pytest.approx((-limit / (8 * xi)) ** (1 / 3), rel=1e-5)  # inside the core


def test_a_pure_fluids_integral_is_teqps_compressibility():
    reference = teqp.make_model({"kind": "LJ126_KolafaNezbeda1994", "model": {}})
    _, first, second = reference.get_Ar02n(2.0, 0.6, np.ones(1))
    G = mixlib.kirkwood_buff(OneFluid(Mixture([1], [1])), 2, 0.6 * DENSITY, [1])
    assert 1 + 0.6 * DENSITY * G[0, 0] == pytest.approx(1 / (1 + 2 * first + second), rel=1e-8)


def test_at_zero_density_the_integral_is_the_excluded_volume():
    G = mixlib.kirkwood_buff(mixlib.HardSpheres(THREE), 1, 0, X)
    assert pytest.approx(-4 * np.pi / 3 * THREE.sigma_ij**3, rel=1e-5) == G * DENSITY


@given(st.floats(0, 1), st.floats(0.05, 0.7))
def test_the_integrals_give_back_the_models_own_slopes(x1, density):
    model, rho = OneFluid(THREE), density * DENSITY
    x = np.array([x1, 0.6 * (1 - x1), 0.4 * (1 - x1)])
    excess = rho * mixlib.kirkwood_buff(model, 3, rho, x)
    below, above = mixlib.pressure(model, 3, rho * np.array([1 - 1e-5, 1 + 1e-5]), x)
    assert kb.stiffness(excess, x) == pytest.approx((above - below) / (2e-5 * rho * R * 3), 1e-6)
    assert x @ kb.partial_volumes(excess, x) == pytest.approx(1)


def test_partial_volumes_match_adding_a_little_of_each_species():
    model, rho = OneFluid(THREE), 0.6 * DENSITY
    amounts = X + 1e-5 * np.array([np.eye(3), -np.eye(3)])
    total, p = amounts.sum(axis=-1), mixlib.pressure(model, 3, rho, X)
    more, less = total * rho / mixlib.density(model, 3, p, amounts / total[..., None])
    excess = rho * mixlib.kirkwood_buff(model, 3, rho, X)
    assert kb.partial_volumes(excess, X) == pytest.approx((more - less) / 2e-5, rel=1e-5)


def test_an_unstable_state_has_no_integrals():
    with pytest.raises(mixlib.MixlibError, match="spinodal"):
        mixlib.kirkwood_buff(OneFluid(THREE), 0.9, 0.3 * DENSITY, X)


def test_the_c_fluid_rule_is_the_mean_of_two_pure_fluids():
    mixture, x = Mixture([1, 2], [1, 1.2]), np.array([0.25, 0.75])
    volumes = x @ mixture.sigma_ij**3
    depths = x @ (mixture.epsilon_ij * mixture.sigma_ij**3) / volumes
    reference = teqp.make_model({"kind": "LJ126_KolafaNezbeda1994", "model": {}})
    each = [reference.get_Ar01(3 / depths[i], 0.4 * volumes[i], np.ones(1)) for i in (0, 1)]
    p = mixlib.pressure(ManyFluid(mixture), 3, 0.4 * DENSITY, x)
    assert p / (0.4 * DENSITY * R * 3) == pytest.approx(1 + x @ each, rel=1e-9)


@pytest.mark.parametrize("fluids", ["one", "many"])
def test_an_implicit_rule_gives_identical_species_the_pure_fluid(fluids):
    twins, state = Mixture([1, 1], [1, 1]), (3, 0.7 * DENSITY, [0.3, 0.7])
    model = CompressibilityRule(twins, fluids=fluids)
    for call in (mixlib.pressure, mixlib.residual_energy, mixlib.chemical_potentials):
        assert call(model, *state) == pytest.approx(call(OneFluid(twins), *state), rel=1e-6)


def test_the_implicit_one_fluid_rule_solves_eq_32():
    mixture, x, rho = Mixture([1, 1], [1, 2]), np.array([0.7, 0.3]), 0.25
    _, (sigma,) = CompressibilityRule(mixture, "carnahan-starling").equivalent(1, rho * DENSITY, x)
    h, eta = mixture.sigma_ij**3, np.pi / 6 * rho * sigma**3
    delta = 2 * eta * (eta - 4) / (1 + 4 * eta + 4 * eta**2 - 4 * eta**3 + eta**4)  # eq. 34
    b = x @ h @ x - x.prod() * delta * (h[0, 0] + h[1, 1] - 2 * h[0, 1])
    root = (b + np.sqrt(b**2 + 4 * x.prod() * delta * np.linalg.det(h))) / 2
    assert sigma**3 == pytest.approx(root, rel=1e-7)


def test_an_implicit_rule_refuses_an_isotherm_through_the_two_phase_region():
    with pytest.raises(mixlib.MixlibError, match="compressibility rule"):
        mixlib.pressure(CompressibilityRule(THREE), 0.9, 0.75 * DENSITY, X)


@pytest.mark.parametrize(
    ("rho", "x", "cause"), [(-1e4, X, "rho must be positive"), (1e4, 2 * X, "must sum to 1")]
)
def test_the_shortcut_refuses_a_state_without_meaning(rho, x, cause):
    with pytest.raises(mixlib.MixlibError, match=cause):
        CompressibilityRule(THREE).shortcut(3, rho, x)
