"""Integrate the simulations of Deiters' Table 3 to residual A/NkT.

python -m scripts.simulated_helmholtz writes data/simulated/deiters_1987/helmholtz.csv.
"""

import numpy as np
import pandas as pd
from scipy.integrate import quad, simpson

from mixlib.inputs import Array
from mixlib.resources import data_path
from mixlib.simulate import shipped
from mixlib.simulate.state import State

# ε22/ε11, σ22/σ11, T/K and Nσ0³/V
TABLE_3 = [(2.5, 1.25, 400, density) for density in (0.3, 0.6, 0.9)] + [(2.5, 1.25, 300, 0.9)]
TABLE_3 += [(3.5, 1.5, 500, density) for density in (0.3, 0.6, 0.9)]
DEGREE = 5  # of the polynomial in density that is fitted to (Z − 1)/ρ


def second_virial(state: State) -> float:
    def pure(T: float) -> float:
        def mayer(r: float) -> float:
            return np.expm1(-4 * (r**-12 - r**-6) / T) * r**2

        return 2 * np.pi * (0.5**3 / 3 - quad(mayer, 0.5, np.inf)[0])  # it is −r² below 0.5

    x = np.array([state.x1, 1 - state.x1])
    return x @ (state.sigma**3 * np.vectorize(pure)(state.T / state.epsilon)) @ x


def along_isotherm(rows: pd.DataFrame, rho: float) -> tuple[float, float]:
    """A/NkT = ∫(Z − 1)/ρ dρ and its variance, starting from the exact second virial coefficient."""
    virial = second_virial(State(*rows.iloc[0][["size_ratio", "energy_ratio", "x1", "T", "rho"]]))
    densities, Z, errors = rows[["rho", "Z", "Z_err"]].to_numpy().T
    powers = np.arange(2, DEGREE + 2)
    design = (densities[:, None] / rho) ** powers / errors[:, None]
    weights = (1 / powers) @ np.linalg.pinv(design)  # the integral is linear in the data
    a = virial * rho + weights @ ((Z - 1 - virial * densities) / errors)
    return a, float(weights @ weights)


def along_isochore(rows: pd.DataFrame) -> tuple[float, float]:
    """The change in A/NkT, ∫u d(1/T) by Simpson's rule, and its variance."""
    T, u, errors = rows.sort_values("T", ascending=False)[["T", "u", "u_err"]].to_numpy().T
    weights: Array = simpson(np.eye(len(T)), x=1 / T)
    return weights @ u, weights**2 @ errors**2


def helmholtz(path: pd.DataFrame) -> pd.DataFrame:
    table = []
    for energy, size, kelvin, density in TABLE_3:
        mixture = path[path["size_ratio"] == size]
        isotherm = mixture[mixture["kelvin"] == mixture["kelvin"].max()]
        isochore = mixture[np.isclose(mixture["density"], density) & (mixture["kelvin"] >= kelvin)]
        legs = along_isotherm(isotherm, isochore["rho"].iloc[0]), along_isochore(isochore)
        a, variance = np.sum(legs, axis=0)
        table.append((energy, size, kelvin, density, a, np.sqrt(variance)))
    columns = ["energy_ratio", "size_ratio", "kelvin", "density", "a", "a_err"]
    return pd.DataFrame(table, columns=columns)


if __name__ == "__main__":
    simulated = shipped.results("deiters_1987")
    if not simulated["single_phase"].all():
        raise SystemExit(f"the path leaves the fluid:\n{simulated[~simulated['single_phase']]}")
    result = helmholtz(simulated).round(4)
    result.to_csv(data_path("simulated", "deiters_1987", "helmholtz.csv"), index=False)
    print(result.to_string(index=False))
