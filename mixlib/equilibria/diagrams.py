"""The diagrams of a binary: p-x-y at one temperature, and T-x-y at one pressure."""

import warnings
from dataclasses import dataclass

import numpy as np

from mixlib.equilibria.binary import EQUIMOLAR, Binary, binary_limits
from mixlib.equilibria.boiling import (
    boiling,
    lacks_liquid,
    no_saturation,
    rough_boiling_point,
    saturated,
)
from mixlib.equilibria.branches import branches
from mixlib.equilibria.coexistence import Held
from mixlib.equilibria.ends import pure_end
from mixlib.equilibria.phases import Subset
from mixlib.equilibria.temperatures import HOTTEST, REACH, coldest_of_interest, coldest_trusted
from mixlib.errors import ConvergenceError, InputError, NoPhaseSplitError, RangeWarning
from mixlib.inputs import Array
from mixlib.mixture import species_names
from mixlib.model import Model
from mixlib.properties.critical_point import CriticalPoint, pure_critical_points
from mixlib.properties.failures import explain, solving
from mixlib.properties.guard import coldest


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
    held, pure = Held(T=T), {}
    with solving(model, T, EQUIMOLAR):
        for species in 0, 1:
            fluid = Subset(model, np.arange(2) == species)
            rows, phases = saturated(fluid, np.array([T]))
            if rows.size:
                pure[species] = pure_end(model, held, species, phases)
            elif lacks_liquid(fluid, T):
                raise no_saturation(fluid, T)
        # A curve may dip below p_max between two pure fluids that both boil above it.
        limits = 0.0, max([p_max, *(1.1 * end.level for end in pure.values())])
        found = branches(Binary(model, held, limits, pure), 0.0, p_max)
    return [Branch(*columns) for columns in found]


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
    if low < (floor := float(coldest(model, EQUIMOLAR))):
        low, cut_short = floor, True
    if low >= high:
        raise InputError(f"T_min must lie below T_max, but they are {low:g} and {high:g} K")
    with solving(model, None, EQUIMOLAR):
        found = branches(_binary(model, p, low, high, critical), low, high)
    if cut_short and (not found or any(T.min() == low for T, *_ in found)):
        message = f"the isobar stops at {low:.4g} K, where the model's range ends"
        warnings.warn(message, RangeWarning, stacklevel=2)
    return [IsobarBranch(*columns) for columns in found]


def _default_low(model: Model, p: float, critical: dict[int, CriticalPoint]) -> tuple[float, bool]:
    """The lowest temperature, and whether the model's range keeps it from the lighter fluid."""
    points = list(critical.values())
    wanted = coldest_of_interest(points, p)
    trusted = max(coldest_trusted(model, np.eye(2)[i], point.T) for i, point in critical.items())
    if min(rough_boiling_point(point, p) for point in points) < REACH * trusted:
        return trusted, True
    return max(float(wanted), REACH * trusted), False


def _binary(
    model: Model, p: float, low: float, high: float, critical: dict[int, CriticalPoint]
) -> Binary:
    held, pure = Held(p=p), {}
    for species, point in critical.items():
        rows, phases = boiling(Subset(model, np.arange(2) == species), point, np.array([p]))
        rough = float(rough_boiling_point(point, p))
        if rows.size and 0.9 * low < phases.T[0, 0] < 1.1 * high:
            pure[species] = pure_end(model, held, species, phases)
        elif not rows.size and p < 0.99 * point.p and low < rough < high:
            name = species_names(model, 2)[species]
            error = ConvergenceError(f"no boiling point of {name} was found at p = {p:g} Pa")
            raise explain(error, model, rough, np.eye(2)[species])
    # A narrow curve may cross the limits between two pure fluids that boil just outside them.
    boiling_points = np.array([end.level for end in pure.values()])
    limits = min([low, *0.999 * boiling_points]), max([high, *1.001 * boiling_points])
    return Binary(model, held, limits, pure)
