"""μ2 − μ1, by changing one species into the other in stages. It needs no hole in the fluid."""

import logging
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import numpy as np
from scipy.stats import sem

from mixlib.inputs import Array
from mixlib.simulate.engine import Simulation, start_lammps
from mixlib.simulate.sampling import squared_distances
from mixlib.simulate.state import PASSES, STAGE_FRAME, STAGES, Settings, State

MOST_CHANGED = 0.1  # of all particles
MOST_SWELLING = 0.04  # of the particles' volume, from the first stage to the last
LEAST_OVERLAP = 0.03  # between neighbouring stages, for a result to be reported
CHANGING = 3  # the LAMMPS type of the particles that change


class Exchange(Simulation):
    """A few particles change from species 1 to species 2 and back, at constant V and T.

    The state's own composition lies midway between the two ends. So the work for each particle
    is a central difference of the free energy, and that is μ2 − μ1.
    """

    types = CHANGING

    def __init__(self, state: State, settings: Settings, seed: int) -> None:
        super().__init__(state, settings, seed)
        self.changed = self._how_many()
        # The run starts at the last stage, with all of them as species 2.
        moved = min((self.changed + 1) // 2, self.counts[0])
        self.counts += [-moved, moved]
        self.present = self.counts > 0
        self.timestep = self.longest_step(np.array([True, True]))
        self.rows = self.counts[0] + np.arange(self.changed)
        self.hosts = np.delete(np.repeat([0, 1], self.counts), self.rows)  # the others' species
        # By stage and partner: species 1, species 2, or another changing particle.
        self.sigma = np.linspace(*_ends(state.sigma), STAGES)
        self.epsilon = np.geomspace(*_ends(state.epsilon), STAGES)

    def _how_many(self) -> int:
        """More give a smaller error, but the two ends must stay near the state."""
        volumes = np.diag(self.state.sigma) ** 3
        most = min(MOST_CHANGED * self.counts.sum(), self.counts.min())
        if swelling := np.ptp(volumes) / (self.counts @ volumes):
            most = min(most, MOST_SWELLING / swelling)
        return max(2 * int(most / 2), 1)

    def passes(self) -> Iterator[Array]:
        """Each walk through the stages, down and up by turns, as U/kT[stage run, frame, stage]."""
        frames = self.settings.staged_steps // (PASSES * STAGES * STAGE_FRAME)
        settling = frames // 5
        with closing(start_lammps(self.settings)) as lammps:
            lammps.commands_string(self.preparation() + self.sampling())
            for count in range(PASSES):
                energies = np.empty((STAGES, frames - settling, STAGES))
                for stage in range(STAGES) if count % 2 else reversed(range(STAGES)):
                    lammps.commands_list(list(self.coefficients(stage)))
                    lammps.command(f"run {settling * STAGE_FRAME} post no")
                    for frame in energies[stage]:
                        lammps.command(f"run {STAGE_FRAME} pre no post no")
                        frame[:] = self.energies(self.positions(lammps)) / self.state.T
                yield energies

    def sampling(self) -> str:
        return f"""
            set atom {self.rows[0] + 1}*{self.rows[-1] + 1} type {CHANGING}
            mass {CHANGING} {self.masses.max()}  # so that the time step suits every stage
        """

    def coefficients(self, stage: int) -> Iterator[str]:
        """The changing particles' potentials. A pair that never occurs gets no range."""
        occurs = [0 in self.hosts, 1 in self.hosts, self.changed > 1]
        for partner, sigma in enumerate(self.sigma[stage]):
            epsilon = self.epsilon[stage, partner] * occurs[partner]
            cutoff = self.settings.cutoff * (sigma if occurs[partner] else self.sigma.min())
            yield f"pair_coeff {partner + 1} {CHANGING} {epsilon} {sigma} {cutoff}"
        if 1 not in self.hosts:
            yield f"pair_coeff 1*2 2 0 1 {self.sigma.min()}"

    def energies(self, positions: Array) -> Array:
        """The energy of the changing particles in this configuration, at every stage."""
        squares = squared_distances(positions[self.rows], positions, self.box)
        to_hosts = np.delete(squares, self.rows, axis=1)
        to_each_other = squares[:, self.rows][np.triu_indices(self.changed, 1)]
        by_partner = to_hosts[:, self.hosts == 0], to_hosts[:, self.hosts == 1], to_each_other
        return sum(map(self._pair_energy, by_partner, self.sigma.T, self.epsilon.T))

    def _pair_energy(self, squares: Array, sigma: Array, epsilon: Array) -> Any:
        """The sum over pairs at the given r², with a uniform fluid beyond the reach."""
        reach = min(self.settings.cutoff * sigma.max(), self.box / 2)
        inverse_sixth = squares[squares < reach**2].astype(float) ** -3
        shell = 4 * np.pi * squares.size / self.box**3
        attraction = inverse_sixth.sum() + shell / (3 * reach**3)
        repulsion = (inverse_sixth**2).sum() + shell / (9 * reach**9)
        return 4 * epsilon * (sigma**12 * repulsion - sigma**6 * attraction)


def _ends(pairs: Array) -> tuple[Array, Array]:
    """A pair parameter with each of the three partners, as species 1 and as species 2."""
    return pairs[0, [0, 1, 0]], pairs[1, [0, 1, 1]]


def exchange_potential(run: Exchange) -> dict[str, float | None]:
    """Residual (μ2 − μ1)/kT and its error, left empty if the stages overlap too little."""
    passes = list(run.passes())
    work, overlap = _work(np.concatenate(passes, axis=1))
    # A pass is long beside any correlation, and the passes' scatter holds their lag as well.
    error = sem([_work(energies)[0] for energies in passes])
    converged = overlap >= LEAST_OVERLAP
    return {
        "exchange": work / run.changed if converged else None,
        "exchange_err": error / run.changed if converged else None,
        "exchanged": run.changed,
        "overlap": overlap,
        "staged_steps": run.settings.staged_steps,
    }


def _work(energies: Array) -> tuple[float, float]:
    """ΔA/kT from the first stage to the last by MBAR, and the least overlap of two neighbours."""
    logging.getLogger("pymbar").setLevel(logging.ERROR)  # it advertises JAX as it loads
    from pymbar import MBAR

    stages, frames, _ = energies.shape
    by_stage = energies.reshape(-1, stages).T
    estimate = MBAR(by_stage, np.full(stages, frames), initialize="BAR")
    overlaps = np.diag(estimate.compute_overlap()["matrix"], 1)
    return estimate.f_k[-1] - estimate.f_k[0], overlaps.min()
