"""From the lines of the regularity to pair potentials and the excess enthalpy (eqs. 3-10).

A and B of one line are so strongly correlated that errors mean nothing without their covariance.
Each pair of quantities here travels with its 2×2 covariance matrix.
"""

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from mixlib.constants import PER_CUBIC_ANGSTROM, R
from mixlib.inputs import Array
from mixlib.lir.curves import polynomial
from mixlib.lir.lines import centre, number_states, state_means

# The paper's tables only come out if eq. 4's ε/k, already in K, is divided by this number.
STRAY_FACTOR = 8.314

POTENTIAL = ["A_prime", "B_prime", "sigma", "epsilon_consistent", "epsilon_paper"]
POTENTIAL += ["sigma_relative_error", "epsilon_relative_error"]
UNLIKE = ["T", "x1", "B12", "ratio12", "B12_error", "ratio12_error"]
MEAN = ["T", "B12", "ratio12", "B12_spread", "ratio12_spread", "compositions"]
EXCESS = ["T", "p", "x1", "rho", "isotherm", "volume", "enthalpy", "enthalpy_one_fluid"]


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


def energy(A_prime: Array, B_prime: Array, rho: Array) -> Array:
    """Configurational energy in J/mol: the integral of the internal pressure, -A'ρ³ + B'ρ⁵."""
    return -A_prime * rho**2 / 2 + B_prime * rho**4 / 4


def excess_enthalpy(
    points: pd.DataFrame, lines: pd.DataFrame, parameters: pd.DataFrame, cross: pd.DataFrame
) -> pd.DataFrame:
    """H^E = U^E + pV^E at each mixture's point that both pure fluids' pressures enclose."""
    T, p, x1, rho = (points[name].to_numpy() for name in ("T", "p", "x1", "rho"))
    line = points["isotherm"].to_numpy()
    slopes = parameters[["A_prime", "B_prime"]].reindex(lines.index).to_numpy()
    usable, found = (line >= 0) & ~points["gas_like"].to_numpy(), np.full((len(p), 3), np.nan)
    for level, rows in points.groupby("level").indices.items():
        rows = rows[usable[rows]]
        mixed, ends = rows[(x1[rows] > 0) & (x1[rows] < 1)], [rows[x1[rows] == x] for x in (1, 0)]
        if level not in cross.index or min(len(np.unique(p[end])) for end in ends) < 2:
            continue
        x = np.array([x1[mixed], 1 - x1[mixed]])
        pure = np.array([_density_at(p[mixed], T[end], p[end], rho[end]) for end in ends])
        like = slopes[[line[end[0]] for end in ends]].T
        unlike = cross.loc[level, ["A_prime", "B_prime"]].to_numpy()
        volume = 1 / rho[mixed] - np.sum(x / pure, axis=0)
        rest = p[mixed] * volume - np.sum(x * energy(like[0, :, None], like[1, :, None], pure), 0)
        by_pairs = like @ x**2 + np.outer(unlike, 2 * x[0] * x[1])  # eq. 5
        as_one_fluid = slopes[line[mixed]].T  # eq. 6
        enthalpies = [energy(a, b, rho[mixed]) + rest for a, b in (by_pairs, as_one_fluid)]
        found[mixed] = np.column_stack([volume, *enthalpies])
    table = points[EXCESS[:5]].assign(**dict(zip(EXCESS[5:], found.T, strict=True)))
    return table[np.isfinite(found[:, 0])]


def _density_at(wanted: Array, T: Array, p: Array, rho: Array) -> Array:
    """Interpolate one isotherm; NaN beyond its pressures. Repeats of a state are averaged."""
    states = number_states(T, p, rho)
    if states.max() == 0:
        return np.full(len(wanted), np.nan)
    density = PchipInterpolator(state_means(states, p), state_means(states, rho))
    return np.where((wanted >= p.min()) & (wanted <= p.max()), density(wanted), np.nan)
