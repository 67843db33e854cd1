"""Changing one species into the other: its bookkeeping, its energies and its result."""

from contextlib import closing

import numpy as np
import pandas as pd
import pytest

import mixlib
from mixlib.simulate import shipped
from mixlib.simulate.analysis import both_routes
from mixlib.simulate.comparison import predict
from mixlib.simulate.engine import start_lammps
from mixlib.simulate.exchange import Exchange, exchange_potential
from mixlib.simulate.state import STAGES, Settings, State, run_name

SHORT = Settings(particles=150, steps=2000, staged_steps=10_000)


def test_a_run_without_stages_keeps_its_released_name():
    row = shipped.results("hu_1983").iloc[0]
    state = State(*row[["size_ratio", "energy_ratio", "x1", "T", "rho", "k12"]])
    options = {"steps": 20_000, "insertions": 12_000}
    assert run_name(state, Settings(**options)) == row["run"]
    assert run_name(state, Settings(**options, staged_steps=10_000)) != row["run"]


@pytest.mark.parametrize("seed", range(30))
def test_the_state_lies_between_the_two_ends(seed):
    random = np.random.default_rng(seed)
    x1 = random.choice([0, 0.004, 1, *random.random(3)])
    state = State(random.uniform(0.4, 2.5), random.uniform(0.3, 3), x1, 2, 0.05)
    run = Exchange(state, Settings(), seed=1)
    wanted = np.array(state.counts(500))
    assert run.counts.sum() == wanted.sum()
    assert run.counts[1] >= run.changed >= 1
    midway = run.counts[1] - run.changed / 2
    assert abs(midway - wanted[1]) == (0.5 if run.changed == 1 else 0)
    ends = [0, STAGES - 1]
    assert run.sigma[ends, :2] == pytest.approx(state.sigma)
    assert run.epsilon[ends, :2] == pytest.approx(state.epsilon)


@pytest.mark.parametrize(
    ("inserted", "expected", "error"),
    [
        ({"mu2": None, "mu2_err": None, "mu2_samples": 3}, 3.0, 0.05),
        ({"mu2": 3.2, "mu2_err": 0.2, "mu2_samples": 60}, 3.0, 0.05),
        ({"mu2": 3.1, "mu2_err": 0.04, "mu2_samples": 400}, 3.1, 0.04),
    ],
)
def test_the_staged_difference_fills_or_sharpens_the_harder_species(inserted, expected, error):
    values = {"mu1": 1.0, "mu1_err": 0.03, "mu1_samples": 900} | inserted
    values |= {"exchange": 2.0, "exchange_err": 0.04}
    found = values | both_routes(values)
    assert (found["mu2"], found["mu2_err"]) == pytest.approx((expected, error))
    assert found["mu2_inserted"] == inserted["mu2"]
    assert found["mu1"] == 1
    swapped = {key.translate(str.maketrans("12", "21")): value for key, value in values.items()}
    swapped["exchange"] = -2.0
    assert (swapped | both_routes(swapped))["mu1"] == pytest.approx(expected)


def test_nothing_is_filled_from_a_route_that_failed():
    values = {"mu1": 1.0, "mu1_err": 0.03, "mu1_samples": 900, "exchange": None}
    values |= {"mu2": None, "mu2_err": None, "mu2_samples": 3}
    assert "mu2" not in both_routes(values)


@pytest.mark.parametrize("x1", [0, 0.5, 1])
def test_the_stages_energies_are_those_of_lammps(x1):
    pytest.importorskip("lammps")
    run = Exchange(State(1.2, 2, x1, 3, 0.4, k12=0.1), Settings(steps=2000, particles=300), seed=1)
    theirs = []
    with closing(start_lammps(run.settings)) as lammps:
        lammps.commands_string(run.preparation().replace("run 1000", "run 50") + run.sampling())
        for stage in (0, 7, STAGES - 1):
            lammps.commands_list([*run.coefficients(stage), "run 0 post no"])
            theirs.append(lammps.get_thermo("pe") * run.counts.sum())
        ours = run.energies(run.positions(lammps))[[0, 7, STAGES - 1]]
    # The two start their tail corrections at different distances.
    assert np.diff(ours) == pytest.approx(np.diff(theirs), abs=0.04 * run.changed**0.5)


@pytest.mark.slow
def test_a_real_exchange_agrees_with_the_equation_of_state():
    """For species this alike, van der Waals' rule is as good as exact."""
    pytest.importorskip("lammps")
    pytest.importorskip("pymbar")
    state = State(1.05, 1.3, 0.5, 2, 0.6)
    found = exchange_potential(Exchange(state, SHORT, seed=1))
    expected = predict(mixlib.OneFluid, pd.DataFrame([vars(state)])).iloc[0]
    assert found["exchange"] == pytest.approx(expected["mu2"] - expected["mu1"], abs=0.05)
    assert 0 < found["exchange_err"] < 0.03
