"""Write uv-theory's predictions for the simulated states: python -m scripts.uv_theory

It needs the `reference` extra.
"""

from importlib.metadata import version

import feos
import numpy as np
import pandas as pd
import si_units as si

from mixlib.resources import data_path
from mixlib.simulate.comparison import EQUILIBRIUM, POINT, QUANTITIES, STATE
from scripts import reference_files, simulated_equilibria

SETS = ("grid", "mansoori_ali_1974", "equilibria/liquids")  # the second is the pure fluid
EPSILON, SIGMA = 100.0, 3.0  # species 1, in K and Å: the reduced results do not depend on them


def species(name: str, size: float, energy: float) -> feos.PureRecord:
    potential = {"rep": 12.0, "att": 6.0, "sigma": SIGMA * size, "epsilon_k": EPSILON * energy}
    return feos.PureRecord(feos.Identifier(name=name), 1.0, **potential)


def equation(size: float, energy: float, perturbation: str = "WCA") -> feos.EquationOfState:
    parameters = feos.Parameters.from_records([species("1", 1, 1), species("2", size, energy)])
    return feos.EquationOfState.uvtheory(parameters, perturbation=perturbation)


def uv_theory(states: pd.DataFrame, perturbation: str = "WCA") -> pd.DataFrame:
    """Z, and the residual U/NkT and μ_i/kT, at states that are reduced by species 1."""
    residual, rows = feos.Contributions.Residual, []
    for size, energy, x1, T, rho in states[STATE].to_numpy(float):
        state = feos.State(
            equation(size, energy, perturbation),
            temperature=T * EPSILON * si.KELVIN,
            density=rho / (si.NAV * (SIGMA * si.ANGSTROM) ** 3),
            composition=np.array([x1, 1 - x1]),
        )
        thermal = si.RGAS * state.temperature
        U, mu = state.molar_internal_energy(residual), state.chemical_potential(residual)
        rows.append([state.compressibility(), U / thermal, *(mu / thermal)])
    return pd.DataFrame(rows, index=states.index, columns=QUANTITIES)


def equilibria(points: pd.DataFrame) -> pd.DataFrame:
    """Bubble points, and Henry's constant where x1 = 0, reduced by species 1."""
    unit = si.KB * EPSILON * si.KELVIN / (SIGMA * si.ANGSTROM) ** 3
    rows = []
    start: dict[str, object] = {}  # each bubble point starts from the one before it
    for size, energy, x1, T in points[POINT].to_numpy(float):
        model = equation(size, energy)
        kelvin = T * EPSILON * si.KELVIN
        if x1 == 0:
            (henry,) = feos.State.henrys_law_constant(model, kelvin, np.array([0.0, 1.0]))
            rows.append({"henry": henry / unit})
            start = {}
            continue
        liquid = np.array([x1, 1 - x1])
        vapour = feos.PhaseEquilibrium.bubble_point(model, kelvin, liquid, **start).vapor
        rows.append({"p": vapour.pressure() / unit, "y1": vapour.molefracs[0]})
        start = {"tp_init": vapour.pressure(), "vapor_molefracs": vapour.molefracs}
    return pd.DataFrame(rows, index=points.index, columns=EQUILIBRIUM)


def main() -> None:
    tables = [pd.read_csv(data_path("simulated", name, "states.csv"))[STATE] for name in SETS]
    states = pd.concat(tables, ignore_index=True)
    reference_files.write(
        "uv_theory.csv",
        f"""uv-theory (van Westen and Gross 2021, doi:10.1063/5.0073572) for 12-6 molecules.
        Computed, not simulated: feos {version("feos")}, with its default, the WCA division.
        The states are those of data/simulated/grid, mansoori_ali_1974 and equilibria/liquids.
        They are reduced by species 1.
        Z = p/(rho kT). U is the residual energy over NkT; mu1 and mu2 are residual, over kT.
        Recipe: python -m scripts.uv_theory""",
        states.join(uv_theory(states)),
    )
    points = simulated_equilibria.points()[POINT]
    reference_files.write(
        "uv_theory_equilibria.csv",
        f"""Phase equilibria by uv-theory, at the points of data/simulated/equilibria.
        Computed, not simulated: feos {version("feos")}, as in uv_theory.csv. Reduced by species 1.
        p and y1 are of the bubble point. henry is Henry's constant of species 1, at x1 = 0.
        Recipe: python -m scripts.uv_theory""",
        points.join(equilibria(points)),
    )


if __name__ == "__main__":
    main()
