"""The estimators, on configurations and series whose answers are known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from mixlib.simulate import analysis, sampling
from mixlib.simulate.engine import Simulation
from mixlib.simulate.state import Settings, State


@given(st.floats(0, 1), st.integers(100, 3000))
def test_counts_are_as_near_to_x1_as_rounding_alone(x1, particles):
    first, second = State(1, 1, x1, 1, 1).counts(particles)
    assert particles <= first + second <= 1.1 * particles
    assert abs(first / (first + second) - x1) <= 0.5 / particles + 1e-9


def test_block_error_allows_for_correlation():
    noise = np.random.default_rng(0).normal(size=(2000, 400))
    series = lfilter([1], [1, -0.8], noise, axis=0)
    exact = 1 / (1 - 0.8) / np.sqrt(2000)  # three times the error of independent samples
    assert analysis.block_error(series).mean() == pytest.approx(exact, rel=0.1)


def test_an_ideal_gas_has_no_structure():
    run = Simulation(State(1.5, 1, 0.25, 1, 0.2), Settings(particles=200), seed=1)
    random, edges = np.random.default_rng(0), np.linspace(0, 5, 41)
    frames = [[random.random((n, 3)) * 3 * run.box for n in run.counts] for _ in range(200)]
    histograms = np.array([sampling.pair_histograms(f, run.box, 0.125, 40) for f in frames])
    structure = analysis.structure(histograms, edges, run)
    for name, exact in (("g11", 49 / 50), ("g12", 1), ("g22", 149 / 150), ("x11", 49 / 199)):
        assert structure[name][20:].mean() == pytest.approx(exact, rel=0.01)
    shell = analysis.first_shell(histograms, edges, run)
    like, unlike = 4 * np.pi / 3 * (1.575 / run.box) ** 3 * np.array([149 * 1.5**3, 50 * 1.25**3])
    assert shell["z2"] == pytest.approx(like + unlike, rel=0.01)
    assert shell["x22"] == pytest.approx(like / (like + unlike), abs=4 * shell["x22_err"])
    waves = np.mean([sampling.longest_waves(f, run.box) for f in frames], axis=0)
    assert waves == pytest.approx(np.eye(2), abs=0.15)


def test_insertion_beside_one_particle_gives_the_second_virial_coefficient():
    from scripts.simulated_helmholtz import second_virial

    state, box, random = State(1.4, 2, 1, 1.5, 1), 6.0, np.random.default_rng(0)
    host = np.zeros((1, 3)), np.zeros((0, 3))
    weights = [sampling.insertion_weights(host, box, state, 3, 256, random) for _ in range(1000)]
    values = analysis.chemical_potentials(np.array(weights))
    like = second_virial(state)
    unlike = second_virial(State(1.2, 2**0.5, 0, 1.5, 1))
    for name, virial in (("mu1", like), ("mu2", unlike)):
        assert values[name] == pytest.approx(-np.log(1 - 2 * virial / box**3), rel=0.06)


def test_no_chemical_potential_from_a_few_lucky_insertions():
    weights = np.full((20, 2, 2), -np.inf)
    weights[3, 0] = -2, -4
    values = analysis.chemical_potentials(weights)
    assert (values["mu1"], values["mu1_samples"]) == (None, 1)
    assert (values["mu2"], values["mu2_samples"]) == (None, 0)
