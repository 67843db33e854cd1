"""What is measured on one configuration: pair distances, density waves and trial insertions."""

import numpy as np
from scipy.spatial import KDTree

from mixlib.inputs import Array
from mixlib.simulate.engine import PAIRS, Positions
from mixlib.simulate.state import State

CHUNK = 128  # rows of a distance matrix that are held at once
EVALUATED = 256  # the most trial positions whose energy is summed in one frame


def squared_distances(first: Array, second: Array, box: float) -> Array:
    """Nearest-image r² between two sets of points. Single precision is ample, and quicker."""
    a, b = ((points / box % 1).T.astype(np.float32, order="C") for points in (first, second))
    total = np.zeros((len(first), len(second)), np.float32)
    for axis in range(3):
        step = a[axis, :, None] - b[axis]
        step -= np.rint(step)
        total += step * step
    return total * np.float32(box**2)


def pair_histograms(positions: Positions, box: float, width: float, bins: int) -> Array:
    """Ordered pairs 11, 12 and 22 in each shell of the given width."""
    counts = np.zeros((3, bins))
    for row, (i, j) in zip(counts, PAIRS, strict=True):
        for start in range(0, len(positions[i]), CHUNK):
            squares = squared_distances(positions[i][start : start + CHUNK], positions[j], box)
            shells = (np.sqrt(squares) / np.float32(width)).astype(np.intp)
            row += np.bincount(shells.ravel(), minlength=bins)[:bins]
        if i == j:
            row[0] -= len(positions[i])  # a particle is not its own neighbour
    return counts


def longest_waves(positions: Positions, box: float) -> Array:
    """The partial structure factors S_ij at k = 2π/L. An ideal gas gives the unit matrix."""
    waves = np.array(
        [np.exp(2j * np.pi * r / box).sum(axis=0) / np.sqrt(max(len(r), 1)) for r in positions]
    )
    return (waves @ waves.conj().T).real / 3


def insertion_weights(
    positions: Positions,
    box: float,
    state: State,
    cutoff: float,
    trials: int,
    random: np.random.Generator,
) -> Array:
    """Widom's test particles. Row i has ln Σw and ln Σw² for species i, with Σw = ⟨exp(−ΔU/kT)⟩."""
    points = random.random((trials, 3)) * box
    hosts = [j for j in (0, 1) if len(positions[j])]
    sigma, epsilon = state.sigma, state.epsilon
    # Inside `core` a single pair costs 25 kT + 5ε, so the trial has no weight worth computing.
    core = sigma * ((1 + np.sqrt(6 + 25 * state.T / epsilon)) / 2) ** (-1 / 6)
    free = np.ones((2, trials), bool)
    for j in hosts:
        tree = KDTree(positions[j] % box % box, boxsize=box)  # twice: -1e-17 % L rounds to L
        nearest, _ = tree.query(points, distance_upper_bound=core[:, j].max())
        free &= nearest > core[:, j, None]
    sums = np.full((2, 2), -np.inf)
    for i in (0, 1):
        chosen = points[free[i]][:EVALUATED]
        if not len(chosen):
            continue
        energy = np.zeros(len(chosen))
        for j in hosts:
            reach = min(cutoff, box / 2 / sigma[i, j])
            squares = squared_distances(chosen, positions[j], box) / np.float32(sigma[i, j] ** 2)
            sixth = (squares < reach**2) / (squares * squares * squares)
            density = len(positions[j]) * (sigma[i, j] / box) ** 3
            tail = 4 * np.pi / 3 * density * (reach**-9 / 3 - reach**-3)
            energy += 4 * epsilon[i, j] * ((sixth * (sixth - 1)).sum(axis=1) + tail)
        logarithms = np.log(free[i].mean() / len(chosen)) - energy / state.T
        sums[i] = np.logaddexp.reduce(logarithms), np.logaddexp.reduce(2 * logarithms)
    return sums
