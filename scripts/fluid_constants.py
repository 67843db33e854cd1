"""Write the constants that Mixture.of and the your_data notebook look up by a fluid's name.

Run `python -m scripts.fluid_constants`. It needs the `reference` extra.
"""

import re

import CoolProp
import pandas as pd
from CoolProp.CoolProp import FluidsList, PropsSI, get_aliases, get_fluid_param_string

from mixlib.fitting.fluids import matching_potential
from mixlib.fluid_table import HOT_GASES, spelling
from mixlib.models.fitted_binary import pure_parameters
from scripts.reference_files import write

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
    "IsoButane": "2-methylpropane|i-butane",
    "IsoButene": "2-methylpropene|isobutylene",
    "Isohexane": "2-methylpentane",
    "Isopentane": "2-methylbutane",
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


def constants(fluid: str) -> dict[str, object]:
    names = [fluid, *get_aliases(fluid), *MORE_NAMES.get(fluid, "").split("|")]
    distinct = {spelling(name): name for name in reversed(names) if name}
    Tc = float(f"{PropsSI('Tcrit', fluid):.6g}")
    pc = float(f"{PropsSI('pcrit', fluid) / 1e6:.5g}")
    if fluid in HOT_GASES:
        epsilon, sigma, _ = pure_parameters()["kolafa-nezbeda"][fluid.lower()]
    else:
        epsilon, sigma = matching_potential(Tc, pc)
    return {
        "fluid": fluid,
        "molar_mass": round(1e3 * PropsSI("molar_mass", fluid), 4),
        "Tc": Tc,
        "pc": pc,
        "omega": round(PropsSI("acentric", fluid), 4),
        "epsilon": epsilon,
        "sigma": sigma,
        "equation": get_fluid_param_string(fluid, "BibTeX-EOS"),
        "label": label(fluid),
        "names": "|".join(sorted(distinct[key] for key in distinct.keys() - AMBIGUOUS)),
    }


def main() -> None:
    pure = [name for name in FluidsList() if get_fluid_param_string(name, "pure") == "true"]
    header = f"""Molar mass in g/mol, critical point in K and MPa, and acentric factor.
        epsilon in K and sigma in Å give the Kolafa-Nezbeda equation that critical point,
        but those of helium and hydrogen are the hot-gas constants of pure_parameters.csv.
        source: the reference equations in CoolProp {CoolProp.__version__}, under its citation keys
        recipe: python -m scripts.fluid_constants"""
    write("fluid_constants.csv", header, pd.DataFrame(map(constants, sorted(pure))))


if __name__ == "__main__":
    main()
