"""Does the unlike parameter depend on composition only where a species associates?

Fits the regularity to measured benzene + octane and toluene + ethanol, and to a control for each:
the ideal mixture of the same two pure liquids, which has no excess volume and no association.

Run: python benchmarks/measured_lir.py FOLDER
The folder holds rho_benzene_octane.csv and rho_toluene_ethanol.csv; docs/lir.md gives the sources.
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from molmass import Formula

import mixlib
from mixlib.lir.fit import LirFit

SYSTEMS = {"benzene_octane": ("C6H6", "C8H18"), "toluene_ethanol": ("C7H8", "C2H6O")}


def ideal_mixture(table: pd.DataFrame) -> pd.DataFrame:
    """The same states with additive volumes, where both pure liquids were measured at them."""
    pure = table[table["x1"].isin([0, 1])].pivot_table("rho", ["T", "p"], "x1").dropna()
    states = table.join(pure, on=["T", "p"], how="inner")
    volume = states["x1"] / states[1.0] + (1 - states["x1"]) / states[0.0]
    return states[["T", "p", "x1"]].assign(rho=1 / volume)


def describe(fit: LirFit) -> dict[str, str]:
    """The figures of one fit. Unlike parameters are at the lowest temperature."""
    coldest = fit.unlike_mean.iloc[0]
    unlike = fit.unlike[np.isclose(fit.unlike["T"], coldest["T"], atol=0.5)]
    B12, ratio = unlike["B12"].to_numpy() * 1e15, -unlike["ratio12"].to_numpy() / 1e6
    pairs, spreads = fit.pairs.set_index("pair"), fit.unlike_mean["ratio12_spread"]
    worst = fit.rules["epsilon_deviation"].abs().max()
    wells = {
        f"ε/k (paper's scale) and σ, pair {pair}": "none"
        if np.isnan(row["sigma"])
        else f"{row['epsilon_paper']:.0f} K, {row['sigma']:.2f} Å"
        for pair, row in pairs[np.isclose(pairs["T"], coldest["T"], atol=0.5)].iterrows()
    }
    return {
        "points, isotherms": f"{len(fit.points)}, {len(fit.isotherms)}",
        "least r²": f"{fit.isotherms['r_squared'].min():.4f}",
        "rms density deviation": f"{np.sqrt(np.mean(fit.points['deviation'] ** 2)):.3%}",
        "lowest temperature": f"{coldest['T']:.2f} K",
        "x1, first to last": f"{unlike['x1'].iloc[0]:.2f} to {unlike['x1'].iloc[-1]:.2f}",
        "B12 / 1e-3 (L/mol)⁴": f"{B12[0]:.2f} to {B12[-1]:.2f}",
        "median standard error": f"{unlike['B12_error'].median() * 1e15:.2f}",
        "-(A/B)12 / (mol/L)²": f"{ratio[0]:.1f} to {ratio[-1]:.1f}",
        "spread of (A/B)12, all T": f"{spreads.min():.1%} to {spreads.max():.1%}",
        **wells,
        "worst rule, in ε": "none" if np.isnan(worst) else f"{worst:.0%}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    warnings.simplefilter("ignore", mixlib.MixlibWarning)
    for name, formulas in SYSTEMS.items():
        masses = [Formula(formula).mass for formula in formulas]
        try:
            table = mixlib.read_measurements(folder / f"rho_{name}.csv", masses)
        except mixlib.MixlibError as error:
            raise SystemExit(str(error)) from None
        cases = {"measured": table, "ideal mixture": ideal_mixture(table)}
        figures = {case: describe(mixlib.fit_lir(data)) for case, data in cases.items()}
        print(
            " + ".join(table.attrs["components"]), pd.DataFrame(figures).to_string(), "", sep="\n"
        )


if __name__ == "__main__":
    main()
