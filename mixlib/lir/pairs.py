"""From the lines of the regularity to pair potentials (eqs. 3, 4 and 7-10).

A and B of one line are so strongly correlated that errors mean nothing without their covariance.
Each pair of quantities here travels with its 2×2 covariance matrix.
"""

import numpy as np
import pandas as pd

from mixlib.constants import PER_CUBIC_ANGSTROM, R
from mixlib.inputs import Array
from mixlib.lir.curves import polynomial
from mixlib.lir.lines import centre

# The paper's tables only come out if eq. 4's ε/k, already in K, is divided by this number.
STRAY_FACTOR = 8.314

POTENTIAL = ["A_prime", "B_prime", "sigma", "epsilon_consistent", "epsilon_paper"]
POTENTIAL += ["sigma_relative_error", "epsilon_relative_error"]
UNLIKE = ["T", "x1", "B12", "ratio12", "B12_error", "ratio12_error"]
MEAN = ["T", "B12", "ratio12", "B12_spread", "ratio12_spread", "compositions"]


def covariance_of(lines: pd.DataFrame) -> Array:
    """The covariance matrix of (A, B) for each line."""
    a, b, ab = lines[["A_error", "B_error", "AB_covariance"]].to_numpy().T
    return np.array([[a**2, ab], [ab, b**2]]).transpose(2, 0, 1)


def _carry(covariance: Array, jacobian: list[list[Array]]) -> Array:
    return np.einsum("ijn,njk,lkn->nil", jacobian, covariance, jacobian)


def _errors(covariance: Array) -> Array:
    return np.sqrt(np.abs(np.einsum("nii->in", covariance)))


def potentials(T: Array, A: Array, B: Array, covariance: Array, degree: int) -> dict[str, Array]:
    """Local slopes against 1/T (eq. 3), and the pair potential that they imply (eqs. 4 and 9)."""
    powers, slope = polynomial(T, degree)
    solve = np.linalg.pinv(powers)
    a = -slope @ (solve[1:] @ A)
    b = slope @ (solve[1:] @ B)
    spread = np.einsum("kn,ln,nij->klij", solve[1:], solve[1:], covariance)
    covariance = np.einsum("nk,nl,klij->nij", slope, slope, spread)
    # Without both attraction and repulsion there is no well. The notes of the fit say so.
    pull, push = np.where((a > 0) & (b > 0), [a, b], np.nan)
    errors = _errors(_carry(covariance, [[1 / pull / 6, 1 / push / 6], [-2 / pull, -1 / push]]))
    sigma, epsilon = np.cbrt(np.sqrt(push / (2 * pull)) / PER_CUBIC_ANGSTROM), 2 * pull**2 / push
    values = [R * a, R * b, sigma, epsilon, epsilon / STRAY_FACTOR, *errors]
    return dict(zip(POTENTIAL, values, strict=True))


def one_fluid_parameters(lines: pd.DataFrame, degree: int) -> pd.DataFrame:
    """The potential of each composition that has two temperatures or more, indexed as `lines`."""
    T, A, B = lines[["T", "A", "B"]].to_numpy().T
    covariance, values = covariance_of(lines), np.full((len(lines), len(POTENTIAL)), np.nan)
    for rows in lines.groupby("series").indices.values():
        if len(rows) > 1:
            found = potentials(T[rows], A[rows], B[rows], covariance[rows], degree)
            values[rows] = np.column_stack(list(found.values()))
    table = pd.DataFrame(np.column_stack([T, lines["x1"], values]), columns=["T", "x1", *POTENTIAL])
    return table[table["A_prime"].notna()]


def unlike_parameters(lines: pd.DataFrame, degree: int) -> tuple[pd.DataFrame, ...]:
    """Eq. 10 solved for each mixture's line; then, by level, the average and its potential."""
    T, x1, A, B = lines[["T", "x1", "A", "B"]].to_numpy().T
    values = np.column_stack([B, A / B])
    covariance = _carry(covariance_of(lines), [[0 * B, 0 * B + 1], [1 / B, -A / B**2]])
    each: dict[int, Array] = {}
    means, mean_covariances = {}, []
    for level, rows in lines.groupby("level").indices.items():
        if len(rows) < 3 or x1[rows[0]] != 0 or x1[rows[-1]] != 1:
            continue
        mixed, ends, x = rows[1:-1], rows[[-1, 0]], x1[rows[1:-1], None]
        like, unlike = np.hstack([x, 1 - x]) ** 2, 2 * x * (1 - x)  # the shares of pairs
        estimates = (values[mixed] - like @ values[ends]) / unlike
        errors = _errors(covariance[mixed] + np.tensordot(like**2, covariance[ends], 1)).T / unlike
        each |= dict(zip(mixed, np.column_stack([T[mixed], x, estimates, errors]), strict=True))
        # The least-squares average: a dilute mixture has few unlike pairs, and so little say.
        say = unlike[:, 0] ** 2 / np.sum(unlike**2)
        mean, weights = say @ estimates, say / unlike[:, 0]
        spread = np.sqrt(say @ (estimates - mean) ** 2) / np.abs(mean)
        means[level] = [centre(T[rows]), *mean, *spread, len(x)]
        weights = np.append(weights, weights @ like)
        mean_covariances.append(np.tensordot(weights**2, covariance[[*mixed, *ends]], 1))
    table = pd.DataFrame.from_dict(each, orient="index", columns=UNLIKE, dtype=float).sort_index()
    average = pd.DataFrame.from_dict(means, orient="index", columns=MEAN, dtype=float)
    average = average.astype({"compositions": int})
    if len(average) < 2:
        return table, average, pd.DataFrame(columns=["T", *POTENTIAL], dtype=float)
    T, B, ratio = average[["T", "B12", "ratio12"]].to_numpy().T
    covariance = _carry(np.array(mean_covariances), [[ratio, B], [0 * B + 1, 0 * B]])
    return table, average, average[["T"]].assign(**potentials(T, ratio * B, B, covariance, degree))
