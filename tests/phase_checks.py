"""Checks of phase equilibria that use none of the equilibrium solvers."""

import numpy as np
import pytest
from scipy.spatial import ConvexHull
from scipy.special import expit, xlogy

import mixlib
from mixlib import PengRobinson
from mixlib.constants import R

HYDROGEN_METHANE = [33.145, 190.564], [1.2964e6, 4.5992e6], [-0.219, 0.011]  # Tc, pc and ω
PENG_ROBINSON = PengRobinson(*HYDROGEN_METHANE)

beyond_the_fitted_range = pytest.mark.filterwarnings("ignore::mixlib.errors.RangeWarning")


class VanDerWaals(mixlib.Model):
    """A user's own model, with nothing that is optional. Each fluid has Tc = 8a/(27Rb)."""

    def __init__(self, a, b, k12=0.0):
        self.a = np.sqrt(np.outer(a, a)) * (1 - k12 * (1 - np.eye(len(a))))
        self.b = np.array(b)

    def helmholtz(self, T, rho, x):
        return -np.log(1 - rho * (x @ self.b)) - rho * ((x @ self.a) * x).sum(axis=-1) / (R * T)

    def max_density(self, T, x):
        return 1 / (x @ self.b)


def lennard_jones(epsilon2=1.0, sigma2=1.0, k12=0.0):
    """Kolafa-Nezbeda with the van der Waals rule, reduced by species 1."""
    return mixlib.OneFluid(mixlib.Mixture([1, epsilon2], [1, sigma2], k12))


def random_binary(seed):
    """A model and a temperature, from all but ideal to all but immiscible."""
    random = np.random.default_rng(seed)
    ratio, size, k12, T = random.uniform([0.2, 0.75, -0.15, 0.8], [1, 1.3, 0.3, 1.4])
    if seed % 2:
        return lennard_jones(ratio, size, k12), T
    return PengRobinson([1.3, 1.3 * ratio], [2e6, 2e6 * ratio / size**3], [0.1, 0], k12), T


def both(x1):
    return np.stack([x1, 1 - np.asarray(x1)], axis=-1)


def assert_coexist(model, T, p, x, rho):
    """The phases along the first axis have equal fugacities to 1e-9, and the pressure p."""
    x, rho = np.asarray(x), np.asarray(rho)
    f = x * rho[..., None] * np.exp(mixlib.chemical_potentials(model, T, rho, x))
    # Where x2 was found as 1 - x1, a trace of it has lost digits.
    slack = 1e-9 + (x.shape[-1] == 2) * np.array([0] * (x.shape[-1] - 1) + [5e-16]) / np.maximum(
        x.min(axis=0), 1e-300
    )
    assert (np.ptp(f, axis=0) <= slack * f.max(axis=0)).all()
    assert (np.abs(mixlib.pressure(model, T, rho, x) - p) < 1e-9 * (p + rho * R * T)).all()


def gibbs_energy(model, T, p, x):
    """G/(nRT) of rows of compositions, least over ever finer grids of densities."""
    limit = np.real(model.max_density(np.full(len(x), float(T)), x))
    fillings = np.r_[np.geomspace(1e-12, 0.01, 40), np.linspace(0.02, 0.999, 80)]

    def energy(rho):
        fractions = np.broadcast_to(x[:, None], rho.shape + x.shape[-1:])
        residual = np.real(model.helmholtz(np.full(rho.shape, float(T)), rho, fractions))
        return residual + np.log(rho) + p / (rho * R * T)

    coarse, rows, lowest = limit[:, None] * fillings, np.arange(len(x)), np.inf
    values = energy(coarse)
    for side in fillings < 0.2, fillings > 0.15:  # near a tie, a coarse grid picks the wrong one
        rho, best = coarse, np.where(side, values, np.inf).argmin(axis=1)
        for _ in range(6):
            ends = rho[rows[:, None], np.clip(best[:, None] + [-1, 1], 0, rho.shape[1] - 1)]
            rho = np.linspace(*ends.T, 11, axis=1)
            best = (fine := energy(rho)).argmin(axis=1)
        lowest = np.minimum(lowest, fine.min(axis=1))
    return lowest + xlogy(x, x).sum(axis=1)


GRID = np.unique(np.r_[expit(np.linspace(-12, 12, 49)), np.linspace(0.004, 0.996, 250)])


def hull_gaps(model, T, p):
    """The pairs of x1 that the convex hull of a binary's Gibbs energy bridges."""
    gibbs = gibbs_energy(model, T, p, both(GRID))
    points = np.column_stack([np.r_[GRID, 0.5], np.r_[gibbs, gibbs.max() + 1e3]])
    corners = np.sort(ConvexHull(points).vertices)[:-1]
    depth = gibbs - np.interp(GRID, GRID[corners], gibbs[corners])
    bridged = [
        [i, j] for i, j in zip(corners, corners[1:], strict=False) if depth[i:j].max() > 1e-7
    ]
    return GRID[np.array(bridged, dtype=int).reshape(-1, 2)]


def tangent_plane_margin(model, T, p, x, rho, trials):
    """How far the Gibbs energy of the trial compositions stays above the plane of a phase."""
    plane = mixlib.chemical_potentials(model, T, rho, x) + np.log(rho * np.asarray(x)) + 1
    return (gibbs_energy(model, T, p, trials) - trials @ plane).min()


def tie_lines_at(branches, p):
    """The sorted pairs of x1 that straight lines between the points of branches give at p."""
    pairs = []
    for branch in branches:
        for i in np.flatnonzero((branch.p[:-1] - p) * (branch.p[1:] - p) < 0):
            share = (p - branch.p[i]) / (branch.p[i + 1] - branch.p[i])
            pairs.append(sorted(v[i] + share * (v[i + 1] - v[i]) for v in (branch.x, branch.y)))
    return np.reshape(sorted(pairs), (-1, 2))


def assert_sound(model, T, branch):
    """Every point of a branch is an equilibrium, and no step leaves a gap in the picture."""
    x = both(np.array([branch.x, branch.y]))
    assert_coexist(model, T, branch.p, x, [branch.x_density, branch.y_density])
    assert np.abs(np.diff(branch.p)).max() <= np.ptp(branch.p) / 30 + 1e-9 * branch.p.max()
    assert np.abs(np.diff(x[..., 0])).max() <= np.ptp(x[..., 0]) / 30
