"""Saturation, flashes, and bubble and dew points."""

import numpy as np
import pytest
import teqp

import mixlib
from mixlib import PengRobinson
from mixlib.errors import NoPhaseSplitError, SupercriticalError
from tests.helpers import DENSITY, PRESSURE
from tests.phase_checks import (
    HYDROGEN_METHANE,
    PENG_ROBINSON,
    VanDerWaals,
    assert_coexist,
    beyond_the_fitted_range,
    both,
    hull_gaps,
    lennard_jones,
    random_binary,
    tangent_plane_margin,
)

pytestmark = beyond_the_fitted_range


def checked_flash(model, T, p, feed):
    phases = mixlib.flash(model, T, p, feed)
    x, amounts = np.array([each.x for each in phases]), np.array([each.amount for each in phases])
    assert_coexist(model, T, p, x, [each.density for each in phases])
    assert amounts.min() > 0 and amounts @ x == pytest.approx(feed, abs=1e-12)
    assert amounts.sum() == pytest.approx(1, abs=1e-12) and (np.diff(x[:, 0]) >= 0).all()
    return phases


def test_saturation_is_teqps_from_far_below_to_just_below_the_critical_point():
    methane = teqp.canonical_PR(*(values[1:] for values in HYDROGEN_METHANE))
    T = 190.564 * np.array([0.3, 0.6, 0.9, 0.999, 0.99999])
    found = mixlib.saturation(PENG_ROBINSON, T, [0, 1])
    expected = np.transpose([methane.superanc_rhoLV(each) for each in T])
    assert [found.liquid_density, found.vapour_density] == pytest.approx(expected, rel=1e-6)


def test_saturation_is_refused_above_the_critical_point_and_for_a_mixture():
    with pytest.raises(SupercriticalError, match="1.35 K.*critical point"):
        mixlib.saturation(mixlib.OneFluid(mixlib.Mixture([1], [1])), 1.35)
    with pytest.raises(mixlib.MixlibError, match="0.5.*bubble_point"):
        mixlib.saturation(lennard_jones(), 1, [0.5, 0.5])


@pytest.mark.parametrize(
    ("molecules", "p", "expected"),
    [
        ((0.5, 1, 0), 0.15, [0.650, 0.420]),
        ((0.085, 0.75, 0), 2, [0.949, 0.237]),
        ((1, 1, 0.25), 0.3, [0.844, 0.156]),
        ((1, 1, 0), 0.3, [0.5]),
    ],
    ids=["near the critical point", "the gas is denser", "two liquids", "twins"],
)
def test_hard_flashes(molecules, p, expected):
    phases = checked_flash(lennard_jones(*molecules), 1, p * PRESSURE, [0.5, 0.5])
    assert [each.x[1] for each in phases] == pytest.approx(expected, abs=5e-4)
    if p == 2:
        assert phases[0].density / DENSITY == pytest.approx(1.061, abs=5e-4)
        assert phases[1].density < phases[0].density


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.slow
def test_flashes_of_random_binaries_bridge_the_convex_hull(seed):
    model, T = random_binary(seed)
    for p in (PRESSURE if seed % 2 else 2e7) * np.array([0.01, 0.05, 0.12, 0.5]):
        gaps = hull_gaps(model, T, p)
        for x1 in [0.03, 0.5, 0.97, *gaps.mean(axis=1)]:
            found = [each.x[0] for each in checked_flash(model, T, p, both(x1))]
            inside = [gap for gap in gaps if gap[0] < x1 < gap[1]]
            if np.abs(gaps - x1).min(initial=1) > 0.005:
                assert found == pytest.approx(inside[0] if inside else [x1], abs=0.005)


@pytest.mark.parametrize("seed", range(10))
def test_no_composition_undercuts_the_flash_of_a_random_multicomponent_mixture(seed):
    random, count = np.random.default_rng(seed), 3 + seed % 3
    k12 = np.triu(random.uniform(-0.05, 0.3, (count, count)), 1)
    sizes, depths = random.uniform(0.9, 1.15, count), random.uniform(0.4, 1.1, count)
    model = mixlib.OneFluid(mixlib.Mixture(depths, sizes, k12 + k12.T))
    T, p = 0.85, random.uniform(0.02, 0.3) * PRESSURE
    phase = checked_flash(model, T, p, random.dirichlet([3] * count))[0]
    trials = random.dirichlet([0.5] * count, 600)
    assert tangent_plane_margin(model, T, p, phase.x, phase.density, trials) > -1e-7


def test_three_mutually_hostile_liquids_make_three_phases():
    model = mixlib.OneFluid(mixlib.Mixture([1] * 3, [1] * 3, 0.3 * (1 - np.eye(3))))
    phases = checked_flash(model, 0.9, 0.5 * PRESSURE, [1 / 3] * 3)
    assert [each.amount for each in phases] == pytest.approx([1 / 3] * 3)


def test_an_absent_species_stays_absent_and_a_pure_fluid_is_one_phase():
    ternary = mixlib.OneFluid(mixlib.Mixture([1, 0.7, 0.5], [1, 1.1, 1]))
    phases = mixlib.flash(ternary, 1, 0.15 * PRESSURE, [0.5, 0, 0.5])
    assert np.array([each.x for each in phases]) == pytest.approx(
        np.array([[0.350, 0, 0.650], [0.580, 0, 0.420]]), abs=5e-4
    )
    (pure,) = mixlib.flash(ternary, 1, 0.03 * PRESSURE, [1, 0, 0])
    assert pure.density / DENSITY == pytest.approx(0.70218, abs=1e-5)


@pytest.mark.parametrize("x1", [1e-9, 0.01, 0.1, 0.3])
def test_a_bubble_point_is_teqps(x1):
    ours, theirs = mixlib.bubble_point(PENG_ROBINSON, 150, both(x1)), teqp.canonical_PR
    start = 1.01 * ours.x_density * ours.x, 0.99 * ours.y_density * ours.y
    _, _, vapour = theirs(*HYDROGEN_METHANE).mix_VLE_Tx(150, *start, ours.x, *[1e-12] * 4, 30)
    assert ours.y == pytest.approx(vapour / vapour.sum(), abs=1e-8)
    assert_coexist(PENG_ROBINSON, 150, ours.p, [ours.x, ours.y], [ours.x_density, ours.y_density])


def test_a_retrograde_vapour_has_two_dew_points_with_liquid_between_them():
    y = [0.7, 0.3]
    lower, upper = (mixlib.dew_point(PENG_ROBINSON, 150, y, upper=flag) for flag in (False, True))
    pressures = 0.999 * lower.p, 1.001 * lower.p, 0.999 * upper.p, 1.001 * upper.p
    assert [len(mixlib.flash(PENG_ROBINSON, 150, p, y)) for p in pressures] == [1, 2, 2, 1]
    assert mixlib.bubble_point(PENG_ROBINSON, 150, upper.x).p == pytest.approx(upper.p, rel=1e-8)


def test_the_dew_point_of_a_ternarys_first_vapour_is_its_bubble_point():
    model = PengRobinson([190, 305, 370], [4.6e6, 4.9e6, 4.2e6], [0, 0.1, 0.15])
    x = np.random.default_rng(1).dirichlet([1, 2, 2], (2, 3))
    bubble = mixlib.bubble_point(model, [170, 180, 200], x)
    dew = mixlib.dew_point(model, [170, 180, 200], bubble.y)
    assert dew.x == pytest.approx(x, abs=1e-8) and dew.p == pytest.approx(bubble.p, rel=1e-8)


def test_a_composition_that_never_boils_or_condenses_is_refused():
    with pytest.raises(NoPhaseSplitError, match="0.99.*one phase at every pressure"):
        mixlib.dew_point(PENG_ROBINSON, 150, [0.99, 0.01])
    with pytest.raises(NoPhaseSplitError, match="no bubble point.*dew point"):
        mixlib.bubble_point(PENG_ROBINSON, 150, [0.7, 0.3])


def test_a_users_bare_model_is_served():
    model = VanDerWaals([0.14, 0.23], [3.2e-5, 4e-5])
    bubble = mixlib.bubble_point(model, 130, [0.4, 0.6])
    liquid, vapour = checked_flash(model, 130, bubble.p, (bubble.x + bubble.y) / 2)
    assert [liquid.x[0], vapour.x[0], liquid.amount] == pytest.approx([0.4, bubble.y[0], 0.5])
