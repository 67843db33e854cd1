"""What a mixing rule needs of a pure fluid's equation of state."""

from abc import ABC, abstractmethod

import numpy as np

from mixlib.inputs import Array


class PureFluid(ABC):
    """An equation of state in reduced units: T stands for kT/ε and rho for Nσ³/V."""

    @abstractmethod
    def helmholtz(self, T: Array, rho: Array) -> Array:
        """The residual Helmholtz energy A/(NkT). It must accept complex arguments."""

    def max_density(self, T: Array) -> Array:
        """The density at which the equation stops making sense: by default, no space is left."""
        return 6 / np.pi / self.diameter(T) ** 3

    def diameter(self, T: Array) -> Array:
        """The diameter of the hard core, in units of σ."""
        return np.ones(np.shape(T))

    def check_range(self, T: Array, rho: Array) -> None:  # noqa: B027
        """Warn where states lie far outside a fitted range."""
