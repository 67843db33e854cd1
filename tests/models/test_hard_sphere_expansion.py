"""The hard-sphere expansion, against the paper's own formulae, teqp and exact limits."""

import numpy as np
import pytest
import teqp
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial.polynomial import polyval

import mixlib
from mixlib import HardSphereExpansion, Mixture
from mixlib.constants import PER_CUBIC_ANGSTROM, R
from mixlib.errors import InputError, RangeWarning
from mixlib.pure.mansoori_ali import TABLE_1, MansooriAli

BINARY = Mixture([120, 170], [3.4, 4.2], k12=0.03)
TERNARY = Mixture([120, 170, 95], [3.4, 4.2, 3.7])
OPTIONS = [
    {},
    {"c": 0.96},
    {"c": 1.04},
    {"rule": "vdw"},
    {"eos": "kolafa-nezbeda"},
    {"eos": MansooriAli("variational")},
]
every_form = pytest.mark.parametrize("options", OPTIONS, ids=range(len(OPTIONS)))


def printed_compressibility(mixture, c, T, rho, x):
    """Eqs. 26, 35, 35.1 and A.2, in the printed form."""
    first, second = (x @ (mixture.epsilon_ij**n * mixture.sigma_ij**3) @ x for n in (1, 2))
    packing = np.pi / 6 * PER_CUBIC_ANGSTROM * rho
    eta0, parts = packing * first**2 / second, packing * x * mixture.sigma**3
    eta, xi, (d1, d2) = eta0 * c**3, parts.sum(), mixture.sigma
    delta = np.sqrt(parts.prod() * x.prod()) / xi * (d1 - d2) ** 2 / (d1 * d2)
    y1 = delta * (d1 + d2) / np.sqrt(d1 * d2)
    y2 = delta * np.sqrt(d1 * d2) * (parts / mixture.sigma).sum() / xi
    y3 = ((parts / xi) ** (2 / 3) @ x ** (1 / 3)) ** 3
    cores = (1 + xi * (1 - 3 * y1) + xi**2 * (1 - 3 * y2) - xi**3 * y3) / (1 - xi) ** 3
    with_c, without = ((1 + e + e**2 - e**3) / (1 - e) ** 3 for e in (eta, eta0))
    repulsion = polyval(eta, np.arange(1, 6) * TABLE_1.repulsive) / c**12
    attraction = polyval(eta, np.arange(1, 5) * TABLE_1.attractive) / c**6
    return cores + with_c - without + 48 * eta * second / first / T * (repulsion - attraction)


@given(st.floats(0.9, 1.05), st.floats(80, 500), st.floats(1, 22e3), st.floats(0.01, 0.99))
def test_eq_35(c, T, rho, x1):
    x = np.array([x1, 1 - x1])
    computed = mixlib.pressure(HardSphereExpansion(BINARY, c=c), T, rho, x) / (rho * R * T)
    assert computed == pytest.approx(printed_compressibility(BINARY, c, T, rho, x), abs=1e-9)


@pytest.mark.parametrize(
    ("Tc", "vc", "T", "expected"),
    [
        (209.4, 92.3e-6, 116, (51.77, -86.44, -1.0945e-6)),
        (126.2, 90.1e-6, 84, (40.41, 36.23, -0.3386e-6)),
        (190.6, 98.7e-6, 91, (-6.50, -52.59, -0.2411e-6)),
    ],
)
def test_argon_mixtures_against_an_independent_calculation(Tc, vc, T, expected):
    model = HardSphereExpansion(Mixture.from_critical([150.7, Tc], [75.2e-6, vc]))
    result = mixlib.excess(model, T, 0, [0.5, 0.5])
    assert (result.gibbs, result.enthalpy, result.volume) == pytest.approx(expected, rel=3e-4)


def test_on_kolafa_nezbeda_a_pure_fluid_is_teqps():
    reference = teqp.make_model({"kind": "LJ126_KolafaNezbeda1994", "model": {}})
    rho = 0.8 / (PER_CUBIC_ANGSTROM * 4.2**3)
    p = mixlib.pressure(HardSphereExpansion(BINARY, eos="kolafa-nezbeda"), 170, rho, [0, 1])
    assert p / (rho * R * 170) - 1 == pytest.approx(reference.get_Ar01(1, 0.8, np.ones(1)))


def test_on_kolafa_nezbeda_the_cores_shrink_with_temperature():
    model, x = HardSphereExpansion(BINARY, eos="kolafa-nezbeda"), np.array([0.4, 0.6])
    T, rho = np.array(600.0), np.array(2e4)
    one_fluid = mixlib.OneFluid(BINARY, rule="hse")
    epsilon, sigma = one_fluid.rule(BINARY, T, rho, x)
    cores = Mixture(BINARY.epsilon, BINARY.sigma * model.eos.diameter(T / BINARY.epsilon))
    one_core = Mixture([1], [sigma * model.eos.diameter(T / epsilon)])
    expected = (
        one_fluid.helmholtz(T, rho, x)
        + mixlib.HardSpheres(cores).helmholtz(T, rho, x)
        - mixlib.HardSpheres(one_core).helmholtz(T, rho, np.ones(1))
    )
    assert model.helmholtz(T, rho, x) == pytest.approx(expected, rel=1e-12)


def test_a_hot_mixture_is_one_of_hard_spheres():
    state = 1e12, 2e4, [0.2, 0.5, 0.3]
    expected = mixlib.chemical_potentials(mixlib.HardSpheres(TERNARY), *state)
    hot = mixlib.chemical_potentials(HardSphereExpansion(TERNARY), *state)
    assert hot == pytest.approx(expected)


@every_form
@given(T=st.floats(120, 400), rho=st.floats(100, 2e4), x1=st.floats(0.05, 0.6))
def test_gibbs_duhem(options, T, rho, x1):
    model, x = HardSphereExpansion(TERNARY, **options), np.array([x1, 0.3, 0.7 - x1])
    nearby = x + 1e-5 * np.array([[1, -1, 0], [-1, 1, 0]])
    mu, p = (f(model, T, rho, nearby) for f in (mixlib.chemical_potentials, mixlib.pressure))
    assert x @ (mu[0] - mu[1]) == pytest.approx((p[0] - p[1]) / (rho * R * T), abs=1e-10)


@every_form
@pytest.mark.parametrize(("mixture", "x"), [(BINARY, [1, 0]), (TERNARY, [1, 0, 0])])
def test_an_absent_species_leaves_the_pure_fluid(options, mixture, x):
    model = HardSphereExpansion(mixture, **options)
    pure = mixlib.OneFluid(Mixture([120], [3.4]), eos=model.eos)
    assert mixlib.density(model, 100, 0, x) == pytest.approx(mixlib.density(pure, 100, 0, [1]))
    mu = mixlib.chemical_potentials(model, 100, 3e4, x)
    assert mu[0] == pytest.approx(mixlib.chemical_potentials(pure, 100, 3e4, [1])[0])
    dilute = np.where(x, 1 - 1e-10, 1e-10)
    assert mu == pytest.approx(mixlib.chemical_potentials(model, 100, 3e4, dilute))


@pytest.mark.parametrize("c", [0.7, 0.85, 0.97])
def test_cancelling_poles_make_no_false_liquid(c):
    model, T = HardSphereExpansion(BINARY, c=c), np.linspace(300, 900, 60)
    pure = mixlib.OneFluid(Mixture([120], [3.4]), eos=model.eos)
    expected = mixlib.density(pure, T, 1e7, [1], "liquid")
    assert mixlib.density(model, T, 1e7, [1, 0], "liquid") == pytest.approx(expected)


@every_form
def test_ideal_gas_twins_and_integers(options):
    model = HardSphereExpansion(BINARY, **options)
    assert mixlib.pressure(model, 150, 1e-9, [0.5, 0.5]) == pytest.approx(1e-9 * R * 150)
    assert mixlib.residual_energy(model, 150, 0, [0.5, 0.5]) == 0
    twins = HardSphereExpansion(Mixture([120, 120], [3, 3]), **options)
    result = mixlib.excess(twins, 100, 0, [0.3, 0.7])
    assert [f"{value:.3f}" for value in vars(result).values()] == ["0.000"] * 3
    whole = mixlib.pressure(twins, np.array([150, 200]), 20000, np.array([0, 1]))
    assert whole.tolist() == mixlib.pressure(twins, [150.0, 200.0], 2e4, [0.0, 1.0]).tolist()


@pytest.mark.parametrize(
    ("T", "x", "message"),
    [
        (100, [0.5, 0.495], "0.495"),
        (100, [50, 50], "50"),
        (100, [1.1, -0.1], "-0.1"),
        (100, [0.2, 0.3, 0.5], "holds 3"),
        (np.nan, [0.5, 0.5], "nan"),
        (0, [0.5, 0.5], "T must be positive"),
    ],
)
def test_impossible_states_are_named(T, x, message):
    with pytest.raises(InputError, match=message):
        mixlib.pressure(HardSphereExpansion(BINARY), T, 1e4, x)


def test_ten_components():
    model = HardSphereExpansion(Mixture([120] * 10, [3.4] * 10))
    expected = mixlib.pressure(HardSphereExpansion(BINARY), 200, 2e4, [1, 0])
    assert mixlib.pressure(model, 200, 2e4, [0.1] * 10) == pytest.approx(expected)


def test_overfull_cores_are_refused_and_nearly_full_ones_warn():
    model, x = HardSphereExpansion(BINARY), [0.5, 0.5]
    full = mixlib.HardSpheres(BINARY).max_density(300, np.array(x))
    with pytest.warns(RangeWarning, match="0 to 0.9"):
        mixlib.pressure(model, 300, 0.97 * full, x)
    with pytest.raises(InputError, match="maximum density"):
        mixlib.pressure(model, 300, 1.2 * full, x)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"c": 0}, "positive"),
        ({"c": 0.9, "eos": "johnson"}, "not both"),
        ({"eos": "ideal"}, "'ideal'"),
        ({"rule": "mean"}, "'mean'"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        HardSphereExpansion(BINARY, **options)
