"""Real fluids by name."""

import warnings

import pytest

import mixlib
from mixlib.fluid_table import HOT_GASES, known_fluids
from mixlib.models.fitted_binary import pure_parameters


def test_every_fluid_of_the_table_has_its_own_critical_point():
    reduced = mixlib.critical_point(mixlib.OneFluid(mixlib.Mixture([1], [1])))
    for fluid in set(known_fluids().values()):
        if fluid.name in HOT_GASES:
            expected = pure_parameters()["kolafa-nezbeda"][fluid.label][:2]
            assert [fluid.epsilon, fluid.sigma] == expected
        else:
            critical = [reduced.T * fluid.epsilon, reduced.p * fluid.epsilon / fluid.sigma**3]
            assert critical == pytest.approx([fluid.Tc, 1e6 * fluid.pc], rel=1e-6)


def test_names_aliases_and_formulas_give_one_mixture():
    mixture = mixlib.Mixture.of("Ar", "R-50", k12=0.03)
    assert mixture.names == ("argon", "methane")
    assert mixture.epsilon_ij[0, 1] == pytest.approx(0.97 * mixture.epsilon.prod() ** 0.5)
    methane = mixlib.critical_point(mixlib.OneFluid(mixture), [0, 1])
    assert [methane.T, methane.p] == pytest.approx([190.564, 4.5992e6])


def test_each_label_names_its_own_fluid():
    with warnings.catch_warnings(action="ignore"):
        for fluid in set(known_fluids().values()):
            assert mixlib.Mixture.of(fluid.label).epsilon == fluid.epsilon


@pytest.mark.parametrize(
    ("names", "message"),
    [(["argon", "methan"], "Did you mean 'methane'"), ([], "at least one"), ([["Ar"]], "one name")],
)
def test_a_wrong_name_is_refused_with_advice(names, message):
    with pytest.raises(mixlib.MixlibError, match=message):
        mixlib.Mixture.of(*names)


@pytest.mark.parametrize("name", ["water", "hydrogen chloride", "n-decane", "deuterium"])
def test_a_molecule_that_is_no_simple_sphere_gets_a_warning(name):
    with pytest.warns(mixlib.MixlibWarning, match=f"{name} is a (polar, chain|quantum)"):
        mixlib.Mixture.of("argon", name)


@pytest.mark.filterwarnings("error")
def test_simple_fluids_get_none():
    assert mixlib.Mixture.of("He", "H2", "Ne", "N2", "O2", "CO", "Xe", "ethane").components == 8


@pytest.mark.parametrize("build", [mixlib.OneFluid, mixlib.ManyFluid, mixlib.SquareWell])
def test_a_model_refuses_a_name_in_place_of_a_mixture(build):
    with pytest.raises(mixlib.MixlibError, match="must be a mixlib.Mixture, but is 'argon'"):
        build("argon")
