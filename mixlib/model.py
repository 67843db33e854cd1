"""A model is one function: its residual Helmholtz energy."""

from abc import ABC, abstractmethod

from mixlib.inputs import Array


class Model(ABC):
    """Subclass this, and every solver works on your model.

    T is in K and rho in mol/m³. They arrive with one shape, and x with that shape plus a last
    axis of mole fractions.
    """

    components: int | None = None  # set it to have the length of x checked

    @abstractmethod
    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        """The residual Helmholtz energy A/(nRT).

        Derivatives are taken by passing complex arguments. So use numpy's functions, and none
        that drops an imaginary part: no abs, float, real or math.log.
        """

    @abstractmethod
    def max_density(self, T: Array, x: Array) -> Array:
        """The density in mol/m³ at which the model stops making sense. Solvers stay below it."""

    def check_range(self, T: Array, rho: Array, x: Array) -> None:  # noqa: B027
        """Optional: warn where states that a user asked for lie outside a fitted range."""
