"""A binary's Helmholtz energy on a grid, from which much of one isotherm can be read at once."""

import numpy as np
from scipy.ndimage import minimum_filter

from mixlib.equilibria.binary import FRACTIONS
from mixlib.equilibria.phases import Phases
from mixlib.equilibria.stability import mesh, molar_energy
from mixlib.inputs import Array
from mixlib.model import Model

FILLINGS = np.concatenate([np.geomspace(1e-6, 0.01, 10), np.linspace(0.02, 0.99, 60)])
FAR_ABOVE = 0.5  # a tangent-plane distance that no error of the grid can turn negative
SAME_PHASE = 0.12  # a hollow this near to a phase, in ln ρ and in ln(x1/x2), is that phase


class Surface:
    """The grid at one temperature. Its rows are compositions, and its columns fillings."""

    def __init__(self, model: Model, T: float) -> None:
        self.w = mesh(model, T, FRACTIONS, FILLINGS)
        flat = self.w.reshape(-1, 2)
        x = np.repeat(FRACTIONS.T, len(FILLINGS), axis=1)
        # With these rows, the tangent-plane distances of the whole grid are one matrix product.
        self.terms = np.vstack([molar_energy(model, T, flat), np.exp(-flat[:, 0]), -x])

    def distances(self, phases: Phases) -> Array:
        """Of every node from the tangent plane of each row of coexisting phases."""
        pressure = phases.common_pressure
        return np.column_stack([np.ones(len(pressure)), pressure, phases.ln_f[:, 0]]) @ self.terms

    def has_no_rival(self, w: Array, phases: Phases) -> bool:
        """Whether the only hollows near the tangent plane of one tie line are its own phases."""
        distance = self.distances(phases).reshape(self.w.shape[:-1])
        thinner, here, denser = distance[:, :-2], distance[:, 1:-1], distance[:, 2:]
        falls_to_an_edge = (distance[:, 0] < distance[:, 1]) | (distance[:, -1] < distance[:, -2])
        if falls_to_an_edge.any() or not np.isfinite(distance).all():
            return False
        # The lowest point of each dip along a row, by a parabola through its three nodes.
        floor = here - (denser - thinner) ** 2 / (8 * (denser - 2 * here + thinner))
        floor[(here > thinner) | (here > denser)] = np.inf
        hollows = (floor == minimum_filter(floor, (3, 7))) & (floor < FAR_ABOVE)
        apart = np.abs(self.w[:, 1:-1][hollows][:, None] - w).max(axis=-1)
        return bool((apart.min(axis=1) < SAME_PHASE).all())
