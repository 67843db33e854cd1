"""Take feeds from a thin gas to a dense liquid, and find where their stability changes.

This is slow but sure. The steps are in density. There the two-phase range is wide, even if it is a
sliver in p or T. So at a held T the feed is compressed, and at a held p it is cooled.
"""

import numpy as np

from mixlib.equilibria.bubble_dew.kinds import BUBBLE, DEW, UPPER_DEW, kinds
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


class Scan:
    """A table of nodes, each the state of one feed at one density, in the order of both.

    A cell lies between a node and the next, and an edge is a cell in which the stability changes.
    At a held p, the `span` is the coldest T of each feed and the hottest of all.

    A dew point is a feed's first edge. On compression the other kinds are its second, so that a
    bubble point is the lowest pressure at which the liquid is stable. On cooling, any edge may be
    a bubble point. Nothing is sought beyond the edges that the `kind` needs.
    """

    def __init__(
        self, model: Model, held: Held, feeds: Array, kind: str, span: tuple[Array, float]
    ) -> None:
        self.model = model
        self.held = held
        self.feeds = feeds
        self.kind = kind
        self.span = span
        self.needed = 1 if kind == DEW else 2 if held.p is None else MOST_CELLS
        self.record = np.dtype(
            [
                ("row", int),
                ("T", float),
                ("w", float, feeds.shape[1:]),
                ("splits", bool),
                ("stiffness", float),  # negative inside the spinodal
                ("distance", float),  # of the rival from the tangent plane: negative if it wins
                ("rival", float, feeds.shape[1:]),
                # The boundary in the cell that follows. Until it is solved, it has no kind.
                ("kind", "U30"),
                ("level", float),
                ("pair", float, (2, feeds.shape[1])),
            ]
        )
        self.table = np.zeros(0, self.record)
        self._walk()
        for round_ in range(ROUNDS):
            self._subdivide(self._doubtful(blind=round_ < BLIND_ROUNDS), 3)
        self._solve(self._open(self.edges))
        for _ in range(11):
            self._subdivide(self.edges, 7)
            self._solve(self._open(self.edges))

    @property
    def edges(self) -> Array:
        """Which cells are edges."""
        return np.diff(self.table["splits"]) & (np.diff(self.table["row"]) == 0)

    def rank(self, marked: Array) -> Array:
        """For each cell, how many marked cells of its feed come before it."""
        before, row = np.cumsum(marked) - marked, self.table["row"][:-1]
        return before - before[np.searchsorted(row, row)]

    def answers(self) -> Array:
        """Of each feed, the edge of the kind wanted, or an unsolved one that may be that."""
        possible, names = self.edges, [self.kind, ""]
        if self.held.T is not None or self.kind != BUBBLE:
            possible &= self.rank(possible) == self.needed - 1
        if self.held.T is None and self.kind == DEW:  # on cooling, both are the same
            names.append(UPPER_DEW)
        nodes = self.table[:-1][possible & np.isin(self.table["kind"][:-1], names)]
        nodes = nodes[np.argsort(~nodes["splits"], stable=True)]  # boiling on heating comes first
        return nodes[np.unique(nodes["row"], return_index=True)[1]]

    def _open(self, marked: Array) -> Array:
        """The marked cells that are needed, and not yet solved."""
        needed = (self.rank(self.edges) < self.needed) & (self.rank(marked) < MOST_CELLS)
        return np.flatnonzero(marked & needed & (self.table["kind"][:-1] == ""))

    def _solve(self, cells: Array) -> None:
        """Seek the feed and its new phase in each of these edges, from its unstable end."""
        if not cells.size:
            return
        table = self.table
        inside = table[cells + table["splits"][cells + 1]]
        T, w, held = inside["T"], inside["w"], self.held[inside["row"]]
        table["pair"][cells] = np.stack([w, challenge(self.model, T, w[:, None])[0]], axis=1)
        rows, pairs = solve_pairs(self.model, held, T, table["pair"][cells])
        low, high = table["w"][[cells[rows], cells[rows] + 1], 0]
        found = (low - 1e-3 < pairs.w[:, 0, 0]) & (pairs.w[:, 0, 0] < high + 1e-3)
        found[found] = ~challenge(self.model, pairs.T[found, 0], pairs.w[found])[1]
        done, pairs = cells[rows[found]], pairs[found]
        table["kind"][done] = kinds(self.model, pairs)
        table["level"][done] = held.level(pairs)
        table["pair"][done] = pairs.w

    def _subdivide(self, marked: Array, number: int) -> None:
        """Put a number of new nodes into each marked cell that is still open."""
        if (cells := self._open(marked)).size:
            low, high = self.table["w"][[cells, cells + 1], 0]
            ln_rho = np.linspace(low, high, number + 2, axis=1)[:, 1:-1]
            self._insert(self.table["row"][cells].repeat(number), ln_rho.ravel())

    def _insert(self, row: Array, ln_rho: Array) -> None:
        """Add the states of feeds at these densities."""
        (coldest, hottest), rho, x = self.span, np.exp(ln_rho), self.feeds[row]
        T = temperatures(self.model, self.held[row], rho, x, (coldest[row], hottest))
        phases = evaluate(self.model, T, coordinates(rho, x))
        nodes = np.zeros(len(row), self.record)
        nodes["row"], nodes["T"], nodes["w"] = row, T, phases.w
        nodes["stiffness"], nodes["distance"] = phases.stiffness, -np.inf
        outside = (phases.stiffness >= 0) & np.isfinite(phases.pressure)  # of the spinodal
        phases = phases[outside]
        nodes["rival"][outside], nodes["distance"][outside] = rival(
            self.model, phases.T, phases.ln_f, phases.pressure, phases.w[:, None]
        )
        nodes["splits"] = nodes["distance"] < -TOLERANCE
        table = np.concatenate([self.table, nodes])
        self.table = table[np.lexsort([table["w"][:, 0], table["row"]])]

    def _walk(self) -> None:
        """The first nodes. Many come in stages, as long as a feed needs more."""
        going = np.ones(len(self.feeds), dtype=bool)
        stages = min(1 + self.feeds.size // 4, 5)
        for ln_rho in np.array_split(self._first_densities(), stages, axis=1):
            row, column = np.nonzero(np.isfinite(ln_rho) & going[:, None])
            self._insert(row, ln_rho[row, column])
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
        roomy = filling(self.model, table["T"], table["w"]) < TURNS_OVER
        sound = roomy | (table["stiffness"] > 0)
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
    """The inner nodes at which a margin turns back from zero, so near that it may have crossed."""
    before, here, after = np.where(splits[1:-1], -1, 1) * [margin[:-2], margin[1:-1], margin[2:]]
    turns = (here >= 0) & (here < before) & (here <= after)
    rise = np.maximum(before, after) - here
    return turns & np.where(np.isfinite(rise), here < 2 * rise, blind & (here < 0.3))
