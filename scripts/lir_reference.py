"""Write the stand-in densities for Parsafar and Kermanpour (2001) to data/reference/.

The paper prints none of its p-v-T data, so reference equations of state stand in for them.
Temperatures and compositions are the paper's. Its pressures are unknown, and one rule sets them
for every system: start where both pure fluids are dense and well clear of boiling, and stop at
100 MPa, or sooner if one would freeze or leave the range of its equation.

Run: python scripts/lir_reference.py    (needs the "reference" extra)
"""

import CoolProp
import numpy as np
from CoolProp import CoolProp as coolprop
from scipy.optimize import brentq

from mixlib.resources import data_path

# The regularity starts at the Boyle density, T·dB/dT at the Boyle temperature, inverted. The
# equations of argon and krypton both put it at 1.88 times the critical density.
BOYLE_OVER_CRITICAL = 1.88
PRESSURES = 10

# Tables I, III and IV and Figs. 3 and 4 give one composition or more; quarters fill in the rest.
# CoolProp has no MTBE, so hexane, which also has six heavy atoms, takes its place.
SYSTEMS: dict[str, tuple[tuple[str, str], list[float], list[float]]] = {
    "argon_krypton": (("Argon", "Krypton"), [135, 140, 145], [0.25, 0.485, 0.75]),
    "co2_ethane": (("CO2", "Ethane"), [250, 270, 290], [0.25, 0.4925, 0.75]),
    "co2_toluene": (("CO2", "Toluene"), [335, 360, 385], [0.25, 0.5, 0.743]),
    "co2_acetone": (("CO2", "Acetone"), [335, 360, 385], [0.25, 0.5689, 0.75]),
    "hexane_heptane": (
        ("Hexane", "Heptane"),
        [243.16, 278.15, 288.17, 293.10, 313.14, 333.14],
        [0.0498, 0.1523, 0.5053, 0.8555, 0.9479],
    ),
}


def pressure_window(fluid: str, coldest: float, hottest: float) -> tuple[float, float]:
    """The pressures in Pa between which a pure fluid is dense at all of the temperatures."""
    state = coolprop.AbstractState("HEOS", fluid)
    low, high = 1e5, min(1e8, state.pmax())
    if hottest < state.T_critical():
        state.update(coolprop.QT_INPUTS, 0, hottest)
        low = max(low, 1.5 * state.p())
    state.update(coolprop.PT_INPUTS, low if hottest < state.T_critical() else 1e5, hottest)
    boyle = BOYLE_OVER_CRITICAL * state.rhomolar_critical()
    if state.rhomolar() < boyle:
        state.update(coolprop.DmolarT_INPUTS, boyle, hottest)
        low = state.p()
    if state.has_melting_line() and coldest < state.melting_line(coolprop.iT, coolprop.iP, high):
        high = 0.95 * state.melting_line(coolprop.iP, coolprop.iT, coldest)
    return low, high


def dense_state(fluids: tuple[str, str], T: float, p: float, x1: float) -> coolprop.AbstractState:
    """The state at the densest root, found by stepping down from a compressed liquid."""
    state = coolprop.AbstractState("HEOS", "&".join(fluids))
    state.set_mole_fractions([x1, 1 - x1])
    state.specify_phase(coolprop.iphase_liquid)

    def mismatch(rho: float) -> float:
        state.update(coolprop.DmolarT_INPUTS, rho, T)
        return state.p() - p

    rho = 4 * state.rhomolar_reducing()
    while mismatch(0.99 * rho) > 0:
        rho *= 0.99
    mismatch(brentq(mismatch, 0.99 * rho, rho))
    return state


def excess_enthalpy(fluids: tuple[str, str], T: float, p: float, x1: float) -> float:
    """The equations' own H^E in J/mol, to hold the regularity's against."""
    mixed, first, second = (dense_state(fluids, T, p, x).hmolar_residual() for x in (x1, 1, 0))
    return mixed - x1 * first - (1 - x1) * second


def header(fluids: tuple[str, str]) -> list[str]:
    """Comment lines that name the system, the equations and the recipe."""
    names = ["carbon dioxide" if fluid == "CO2" else fluid.lower() for fluid in fluids]
    sources = [coolprop.get_fluid_param_string(fluid, "BibTeX-EOS") for fluid in fluids]
    first, second = (coolprop.get_fluid_param_string(fluid, "CAS") for fluid in fluids)
    try:
        pair = coolprop.get_mixture_binary_pair_data(first, second, "BibTeX")
    except ValueError:  # CoolProp stores each pair in one order only.
        pair = coolprop.get_mixture_binary_pair_data(second, first, "BibTeX")
    return [
        f"# system: {names[0]} (1) + {names[1]} (2)",
        "# Stand-in data: calculated from reference equations and not measured.",
        f"# source: CoolProp {CoolProp.__version__}; fluids {' and '.join(sources)}; pair {pair}",
        "# recipe: python scripts/lir_reference.py",
    ]


def write(name: str, lines: list[str]) -> None:
    data_path("reference", name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    print(f"wrote {name}")


def main() -> None:
    for name, (fluids, temperatures, compositions) in SYSTEMS.items():
        windows = [pressure_window(f, min(temperatures), max(temperatures)) for f in fluids]
        low, high = max(w[0] for w in windows), min(w[1] for w in windows)
        pressures = np.linspace(low / 1e6, high / 1e6, PRESSURES).round(1)
        rows = [
            f"{T:g},{p:g},{x1:g},{dense_state(fluids, T, p * 1e6, x1).rhomolar():.3f}"
            for x1 in [0, *compositions, 1]
            for T in temperatures
            for p in pressures
        ]
        write(f"density_{name}.csv", [*header(fluids), "T_K,p_MPa,x1,rho_mol_m3", *rows])
        if name == "argon_krypton":  # The state of Fig. 2.
            rows = [
                f"135,{p:g},0.485,{excess_enthalpy(fluids, 135, p * 1e6, 0.485):.2f}"
                for p in pressures
            ]
            write(f"enthalpy_{name}.csv", [*header(fluids), "T_K,p_MPa,x1,HE_J_mol", *rows])


if __name__ == "__main__":
    main()
