"""Every shipped model and rule through every solver. `make cross-check` runs the same for long."""

import pytest

from tests.cross_checks import NAMES, Trial


@pytest.mark.parametrize("seed", range(len(NAMES)), ids=NAMES)
@pytest.mark.slow
def test_the_solvers_agree_on_a_random_binary(seed):
    trial = Trial(seed, spread=0.25)
    assert trial.run(states=0, feeds=1) == []
    assert trial.tally["flash: answered"] > 0


@pytest.mark.parametrize("name", ["kolafa-nezbeda, vdw", "practical equation"])
@pytest.mark.slow
def test_the_solvers_agree_on_more_components(name):
    trial = Trial(3 * len(NAMES) + NAMES.index(name), spread=0.5)
    assert trial.count > 2
    assert trial.run(states=0, feeds=1) == []
