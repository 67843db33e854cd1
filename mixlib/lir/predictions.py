"""What the pair potentials predict for the mixtures (eqs. 5, 6 and 13-15).

`pairs` holds the potentials 11, 22 and 12, each indexed by the `level` of its temperature.
"""

import numpy as np
import pandas as pd
from scipy.interpolate import pchip_interpolate

from mixlib.inputs import Array
from mixlib.lir.lines import average_repeats
from mixlib.lir.pairs import STRAY_FACTOR
from mixlib.mixture import Mixture
from mixlib.rules.one_fluid import hard_sphere_expansion, random_mixing, van_der_waals

RULES = {"RMA": random_mixing, "vdW": van_der_waals, "HSE": hard_sphere_expansion}
SLOPES = ["A_prime", "B_prime"]
WELL = ["epsilon_consistent", "sigma"]


def compare_rules(parameters: pd.DataFrame, pairs: list[pd.DataFrame]) -> pd.DataFrame:
    """Each mixture's own potential, and that of each rule from the three pairs."""
    three = [pair[WELL].reindex(parameters["level"]) for pair in pairs]
    wells, rows = np.dstack([parameters[WELL], *three]), []
    for (T, x1), well in zip(parameters[["T", "x1"]].to_numpy(), wells, strict=True):
        if 0 < x1 < 1 and np.isfinite(well).all():
            own, depths, sizes = well[:, 0], well[0, 1:3], well[1, 1:3]
            k12, l12 = 1 - well[:, 3] / [np.sqrt(depths.prod()), sizes.mean()]
            state = Mixture(depths, sizes, k12, l12), T, np.zeros(()), np.array([x1, 1 - x1])
            by_rule = {name: rule(*state) for name, rule in RULES.items()}
            for name, found in ({"LIR": own} | by_rule).items():
                rows.append([T, x1, name, *found, found[0] / STRAY_FACTOR, *(found / own - 1)])
    derived = ["epsilon_paper", "epsilon_deviation", "sigma_deviation"]
    return pd.DataFrame(rows, columns=["T", "x1", "rule", *WELL, *derived])


def enthalpy(slopes: Array, p: Array, rho: Array) -> Array:
    """U + pv in J/mol. U is the integral of the internal pressure, -A'ρ³ + B'ρ⁵."""
    A_prime, B_prime = slopes
    return -A_prime * rho**2 / 2 + B_prime * rho**4 / 4 + p / rho


def excess_properties(
    points: pd.DataFrame, parameters: pd.DataFrame, pairs: list[pd.DataFrame]
) -> pd.DataFrame:
    """V^E and H^E at each mixture's point that both pure fluids' pressures enclose."""
    points = points[(points["isotherm"] >= 0) & ~points["gas_like"]]
    points = points[points["level"].isin(pairs[2].index)]
    p, x1, rho = points[["p", "x1", "rho"]].to_numpy().T
    rho1, rho2, x2 = _pure_density(points, 1), _pure_density(points, 0), 1 - x1
    like1, like2, unlike = (pair[SLOPES].reindex(points["level"]).to_numpy().T for pair in pairs)
    by_pairs = x1**2 * like1 + x2**2 * like2 + 2 * x1 * x2 * unlike  # eq. 5
    as_one_fluid = parameters[SLOPES].reindex(points["isotherm"]).to_numpy().T  # eq. 6
    unmixed = x1 * enthalpy(like1, p, rho1) + x2 * enthalpy(like2, p, rho2)
    table = points[["T", "p", "x1", "rho", "isotherm"]].assign(
        volume=1 / rho - x1 / rho1 - x2 / rho2,
        enthalpy=enthalpy(by_pairs, p, rho) - unmixed,
        enthalpy_one_fluid=enthalpy(as_one_fluid, p, rho) - unmixed,
    )
    return table[(x1 * x2 > 0) & np.isfinite(unmixed)]


def _pure_density(points: pd.DataFrame, x1: int) -> Array:
    """One pure fluid's density at each point's T and p. It is NaN beyond that fluid's pressures."""
    density, wanted = np.full(len(points), np.nan), points["p"].to_numpy()
    for level, pure in points[points["x1"] == x1].groupby("level"):
        T, p, rho = pure[["T", "p", "rho"]].to_numpy().T
        pressures, densities = average_repeats(T, p, rho, p, rho)
        if len(pressures) > 1:
            here = (points["level"] == level) & (wanted >= p.min()) & (wanted <= p.max())
            density[here] = pchip_interpolate(pressures, densities, wanted[here])
    return density
