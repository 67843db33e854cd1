"""Write argon's saturation curve and second virial coefficient, and the critical points
of the fluids in Table 1 of Hu, Lüdecke and Prausnitz.

Run `python scripts/noble_gases.py`. It needs the `reference` extra, and fills data/reference/.
"""

from pathlib import Path

import CoolProp
import pandas as pd
from CoolProp.CoolProp import PropsSI, get_BibTeXKey

FOLDER = Path(__file__).resolve().parents[1] / "data" / "reference"
SATURATION_TEMPERATURES = range(85, 150, 5)
VIRIAL_TEMPERATURES = (85, 100, 120, 150, 200, 250, 300, 400, 500, 700, 1000)
FLUIDS = {
    "Ar": "Argon",
    "Kr": "Krypton",
    "Xe": "Xenon",
    "CH4": "Methane",
    "N2": "Nitrogen",
    "O2": "Oxygen",
    "CO": "CarbonMonoxide",
}


def write(
    name: str, description: str, columns: dict[str, list], fluids: tuple[str, ...] = ("Argon",)
) -> None:
    sources = ", ".join(dict.fromkeys(get_BibTeXKey(fluid, "EOS") for fluid in fluids))
    header = (
        f"# {description}\n"
        f"# Computed, not measured: CoolProp {CoolProp.__version__}, from {sources}.\n"
        "# Recipe: python scripts/noble_gases.py\n"
    )
    rows = pd.DataFrame(columns).to_csv(index=False, float_format="%.6g", lineterminator="\n")
    (FOLDER / name).write_text(header + rows, encoding="utf-8")


def saturated(quantity: str) -> list[float]:
    return [PropsSI(quantity, "T", T, "Q", 0, "Argon") for T in SATURATION_TEMPERATURES]


def main() -> None:
    write(
        "argon_saturation.csv",
        "Saturated argon: T in K, p in Pa, rho_liquid in mol/m3.",
        {"T": [*SATURATION_TEMPERATURES], "p": saturated("P"), "rho_liquid": saturated("Dmolar")},
    )
    virial = [PropsSI("Bvirial", "T", T, "Dmolar", 1e-3, "Argon") for T in VIRIAL_TEMPERATURES]
    write(
        "argon_virial.csv",
        "Second virial coefficient of argon: T in K, B in m3/mol.",
        {"T": [*VIRIAL_TEMPERATURES], "B": virial},
    )
    gases = tuple(FLUIDS.values())
    write(
        "critical_points.csv",
        "Critical points: Tc in K, rho_c in mol/m3.",
        {
            "fluid": list(FLUIDS),
            "Tc": [PropsSI("Tcrit", gas) for gas in gases],
            "rho_c": [PropsSI("rhomolar_critical", gas) for gas in gases],
        },
        gases,
    )


if __name__ == "__main__":
    main()
