"""The pressure-composition diagram of a binary at one temperature."""

from dataclasses import dataclass

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.binary import EQUIMOLAR, FRACTIONS, Binary, binary_limits, nearly_critical
from mixlib.equilibria.branches import branches
from mixlib.equilibria.criticality import PHASE, critical_guesses, solve_critical
from mixlib.equilibria.ends import pure_end
from mixlib.equilibria.newton import coexistence, tie_line
from mixlib.equilibria.phases import Phases, Subset, advance, common_pressure, evaluate
from mixlib.equilibria.points import phases_of, point
from mixlib.equilibria.saturation import lacks_liquid, no_saturation, saturated
from mixlib.equilibria.stability import mesh, mesh_energy
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.critical_point import pure_critical_points
from mixlib.properties.failures import solving

FILLINGS = np.concatenate([np.geomspace(1e-6, 0.01, 10), np.linspace(0.02, 0.99, 60)])


@dataclass(frozen=True)
class Branch:
    """One unbroken run of tie lines, from its end of lower pressure.

    p is in Pa and the densities in mol/m³. x and y are fractions of component 1, each following
    one phase: x the liquid, or else the phase richer in the less volatile species.
    """

    p: Array
    x: Array
    y: Array
    x_density: Array
    y_density: Array
    critical_pressures: Array
    three_phase_pressures: Array
    azeotropic_pressures: Array


def isotherm(model: Model, T: float, p_max: float) -> list[Branch]:
    """Every stable two-phase branch up to p_max, in the order of their lowest pressures."""
    binary_limits(model, T=T, p_max=p_max)
    T, p_max = float(T), float(p_max)
    with solving(model, T, EQUIMOLAR):
        found = branches(Isothermal(model, T, p_max), 0.0, p_max)
    return [Branch(*columns) for columns in found]


class Isothermal(Binary):
    """A binary at T, whose level is the pressure. Curves are followed at least up to p_max."""

    def __init__(self, model: Model, T: float, p_max: float) -> None:
        super().__init__(model, T)
        self.T = T
        # With these rows, the tangent-plane distances of a whole grid are one matrix product.
        grid = mesh(model, T, FRACTIONS, FILLINGS)
        energy, volume = mesh_energy(model, T, grid), np.exp(-grid[..., 0])
        x = np.repeat(FRACTIONS.T, len(FILLINGS), axis=1)
        self.grid = np.vstack([energy.ravel(), volume.ravel(), -x])

        self.pure = {}
        for species in 0, 1:
            pure = Subset(model, np.arange(2) == species)
            (w,) = saturated(pure, np.array([T]))
            if np.isfinite(w).all():
                p = common_pressure(pure, T, w[None]).item() * R * T
                self.pure[species] = pure_end(model, species, T, w[:, 0], p)
            elif lacks_liquid(pure, T):
                raise no_saturation(pure, T)
        # A curve may dip below p_max between two pure fluids that both boil above it.
        self.limits = -np.inf, max([p_max, *(1.1 * end.level for end in self.pure.values())])

    def state(self, level: float) -> tuple[float, float]:
        return self.T, level

    def phases(self, z: Array) -> Phases:
        return evaluate(self.model, self.T, phases_of(z), nearly_critical(z))

    def move(self, z: Array, rows: Array, step: Array) -> Array:
        moved = z.copy()  # the temperature stays
        w = advance(self.model, self.T, phases_of(z), phases_of(step))
        moved[:, :-1] = w.reshape(len(z), -1)
        return moved

    def level(self, z: Array, phases: Phases | None = None) -> Array:
        if phases is None:
            return common_pressure(self.model, self.T, phases_of(z)) * R * self.T
        return phases.common_pressure * R * self.T

    def equations(self, z: Array) -> tuple[Array, Array]:
        phases = self.phases(z)
        between, slopes = tie_line(phases) if phases.rho.shape[1] == 2 else coexistence(phases)
        rows, count = between.shape
        # The last equation holds the temperature: its residual is zero, and so is its step.
        residual = np.zeros((rows, count + 1))
        residual[:, :-1] = between
        jacobian = np.zeros((rows, count + 1, z.shape[1]))
        jacobian[:, :-1, :-1] = slopes
        jacobian[:, -1, -1] = 1
        return residual, jacobian

    def undercut(self, z: Array, phases: Phases, margin: float) -> Array:
        planes = np.column_stack([np.ones(len(z)), phases.common_pressure, phases.ln_f[:, 0]])
        return (planes @ self.grid).min(axis=1) < -margin

    def critical_guesses(self) -> Array:
        return critical_guesses(self.model, self.T)

    def promising(self, guesses: Array) -> Array:
        if not len(guesses):
            return guesses
        z = point(guesses[:, None, PHASE], self.T)
        phases = self.phases(z)
        # The pressure of a guess is uncertain by about that of an ideal gas.
        reach = 2 * self.limits[1] + phases.rho[:, 0] * R * self.T
        return guesses[(self.level(z, phases) < reach) & ~self.undercut(z, phases, 0.3)]

    def solve_critical(self, guesses: Array) -> Array:
        return solve_critical(self.model, guesses)

    def volatility(self, species: int) -> tuple[float, ...]:
        if species in self.pure:
            return 0, float(f"{self.pure[species].level:.9g}")
        if self.pure:
            return 1, 0
        critical = pure_critical_points(self.model, 2).get(species)
        return 1, -float(f"{critical.T:.9g}") if critical else 0
