"""Which rule fits measured phase equilibria best, when every model has the same pure data?

Fits one k12 a file for each model, and prints the table of docs/which-rule.md. Bubble points
compare the pressure, and tie lines the two compositions.

Run: python -m benchmarks.real_molecules FOLDER
The folder holds the files named below; docs/which-rule.md gives their sources.
"""

import argparse
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

import mixlib

FILES = {
    "Ar + CH4": "ptx_argon_methane.csv",
    "CH4 + CF4": "ptx_methane_cf4.csv",
    "N2 + CH4": "ptx_n2_methane_janisch.csv",
    "CO2 + R123": "vle_co2_r123.csv",
    "N2 + CO2": "vle_n2_co2.csv",
    "H2 + CH4": "vle_h2_methane_sagara1972_3pts.csv",
    "He + Ar": "vle_helium_argon.csv",
}
MODELS: dict[str, Callable[[mixlib.Mixture], mixlib.Model]] = {
    "Van der Waals": mixlib.OneFluid,
    'The same, `match="critical"`': mixlib.OneFluid,
    "Deiters, eq. 21": partial(mixlib.OneFluid, rule="deiters"),
    "Deiters, square well": mixlib.SquareWell,
    "Random mixing": partial(mixlib.OneFluid, rule="rma"),
    "Mansoori and Ely, APM": partial(mixlib.ManyFluid, rule="apm"),
    "Hard-sphere expansion": mixlib.HardSphereExpansion,
    "Hu, local composition": mixlib.LocalComposition,
    "True packing": mixlib.TruePacking,
    "Size-corrected": mixlib.SizeCorrected,
}
PENALTY = 0.1  # the miss that an unsolved row counts as in the fit


def build(model: str, names: list[str], k12: float) -> mixlib.Model:
    if model == "Peng–Robinson":
        return mixlib.PengRobinson.of(*names, k12=k12)
    match = "critical" if "critical" in model else "liquid"
    return MODELS[model](mixlib.Mixture.of(*names, k12=k12, match=match))


def score(model: str, data: pd.DataFrame) -> str:
    """The rms in per cent over the rows that are solved, and the number of the others."""
    trial = partial(build, model, data.attrs["components"])
    try:
        with warnings.catch_warnings(action="ignore", category=mixlib.MixlibWarning):
            found = mixlib.fit(trial, {"k12": 0.0}, data, penalty=PENALTY)
    except mixlib.MixlibError:
        return "refused"
    rms = (pd.DataFrame(found.residuals) ** 2).stack().mean() ** 0.5
    return f"{100 * rms:.1f}" + (f" ({len(found.failed)})" if found.failed else "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    tables = [mixlib.read_measurements(folder / name) for name in FILES.values()]
    print("| Model |", " | ".join(FILES), "|\n|---|" + "--:|" * len(FILES))
    print("| Rows |", " | ".join(str(len(data)) for data in tables), "|")
    for model in [*MODELS, "Peng–Robinson"]:
        print(f"| {model} |", " | ".join(score(model, data) for data in tables), "|", flush=True)


if __name__ == "__main__":
    main()
