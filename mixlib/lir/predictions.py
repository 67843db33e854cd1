"""What the pair potentials predict for the mixtures (eqs. 5, 6 and 13-15)."""

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from mixlib.inputs import Array
from mixlib.lir.lines import number_states, state_means
from mixlib.lir.pairs import STRAY_FACTOR
from mixlib.mixture import Mixture
from mixlib.rules.one_fluid import hard_sphere_expansion, random_mixing, van_der_waals

RULES = {"RMA": random_mixing, "vdW": van_der_waals, "HSE": hard_sphere_expansion}
EXCESS = ["T", "p", "x1", "rho", "isotherm", "volume", "enthalpy", "enthalpy_one_fluid"]


def compare_rules(by_level: pd.DataFrame, pairs: pd.DataFrame) -> pd.DataFrame:
    """Each mixture's own potential, and that of each rule from the three pairs."""
    columns, rows = ["epsilon_consistent", "sigma"], []
    wells = {level: three.to_numpy().T for level, three in pairs[columns].dropna().groupby("level")}
    for level, T, x1, *own in by_level[["T", "x1", *columns]].dropna().itertuples():
        if 0 < x1 < 1 and level in wells and wells[level].shape == (2, 3):
            (*depths, depth12), (*sizes, size12) = wells[level]
            k12, l12 = 1 - depth12 / np.sqrt(np.prod(depths)), 1 - size12 / np.mean(sizes)
            state = Mixture(depths, sizes, k12, l12), T, np.zeros(()), np.array([x1, 1 - x1])
            by_rule = {name: rule(*state) for name, rule in RULES.items()}
            for name, found in ({"LIR": own} | by_rule).items():
                in_paper = found[0] / STRAY_FACTOR
                rows.append([T, x1, name, *found, in_paper, *(np.divide(found, own) - 1)])
    derived = ["epsilon_paper", "epsilon_deviation", "sigma_deviation"]
    return pd.DataFrame(rows, columns=["T", "x1", "rule", *columns, *derived])


def energy(A_prime: Array, B_prime: Array, rho: Array) -> Array:
    """Configurational energy in J/mol: the integral of the internal pressure, -A'ρ³ + B'ρ⁵."""
    return -A_prime * rho**2 / 2 + B_prime * rho**4 / 4


def mixing_enthalpy(own: Array, like: Array, x: Array, p: Array, rho: Array, pure: Array) -> Array:
    """H^E, from the A' and B' of a mixture and its two components, of the densities `pure`."""
    unmixed = energy(like[0, :, None], like[1, :, None], pure) + p / pure
    return energy(own[0], own[1], rho) + p / rho - np.sum(x * unmixed, axis=0)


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
        by_pairs = like @ x**2 + np.outer(unlike, 2 * x[0] * x[1])  # eq. 5
        as_one_fluid = slopes[line[mixed]].T  # eq. 6
        state = x, p[mixed], rho[mixed], pure
        enthalpies = [mixing_enthalpy(each, like, *state) for each in (by_pairs, as_one_fluid)]
        volume = 1 / rho[mixed] - np.sum(x / pure, axis=0)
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
