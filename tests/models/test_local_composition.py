"""The models of Hu, Lüdecke and Prausnitz, against the equations as printed and exact limits."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import brentq, minimize

import mixlib
from mixlib import LocalComposition, Mixture
from mixlib.constants import PER_CUBIC_ANGSTROM, R
from mixlib.errors import ConvergenceError, InputError, ModelError, RangeWarning
from mixlib.models.practical_equation import PracticalEquation, reduced_attraction
from mixlib.properties.derivatives import hessian
from mixlib.structure import first_shell

BINARY = Mixture([100, 190], [3.4, 4.0], k12=0.15)
K_IJ = [[0, 0.15, -0.1], [0.15, 0, 0.05], [-0.1, 0.05, 0]]
TERNARY = Mixture([100, 190, 140], [3.4, 4.0, 3.0], k12=K_IJ)
RHO = 0.5 / (PER_CUBIC_ANGSTROM * 3.7**3)
VARIANTS = {
    "default": LocalComposition,
    "wilson": partial(LocalComposition, alpha=1),
    "density": partial(LocalComposition, alpha="density"),
    "eq. 18": partial(LocalComposition, alpha=0.3, approximate=True),
    "one-fluid": partial(LocalComposition, repulsion="one-fluid"),
    "two-fluid": partial(LocalComposition, repulsion="two-fluid"),
    "three-fluid": partial(LocalComposition, repulsion="three-fluid"),
    "practical": PracticalEquation,
    "practical, α = 0": partial(PracticalEquation, alpha=0),
}
every_variant = pytest.mark.parametrize("build", VARIANTS.values(), ids=VARIANTS)


def lennard_jones(r):
    return 4 * (r**-12 - r**-6)


def printed_shell(mixture, alpha, T, rho, x):
    """ε_ij(r*)/kT, eq. 9 and eq. 16."""
    cubes, u = mixture.sigma_ij**3, lennard_jones(1.15) * mixture.epsilon_ij / T
    volume = 4 / 3 * np.pi * (1.575**3 - 1) * cubes
    z = (volume * np.exp(-alpha * u)) @ x * rho * PER_CUBIC_ANGSTROM
    return u, z, cubes * x / (cubes @ x)[:, None]


@pytest.mark.parametrize("alpha", [0, 0.4])
def test_binary_is_eq_14_as_printed(alpha):
    x = np.array([0.3, 0.7])
    u, z, hard = printed_shell(BINARY, alpha, 110, RHO, x)
    tau = 1 - np.exp(2 * u[0, 1] - u.trace()) * hard.diagonal().prod() / (hard[0, 1] * hard[1, 0])
    total = z @ x
    x21 = (total - np.sqrt(total**2 - 4 * x.prod() * z.prod() * tau)) / (2 * z[0] * x[0] * tau)
    shell = LocalComposition(BINARY, alpha).neighbours(110, RHO, x)
    assert_allclose(shell.fractions[0], [1 - x21, x21], rtol=1e-12)
    assert_allclose(shell.coordination, z, rtol=1e-12)


def test_ternary_is_the_minimum_of_eq_4():
    T, x = 110, np.array([0.3, 0.45, 0.25])
    u, z, hard = printed_shell(TERNARY, 0.2, T, RHO, x)

    def local(unlike):
        pairs = np.zeros((3, 3))
        pairs[np.triu_indices(3, 1)] = unlike
        pairs += pairs.T
        return (pairs + np.diag(x * z - pairs.sum(axis=1))) / (x * z)[:, None]

    def short_range(unlike):
        return (x * z) @ (local(unlike) * (u + np.log(local(unlike) / hard))).sum(axis=1) / 2

    start = ((x * z)[:, None] * hard)[np.triu_indices(3, 1)]
    best = minimize(short_range, start, method="Nelder-Mead", tol=1e-10)
    tail = quad(lambda r: 2 * np.pi * r**2 * lennard_jones(r), 1.575, np.inf)[0]
    strength = x @ (TERNARY.epsilon_ij * TERNARY.sigma_ij**3) @ x * RHO * PER_CUBIC_ANGSTROM / T
    cores = mixlib.HardSpheres(TERNARY).helmholtz(T, RHO, x)
    model = LocalComposition(TERNARY, 0.2)
    assert_allclose(model.helmholtz(T, RHO, x), cores + best.fun + tail * strength, rtol=1e-10)
    assert_allclose(model.neighbours(T, RHO, x).fractions, local(best.x), atol=1e-6)


@st.composite
def states(draw):
    """Two to five species, some absent or scarce, from strongly ordering to demixing."""
    count = draw(st.integers(2, 5))

    def several(values, size=count):
        return np.array(draw(st.lists(values, min_size=size, max_size=size)))

    upper = np.triu(several(st.floats(-0.8, 0.8), count**2).reshape(count, count), 1)
    mixture = Mixture(several(st.floats(20, 300)), several(st.floats(2, 6)), upper + upper.T)
    x = several(st.sampled_from([0.0, 1e-12, 1e-3, 0.2, 0.5, 1.0]))
    x[0] += not x.any()
    x /= x.sum()
    return mixture, draw(st.floats(40, 400)), 0.6 / PER_CUBIC_ANGSTROM / (x @ mixture.sigma**3), x


@given(states(), st.floats(0, 1))
def test_shells_are_full_and_pairs_balance(state, alpha):
    mixture, T, rho, x = state
    shell = LocalComposition(mixture, alpha).neighbours(T, rho, x)
    pairs = (x * shell.coordination)[:, None] * shell.fractions
    assert_allclose(shell.fractions.sum(axis=1), 1, rtol=1e-12)
    assert_allclose(pairs, pairs.T, rtol=1e-9)


@given(states(), st.floats(0, 1))
def test_eq_18_never_beats_the_minimum(state, alpha):
    mixture, *point = state
    best, rough = (LocalComposition(mixture, alpha, approximate=flag) for flag in (False, True))
    ceiling = rough.helmholtz(*point)
    assert best.helmholtz(*point) <= ceiling + 1e-10 * (1 + abs(ceiling))


@given(states())
def test_alpha_of_one_gives_wilson(state):
    mixture, T, rho, x = state
    wilson = x * mixture.sigma_ij**3 * np.exp(-lennard_jones(1.15) * mixture.epsilon_ij / T)
    shell = LocalComposition(mixture, 1).neighbours(T, rho, x)
    assert_allclose(shell.fractions, wilson / wilson.sum(axis=1, keepdims=True), rtol=1e-8)


@pytest.mark.parametrize("x1", [0, 1e-13, 0.4, 1])
@pytest.mark.parametrize("alpha", [0, "density"])
def test_newton_and_closed_form_share_their_derivatives(x1, alpha):
    two, three = LocalComposition(BINARY, alpha), LocalComposition(TERNARY, alpha)
    T, rho, x = np.array(110.0), np.array(RHO), np.array([x1, 1 - x1, 0])
    assert_allclose(
        mixlib.chemical_potentials(three, T, rho, x)[:2],
        mixlib.chemical_potentials(two, T, rho, x[:2]),
        rtol=1e-12,
    )
    assert_allclose(hessian(three, T, rho, x)[:2, :2], hessian(two, T, rho, x[:2]), rtol=1e-8)


@every_variant
@pytest.mark.parametrize("x", [[1, 0], [1, 0, 0], [0, 0.4, 0.6]])
def test_derivatives_at_infinite_dilution_match_differences(build, x):
    model, x = build(BINARY if len(x) == 2 else TERNARY), np.array(x, dtype=float)

    def free_energy(amounts):
        total = amounts.sum(axis=-1)
        return total * model.helmholtz(110, RHO * total, amounts / total[:, None])

    def potentials(amounts):
        total = amounts.sum(axis=-1)
        return mixlib.chemical_potentials(model, 110, RHO * total, amounts / total[:, None])

    def forward(function, step=1e-5):
        here, near, far = (function(x + n * step * np.eye(len(x))) for n in range(3))
        return (4 * near - 3 * here - far) / (2 * step)

    assert_allclose(potentials(x[None])[0], forward(free_energy), atol=1e-6)
    exact = hessian(model, np.array(110.0), np.array(RHO), x)
    assert_allclose(exact, forward(potentials), atol=1e-5)


@every_variant
def test_absent_species_leave_the_pure_fluid(build):
    pure = mixlib.pressure(build(Mixture([100], [3.4])), 110, RHO, [1])
    assert_allclose(mixlib.pressure(build(BINARY), 110, RHO, [1, 0]), pure, rtol=1e-12)
    assert_allclose(mixlib.pressure(build(TERNARY), 110, RHO, [1, 0, 0]), pure, rtol=1e-12)


@every_variant
def test_zero_density_is_the_ideal_gas(build):
    model = build(BINARY)
    assert model.helmholtz(110.0, 0.0, [0.5, 0.5]) == 0
    assert mixlib.residual_energy(model, 110, 0, [0.5, 0.5]) == 0
    assert not mixlib.chemical_potentials(model, 110, 0, [0.5, 0.5]).any()
    assert_allclose(mixlib.pressure(model, 110, 1e-9, [0.5, 0.5]), 1e-9 * R * 110, rtol=1e-11)


@every_variant
def test_identical_species_mix_ideally(build):
    result = mixlib.excess(build(Mixture([120, 120], [3.4, 3.4])), 100, 0, [0.3, 0.7])
    assert [f"{value:.3f}" for value in vars(result).values()] == ["0.000"] * 3


@every_variant
@pytest.mark.filterwarnings("ignore::mixlib.errors.RangeWarning")
def test_integers_and_bad_states(build):
    whole, real = build(Mixture([100, 200], [3, 4])), build(Mixture([100.0, 200.0], [3.0, 4.0]))
    assert_allclose(
        mixlib.pressure(whole, np.array([100, 200]), 9000, np.array([0, 1])),
        mixlib.pressure(real, [100.0, 200.0], 9000.0, [0.0, 1.0]),
    )
    with pytest.raises(InputError, match="0.495"):
        mixlib.pressure(whole, 100, 9000, [0.5, 0.495])
    for packing in (1.0, 1.2):
        with pytest.raises(InputError, match="maximum density"):
            mixlib.pressure(whole, 100, packing * 6 / np.pi / 64 / PER_CUBIC_ANGSTROM, [0, 1])


@pytest.mark.parametrize("offset", [0, 1e-14, 1e-9])
def test_tau_of_zero_is_no_special_case(offset):
    # The energy of exchange is chosen to cancel the effect of size in τ.
    sizes = np.log((3.0 * 4.0 / 3.5**2) ** 3)
    k12 = sizes / (2 * lennard_jones(1.15)) + offset
    model = LocalComposition(Mixture([100, 100], [3, 4], k12))
    shell = model.neighbours(100, RHO, [0.3, 0.7])
    share = shell.coordination * [0.3, 0.7]
    assert_allclose(shell.fractions, [share / share.sum()] * 2, atol=1e-14 + offset)


def test_strong_order_keeps_its_digits():
    shell = LocalComposition(Mixture([100, 100], [3, 3], -0.9)).neighbours(3, RHO, [0.2, 0.8])
    (x11, x21), (x12, x22) = shell.fractions
    assert_allclose(x11 * x22 / (x12 * x21), np.exp(lennard_jones(1.15) * 60), rtol=1e-10)


def test_n_fluid_repulsions_are_appendix_i():
    x, cubes = np.array([0.3, 0.7]), BINARY.sigma_ij**3

    def spheres(cube):
        xi = np.pi / 6 * RHO * PER_CUBIC_ANGSTROM * cube
        return (4 * xi - 3 * xi**2) / (1 - xi) ** 2

    attraction = LocalComposition(BINARY).helmholtz(110, RHO, x)
    attraction -= mixlib.HardSpheres(BINARY).helmholtz(110, RHO, x)
    printed = [spheres(x @ cubes @ x), x @ spheres(cubes @ x), x @ spheres(cubes) @ x]
    for name, cores in zip(["one-fluid", "two-fluid", "three-fluid"], printed, strict=True):
        assert_allclose(VARIANTS[name](BINARY).helmholtz(110, RHO, x), attraction + cores)


def test_eq_21_through_alpha_of_zero():
    for alpha in (-0.01, 0.0, 1e-9, 1.01e-3, 1.03e-3, 0.6):
        mean = quad(lambda t, a=alpha: np.exp(0.98 * a * t), 0, 1)[0]
        slope = quad(lambda t, a=alpha: 0.98 * t * np.exp(0.98 * a * t), 0, 1)[0]
        value = reduced_attraction(np.array(1.0), np.array(alpha + 1e-30j)) / (4 * np.pi)
        assert_allclose(value.real, 0.48 * 0.98 * mean + 0.18, rtol=1e-13)
        assert_allclose(value.imag / 1e-30, 0.48 * 0.98 * slope, rtol=1e-11)


def test_table_1_argon_and_methane():
    def excess(k12):
        model = LocalComposition(Mixture([119.8, 152.0], [3.405, 3.74], k12))
        return mixlib.excess(model, 91, 0, [0.5, 0.5])

    k12 = brentq(lambda k: excess(k).gibbs - 74, 0, 0.05)
    assert k12 == pytest.approx(0.020, abs=5e-4)
    assert excess(k12).enthalpy == pytest.approx(90, abs=1)
    assert excess(k12).volume == pytest.approx(0.03e-6, abs=0.015e-6)


def test_neighbours_broadcast_and_survive_a_vacuum():
    model = LocalComposition(TERNARY, "density")
    shell = model.neighbours([[100], [200]], [0, 1, RHO], [0.2, 0.3, 0.5])
    assert shell.fractions.shape == (2, 3, 3, 3)
    assert not shell.coordination[:, 0].any()
    assert_allclose(shell.fractions[1, 2], model.neighbours(200, RHO, [0.2, 0.3, 0.5]).fractions)
    assert_allclose(shell.fractions.sum(axis=-1), 1)


def test_ten_components():
    model = LocalComposition(Mixture(np.linspace(80, 200, 10), np.linspace(3, 4, 10)))
    assert_allclose(model.neighbours(120, RHO, [0.1] * 10).fractions.sum(axis=1), 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"alpha": "dense"}, "'dense'"),
        ({"alpha": -0.1}, "-0.1"),
        ({"alpha": [0, 1]}, r"\[0, 1\]"),
        ({"alpha": np.nan}, "nan"),
        ({"repulsion": "vdw"}, "one-fluid.*'vdw'"),
        ({"shell_radius": 1.1}, "1.15 and 1.1"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        LocalComposition(BINARY, **options)


@pytest.mark.parametrize(
    ("state", "error", "message"),
    [
        ((0, RHO, [0.5, 0.5]), InputError, "T must be positive"),
        ((100, -1, [0.5, 0.5]), InputError, "-1"),
        ((100, 1e6, [0.5, 0.5]), InputError, r"1e\+06"),
        ((100, RHO, [50, 50]), InputError, "sums to 100"),
        (([1, 2], [1, 2, 3], [0.5, 0.5]), InputError, "broadcast"),
        ((0.01, RHO, [0.5, 0.5]), ModelError, "0.01 K"),
    ],
)
def test_neighbours_refuse_bad_states(state, error, message):
    with pytest.raises(error, match=message):
        LocalComposition(BINARY, 1).neighbours(*state)


def test_an_unsettled_minimisation_is_refused(monkeypatch):
    monkeypatch.setattr(first_shell, "MAX_STEPS", 1)
    with pytest.raises(ConvergenceError, match="did not settle"):
        LocalComposition(TERNARY).neighbours(100, RHO, [0.2, 0.3, 0.5])


def test_warnings_name_the_range():
    with pytest.warns(RangeWarning, match="0 to 0.8"):
        mixlib.pressure(PracticalEquation(BINARY), 100, 2.4 * RHO, [0.5, 0.5])


@pytest.mark.parametrize("name", ["two-fluid", "three-fluid"])
def test_an_absent_species_that_would_not_fit_has_no_chemical_potential(name):
    model = VARIANTS[name](Mixture([1, 1], [3.7, 9]))
    assert np.isfinite(mixlib.pressure(model, 1, RHO, [1, 0]))
    with pytest.raises(mixlib.MixlibError, match="no finite value"):
        mixlib.chemical_potentials(model, 1, RHO, [1, 0])


def test_local_compositions_near_a_published_simulation(outside):
    # Huber and Ely (1989): σ22/σ11 = 2, ε22/ε11 = 0.5, x1 = 0.25, kT/ε11 = 2, ρσ11³ = 0.107.
    table = pd.read_csv(
        outside / "simulation" / "huber_ely_1989_local_composition.csv", comment="#"
    )
    mixture, x = Mixture([1, 0.5], [1, 2]), np.array([0.25, 0.75])
    table = table[table["R"] < 1.576]
    g = table[["g11", "g12", "g12", "g22"]].to_numpy().T.reshape(2, 2, -1)
    counts = x * mixture.sigma_ij**3 * np.trapezoid(g * table["R"].to_numpy() ** 2, table["R"])
    shell = LocalComposition(mixture, "density").neighbours(2, 0.107 / PER_CUBIC_ANGSTROM, x)
    assert_allclose(shell.fractions, counts / counts.sum(axis=1, keepdims=True), atol=0.02)
