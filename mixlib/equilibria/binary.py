"""The tie lines of a binary at one temperature, and the places where a curve of them can end.

A point of such a curve is two phases laid end to end.
"""

from dataclasses import dataclass

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.continuation import Curve, interpolate, unit
from mixlib.equilibria.criticality import critical_guesses, solve_critical
from mixlib.equilibria.newton import coexistence, phase_move, solve_pairs
from mixlib.equilibria.phases import Phases, Subset, coordinates, evaluate, log_fractions, total
from mixlib.equilibria.saturation import saturated
from mixlib.equilibria.stability import challenge, mesh, molar_energy
from mixlib.errors import ConvergenceError
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.density import find_density

PURE = 40.0  # |ln(x1/x2)| at which the second component is lost in round-off
FRACTIONS = 1 / (1 + np.exp(np.outer(np.sinh(np.linspace(-3.2, 3.2, 65)), [-1, 1])))
FILLINGS = np.concatenate([np.geomspace(1e-6, 0.01, 10), np.linspace(0.02, 0.99, 60)])
SHORTEST = 0.02  # tie lines shorter than this in ln ρ and ln(x1/x2) begin to drown in round-off
SWAP = [2, 3, 0, 1]


@dataclass(frozen=True, eq=False)
class End:
    """A node whose tangent points into the curve.

    Its kind is "pure", "critical", "three-phase", "top" for the highest pressure, or "full" for
    the model's maximum density.
    """

    kind: str
    node: Array
    pressure: float

    def matches(self, other: "End") -> bool:
        z = other.node[0]
        return self.kind == other.kind and np.abs(self.node[0] - [z, z[SWAP]]).max(1).min() < 1e-3


class Binary:
    """A model at T. Curves are followed up to a `top` pressure of at least p_max."""

    def __init__(self, model: Model, T: float, p_max: float) -> None:
        self.model, self.T = model, T
        self.curve = Curve(self.equations, phase_move(model, T, 2), self.stride, _apart)
        grid = mesh(model, T, FRACTIONS, FILLINGS).reshape(-1, 2)
        self.thin = grid[:, 0].max() - 4
        # With these, the tangent-plane distances of the whole grid are one matrix product.
        x = np.repeat(FRACTIONS.T, len(FILLINGS), axis=1)
        self.grid = np.vstack([molar_energy(model, T, grid), np.exp(-grid[:, 0]), -x])
        self.pure = {i: end for i in (0, 1) if (end := self.pure_end(i))}
        # A curve may dip below p_max between two pure fluids that both boil above it.
        self.top = max([p_max, *(1.1 * end.pressure for end in self.pure.values())])

    def phases(self, z: Array) -> Phases:
        w = z.reshape(len(z), -1, 2)
        return evaluate(self.model, self.T, w, central=np.ptp(w, axis=1).max(axis=1).min() < 0.5)

    def equations(self, z: Array) -> tuple[Array, Array]:
        return coexistence(self.phases(z))

    def pressure(self, z: Array) -> Array:
        return evaluate(self.model, self.T, z.reshape(len(z), -1, 2)).common_pressure * R * self.T

    def stride(self, z: Array, tangent: Array) -> float:
        """Long among traces and in thin vapour; never so long that the phases could meet."""
        (a, s, b, t), (da, ds, db, dt) = z.tolist(), tangent.tolist()
        gap = max(abs(a - b), abs(s - t))
        return 1 / max(
            abs(da) / (0.15 + 0.3 * max(self.thin - a, 0)),
            abs(db) / (0.15 + 0.3 * max(self.thin - b, 0)),
            abs(ds) / max(0.25 + 0.25 * abs(s), abs(s) - 9),
            abs(dt) / max(0.25 + 0.25 * abs(t), abs(t) - 9),
            max(abs(da - db), abs(ds - dt)) / (0.3 * gap if gap else 0.05),
        )

    def distance(self, phases: Phases) -> Array:
        """The lowest tangent-plane distance on the grid. A negative one proves instability."""
        planes = [np.ones(len(phases.x)), phases.common_pressure, phases.ln_f[:, 0]]
        return (np.column_stack(planes) @ self.grid).min(axis=1)

    def challenge(self, z: Array, radius: float = 0.1) -> tuple[Array, Array]:
        return challenge(self.model, self.T, z.reshape(len(z), -1, 2), radius)

    def lost(self, node: Array) -> ConvergenceError:
        x, y = np.exp(log_fractions(node[0].reshape(2, 2))[:, 0])
        return ConvergenceError(
            f"the phase boundary at T = {self.T:g} K cannot be followed beyond "
            f"p = {self.pressure(node[:1])[0]:.6g} Pa, where x1 = {x:.6g} and {y:.6g}"
        )

    def at_pressure(self, ends: Array, p: float) -> Array:
        """The node at a pressure between those of two nodes. Either may be a critical point."""
        T, nodes = np.array([self.T]), ends
        for _ in range(9):
            excess = np.log(self.pressure(nodes[:, 0]) / p)
            i = int(np.argmax(excess[:-1] * excess[1:] <= 0))
            ends, share = nodes[i : i + 2], excess[i : i + 1] / (excess[i] - excess[i + 1])
            z, tangent = interpolate(ends[:1], ends[1:], share)[0]
            pair, solved = solve_pairs(self.model, T, z.reshape(1, 2, 2), p / (R * T))
            if solved[0] and np.abs(pair.ravel() - z).max() < np.ptp(ends[:, 0], axis=0).max() / 3:
                return np.array([pair.ravel(), tangent])
            if np.abs(excess).min() < 1e-9:
                return nodes[np.abs(excess).argmin()]
            nodes, found = self.curve.subdivide(ends, np.array([8]))
            nodes = nodes[found]
        raise self.lost(ends[0])

    def leaving(self, kind: str, z: Array, weights: Array, p: float) -> End:
        """An end whose curve leaves so that a weighted sum of ln f_1, ln f_2 and p rises."""
        phases = self.phases(z[None])
        tangent, thin = np.linalg.svd(coexistence(phases)[1][0])[2][-1], phases.rho[0].argmin()
        rise = weights @ phases.slopes[0, thin] @ tangent.reshape(2, 2)[thin]
        return End(kind, np.array([z, tangent if rise > 0 else -tangent]), p)

    def pure_end(self, component: int) -> End | None:
        pure, sign = Subset(self.model, np.arange(2) == component), 1 - 2 * component
        ln_rho = saturated(pure, np.array([self.T]))[0, :, 0]
        if np.isnan(ln_rho).any():
            return None
        w = np.column_stack([ln_rho, [sign * PURE] * 2])
        phases = evaluate(self.model, self.T, w)
        w[:, 1] += sign * (phases.ln_f[:, 1 - component] - phases.ln_f[:, 1 - component].min())
        node = np.array([w.ravel(), unit(np.array([0, -sign, 0, -sign]))])
        return End("pure", node, float(phases.common_pressure) * R * self.T)

    def pure_ends(self, known: list[End]) -> list[End]:
        """The pure fluids, bar one that is within about 1e-5 of its critical temperature."""
        return [end for end in self.pure.values() if np.ptp(end.node[0, ::2]) > SHORTEST]

    def critical_end(self, z: Array, towards: Array) -> End:
        """The end at a critical point, whose phases part in the sense of `towards`."""
        direction = np.array([np.cos(z[2]), np.sin(z[2])])
        direction *= 1 if direction @ towards > 0 else -1
        node = np.array([np.tile(z[:2], 2), unit(np.r_[direction, -direction])])
        return End("critical", node, self.pressure(node[:1])[0])

    def critical_ends(self, known: list[End]) -> list[End]:
        """The stable critical points that no curve has reached yet."""
        z = critical_guesses(self.model, self.T)
        for end in known:
            if end.kind == "critical":
                z = z[(np.abs(z[:, :2] - end.node[0, :2]) > [0.02, 0.05]).any(axis=1)]
        if len(z):
            phases = self.phases(z[:, :2])
            low = phases.pressure[:, 0] < 2 * self.top / (R * self.T) + phases.rho[:, 0]
            z = z[low & (self.distance(phases) > -0.3)]
        z = solve_critical(self.model, z)
        ends = [self.critical_end(point, np.ones(2)) for point in z[np.abs(z[:, 1]) < 11]]
        return self.new_and_stable([end for end in ends if end.pressure < self.top], known)

    def top_ends(self, known: list[End]) -> list[End]:
        """Tie lines at the top pressure, from the gaps in the convex hull of the Gibbs energy."""
        T, p = np.full((2, len(FRACTIONS)), [[self.T], [self.top]])
        rho, pressure = find_density(self.model, T, p, FRACTIONS), p / (R * T)
        w, x1 = coordinates(rho, FRACTIONS), FRACTIONS[:, 0]
        gibbs, hull = molar_energy(self.model, self.T, w) + pressure / rho, np.flatnonzero(rho > 0)
        while (concave := np.diff(np.diff(gibbs[hull]) / np.diff(x1[hull])) < 0).any():
            hull = hull[~np.r_[False, concave, False]]
        guess = w[np.column_stack([hull[:-1], hull[1:]])[np.diff(hull) > 1]]
        for z in (end.node[0] for end in known if end.kind == "top"):
            guess = guess[np.abs(guess[..., 1] - np.sort(z[1::2])).max(axis=1) > 0.3]
        pairs, solved = solve_pairs(self.model, T[: len(guess)], guess, pressure)
        falling = np.array([0, 0, -1])
        ends = [self.leaving("top", pair.ravel(), falling, self.top) for pair in pairs[solved]]
        return self.new_and_stable(ends, known)

    def new_and_stable(self, ends: list[End], known: list[End]) -> list[End]:
        ends = [end for end in ends if not any(map(end.matches, known))]
        if not ends:
            return []
        beaten = self.challenge(np.array([end.node[0] for end in ends]))[1]
        return [end for end, lost in zip(ends, beaten, strict=True) if not lost]


def _apart(before: Array, after: Array) -> Array:
    """Two equal phases also solve the equations, so no step may close most of the gap."""
    old, new = before[:, :2] - before[:, 2:], after[:, :2] - after[:, 2:]
    return (total(old * new) >= 0.4 * total(old * old)) & (total(new * new) > 1e-6)
