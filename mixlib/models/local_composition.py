"""Short-range order and long-range disorder, after Hu, Lüdecke and Prausnitz (1983)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.errors import InputError, ModelError
from mixlib.inputs import Array, finite, require
from mixlib.mixture import Mixture, pair_sum
from mixlib.models.attracting_spheres import AttractingSpheres
from mixlib.models.real_fluids import UNIT, fitted_to
from mixlib.properties.guard import check_answer
from mixlib.properties.state import checked_state
from mixlib.structure import first_shell


@dataclass(frozen=True)
class Neighbours:
    """The first shell of a molecule of species i.

    `coordination[..., i]` is the number of molecules in it, and `fractions[..., i, j]` the share
    of species j among them. That is the paper's x_ji, and each row sums to 1.
    """

    fractions: Array
    coordination: Array


class LocalComposition(AttractingSpheres):
    """Hard spheres whose first shell of Lennard-Jones neighbours sorts itself (eqs. 3-14).

    `alpha` weighs the Boltzmann factor in the coordination number: 0 for liquids, 1 for Wilson's
    dilute gas, or "density" for eqs. 23-25. The local compositions minimise the free energy, for
    any number of components; `approximate=True` takes them from eq. 18 instead.

    `repulsion` is "mansoori" (eq. 3), which ignores l12, or the van der Waals "one-fluid",
    "two-fluid" or "three-fluid" (Appendix I). Neighbours sit at `peak_radius`·σ_ij, in a shell
    that ends at `shell_radius`·σ_ij: the paper's K* and K**.
    """

    def __init__(
        self,
        mixture: Mixture,
        alpha: float | str = 0.0,
        *,
        repulsion: str = "mansoori",
        approximate: bool = False,
        peak_radius: float = 1.150,
        shell_radius: float = 1.575,
    ) -> None:
        radii: dict[str, Any] = {"peak_radius": peak_radius, "shell_radius": shell_radius}
        mixture = fitted_to(mixture, lambda _: LocalComposition(UNIT, alpha, **radii))
        super().__init__(mixture, alpha, repulsion)
        peak = finite("peak_radius", peak_radius)
        shell = finite("shell_radius", shell_radius)
        if peak.ndim or shell.ndim or not 1 < peak <= shell:
            raise InputError(
                "the radii must obey 1 < peak_radius ≤ shell_radius, "
                f"but are {peak_radius!r} and {shell_radius!r}"
            )
        self.approximate = approximate
        self._volume = 4 * np.pi / 3 * (shell**3 - 1)  # eq. 9, in units of σ_ij³
        self._peak = 4 * (peak**-12 - peak**-6)  # ε_ij(r*)/ε_ij
        self._tail = 8 * np.pi * (shell**-9 / 9 - shell**-3 / 3)  # eq. 6, from r** outwards

    def _energy(self, T: Array) -> Array:
        """ε_ij(r*)/kT, of eq. 5."""
        return self._peak * self.mixture.at(T).epsilon_ij / T[..., None, None]

    def _shell(self, energy: Array, rho: Array, x: Array) -> tuple[Array, Array]:
        """z_i over the number density, and the enrichments x_ji/x_j."""
        counted = self._cubes * np.exp(-self._alpha(rho, x) * energy)
        coordination = self._volume * first_shell.row_sum(x, counted)  # eq. 9
        if self.approximate:
            return coordination, first_shell.weighted_enrichment(x, counted)
        # Only the energy of exchanging partners matters. The rest would overflow in the cold.
        like = np.einsum("...ii->...i", energy)
        weights = self._cubes * np.exp((like[..., None] + like[..., None, :]) / 2 - energy)
        if self.components == 2:
            return coordination, first_shell.binary_enrichment(x, weights, coordination)
        return coordination, first_shell.minimised_enrichment(x, weights, coordination)

    def _attraction(self, T: Array, rho: Array, x: Array) -> Array:
        energy = self._energy(T)
        coordination, enrichment = self._shell(energy, rho, x)
        hard_spheres = first_shell.weighted_enrichment(x, self._cubes)  # eq. 16
        order = np.log(enrichment / hard_spheres)  # eq. 7
        short_range = pair_sum(x, coordination[..., None] * enrichment * (energy + order)) / 2
        return short_range + self._tail * self.mixture.moment(T, x, 1, 3) / T

    def neighbours(self, T: ArrayLike, rho: ArrayLike, x: ArrayLike) -> Neighbours:
        """Local compositions and coordination numbers at T in K and rho in mol/m³."""
        T, rho, x = checked_state(self, T, rho, x, "rho")
        possible = (rho >= 0) & (rho < self.max_density(T, x))
        require(possible, rho, "rho must lie between 0 and the maximum density")
        check_answer(self, T, rho, x)
        with np.errstate(all="ignore"):
            coordination, enrichment = self._shell(self._energy(T), rho, x)
        if not np.isfinite(coordination[..., None] * enrichment).all():
            raise ModelError(f"the Boltzmann factors overflow at T = {T.min():g} K")
        number_density = rho[..., None] * PER_CUBIC_ANGSTROM
        return Neighbours(enrichment * x[..., None, :], number_density * coordination)
