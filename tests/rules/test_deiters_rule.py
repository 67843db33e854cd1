import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import mixlib
from mixlib.constants import PER_CUBIC_ANGSTROM, R
from mixlib.errors import InputError, RangeWarning
from mixlib.models.square_well import SquareWell
from mixlib.rules.deiters import RULES, DeitersRule, combine, predicted_psi
from mixlib.rules.one_fluid import van_der_waals

MIXTURE = mixlib.Mixture([120, 200], [3.4, 4.2], k12=0.08)
TERNARY = mixlib.Mixture([120, 200, 90], [3.4, 4.2, 3.0])
ALL_RULES = RULES | {
    "constant": DeitersRule(2.4),
    "paper": DeitersRule("square-well", quasichemical=True, psi=1.1),
    "eq. 18": DeitersRule("square-well", additive_packing=True),
}
BUILDERS = {
    **{name: lambda m, r=rule: mixlib.OneFluid(m, rule=r) for name, rule in ALL_RULES.items()},
    "square well": lambda m: SquareWell(m, 1.1),
}
every_model = pytest.mark.parametrize("build", BUILDERS.values(), ids=BUILDERS)
fraction = st.floats(0, 1)


@given(fraction, st.floats(-0.1, 0.1))
def test_an_exponent_of_three_is_the_van_der_waals_rule(x1, l12):
    mixture = mixlib.Mixture([120, 200], [3.4, 4.2], k12=0.08, l12=l12)
    state = mixture, np.array(150.0), np.array(1e4), np.array([x1, 1 - x1])
    assert DeitersRule(3)(*state) == pytest.approx(van_der_waals(*state), rel=1e-13)


@pytest.mark.parametrize(("exponent", "printed"), [("lj-minimum", 2.762), ("lj-zero", 2.679)])
def test_the_exponents_of_table_3(exponent, printed):
    mixture = mixlib.Mixture([1, 3.5], [1, 1.5])
    rho = 0.9 / PER_CUBIC_ANGSTROM / np.mean(mixture.sigma_ij**3)
    assert DeitersRule(exponent).gamma(mixture, rho, [0.5, 0.5]) == pytest.approx(printed, abs=5e-4)
    as_eq_18 = DeitersRule(exponent, additive_packing=True).gamma(mixture, rho, [0.5, 0.5])
    assert as_eq_18 < printed - 0.01


@given(fraction, st.floats(0, 2e4), st.floats(0.7, 1.4))
def test_the_quasichemical_rule_becomes_eq_12_when_hot(x1, rho, psi):
    state = MIXTURE, 1e12, rho, [x1, 1 - x1]
    plain = DeitersRule("square-well", psi=psi)(*state)
    assert DeitersRule("square-well", psi=psi, quasichemical=True)(*state) == pytest.approx(plain)


@given(st.floats(0.01, 0.99), st.floats(30, 500))
def test_equal_sizes_obey_the_law_of_mass_action(x1, T):
    mixture = mixlib.Mixture([120, 200], [3.4, 3.4], k12=0.3)
    (e11, e12), (_, e22) = mixture.epsilon_ij
    constant = np.exp((2 * e12 - e11 - e22) / T)
    unlike = brentq(lambda n: n * n - constant * (x1 - n) * (1 - x1 - n), 0, min(x1, 1 - x1))
    expected = e11 * (x1 - unlike) + 2 * e12 * unlike + e22 * (1 - x1 - unlike)
    epsilon, _ = DeitersRule(2, quasichemical=True)(mixture, T, 1e4, [x1, 1 - x1])
    assert epsilon == pytest.approx(expected)


@pytest.mark.parametrize("quasichemical", [False, True])
def test_the_order_of_the_species_does_not_matter(quasichemical):
    swapped = mixlib.Mixture([200, 120], [4.2, 3.4], k12=0.08)
    forward = DeitersRule("square-well", quasichemical=quasichemical, psi=1.25)
    backward = DeitersRule("square-well", quasichemical=quasichemical, psi=0.8)
    expected = forward(MIXTURE, 100, 2e4, [0.3, 0.7])
    assert backward(swapped, 100, 2e4, [0.7, 0.3]) == pytest.approx(expected, rel=1e-13)


def test_psi_scales_the_diameter_ratio_in_the_weights_alone():
    wider = mixlib.Mixture([120, 200], [3.4, 4.2 * 1.1], k12=0.08)
    epsilon, sigma = DeitersRule(2.4, psi=1.1)(MIXTURE, 100, 2e4, [0.3, 0.7])
    assert epsilon == pytest.approx(DeitersRule(2.4)(wider, 100, 2e4, [0.3, 0.7])[0])
    assert sigma == DeitersRule(2.4)(MIXTURE, 100, 2e4, [0.3, 0.7])[1]


def test_the_combining_rules():
    mixture = combine([30, 150], [2.9, 3.5], theta=1.2, zeta=0.9)
    b = mixture.sigma_ij**3
    assert mixture.epsilon_ij[0, 1] == pytest.approx(1.2 * np.sqrt(30 * 150))
    assert b[0, 1] == pytest.approx(0.45 * (b[0, 0] + b[1, 1]))
    partial = (2 * b[0, 1] - b[0, 0]) / (2 * b[0, 1] - b[1, 1])
    assert predicted_psi([2.9, 3.5], 0.9) == pytest.approx(partial * b[0, 0] / b[1, 1])
    assert predicted_psi([2.9, 3.5], 1) == pytest.approx(1)


@every_model
def test_a_pure_end_is_the_pure_fluid(build):
    model = build(MIXTURE)
    pure = mixlib.Mixture([120], [3.4])
    alone = build(pure) if isinstance(model, SquareWell) else mixlib.OneFluid(pure)
    mu = mixlib.chemical_potentials(model, 150, 2e4, [1, 0])
    assert mu[0] == pytest.approx(mixlib.chemical_potentials(alone, 150, 2e4, [1])[0], rel=1e-12)
    assert mu == pytest.approx(mixlib.chemical_potentials(model, 150, 2e4, [1 - 1e-9, 1e-9]))


@every_model
def test_zero_density_is_the_ideal_gas(build):
    model, x = build(MIXTURE), np.array([0.4, 0.6])
    assert model.helmholtz(np.array(200.0), np.array(0.0), x) == 0
    assert mixlib.pressure(model, 200, 1e-6, x) == pytest.approx(1e-6 * R * 200, rel=1e-8)


@every_model
def test_derivatives_agree_with_differences(build):
    model, amounts = build(MIXTURE), np.array([6e3, 9e3])
    moved = amounts + 0.1 * np.array([[[1, 0], [0, 1]], [[-1, 0], [0, -1]]])
    rho = moved.sum(axis=-1)
    energy = rho * model.helmholtz(np.full(rho.shape, 170.0), rho, moved / rho[..., None])
    mu = mixlib.chemical_potentials(model, 170, 15000, [0.4, 0.6])  # integers count as floats
    assert mu == pytest.approx((energy[0] - energy[1]) / 0.2, rel=1e-7)


@pytest.mark.parametrize("name", [*RULES, "constant", "square well"])
def test_identical_species_have_no_excess(name):
    excess = mixlib.excess(
        BUILDERS[name](mixlib.Mixture([120] * 2, [3.4] * 2)), 100, 1e6, [0.3, 0.7]
    )
    assert [excess.gibbs, excess.enthalpy, 1e6 * excess.volume] == pytest.approx([0] * 3, abs=1e-7)


@pytest.mark.parametrize("rule", [DeitersRule(2), DeitersRule("square-well", density_only=True)])
def test_an_absent_third_species_changes_nothing(rule):
    binary = mixlib.Mixture([120, 200], [3.4, 4.2])
    for build in lambda m: mixlib.OneFluid(m, rule=rule), lambda m: SquareWell(m, rule=rule):
        for x in [0.4, 0.6], [1, 0]:
            three = mixlib.chemical_potentials(build(TERNARY), 200, 1e4, [*x, 0])
            assert three[:2] == pytest.approx(
                mixlib.chemical_potentials(build(binary), 200, 1e4, x)
            )
            assert np.isfinite(three[2])


@pytest.mark.parametrize(
    "rule", [DeitersRule(), DeitersRule(3, quasichemical=True), DeitersRule(3, psi=1.1)]
)
def test_binary_equations_refuse_a_third_species(rule):
    with pytest.raises(InputError, match="(two|2) components"):
        mixlib.pressure(mixlib.OneFluid(TERNARY, rule=rule), 200, 1e4, [0.2, 0.3, 0.5])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: DeitersRule("square"), "'square-well'.*'square'"),
        (lambda: DeitersRule(np.nan), "exponent.*nan"),
        (lambda: DeitersRule([2, 3]), "one number"),
        (lambda: DeitersRule(psi=-1), "psi.*-1"),
        (lambda: combine([1, 2], [1, 2], 0, 1), "theta.*0"),
        (lambda: predicted_psi([1, 2], 0.5), "zeta = 0.5"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_far_outside_the_interpolation_there_is_a_warning():
    model = mixlib.OneFluid(mixlib.Mixture([100, 100], [1, 4]), rule=DeitersRule())
    with pytest.warns(RangeWarning, match="diameter ratio of 2.5"):
        mixlib.pressure(model, 200, 1e3, [0.5, 0.5])


def test_solvers_stay_below_the_pole_of_eq_16():
    model = mixlib.OneFluid(MIXTURE, rule=DeitersRule("square-well"))
    x = np.array([0.5, 0.5])
    rho = model.max_density(np.array(3000.0), x)
    assert np.pi / 6 * rho * PER_CUBIC_ANGSTROM * np.mean(MIXTURE.sigma_ij**3) < 1
