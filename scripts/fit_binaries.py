"""Fit θ, ζ and ψ for Figs. 3-8 of Deiters (1987), and write data/reference/deiters_fits.csv.

The notebook starts from these values, or derives them in the same way with refit=True.
"""

from functools import partial

import pandas as pd

from mixlib.fitting.least_squares import Fit, fit
from mixlib.models.fitted_binary import fitted_binary
from scripts.reference_files import read, write

METHANE, NITROGEN = "hydrogen + methane", "hydrogen + nitrogen"
FOUR = ["γ = 3", "γ = 2", "eq. 17", "eq. 16"]
# The system, the equation, the temperatures in K, whether ψ is fitted, and the exponents.
CASES = {
    "Fig. 3": (METHANE, "square-well", "100 130 170", True, FOUR),
    "100 K alone": (METHANE, "square-well", "100", True, ["γ = 3"]),
    "soft hydrogen": (f"soft {METHANE}", "square-well", "100 130 170", True, ["γ = 3", "eq. 16"]),
    "Fig. 4": (METHANE, "square-well", "100 130 170", False, FOUR),
    "Fig. 5": (NITROGEN, "square-well", "63.2 77 90 110", True, ["γ = 3", "γ = 2", "eq. 16"]),
    "Fig. 7": (METHANE, "nicolas", "100 130 170", True, ["γ = 3", "eq. 21"]),
    "Fig. 8": (METHANE, "redlich-kwong", "100 130 170", True, ["γ = 3", "eq. 16"]),
}


def fit_case(case: str, exponent: str) -> Fit:
    """Least squares in x1 and y1 at each T and p, from θ = ζ = ψ = 1."""
    system, equation, temperatures, fit_psi, _ = CASES[case]
    data = read(f"hydrogen_{system.split()[-1]}.csv")
    data = data.assign(T=data.T_K, p=1e6 * data.p_MPa)
    data = data[data.T_K.isin(map(float, temperatures.split())) & (data.x1 < data.y1)]
    start = dict.fromkeys(["theta", "zeta", "psi"] if fit_psi else ["theta", "zeta"], 1.0)
    return fit(partial(fitted_binary, system, equation, exponent), start, data)


def main() -> None:
    rows = []
    for case, (system, equation, temperatures, _, exponents) in CASES.items():
        for exponent in exponents:
            found = fit_case(case, exponent)
            print(case, exponent, found.parameters, found.rms, found.failed)
            job = {"system": system, "equation": equation, "temperatures": temperatures}
            rows.append({"case": case, "exponent": exponent, **job, **found.parameters})
    header = """Binary parameters of eqs. 36-38 of Deiters (1987). They are not his.
        source: fitted to the stand-ins hydrogen_methane.csv and hydrogen_nitrogen.csv
        recipe: python -m scripts.fit_binaries
        Where psi is empty, eq. 39 gives it."""
    write("deiters_fits.csv", header, pd.DataFrame(rows).round(6))


if __name__ == "__main__":
    main()
