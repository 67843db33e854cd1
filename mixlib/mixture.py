"""The species of a mixture, and the parameters of each pair."""

import copy
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.errors import InputError
from mixlib.fluid_table import Constants, Fluid, look_up, named_fluids, spelling
from mixlib.inputs import Array, choose, finite, positive, require


class Mixture:
    """Spherical molecules with well depths ε/k in K and diameters σ in Å.

    Unlike pairs have ε_ij = (1 - k_ij)·√(ε_i·ε_j) and σ_ij = (1 - l_ij)·(σ_i + σ_j)/2.
    `k12` and `l12` are numbers for a binary, and symmetric matrices for more components.
    With slopes `m`, each ε is the depth at that species' `Tc`, and `at(T)` has the depths at T.
    `names` label the species in messages and plots.
    """

    fluids: tuple[Fluid, ...] = ()  # the real fluids, if it was made from their names
    match = "liquid"

    def __init__(
        self,
        epsilon: ArrayLike,
        sigma: ArrayLike,
        k12: ArrayLike = 0.0,
        l12: ArrayLike = 0.0,
        *,
        m: ArrayLike | None = None,
        Tc: ArrayLike | None = None,
        names: Sequence[str] = (),
    ) -> None:
        self.components = count = positive("epsilon", epsilon).size
        self.names = checked_names(names, count)
        per_species = partial(one_a_species, count=count, names=self.names)
        self.epsilon = per_species("epsilon", epsilon)
        self.sigma = positive("sigma", per_species("sigma", sigma))
        self.m = np.zeros(count) if m is None else per_species("m", m)
        require(self.m > -1, self.m, "m must be above -1, or the cold well would vanish")
        self.constant = not self.m.any()
        if Tc is None and not self.constant:
            raise InputError("m needs Tc, the temperatures in K at which the depths are epsilon")
        self.Tc: Any = Tc if Tc is None else positive("Tc", per_species("Tc", Tc))
        self.k_ij = pair_corrections("k12", k12, count, self.names)
        self.l_ij = pair_corrections("l12", l12, count, self.names)
        self.epsilon_ij: Array = (1 - self.k_ij) * np.sqrt(np.outer(self.epsilon, self.epsilon))
        self.sigma_ij: Array = (1 - self.l_ij) * (np.add.outer(self.sigma, self.sigma) / 2)
        # An edit to one of these would leave the others, and every model, out of step.
        for array in (self.epsilon, self.sigma, self.m, self.epsilon_ij, self.sigma_ij):
            array.flags.writeable = False

    @classmethod
    def of(
        cls, *names: str, k12: ArrayLike = 0.0, l12: ArrayLike = 0.0, match: str = "liquid"
    ) -> "Mixture":
        """Real fluids, by any name, alias, formula or CAS number in the shipped table.

        ε, σ and m give the default equation each fluid's vapour pressures and liquid densities,
        or with match="critical" its Tc, pc and acentric factor. Other equations fit their own.
        """
        fluids = named_fluids(names)
        constants = [choose("match", match, fluid.constants) for fluid in fluids]
        return cls.of_fluids(fluids, constants, k12, l12, match)

    @classmethod
    def of_fluids(
        cls,
        fluids: Sequence[Fluid],
        constants: Sequence[Constants],
        k12: ArrayLike,
        l12: ArrayLike,
        match: str,
    ) -> "Mixture":
        """Real fluids, with the constants that suit one equation."""
        epsilon, sigma, m = np.transpose(constants)
        Tc = [fluid.Tc for fluid in fluids]
        names = [fluid.label for fluid in fluids]
        mixture = cls(epsilon, sigma, k12, l12, m=m, Tc=Tc, names=names)
        mixture.fluids, mixture.match = tuple(fluids), match
        return mixture

    @classmethod
    def from_critical(cls, Tc: ArrayLike, vc: ArrayLike, k12: ArrayLike = 0.0) -> "Mixture":
        """From critical temperatures in K and volumes in m³/mol (Mansoori and Ali, eqs. 15-18)."""
        molecular_volume = 0.154 * positive("vc", vc) / PER_CUBIC_ANGSTROM
        return cls(positive("Tc", Tc) / 1.33, np.cbrt(6 / np.pi * molecular_volume), k12)

    def at(self, T: ArrayLike) -> "Mixture":
        """The mixture with the depths of T, whose axes come before those of the species."""
        if self.constant:
            return self
        factor = deepening(np.divide.outer(T, self.Tc), self.m)
        root = np.sqrt(factor)
        there = copy.copy(self)
        there.epsilon = self.epsilon * factor
        there.epsilon_ij = self.epsilon_ij * (root[..., :, None] * root[..., None, :])
        there.m, there.constant, there.fluids = 0 * self.m, True, ()
        return there

    def moment(self, T: Array, x: Array, energy: int, size: int) -> Array:
        """Σ_ij x_i·x_j·ε_ij^energy·σ_ij^size at T."""
        if energy and not self.constant:
            x = x * deepening(np.divide.outer(T, self.Tc), self.m) ** (energy / 2)
        return pair_sum(x, self.epsilon_ij**energy * self.sigma_ij**size)

    def for_range_check(self, reduced_T: Array, T: Array, x: Array) -> Array:
        """kT/ε, but a harmless 1 where named fluids are known to be right."""
        if not self.fluids:
            return reduced_T
        low, high = np.transpose([fluid.tested_range for fluid in self.fluids])
        tested = (x == 0) | ((low <= T[..., None]) & (T[..., None] <= high))
        return np.where(tested.all(axis=-1).T, 1.0, reduced_T.T).T

    def __repr__(self) -> str:
        species = f"{' + '.join(self.names)}: " if self.names else ""
        constants = f"ε/k = {self.epsilon.tolist()} K, σ = {self.sigma.tolist()} Å"
        slopes = "" if self.constant else f", m = {self.m.tolist()}"
        return f"<Mixture of {species}{constants}{slopes}>"


def deepening(reduced_T: Array, m: Array | float) -> Array:
    """ε(T)/ε(Tc) at T/Tc. The two forms meet with one slope, and the hot one stays positive."""
    return np.where(reduced_T.real < 1, 1 + m * (1 - reduced_T), reduced_T**-m)


def checked_names(names: Sequence[str], count: int) -> tuple[str, ...]:
    """One name a species, or none."""
    if isinstance(names, str) or len(names) not in (0, count):
        raise InputError(f"names must list {count} species, but is {names!r}")
    return tuple(map(str, names))


def in_order(name: str, value: Any, names: Sequence[str]) -> Any:
    """A dict, a Series or a DataFrame's columns in the order of `names`, if fluids label it."""
    if not names or not hasattr(value, "keys"):
        return value
    labels = list(value.keys())
    bare = [re.sub(r"^[xyz][_ (\[]+(.*?)[)\]]?$", r"\1", str(label)) for label in labels]
    given, wanted = ([look_up(text) or spelling(text) for text in each] for each in (bare, names))
    if given == wanted and not isinstance(value, dict):
        return value
    if not any(species in wanted or isinstance(species, Fluid) for species in given):
        return value
    if len(given) != len(wanted) or set(given) != set(wanted) or len(set(given)) < len(given):
        raise InputError(f"{name} is labelled {labels}, but the species are {list(names)}")
    ordered = [labels[given.index(species)] for species in wanted]
    if isinstance(value, dict):
        return np.stack(np.broadcast_arrays(*(value[label] for label in ordered)), axis=-1)
    return value[ordered]


def one_a_species(name: str, value: ArrayLike, count: int, names: Sequence[str]) -> Array:
    """A fresh array of one number for each species."""
    array = np.array(finite(name, in_order(name, value, names)), ndmin=1)
    if array.shape != (count,) or not count:
        raise InputError(
            f"{name} must list one value a species, {count or 'at least 1'} in all, "
            f"but is {array.tolist()}"
        )
    return array


def pair_corrections(name: str, value: Any, count: int, names: Sequence[str]) -> Array:
    """k12 or l12 as a symmetric matrix."""
    if hasattr(value, "columns"):
        value = in_order(name, in_order(name, value, names).T, names)
    matrix = finite(name, value)
    require(matrix < 1, matrix, f"{name} must be below 1")
    if matrix.ndim == 0 and (count == 2 or matrix == 0):
        return matrix * (1 - np.eye(count))
    if matrix.shape == (count, count):
        symmetric = (matrix + matrix.T) / 2 * (1 - np.eye(count))
        if np.abs(matrix - symmetric).max() < 1e-12:
            return symmetric
    raise InputError(
        f"for {count} components {name} must be a symmetric {count}×{count} matrix "
        f"with zeros on its diagonal, but is {matrix.tolist()}"
    )


def require_mixture(mixture: Mixture) -> Mixture:
    """Refuse anything but a Mixture."""
    if not isinstance(mixture, Mixture):
        raise InputError(f"mixture must be a mixlib.Mixture, but is {mixture!r}")
    return mixture


def given_names(model: object) -> tuple[str, ...]:
    """The names that a model's species were given, if any."""
    return getattr(getattr(model, "mixture", model), "names", ())


def species_names(model: object, count: int) -> list[str]:
    """What to call a model's species: their names, or else "component 1" and so on."""
    return list(given_names(model)) or [f"component {number}" for number in range(1, count + 1)]


def pair_sum(x: ArrayLike, pairs: Array) -> Array:
    """Σ_ij x_i·x_j·pairs_ij. The last two axes of `pairs` are i and j; any others follow x's."""
    x = np.asarray(x)
    if pairs.ndim == 2:
        columns = x.reshape(-1, x.shape[-1]).T  # numpy is much faster along a long axis
        return (pairs @ columns * columns).sum(axis=0).reshape(x.shape[:-1])[()]
    return np.einsum("...i,...ij,...j->...", x, pairs, x)
