"""Does Deiters' sliding exponent fit measured phase equilibria better than γ = 3?

Fits θ, ζ and ψ for each rule, one set for all temperatures, to the tie lines of helium + argon and
of nitrogen + carbon dioxide.

Run: python -m benchmarks.measured_equilibria FOLDER
The folder holds vle_helium_argon.csv and vle_n2_co2.csv; docs/high-pressure.md gives the sources.
"""

import argparse
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import mixlib
from mixlib.fitting.least_squares import fit
from mixlib.models.fitted_binary import fitted_binary

# The system, its file, the equation of state, and the sliding exponent that suits that equation.
CASES = [
    ("helium + argon", "vle_helium_argon.csv", "square-well", "eq. 16"),
    ("helium + argon", "vle_helium_argon.csv", "kolafa-nezbeda", "eq. 21"),
    ("nitrogen + CO2", "vle_n2_co2.csv", "square-well", "eq. 16"),
]
HIGH = 50e6  # Pa


def score(data: pd.DataFrame, system: str, equation: str, exponent: str) -> dict[str, float]:
    """The fitted parameters, and the root-mean-square errors in mole fraction."""
    build = partial(fitted_binary, system, equation, exponent)
    found = fit(build, {"theta": 1.0, "zeta": 1.0, "psi": 1.0}, data)
    errors = pd.DataFrame(found.residuals) ** 2
    return found.parameters | {
        "rows": len(data),
        "unsolved": len(found.failed),
        "x1": found.rms["x1"],
        "y1": found.rms["y1"],
        "both": np.sqrt(errors.mean(axis=None)),
        f"above {HIGH / 1e6:g} MPa": np.sqrt(errors[data.p.to_numpy() > HIGH].mean(axis=None)),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--p-max", type=float, default=220, help="MPa (default: %(default)s)")
    arguments = parser.parse_args()
    results = {}
    for system, name, equation, sliding in CASES:
        try:
            data = mixlib.read_measurements(arguments.folder / name)
        except mixlib.MixlibError as error:
            raise SystemExit(error) from None
        data = data[(data.p <= 1e6 * arguments.p_max) & (data.x1 != data.y1)]
        for exponent in "γ = 3", sliding:
            try:
                results[system, equation, exponent] = score(data, system, equation, exponent)
            except mixlib.MixlibError as error:
                print(f"No fit for {system}, {equation}, {exponent}: {error}")
    print(pd.DataFrame.from_dict(results, orient="index").round(4).to_string(na_rep="–"))
    print("Errors are over the solved rows. The fit penalises the unsolved ones.")
    print("The square-well equation has refitted coefficients.")


if __name__ == "__main__":
    main()
