"""Who sits in the first shell of a molecule, after Hu, Lüdecke and Prausnitz (1983).

The functions return enrichments: [..., i, j] is the local fraction of j around i divided by the
bulk fraction x_j. Unlike a ratio of local fractions, that stays finite when a species is absent.
`weights[..., i, j]` is σ_ij³ times a Boltzmann factor, and `coordination[..., i]` is z_i up to any
common factor, so that density drops out.
"""

import numpy as np

from mixlib.errors import ConvergenceError
from mixlib.inputs import Array

MAX_STEPS = 200
TOLERANCE = 1e-11


def row_sum(x: Array, matrix: Array) -> Array:
    """Σ_j x_j m_ij, for each central species i."""
    return np.einsum("...j,...ij->...i", x, matrix)


def weighted_enrichment(x: Array, weights: Array) -> Array:
    """Neighbours in proportion to their weights: eqs. 15, 16 and 18."""
    return weights / row_sum(x, weights)[..., None]


def binary_enrichment(x: Array, weights: Array, coordination: Array) -> Array:
    """Eq. 14, rearranged so that it divides by neither τ nor a mole fraction."""
    relative = coordination / np.sum(x * coordination, axis=-1, keepdims=True)
    share = x * relative
    unlike = weights[..., 0, 1]
    one_minus_tau = (weights[..., 0, 0] / unlike * (weights[..., 1, 1] / unlike))[..., None]
    other = share[..., ::-1]
    lead = share - other
    root = np.sqrt(lead**2 + 4 * share * other * one_minus_tau)
    # Two forms of one analytic function. Each is used where it subtracts nothing.
    ahead = lead.real > 0
    gap = root + np.where(ahead, lead, -lead)
    like = np.where(ahead, gap / np.where(ahead, share, 1), 4 * other * one_minus_tau / gap)
    return (
        np.where(np.eye(2, dtype=bool), like[..., None], 2) * (relative / (1 + root))[..., None, :]
    )


def minimised_enrichment(x: Array, weights: Array, coordination: Array) -> Array:
    """Appendix II, for any number of species.

    At the minimum the number of i-j pairs is x_i x_j b_i b_j w_ij. That obeys eqs. II-2 and II-3
    for any b, and leaves one equation a species, eq. II-1: b_i Σ_j x_j b_j w_ij = z_i.
    """
    identity = np.eye(x.shape[-1]) * (1 + 1e-14)  # keeps a fully ordered shell solvable
    log_b = np.log(coordination / row_sum(x, weights)) / 2
    for _ in range(MAX_STEPS):
        scaled = weights * np.exp(log_b)[..., None, :]
        total = row_sum(x, scaled)
        residual = log_b + np.log(total / coordination)
        jacobian = identity + x[..., None, :] * scaled / total[..., None]
        # Newton in the arguments' own arithmetic. The step after convergence is still taken,
        # because it is the one that makes a complex-step derivative exact.
        step = np.linalg.solve(jacobian, residual[..., None])[..., 0]
        log_b = log_b - step / np.maximum(1, np.abs(step).max(axis=-1, keepdims=True))
        if not np.any(np.abs(residual) > TOLERANCE):
            return weighted_enrichment(x, weights * np.exp(log_b)[..., None, :])
    raise ConvergenceError(
        f"The local compositions did not settle in {MAX_STEPS} steps: the pair balance is still "
        f"off by {np.nanmax(np.abs(residual)):.3g}."
    )
