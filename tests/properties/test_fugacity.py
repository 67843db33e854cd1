"""Fugacity and activity coefficients, and Henry's constant."""

import numpy as np
import pytest
import teqp

import mixlib
from mixlib import PengRobinson
from mixlib.constants import R
from mixlib.errors import SupercriticalError
from tests.models.test_every_model import every_model
from tests.phase_checks import VanDerWaals, beyond_the_fitted_range, both

CONSTANTS = [190.564, 305.322], [4.5992e6, 4.8722e6], [0.011, 0.099]  # methane and ethane
OURS, TEQP = PengRobinson(*CONSTANTS), teqp.canonical_PR(*CONSTANTS)
ARGON_KRYPTON = mixlib.OneFluid(mixlib.Mixture([119.8, 167], [3.405, 3.633], names=["Ar", "Kr"]))


def teqp_coefficients(T, p, x, phase):
    rho = mixlib.density(OURS, T, p, x, phase)
    x = np.array(x, dtype=float)
    assert rho * R * T * (1 + TEQP.get_Ar01(T, rho, x)) == pytest.approx(p, rel=1e-9)
    return TEQP.get_fugacity_coefficients(T, rho * x)


@pytest.mark.parametrize(("p", "phase"), [(2e5, "vapour"), (2e5, "liquid"), (2e7, None)])
def test_fugacity_coefficients_are_teqps(p, phase):
    found = mixlib.fugacity_coefficients(OURS, 200, p, [0.3, 0.7], phase)
    assert found == pytest.approx(teqp_coefficients(200, p, [0.3, 0.7], phase), rel=1e-8)


def test_activity_coefficients_and_henrys_constant_are_teqps():
    pure = np.diag([teqp_coefficients(150, 2e6, x, "liquid") for x in np.eye(2)])
    expected = teqp_coefficients(150, 2e6, [0.3, 0.7], "liquid") / pure
    found = mixlib.activity_coefficients(OURS, 150, 2e6, [0.3, 0.7])
    assert found == pytest.approx(expected, rel=1e-8)

    ethane = teqp.canonical_PR(*(values[1:] for values in CONSTANTS))
    _, vapour = ethane.superanc_rhoLV(250)
    p = vapour * R * 250 * (1 + ethane.get_Ar01(250, vapour, np.ones(1)))
    expected = p * teqp_coefficients(250, p, [0, 1], "liquid")[0]
    assert mixlib.henry_constant(OURS, 250, 0, 1) == pytest.approx(expected, rel=1e-8)


def test_the_activity_coefficients_of_argon_and_methane():
    model = mixlib.OneFluid(mixlib.Mixture([119.8, 148.2], [3.405, 3.817]))
    found = mixlib.activity_coefficients(model, 115, 1e6, [0.5, 0.5])
    assert found == pytest.approx([0.974, 0.973], abs=5e-4)


@every_model
@beyond_the_fitted_range
def test_activities_sum_to_the_excess_gibbs_energy_and_obey_gibbs_duhem(build):
    model, T, p = build(mixlib.Mixture([120, 150], [3.4, 3.7], 0.03)), 110, 2e7
    x = both(np.array([0.3, 0.3 - 1e-4, 0.3 + 1e-4, 1]))
    middle, below, above, pure = np.log(mixlib.activity_coefficients(model, T, p, x))
    gibbs = mixlib.excess(model, T, p, x[0]).gibbs
    assert x[0] @ middle == pytest.approx(gibbs / (R * T), abs=1e-10)
    assert x[0] @ (above - below) / 2e-4 == pytest.approx(0, abs=1e-7)
    assert pure[0] == pytest.approx(0, abs=1e-12)


def test_henrys_constant_of_a_bare_ternary_is_the_limit_of_its_bubble_points():
    model, x = VanDerWaals([0.03, 0.23, 0.14], [2.7e-5, 4e-5, 3.2e-5]), [1e-9, 1 - 1e-9, 0]
    bubble = mixlib.bubble_point(model, [120, 150], x)
    phi = mixlib.fugacity_coefficients(model, [120, 150], bubble.p, bubble.y, "vapour")
    expected = bubble.p * bubble.y[:, 0] * phi[:, 0] / 1e-9
    assert mixlib.henry_constant(model, [120, 150], 0, 1) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("solute", "solvent", "message"),
    [
        (1, 1, "differ"),
        (2, 0, "no 2"),
        (-1, 0, "from 0"),
        (True, False, "is True"),
        (0, np.True_, "from 0"),
    ],
)
def test_henrys_constant_refuses_a_wrong_index(solute, solvent, message):
    with pytest.raises(mixlib.MixlibError, match=message):
        mixlib.henry_constant(OURS, 150, solute, solvent)


def test_a_supercritical_solvent_has_no_henrys_constant():
    with pytest.raises(SupercriticalError, match="170 K.*critical point of Ar"):
        mixlib.henry_constant(ARGON_KRYPTON, 170, 1, 0)


@pytest.mark.parametrize("call", [mixlib.excess, mixlib.activity_coefficients])
@pytest.mark.parametrize("T", [146, 170], ids=["past the spinodal", "supercritical"])
def test_a_species_with_no_liquid_is_named(call, T):
    with pytest.raises(mixlib.MixlibError, match=f"no liquid of Ar at T = {T} K"):
        call(ARGON_KRYPTON, [116, T], 1e5, [0.2, 0.8])
    with pytest.warns(mixlib.MixlibWarning, match="1 of 2 states have no answer"):
        found = call(ARGON_KRYPTON, [116, T], 1e5, [0.2, 0.8], errors="nan")
    liquid, failed = getattr(found, "gibbs", found)
    assert np.isfinite(liquid).all() and np.isnan(failed).all()


def test_the_refusal_of_an_excess_property_points_to_the_stable_states():
    state = ARGON_KRYPTON, 146, 1e6, [0.2, 0.8]
    with pytest.raises(mixlib.MixlibError, match="phase=None"):
        mixlib.excess(ARGON_KRYPTON, 170, 1e6, [0.2, 0.8])
    volumes = 1 / mixlib.density(*state[:3], [[0.2, 0.8], [1, 0], [0, 1]])
    assert mixlib.excess(*state, phase=None).volume == pytest.approx(volumes @ [1, -0.2, -0.8])


def test_a_species_with_no_vapour_is_named():
    with pytest.raises(mixlib.MixlibError, match="no vapour of Kr at"):
        mixlib.excess(ARGON_KRYPTON, 146, 2.5e6, [0.98, 0.02], "vapour")


@pytest.mark.filterwarnings("error")
def test_superheated_liquids_dense_fluids_and_gases_asked_for_get_no_warning():
    assert (mixlib.excess(ARGON_KRYPTON, [116, 170], [0, 2e7], [0.5, 0.5]).volume < 0).all()
    assert mixlib.excess(ARGON_KRYPTON, 300, 1e5, [0.5, 0.5], "vapour").volume > 0
