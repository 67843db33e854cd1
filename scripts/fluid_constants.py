"""Write the constants that Mixture.of and the your_data notebook look up by a fluid's name.

Run `python -m scripts.fluid_constants`. It needs the `reference` extra.
"""

import re
from itertools import product

import CoolProp
import numpy as np
import pandas as pd
from CoolProp.CoolProp import FluidsList, PropsSI, get_aliases, get_fluid_param_string

from mixlib.fluid_table import spelling
from mixlib.mixture import Mixture
from mixlib.models.fitted_binary import pure_parameters
from mixlib.models.one_fluid import OneFluid
from mixlib.models.real_fluids import HOT_GAS, UNIT, ReducedFluid
from mixlib.properties.density import density
from scripts.reference_files import write

DEFAULT = ReducedFluid(OneFluid(UNIT))

QUANTUM = re.compile("Helium|(Ortho|Para)?(Hydrogen|Deuterium)")
# Our own choice: molecules with hydrogen bonds, and small ones with a large dipole.
POLAR = """Acetone Ammonia Dichloroethane DimethylCarbonate DimethylEther Ethanol EthyleneOxide
    HFE143m HeavyWater HydrogenChloride HydrogenSulfide Methanol PropyleneGlycol R134a R141b R142b
    R143a R152A R161 R22 R23 R32 R40 R41 SulfurDioxide Tetrahydrofuran Water"""
# The simple fluids whose supercritical densities the tests hold the fits against.
SIMPLE = """Argon Krypton Xenon Nitrogen Oxygen CarbonMonoxide CarbonDioxide R14 Methane Ethane
    n-Propane n-Butane IsoButane"""

# Names that journals and ThermoML use, and CoolProp lacks.
MORE_NAMES = {
    "1-Butene": "but-1-ene",
    "Acetone": "propanone|2-propanone|propan-2-one",
    "Benzene": "C6H6",
    "DiethylEther": "ethoxyethane",
    "DimethylEther": "methoxymethane",
    "Ethanol": "ethyl alcohol|C2H5OH|EtOH",
    "Ethylene": "ethene|C2H4",
    "Fluorine": "F2",
    "Helium": "helium-4",
    "HydrogenSulfide": "hydrogen sulphide",
    "IsoButane": "2-methylpropane|i-butane|i-C4H10|iso-C4H10|iC4",
    "IsoButene": "2-methylpropene|isobutylene",
    "Isohexane": "2-methylpentane",
    "Isopentane": "2-methylbutane|i-pentane|i-C5H12|iso-C5H12|iC5",
    "Krypton": "Kr",
    "Methanol": "methyl alcohol|CH3OH|MeOH",
    "Neon": "Ne",
    "Neopentane": "2,2-dimethylpropane",
    "Propylene": "propene",
    "R11": "trichlorofluoromethane",
    "R116": "hexafluoroethane|C2F6",
    "R12": "dichlorodifluoromethane",
    "R123": "1,1-dichloro-2,2,2-trifluoroethane|2,2-dichloro-1,1,1-trifluoroethane",
    "R1234yf": "2,3,3,3-tetrafluoropropene|2,3,3,3-tetrafluoroprop-1-ene",
    "R124": "2-chloro-1,1,1,2-tetrafluoroethane|1-chloro-1,2,2,2-tetrafluoroethane",
    "R125": "pentafluoroethane",
    "R13": "chlorotrifluoromethane",
    "R134a": "1,1,1,2-tetrafluoroethane",
    "R14": "tetrafluoromethane|carbon tetrafluoride|CF4",
    "R143a": "1,1,1-trifluoroethane",
    "R152A": "1,1-difluoroethane",
    "R218": "octafluoropropane|C3F8",
    "R22": "chlorodifluoromethane",
    "R227EA": "1,1,1,2,3,3,3-heptafluoropropane",
    "R23": "trifluoromethane|CHF3",
    "R245fa": "1,1,1,3,3-pentafluoropropane",
    "R32": "difluoromethane|CH2F2",
    "R40": "chloromethane|CH3Cl",
    "R41": "fluoromethane|CH3F",
    "RC318": "octafluorocyclobutane",
    "SulfurDioxide": "sulphur dioxide",
    "SulfurHexafluoride": "sulphur hexafluoride",
    "Toluene": "methylbenzene",
    "m-Xylene": "1,3-dimethylbenzene",
    "o-Xylene": "1,2-dimethylbenzene",
    "p-Xylene": "1,4-dimethylbenzene",
}
# CoolProp takes each of these for one isomer, but a user may mean another.
AMBIGUOUS = {"butene", "c2h6o", "c4f10", "c5f12", "c6f14", "dichloroethane", "r1234ze"}


def label(fluid: str) -> str:
    """The name as a sentence has it. A code such as R134a stays as it is."""
    if spelling(fluid) in AMBIGUOUS:
        return next(name for name in get_aliases(fluid) if spelling(name) not in AMBIGUOUS)
    if not re.search("[A-Z][a-z]{3}", fluid):
        return fluid
    joined = re.sub("^(Cyclo|Iso|Ortho|Para|Ethyl)[A-Z]", lambda start: start[0].lower(), fluid)
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", joined).lower()


def densities(fluid: str, temperatures: list[float], pressures: list[float]) -> pd.DataFrame:
    """The states of a grid that lie within the range of the fluid's reference equation."""
    grid = pd.DataFrame(product(temperatures, pressures), columns=["T", "p"])
    grid = grid[(grid["T"] <= PropsSI("Tmax", fluid)) & (grid["p"] <= PropsSI("pmax", fluid))]
    rho = PropsSI("Dmolar", "T", grid["T"].to_numpy(), "P", grid["p"].to_numpy(), fluid)
    return grid.assign(fluid=fluid, rho=rho).loc[np.isfinite(rho), ["fluid", "T", "p", "rho"]]


def fitted_states(fluid: str) -> pd.DataFrame:
    """The saturated liquid, or for hydrogen and helium the hot gas."""
    Tc = PropsSI("Tcrit", fluid)
    if QUANTUM.fullmatch(fluid):
        temperatures = [*np.geomspace(1.5 * Tc, 100, 7), 125, 150, 200, 300, 400]
        return densities(fluid, temperatures, np.geomspace(3e4, 1e8, 13).tolist())
    T = np.linspace(max(0.55 * Tc, PropsSI("Ttriple", fluid)), 0.95 * Tc, 17)
    p, rho = (PropsSI(output, "T", T, "Q", 0, fluid) for output in ("P", "Dmolar"))
    return pd.DataFrame({"fluid": fluid, "T": T, "p": p, "rho": rho})


def supercritical_states(fluid: str) -> pd.DataFrame:
    temperatures = PropsSI("Tcrit", fluid) * np.array([1.2, 1.4, 1.7, 2])
    return densities(fluid, temperatures.tolist(), [2e6, 5e6, 1e7, 2e7, 5e7, 1e8])


def constants(fluid: str, states: pd.DataFrame) -> dict[str, object]:
    names = [fluid, *get_aliases(fluid), *MORE_NAMES.get(fluid, "").split("|")]
    names += re.findall(r"^[\d-]+$", get_fluid_param_string(fluid, "CAS"))
    distinct = {spelling(name): name for name in reversed(names) if name}
    Tc = float(f"{PropsSI('Tcrit', fluid):.6g}")
    pc = float(f"{PropsSI('pcrit', fluid) / 1e6:.5g}")
    omega = round(PropsSI("acentric", fluid), 4)
    T, p, rho = states[["T", "p", "rho"]].to_numpy().T
    if quantum := bool(QUANTUM.fullmatch(fluid)):
        liquid, miss = DEFAULT.match_gas(Tc, T, p, rho)
        if shared := pure_parameters()["kolafa-nezbeda"].get(fluid.lower()):
            liquid = shared[0], shared[1], 0.0
            errors = density(OneFluid(Mixture(*liquid[:2])), T, p, [1]) / rho - 1
            miss = np.abs(errors[T >= HOT_GAS]).mean()
        critical = liquid
    else:
        liquid, miss = DEFAULT.match_liquid(Tc, T, p, rho)
        critical = DEFAULT.match_critical(Tc, 1e6 * pc, omega)
    return {
        "fluid": fluid,
        "molar_mass": round(1e3 * PropsSI("molar_mass", fluid), 4),
        "Tc": Tc,
        "pc": pc,
        "omega": omega,
        **dict(zip(["epsilon", "sigma", "m"], liquid, strict=True)),
        "miss": round(miss, 4),
        **dict(zip(["epsilon_critical", "sigma_critical", "m_critical"], critical, strict=True)),
        "quantum": quantum,
        "polar": fluid in POLAR.split(),
        "equation": get_fluid_param_string(fluid, "BibTeX-EOS"),
        "label": label(fluid),
        "formula": re.sub(r"_\{1\}|[_{}]", "", get_fluid_param_string(fluid, "formula")),
        "names": "|".join(sorted(distinct[key] for key in distinct.keys() - AMBIGUOUS)),
    }


def main() -> None:
    pure = [name for name in FluidsList() if get_fluid_param_string(name, "pure") == "true"]
    states = {fluid: fitted_states(fluid) for fluid in sorted(pure)}
    source = f"""source: the reference equations in CoolProp {CoolProp.__version__}
        recipe: python -m scripts.fluid_constants"""
    header = f"""T in K, p in Pa and rho in mol/m³ of the saturated liquid, from 0.55 Tc or the
        triple point to 0.95 Tc. For hydrogen, helium and their isotopes, of the gas above 1.5 Tc.
        {source}"""
    write("fluid_states.csv", header, pd.concat(states.values()))
    header = (
        f"T in K, p in Pa and rho in mol/m³ from 1.2 to 2 Tc. Nothing is fitted to them.\n{source}"
    )
    write("fluid_supercritical.csv", header, pd.concat(map(supercritical_states, SIMPLE.split())))
    header = f"""Molar mass in g/mol, critical point in K and MPa, and acentric factor.
        epsilon in K, sigma in Å and m are our fit of the Kolafa-Nezbeda equation to
        fluid_states.csv, and miss is its larger mean error. Those ending in _critical give it Tc,
        pc and omega. Hydrogen and helium have the hot-gas constants of pure_parameters.csv.
        equation is CoolProp's citation key.
        {source}"""
    write("fluid_constants.csv", header, pd.DataFrame(constants(*each) for each in states.items()))


if __name__ == "__main__":
    main()
