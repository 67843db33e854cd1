"""Solvers at a fixed pressure, and rows that have no answer."""

import numpy as np
import pytest
import teqp

import mixlib
from mixlib import PengRobinson
from mixlib.constants import R
from mixlib.errors import RangeWarning
from tests.helpers import PRESSURE
from tests.phase_checks import (
    PENG_ROBINSON,
    VanDerWaals,
    assert_coexist,
    beyond_the_fitted_range,
    both,
    lennard_jones,
)

CONSTANTS = [190.564, 305.322], [4.5992e6, 4.8722e6], [0.011, 0.099]  # methane and ethane
OURS, TEQP = PengRobinson(*CONSTANTS), teqp.canonical_PR(*CONSTANTS)
ARGON_KRYPTON = mixlib.OneFluid(mixlib.Mixture([119.8, 167], [3.405, 3.633]))


def assert_teqp_boils(T, p, x1, y1, x_density, y_density):
    """teqp, from a start that is a little off, finds the same pressure and vapour at T and x."""
    start = 1.0001 * x_density * both(x1), 0.9999 * y_density * both(y1)
    _, _, vapour = TEQP.mix_VLE_Tx(T, *start, both(x1), *[1e-12] * 4, 30)
    assert vapour[0] / vapour.sum() == pytest.approx(y1, abs=1e-7)
    assert vapour.sum() * R * T + TEQP.get_pr(T, vapour) == pytest.approx(p, rel=1e-7)


def checked(model, p, **limits):
    branches = mixlib.isobar(model, p, **limits)
    for branch in branches:
        x = both(np.array([branch.x, branch.y]))
        assert_coexist(model, branch.T, p, x, [branch.x_density, branch.y_density])
    return branches


@pytest.mark.parametrize("solver", [mixlib.bubble_temperature, mixlib.dew_temperature])
@pytest.mark.parametrize(("p", "x1"), [(1e5, 0.5), (2e6, 1e-6), (2e6, 0.9), (5.5e6, 0.4)])
def test_bubble_and_dew_temperatures_are_teqps(solver, p, x1):
    found = solver(OURS, p, both(x1))
    given = found.x if solver is mixlib.bubble_temperature else found.y
    assert given.tolist() == pytest.approx(both(x1))
    assert_teqp_boils(found.T, p, found.x[0], found.y[0], found.x_density, found.y_density)


@pytest.mark.parametrize(("p", "critical_points"), [(1e6, 0), (4.7e6, 1), (6e6, 2)])
def test_an_isobar_and_its_critical_points_are_teqps(p, critical_points):
    (branch,) = checked(OURS, p)
    rows = np.column_stack([branch.T, branch.x, branch.y, branch.x_density, branch.y_density])
    for T, *phases in rows[8:-8:9]:
        assert_teqp_boils(T, p, *phases)
    assert len(branch.critical_temperatures) == critical_points
    for T, x1, _, rho, _ in rows[np.isin(branch.T, branch.critical_temperatures)]:
        second, third = TEQP.get_criticality_conditions(T, rho * both(x1))
        assert max(abs(second) * rho, abs(third) * rho**2) / (R * T) < 1e-4


@beyond_the_fitted_range
@pytest.mark.parametrize("k12", [-0.15, 0.1])
def test_an_isobar_has_the_isotherms_azeotrope(k12):
    model = lennard_jones(0.97, k12=k12)
    (isotherm,) = mixlib.isotherm(model, 1, PRESSURE / 2)
    (branch,) = checked(model, isotherm.azeotropic_pressures.item(), T_min=0.9)
    assert branch.azeotropic_temperatures == pytest.approx([1], rel=1e-7)


@beyond_the_fitted_range
def test_an_isobar_has_the_isotherms_three_phase_state():
    model = lennard_jones(0.9, k12=0.25)
    p = mixlib.isotherm(model, 1, PRESSURE / 2)[0].three_phase_pressures.item()
    meeting = [branch.three_phase_temperatures.item() for branch in checked(model, p)]
    assert meeting == pytest.approx([1] * 3, rel=1e-7)


def test_an_isobar_of_a_users_bare_model_keeps_to_its_limits():
    model = VanDerWaals([0.14, 0.23], [3.2e-5, 4e-5])
    (branch,) = checked(model, 1e6, T_min=120, T_max=130)
    assert branch.T[[0, -1]].tolist() == [120, 130]
    with pytest.raises(mixlib.MixlibError, match="T_min must lie below T_max"):
        mixlib.isobar(model, 1e6, T_min=130, T_max=120)


def test_an_isobar_that_lies_below_the_models_range_is_not_silently_empty():
    with pytest.warns(RangeWarning, match="isobar stops at"):
        assert mixlib.isobar(ARGON_KRYPTON, 1.0) == []


def test_of_two_bubble_temperatures_the_one_reached_on_heating_is_given():
    x = both(0.06)
    cold = mixlib.bubble_point(PENG_ROBINSON, 100, x)  # hydrogen dissolves better when warm
    T = mixlib.bubble_temperature(PENG_ROBINSON, cold.p, x).T
    assert abs(T - 100) < 1e-5

    model = mixlib.OneFluid(mixlib.Mixture([87.8, 150], [3.04, 4.46], 0.07), "johnson")
    p = mixlib.bubble_point(model, 172.3, both(0.552)).p  # past the highest bubble pressure
    T = mixlib.bubble_temperature(model, p, both(0.552)).T
    counts = [len(mixlib.flash(model, T + step, p, both(0.552))) for step in (-0.01, 0.01)]
    assert counts == [1, 2]


HALF = [0.5, 0.5]
SECOND_ROW_FAILS = {
    "bubble_point": ([116, 400], HALF),
    "dew_point": ([116, 400], HALF),
    "bubble_temperature": ([1e6, 1e8], HALF),
    "dew_temperature": ([1e6, 1e8], HALF),
    "saturation": ([116, 400],),
    "henry_constant": ([116, 400], 0, 1),
    "density": (116, [1e6, -1e10], HALF),
    "excess": (116, [1e6, -1e10], HALF),
    "activity_coefficients": (116, [1e6, -1e10], HALF),
    "fugacity_coefficients": (116, [1e6, 1e30], HALF),
    "kirkwood_buff": (116, [10, 1e4], HALF),
}


@pytest.mark.parametrize("name", SECOND_ROW_FAILS)
def test_a_row_without_an_answer_is_an_error_or_on_request_nan(name):
    solver, arguments = getattr(mixlib, name), SECOND_ROW_FAILS[name]
    with pytest.raises(mixlib.MixlibError):
        solver(ARGON_KRYPTON, *arguments)
    with pytest.warns(mixlib.MixlibWarning, match="1 of 2 states have no answer") as caught:
        found = solver(ARGON_KRYPTON, *arguments, errors="nan")
    assert len(caught) == 1
    for good, bad in [found] if isinstance(found, np.ndarray) else vars(found).values():
        assert np.isfinite(good).all()
        assert np.isnan(bad).all()
