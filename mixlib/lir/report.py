"""A fit's tables, as text for the screen and as CSV files."""

import re
from collections.abc import Sequence

import pandas as pd

from mixlib.csv_files import as_csv
from mixlib.lir.fit import LirFit

FORMAT = 1
TABLES = ("points", "isotherms", "parameters", "unlike", "unlike_mean", "pairs", "excess", "rules")
MARKS: dict[str, str | None] = {f"lir_{name}.csv": r"\A.*system,format" for name in TABLES}
MARKS |= {"lir_summary.txt": r"\d+ points on \d+ isotherms", "lir_plots.png": None}
COLUMNS_IN = {
    "K": ["T", "epsilon_consistent", "epsilon_paper"],
    "Pa": ["p"],
    "mol/m3": ["rho"],
    "angstrom": ["sigma"],
    "m3/mol": ["volume"],
    "J/mol": ["enthalpy", "enthalpy_one_fluid"],
    "m6/mol2": ["A", "A_error"],
    "mol2/m6": ["ratio12", "ratio12_error"],
    "m12/mol4": ["B", "B12", "B_error", "B12_error"],
    "m18/mol6": ["AB_covariance"],
    "J m6/mol3": ["A_prime"],
    "J m12/mol5": ["B_prime"],
}
UNITS = {column: unit for unit, columns in COLUMNS_IN.items() for column in columns}
STYLES = {  # on the screen, by the first pattern that a column's name matches
    "^deviation": ".3%",
    "relative|spread|deviation": ".1%",
    "error": ".1e",
    "^A|^B|ratio|volume": ".4e",
    "epsilon|enthalpy": ".0f",
    "sigma": ".3f",
    "^pair|rule": "",
    "": ".5g",
}
SAVED_ONLY = ["AB_covariance", "pressures", "widening", "A_prime", "B_prime", "rho", "isotherm"]


def summary(fit: LirFit, reading: Sequence[str]) -> str:
    """The main tables, after the lines of `reading`, which say how the file was understood."""
    by_rule = fit.rules[fit.rules["rule"] != "LIR"].groupby("rule", sort=False, as_index=False)
    worst = by_rule[["epsilon_deviation", "sigma_deviation"]].agg(lambda v: max(v, key=abs))
    lowest = fit.excess.sort_values(["isotherm", "p"]).drop_duplicates("isotherm")
    sections = {
        "Lines (Z - 1)v^2 = A + B rho^2; deviation is the rms in density (eq. 2)": fit.isotherms,
        "Pair potential of each composition (eqs. 3, 4 and 7)": fit.parameters,
        "Unlike B12 and ratio12 = (A/B)12, and their spread over x1 (eq. 10)": fit.unlike_mean,
        "Like and unlike pair potentials (eqs. 4 and 9)": fit.pairs,
        "Largest deviation of each mixing rule from the LIR (eqs. 13-15)": worst,
        "Excess volume, and a crude excess enthalpy, at each lowest pressure (eqs. 5, 6)": lowest,
    }
    fitted = f"{(fit.points['isotherm'] >= 0).sum()} of {len(fit.points)} points"
    heading = f"{fit.system}: {fitted} on {len(fit.isotherms)} isotherms"
    tables = [f"{title}\n{_as_text(table)}" for title, table in sections.items() if len(table)]
    return "\n\n".join([heading, "\n".join(reading), *tables])


def _as_text(table: pd.DataFrame) -> str:
    columns = {}
    for name, values in table.drop(columns=SAVED_ONLY, errors="ignore").items():
        style = next(style for pattern, style in STYLES.items() if re.search(pattern, name))
        columns[name, UNITS.get(name, "")] = [format(v, style) if v == v else "-" for v in values]
    return pd.DataFrame(columns).to_string(index=False)


def csv_files(fit: LirFit) -> dict[str, bytes]:
    """Every table by its file's name. Empty ones too, so that none is left from an earlier fit."""
    headers = {column: f"{column} ({unit})" for column, unit in UNITS.items()}
    saved = {}
    for name in TABLES:
        table = getattr(fit, name).rename(columns=headers).assign(system=fit.system, format=FORMAT)
        saved[f"lir_{name}.csv"] = as_csv(table.to_dict("records"), list(table), excel=True)
    return saved
