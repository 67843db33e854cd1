import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from mixlib.errors import InputError
from mixlib.structure.exponents import mixing_exponents, potential_exponents
from mixlib.structure.interpolations import (
    INTERPOLATIONS,
    interpolated_exponent,
)
from mixlib.structure.percus_yevick import total_correlation


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        ((0.8, 0.1, 0.1), (2.972, 2.973)),
        ((0.6, 0.99, 0.3), (2.667, 2.687)),
        ((0.4, 0.5, 0.3, 1.1), (3.100, 3.206)),
        ((0.8, 0.5, 0.3, 2), (2.882, 2.931)),
    ],
)
def test_corners_of_deiters_tables_1_and_2(arguments, printed):
    assert mixing_exponents(*arguments) == pytest.approx(printed, abs=5e-4)


@given(st.floats(0.1, 0.95), st.floats(0, 1), st.floats(0, 0.5), st.floats(1.01, 3))
def test_swapping_the_labels_keeps_the_like_pair_exponent(ratio, x1, xi, width):
    swapped = mixing_exponents(1 / ratio, 1 - x1, xi, width)[1]
    assert mixing_exponents(ratio, x1, xi, width)[1] == pytest.approx(swapped, abs=1e-7)


@pytest.mark.parametrize("width", [1.2, 1.5, 2.0])
def test_equal_diameters_give_the_limit(width):
    ratios = np.exp([-1e-3, -1e-4, -1e-9, 0, 1e-12, 9e-5, 1e-3])
    for gamma in mixing_exponents(ratios, 0.3, 0.4, width):
        line = np.interp(ratios, ratios[[0, -1]], gamma[[0, -1]])
        assert gamma == pytest.approx(line, abs=1e-5)


def test_a_thin_well_sees_the_contact_values():
    sigma, xi = np.array([0.5, 1.0]), 0.3
    harmonic = np.array([0.5, 2 / 3, 1.0])
    contact = 1 + 1.5 * xi / (1 - xi) * harmonic * (sigma**2).sum() / (sigma**3).sum()
    expected = 3 + np.log(contact[1:] / contact[0]) / np.log([1.5, 2])
    assert mixing_exponents(0.5, 0.5, xi, 1 + 1e-7) == pytest.approx(expected, abs=1e-6)


def test_van_der_waals_returns_in_a_thin_gas_and_a_wide_well():
    assert mixing_exponents(0.5, 0.5, 0) == pytest.approx((3, 3), abs=1e-12)
    assert mixing_exponents(0.5, 0.5, 0.3, 40) == pytest.approx((3, 3), abs=1e-4)


def test_pure_ends_continue_the_mixture():
    ends = np.array(mixing_exponents(0.5, [0, 1], 0.4))
    assert ends == pytest.approx(np.array(mixing_exponents(0.5, [1e-9, 1 - 1e-9], 0.4)), abs=1e-7)


def test_arguments_broadcast():
    ratio, x1, width = [[[0.5]], [[1]], [[2]]], np.linspace(0, 1, 300), [[1.5], [2]]
    gamma12, gamma22 = mixing_exponents(ratio, x1, 0.3, well_width=width)
    assert gamma12.shape == gamma22.shape == (3, 2, 300)
    one = mixing_exponents(2, x1[280], 0.3, 1.5)
    assert (gamma12[2, 0, 280], gamma22[2, 0, 280]) == pytest.approx(one, abs=1e-10)
    assert isinstance(one[0], float)
    assert mixing_exponents(0.5, [], 0.3)[0].shape == (0,)


@pytest.mark.parametrize(("potential", "flat_to"), [("lj-minimum", 2 ** (1 / 6)), ("lj-zero", 1)])
def test_lennard_jones_exponents_against_adaptive_quadrature(potential, flat_to):
    w = total_correlation([0.6, 1], [0.3, 0.7], 0.4, reach=30)

    def integral(i, j, sigma):
        def integrand(r):
            g = 1 + (w((r - 1) * sigma)[i, j] / (r * sigma) if r < 30 else 0)
            return (-1 if r < flat_to else 4 * (r**-12 - r**-6)) * g * r**2

        limits = [1, flat_to, 2, 5, 30, np.inf]
        return sum(quad(integrand, a, b)[0] for a, b in zip(limits, limits[1:], strict=False))

    ratios = np.array([integral(0, 1, 0.8), integral(1, 1, 1)]) / integral(0, 0, 0.6)
    expected = 3 + np.log(ratios) / np.log([0.8 / 0.6, 1 / 0.6])
    assert potential_exponents(0.6, 0.3, 0.4, potential) == pytest.approx(expected, abs=2e-6)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ((0, 0.5, 0.3), "diameter_ratio"),
        ((1e-5, 0.5, 0.3), "100000"),
        ((0.5, 1.1, 0.3), "1.1"),
        ((0.5, np.nan, 0.3), "nan"),
        ((0.5, 0.5, 1.0), "xi"),
        ((0.5, 0.5, 0.3, 0.9), "0.9"),
        (([0.5, 0.6], [0.1, 0.2, 0.3], 0.3), "broadcast"),
    ],
)
def test_refusals_name_the_value(arguments, named):
    with pytest.raises(InputError, match=named):
        mixing_exponents(*arguments)


@pytest.mark.parametrize(("potential", "printed"), [("lj-minimum", 2.762), ("lj-zero", 2.679)])
def test_interpolations_give_the_last_row_of_table_3(potential, printed):
    gamma = interpolated_exponent([1, 1.5], [0.5, 0.5], np.pi / 6 * 0.9, potential)
    assert gamma == pytest.approx(printed, abs=5e-4)


@pytest.mark.parametrize("potential", INTERPOLATIONS)
def test_interpolations_follow_eq_14_at_moderate_density(potential):
    x1, xi = np.linspace(0, 1, 5), np.array([[0], [0.1], [0.3]])
    gamma = interpolated_exponent([0.6, 1], np.c_[x1, 1 - x1], xi, potential)
    assert gamma == pytest.approx(np.mean(potential_exponents(0.6, x1, xi, potential), 0), abs=0.03)
    assert (gamma[0] == 3).all()


@pytest.mark.parametrize("potential", INTERPOLATIONS)
def test_interpolations_carry_a_complex_step(potential):
    def gamma(step):
        x = np.array([1 - step, step])
        packing = np.pi / 6 * (0.6 + step) * np.dot(x, [1, 8])  # eq. 18
        return interpolated_exponent([1, 2], x, packing, potential)

    assert gamma(1e-30j).imag / 1e-30 == pytest.approx((gamma(1e-6) - gamma(-1e-6)) / 2e-6)
    assert np.isfinite(interpolated_exponent([1, 2], [1, 0], [0j, 1e-30j], potential)).all()


def test_interpolations_refuse_a_third_species_and_unknown_potentials():
    with pytest.raises(InputError, match="two components"):
        interpolated_exponent([1, 2, 3], [0.5, 0.5, 0], 0.3)
    with pytest.raises(InputError, match="yukawa"):
        interpolated_exponent([1, 2], [0.5, 0.5], 0.3, "yukawa")
