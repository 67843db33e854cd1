"""Whole phase diagrams: isotherms and critical lines."""

import numpy as np
import pytest
import teqp

import mixlib
from mixlib.constants import R
from tests.helpers import PRESSURE
from tests.phase_checks import (
    HYDROGEN_METHANE,
    PENG_ROBINSON,
    assert_sound,
    beyond_the_fitted_range,
    both,
    hull_gaps,
    lennard_jones,
    random_binary,
    tie_lines_at,
)

pytestmark = beyond_the_fitted_range
TEQP = teqp.canonical_PR(*HYDROGEN_METHANE)


def checked(model, T, p_max):
    branches = mixlib.isotherm(model, T, p_max)
    for branch in branches:
        assert_sound(model, T, branch)
    return branches


def test_tie_lines_and_their_critical_point_are_teqps():
    (branch,) = checked(PENG_ROBINSON, 150, 1e8)
    for i in range(1, len(branch.p) - 5, 7):
        x, y = both(branch.x[i]), both(branch.y[i])
        start = 1.0001 * branch.x_density[i] * x, 0.9999 * branch.y_density[i] * y
        _, _, vapour = TEQP.mix_VLE_Tx(150, *start, x, *[1e-12] * 4, 30)
        assert vapour[0] / vapour.sum() == pytest.approx(branch.y[i], abs=1e-7)
    assert branch.x[-1] == branch.y[-1] and [branch.p[-1]] == branch.critical_pressures.tolist()
    assert critical_conditions(150, branch.x_density[-1], branch.x[-1]) < 1e-5


def critical_conditions(T, rho, x1):
    """teqp's second and third derivatives in the softest direction, made dimensionless."""
    second, third = TEQP.get_criticality_conditions(T, rho * both(x1))
    return max(abs(second) * rho, abs(third) * rho**2) / (R * T)


def test_an_isotherm_closes_without_a_gap():
    (branch,) = checked(lennard_jones(0.5), 1, PRESSURE)
    assert 0.15 < branch.critical_pressures.item() / PRESSURE < 0.17
    assert branch.x[0] == branch.y[0] == 1
    assert tie_lines_at([branch], 0.15 * PRESSURE)[0] == pytest.approx([0.350, 0.580], abs=2e-3)


def test_x_stays_the_liquid_where_the_gas_becomes_the_denser():
    (branch,) = checked(lennard_jones(0.085, 0.75), 1, 2 * PRESSURE)
    assert branch.p[-1] == pytest.approx(2 * PRESSURE) and not branch.critical_pressures.size
    assert [branch.x[-1], branch.y[-1]] == pytest.approx([0.763, 0.051], abs=5e-4)
    assert branch.y_density[-1] > branch.x_density[-1]


def test_three_branches_meet_at_one_three_phase_pressure():
    branches = checked(lennard_jones(k12=0.25), 1, 0.3 * PRESSURE)
    meeting = [branch.three_phase_pressures.item() for branch in branches]
    assert meeting == pytest.approx([meeting[0]] * 3)
    assert [branch.p[-1] for branch in branches[:2]] + [branches[2].p[0]] == meeting
    assert sorted([branches[2].x[-1], branches[2].y[-1]]) == pytest.approx([0.156, 0.844], abs=5e-4)


@pytest.mark.parametrize("k12", [-0.15, 0.1])
def test_a_symmetric_azeotrope_lies_at_one_half(k12):
    (branch,) = checked(lennard_jones(k12=k12), 1, PRESSURE / 2)
    (at,) = np.flatnonzero(branch.p == branch.azeotropic_pressures.item())
    assert [branch.x[at], branch.y[at]] == pytest.approx([0.5, 0.5])
    assert at == (branch.p.argmax() if k12 > 0 else branch.p.argmin())


def test_a_gas_gas_branch_touches_neither_pure_fluid():
    model = lennard_jones(k12=0.45)
    (branch,) = checked(model, 1.6, 3 * PRESSURE)  # both fluids are supercritical
    assert branch.p[0] == branch.critical_pressures.item() and branch.x[0] == pytest.approx(0.5)
    assert mixlib.isotherm(model, 1.6, 0.99 * branch.p[0]) == []


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.slow
def test_isotherms_of_random_binaries_are_those_of_the_convex_hull(seed):
    model, T = random_binary(seed)
    p_max = PRESSURE if seed % 2 else 2e7
    branches = checked(model, T, p_max)
    middles = [0.37 * branch.p.min() + 0.63 * branch.p.max() for branch in branches]
    for p in [*middles, *p_max * np.geomspace(0.005, 0.99, 5)]:
        ours, hull = tie_lines_at(branches, p), hull_gaps(model, T, p)
        # The hull's grid cannot see a narrow gap.
        for found, others, least in (hull, ours, 0), (ours, hull, 0.03):
            for gap in found[np.diff(found)[:, 0] > least]:
                assert np.abs(others - gap).max(axis=1).min(initial=1) < 0.01, p


def test_a_critical_line_is_teqps():
    lines = mixlib.critical_lines(PENG_ROBINSON, 1e8, T_min=100)
    line = next(line for line in lines if line.x[0] == 0)
    assert [line.T[0], line.p[0], line.p[-1]] == pytest.approx([190.564, 4.5992e6, 1e8], rel=1e-4)
    assert max(map(critical_conditions, line.T[1:], line.density[1:], line.x[1:])) < 1e-5


def test_critical_lines_join_the_pure_fluids_and_cross_the_isotherms_tops():
    model = lennard_jones(0.6, 1.1)
    (line,) = mixlib.critical_lines(model, PRESSURE, T_min=0.75)
    assert sorted(line.x[[0, -1]]) == [0, 1]
    (branch,) = mixlib.isotherm(model, line.T[30], PRESSURE)
    assert branch.critical_pressures == pytest.approx([line.p[30]], rel=1e-6)


def test_a_critical_line_of_two_liquids_is_found_although_it_starts_from_no_pure_fluid():
    lines = mixlib.critical_lines(lennard_jones(k12=0.15), PRESSURE, T_min=0.65)
    assert len(lines) == 2 and lines[1].x == pytest.approx(0.5)


@pytest.mark.parametrize(("T", "p_max", "named"), [(-1, 1e6, "-1"), (1, np.nan, "nan")])
def test_refusals_name_the_value(T, p_max, named):
    with pytest.raises(mixlib.MixlibError, match=named):
        mixlib.isotherm(lennard_jones(), T, p_max)
    with pytest.raises(mixlib.MixlibError, match="2 components, but has 3"):
        mixlib.isotherm(mixlib.OneFluid(mixlib.Mixture([1] * 3, [1] * 3)), 1, 1e6)


@pytest.mark.parametrize("shift", [-3e-5, -1e-5, -1e-6, 0, 1e-6, 1e-5, 3e-5])
@pytest.mark.parametrize("seed", [37, 41])
def test_a_diagram_is_traced_right_at_a_pure_critical_point(seed, shift):
    model, _ = random_binary(seed)
    pure = mixlib.critical_point(model, [0, 1])
    isotherm = mixlib.isotherm(model, pure.T * (1 + shift), 5 * pure.p)
    isobar = mixlib.isobar(model, pure.p * (1 + shift))
    for branches in isotherm, isobar:
        assert min(branch.x.min() for branch in branches) < 1e-3
