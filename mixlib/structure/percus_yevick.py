"""The Percus–Yevick structure of additive hard spheres, for any number of components.

Baxter's (1970) factorisation gives w_ij = r·(g_ij − 1) at a gap t = r − σ_ij from its own past:

    w_ij(t) = Σ_k ρ_k ∫ w_ik(t − τ) q_kj(τ) dτ  over 0 < τ < σ_k,  with w = −r inside the core.

We march outwards with one polynomial a panel. The kinks of w lie at sums of diameters, so panels
end there. The result is good to about 1e-8 at liquid densities, and needs no common grid.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PPoly
from scipy.special import comb, perm

from mixlib.errors import InputError
from mixlib.inputs import Array, broadcast, finite, fractions, positive, require

CLOSE_PACKING = np.pi / np.sqrt(18)
MAX_SIZE_RATIO = 1000  # round-off grows with its cube
MAX_REACH = 10_000  # in units of the smallest diameter

_NODES = (np.polynomial.legendre.leggauss(12)[0] + 1) / 2
_POWERS = np.arange(len(_NODES) + 3)
# [order, point, power]: derivatives of z^power at the nodes, and last at the panel's end.
_BASIS = np.array([perm(_POWERS, m) * np.c_[[*_NODES, 1]] ** (_POWERS - m) for m in range(4)])


def radial_distribution(r: ArrayLike, diameters: ArrayLike, x: ArrayLike, xi: ArrayLike) -> Array:
    """g_ij(r) at packing fraction ξ: zero inside the core, and the contact value at r = σ_ij.

    The shape is that of r, then that of the states (x and ξ broadcast), then (n, n).
    """
    r, sigma = finite("r", r), positive("diameters", diameters)
    require(r >= 0, r, "r cannot be negative")
    w = total_correlation(sigma, x, xi, reach=np.max(r, initial=0.0))
    g = np.empty(r.shape + w.c.shape[2:])
    over_states = (..., *[None] * (w.c.ndim - 4))
    for i, j in zip(*np.triu_indices(len(sigma)), strict=True):
        contact = (sigma[i] + sigma[j]) / 2
        outside = np.maximum(r, contact)
        value = 1 + PPoly(w.c[..., i, j], w.x)(outside - contact) / outside[over_states]
        g[..., i, j] = g[..., j, i] = np.where(r[over_states] >= contact * (1 - 1e-14), value, 0.0)
    return g


def total_correlation(diameters: ArrayLike, x: ArrayLike, xi: ArrayLike, reach: float) -> PPoly:
    """r·(g_ij − 1) as a piecewise polynomial of the gap r − σ_ij, for gaps up to `reach`."""
    sigma, x, xi = _checked(diameters, x, xi, reach)
    n, unit = len(sigma), sigma.min()
    sigma = sigma / unit
    edges = _panel_edges(sigma, reach / unit)
    contact = np.add.outer(sigma, sigma) / 2

    # ρ_k q_kj(τ) = a_kj (τ − σ_k)²/2 + b_kj (τ − σ_k)
    rho = 6 / np.pi * xi[..., None] * x / (x @ sigma**3)[..., None]
    void = 1 - xi[..., None, None]
    surface = (rho @ sigma**2)[..., None, None]
    first, second = 2 * np.pi / void, (np.pi / void) ** 2 * surface
    a = rho[..., None] * (first + second * sigma)
    b = rho[..., None] * (first * contact + second * np.outer(sigma, sigma) / 2)

    # q is quadratic, so with W''' = w the integral needs only W, W' and W'' at t and t − σ_k:
    # Σ_m W^(m)(t)·now[m] = W(t − σ)·a + W'(t − σ)·b, with matrix products over k.
    s = sigma[:, None]
    now = np.stack([a, b - s * a, s**2 / 2 * a - s * b, np.broadcast_to(-np.eye(n), a.shape)])
    states = a.shape[:-2]
    W = PPoly.construct_fast(np.zeros((len(_POWERS), len(edges) - 1, *a.shape)), edges)
    coefficients = W.c[::-1]  # a view, in rising powers
    for power in range(5):  # in the core W = −t⁴/24 − σ_ij t³/6, expanded about the first edge
        quartic, cubic = (comb(m, power) * edges[0] ** (m - power) for m in (4, 3))
        coefficients[power, 0] = -quartic / 24 - contact * cubic / 6

    for panel in range(1, len(edges) - 1):
        start, width = edges[panel], edges[panel + 1] - edges[panel]
        earlier = start + width * _NODES[:, None] - sigma
        known = sum(
            np.einsum("pk...ik->p...ik", W(earlier, m)) @ factor for m, factor in enumerate((a, b))
        )
        basis = _BASIS * width ** (_POWERS - np.arange(4)[:, None, None])
        lowest = coefficients[:3, panel]  # fixed by the panel before
        known -= (np.tensordot(basis[:, :-1, :3], lowest, 1) @ now[:, None]).sum(axis=0)
        matrix = np.tensordot(now, basis[:, :-1, 3:], (0, 0))  # [..., k, j, node, power]
        matrix = np.einsum("...kjpq->...pjqk", matrix).reshape(*states, n * len(_NODES), -1)
        known = np.einsum("p...ij->...pji", known).reshape(*states, -1, n)
        solution = np.linalg.solve(matrix, known).reshape(*states, -1, n, n)
        coefficients[3:, panel] = np.einsum("...qki->q...ik", solution)
        if panel + 2 < len(edges):
            ends = basis[:3, -1] / [[1], [1], [2]]
            coefficients[:3, panel + 1] = np.tensordot(ends, coefficients[:, panel], 1)

    w = W.derivative(3).c[:, 1:]
    scale = unit ** (1.0 - np.arange(len(w))[::-1])
    return PPoly(np.einsum("q,q...->q...", scale, w), edges[1:] * unit)


def _panel_edges(sigma: Array, reach: float) -> Array:
    """One panel for the core, then panels no wider than half the smallest diameter, which is 1."""
    grid = np.arange(max(np.ceil(2 * reach), 1) + 1) / 2
    kinks = np.zeros(1)
    for _ in range(6):  # a sum of m diameters breaks only the 2m-th derivative
        if len(kinks) < 60:
            kinks = np.unique(np.add.outer(kinks, [0, *sigma]).round(9))
    return np.r_[-sigma.max(), np.union1d(grid, kinks[kinks < grid[-1]])]


def _checked(
    diameters: ArrayLike, x: ArrayLike, xi: ArrayLike, reach: float
) -> tuple[Array, Array, Array]:
    sigma, xi = positive("diameters", diameters), finite("xi", xi)
    if sigma.ndim != 1 or sigma.size == 0:
        raise InputError(f"diameters must list one number a species, not {sigma.tolist()}")
    possible = (xi >= 0) & (xi <= CLOSE_PACKING)
    require(possible, xi, f"xi must lie between 0 and close packing ({CLOSE_PACKING:.4f})")
    ratio, far = sigma.max() / sigma.min(), reach / sigma.min()
    require(ratio <= MAX_SIZE_RATIO, ratio, f"the size ratio must be at most {MAX_SIZE_RATIO}")
    require(far <= MAX_REACH, far, f"r over the smallest diameter must be at most {MAX_REACH}")
    x = fractions(x, len(sigma))
    return sigma, x, broadcast(x=x[..., 0], xi=xi)[1]
