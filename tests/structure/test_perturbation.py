import numpy as np
import pytest
import teqp
from scipy.integrate import quad

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.errors import ConvergenceError, InputError
from mixlib.mixture import Mixture, pair_sum
from mixlib.structure.perturbation import weeks_chandler_andersen

PURE = Mixture([1], [1])
MIXTURE = Mixture([119.8, 3.5 * 119.8], [3.405, 1.5 * 3.405])
HALF = np.array([0.5, 0.5])
DENSE = 0.9 / pair_sum(HALF, MIXTURE.sigma_ij**3) / PER_CUBIC_ANGSTROM


def test_the_hardest_state_of_deiters_table_3():
    result = weeks_chandler_andersen(MIXTURE, 500, DENSE, HALF)
    assert result.helmholtz == pytest.approx(0.1646, abs=1e-3)
    assert result.non_additive == pytest.approx(0, abs=1e-7)


def test_a_finer_and_longer_grid_changes_no_printed_digit():
    fine = weeks_chandler_andersen(MIXTURE, 500, DENSE, HALF, points=4096, reach=20)
    usual = weeks_chandler_andersen(MIXTURE, 500, DENSE, HALF)
    assert usual.helmholtz == pytest.approx(fine.helmholtz, abs=5e-6)


def test_the_non_additive_term_makes_up_most_of_the_gap_between_blip_conditions():
    usual = weeks_chandler_andersen(MIXTURE, 500, DENSE, HALF)
    like = weeks_chandler_andersen(MIXTURE, 500, DENSE, HALF, blip="like pairs")
    assert abs(like.helmholtz - usual.helmholtz) < 0.3 * abs(like.non_additive)


@pytest.mark.parametrize(("T", "rho"), [(0.75, 0.85), (1.35, 0.8), (2.74, 0.9)])
def test_dense_liquids_come_near_kolafa_and_nezbeda(T, rho):
    reference = teqp.make_model({"kind": "LJ126_KolafaNezbeda1994", "model": {}})
    result = weeks_chandler_andersen(PURE, T, rho / PER_CUBIC_ANGSTROM, [1])
    assert result.helmholtz == pytest.approx(reference.get_Ar00(T, rho, np.ones(1)), abs=0.1)


def test_a_thin_gas_has_the_first_order_virial_coefficient():
    T, rho, minimum = 2.0, 1e-7, 2 ** (1 / 6)

    def u(r):
        return 4 * (r**-12 - r**-6) / T

    core = quad(lambda r: (1 - (1 + 1 / T) * np.exp(-u(r) - 1 / T)) * r**2, 0, minimum)[0]
    virial = 2 * np.pi * (core + quad(lambda r: u(r) * r**2, minimum, np.inf)[0])
    result = weeks_chandler_andersen(PURE, T, rho / PER_CUBIC_ANGSTROM, [1])
    assert result.helmholtz / rho == pytest.approx(virial, rel=1e-4)


@pytest.mark.parametrize(
    ("mixture", "x"),
    [(Mixture([1, 1], [1, 1]), [0.3, 0.7]), (Mixture([1, 2, 0.5], [1, 1.2, 0.8]), [1, 0, 0])],
)
def test_identical_and_absent_species_leave_the_pure_fluid(mixture, x):
    state = 1.5, 0.7 / PER_CUBIC_ANGSTROM
    pure = weeks_chandler_andersen(PURE, *state, [1]).helmholtz
    assert weeks_chandler_andersen(mixture, *state, x).helmholtz == pytest.approx(pure, abs=1e-5)


def test_refusals():
    with pytest.raises(ConvergenceError, match="1.6"):
        weeks_chandler_andersen(PURE, 0.7, 1.6 / PER_CUBIC_ANGSTROM, [1])
    with pytest.raises(InputError, match="-1"):
        weeks_chandler_andersen(PURE, -1, 1000, [1])


def test_no_density_means_no_residual_energy():
    assert weeks_chandler_andersen(MIXTURE, 300, 0, HALF).helmholtz == 0
    with pytest.raises(InputError, match="-5"):
        weeks_chandler_andersen(MIXTURE, 300, -5, HALF)
