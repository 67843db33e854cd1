import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import simpson

from mixlib.errors import InputError
from mixlib.structure.percus_yevick import radial_distribution, total_correlation
from mixlib.structure.perturbation import cavity_function

diameters = st.lists(st.floats(1.0, 4.0), min_size=1, max_size=4).map(np.array)


@pytest.mark.parametrize("eta", [0.05, 0.3, 0.5])
@pytest.mark.parametrize("s", [0.7, 2.0, 6.0])
def test_one_species_has_wertheims_laplace_transform(eta, s):
    L = 12 * eta * ((1 + eta / 2) * s + 1 + 2 * eta)
    S = (1 - eta) ** 2 * s**3 + 6 * eta * (1 - eta) * s**2 + 18 * eta**2 * s
    S -= 12 * eta * (1 + 2 * eta)
    r = np.linspace(1, 41, 40_001)
    g = radial_distribution(r, [1], [1], eta)[:, 0, 0]
    expected = s * L / (12 * eta * (L + S * np.exp(s)))
    assert simpson(r * g * np.exp(-s * r), x=r) == pytest.approx(expected, rel=1e-8)


@given(diameters, st.floats(0, 0.55))
def test_contact_values_are_lebowitzs(sigma, xi):
    x = sigma[::-1] / sigma.sum()
    contact = np.add.outer(sigma, sigma) / 2
    surface = xi * (x @ sigma**2) / (x @ sigma**3)
    expected = 1 / (1 - xi) + 1.5 * surface * np.outer(sigma, sigma) / contact / (1 - xi) ** 2
    g = radial_distribution(contact, sigma, x, xi)
    assert np.einsum("ijij->ij", g) == pytest.approx(expected, rel=1e-8)
    assert not np.einsum("ijij->ij", radial_distribution(0.999 * contact, sigma, x, xi)).any()


@given(diameters, st.floats(0, 0.55))
def test_the_pairs_ij_and_ji_agree_though_solved_apart(sigma, xi):
    w = total_correlation(sigma, sigma / sigma.sum(), xi, reach=10)(np.linspace(0, 10, 77))
    assert w == pytest.approx(w.swapaxes(1, 2), abs=1e-7)


def test_a_ternary_obeys_the_compressibility_equation():
    sigma, x, xi = np.array([1.0, 1.37, 2.11]), np.array([0.5, 0.3, 0.2]), 0.35
    rho = 6 / np.pi * xi * x / (x @ sigma**3)
    contact, w = np.add.outer(sigma, sigma) / 2, total_correlation(sigma, x, xi, reach=45)
    moment = (45 + contact) * w.antiderivative()(45) - w.antiderivative(2)(45)
    structure = np.diag(rho) + np.outer(rho, rho) * 4 * np.pi * (moment - contact**3 / 3)
    z0, z1, z2, z3 = (np.pi / 6 * rho @ sigma**n for n in range(4))
    # Lebowitz's compressibility pressure, differentiated by the density.
    expected = (z0 / (1 - z3) ** 2 + 6 * z1 * z2 / (1 - z3) ** 3 + 9 * z2**3 / (1 - z3) ** 4) / z0
    assert rho @ np.linalg.solve(structure, rho) / rho.sum() == pytest.approx(expected, rel=1e-7)


def test_iterating_the_integral_equation_gives_the_same_mixture():
    sigma, x, xi = np.array([1.0, 1.5]), np.array([0.7, 0.3]), 0.35
    r, contact = np.arange(1, 4096) / 256, np.add.outer(sigma, sigma) / 2
    mayer = -np.heaviside(contact - r[:, None, None], 0.5)
    y = cavity_function(r, mayer, 6 / np.pi * xi * x / (x @ sigma**3))
    outside = (r[:, None, None] > contact) & (r[:, None, None] < 8)
    assert radial_distribution(r, sigma, x, xi)[outside] == pytest.approx(y[outside], abs=2e-4)


def test_absent_and_repeated_species_change_nothing():
    r = np.linspace(0, 30, 91)
    binary = radial_distribution(r, [3, 4], [0.4, 0.6], 0.4)
    padded = radial_distribution(r, [3, 4, 4, 1.7], [0.4, 0.25, 0.35, 0], 0.4)
    assert padded[:, :2, :2] == pytest.approx(binary, abs=1e-8)
    assert np.isfinite(padded).all()


def test_states_broadcast_and_units_cancel():
    r, x, xi = np.array([1.1, 2.5, 7.0]), [[0.2, 0.8], [1, 0]], [[0.0], [0.1], [0.4]]
    g = radial_distribution(r, [1, 2], x, xi)
    assert g.shape == (3, 3, 2, 2, 2)
    assert g[:, 2, 0] == pytest.approx(radial_distribution(r * 1e-10, [1e-10, 2e-10], x[0], 0.4))
    assert (g[1:, 0] == 1).all()


def test_far_away_g_is_one():
    assert radial_distribution(300, [1, 0.7], [0.5, 0.5], 0.5) == pytest.approx(1, abs=1e-10)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ((2, [1], [1], 1.2), "1.2"),
        ((2, [1], [1], -0.1), "-0.1"),
        ((2, [1, -2], [0.5, 0.5], 0.3), "-2"),
        ((2, [1, 2], [0.5, 0.4], 0.3), "0.9"),
        ((2, [], [], 0.3), "diameters"),
        ((2, [1, 5000], [0.5, 0.5], 0.3), "5000"),
        ((1e9, [1], [1], 0.3), "1e\\+09"),
        ((-1, [1], [1], 0.3), "negative"),
        ((2, [1], [[1], [1]], [0.1, 0.2, 0.3]), "broadcast"),
        ((np.nan, [1], [1], 0.3), "nan"),
    ],
)
def test_refusals_name_the_value(arguments, named):
    with pytest.raises(InputError, match=named):
        radial_distribution(*arguments)
