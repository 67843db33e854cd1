"""Fits must give back the parameters that made their data."""

import numpy as np
import pytest

import mixlib
from tests.helpers import PRESSURE
from tests.phase_checks import beyond_the_fitted_range, both, lennard_jones

pytestmark = beyond_the_fitted_range


def build(k12):
    return lennard_jones(0.5, k12=k12)


def tie_lines():
    found = mixlib.bubble_point(build(0.1), 1, both(np.linspace(0.7, 0.98, 8)))
    return {"T": np.ones(8), "p": found.p, "x1": found.x[:, 0], "y1": found.y[:, 0]}


@pytest.mark.parametrize("start", [0, -0.3])
@pytest.mark.parametrize("kind", ["composition", "pressure", "bubble points"])
@pytest.mark.slow
def test_an_impossible_row_is_reported_and_does_not_move_the_fit(kind, start):
    wrong = {"T": 3, "p": 0.1 * PRESSURE, "x1": 0.8, "y1": 0.3}
    data = {name: np.insert(values, 2, wrong[name]) for name, values in tie_lines().items()}
    if kind == "bubble points":
        del data["y1"]
    found = mixlib.fit(build, {"k12": start}, data, compare=kind if "y1" in data else "pressure")
    assert found.parameters["k12"] == pytest.approx(0.1, abs=1e-6)
    assert list(found.failed) == [2] and "T = 3 K" in found.failed[2]
    assert found.cost == pytest.approx(len(data) - 2)


@pytest.mark.slow
def test_errors_and_correlations_describe_the_scatter_of_repeated_fits():
    def pure(epsilon, sigma):
        return mixlib.OneFluid(mixlib.Mixture([epsilon, 100], [sigma, 3]))

    T, p = (each.ravel() for each in np.meshgrid([100, 130, 200, 300], [1e7, 3e7, 6e7]))
    exact, random = mixlib.density(pure(120, 3.4), T, p, [1, 0]), np.random.default_rng(0)
    tables = [
        {"T": T, "p": p, "x1": 1, "rho": exact * random.lognormal(0, 1e-3, 12)} for _ in range(60)
    ]
    fits = [mixlib.fit(pure, {"epsilon": 110, "sigma": 3.3}, table) for table in tables]
    values = np.array([list(each.parameters.values()) for each in fits])
    errors = np.mean([list(each.standard_errors.values()) for each in fits], axis=0)
    assert (np.abs(values.mean(axis=0) - [120, 3.4]) < 3 * errors / np.sqrt(60)).all()
    assert values.std(axis=0) == pytest.approx(errors, rel=0.3)
    assert np.corrcoef(values.T) == pytest.approx(fits[0].correlations, abs=0.2)


def test_vapour_pressures_fix_a_pure_fluid():
    def pure(epsilon, sigma):
        return mixlib.OneFluid(mixlib.Mixture([100, epsilon], [3, sigma]))

    T = np.array([90, 110, 130, 150])
    data = {"T": T, "p": mixlib.saturation(pure(120, 3.4), T, [0, 1]).p, "x1": 0}
    found = mixlib.fit(pure, {"epsilon": 125, "sigma": 3.2}, data)
    assert found.parameters == pytest.approx({"epsilon": 120, "sigma": 3.4})


def test_a_parameter_without_effect_is_named_and_bounds_are_kept():
    with pytest.warns(mixlib.MixlibWarning, match="do not determine idle"):
        found = mixlib.fit(lambda k12, idle: build(k12), {"k12": 0, "idle": 1}, tie_lines())
    assert found.standard_errors["idle"] == np.inf
    bounded = mixlib.fit(build, {"k12": 0}, tie_lines(), bounds={"k12": (-1, 0.05)})
    assert bounded.parameters["k12"] == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("data", "named"),
    [({"T": [1], "x1": [0.5]}, "has no p"), ({"T": [1], "p": [1e5], "x1": [50]}, "50")],
)
def test_bad_data_are_refused_by_name(data, named):
    with pytest.raises(mixlib.MixlibError, match=named):
        mixlib.fit(build, {"k12": 0}, data)


def argon_and_methane(k12):
    return mixlib.OneFluid(mixlib.Mixture([112.5, 142.2], [3.55, 3.91], k12))


@pytest.mark.parametrize("p", [0.43e6, 0.6e6])
def test_unstable_liquids_are_listed_as_failed(p):
    data = {"T": 100, "p": p, "x1": [0.3, 0.5, 0.7]}
    with pytest.warns(mixlib.MixlibWarning, match="rows are unstable"):
        found = mixlib.fit(argon_and_methane, {"k12": 0}, data)
    split = [len(mixlib.flash(found.model, 100, 2e6, [x1, 1 - x1])) > 1 for x1 in data["x1"]]
    assert list(found.failed) == np.flatnonzero(split).tolist() != []
    assert np.isnan(found.residuals["p"][split]).all()


def test_a_density_inside_a_miscibility_gap_is_listed_as_failed():
    data = {"T": 100, "p": 2e6, "x1": [0.01, 0.5, 1], "rho": 25000}
    with pytest.warns(mixlib.MixlibWarning, match="1 of 3 rows are unstable"):
        assert list(mixlib.fit(lambda: argon_and_methane(0.2), {}, data).failed) == [1]


@pytest.mark.parametrize("compare", ["composition", "pressure"])
def test_bubble_points_dew_points_and_tie_lines_mix(compare):
    x1 = np.array([0.1, 0.3, 0.5, 0.6, 0.8, 0.9])
    made = mixlib.bubble_point(argon_and_methane(0.04), 120, both(x1))
    data = {"T": 120, "p": made.p, "x1": x1, "y1": made.y[:, 0].copy()}
    data["y1"][:2] = data["x1"][2:4] = np.nan
    found = mixlib.fit(argon_and_methane, {"k12": 0}, data, compare=compare)
    assert found.parameters["k12"] == pytest.approx(0.04, abs=1e-6) and not found.failed
    in_pressure = np.isfinite(found.residuals["p"])
    assert in_pressure.tolist() == [True] * 2 + [compare == "pressure"] * 4
    assert found.calculated["x1"][2:4] == pytest.approx([0.5, 0.6], abs=1e-5)


def test_a_retrograde_dew_point_is_compared_with_the_nearer_of_two():
    model = argon_and_methane(0.04)
    y = both(np.full(2, mixlib.isotherm(model, 170, 1e7)[0].y.max() - 0.002))
    p = [mixlib.dew_point(model, 170, y[0], upper=upper).p for upper in (False, True)]
    found = mixlib.fit(lambda: model, {}, {"T": 170, "p": p, "y1": y[:, 0]}, compare="pressure")
    assert p[1] > 1.005 * p[0] and found.rms["p"] < 1e-7


def hydrogen_and_methane(k12):
    return mixlib.OneFluid(mixlib.Mixture([30, 147], [3.05, 3.76], k12))


@pytest.mark.parametrize("start", [0.3, 0, -0.4])
@pytest.mark.parametrize("temperatures", [[110], [110, 130, 170]])
def test_critical_points_lead_the_fit_even_from_an_open_loop(start, temperatures):
    loops = [mixlib.isotherm(hydrogen_and_methane(-0.15), T, 3e8)[0] for T in temperatures]
    data = {"T": temperatures, "p": [loop.p[-1] for loop in loops], "critical": True}
    data["x1"] = [loop.x[-1] for loop in loops]
    assert not mixlib.isotherm(hydrogen_and_methane(0.3), 110, 3e8)[0].critical_pressures.size
    found = mixlib.fit(hydrogen_and_methane, {"k12": start}, data)
    assert found.parameters["k12"] == pytest.approx(-0.15, abs=1e-5)
    assert list(found.residuals) == ["p", "x1"] and not found.failed


def test_equal_phases_are_critical_only_if_marked():
    data = {"T": 120, "p": 1e6, "x1": [1, 0.5], "y1": [1, 0.5], "critical": [False, None]}
    found = mixlib.fit(lambda: argon_and_methane(0), {}, data, compare="pressure")
    assert not found.failed
    with pytest.raises(mixlib.MixlibError, match="critical row must be a mixture"):
        mixlib.fit(argon_and_methane, {"k12": 0}, data | {"critical": True})


def test_a_measured_critical_point_that_is_not_marked_is_compared_with_a_tie_line():
    loop = mixlib.isotherm(hydrogen_and_methane(-0.15), 130, 3e8)[0]
    data = {"T": [130], "p": 0.8 * loop.p[-1], "x1": loop.x[-1], "y1": loop.x[-1]}
    found = mixlib.fit(lambda: hydrogen_and_methane(-0.15), {}, data)
    assert found.calculated["x1"] < loop.x[-1] < found.calculated["y1"]


@pytest.mark.slow
def test_dew_points_on_both_sides_of_a_retrograde_loop_give_back_their_parameter():
    loop = mixlib.isotherm(hydrogen_and_methane(-0.05), 150, 3e8)[0]
    rows = (np.linspace(0.1, 0.9, 8) * len(loop.p)).astype(int)
    assert loop.y[rows].argmax() < 7
    data = {"T": 150, "p": loop.p[rows], "y1": loop.y[rows]}
    for compare in "composition", "pressure":
        found = mixlib.fit(hydrogen_and_methane, {"k12": 0}, data, compare=compare)
        assert found.parameters["k12"] == pytest.approx(-0.05, abs=1e-5) and not found.failed


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
@pytest.mark.parametrize(
    ("epsilon", "k12", "T", "x1"),
    [
        ([120, 60], 0, 120, [0.95, 0.88, 0.8]),  # one species is supercritical
        ([120, 122], 0.07, 110, [0.05, 0.2, 0.8, 0.95]),  # two tie lines at one pressure
    ],
)
def test_a_dew_point_is_compared_with_the_nearest_vapour(epsilon, k12, T, x1, order):
    def build(k12):
        return mixlib.OneFluid(mixlib.Mixture(epsilon[order], [3.4, 3.4], k12))

    made = mixlib.bubble_point(build(k12), T, both(np.array(x1))[:, order])
    data = {"T": T, "p": made.p, "y1": made.y[:, 0]}
    scored = mixlib.fit(lambda: build(k12), {}, data)
    assert scored.calculated["x1"] == pytest.approx(made.x[:, 0], abs=1e-5)
    assert mixlib.fit(build, {"k12": 0.02}, data).parameters["k12"] == pytest.approx(k12, abs=1e-5)


@pytest.mark.parametrize("x1", [0.72, 0.9, 0.99])
def test_a_row_with_equal_phases_is_compared_liquid_with_liquid(x1):
    data = tie_lines()
    liquid, vapour = data["x1"][3], data["y1"][3]
    data["x1"][3] = data["y1"][3] = x1
    found = mixlib.fit(build, {"k12": 0.1}, data, compare="composition")
    assert np.sign(found.calculated["y1"][3] - found.calculated["x1"][3]) == np.sign(
        vapour - liquid
    )
