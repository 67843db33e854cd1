"""Write data/reference/pure_fluids.csv, to which equations are fitted. Needs CoolProp."""

from collections.abc import Iterator

import CoolProp
import numpy as np
import pandas as pd

from scripts.reference_files import write

# CoolProp's name, the lowest and highest temperature in K, and the highest pressure in MPa.
# Argon is taken as hot and as dense, in reduced units, as hydrogen is in the mixtures.
FLUIDS = {
    "argon": ("Argon", 85, 1000, 1000),
    "methane": ("Methane", 91, 400, 200),
    "nitrogen": ("Nitrogen", 63.2, 400, 200),
    "ethane": ("Ethane", 150, 500, 200),
    "propane": ("Propane", 180, 500, 200),
    "CF4": ("R14", 130, 400, 50),
    "isobutane": ("IsoButane", 190, 500, 35),
    "CO2": ("CarbonDioxide", 218, 400, 100),
    "hydrogen": ("Hydrogen", 63, 200, 160),
    "helium": ("Helium", 85, 200, 300),
}
COLUMNS = ["fluid", "kind", "T_K", "p_MPa", "rho_mol_m3", "rho_vapour_mol_m3", "bulk_modulus_MPa"]


def states(name: str, coldest: float, hottest: float, p_max: float) -> Iterator[tuple]:
    state = CoolProp.AbstractState("HEOS", name)

    def row(kind: str, vapour: float = np.nan) -> tuple:
        modulus = 1e-6 / state.isothermal_compressibility()
        return kind, state.T(), state.p() / 1e6, state.rhomolar(), vapour, modulus

    if coldest < state.T_critical():
        for T in np.linspace(coldest, 0.97 * state.T_critical(), 12).round(1):
            state.update(CoolProp.QT_INPUTS, 0, T)
            vapour = state.saturated_vapor_keyed_output(CoolProp.iDmolar)
            state.specify_phase(CoolProp.iphase_liquid)
            state.update(CoolProp.DmolarT_INPUTS, state.rhomolar(), T)
            yield row("saturation", vapour)
            state.unspecify_phase()
        critical = state.T_critical(), state.p_critical() / 1e6, state.rhomolar_critical()
        yield "critical", *critical, np.nan, 0.0
    points = 14 if name == "Argon" else 8
    for T in np.geomspace(coldest, hottest, points).round(1):
        for p in np.geomspace(2, p_max, points):
            pressure = float(f"{p:.3g}") * 1e6
            melts = state.has_melting_line() and name != "Helium"
            if melts and state.melting_line(CoolProp.iT, CoolProp.iP, pressure) > T:
                continue  # solid
            state.update(CoolProp.PT_INPUTS, pressure, T)
            yield row("density")


def main() -> None:
    rows = [(fluid, *row) for fluid, ranges in FLUIDS.items() for row in states(*ranges)]
    table = pd.DataFrame(rows, columns=COLUMNS)
    header = f"""Densities, saturated states and critical points: calculated, not measured.
        source: the reference equations of state in CoolProp {CoolProp.__version__}
        recipe: python -m scripts.pure_fluid_data
        On a saturation row, rho and the bulk modulus are those of the liquid."""
    write("pure_fluids.csv", header, table)


if __name__ == "__main__":
    main()
