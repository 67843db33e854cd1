"""Limits and identities that every model, equation and rule must obey."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mixlib
from mixlib import Mixture, OneFluid
from mixlib.constants import R
from mixlib.models.one_fluid import EQUATIONS, RULES
from mixlib.properties.derivatives import hessian
from mixlib.rules.mansoori_ely import MANY_FLUID_RULES

MODELS = {f"{eos}, vdw": partial(OneFluid, eos=eos) for eos in EQUATIONS}
MODELS |= {f"kolafa-nezbeda, {rule}": partial(OneFluid, rule=rule) for rule in RULES}
MODELS |= {f"c fluids, {rule}": partial(mixlib.ManyFluid, rule=rule) for rule in MANY_FLUID_RULES}
MODELS |= {
    "hard spheres": mixlib.HardSpheres,
    "hard-sphere expansion": mixlib.HardSphereExpansion,
    "true packing": mixlib.TruePacking,
    "local composition": mixlib.LocalComposition,
    "local composition, variable α": partial(mixlib.LocalComposition, alpha="density"),
    "local composition, eq. 18": partial(mixlib.LocalComposition, approximate=True),
    "practical equation": mixlib.PracticalEquation,
    "square well": mixlib.SquareWell,
}
MODELS |= {
    f"practical equation, {repulsion}": partial(mixlib.PracticalEquation, repulsion=repulsion)
    for repulsion in ("one-fluid", "two-fluid", "three-fluid")
}
MODELS["size corrected"] = mixlib.SizeCorrected
BINARY_ONLY = [n for n in MODELS if "deiters" in n and "density-only" not in n] + ["square well"]
every_model = pytest.mark.parametrize("build", MODELS.values(), ids=MODELS)
EPSILON, SIGMA = [120, 170, 90], [3, 4, 5]


@pytest.mark.parametrize("components", [2, 3])
@pytest.mark.parametrize("name", MODELS)
def test_an_absent_species_changes_nothing(name, components):
    model = MODELS[name](Mixture(EPSILON[:components], SIGMA[:components]))
    x = np.eye(components, dtype=int)[0]
    if components == 3 and name in BINARY_ONLY:
        with pytest.raises(mixlib.MixlibError, match="two components|binar"):
            mixlib.pressure(model, 150, 20000, x)
        return
    pure = MODELS[name](Mixture([120.0], [3.0]))
    expected = mixlib.pressure(pure, 150.0, 2e4, [1.0])
    assert mixlib.pressure(model, 150, 20000, x) == pytest.approx(expected, rel=1e-10)
    trace = (x + 1e-11) / (x + 1e-11).sum()
    potentials = mixlib.chemical_potentials(model, 150, 20000, [x, trace])
    assert potentials[0] == pytest.approx(potentials[1], rel=1e-5)


@every_model
def test_the_ideal_gas_limit(build):
    model, x = build(Mixture(EPSILON[:2], SIGMA[:2])), [0.4, 0.6]
    assert model.helmholtz(np.array(150.0), np.array(0.0), np.array(x)) == pytest.approx(0)
    assert mixlib.pressure(model, 150, 0, x) == 0 == mixlib.residual_energy(model, 150, 0, x)
    assert mixlib.pressure(model, 150, 1e-6, x) / (1e-6 * R * 150) == pytest.approx(1, rel=1e-8)
    assert mixlib.chemical_potentials(model, 150, [0, 1e-6], x) == pytest.approx(0, abs=1e-8)


@every_model
def test_identical_species_have_no_excess(build):
    found = mixlib.excess(build(Mixture([120, 120], [3.4, 3.4])), 110, 1e7, [0.3, 0.7])
    assert [f"{value:.12f}" for value in vars(found).values()] == ["0.000000000000"] * 3


@every_model
@settings(max_examples=6)
@given(st.floats(0.7, 1.5), st.floats(0.7, 1.4), st.floats(0, 1), st.floats(0.01, 0.3))
def test_euler_and_gibbs_duhem(build, energy_ratio, size_ratio, x1, filling):
    model = build(Mixture([100, 100 * energy_ratio], [3.4, 3.4 * size_ratio], 0.03))
    T, x = np.array(260.0), np.array([x1, 1 - x1])
    rho = np.asarray(filling * model.max_density(T, x))
    p = mixlib.pressure(model, T, rho * np.array([1, 1 - 1e-5, 1 + 1e-5]), x) / (rho * R * T)
    gibbs = model.helmholtz(T, rho, x) + p[0] - 1
    assert x @ mixlib.chemical_potentials(model, T, rho, x) == pytest.approx(gibbs, abs=1e-10)
    stiffness = (p[2] - p[1]) / 2e-5
    assert 1 + x @ hessian(model, T, rho, x) @ x == pytest.approx(stiffness, rel=1e-6, abs=1e-6)
