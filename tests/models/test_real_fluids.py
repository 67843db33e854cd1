"""Fluids by name against CoolProp's values, which are shipped, and ε(T) in every model."""

import pickle
import warnings
from functools import partial

import numpy as np
import pytest

import mixlib
from mixlib import Mixture, OneFluid
from mixlib.constants import R
from mixlib.fluid_table import known_fluids, look_up, reference_states
from mixlib.models.compressibility_rule import CompressibilityRule
from scripts.reference_files import read
from tests.models.test_every_model import MODELS

SUPERCRITICAL = read("fluid_supercritical.csv").groupby("fluid")
FLUIDS = set(known_fluids().values())
EQUATIONS = {
    name: MODELS[name]
    for name in [
        *(f"{eos}, vdw" for eos in ("kolafa-nezbeda", "johnson", "nicolas", "redlich-kwong")),
        *("hard-sphere expansion", "c fluids, apm", "true packing", "size corrected"),
        *("local composition", "local composition, variable α", "practical equation"),
        "square well",
    ]
}
every_equation = pytest.mark.parametrize("build", EQUATIONS.values(), ids=EQUATIONS)
no_warning = pytest.mark.filterwarnings("error")
ALL = MODELS | {"compressibility": CompressibilityRule}


def larger_mean_error(build, name):
    fluid = look_up(name)
    T, p, rho = reference_states()[fluid.name]
    found = mixlib.saturation(build(Mixture.of(name)), T)
    return np.abs([found.p / p - 1, found.liquid_density / rho - 1]).mean(axis=1).max()


@no_warning
@pytest.mark.parametrize("name", SUPERCRITICAL.groups)
def test_the_default_model_has_the_liquid_and_the_dense_gas_of_a_simple_fluid(name):
    assert larger_mean_error(OneFluid, name) < 0.015
    states = SUPERCRITICAL.get_group(name)
    found = mixlib.density(OneFluid(Mixture.of(name)), states["T"], states["p"], [1])
    assert np.abs(found / states["rho"] - 1).mean() < 0.035


def test_the_table_states_each_fluids_miss_and_most_are_within_3_per_cent():
    liquids = [fluid for fluid in FLUIDS if not fluid.quantum]
    stated = read("fluid_constants.csv").set_index("fluid")["miss"]
    misses = np.array([larger_mean_error(OneFluid, fluid.label) for fluid in liquids])
    assert misses == pytest.approx([stated[fluid.name] for fluid in liquids], abs=2e-4)
    assert (misses < 0.03).sum() >= 114  # all but the siloxanes and three fatty esters
    assert misses.max() < 0.075


@every_equation
def test_every_equation_fits_its_own_constants(build):
    assert max(larger_mean_error(build, name) for name in SUPERCRITICAL.groups) < 0.06


@every_equation
@no_warning
def test_matching_the_critical_point_gives_tc_pc_and_omega(build):
    model, fluid = build(Mixture.of("CO2", match="critical")), look_up("CO2")
    critical = mixlib.critical_point(model)
    assert [critical.T, critical.p] == pytest.approx([fluid.Tc, 1e6 * fluid.pc], rel=1e-6)
    p = mixlib.saturation(model, 0.7 * fluid.Tc).p
    assert -1 - np.log10(p / critical.p) == pytest.approx(fluid.omega, abs=1e-4)


def test_a_models_own_mixture_serves_any_other_model():
    default = Mixture.of("argon", "methane", k12=0.03, l12=0.01)
    refitted = OneFluid(default, "redlich-kwong").mixture
    assert (refitted.sigma < 0.8 * default.sigma).all()
    for build in OneFluid, mixlib.HardSpheres, partial(OneFluid, eos="carnahan-starling"):
        again = build(refitted).mixture
        assert np.array_equal(
            [again.epsilon_ij, again.sigma_ij], [default.epsilon_ij, default.sigma_ij]
        )


def test_a_fit_that_misses_is_refused():
    with pytest.raises(mixlib.MixlibError, match=r"misses .* by \d\d.\d % .* Mixture\(epsilon"):
        OneFluid(Mixture.of("MD4M"), "johnson")


@no_warning
def test_boiling_points():
    assert mixlib.density(OneFluid(Mixture.of("argon")), 86, 101325, [1]) > 34000
    for name, T in ("nitrogen", 77.355), ("ethane", 184.57):
        assert mixlib.saturation(OneFluid(Mixture.of(name)), T).p == pytest.approx(101325, rel=0.02)


def test_a_nearly_pure_fluid_warns_near_its_critical_point_and_far_below_it():
    model = OneFluid(Mixture.of("CO2", "propane"))
    for ask in (
        lambda: mixlib.critical_point(model, [1, 0]),
        lambda: mixlib.saturation(model, 303),
        lambda: mixlib.density(model, 310, 8.5e6, [0.99, 0.01]),
    ):
        with pytest.warns(mixlib.MixlibWarning, match='match="critical"'):
            ask()
    with warnings.catch_warnings(action="error"):
        mixlib.density(model, 305, [1e5, 5e7], [1, 0])
        mixlib.saturation(OneFluid(Mixture.of("methane")), 91)
    for name, T in ("methane", 91), ("dodecane", 345):
        with pytest.warns(mixlib.MixlibWarning, match="outside the range of its constants"):
            mixlib.saturation(OneFluid(Mixture.of(name), "redlich-kwong"), T)


@every_equation
@pytest.mark.filterwarnings("ignore::mixlib.MixlibWarning")
@pytest.mark.parametrize("name", ["helium", "hydrogen", "parahydrogen", "deuterium"])
def test_a_quantum_fluid_is_right_or_refused(build, name):
    model = build(Mixture.of(name))
    T, p, rho = reference_states()[look_up(name).name]
    room = T == 300
    assert mixlib.density(model, T[room], p[room], [1]) == pytest.approx(rho[room], rel=0.03)
    for state in np.flatnonzero(T <= 100)[::8]:
        try:
            found = mixlib.density(model, T[state] + 1e-3, p[state], [1])
        except mixlib.MixlibError as error:
            assert "too cold and dense" in str(error)
        else:
            assert found == pytest.approx(rho[state], rel=0.1)


def test_a_cold_quantum_fluid_is_refused_by_every_solver_but_its_mixtures_are_served():
    helium, hydrogen = (OneFluid(Mixture.of(name, "neon")) for name in ("helium", "hydrogen"))
    for ask in (
        lambda: mixlib.bubble_temperature(helium, 101325, [1, 0]),
        lambda: mixlib.saturation(hydrogen, 25),
        lambda: mixlib.critical_point(hydrogen, [1, 0]),
        lambda: mixlib.pressure(hydrogen, 40, 100, [0.5, 0.5]),
        lambda: mixlib.flash(hydrogen, 30, 1e6, [0.5, 0.5]),
        lambda: mixlib.isotherm(hydrogen, 30, 1e6),
        lambda: mixlib.henry_constant(hydrogen, 30, 0, 1),
    ):
        with pytest.raises(mixlib.MixlibError, match="quantum fluid|too cold and dense"):
            ask()
    assert mixlib.saturation(hydrogen, 27.1, [0, 1]).p == pytest.approx(101325, rel=0.03)
    with_methane = OneFluid(Mixture.of("hydrogen", "methane"))
    assert mixlib.bubble_temperature(with_methane, 2e6, [0.01, 0.99]).T > 100
    assert mixlib.isobar(with_methane, 1e6)
    assert mixlib.critical_lines(with_methane, 1e8)


@pytest.mark.parametrize("name", ALL)
def test_every_model_has_the_depths_of_each_temperature_and_their_slope_in_its_energy(name):
    constants = {"sigma": [3.4, 3.8], "k12": 0.03, "l12": 0.01}
    mixture = Mixture([100, 150], **constants, m=[0.3, 0.5], Tc=[130, 300])
    model = pickle.loads(pickle.dumps(ALL[name](mixture)))
    T, rho, x = np.array([300.0, 270, 350]), 5000, [0.4, 0.6]

    def helmholtz(T):
        fixed = ALL[name](Mixture(mixture.at(T).epsilon, **constants))
        return fixed.helmholtz(np.array([T]), np.array([rho]), np.array([x]))[0]

    found = model.helmholtz(T, np.full(3, rho), np.tile(x, (3, 1)))
    assert found == pytest.approx([helmholtz(each) for each in T], rel=1e-9)
    energies = [
        -R * each**2 * (helmholtz(each + 0.01) - helmholtz(each - 0.01)) / 0.02 for each in T
    ]
    assert mixlib.residual_energy(model, T, rho, x) == pytest.approx(energies, rel=1e-4, abs=1e-6)


def test_a_users_rule_gets_the_depths_of_each_temperature():
    def linear(mixture, T, rho, x):
        return x @ mixture.epsilon, x @ mixture.sigma

    def one_a_species(mixture, T, rho, x):
        return x @ mixture.epsilon_ij, x @ mixture.sigma_ij

    mixture, T = Mixture.of("ethane", "propane"), np.array([[250.0, 200], [280, 250]])
    expected = mixlib.saturation(OneFluid(mixture), T).p
    assert mixlib.saturation(OneFluid(mixture, rule=linear), T).p == pytest.approx(expected)
    mine, ours = (mixlib.ManyFluid(mixture, rule=r) for r in (one_a_species, "apm-hard-sphere"))
    state = T, 15000, [0.3, 0.7]
    assert mixlib.residual_energy(mine, *state) == pytest.approx(
        mixlib.residual_energy(ours, *state)
    )
    assert mixlib.pressure(mine, [], [], [0.3, 0.7]).size == 0
