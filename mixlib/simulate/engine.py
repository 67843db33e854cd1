"""Drive LAMMPS through one state at constant N, V and T."""

import ctypes.util
import importlib.metadata
import importlib.util
import os
import sys
from contextlib import closing, suppress
from typing import Any

import numpy as np

from mixlib.errors import InputError, MissingExtraError
from mixlib.inputs import Array
from mixlib.simulate.state import FRAME, Settings, State

PAIRS = ((0, 0), (0, 1), (1, 1))
DENSEST = 2.5  # ρ Σ x σ³; close packing is at 1.41
DILUTE = 0.05  # ρ Σ x σ³ below which a state is run as a gas

Positions = list[Array]  # of each species, unwrapped


def require(settings: Settings) -> None:
    """Refuse, before any work, if this machine cannot make such runs."""
    for package in ["LAMMPS", "pymbar"] if settings.staged_steps else ["LAMMPS"]:
        if importlib.util.find_spec(package.lower()) is None:
            raise MissingExtraError(f'simulation needs {package}: pip install ".[simulate]"')
    if sys.platform == "win32" and ctypes.util.find_library("msmpi") is None:
        raise MissingExtraError("LAMMPS for Windows needs Microsoft MPI: install msmpisetup.exe")


def start_lammps(settings: Settings) -> Any:
    require(settings)
    os.environ.setdefault("UCX_TLS", "self")  # one MPI rank has no use for network ports
    # The wheel links to an MPI library that pip puts where the loader does not look.
    with suppress(importlib.metadata.PackageNotFoundError):
        for file in importlib.metadata.files("mpich") or []:
            if file.name in ("libmpi.so.12", "libmpi.12.dylib"):
                ctypes.CDLL(str(file.locate()), ctypes.RTLD_GLOBAL)
    from lammps import lammps

    return lammps(cmdargs=["-log", "none", "-screen", "none", "-nocite", "-suffix", "opt"])


class Simulation:
    """The box, masses and time step for a state, and the run itself."""

    types = 2  # of LAMMPS particle. Any further one starts as species 2.

    def __init__(self, state: State, settings: Settings, seed: int) -> None:
        if state.reduced_density > DENSEST:
            raise InputError(f"ρ Σ x σ³ = {state.reduced_density:.3g} is far beyond close packing")
        self.state = state
        self.settings = settings
        self.seed = seed
        self.dilute = state.reduced_density < DILUTE
        self.counts = np.array(state.counts(settings.particles))
        self.present = self.counts > 0
        self.box = float(self.counts.sum() / state.rho) ** (1 / 3)
        # Masses do not change static properties. These give both species a collision time of 1.
        self.pair_energy = (state.epsilon + state.T) / 2
        self.masses = np.diag(self.pair_energy / state.sigma**2)
        self.timestep = self.longest_step(self.present)
        # A gas has few collisions and cheap steps, so it gets more of them.
        self.stretch = int(np.clip(round(0.4 / state.reduced_density), 1, 15))
        self.steps = settings.steps * self.stretch
        self.equilibration = max(self.steps // 4, 2000)

    def longest_step(self, present: Array) -> float:
        pair_mass = 2 / np.add.outer(1 / self.masses, 1 / self.masses)
        collision = self.state.sigma * np.sqrt(pair_mass / self.pair_energy)
        return 0.004 * float(collision[np.ix_(present, present)].min())

    def sample(self) -> tuple[Array, list[Positions]]:
        """Equilibrate and run. Gives each frame, and the mean virial pressure and u before it."""
        means, frames = [], []
        with closing(start_lammps(self.settings)) as lammps:
            self.version = lammps.version()
            lammps.commands_string(self.preparation() + self.sampling())
            for _ in range(self.settings.steps // FRAME):
                lammps.command(f"run {FRAME * self.stretch} pre no post no")
                means.append([lammps.extract_fix("means", 0, 1, column) for column in (0, 1)])
                frames.append(np.split(self.positions(lammps), self.counts[:1]))
        return np.transpose(means), frames

    def positions(self, lammps: Any) -> Array:
        """Unwrapped, with species 1 first."""
        total = self.counts.sum()
        order = np.argsort(lammps.numpy.extract_atom("id")[:total])
        return lammps.numpy.extract_compute("unwrapped", 1, 2)[:total][order]

    def most_neighbours(self, skin: float) -> int:
        """Room for one particle's neighbours, who include periodic images if the cutoff is long."""
        reach = self.settings.cutoff * self.state.sigma + skin
        uniform = 4 * np.pi / 3 * reach**3 @ self.counts / self.box**3
        # LAMMPS lists a pair once, which leaves a margin. A droplet may gather the whole box too.
        return int(uniform[self.present].max() + self.counts.sum())

    def preparation(self) -> str:
        """The LAMMPS input that fills the box at random, and equilibrates it."""
        state, seed, box, cutoff = self.state, self.seed, self.box, self.settings.cutoff
        T = state.T
        # An absent species must not set the range of the neighbour search.
        smallest = np.diag(state.sigma)[self.present].min()
        sigma = np.where(np.outer(self.present, self.present), state.sigma, smallest)
        jolt = 0.02 * smallest
        if self.dilute:
            # A thin gas needs the bath's noise to make and break its dimers, so the bath stays on.
            # `zero yes` would take the same force from every particle, and heat the lighter ones.
            margin, bin_size, bath = 2.0, box / 6, f"5.0 {seed + 2} zero no"
            thermostat = ""
        else:
            margin, bin_size, bath = 0.45, 0, f"1.0 {seed + 2} zero yes"
            thermostat = f"unfix bath\nunfix move\nfix move all nvt temp {T} {T} 0.4"
        skin = margin * state.reduced_density ** (1 / 3) / state.rho ** (1 / 3)
        neighbours = max(self.most_neighbours(skin), 10_000)
        return f"""
            units lj
            region box block 0 {box} 0 {box} 0 {box}
            create_box {self.types} box
            create_atoms 1 random {self.counts[0]} {seed} NULL
            create_atoms 2 random {self.counts[1]} {seed + 1} NULL
            mass 1 {self.masses[0]}
            mass 2* {self.masses[1]}
            neighbor {skin} bin
            neigh_modify delay 0 every 1 check yes binsize {bin_size}
            neigh_modify one {neighbours} page {20 * neighbours}
            timestep {self.timestep}
            # Push the random positions apart with a finite repulsion.
            pair_style soft 1.0
            pair_coeff 1 1 {100 * T} {sigma[0, 0]}
            pair_coeff 1 2* {100 * T} {sigma[0, 1]}
            pair_coeff 2* 2* {100 * T} {sigma[1, 1]}
            minimize 0 0 100 1000
            # That repulsion has no force at r = 0, so a pair can end up on one spot.
            displace_atoms all random {jolt} {jolt} {jolt} {seed + 5} units box
            pair_style lj/cut {cutoff * smallest}
            pair_coeff 1 1 {state.epsilon[0, 0]} {sigma[0, 0]} {cutoff * sigma[0, 0]}
            pair_coeff 1 2* {state.epsilon[0, 1]} {sigma[0, 1]} {cutoff * sigma[0, 1]}
            pair_coeff 2* 2* {state.epsilon[1, 1]} {sigma[1, 1]} {cutoff * sigma[1, 1]}
            pair_modify tail yes
            # Then let the last overlaps relax in short, heavily damped moves.
            fix move all nve/limit {jolt}
            fix bath all langevin {T} {T} 0.05 {seed + 4} zero yes
            run 300 post no
            unfix move
            velocity all create {T} {seed + 3} mom yes dist gaussian
            fix move all nve
            fix bath all langevin {T} {T} {bath}
            run {self.equilibration // 2} post no
            velocity all zero linear
            {thermostat}
            run {self.equilibration // 2} post no
            compute unwrapped all property/atom xu yu zu
        """

    def sampling(self) -> str:
        interval = FRAME * self.stretch
        return f"""
            reset_timestep 0
            compute virial all pressure NULL virial
            variable u equal c_thermo_pe/atoms
            fix means all ave/time 10 {interval // 10} {interval} c_virial v_u
            run 0 post no
        """
