"""The density solver returns the right root, or none."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mixlib
from mixlib import Mixture, OneFluid
from mixlib.constants import R
from mixlib.errors import NoRootError
from tests.helpers import DENSITY, PRESSURE

PURE = Mixture([1], [1])
KOLAFA_NEZBEDA = OneFluid(PURE)


def reduced_density(model, T, p, phase=None):
    return mixlib.density(model, T, np.multiply(p, PRESSURE), [1], phase) / DENSITY


def test_the_stable_one_of_three_roots():
    found = reduced_density(KOLAFA_NEZBEDA, 1, [0.02, 0.03])
    assert found == pytest.approx([0.02274, 0.70218], abs=5e-6)


def test_a_phase_can_be_asked_for():
    assert reduced_density(KOLAFA_NEZBEDA, 1, 0.02, "liquid") > 0.6
    assert reduced_density(KOLAFA_NEZBEDA, 1, 0.03, "vapour") < 0.1
    lone = [reduced_density(KOLAFA_NEZBEDA, 1, 1, phase) for phase in (None, "liquid", "vapour")]
    assert lone == pytest.approx([lone[0]] * 3, rel=1e-12)


def test_johnsons_false_roots_are_never_returned():
    model = OneFluid(PURE, "johnson")
    assert reduced_density(model, 0.7, 0.01) == pytest.approx(0.8438, abs=5e-5)
    with pytest.raises(NoRootError):
        reduced_density(model, 0.7, 50)
    with pytest.warns(mixlib.MixlibWarning):  # this isotherm has a second loop, which p crosses
        assert reduced_density(model, 0.4, 0.5, "vapour") > 0.72


def test_only_a_liquid_exists_at_zero_pressure_or_below():
    assert (reduced_density(KOLAFA_NEZBEDA, 0.8, [0, -0.3], "vapour") > 0.7).all()
    with pytest.raises(NoRootError, match="p = 0 Pa at T = 1.3 K"):
        reduced_density(KOLAFA_NEZBEDA, 1.3, 0)


def test_extreme_pressures():
    assert reduced_density(KOLAFA_NEZBEDA, 2, 1e-30) == pytest.approx(5e-31, rel=1e-12, abs=0)
    spheres = mixlib.HardSpheres(PURE)
    assert 0.99 < reduced_density(spheres, 1, 1e9) * np.pi / 6 < 1
    with pytest.raises(NoRootError):
        reduced_density(spheres, 1, 1e40)


@pytest.mark.parametrize("distance", [1e-2, 1e-4, 1e-6])
def test_the_tiny_loop_below_the_critical_point(distance):
    point = mixlib.critical_point(KOLAFA_NEZBEDA)
    T = point.T * (1 - distance)
    p = mixlib.pressure(KOLAFA_NEZBEDA, T, point.density, [1])
    liquid, vapour = (mixlib.density(KOLAFA_NEZBEDA, T, p, [1], x) for x in ("liquid", "vapour"))
    assert vapour / point.density < 1 - distance**0.5 < 1 + distance**0.5 < liquid / point.density


def test_a_liquid_just_inside_its_spinodal():
    rho = np.linspace(0.5, 0.7, 20001)
    lowest = mixlib.pressure(KOLAFA_NEZBEDA, 1, rho * DENSITY, [1]).min() / PRESSURE
    assert 0.57 < reduced_density(KOLAFA_NEZBEDA, 1, lowest + 1e-6) < 0.573


@given(st.floats(0.7, 1.5), st.floats(-4, 0), st.sampled_from(["kolafa-nezbeda", "nicolas"]))
def test_no_density_has_a_lower_gibbs_energy(T, exponent, eos):
    model, p, x = OneFluid(PURE, eos), 10**exponent * PRESSURE, np.array([1.0])
    rho = np.append(np.geomspace(1e-5, 1.05, 3000) * DENSITY, mixlib.density(model, T, p, x))
    gibbs = model.helmholtz(np.full_like(rho, T), rho, x) + np.log(rho) + p / (rho * R * T)
    assert gibbs[-1] <= gibbs.min() + 1e-12
    assert mixlib.pressure(model, T, rho[-1], x) == pytest.approx(p, rel=1e-7)


def test_excess_properties_are_derivatives_of_the_excess_gibbs_energy():
    model, x = OneFluid(Mixture([119.8, 167.0], [3.405, 3.633], 0.02)), [0.4, 0.6]
    here = mixlib.excess(model, 116, 0, x)
    by_pressure = mixlib.excess(model, 116, [-1e3, 1e3], x).gibbs
    T = np.array([115.99, 116.01])
    by_temperature = mixlib.excess(model, T, 0, x).gibbs / T
    assert here.volume == pytest.approx(np.diff(by_pressure)[0] / 2e3, rel=1e-5)
    assert here.enthalpy == pytest.approx(np.diff(by_temperature) / np.diff(1 / T), rel=1e-5)


def test_a_pure_fluid_has_no_excess_even_where_the_other_has_no_liquid():
    model = OneFluid(Mixture([1, 0.3], [1, 1]))
    assert mixlib.excess(model, 0.8, 0, [1, 0]).gibbs == 0
    with pytest.raises(NoRootError, match=r"x = \[0.0, 1.0\]"):
        mixlib.excess(model, 0.8, 0, [0.99, 0.01])
