"""The species of a mixture, and the parameters of each pair."""

import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.errors import InputError, MixlibWarning
from mixlib.fluid_table import HOT_GASES, Fluid, require_fluid
from mixlib.inputs import Array, finite, positive, require

# Spheres without a dipole have an acentric factor near 0. Polarity and length both raise it, and
# quantum effects lower it.
SIMPLE_FLUID = 0.1


class Mixture:
    """Spherical molecules with well depths ε/k in K and diameters σ in Å.

    Unlike pairs have ε_ij = (1 - k_ij)·√(ε_i·ε_j) and σ_ij = (1 - l_ij)·(σ_i + σ_j)/2.
    `k12` and `l12` are numbers for a binary, and symmetric matrices for more components.
    `names` label the species in messages and plots.
    """

    fluids: tuple[Fluid, ...] = ()  # the real fluids, if it was made from their names

    def __init__(
        self,
        epsilon: ArrayLike,
        sigma: ArrayLike,
        k12: ArrayLike = 0.0,
        l12: ArrayLike = 0.0,
        *,
        names: Sequence[str] = (),
    ) -> None:
        self.epsilon = np.array(positive("epsilon", epsilon), ndmin=1)
        self.sigma = np.array(positive("sigma", sigma), ndmin=1)
        if self.epsilon.ndim != 1 or self.epsilon.shape != self.sigma.shape or not self.sigma.size:
            raise InputError(
                "epsilon and sigma must each list one value a species, "
                f"but are {self.epsilon.tolist()} and {self.sigma.tolist()}"
            )
        self.components = len(self.sigma)
        self.names = checked_names(names, self.components)
        k_ij = pair_corrections("k12", k12, self.components, self.names)
        l_ij = pair_corrections("l12", l12, self.components, self.names)
        geometric_mean = np.sqrt(np.outer(self.epsilon, self.epsilon))
        arithmetic_mean = np.add.outer(self.sigma, self.sigma) / 2
        self.epsilon_ij: Array = (1 - k_ij) * geometric_mean
        self.sigma_ij: Array = (1 - l_ij) * arithmetic_mean
        # An edit to one of these would leave the others, and every model, out of step.
        for array in (self.epsilon, self.sigma, self.epsilon_ij, self.sigma_ij):
            array.flags.writeable = False

    @classmethod
    def of(cls, *names: str, k12: ArrayLike = 0.0, l12: ArrayLike = 0.0) -> "Mixture":
        """Real fluids, by any name, alias or formula in the shipped table.

        ε and σ give the default Lennard-Jones equation each fluid's critical temperature and
        pressure. Hydrogen and helium take constants fitted to the hot gas instead.
        """
        if not names:
            raise InputError('name at least one fluid, as in Mixture.of("argon", "methane")')
        fluids = [require_fluid(name) for name in names]
        for fluid in fluids:
            _warn_unless_simple(fluid)
        epsilon = [fluid.epsilon for fluid in fluids]
        sigma = [fluid.sigma for fluid in fluids]
        mixture = cls(epsilon, sigma, k12, l12, names=[fluid.label for fluid in fluids])
        mixture.fluids = tuple(fluids)
        return mixture

    @classmethod
    def from_critical(cls, Tc: ArrayLike, vc: ArrayLike, k12: ArrayLike = 0.0) -> "Mixture":
        """From critical temperatures in K and volumes in m³/mol (Mansoori and Ali, eqs. 15-18)."""
        molecular_volume = 0.154 * positive("vc", vc) / PER_CUBIC_ANGSTROM
        return cls(positive("Tc", Tc) / 1.33, np.cbrt(6 / np.pi * molecular_volume), k12)

    def __repr__(self) -> str:
        species = f"{' + '.join(self.names)}: " if self.names else ""
        return f"<Mixture of {species}ε/k = {self.epsilon.tolist()} K, σ = {self.sigma.tolist()} Å>"


def _warn_unless_simple(fluid: Fluid) -> None:
    if abs(fluid.omega) <= SIMPLE_FLUID or fluid.name in HOT_GASES:
        return
    kind = "a polar, chain or otherwise non-spherical molecule"
    if fluid.omega < 0:
        kind = "a quantum fluid"
    warnings.warn(
        f"{fluid.label} is {kind}, by its acentric factor of {fluid.omega:.2f}. A Lennard-Jones "
        "sphere has its critical point, but not its vapour pressures",
        MixlibWarning,
        stacklevel=3,
    )


def checked_names(names: Sequence[str], count: int) -> tuple[str, ...]:
    """One name a species, or none."""
    if isinstance(names, str) or len(names) not in (0, count):
        raise InputError(f"names must list {count} species, but is {names!r}")
    return tuple(map(str, names))


def pair_corrections(name: str, value: ArrayLike, count: int, names: Sequence[str]) -> Array:
    """k12 or l12 as a symmetric matrix."""
    matrix = finite(name, value)
    require(matrix < 1, matrix, f"{name} must be below 1")
    if matrix.ndim == 0 and (count == 2 or matrix == 0):
        return matrix * (1 - np.eye(count))
    if matrix.shape != (count, count) or (matrix != matrix.T).any() or matrix.diagonal().any():
        raise InputError(
            f"for {count} components {name} must be a symmetric {count}×{count} matrix "
            f"with zeros on its diagonal, but is {matrix.tolist()}"
        )
    return matrix


def require_mixture(mixture: Mixture) -> Mixture:
    """Refuse anything but a Mixture."""
    if not isinstance(mixture, Mixture):
        raise InputError(f"mixture must be a mixlib.Mixture, but is {mixture!r}")
    return mixture


def species_names(model: object, count: int) -> list[str]:
    """What to call a model's species: their names, or else "component 1" and so on."""
    names = getattr(getattr(model, "mixture", model), "names", ())
    return list(names) or [f"component {number}" for number in range(1, count + 1)]


def pair_sum(x: Array, pairs: Array) -> Array:
    """Σ_ij x_i·x_j·pairs_ij. The last two axes of `pairs` are i and j; any others follow x's."""
    x = np.asarray(x)
    if pairs.ndim == 2:
        columns = x.reshape(-1, x.shape[-1]).T  # numpy is much faster along a long axis
        return (pairs @ columns * columns).sum(axis=0).reshape(x.shape[:-1])[()]
    return np.einsum("...i,...ij,...j->...", x, pairs, x)
