"""The linear isotherm regularity, on made-up fluids that obey it and on real ones."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import mixlib
from benchmarks.measured_lir import unlike_parameters
from benchmarks.panels import run_cells
from mixlib.constants import AVOGADRO, R
from mixlib.errors import InputError, MixlibWarning
from mixlib.resources import NOTEBOOKS, data_path

pytestmark = pytest.mark.filterwarnings("error::mixlib.MixlibWarning")

TEMPERATURES = (280.0, 300.0, 320.0, 340.0)


def pure_line(T, epsilon, sigma):
    """A and B of a fluid that obeys eqs. 3 and 4 exactly."""
    volume = AVOGADRO * (sigma * 1e-10) ** 3
    return volume**2 * (20 - epsilon / T), volume**4 * (2 * epsilon / T - 30)


PAIRS = {"11": (40000, 4.9), "22": (45000, 5.1), "12": (41000, 5.05)}


def mixture_line(T, x1):
    """Eq. 10."""
    A, B = np.transpose([pure_line(T, *pair) for pair in PAIRS.values()])
    shares = np.array([x1**2, (1 - x1) ** 2, 2 * x1 * (1 - x1)])
    return (shares @ (A / B)) * (shares @ B), shares @ B


def exact(compositions=(0, 0.3, 0.6, 1), temperatures=TEMPERATURES, points=8):
    frames = []
    for x1 in compositions:
        for T in temperatures:
            (A, B), p = mixture_line(T, x1), np.linspace(1e5, 5e7, points)
            rho = np.full(points, 1.2 * np.sqrt(-A / B))
            for _ in range(12):
                excess = rho + A * rho**3 + B * rho**5 - p / (R * T)
                rho -= excess / (1 + 3 * A * rho**2 + 5 * B * rho**4)
            frames.append(pd.DataFrame({"T": T, "p": p, "x1": x1, "rho": rho}))
    return pd.concat(frames, ignore_index=True)


def warned(table, match, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit = mixlib.fit_lir(table, **options)
    assert [(w.category, str(w.message)) for w in caught] == [(MixlibWarning, n) for n in fit.notes]
    assert any(match in note for note in fit.notes), fit.notes
    return fit


def stand_in(name):
    return mixlib.read_measurements(data_path("reference", f"density_{name}.csv"))


@pytest.fixture(scope="module")
def ideal():
    return mixlib.fit_lir(exact())


def test_lines_are_recovered(ideal):
    expected = [mixture_line(T, x1) for T, x1 in ideal.isotherms[["T", "x1"]].to_numpy()]
    np.testing.assert_allclose(ideal.isotherms[["A", "B"]], expected, rtol=1e-9)
    np.testing.assert_allclose(ideal.isotherms["r_squared"], 1)
    assert len(expected) == 16
    assert ideal.notes == ()


@pytest.mark.parametrize("degree", [1, 2])
def test_like_and_unlike_potentials_are_recovered(degree):
    pairs = mixlib.fit_lir(exact(), degree=degree).pairs
    assert len(pairs) == 12
    expected = [PAIRS[pair] for pair in pairs["pair"]]
    np.testing.assert_allclose(pairs[["epsilon_consistent", "sigma"]], expected, rtol=1e-7)
    np.testing.assert_allclose(pairs["epsilon_consistent"] / pairs["epsilon_paper"], 8.314)


def test_every_composition_gives_the_same_unlike_parameters(ideal):
    A, B = pure_line(ideal.unlike["T"], *PAIRS["12"])
    np.testing.assert_allclose(ideal.unlike[["B12", "ratio12"]], np.c_[B, A / B], rtol=1e-8)
    assert ideal.unlike_mean["B12_spread"].max() < 1e-8


def test_van_der_waals_rule_of_the_pairs(ideal):
    shares, (epsilon, sigma) = np.array([0.09, 0.49, 0.42]), np.transpose(list(PAIRS.values()))
    row = ideal.rules.query("T == 300 and x1 == 0.3 and rule == 'vdW'").iloc[0]
    assert row["sigma"] ** 3 == pytest.approx(shares @ sigma**3)
    assert row["epsilon_consistent"] * row["sigma"] ** 3 == pytest.approx(
        shares @ (epsilon * sigma**3)
    )


def test_identical_species_have_no_excess_and_no_rule_deviates():
    pure = exact(compositions=[1])
    fit = mixlib.fit_lir(pd.concat([pure.assign(x1=x1) for x1 in (0, 0.4, 1)]))
    assert len(fit.excess) == len(pure)
    assert fit.excess[["enthalpy", "enthalpy_one_fluid"]].abs().max().max() < 1e-5
    assert fit.rules[["epsilon_deviation", "sigma_deviation"]].abs().max().max() < 1e-9


def test_excess_enthalpy_of_argon_and_krypton_against_the_reference_equation():
    excess = mixlib.fit_lir(stand_in("argon_krypton")).excess.query("T == 135 and x1 == 0.485")
    own = pd.read_csv(data_path("reference", "enthalpy_argon_krypton.csv"), comment="#")["HE_J_mol"]
    # The regularity fixes how the energy changes with density, but not its zero.
    offset = excess["enthalpy_one_fluid"].to_numpy() - own
    assert np.ptp(offset) < 0.1 * np.ptp(own)
    assert (excess["enthalpy"] > 0).all()


def test_pure_argon_is_near_the_papers_table_iii():
    argon = mixlib.fit_lir(stand_in("argon_krypton")).pairs.query("pair == '11'")
    np.testing.assert_allclose(argon["sigma"], [2.96, 2.92, 2.87], rtol=0.05)
    np.testing.assert_allclose(argon["epsilon_paper"], [519.84, 536.84, 561.28], rtol=0.17)


def test_one_line_against_scipy():
    table = stand_in("hexane_heptane").iloc[:10]
    y = (table["p"] / (table["rho"] * R * table["T"]) - 1) / table["rho"] ** 2
    other = stats.linregress(table["rho"] ** 2, y)
    line = warned(table, "too few temperatures").isotherms.iloc[0]
    np.testing.assert_allclose(
        line[["A", "B", "A_error", "B_error", "r_squared"]].astype(float),
        [other.intercept, other.slope, other.intercept_stderr, other.stderr, other.rvalue**2],
    )


@pytest.mark.slow
def test_standard_errors_match_the_scatter_of_repeated_experiments():
    table, random = exact(compositions=(0, 0.3, 0.6, 1), points=12), np.random.default_rng(1)
    values, errors, deviations = [], [], []
    for _ in range(80):  # a standard deviation is then known to 8 %
        fit = mixlib.fit_lir(table.assign(rho=table["rho"] * random.normal(1, 2e-5, len(table))))
        wells, unlike = fit.pairs.iloc[[0, 8]], fit.unlike.iloc[0]
        logarithms = np.log(wells[["sigma", "epsilon_paper"]]).to_numpy().ravel()
        relative = wells[["sigma_relative_error", "epsilon_relative_error"]].to_numpy().ravel()
        values.append([*logarithms, *unlike[["B12", "ratio12"]]])
        errors.append([*relative, *unlike[["B12_error", "ratio12_error"]]])
        deviations.append(fit.points["deviation"].std())
    np.testing.assert_allclose(np.mean(errors, axis=0), np.std(values, axis=0), rtol=0.3)
    assert np.mean(deviations) == pytest.approx(2e-5 * np.sqrt(10 / 12), rel=0.05)


def test_a_density_that_is_too_high_has_a_positive_deviation():
    table = exact()
    table.loc[3, "rho"] *= 1.0002
    deviation = mixlib.fit_lir(table).points["deviation"]
    assert deviation.idxmax() == 3
    assert deviation[3] == pytest.approx(2e-4, rel=0.2)


@settings(max_examples=4)
@given(st.integers(0, 2**32 - 1))
def test_row_order_and_naming_of_components_do_not_matter(ideal, seed):
    table = exact().sample(frac=1, random_state=seed)
    swapped = mixlib.fit_lir(table.assign(x1=1 - table["x1"]))
    names = swapped.pairs["pair"].map({"11": "22", "22": "11", "12": "12"})
    np.testing.assert_allclose(swapped.pairs["sigma"], [PAIRS[n][1] for n in names], rtol=1e-7)
    enthalpy = swapped.excess["enthalpy"].sort_index()
    np.testing.assert_allclose(enthalpy, ideal.excess["enthalpy"], rtol=1e-6)


def test_scattered_temperatures_form_isotherms_even_across_a_round_number(ideal):
    table = exact(temperatures=np.add(TEMPERATURES, 0.5))
    table["T"] += np.random.default_rng(2).uniform(-0.1, 0.1, len(table))
    fit = mixlib.fit_lir(table)
    assert list(fit.isotherms["points"]) == [8] * 16
    np.testing.assert_allclose(fit.isotherms["B"], ideal.isotherms["B"], rtol=0.01)


def test_a_temperature_ramp_is_refused():
    table = exact(compositions=[1], temperatures=np.arange(300, 305, 0.2))
    with pytest.raises(InputError, match="from 300 to 304.8 .* temperature tolerance"):
        mixlib.fit_lir(table)
    assert len(warned(table, "x1 = 0", temperature_tolerance=0.1).isotherms) == 25


def test_a_trace_is_still_a_mixture_and_does_not_spoil_the_average():
    fit = mixlib.fit_lir(exact(compositions=(0, 1e-9, 0.5, 1 - 1e-9, 1)))
    assert fit.isotherms["x1"].nunique() == 5
    np.testing.assert_allclose(fit.pairs.query("pair == '12'")["sigma"], 5.05, rtol=1e-6)


def test_gas_like_points_are_left_out_and_counted(ideal):
    p = np.array([2e3, 5e3])
    vapour = pd.DataFrame({"T": 300.0, "p": p, "x1": 1.0, "rho": p / (0.98 * R * 300)})
    table = pd.concat([vapour, exact()], ignore_index=True)
    dropped = warned(table, "2 of 130 points are gas-like")
    assert list(np.flatnonzero(dropped.points["gas_like"])) == [0, 1]
    pd.testing.assert_frame_equal(dropped.isotherms, ideal.isotherms)
    kept = warned(table, "bias their lines", drop_gas_like=False)
    assert kept.isotherms["points"].sum() == 130


@pytest.mark.parametrize("pressures", [[1e7, 2e7, 3e7], [1e8, 1.5e8, 2e8]])
def test_one_vapour_point_does_not_move_a_liquids_line(pressures):
    liquid = pd.DataFrame({"T": 250, "p": pressures, "x1": 0.25, "rho": [16100, 16900, 17400]})
    vapour = pd.DataFrame({"T": [250], "p": 1e6, "x1": 0.25, "rho": 550})
    both = warned(pd.concat([vapour, liquid]), "1 of 4 points are gas-like")
    pd.testing.assert_frame_equal(both.isotherms, warned(liquid, "too few").isotherms)


@pytest.mark.parametrize("slip", [0.1, 10])
def test_a_misplaced_decimal_point_moves_no_line(ideal, slip):
    table = exact()
    table.loc[3, "rho"] *= slip
    lines = warned(table, "gas-like").isotherms
    expected = lines[["T", "x1"]].merge(ideal.isotherms)
    np.testing.assert_allclose(lines[["A", "B"]], expected[["A", "B"]], rtol=1e-8)


def test_a_gas_is_called_one():
    p = np.linspace(1e5, 2e6, 8)
    table = pd.DataFrame({"T": 300, "p": p, "x1": 1, "rho": p / (R * 300) * (1 + p / 1e8)})
    warned(table, "8 of 8 points are gas-like", drop_gas_like=False)
    with pytest.raises(InputError, match="not gas-like"):
        mixlib.fit_lir(table)


def named(table, *components):
    table.attrs["components"] = components
    return table


def test_the_pure_fluids_may_come_in_further_tables(ideal):
    mixtures = named(exact(compositions=(0.3, 0.6)), "hexane", "heptane")
    hexane = exact(compositions=[1], temperatures=(*TEMPERATURES, 360)).drop(columns="x1")
    heptane = exact(compositions=[0]).assign(x1=1)
    elsewhere = named(pd.concat([heptane, exact(compositions=[0.5])]), "n-Heptane", "ethanol")
    for pure2 in heptane, elsewhere:
        fit = mixlib.fit_lir(mixtures, pure1=hexane, pure2=pure2)
        for name in "isotherms", "pairs", "rules":
            pd.testing.assert_frame_equal(getattr(fit, name), getattr(ideal, name))
    with pytest.raises(InputError, match="pure hexane is of n-Heptane . ethanol"):
        mixlib.fit_lir(mixtures, pure1=elsewhere)
    with pytest.raises(InputError, match="none of it at the mixture's T and p"):
        mixlib.fit_lir(mixtures, pure1=hexane.assign(T=hexane["T"] + 5))


def test_a_pure_fluid_is_fitted_near_the_mixtures_pressures():
    mixtures = exact(compositions=(0, 0.5)).query("p < 3e7")
    fit = mixlib.fit_lir(mixtures, pure1=exact(compositions=[1], points=16))
    assert mixtures["p"].max() < fit.points["p"].max() < 1.25 * mixtures["p"].max()


def test_a_missing_end_member_leaves_the_rest():
    table = exact(compositions=(0.3, 0.6, 1))
    table.attrs["components"] = ("water", "wine")
    fit = warned(table, "need isotherms of pure wine (x1 = 0)")
    assert (len(fit.isotherms), len(fit.parameters), set(fit.pairs["pair"])) == (12, 12, {"11"})
    assert fit.unlike.empty and fit.excess.empty and fit.rules.empty


def test_an_end_member_that_is_missing_at_one_temperature():
    fit = warned(exact().query("not (x1 == 0 and T == 340)"), "missing at their temperature")
    assert list(fit.unlike_mean["T"]) == [280, 300, 320]
    assert fit.rules["T"].max() == fit.excess["T"].max() == 320


def test_pure_densities_are_not_extrapolated():
    fit = warned(exact().query("not (x1 == 0 and p > 4.5e7)"), "leaves out 8")
    assert fit.excess["p"].max() < 4.5e7


def test_too_few_temperatures():
    one = warned(exact(temperatures=[300]), "too few temperatures (1)")
    assert one.parameters.empty and one.pairs.empty and len(one.unlike) == 2
    two = warned(exact(temperatures=[300, 320]), "only 2 temperatures")
    np.testing.assert_allclose(two.pairs.query("pair == '12'")["sigma"], 5.05)


def test_too_few_pressures():
    warned(exact(points=3), "too few pressures (under 5)")
    fit = warned(exact().drop(range(2, 8)), "2 of 122 points were not fitted")
    assert list(fit.points["isotherm"][:3]) == [-1, -1, 0]


def test_densities_that_fall_with_pressure():
    table = exact()
    faulty = (table["x1"] == 0.3) & (table["T"] == 300)
    table.loc[faulty, "p"] = 5e7 - table["p"]
    assert len(warned(table, "8 of 128 points were not fitted").isotherms) == 15
    warned(table, "1 of 16 isotherms have a negative B", drop_gas_like=False)


def test_the_weather_does_not_make_an_isotherm():
    table = pd.DataFrame({"T": 300, "p": [99e3, 101e3, 102e3], "x1": 1, "rho": [9e3, 9001, 9002]})
    with pytest.raises(InputError, match="from 0.099 to 0.102 MPa"):
        mixlib.fit_lir(table)


def test_an_unlike_pair_that_drifts_gives_no_potential_unless_asked():
    fit = warned(stand_in("co2_ethane"), "varies with composition")
    assert fit.pairs.query("pair == '12'")["sigma"].isna().all()
    assert fit.rules.empty and fit.excess["enthalpy"].isna().all()
    assert fit.excess[["volume", "enthalpy_one_fluid"]].notna().all(axis=None)
    averaged = mixlib.fit_lir(stand_in("co2_ethane"), spread_tolerance=0.2)
    assert averaged.pairs["sigma"].notna().all() and len(averaged.rules) == 36


def test_slopes_of_the_wrong_sign_give_no_well():
    fit = warned(stand_in("co2_toluene"), "not positive", spread_tolerance=1)
    assert fit.pairs.query("pair == '12'")["sigma"].isna().all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.drop(columns="rho"), "needs densities.* has T, p, x1"),
        (lambda t: t.iloc[:0], "no rows"),
        (lambda t: t.assign(rho=np.nan), "rho must be finite, but is nan"),
        (lambda t: t.assign(T=-5), "T must be positive, but is -5"),
        (lambda t: t.assign(x1=50), "between 0 and 1, but is 50"),
        (lambda t: t.assign(p="high"), "p must be real"),
        (lambda t: t.assign(rho=t["rho"] / 1000), "check the units"),
        (lambda t: t.assign(rho=8000), "no isotherm to fit"),
        (lambda t: t.assign(p=1e5), "all at one pressure, 0.1 MPa"),
        (lambda t: "densities.csv", "takes a DataFrame.*densities.csv"),
    ],
)
def test_bad_tables_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        mixlib.fit_lir(change(exact(compositions=[1])))


@pytest.mark.parametrize("option", [{"degree": 3}, {"temperature_tolerance": -1}])
def test_bad_options_are_refused(option):
    with pytest.raises(InputError, match="but is (3|-1)"):
        mixlib.fit_lir(exact(), **option)


@pytest.mark.parametrize(
    ("name", "masses"), [("benzene_octane", (78.11, 114.23)), ("toluene_ethanol", (92.14, 46.07))]
)
def test_measured_unlike_parameters_drift_with_or_without_ethanol(outside, name, masses):
    table = mixlib.read_measurements(outside / "measured" / f"rho_{name}.csv", masses)
    fit = warned(table, "varies with composition")
    assert fit.isotherms["points"].sum() == len(table)
    assert fit.isotherms["r_squared"].min() > 0.999
    assert fit.unlike["B12"].min() < 0 < fit.unlike["B12"].max()
    assert not fit.points["gas_like"].any()


def test_the_stored_constants_follow_from_the_measurements(outside):
    stored = pd.read_csv(data_path("reference", "lir_unlike.csv"), comment="#")
    fresh = unlike_parameters(outside / "measured")
    pd.testing.assert_frame_equal(fresh, stored, rtol=1e-4, atol=0)


def test_measured_heptane_agrees_with_its_stand_in(outside):
    table = mixlib.read_measurements(
        outside / "thermoml" / "j.tca.2015.06.017.xml", system=("heptane", "1-chlorobutane")
    )
    measured = warned(table, "pure 1-chlorobutane").pairs.query("T == 313.15").iloc[0]
    reference = mixlib.fit_lir(stand_in("hexane_heptane")).pairs.query("T == 313.14").iloc[1]
    assert measured["sigma"] == pytest.approx(reference["sigma"], rel=0.01)
    assert measured["epsilon_paper"] == pytest.approx(reference["epsilon_paper"], rel=0.1)


def with_repeats(table, count=3):
    """Each state again, a kilopascal higher each time."""
    repeats = [table.assign(p=table["p"] + 1e3 * step) for step in range(count)]
    return pd.concat(repeats, ignore_index=True)


def noisy(table, seed=3):
    return table.assign(rho=table["rho"] * np.random.default_rng(seed).normal(1, 2e-5, len(table)))


def test_repeats_of_two_states_make_no_line():
    with pytest.raises(InputError, match="no isotherm to fit"):
        mixlib.fit_lir(with_repeats(exact(points=2)))
    scattered = exact(points=2)
    with pytest.raises(InputError, match="no isotherm to fit"):
        mixlib.fit_lir(pd.concat([scattered, scattered.assign(p=scattered["p"] * 1.005)]))


def test_repeats_neither_move_a_line_nor_shrink_its_errors():
    table = noisy(exact())
    once = mixlib.fit_lir(table)
    repeated = mixlib.fit_lir(pd.concat([table, with_repeats(table.iloc[::8])], ignore_index=True))
    columns = ["A", "B", "A_error", "B_error", "pressures"]
    np.testing.assert_allclose(repeated.isotherms[columns], once.isotherms[columns], rtol=0.03)
    assert set(repeated.isotherms["points"]) == {11}
    np.testing.assert_allclose(
        repeated.excess["volume"][once.excess.index], once.excess["volume"], atol=1e-9
    )


def test_an_isotherm_off_its_curve_is_reported_and_the_errors_cover_it():
    table = noisy(exact(temperatures=(280, 295, 310, 325, 340)))
    sound = mixlib.fit_lir(table)
    assert set(sound.isotherms["widening"]) == {1}
    faulty = (table["x1"] == 1) & (table["T"] == 295)
    table.loc[faulty, "p"] *= 1.05  # a gauge that is off, which leaves the line straight
    fit = warned(table, "5 of 20 isotherms have widened errors")
    widening = fit.isotherms.groupby("x1")["widening"].first()
    assert list(widening[:0.6]) == [1, 1, 1] and widening[1] > 10
    well = fit.pairs.query("pair == '11'")
    miss = np.abs(well["epsilon_consistent"] / PAIRS["11"][0] - 1)
    assert (miss < 2 * well["epsilon_relative_error"]).all()
    unwidened = sound.pairs.query("pair == '11'")["epsilon_relative_error"]
    assert miss.max() > 10 * unwidened.max()


@pytest.mark.parametrize("name", ["hexane_heptane", "argon_krypton", "co2_ethane"])
def test_calculated_densities_follow_their_parabolas(name):
    with warnings.catch_warnings(action="ignore", category=MixlibWarning):
        assert set(mixlib.fit_lir(stand_in(name)).isotherms["widening"]) == {1}


@pytest.mark.slow
def test_the_lessons_spread_grows_with_the_noise():
    lesson, _ = run_cells(NOTEBOOKS / "parsafar_2001.ipynb")
    for top_pressure in range(5, 95, 5):
        lines = (lesson["experiments"](noise / 200, top_pressure, 25)[2:] for noise in range(21))
        misses = [lesson["median_miss"](lesson["noisy_over_clean"](A, B)) for A, B in lines]
        assert misses[0] == 0 < misses[1] and misses == sorted(misses)
