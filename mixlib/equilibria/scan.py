"""Take a feed from a thin gas to a dense liquid, and find where its stability changes.

The steps are in density. There the two-phase range is wide, even if it is a sliver in p or T.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.flash import FULL
from mixlib.equilibria.incipient import solve_at_pressure
from mixlib.equilibria.newton import solve_pairs
from mixlib.equilibria.phases import coordinates, evaluate, filling, log_fractions
from mixlib.equilibria.stability import TOLERANCE, challenge, mesh, rival
from mixlib.equilibria.temperatures import temperature_at
from mixlib.errors import ConvergenceError, NoPhaseSplitError, NoRootError
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.density import find_density
from mixlib.properties.failures import OUTSIDE, range_complaints

FILLINGS = np.concatenate(
    [np.geomspace(1e-60, 1e-6, 4), np.geomspace(1e-4, 0.02, 5), np.linspace(0.04, 0.97, 32)]
)
TURNS_OVER = 0.7  # above this filling, we put an unstable end down to a fitted equation's fault
ROUNDS = 8  # of looking more closely, for a narrow range between two nodes
MOST_CELLS = 10  # in a round, thinnest first: noise next to the maximum density breeds ever more
BLIND_ROUNDS = 3  # the rounds that need no sign that a margin can reach zero


class Route(ABC):
    """The states of one feed at a fixed T or p. Each node is a record of one state."""

    unit: str  # of the level: whichever of p and T is not fixed

    def __init__(self, model: Model, feed: Array, edges_needed: int | None) -> None:
        self.edges_needed = edges_needed  # nothing beyond so many changes of stability is sought
        self.model = model
        self.feed = feed
        self.record = np.dtype(
            [
                ("ln_rho", float),
                ("T", float),
                ("splits", bool),
                ("stiffness", float),  # negative inside the spinodal
                ("distance", float),  # of the rival from the tangent plane: negative if it wins
                ("rival", float, feed.shape),
            ]
        )

    @abstractmethod
    def first_densities(self) -> Array:
        """ln ρ of the first nodes, in rising order."""

    @abstractmethod
    def temperatures(self, ln_rho: Array) -> Array:
        """T at each density, or zero where the route is colder than the search goes."""

    @abstractmethod
    def solve(self, T: Array, guesses: Array) -> tuple[Array, Array, Array]:
        """T and the pairs on the route that guessed pairs lead to, and which were found."""

    @abstractmethod
    def level(self, T: float, pair: Array) -> float:
        """The p or T of a boundary."""

    def nodes(self, ln_rho: Array, inside_spinodal: bool = False) -> Array:
        """The states at these densities. Inside the spinodal a rival is sought only on demand."""
        nodes = np.zeros(len(ln_rho), self.record)
        nodes["ln_rho"] = ln_rho
        nodes["T"] = T = self.temperatures(ln_rho)
        nodes["stiffness"] = -1
        nodes["distance"] = -np.inf
        nodes["rival"] = np.nan
        rows = np.flatnonzero(T > 0)
        if rows.size:
            w = self.phases(ln_rho[rows])
            phases = evaluate(self.model, T[rows], w)
            nodes["stiffness"][rows] = phases.stiffness
            open_ = ((phases.stiffness >= 0) | inside_spinodal) & np.isfinite(phases.pressure)
            if open_.any():
                state = T[rows[open_]], phases.ln_f[open_], phases.pressure[open_]
                found, distance = rival(self.model, *state, w[open_, None])
                nodes["rival"][rows[open_]] = found
                nodes["distance"][rows[open_]] = distance
        nodes["splits"] = (nodes["distance"] < -TOLERANCE) | (nodes["stiffness"] < 0)
        return nodes

    def phases(self, ln_rho: Array) -> Array:
        return coordinates(np.exp(ln_rho), np.tile(self.feed, (len(ln_rho), 1)))

    @cached_property
    def table(self) -> Array:
        """Nodes along the whole route, close enough to show each range of one phase or two."""
        table = self._first_table()
        for round_ in range(ROUNDS):
            cells = np.flatnonzero(self._doubtful(table, blind=round_ < BLIND_ROUNDS))[:MOST_CELLS]
            edges = np.flatnonzero(np.diff(table["splits"]))
            if self.edges_needed and len(edges) >= self.edges_needed:
                cells = cells[cells < edges[self.edges_needed - 1]]
            if not cells.size:
                break
            between = np.linspace(table["ln_rho"][cells], table["ln_rho"][cells + 1], 5)[1:-1]
            table = np.concatenate([table, self.nodes(between.ravel())])
            table = table[table["ln_rho"].argsort()]
        return table

    def _first_table(self) -> Array:
        """With many species each node is costly, so the route is walked in stages."""
        walked = np.zeros(0, self.record)
        for stage in np.array_split(self.first_densities(), 1 + len(self.feed) // 4):
            walked = np.concatenate([walked, self.nodes(stage)])
            table = walked[: np.max(np.flatnonzero(self._genuine(walked)), initial=0) + 1]
            if self.edges_needed and np.diff(table["splits"]).sum() >= self.edges_needed:
                break
        return table

    def _genuine(self, nodes: Array) -> Array:
        """A feed may stay unstable to the end, but not because a fitted equation turns over."""
        genuine = nodes["stiffness"] > 0
        rows = np.flatnonzero(~genuine & (nodes["T"] > 0))
        if rows.size:
            fillings = filling(self.model, nodes["T"][rows], self.phases(nodes["ln_rho"][rows]))
            genuine[rows] = fillings < TURNS_OVER
        return genuine

    def _doubtful(self, table: Array, blind: bool) -> Array:
        """The cells between nodes that may hide a range of the other kind."""
        splits = table["splits"]
        near = np.zeros(len(table), dtype=bool)
        for name in "stiffness", "distance":
            near[1:-1] |= _turns_near_zero(table[name], splits, blind)
        doubtful = near[:-1] | near[1:]
        if blind:  # where one rival gives way to another, neither may win in between
            rivals = np.nan_to_num(table["rival"])
            fillings = filling(self.model, np.maximum(table["T"], table["T"].max() / 1e3), rivals)
            looks = np.column_stack([3 * fillings, np.exp(log_fractions(rivals))])
            jumps = np.abs(np.diff(looks, axis=0)).max(axis=1) > 0.4
            contested = splits & np.isfinite(table["distance"])
            close = np.maximum(table["distance"][:-1], table["distance"][1:]) > -0.3
            doubtful |= jumps & close & contested[:-1] & contested[1:]
        return doubtful & (splits[:-1] == splits[1:])

    @property
    def edges(self) -> Array:
        """The cells in which the stability changes."""
        return np.flatnonzero(np.diff(self.table["splits"]))

    def boundary(self, cell: int) -> tuple[float, Array]:
        """T, and the feed and its new phase, where the stability changes within a cell."""
        ends = self.table[cell : cell + 2]
        for _ in range(12):
            inside = ends[ends["splits"]]
            if np.isnan(inside["rival"]).any():
                inside = self.nodes(inside["ln_rho"], inside_spinodal=True)
            low, high = ends["ln_rho"]
            if np.isfinite(inside["rival"]).all():
                guess = np.stack([self.phases(inside["ln_rho"]), inside["rival"]], axis=1)
                T, pair, (solved,) = self.solve(inside["T"], guess)
                within = low - 1e-3 < pair[0, 0, 0] < high + 1e-3
                if solved and within and not challenge(self.model, T, pair)[1][0]:
                    return float(T[0]), pair[0]
            between = self.nodes(np.linspace(low, high, 9)[1:-1])
            finer = np.concatenate([ends[:1], between, ends[1:]])
            ends = finer[np.diff(finer["splits"]).argmax() :][:2]
        raise self._unresolved(inside[0])

    def _unresolved(self, node: np.void) -> Exception:
        if node["T"] == 0:
            return NoPhaseSplitError(
                "it does not change at any temperature that the search reaches"
            )
        phases = np.vstack([self.phases(node["ln_rho"][None]), node["rival"]])
        if not (filling(self.model, node["T"], phases) < FULL).all():
            return NoRootError(f"{OUTSIDE}a phase there would be at or near its maximum density")
        state = np.full(2, node["T"]), np.exp(phases[:, 0]), np.exp(log_fractions(phases))
        if complaints := range_complaints(self.model, *state):
            return ConvergenceError(f"{OUTSIDE}a boundary cannot be solved where {complaints[0]}")
        return ConvergenceError("the two phases there are too alike to be told apart")


class Compression(Route):
    """The feed at a fixed temperature."""

    unit = "Pa"

    def __init__(self, model: Model, feed: Array, T: float, edges_needed: int = 2) -> None:
        super().__init__(model, feed, edges_needed)
        self.T = T

    def first_densities(self) -> Array:
        return mesh(self.model, self.T, self.feed, FILLINGS)[:, 0]

    def temperatures(self, ln_rho: Array) -> Array:
        return np.full(len(ln_rho), self.T)

    def solve(self, T: Array, guesses: Array) -> tuple[Array, Array, Array]:
        return T, *solve_pairs(self.model, T, guesses)

    def level(self, T: float, pair: Array) -> float:
        return float(evaluate(self.model, T, pair).common_pressure) * R * T


class Cooling(Route):
    """The feed at a fixed pressure, between two temperatures."""

    unit = "K"

    def __init__(
        self,
        model: Model,
        feed: Array,
        p: float,
        coldest: float,
        hottest: float,
        edges_needed: int | None,
    ) -> None:
        super().__init__(model, feed, edges_needed)
        self.p = p
        self.coldest = coldest
        self.hottest = hottest

    def first_densities(self) -> Array:
        T = np.geomspace(0.999 * self.hottest, 1.001 * self.coldest, 20)
        rho = find_density(self.model, T, np.full(len(T), self.p), np.tile(self.feed, (len(T), 1)))
        stable = np.log(rho[np.isfinite(rho)])
        if not stable.size:
            raise NoRootError(f"{OUTSIDE}it does not reach that pressure below its maximum density")
        # The stable root leaps from vapour to liquid, so more nodes go in between.
        even = mesh(self.model, self.hottest / 3, self.feed, FILLINGS)[:, 0]
        return np.unique(np.r_[stable, even[(even > stable.min()) & (even < stable.max())]])

    def temperatures(self, ln_rho: Array) -> Array:
        x = np.tile(self.feed, (len(ln_rho), 1))
        T = temperature_at(self.model, self.p, np.exp(ln_rho), x, self.coldest, self.hottest)
        return np.minimum(T, self.hottest)

    def solve(self, T: Array, guesses: Array) -> tuple[Array, Array, Array]:
        return solve_at_pressure(self.model, T, guesses, np.full(len(T), self.p))

    def level(self, T: float, pair: Array) -> float:
        return T


def _turns_near_zero(margin: Array, splits: Array, blind: bool) -> Array:
    """The inner nodes at which a margin comes nearest to zero, and so near that it may cross."""
    size = np.abs(margin)
    before, here, after = size[:-2], size[1:-1], size[2:]
    decides = (margin[1:-1] < 0) == splits[1:-1]
    turns = decides & (here < before) & (here <= after)
    rise = np.maximum(before, after) - here
    return turns & np.where(np.isfinite(rise), here < 2 * rise, blind & (here < 0.3))
