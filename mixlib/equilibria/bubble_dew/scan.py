"""Take feeds from a thin gas to a dense liquid, and find where their stability changes.

This is slow but sure. The steps are in density. There the two-phase range is wide, even if it is a
sliver in p or T. So at a held T the feed is compressed, and at a held p it is cooled.
"""

from typing import NamedTuple

import numpy as np

from mixlib.equilibria.bubble_dew.kinds import kinds
from mixlib.equilibria.coexistence import Held, solve_pairs
from mixlib.equilibria.phases import coordinates, evaluate, filling, fractions, mesh
from mixlib.equilibria.stability import TOLERANCE, challenge, rival
from mixlib.equilibria.temperatures import temperatures
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.density import find_density

FILLINGS = np.concatenate(
    [np.geomspace(1e-60, 1e-6, 4), np.geomspace(1e-4, 0.02, 5), np.linspace(0.04, 0.97, 32)]
)
TURNS_OVER = 0.7  # above this filling, we put an unstable end down to a fitted equation's fault
ROUNDS = 8  # of looking more closely, for a narrow range between two nodes
MOST_CELLS = 10  # of a feed in a round: noise next to the maximum density breeds ever more
BLIND_ROUNDS = 3  # the rounds that need no sign that a margin can reach zero


class Boundaries(NamedTuple):
    """Where the stability changes. One that is not solved has no kind, and is only a guess."""

    kind: Array
    level: Array
    T: Array
    w: Array


class Scan:
    """A table of nodes, each the state of one feed at one density, in the order of both.

    A cell lies between a node and the next, and an edge is a cell in which the stability changes.
    Nothing is sought beyond the `needed` edges of a feed. At a held p, the `span` is the coldest T
    of each feed and the hottest of all.
    """

    def __init__(
        self, model: Model, held: Held, feeds: Array, span: tuple[Array, float], needed: float
    ) -> None:
        self.model = model
        self.held = held
        self.feeds = feeds
        self.span = span
        self.needed = needed
        self.record = np.dtype(
            [
                ("row", int),
                ("T", float),  # zero where that is colder than the search goes
                ("w", float, feeds.shape[1:]),
                ("splits", bool),
                ("stiffness", float),  # negative inside the spinodal
                ("distance", float),  # of the rival from the tangent plane: negative if it wins
                ("rival", float, feeds.shape[1:]),
            ]
        )
        self.table = np.zeros(0, self.record)
        self._walk()
        for round_ in range(ROUNDS):
            doubtful = self._doubtful(blind=round_ < BLIND_ROUNDS)
            doubtful &= (self.rank(self.edges) < needed) & (self.rank(doubtful) < MOST_CELLS)
            if not doubtful.any():
                break
            cells = np.flatnonzero(doubtful)
            self._insert(self._between(self.table[cells], self.table[cells + 1], 3).ravel())

    @property
    def edges(self) -> Array:
        """Which cells are edges."""
        return np.diff(self.table["splits"]) & (np.diff(self.table["row"]) == 0)

    def rank(self, marked: Array) -> Array:
        """For each cell, how many marked cells of its feed come before it."""
        before, row = np.cumsum(marked) - marked, self.table["row"][:-1]
        return before - before[np.searchsorted(row, row)]

    def boundaries(self, cells: Array) -> Boundaries:
        """The feed and its new phase in each of these edges."""
        count, number = self.feeds.shape[1], len(cells)
        kind, level, T = np.full(number, "", dtype=object), np.zeros(number), np.zeros(number)
        w = np.zeros((number, 2, count))
        left = np.arange(number)
        ends = self.table[cells[:, None] + [0, 1]]
        for _ in range(12):
            inside = ends[ends["splits"]]
            unknown = np.isnan(inside["rival"][:, 0])
            inside[unknown] = self._nodes(inside["row"][unknown], inside["w"][unknown, 0], True)
            T[left], w[left] = inside["T"], np.stack([inside["w"], inside["rival"]], axis=1)
            held = self.held[inside["row"]]
            rows, pairs = solve_pairs(self.model, held, T[left], w[left])
            low, high = ends["w"][rows, :, 0].T
            found = (low - 1e-3 < pairs.w[:, 0, 0]) & (pairs.w[:, 0, 0] < high + 1e-3)
            found[found] = ~challenge(self.model, pairs.T[found, 0], pairs.w[found])[1]
            done, pairs = left[rows[found]], pairs[found]
            kind[done], level[done] = kinds(self.model, pairs), held.level(pairs)
            T[done], w[done] = pairs.T[:, 0], pairs.w

            ends, left = ends[kind[left] == ""], left[kind[left] == ""]
            if not left.size:
                break
            first, last = ends.T
            finer = np.column_stack([first, self._between(first, last, 7), last])
            edge = np.diff(finer["splits"]).argmax(axis=1, keepdims=True)
            ends = np.take_along_axis(finer, edge + [0, 1], axis=1)
        return Boundaries(kind, level, T, w)

    def _nodes(self, row: Array, ln_rho: Array, inside_spinodal: bool = False) -> Array:
        """The states at these densities. Inside the spinodal a rival is sought only on demand."""
        nodes = np.zeros(len(row), self.record)
        if not len(row):
            return nodes
        (coldest, hottest), rho, x = self.span, np.exp(ln_rho), self.feeds[row]
        T = temperatures(self.model, self.held[row], rho, x, (coldest[row], hottest))
        nodes["row"], nodes["T"], nodes["w"] = row, np.minimum(T, hottest), coordinates(rho, x)
        nodes["stiffness"], nodes["distance"], nodes["rival"] = -1, -np.inf, np.nan
        rows = np.flatnonzero(T > 0)
        phases = evaluate(self.model, nodes["T"][rows], nodes["w"][rows])
        nodes["stiffness"][rows] = phases.stiffness
        open_ = ((phases.stiffness >= 0) | inside_spinodal) & np.isfinite(phases.pressure)
        rows, phases = rows[open_], phases[open_]
        nodes["rival"][rows], nodes["distance"][rows] = rival(
            self.model, phases.T, phases.ln_f, phases.pressure, phases.w[:, None]
        )
        nodes["splits"] = (nodes["distance"] < -TOLERANCE) | (nodes["stiffness"] < 0)
        return nodes

    def _between(self, low: Array, high: Array, number: int) -> Array:
        ln_rho = np.linspace(low["w"][:, 0], high["w"][:, 0], number + 2, axis=1)[:, 1:-1]
        return self._nodes(low["row"].repeat(number), ln_rho.ravel()).reshape(-1, number)

    def _insert(self, nodes: Array) -> None:
        table = np.concatenate([self.table, nodes])
        self.table = table[np.lexsort([table["w"][:, 0], table["row"]])]

    def _walk(self) -> None:
        """The first nodes. Many come in stages, as long as a feed needs more."""
        going = np.ones(len(self.feeds), dtype=bool)
        stages = min(1 + self.feeds.size // 4, 5)
        for ln_rho in np.array_split(self._first_densities(), stages, axis=1):
            row, column = np.nonzero(np.isfinite(ln_rho) & going[:, None])
            self._insert(self._nodes(row, ln_rho[row, column]))
            genuine = self._genuine()
            rows = self.table["row"][1:][self.edges & genuine[1:]]
            going = np.bincount(rows, minlength=len(going)) < self.needed
        self.table = self.table[genuine]

    def _first_densities(self) -> Array:
        """ln ρ of each feed in rising order, and then NaN."""
        if self.held.p is None:
            return np.log(mesh(self.model, self.held.T, self.feeds, FILLINGS))
        coldest, hottest = self.span
        T = np.geomspace(0.999 * hottest, 1.001 * coldest, 20, axis=1)
        state = T.ravel(), np.repeat(self.held.p, 20), self.feeds.repeat(20, axis=0)
        stable = find_density(self.model, *state, tolerance=1e-6).reshape(T.shape)
        # The stable root leaps from vapour to liquid, so more nodes go in between.
        even = mesh(self.model, hottest / 3, self.feeds, FILLINGS)
        within = (np.fmin.reduce(stable.T) < even.T) & (np.fmax.reduce(stable.T) > even.T)
        return np.log(np.sort(np.hstack([stable, np.where(within.T, even, np.nan)])))

    def _genuine(self) -> Array:
        """A feed may stay unstable to the end, but not because a fitted equation turns over."""
        table = self.table
        sound = table["stiffness"] > 0
        soft = ~sound & (table["T"] > 0)
        sound[soft] = filling(self.model, table["T"][soft], table["w"][soft]) < TURNS_OVER
        last = np.full(len(self.feeds), -1)
        np.maximum.at(last, table["row"][sound], np.flatnonzero(sound))
        return np.arange(len(table)) <= last[table["row"]]

    def _doubtful(self, blind: bool) -> Array:
        """The cells that may hide a range of the other kind."""
        table, splits = self.table, self.table["splits"]
        near = np.zeros(len(table), dtype=bool)
        for name in "stiffness", "distance":
            near[1:-1] |= _turns_near_zero(table[name], splits, blind)
        near[1:-1] &= table["row"][:-2] == table["row"][2:]
        doubtful = near[:-1] | near[1:]
        if blind:  # where one rival gives way to another, neither may win in between
            contested = splits & np.isfinite(table["distance"])
            T, rivals = table["T"][contested], table["rival"][contested]
            looks = np.full((len(table), 1 + rivals.shape[1]), np.nan)
            looks[contested] = np.c_[3 * filling(self.model, T, rivals), fractions(rivals)]
            jumps = np.abs(np.diff(looks, axis=0)).max(axis=1) > 0.4
            doubtful |= jumps & (np.maximum(table["distance"][:-1], table["distance"][1:]) > -0.3)
        return doubtful & ~np.diff(splits) & (np.diff(table["row"]) == 0)


def _turns_near_zero(margin: Array, splits: Array, blind: bool) -> Array:
    """The inner nodes at which a margin comes nearest to zero, and so near that it may cross."""
    size = np.abs(margin)
    before, here, after = size[:-2], size[1:-1], size[2:]
    decides = (margin[1:-1] < 0) == splits[1:-1]
    turns = decides & (here < before) & (here <= after)
    rise = np.maximum(before, after) - here
    return turns & np.where(np.isfinite(rise), here < 2 * rise, blind & (here < 0.3))
