"""Real fluids' names, labelled input, and depths that change with T."""

import warnings

import numpy as np
import pandas as pd
import pytest

import mixlib
from mixlib import Mixture
from mixlib.fluid_table import known_fluids


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("Ar", "argon"),
        ("R-50", "methane"),
        ("74-82-8", "methane"),
        ("HFC-32", "R32"),
        ("HCFC-22", "R22"),
        ("HFO-1234yf", "R1234yf"),
        ("i-C4H10", "isobutane"),
        ("n-C4H10", "n-butane"),
        ("propane (R290)", "n-propane"),
        ("toluene (C7H8)", "toluene"),
    ],
)
def test_a_fluid_has_many_names(name, label):
    assert Mixture.of(name).names == (label,)


def test_each_label_names_its_own_fluid():
    for fluid in set(known_fluids().values()):
        assert Mixture.of(fluid.label).fluids == (fluid,)


@pytest.mark.parametrize(
    "name",
    ["butane (iso)", "hydrogen (sulfide)", "methane (ethane)", "R134", "R33", "74-82-9", "C4H10"]
    + [
        "isooctane",
        "neohexane",
        "2-butene",
        "xylene",
        "cyclobutane",
        "dichloroethane",
        "air",
        "hexene",
        "",
        "(",
    ],
)
def test_another_molecule_is_neither_taken_nor_suggested(name):
    with pytest.raises(mixlib.MixlibError, match="table of fluids. Give constants"):
        Mixture.of(name)


@pytest.mark.parametrize(
    ("names", "message"),
    [(["argon", "methan"], "Did you mean 'methane'"), ([], "at least one"), ([["Ar"]], "one name")],
)
def test_a_wrong_name_is_refused_with_advice(names, message):
    with pytest.raises(mixlib.MixlibError, match=message):
        Mixture.of(*names)


@pytest.mark.parametrize("build", [Mixture.of, mixlib.PengRobinson.of])
def test_only_a_mixture_with_a_polar_molecule_gets_a_warning(build):
    for name in "water", "ethanol", "hydrogen chloride", "acetone":
        with pytest.warns(mixlib.MixlibWarning, match=f"mixtures with {name} can be far off"):
            build("argon", name)
    with warnings.catch_warnings(action="error"):
        build("water")
        build("He", "H2", "Ne", "N2", "CO2", "decane")


@pytest.mark.parametrize(
    "model", [mixlib.OneFluid(Mixture.of("Ar", "CH4")), mixlib.PengRobinson.of("Ar", "CH4")]
)
def test_labelled_fractions_are_aligned_by_name(model):
    expected = mixlib.bubble_point(model, 115, [0.2, 0.8]).p
    for x in (
        pd.Series({"methane": 0.8, "argon": 0.2}),
        {"CH4": 0.8, "Ar": 0.2},
        pd.DataFrame({"x_methane": [0.8], "x_argon": [0.2]}),
        pd.DataFrame({"x1": [0.2], "x2": [0.8]}),
        pd.Series([0.2, 0.8]),
    ):
        assert mixlib.bubble_point(model, 115, x).p == pytest.approx(expected)
    for labels in ["methane", "krypton"], ["methan", "argon"], ["Ar", "argon"]:
        with pytest.raises(mixlib.MixlibError, match="but the species are"):
            mixlib.density(model, 115, 1e6, pd.Series([0.8, 0.2], labels))


def test_a_labelled_matrix_is_aligned_by_name_and_may_carry_round_off():
    names = ["argon", "krypton", "methane"]
    k = pd.DataFrame([[0, 0.1, 0.2], [0.1 + 1e-16, 0, 0.3], [0.2, 0.3, 0]], names, names)
    shuffled = k.iloc[[2, 0, 1], [1, 2, 0]]
    assert Mixture.of(*names, k12=shuffled).k_ij == pytest.approx(k.to_numpy())
    with pytest.raises(mixlib.MixlibError, match="symmetric"):
        Mixture.of(*names, k12=shuffled.to_numpy())


def test_the_depth_is_linear_below_tc_and_a_power_above():
    mixture = Mixture([100, 200], [3, 4], 0.1, m=[0.2, 0.4], Tc=[100, 300]).at(150)
    depths = np.array([100 * 1.5**-0.2, 200 * 1.2])
    assert mixture.epsilon == pytest.approx(depths)
    assert mixture.epsilon_ij[0, 1] == pytest.approx(0.9 * depths.prod() ** 0.5)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"m": [0.1, 0.2]}, "m needs Tc"),
        ({"m": [0.1], "Tc": [150, 190]}, "one value a species"),
        ({"m": [-1, 0], "Tc": [150, 190]}, "above -1"),
        ({"m": [0, 0], "Tc": [150, 0]}, "Tc must be positive"),
    ],
)
def test_bad_slopes_are_refused(given, message):
    with pytest.raises(mixlib.MixlibError, match=message):
        Mixture([120, 150], [3.4, 3.7], **given)


@pytest.mark.parametrize("build", [mixlib.OneFluid, mixlib.ManyFluid, mixlib.SquareWell])
def test_a_model_refuses_a_name_in_place_of_a_mixture(build):
    with pytest.raises(mixlib.MixlibError, match="must be a mixlib.Mixture, but is 'argon'"):
        build("argon")
