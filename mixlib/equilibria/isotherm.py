"""The pressure-composition diagram of a binary at one temperature."""

from dataclasses import dataclass

import numpy as np

from mixlib.equilibria.binary import EQUIMOLAR, Binary, binary_limits
from mixlib.equilibria.branches import branches
from mixlib.equilibria.coexistence import Held
from mixlib.equilibria.ends import pure_end
from mixlib.equilibria.phases import Subset
from mixlib.equilibria.saturation import lacks_liquid, no_saturation, saturated
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.failures import solving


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
        limits = -np.inf, max([p_max, *(1.1 * end.level for end in pure.values())])
        found = branches(Binary(model, held, limits, pure), 0.0, p_max)
    return [Branch(*columns) for columns in found]
