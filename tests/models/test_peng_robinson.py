"""Peng-Robinson against teqp's, and Deiters' exponent in it against a sum written out."""

import numpy as np
import pytest
import teqp

import mixlib
from mixlib.constants import R
from mixlib.structure.interpolations import interpolated_exponent


@pytest.mark.parametrize("count", [1, 2, 4])
def test_it_is_teqps(count):
    random = np.random.default_rng(count)
    for _ in range(20):
        Tc, pc, omega = random.uniform([[20], [1e6], [-0.3]], [[700], [2e7], [1.0]], (3, count))
        k = np.triu(random.uniform(-0.1, 0.2, (count, count)), 1)
        ours = mixlib.PengRobinson(Tc, pc, omega, k + k.T)
        theirs = teqp.canonical_PR(Tc, pc, omega, k + k.T)
        T, x = random.uniform(50, 2000), random.dirichlet(np.ones(count))
        rho = random.uniform(0, 0.9) * ours.max_density(T, x)
        p = rho * R * T * (1 + theirs.get_Ar01(T, rho, x))
        assert mixlib.pressure(ours, T, rho, x) == pytest.approx(p, rel=1e-9)
        energy = R * T * theirs.get_Ar10(T, rho, x)
        assert mixlib.residual_energy(ours, T, rho, x) == pytest.approx(energy, rel=1e-9)


@pytest.mark.parametrize("exponent", [3 + 1e-13, 2, "square-well"])
def test_deiters_exponent_weighs_each_pairs_depth(exponent):
    model = mixlib.PengRobinson.of("hydrogen", "methane", k12=0.02, exponent=exponent)
    T, rho, x = 120.0, 25000.0, np.array([0.3, 0.7])
    b = x @ model.b
    gamma = exponent
    if exponent == "square-well":
        gamma = interpolated_exponent(model.b ** (1 / 3), x, b * rho / 4)
    root_alpha = 1 + model.kappa * (1 - np.sqrt(T / model.Tc))
    b_ij = (model.b[:, None] + model.b) / 2
    weights = np.outer(x, x) * b_ij ** (gamma / 3)
    a = b * np.average(model.a_ij * np.outer(root_alpha, root_alpha) / b_ij, weights=weights)
    ratio = (1 + (1 + 2**0.5) * b * rho) / (1 + (1 - 2**0.5) * b * rho)
    expected = -np.log(1 - b * rho) - a / (8**0.5 * b * R * T) * np.log(ratio)
    assert model.helmholtz(T, rho, x) == pytest.approx(expected, rel=1e-12)
    assert len(mixlib.flash(model, T, 1e7, [0.5, 0.5])) == 2


def test_a_named_fluid_has_its_critical_point():
    critical = mixlib.critical_point(mixlib.PengRobinson.of("methane", exponent="square-well"))
    assert [critical.T, critical.p] == pytest.approx([190.564, 4.5992e6])


def test_constants_of_unequal_length_are_refused():
    with pytest.raises(mixlib.MixlibError, match="one value a species"):
        mixlib.PengRobinson([150, 190], [4.9e6], [0, 0])
