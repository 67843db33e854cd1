"""Derivatives and input checks, against teqp and closed forms."""

import math

import numpy as np
import pytest
import teqp

import mixlib
from mixlib import MixlibError, Mixture, OneFluid
from mixlib.constants import R
from mixlib.errors import ModelError, RangeWarning
from mixlib.properties import derivatives
from tests.helpers import DENSITY, PRESSURE

PURE = Mixture([1], [1])
BINARY = OneFluid(Mixture([119.8, 167.0], [3.405, 3.633]))
TEQP = {"kolafa-nezbeda": "LJ126_KolafaNezbeda1994", "johnson": "LJ126_Johnson1993"}


class VanDerWaals(mixlib.Model):
    a, b = np.array([0.136, 0.232]), np.array([3.2e-5, 3.96e-5])

    def helmholtz(self, T, rho, x):
        return -np.log(1 - rho * (x @ self.b)) - rho * (x @ np.sqrt(self.a)) ** 2 / (R * T)

    def max_density(self, T, x):
        return 1 / (x @ self.b)


@pytest.mark.parametrize("eos", TEQP)
@pytest.mark.parametrize(("T", "rho"), [(0.75, 0.85), (1.3, 0.3), (5.0, 1.1), (1.0, 1e-4)])
def test_lennard_jones_equations_agree_with_teqp(eos, T, rho):
    theirs, ours = teqp.make_model({"kind": TEQP[eos], "model": {}}), OneFluid(PURE, eos)
    state, x = (np.array(T), np.array(rho * DENSITY)), np.array([1.0])
    expected = theirs.get_Ar03n(T, rho, x)
    curvature = derivatives.hessian(ours, *state, x).item()
    assert curvature == pytest.approx(2 * expected[1] + expected[2], abs=1e-6)
    pressure = mixlib.pressure(ours, *state, x) / PRESSURE
    assert pressure == pytest.approx(rho * T * (1 + expected[1]), rel=1e-8)
    energy = mixlib.residual_energy(ours, *state, x) / (R * T)
    assert energy == pytest.approx(theirs.get_Ar10(T, rho, x), rel=1e-7)


def test_a_users_model_has_teqps_potentials_and_hessian():
    model, T, rho, x = VanDerWaals(), np.array(130.0), np.array(21000.0), np.array([0.3, 0.7])
    Tc, pc = 8 * model.a / (27 * R * model.b), model.a / (27 * model.b**2)
    description = {"Tcrit / K": list(Tc), "pcrit / Pa": list(pc)}
    theirs = teqp.make_model({"kind": "vdW", "model": description})
    gradient = theirs.build_Psir_gradient_autodiff(T, rho * x) / (R * T)
    curvature = rho * theirs.build_Psir_Hessian_autodiff(T, rho * x) / (R * T)
    assert mixlib.chemical_potentials(model, T, rho, x) == pytest.approx(gradient, rel=1e-12)
    assert derivatives.hessian(model, T, rho, x) == pytest.approx(curvature, rel=1e-9)


def test_the_hessian_is_right_next_to_a_singularity():
    model, x = mixlib.HardSpheres(PURE), np.ones(1)
    eta = np.array([1e-30, 9e-4, 2e-3, 0.5, 0.999])
    found = derivatives.hessian(model, np.ones(5), eta * 6 / np.pi * DENSITY, np.tile(x, (5, 1)))
    assert found.ravel() == pytest.approx(eta * (8 - 2 * eta) / (1 - eta) ** 4, rel=1e-7, abs=0)


def test_hard_spheres_have_the_exact_second_virial_coefficient():
    mixture, x = Mixture([1, 1], [1, 3]), np.array([0.7, 0.3])
    Z = mixlib.pressure(mixlib.HardSpheres(mixture), 1, 1e-8 * DENSITY, x) / (1e-8 * PRESSURE)
    assert pytest.approx(2 * np.pi / 3 * x @ mixture.sigma_ij**3 @ x, rel=1e-6) == (Z - 1) / 1e-8


@pytest.mark.parametrize(
    ("eos", "T", "rho"),
    [("kolafa-nezbeda", 1.3396, 0.3108), ("johnson", 1.313, 0.31), ("nicolas", 1.35, 0.35)],
)
def test_published_critical_points(eos, T, rho):
    point = mixlib.critical_point(OneFluid(PURE, eos))
    assert (point.T, point.density / DENSITY) == pytest.approx((T, rho), abs=5e-5)


def test_exact_critical_points_of_cubic_equations():
    model = VanDerWaals()
    point = mixlib.critical_point(model, [0, 1])
    a, b = model.a[1], model.b[1]
    exact = 8 * a / (27 * R * b), a / (27 * b**2), 1 / (3 * b)
    assert (point.T, point.p, point.density) == pytest.approx(exact, rel=1e-8)
    point = mixlib.critical_point(OneFluid(PURE, "redlich-kwong"))
    assert point.p / (point.density * R * point.T) == pytest.approx(1 / 3, rel=1e-8)


def test_no_critical_point_for_hard_spheres_or_a_mixture():
    with pytest.raises(MixlibError, match="no critical point"):
        mixlib.critical_point(mixlib.HardSpheres(PURE))
    with pytest.raises(MixlibError, match="one pure fluid"):
        mixlib.critical_point(BINARY, [0.5, 0.5])


@pytest.mark.parametrize(
    ("T", "rho", "x", "named"),
    [
        (120, 1e3, [0.5, 0.495], "0.995"),
        (120, 1e3, [50, 50], "50"),
        (120, 1e3, [1.1, -0.1], "-0.1"),
        (120, 1e3, [np.nan, 0.5], "nan"),
        (120, 1e3, [0.2, 0.3, 0.5], "holds 3"),
        (120, 1e3, 0.5, "0.5"),
        (0, 1e3, [0.5, 0.5], "T must be positive, but is 0"),
        ([120, -3], 1e3, [0.5, 0.5], "-3"),
        ("warm", 1e3, [0.5, 0.5], "warm"),
        (120, np.nan, [0.5, 0.5], "rho must be finite"),
        (120, -2, [0.5, 0.5], "-2"),
        ([1, 2], [1, 2, 3], [0.5, 0.5], "broadcast"),
    ],
)
def test_a_bad_state_is_named(T, rho, x, named):
    with pytest.raises(MixlibError, match=named):
        mixlib.pressure(BINARY, T, rho, x)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (([100, -5], [3, 3]), "-5"),
        (([100, 100], [3]), "one value a species"),
        (([1, 1, 1], [1, 1, 1], 0.1), "3×3"),
        (([1, 1], [1, 1], [[0, 0.1], [0.2, 0]]), "symmetric"),
        (([1, 1], [1, 1], 1.5), "1.5"),
    ],
)
def test_a_bad_mixture_is_named(arguments, named):
    with pytest.raises(MixlibError, match=named):
        Mixture(*arguments)


def test_unknown_names_list_the_choices():
    with pytest.raises(MixlibError, match="'vdw'.*'wdv'"):
        OneFluid(PURE, rule="wdv")
    with pytest.raises(MixlibError, match="'vapour'.*'gas'"):
        mixlib.density(BINARY, 120, 1e5, [1, 0], phase="gas")


def test_ten_tenths_are_one_fluid():
    tenfold = OneFluid(Mixture([100] * 10, [3] * 10))
    expected = mixlib.pressure(OneFluid(Mixture([100], [3])), 150, 2e4, [1])
    assert mixlib.pressure(tenfold, 150, 2e4, [0.1] * 10) == pytest.approx(expected)


def test_arguments_broadcast_across_blocks():
    rho = np.linspace(0, 3e4, 5000)
    potentials = mixlib.chemical_potentials(BINARY, [[120], [130]], rho, [0.4, 0.6])
    assert potentials.shape == (2, 5000, 2)
    assert potentials[1, -1] == pytest.approx(
        mixlib.chemical_potentials(BINARY, 130, 3e4, [0.4, 0.6])
    )
    assert mixlib.pressure(BINARY, 120, [], [0.4, 0.6]).shape == (0,)
    assert mixlib.density(BINARY, 120, [], [0.4, 0.6]).shape == (0,)


@pytest.mark.parametrize("packing", [1.0, 1.2])
def test_overpacked_hard_spheres_are_refused(packing):
    for model in mixlib.HardSpheres(PURE), OneFluid(PURE, "carnahan-starling"):
        with pytest.raises(MixlibError, match="maximum density"):
            mixlib.pressure(model, 1, packing * 6 / np.pi * DENSITY, [1])


@pytest.mark.parametrize("eos", ["johnson", "nicolas", "kolafa-nezbeda"])
def test_a_fit_far_outside_its_range_warns(eos):
    with pytest.warns(RangeWarning, match="kT/ε from 0.65"):
        mixlib.pressure(OneFluid(PURE, eos), 0.3, 0.5 * DENSITY, [1])


@pytest.mark.parametrize(
    "term",
    [
        lambda T, rho, x: np.abs(rho) * 1e-6,
        lambda T, rho, x: rho / np.real(T) * 1e-3,
        lambda T, rho, x: 1e-5 * rho * np.asarray(x, dtype=float)[..., 0],
        lambda T, rho, x: math.log(1 + 1e-6 * rho),
    ],
)
def test_a_model_that_drops_the_imaginary_part_is_refused(term):
    class Careless(VanDerWaals):
        def helmholtz(self, T, rho, x):
            return super().helmholtz(T, rho, x) + term(T, rho, x)

    with pytest.raises(ModelError, match="imaginary part"):
        mixlib.pressure(Careless(), 130, 1e3, [0.5, 0.5])


def test_a_model_that_gives_nan_is_refused():
    class Gappy(VanDerWaals):
        def helmholtz(self, T, rho, x):
            return np.where(np.real(rho) > 2e4, np.nan, super().helmholtz(T, rho, x))

    for function in mixlib.pressure, mixlib.chemical_potentials, mixlib.residual_energy:
        with pytest.raises(ModelError, match="rho = 21000"):
            function(Gappy(), 130, [1e3, 2.1e4], [0.5, 0.5])
