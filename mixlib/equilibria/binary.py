"""The tie lines of a binary at one temperature or one pressure, as curves to be followed."""

from dataclasses import dataclass

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.coexistence import (
    ALIKE,
    WARMTH,
    Held,
    equations,
    phases_of,
    point_move,
    temperature_of,
)
from mixlib.equilibria.continuation import Curve
from mixlib.equilibria.phases import Phases, evaluate, filling, fractions, mesh, separation
from mixlib.equilibria.stability import challenge
from mixlib.errors import ConvergenceError, InputError, MixlibError
from mixlib.inputs import Array, positive
from mixlib.model import Model
from mixlib.properties.failures import explain
from mixlib.properties.state import checked_state

PURE = 40.0  # |ln(x1/x2)| at which the second component is lost in round-off
DILUTE = 12.0  # and at which a curve has all but reached a pure fluid
EQUIMOLAR = np.array([0.5, 0.5])
SHORTEST = 0.02  # tie lines shorter than this in ln ρ and ln(x1/x2) begin to drown in round-off

# The coordinates of a point with two phases.
FIRST = slice(0, 2)
SECOND = slice(2, 4)
DENSITIES = [0, 2]  # ln ρ of both phases
RATIOS = [1, 3]  # ln(x1/x2) of both phases
SWAP = [2, 3, 0, 1, 4]


@dataclass(frozen=True, eq=False)
class End:
    """A node whose tangent points into the curve.

    Its kind is "pure", "critical", "three-phase", "limit" for the highest or lowest level, or
    "full" for the model's maximum density.
    """

    kind: str
    node: Array
    level: float

    @property
    def point(self) -> Array:
        return self.node[0]

    def matches(self, other: "End") -> bool:
        either_order = np.array([other.point, other.point[SWAP]])
        near = np.abs(self.point - either_order).max(axis=1).min() < 1e-3
        return near and self.kind == other.kind


class Binary(Curve):
    """A model with T or p held, the limits of its level, and its boiling pure fluids by index."""

    def __init__(
        self, model: Model, held: Held, limits: tuple[float, float], pure: dict[int, End]
    ) -> None:
        self.model = model
        self.held = held
        self.limits = limits
        self.pure = pure
        self.move = point_move(model, 2)
        T = held.T or sum(limits) / 2
        fullest = mesh(model, T, np.eye(2), np.ones(1)).max()
        self.thin = np.log(fullest) - 4  # ln ρ below which a vapour is nearly ideal
        if held.p is not None:  # rougher nodes could put the pressure of two liquids below zero
            self.tolerance = np.clip(np.sqrt(held.p / (R * T * fullest)) / 50, 1e-5, 1e-3)

    def phases(self, z: Array, warm: bool = False) -> Phases:
        central = separation(phases_of(z)).min() < ALIKE
        return evaluate(self.model, temperature_of(z)[:, None], phases_of(z), central, warm)

    def equations(self, z: Array) -> tuple[Array, Array]:
        return equations(self.phases(z, warm=self.held.T is None), self.held)

    def level(self, z: Array) -> Array:
        T, w = temperature_of(z), phases_of(z)
        if self.held.T is None:
            return T
        thinnest = w[np.arange(len(z)), w[..., 0].argmin(axis=1)]
        return evaluate(self.model, T, thinnest).pressure * R * T

    def margin(self, z: Array, limits: tuple[float, float]) -> Array:
        """How far points are within limits of the level, relatively."""
        levels = self.level(z)
        return np.minimum(1 - limits[0] / levels, 1 - levels / limits[1])

    def filling(self, z: Array) -> Array:
        return filling(self.model, temperature_of(z)[..., None], phases_of(z))

    def challenge(self, z: Array, radius: float = 0.1) -> tuple[Array, Array]:
        return challenge(self.model, temperature_of(z), phases_of(z), radius)

    def stride(self, z: Array, tangent: Array) -> float:
        """Long among traces and in thin vapour; never so long that the phases could meet."""
        rho_1, ratio_1, rho_2, ratio_2, _ = z.tolist()
        d_rho_1, d_ratio_1, d_rho_2, d_ratio_2, d_warmth = tangent.tolist()
        gap = max(abs(rho_1 - rho_2), abs(ratio_1 - ratio_2))
        closing = max(abs(d_rho_1 - d_rho_2), abs(d_ratio_1 - d_ratio_2))
        steps_a_unit = max(
            abs(d_rho_1) / (0.15 + 0.3 * max(self.thin - rho_1, 0)),
            abs(d_rho_2) / (0.15 + 0.3 * max(self.thin - rho_2, 0)),
            abs(d_ratio_1) / max(0.25 + 0.25 * abs(ratio_1), abs(ratio_1) - 9),
            abs(d_ratio_2) / max(0.25 + 0.25 * abs(ratio_2), abs(ratio_2) - 9),
            abs(d_warmth) / (0.03 * WARMTH),
            closing / (0.3 * gap if gap else 0.05),
        )
        return 1 / max(steps_a_unit, 0.5 / PURE)

    def continues(self, before: Array, after: Array) -> Array:
        """Two equal phases also solve the equations, so no step may close most of the gap."""
        old, new = gap(before[:, 0]), gap(after[:, 0])
        apart = (np.vecdot(old, new) >= 0.4 * np.vecdot(old, old)) & (np.vecdot(new, new) > 1e-6)
        return apart & super().continues(before, after)

    def drowned(self, z: Array) -> Array:
        return separation(phases_of(z)) < SHORTEST

    def lost(self, z: Array) -> MixlibError:
        T, p = map(float, self.held.state(self.level(z[None])[0]))
        x, y = first_fractions(z)
        error = ConvergenceError(
            f"the phase boundary cannot be followed beyond T = {T:.6g} K and p = {p:.6g} Pa, "
            f"where x1 = {x:.6g} and {y:.6g}"
        )
        return explain(error, self.model, T, EQUIMOLAR)


def binary_limits(model: Model, **limits: float | None) -> None:
    """Check for a binary model, and that each limit given is one positive number."""
    if isinstance(model, Model) and model.components not in (None, 2):
        raise InputError(f"the model must have 2 components, but has {model.components}")
    for name, value in limits.items():
        optional = name in ("T_min", "T_max")
        if not (optional and value is None) and positive(name, value).ndim:  # type: ignore[arg-type]
            raise InputError(f"{name} must be one number, but is {value!r}")
    checked_state(model, limits.get("T") or 300.0, 0.0, EQUIMOLAR)


def first_fractions(z: Array) -> Array:
    """x1 of each phase of points."""
    return fractions(phases_of(z))[..., 0]


def gap(z: Array) -> Array:
    """The first phase less the second, of points or of their tangents."""
    return z[..., FIRST] - z[..., SECOND]
