"""Fit θ, ζ and ψ for Figs. 3-8 of Deiters (1987), and write data/reference/deiters_fits.csv.

The notebooks read these values, or derive them in the same way with refit=True.
"""

import pandas as pd

from mixlib.fitting.deiters import CASES, parameters
from scripts.reference_files import write


def main() -> None:
    rows = [
        {"case": name, "exponent": exponent, **parameters(name, exponent, refit=True)}
        for name, case in CASES.items()
        for exponent in case.exponents
    ]
    header = """Binary parameters of eqs. 36-38 of Deiters (1987). They are not his.
        source: fitted to the stand-ins hydrogen_methane.csv and hydrogen_nitrogen.csv
        recipe: python -m scripts.fit_binaries
        mixlib/fitting/deiters.py describes each case. Where psi is empty, eq. 39 gives it."""
    write("deiters_fits.csv", header, pd.DataFrame(rows).round(6))


if __name__ == "__main__":
    main()
