"""States at which a solver is easily wrong in silence, or breaks down."""

import pickle

import numpy as np
import pytest

import mixlib
from mixlib import HardSphereExpansion, LocalComposition, ManyFluid, Mixture, OneFluid, TruePacking
from mixlib.errors import NoPhaseSplitError
from tests.cross_checks import Trial
from tests.helpers import PRESSURE
from tests.models.test_every_model import every_model
from tests.phase_checks import (
    assert_coexist,
    beyond_the_fitted_range,
    both,
    hull_gaps,
    lennard_jones,
    tie_lines_at,
)

pytestmark = beyond_the_fitted_range
ARGON_KRYPTON = Mixture([119.8, 167], [3.405, 3.633])


@pytest.mark.parametrize(
    ("model", "T", "x1", "expected"),
    [
        (OneFluid(Mixture([150, 89], [3.6, 4.3], 0.29)), 174, 0.947, 1.502e7),
        (TruePacking(Mixture([150, 79], [3.6, 5.5], 0.1)), 138, 0.995, 2.054e7),
        (HardSphereExpansion(Mixture([150, 24.6], [3.6, 5.52])), 182.9, 0.9985, 7.878e6),
    ],
    ids=["a narrow window", "splits again when compressed", "three boundaries"],
)
def test_a_bubble_point_is_the_lowest_pressure_at_which_the_liquid_is_stable(
    model, T, x1, expected
):
    p = mixlib.bubble_point(model, T, both(x1)).p
    assert p == pytest.approx(expected, rel=3e-4)
    counts = [len(mixlib.flash(model, T, share * p, both(x1))) for share in (0.7, 0.999, 1.001)]
    assert counts == [2, 2, 1]


@pytest.mark.parametrize("build", [OneFluid, mixlib.PracticalEquation, HardSphereExpansion])
@pytest.mark.parametrize("warmth", [0.985, 0.99, 0.994, 0.997, 0.999])
@pytest.mark.slow
def test_a_flash_splits_in_the_sliver_next_to_a_pure_critical_point(build, warmth):
    model = build(Mixture([150, 121.5], [3.63, 3.6], 0.03))
    T = warmth * mixlib.critical_point(model, [0, 1]).T
    tie_line = mixlib.bubble_point(model, T, both(0.004))
    for share in 0.05, 0.95:
        feed = share * tie_line.x + (1 - share) * tie_line.y
        assert len(mixlib.flash(model, T, tie_line.p, feed)) == 2


@pytest.mark.slow
def test_a_flash_converges_where_both_phases_are_almost_critical():
    model = OneFluid(Mixture([150, 150], [4.545, 4.225], 0.045), "johnson")
    branches = mixlib.isotherm(model, 195.08, 1e7)
    for branch in branches:
        for row in range(1, len(branch.p) - 1, 12):
            ends = sorted([branch.x[row], branch.y[row]])
            phases = mixlib.flash(model, 195.08, branch.p[row], both(np.mean(ends)))
            assert [phase.x[0] for phase in phases] == pytest.approx(ends, abs=1e-6)
    assert branches


def test_round_off_near_the_maximum_density_is_no_phase_boundary():
    model = OneFluid(Mixture([150, 91.11595], [3.38158, 3.39037], 0.1531025), rule="rma")
    with pytest.warns(mixlib.MixlibWarning, match="one phase at every pressure"):
        found = mixlib.dew_point(model, 188.882, both(8.82286610853e-6), errors="nan")
    assert np.isnan(found.p)


def test_a_feed_that_is_two_liquids_is_told_where_it_boils():
    model = lennard_jones(k12=0.25)
    p = mixlib.isotherm(model, 1, 0.3 * PRESSURE)[0].three_phase_pressures.item()
    with pytest.raises(NoPhaseSplitError, match="no bubble point.*three-phase pressure") as refusal:
        mixlib.bubble_point(model, 1, [0.4, 0.6])
    assert f"{p:.5g} Pa" in str(refusal.value)
    with pytest.raises(NoPhaseSplitError, match="three-phase temperature, 1 K"):
        mixlib.bubble_temperature(model, p, [0.4, 0.6])


def test_a_ternary_that_is_two_liquids_is_told_where_its_vapour_vanishes():
    k12 = [[0, 0.25, 0], [0.25, 0, 0], [0, 0, 0]]
    model = OneFluid(Mixture([120, 120, 110], [3.4] * 3, k12))
    x = [0.45, 0.5, 0.05]
    with pytest.raises(NoPhaseSplitError, match="three-phase pressure") as refusal:
        mixlib.bubble_point(model, 110, x)
    p = float(str(refusal.value).split()[-2])
    for share, has_vapour in (0.999, True), (1.001, False):
        thinnest = min(phase.density for phase in mixlib.flash(model, 110, share * p, x))
        assert (thinnest < 1e4) == has_vapour


def test_the_critical_point_is_the_gas_liquid_one():
    point = mixlib.critical_point(LocalComposition(Mixture([119.8], [3.405]), "density"))
    assert pytest.approx(175.892, abs=5e-4) == point.T
    assert point.p == pytest.approx(4.989e6, abs=500)


@pytest.mark.parametrize(
    "model",
    [
        ManyFluid(ARGON_KRYPTON, rule="wilson"),
        OneFluid(ARGON_KRYPTON, rule="deiters-quasichemical"),
    ],
    ids=["wilson", "quasichemical"],
)
def test_a_rule_that_overflows_in_the_cold_leaves_the_pure_critical_point_alone(model):
    assert pytest.approx(160.490, abs=5e-4) == mixlib.critical_point(model, [1, 0]).T


def test_critical_lines_keep_to_the_gas_liquid_line_and_to_the_limits():
    model = LocalComposition(ARGON_KRYPTON, "density")
    (line,) = mixlib.critical_lines(model, 2e7, T_min=100)
    assert sorted(line.x[[0, -1]]) == [0, 1]
    assert line.T.min() == pytest.approx(175.892, abs=5e-4)
    (piece,) = mixlib.critical_lines(model, 2e7, T_min=200)
    assert piece.T.min() >= 200
    assert piece.T.min() == pytest.approx(200, rel=1e-4)
    assert mixlib.critical_lines(model, 1e6, T_min=100) == []


def test_a_flash_that_needs_more_than_the_maximum_density_says_so():
    model = ManyFluid(Mixture([150, 46.4], [3.6, 5.54], 0.22))
    with pytest.raises(mixlib.MixlibError, match="^outside the model's range.*maximum density"):
        mixlib.flash(model, 113.3, 1e8, [0.6, 0.4])


def test_an_isotherm_is_traced_where_a_solute_is_packed_to_the_edge_of_its_equation():
    model = ManyFluid(Mixture([150, 99.1], [3.6, 4.75], -0.05), rule="wilson")
    branches = mixlib.isotherm(model, 105.5, 1e6)
    for p in 1e5, 2e5, 9e5:
        assert tie_lines_at(branches, p) == pytest.approx(hull_gaps(model, 105.5, p), abs=4e-3)
    for branch in branches:
        x = both(np.array([branch.x, branch.y]))
        assert_coexist(model, 105.5, branch.p, x, [branch.x_density, branch.y_density])


def test_a_failure_far_below_the_fitted_range_says_that_first():
    model = OneFluid(Mixture([149, 450], [3.73, 5.3]))
    with pytest.raises(mixlib.MixlibError, match="^outside the model's range: kT/ε = 0.33"):
        mixlib.flash(model, 150, 5.156e5, [0.98, 0.02])


def test_a_boundary_that_fails_far_above_the_fitted_densities_says_that_first():
    model = OneFluid(Mixture([52.56434761, 150.0], [2.96247944, 3.76294198], 0.24703120), "johnson")
    with pytest.raises(mixlib.MixlibError, match="^outside the model's range"):
        mixlib.dew_point(model, 157.44277061, both(0.950329358341))


@pytest.mark.parametrize("start", [pytest.param(0.2, marks=pytest.mark.slow), -0.4])
def test_a_fit_to_bubble_points_recovers_from_a_poor_start(start):
    def build(k12):
        return OneFluid(Mixture([150, 95], [3.6, 3.9], k12))

    x1 = np.linspace(0.9, 0.4, 6)
    made = {"T": 140, "p": mixlib.bubble_point(build(0.07), 140, both(x1)).p, "x1": x1}
    found = mixlib.fit(build, {"k12": start}, made)
    assert found.parameters["k12"] == pytest.approx(0.07, abs=1e-6)
    assert not found.failed


def test_the_dew_point_of_ten_components():
    model = OneFluid(Mixture(np.linspace(100, 330, 10), np.linspace(3.4, 4.8, 10)))
    y = np.full(10, 0.1)
    dew = mixlib.dew_point(model, 230, y)
    assert_coexist(model, 230, dew.p, [dew.x, dew.y], [dew.x_density, dew.y_density])
    assert [len(mixlib.flash(model, 230, share * dew.p, y)) for share in (0.999, 1.001)] == [1, 2]


@every_model
def test_a_pickled_model_gives_the_same_numbers(build):
    model = build(ARGON_KRYPTON)
    state = 200, 1.5e4, [0.3, 0.7]
    expected = mixlib.chemical_potentials(model, *state).tolist()
    copy = pickle.loads(pickle.dumps(model))
    assert mixlib.chemical_potentials(copy, *state).tolist() == expected


def test_a_flash_finds_a_second_gas_behind_a_low_ridge():
    model = OneFluid(Mixture([150, 23.28745], [2.925684, 4.526428], -0.058916), rule="rma")
    phases = mixlib.flash(model, 173.874155, 5208672.3, both(0.9504))
    assert [phase.x[0] for phase in phases] == pytest.approx([0.94758, 0.98540], abs=2e-5)


def test_a_feed_that_stays_inside_its_spinodal_has_a_dew_temperature():
    k12 = [
        [0.0, -0.0459, 0.2524, -0.0209],
        [-0.0459, 0.0, 0.0446, -0.0491],
        [0.2524, 0.0446, 0.0, 0.1121],
        [-0.0209, -0.0491, 0.1121, 0.0],
    ]
    model = mixlib.SizeCorrected(
        Mixture([150.0, 115.844, 40.803, 126.925], [2.8672, 3.7108, 2.8573, 3.7046], k12)
    )
    y = np.array([0.5769, 0.0089, 0.4135, 0.0007])
    dew = mixlib.dew_point(model, 193.6, y)
    assert pytest.approx(193.6, rel=1e-6) == mixlib.dew_temperature(model, dew.p, y).T


def test_a_liquid_with_no_room_for_a_trace_is_said_to_be_out_of_range():
    mixture = Mixture([150, 119.5055], [2.839081, 4.077409], 0.13782)
    model = mixlib.PracticalEquation(mixture, repulsion="three-fluid")
    with pytest.raises(mixlib.MixlibError, match="^outside the model's range"):
        mixlib.flash(model, 146.851, 6.07564e6, both(0.3374))
    with pytest.raises(mixlib.MixlibError, match="^outside the model's range"):
        mixlib.dew_point(model, 146.851, both(0.936179))
    with pytest.warns(mixlib.MixlibWarning, match="the diagram is incomplete"):
        (branch,) = mixlib.isotherm(model, 146.851, 1.14e8)
    assert branch.x[0] == 0


def test_a_flash_settles_a_trace_whose_energy_is_lost_in_round_off():
    trial = Trial(2)
    assert trial.name == "nicolas, vdw"
    for p in np.linspace(1.8322e6, 1.8323e6, 10):
        assert len(trial.flash(p, both(5.6e-6))) == 2
