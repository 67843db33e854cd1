"""Thermodynamics from Kirkwood–Buff integrals (Mansoori and Ely, eqs. 10-19 and 36-39).

`excess` is the matrix ρ·G_ij, on the last two axes. The paper's cofactors are 0/0 where a species
is absent, so we divide the mole fractions out and solve linear systems instead. Nothing here
checks its input, and all of it accepts complex numbers.
"""

import numpy as np

from mixlib.inputs import Array


def partial_stiffness(excess: Array, x: Array) -> Array:
    """ρ·Σ_j x_j·|B|_ij / |B|, which is V̄_i/(kT·κ_T)."""
    matrix = np.eye(x.shape[-1]) + excess * x[..., None, :]
    return np.linalg.solve(matrix, np.ones((*matrix.shape[:-1], 1)))[..., 0]


def stiffness(excess: Array, x: Array) -> Array:
    """Eq. 10: 1/(ρkT·κ_T), which is (∂p/∂ρ)/kT."""
    return np.sum(x * partial_stiffness(excess, x), axis=-1)


def partial_volumes(excess: Array, x: Array) -> Array:
    """Eqs. 16 and 36: each partial molar volume over the molar volume."""
    return partial_stiffness(excess, x) / stiffness(excess, x)[..., None]


def opposite(matrix: Array, x: Array) -> Array:
    """Turn ρ·G_ij into ρ·∂(μ_i/kT)/∂ρ_j of the residual potentials, or back: one map does both."""
    return -np.linalg.solve(np.eye(x.shape[-1]) + matrix * x[..., None, :], matrix)
