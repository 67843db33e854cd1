"""Write uv-theory's predictions for the simulated states: python -m scripts.uv_theory

It needs the `reference` extra.
"""

from importlib.metadata import version

import feos
import numpy as np
import pandas as pd
import si_units as si

from mixlib.resources import data_path
from mixlib.simulate.comparison import QUANTITIES, STATE
from scripts import reference_files

SETS = ("grid", "mansoori_ali_1974")  # the second is the pure fluid
EPSILON, SIGMA = 100.0, 3.0  # species 1, in K and Å: the reduced results do not depend on them


def species(name: str, size: float, energy: float) -> feos.PureRecord:
    potential = {"rep": 12.0, "att": 6.0, "sigma": SIGMA * size, "epsilon_k": EPSILON * energy}
    return feos.PureRecord(feos.Identifier(name=name), 1.0, **potential)


def uv_theory(states: pd.DataFrame, perturbation: str = "WCA") -> pd.DataFrame:
    """Z, and the residual U/NkT and μ_i/kT, at states that are reduced by species 1."""
    residual, rows = feos.Contributions.Residual, []
    for size, energy, x1, T, rho in states[STATE].to_numpy(float):
        parameters = feos.Parameters.from_records([species("1", 1, 1), species("2", size, energy)])
        state = feos.State(
            feos.EquationOfState.uvtheory(parameters, perturbation=perturbation),
            temperature=T * EPSILON * si.KELVIN,
            density=rho / (si.NAV * (SIGMA * si.ANGSTROM) ** 3),
            composition=np.array([x1, 1 - x1]),
        )
        thermal = si.RGAS * state.temperature
        U, mu = state.molar_internal_energy(residual), state.chemical_potential(residual)
        rows.append([state.compressibility(), U / thermal, *(mu / thermal)])
    return pd.DataFrame(rows, index=states.index, columns=QUANTITIES)


def main() -> None:
    tables = [pd.read_csv(data_path("simulated", name, "states.csv"))[STATE] for name in SETS]
    states = pd.concat(tables, ignore_index=True)
    reference_files.write(
        "uv_theory.csv",
        f"""uv-theory (van Westen and Gross 2021, doi:10.1063/5.0073572) for 12-6 molecules.
        Computed, not simulated: feos {version("feos")}, with its default, the WCA division.
        The states are those of data/simulated/grid and mansoori_ali_1974, reduced by species 1.
        Z = p/(rho kT). U is the residual energy over NkT; mu1 and mu2 are residual, over kT.
        Recipe: python -m scripts.uv_theory""",
        states.join(uv_theory(states)),
    )


if __name__ == "__main__":
    main()
