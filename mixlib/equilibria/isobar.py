"""The temperature-composition diagram of a binary at one pressure."""

import warnings
from dataclasses import dataclass

import numpy as np

from mixlib.equilibria import criticality
from mixlib.equilibria.binary import EQUIMOLAR, Binary, binary_limits, nearly_critical
from mixlib.equilibria.branches import branches
from mixlib.equilibria.ends import pure_end
from mixlib.equilibria.phases import Phases, Subset
from mixlib.equilibria.points import coexistence_at_pressure, temperature_of
from mixlib.equilibria.stability import mesh
from mixlib.equilibria.temperatures import (
    HOTTEST,
    REACH,
    boiling,
    coldest_of_interest,
    coldest_trusted,
    rough_boiling_point,
    temperature_at,
)
from mixlib.errors import ConvergenceError, InputError, NoPhaseSplitError, RangeWarning
from mixlib.inputs import Array
from mixlib.mixture import species_names
from mixlib.model import Model
from mixlib.properties.critical_point import CriticalPoint, pure_critical_points
from mixlib.properties.failures import explain, solving


@dataclass(frozen=True)
class IsobarBranch:
    """One unbroken run of tie lines, from its colder end.

    T is in K and the densities in mol/m³. x and y are fractions of component 1, each following
    one phase: x the liquid, or else the phase richer in the less volatile species.
    """

    T: Array
    x: Array
    y: Array
    x_density: Array
    y_density: Array
    critical_temperatures: Array
    three_phase_temperatures: Array
    azeotropic_temperatures: Array


def isobar(
    model: Model, p: float, *, T_min: float | None = None, T_max: float | None = None
) -> list[IsobarBranch]:
    """Every stable two-phase branch at p, in the order of their lowest temperatures.

    By default the search runs from well below both boiling points, as far as the model allows,
    to three times the higher critical temperature.
    """
    binary_limits(model, p=p, T_min=T_min, T_max=T_max)
    p = float(p)
    critical = pure_critical_points(model, 2)
    if not critical and (T_min is None or T_max is None):
        raise NoPhaseSplitError("neither fluid has a critical point, so give T_min and T_max")
    high = float(T_max or HOTTEST * max(point.T for point in critical.values()))
    low, cut_short = (float(T_min), False) if T_min else _default_low(model, p, critical)
    if low >= high:
        raise InputError(f"T_min must lie below T_max, but they are {low:g} and {high:g} K")
    with solving(model, None, EQUIMOLAR):
        found = branches(Isobaric(model, p, low, high, critical), low, high)
    if cut_short and (not found or any(branch.level.min() == low for branch in found)):
        message = f"the isobar stops at {low:.4g} K, where the model's range ends: T_min moves that"
        warnings.warn(message, RangeWarning, stacklevel=2)
    return [IsobarBranch(*columns) for columns in found]


def _default_low(model: Model, p: float, critical: dict[int, CriticalPoint]) -> tuple[float, bool]:
    """The lowest temperature, and whether the model's range keeps it from the lighter fluid."""
    points = list(critical.values())
    wanted = coldest_of_interest(points, p)
    trusted = max(coldest_trusted(model, np.eye(2)[i], point.T) for i, point in critical.items())
    if min(rough_boiling_point(point, p) for point in points) < REACH * trusted:
        return trusted, True
    return max(wanted, REACH * trusted), False


class Isobaric(Binary):
    """A binary at p, whose level is the temperature. Curves are followed at least to the limits."""

    tolerance = 1e-5  # any less, and the pressure of two liquids could come out below zero

    def __init__(
        self, model: Model, p: float, low: float, high: float, critical: dict[int, CriticalPoint]
    ) -> None:
        self.typical_T = max((point.T for point in critical.values()), default=high)
        super().__init__(model, self.typical_T)
        self.p = p
        self.critical = critical
        self.pure = {}
        for species, point in critical.items():
            (T,), (w,) = boiling(Subset(model, np.arange(2) == species), point, np.array([p]))
            if np.isfinite(T) and 0.9 * low < T < 1.1 * high:
                self.pure[species] = pure_end(model, species, T, w[:, 0], T)
            elif np.isnan(T) and p < 0.99 * point.p and low < rough_boiling_point(point, p) < high:
                name = species_names(model, 2)[species]
                error = ConvergenceError(f"no boiling point of {name} was found at p = {p:g} Pa")
                raise explain(error, model, rough_boiling_point(point, p), np.eye(2)[species])
        # A narrow curve may cross the limits between two pure fluids that boil just outside them.
        boiling_points = np.array([end.level for end in self.pure.values()])
        self.limits = min([low, *0.999 * boiling_points]), max([high, *1.001 * boiling_points])

    def state(self, level: float) -> tuple[float, float]:
        return level, self.p

    def level(self, z: Array, phases: Phases | None = None) -> Array:
        return temperature_of(z)

    def equations(self, z: Array) -> tuple[Array, Array]:
        return coexistence_at_pressure(self.model, z, self.p, 2, nearly_critical(z))

    def undercut(self, z: Array, phases: Phases, margin: float) -> Array:
        # Each point would need a grid of its own, which costs as much as the exact test.
        return self.challenge(z)[1]

    def critical_guesses(self) -> Array:
        grid = mesh(self.model, self.typical_T, criticality.FRACTIONS, criticality.FILLINGS)
        x = np.repeat(criticality.FRACTIONS, len(criticality.FILLINGS), axis=0)
        low, high = self.limits
        rho = np.exp(grid[..., 0]).ravel()
        T = temperature_at(self.model, self.p, rho, x, 0.85 * low, high, steps=2)
        return criticality.guesses_on_grid(self.model, T.reshape(grid.shape[:-1]), grid)

    def solve_critical(self, guesses: Array) -> Array:
        return criticality.solve_critical(self.model, guesses, p=self.p)

    def volatility(self, species: int) -> tuple[float, ...]:
        if len(self.pure) == 2:
            return (-float(f"{self.pure[species].level:.9g}"),)
        return (-float(f"{self.critical[species].T:.9g}") if species in self.critical else 0,)
