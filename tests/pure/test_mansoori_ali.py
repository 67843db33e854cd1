"""Mansoori and Ali's pure fluid: its integrals, its fit and its three kinds of cut-off."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial.polynomial import polyval
from scipy.integrate import simpson
from scipy.optimize import minimize_scalar

import mixlib
from mixlib.constants import PER_CUBIC_ANGSTROM, R
from mixlib.errors import InputError, RangeWarning
from mixlib.properties.derivatives import energy, hessian
from mixlib.pure.mansoori_ali import TABLE_1, MansooriAli, power_integral, refit
from mixlib.structure.percus_yevick import radial_distribution

# With ε/k = 1 K and this σ, kelvin and mol/m³ are reduced units.
UNIT = mixlib.Mixture([1.0], [PER_CUBIC_ANGSTROM ** (-1 / 3)])
CUTOFFS = [1.0, 0.95, 1.05, "variational", lambda T, rho: (1 + T) ** -0.04 - 0.01 * rho]


def fluid(c=1.0, **options):
    return mixlib.OneFluid(UNIT, eos=MansooriAli(c, **options))


def compressibility(model, T, rho):
    return mixlib.pressure(model, T, rho, [1]) / (R * T * rho)


@pytest.mark.parametrize("k", [3.01, 4, 6, 7.5, 12, 100])
def test_integral_in_the_dilute_gas(k):
    assert power_integral(k, 0) == pytest.approx(1 / (k - 3), rel=1e-12)


def test_integral_gives_the_virial_contact_value_as_the_power_grows():
    eta = np.array([0.1, 0.3, 0.5])
    # (k - 3)·f_k is g averaged over a skin of depth 1/k, so two powers extrapolate to contact.
    contact = (97**2 * power_integral(100, eta) - 47**2 * power_integral(50, eta)) / 50
    assert contact == pytest.approx((1 + eta / 2) / (1 - eta) ** 2, rel=6e-3)


@pytest.mark.parametrize("k", [6, 9, 12])
@pytest.mark.parametrize("eta", [0.1, 0.45])
def test_integral_against_real_space(k, eta):
    r = np.linspace(1, 10, 3601)
    g = radial_distribution(r, [1.0], [1.0], eta)[:, 0, 0]
    expected = simpson((g - 1) * r ** (2 - k), x=r) + 1 / (k - 3)
    assert power_integral(k, eta) == pytest.approx(expected, rel=1e-5)


def test_table_1_fits_the_integrals():
    eta = np.linspace(0, 0.9, 91)
    assert polyval(eta, TABLE_1.repulsive) == pytest.approx(power_integral(12, eta), abs=3e-3)
    assert polyval(eta, TABLE_1.attractive) == pytest.approx(power_integral(6, eta), abs=1e-3)
    assert refit().repulsive == pytest.approx(TABLE_1.repulsive, rel=0.03)


def test_the_second_virial_coefficient_is_that_of_first_order():
    T, r = 1.5, np.geomspace(1, 1e3, 4001)
    potential = 4 * (r**-12 - r**-6)
    first_order = 2 * np.pi / 3 + 2 * np.pi / T * simpson(potential * r**2, x=r)
    virial = (compressibility(fluid(series=refit(top=0.3)), T, 1e-7) - 1) / 1e-7
    assert virial == pytest.approx(first_order, abs=1e-3)


def test_critical_point_is_that_of_eqs_17_and_18():
    point = mixlib.critical_point(fluid())
    assert (round(point.T, 2), round(np.pi / 6 * point.density, 3)) == (1.33, 0.154)
    assert round(point.p / (R * point.T * point.density), 3) == 0.398


def test_critical_point_is_lost_with_the_misprint():
    misprint = replace(TABLE_1, repulsive=(0.11263, 0.16289, 0.73202, -0.11123, 1.43691))
    assert round(mixlib.critical_point(fluid(series=misprint)).T, 2) == 1.21


@given(st.floats(0.5, 5), st.floats(0.01, 1.1))
def test_eqs_12_and_14(T, rho):
    eta, i = np.pi / 6 * rho, np.arange(5)
    terms = 48 * eta / T * np.subtract(TABLE_1.repulsive, [*TABLE_1.attractive, 0]) * eta**i
    Z = (1 + eta + eta**2 - eta**3) / (1 - eta) ** 3 + (1 + i) @ terms
    assert compressibility(fluid(), T, rho) == pytest.approx(Z, abs=1e-10)
    assert mixlib.residual_energy(fluid(), T, rho, [1]) == pytest.approx(R * T * terms.sum())


@given(st.floats(0.1, 30), st.floats(0.01, 1.2), st.sampled_from([TABLE_1, refit()]))
def test_variational_cutoff_is_the_minimum(T, rho, series):
    best = minimize_scalar(
        lambda c: MansooriAli(c, series=series).helmholtz(T, rho),
        bounds=(0.5, min(1.5, (1.7 / rho) ** (1 / 3))),
        options={"xatol": 1e-10},
    )
    variational = MansooriAli("variational", series=series)
    assert variational.cutoff(T, rho) == pytest.approx(best.x, abs=1e-6)
    assert variational.helmholtz(T, rho) == pytest.approx(best.fun, abs=1e-9)


def test_variational_cutoff_carries_a_complex_step():
    cutoff, T, rho, h = MansooriAli("variational").cutoff, 1.2, 0.8, 1e-5
    by_density = (cutoff(T, rho + h) - cutoff(T, rho - h)) / (2 * h)
    by_temperature = (cutoff(T + h, rho) - cutoff(T - h, rho)) / (2 * h)
    assert cutoff(T, rho + 1e-30j).imag / 1e-30 == pytest.approx(by_density, rel=1e-7)
    assert cutoff(T + 1e-30j, rho).imag / 1e-30 == pytest.approx(by_temperature, rel=1e-7)


@pytest.mark.parametrize("c", CUTOFFS)
def test_derivatives_against_a_polynomial_through_real_values(c):
    model, steps = fluid(c), 0.04 * np.cos(np.linspace(0, np.pi, 15))
    T, x = np.array([0.9]), np.array([[1.0]])
    values = model.eos.helmholtz(0.9, 0.8 * (1 + steps))
    curve = np.polynomial.Polynomial.fit(steps, values, 10)
    expected = 2 * curve.deriv(1)(0) + curve.deriv(2)(0)
    assert hessian(model, T, np.array([0.8]), x).item() == pytest.approx(expected, rel=1e-6)
    slope = (model.eos.helmholtz(0.9 + 1e-6, 0.8) - model.eos.helmholtz(0.9 - 1e-6, 0.8)) / 2e-6
    assert energy(model, T, np.array([0.8]), x) == pytest.approx(-0.9 * slope, rel=1e-7)


def test_variational_cutoff_is_found_everywhere_below_the_maximum_density():
    variational, T = MansooriAli("variational"), np.geomspace(1e-2, 1e5, 30)[:, None]
    rho = variational.max_density(T) * np.linspace(0, 1, 40)
    c = variational.cutoff(T, rho)
    assert np.all((c > 0) & (np.pi / 6 * rho * c**3 < 0.95))


@pytest.mark.parametrize("c", CUTOFFS)
def test_roots_and_the_ideal_gas(c):
    model = fluid(c)
    liquid, vapour = (mixlib.density(model, 1, 0.02 * R, [1], p) for p in ("liquid", "vapour"))
    assert liquid > 0.5 > 0.05 > vapour
    assert mixlib.pressure(model, 1, [liquid, vapour], [1]) == pytest.approx(0.02 * R)
    assert compressibility(model, 1, 1e-14) == pytest.approx(1)
    assert mixlib.residual_energy(model, 1, 0, [1]) == 0


def test_a_users_swelling_spheres_never_overfill_space():
    swelling = MansooriAli(lambda T, rho: 1 + 0.1 * rho)
    limit = swelling.max_density(np.array([1.0]))
    assert np.pi / 6 * limit * (1 + 0.1 * limit) ** 3 == pytest.approx(1 - 1e-8, abs=1e-8)


def test_a_users_cutoff_that_drops_the_imaginary_part_is_refused():
    with pytest.raises(mixlib.MixlibError, match="imaginary part"):
        compressibility(fluid(lambda T, rho: 1 - 0.05 * np.abs(rho)), 1, 0.5)


def test_beyond_the_fit_and_beyond_full_packing():
    with pytest.warns(RangeWarning, match="0 to 0.9"):
        compressibility(fluid(), 1, 0.95 * 6 / np.pi)
    for packing in (1.0, 1.2):
        with pytest.raises(InputError, match="maximum density"):
            compressibility(fluid(), 1, packing * 6 / np.pi)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MansooriAli(-1), "positive.*-1"),
        (lambda: MansooriAli("best"), "'best'"),
        (lambda: MansooriAli([1, 1]), r"\[1, 1\]"),
        (lambda: compressibility(fluid(lambda T, rho: 1 - T), 2, 0.5), r"c\(T, 0\).*-1"),
    ],
)
def test_refusals_name_the_value(call, message):
    with pytest.raises(InputError, match=message):
        call()
