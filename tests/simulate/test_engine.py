"""The LAMMPS input holds each species at T, and has room for every neighbour."""

import re
from contextlib import closing

import numpy as np
import pytest

from mixlib.simulate.engine import Simulation, start_lammps
from mixlib.simulate.state import Settings, State

pytest.importorskip("lammps")


@pytest.mark.parametrize("state", [State(5, 1, 0.9, 2, 0.0005), State(0.2, 3, 0.1, 2, 0.05)])
def test_both_species_of_a_gas_are_at_the_temperature_asked_for(state):
    """In a box this small, a bath that ignores mass makes the light species over 20 % too hot."""
    run = Simulation(state, Settings(particles=100, steps=2000), seed=1)
    samples = []
    with closing(start_lammps(run.settings)) as lammps:
        lammps.commands_string(run.preparation() + run.sampling())
        for _ in range(200):
            lammps.command("run 500 pre no post no")
            species = lammps.numpy.extract_atom("type")[:100] - 1
            velocities = lammps.numpy.extract_atom("v")[:100]
            temperatures = run.masses[species] * (velocities**2).mean(axis=1)
            samples.append([temperatures[species == i].mean() for i in (0, 1)])
    assert np.mean(samples, axis=0) == pytest.approx([state.T, state.T], rel=0.08)


@pytest.mark.parametrize("state", [State(3, 1, 0.99, 2, 0.6), State(0.3, 1, 0.02, 2, 15)])
def test_a_long_cutoff_has_room_for_its_neighbours(state):
    run = Simulation(state, Settings(particles=100, cutoff=10), seed=1)
    script = re.sub(r"run \d+", "run 1", run.preparation())
    with closing(start_lammps(run.settings)) as lammps:
        lammps.commands_string(script)
        neighbours = lammps.find_pair_neighlist("lj/cut", exact=False)
        longest = max(lammps.get_neighlist_element_neighbors(neighbours, i)[1] for i in range(100))
    assert 10_000 < longest < run.most_neighbours(skin=0)
