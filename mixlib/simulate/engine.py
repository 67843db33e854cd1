"""Drive LAMMPS through one state at constant N, V and T."""

import ctypes.util
import importlib.metadata
import importlib.util
import os
import sys
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from mixlib.errors import InputError, MissingExtraError
from mixlib.inputs import Array
from mixlib.simulate.state import FRAME, Settings, State

PAIRS = ((0, 0), (0, 1), (1, 1))
DENSEST = 2.5  # ρ Σ x σ³; close packing is at 1.41
DILUTE = 0.05  # ρ Σ x σ³ below which a state is run as a gas


@dataclass(frozen=True)
class Frame:
    """Means since the last frame, with tail corrections, and the unwrapped positions."""

    p: float
    u: float
    positions: tuple[Array, Array]


def require(settings: Settings) -> None:
    """Refuse, before any work, if this machine cannot make such runs."""
    for package in ["LAMMPS", "pymbar"] if settings.staged_steps else ["LAMMPS"]:
        if importlib.util.find_spec(package.lower()) is None:
            raise MissingExtraError(f'simulation needs {package}: pip install ".[simulate]"')
    if sys.platform == "win32" and ctypes.util.find_library("msmpi") is None:
        raise MissingExtraError(
            "LAMMPS for Windows needs Microsoft MPI: install its msmpisetup.exe"
        )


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

    species: tuple[int, ...] = (0, 1)  # of each LAMMPS type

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
        self.version = 0

    def longest_step(self, present: Array) -> float:
        pair_mass = 2 / np.add.outer(1 / self.masses, 1 / self.masses)
        collision = self.state.sigma * np.sqrt(pair_mass / self.pair_energy)
        return 0.004 * float(collision[np.ix_(present, present)].min())

    def frames(self) -> Iterator[Frame]:
        """Equilibrate, and then yield frames until the run ends."""
        with closing(start_lammps(self.settings)) as lammps:
            self.version = lammps.version()
            lammps.commands_list(self.script())
            for _ in range(self.settings.steps // FRAME):
                lammps.command(f"run {FRAME * self.stretch} pre no post no")
                p, u = (lammps.extract_fix("means", 0, 1, column) for column in (0, 1))
                first, second = np.split(self.positions(lammps), [self.counts[0]])
                yield Frame(p + self.state.rho * self.state.T, u, (first, second))

    def positions(self, lammps: Any) -> Array:
        """Unwrapped, with species 1 first."""
        total = self.counts.sum()
        order = np.argsort(lammps.numpy.extract_atom("id")[:total])
        return lammps.numpy.extract_compute("unwrapped", 1, 2)[:total][order]

    def ranges(self) -> Array:
        """σ_ij, except that an absent species must not set the range of the neighbour search."""
        smallest = np.diag(self.state.sigma)[self.present].min()
        return np.where(np.outer(self.present, self.present), self.state.sigma, smallest)

    def most_neighbours(self, skin: float) -> int:
        """Room for one particle's neighbours, who include periodic images if the cutoff is long."""
        reach = self.settings.cutoff * self.state.sigma + skin
        uniform = 4 * np.pi / 3 * reach**3 @ self.counts / self.box**3
        # LAMMPS lists a pair once, which leaves a margin. A droplet may gather the whole box too.
        return int(uniform[self.present].max() + self.counts.sum())

    def script(self) -> list[str]:
        """The LAMMPS input, up to the start of sampling."""
        return [*self.preparation(), *self.sampling()]

    def preparation(self) -> list[str]:
        """Fill the box at random, and equilibrate it."""
        state = self.state
        T = state.T
        seed = self.seed
        sigma = self.ranges()
        smallest = sigma.min()
        kinds = list(enumerate(self.species, 1))
        pairs = {f"{a} {b}": (i, j) for (a, i), (b, j) in combinations_with_replacement(kinds, 2)}
        skin_in_diameters = 2.0 if self.dilute else 0.45
        skin = skin_in_diameters * state.reduced_density ** (1 / 3) / state.rho ** (1 / 3)
        neighbours = max(self.most_neighbours(skin), 10_000)
        jolt = 0.02 * smallest
        # `zero yes` takes the same force from every particle, which heats the lighter species.
        # So a bath that stays on for the sampling must do without it.
        damping, zero = (5.0, "no") if self.dilute else (1.0, "yes")
        # This averages faster. But a thin gas needs the bath's noise to make and break its dimers.
        nose_hoover = ["unfix bath", "unfix move", f"fix move all nvt temp {T} {T} 0.4"]
        return [
            "units lj",
            f"region box block 0 {self.box} 0 {self.box} 0 {self.box}",
            f"create_box {len(kinds)} box",
            *(
                f"create_atoms {i + 1} random {count} {seed + i} NULL"
                for i, count in enumerate(self.counts)
                if count
            ),
            *(f"mass {kind} {self.masses[i]}" for kind, i in kinds),
            f"neighbor {skin} bin",
            f"neigh_modify delay 0 every 1 check yes one {neighbours} page {20 * neighbours}",
            *([f"neigh_modify binsize {self.box / 6}"] if self.dilute else []),
            f"timestep {self.timestep}",
            # Push the random positions apart with a finite repulsion.
            "pair_style soft 1.0",
            *(f"pair_coeff {types} {100 * T} {sigma[pair]}" for types, pair in pairs.items()),
            "minimize 0 0 100 1000",
            # That repulsion has no force at r = 0, so a pair can end up on one spot.
            f"displace_atoms all random {jolt} {jolt} {jolt} {seed + 5} units box",
            f"pair_style lj/cut {self.settings.cutoff * smallest}",
            *(
                f"pair_coeff {types} {state.epsilon[pair]} {sigma[pair]} "
                f"{self.settings.cutoff * sigma[pair]}"
                for types, pair in pairs.items()
            ),
            "pair_modify tail yes",
            # Then let the last overlaps relax in short, heavily damped moves.
            f"fix move all nve/limit {jolt}",
            f"fix bath all langevin {T} {T} 0.05 {seed + 4} zero yes",
            "run 300 post no",
            "unfix move",
            f"velocity all create {T} {seed + 3} mom yes dist gaussian",
            "fix move all nve",
            f"fix bath all langevin {T} {T} {damping} {seed + 2} zero {zero}",
            f"run {self.equilibration // 2} post no",
            "velocity all zero linear",
            *([] if self.dilute else nose_hoover),
            f"run {self.equilibration - self.equilibration // 2} post no",
        ]

    def sampling(self) -> list[str]:
        interval = FRAME * self.stretch
        return [
            "reset_timestep 0",
            "compute virial all pressure NULL virial",
            "compute unwrapped all property/atom xu yu zu",
            "variable u equal c_thermo_pe/atoms",
            f"fix means all ave/time 10 {interval // 10} {interval} c_virial v_u",
            "run 0 post no",
        ]
