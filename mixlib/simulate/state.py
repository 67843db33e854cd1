"""What to simulate and how. Everything is reduced by the ε and σ of species 1."""

import hashlib
import math
from dataclasses import astuple, dataclass

import numpy as np

from mixlib.errors import InputError
from mixlib.inputs import Array

FORMAT = 1  # of the saved runs
METHOD = 2  # that made a run; a record that names none has method 1
BLOCKS = 20
FRAME = 100  # time steps between the configurations that are analysed
STAGES = 20  # from species 1 to species 2
PASSES = 10  # through those stages
STAGE_FRAME = 10  # time steps between the configurations whose energies are taken
STAGED_UNIT = PASSES * STAGES * 5 * STAGE_FRAME  # so that a fifth of each stage can settle
STAGED_STEPS = 100_000


@dataclass(frozen=True)
class State:
    """One binary Lennard-Jones mixture at one temperature and density."""

    size_ratio: float
    energy_ratio: float
    x1: float
    T: float
    rho: float
    k12: float = 0.0

    def __post_init__(self) -> None:
        for name in ("size_ratio", "energy_ratio", "T", "rho"):
            if not 0 < getattr(self, name) < math.inf:
                raise InputError(f"{name} must be positive and finite, not {getattr(self, name)}")
        if not 0 <= self.x1 <= 1:
            raise InputError(f"x1 must lie between 0 and 1, not {self.x1}")
        if not -math.inf < self.k12 < 1:
            raise InputError(f"k12 must be below 1, not {self.k12}")

    @property
    def sigma(self) -> Array:
        cross = (1 + self.size_ratio) / 2
        return np.array([[1, cross], [cross, self.size_ratio]])

    @property
    def epsilon(self) -> Array:
        cross = (1 - self.k12) * math.sqrt(self.energy_ratio)
        return np.array([[1, cross], [cross, self.energy_ratio]])

    @property
    def reduced_density(self) -> float:
        """ρ Σ x_i σ_ii³."""
        return self.rho * (self.x1 + (1 - self.x1) * self.size_ratio**3)

    def counts(self, particles: int) -> tuple[int, int]:
        """N1 and N2. Up to a tenth more particles are used if that brings N1/N nearer to x1."""
        totals = range(particles, particles + particles // 10 + 1)
        total = min(totals, key=lambda n: round(abs(round(self.x1 * n) / n - self.x1), 9))
        return round(self.x1 * total), total - round(self.x1 * total)


@dataclass(frozen=True)
class Settings:
    """The choices that are the same for every state of one command."""

    particles: int = 500
    steps: int = 30_000
    cutoff: float = 3.0  # in units of each pair's σ_ij
    insertions: int = 0  # trial positions in each frame, or 0 for no chemical potentials
    seed: int = 1
    staged_steps: int = 0  # for changing one species into the other, or 0 for none

    def __post_init__(self) -> None:
        if self.particles < 100:
            raise InputError(f"particles must be at least 100, not {self.particles}")
        if self.steps < 1 or self.steps % (BLOCKS * FRAME):
            raise InputError(
                f"steps must be a positive multiple of {BLOCKS * FRAME}, not {self.steps}"
            )
        if not 2 <= self.cutoff <= 10:
            raise InputError(f"cutoff must lie between 2 and 10, not {self.cutoff}")
        if self.insertions < 0:
            raise InputError(f"insertions must not be negative, not {self.insertions}")
        if self.staged_steps < 0 or self.staged_steps % STAGED_UNIT:
            raise InputError(
                f"staged steps must be a positive multiple of {STAGED_UNIT}, "
                f"not {self.staged_steps}"
            )


def run_name(state: State, settings: Settings) -> str:
    """A name that depends on all that decides the result, and not on a row's place in its file."""
    *choices, staged_steps = astuple(settings)
    if staged_steps:  # stored runs without stages were named without this
        choices.append(staged_steps)
    numbers = [float(value) + 0.0 for value in (FORMAT, *astuple(state), *choices)]
    return "r" + hashlib.sha256(repr(numbers).encode()).hexdigest()[:11]
