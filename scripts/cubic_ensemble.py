"""Test what Deiters (1987) says of Redlich-Kwong, over 20 sets of constants for the pure fluids.

The paper prints the equation but not its constants. Each set pairs one of four hydrogens with one
of five methanes. θ, ζ and ψ are refitted for each set, each rule and each of two objectives: the
tie lines alone, and the tie lines with the critical points. The results go to
data/reference/deiters_cubic.csv.

The criteria, fixed before the first run. A statement holds if it is true in at least 18 of the 20
sets, fails if it is true in at most 2, and is otherwise inconclusive.

1. "Better in the critical region", in pressure: the mean of |ln(pc/pc of the stand-in)| over the
   three isotherms is smaller with eq. 16 than with γ = 3. An open loop has an infinite error.
2. The same in composition: the root mean square error in x1 and y1, on the tie lines above half
   of their isotherm's critical pressure, is smaller with eq. 16. A failed row has an error of 1.
3. "Too high critical pressures": all three are too high, or open, with both rules.

1 and 2 are judged for each objective. 3 is judged for the tie lines alone, since the other
objective pulls the critical pressures into place.
"""

from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from mixlib.fitting.deiters import CASES, misses
from mixlib.inputs import Array
from mixlib.models.fitted_binary import binary
from mixlib.properties.critical_point import critical_point
from scripts.fit_pure_fluids import fit_fluid, pure_model
from scripts.reference_files import read, write

EQUATION = "redlich-kwong"
# The paper fits hydrogen to densities from 100 to 200 K, and names no range of pressure.
HYDROGENS = {f"to {p} MPa": f"p_MPa <= {p + 0.1}" for p in (25, 50, 100, 160)}
# It says nothing of methane. Besides these rows of pure_fluids.csv, we take its critical T and p.
METHANES = {
    "all data": "p_MPa > 0",
    "saturation": "kind == 'saturation'",
    "saturation, 100-170 K": "kind == 'saturation' and 100 <= T_K <= 170",
    "densities, 100-200 K": "kind == 'density' and 100 <= T_K <= 200",
}


def pure_constants() -> tuple[dict[str, Array], dict[str, Array]]:
    """ε/k and σ of each hydrogen and of each methane."""
    data = read("pure_fluids.csv")
    hydrogens, methanes = (
        {name: fit_fluid(data, EQUATION, fluid, rows=rows)[:2] for name, rows in choices.items()}
        for fluid, choices in (("hydrogen", HYDROGENS), ("methane", METHANES))
    )
    true = data.query("fluid == 'methane' and kind == 'critical'").iloc[0]
    unit = critical_point(pure_model(EQUATION, np.ones(2)))
    depth = true.T_K / unit.T
    methanes["critical point"] = np.array([depth, np.cbrt(depth * unit.p / (1e6 * true.p_MPa))])
    return hydrogens, methanes


def score(hydrogen: Array, methane: Array, exponent: str, critical: bool) -> dict[str, float]:
    """The fitted parameters, the errors in mole fraction, and ln(pc/pc of the stand-in)."""
    case = replace(CASES["Fig. 8"], critical=critical)
    points = case.points()
    epsilon, sigma = np.transpose([hydrogen, methane])
    build = partial(binary, epsilon, sigma, EQUATION, exponent)
    fitted = case.refit(build)
    residuals = misses(build(**fitted), "Fig. 8")
    squares = residuals.loc[~points.critical, ["x1", "y1"]].fillna(1) ** 2
    near = points.p > points.groupby("T").p.transform("max") / 2
    overshoots = residuals.p[points.critical].fillna(np.inf)
    return fitted | {
        "error": np.sqrt(squares.mean(axis=None)),
        "near_critical": np.sqrt(squares[near[squares.index]].mean(axis=None)),
        **{f"ln_pc_{points['T'][row]:g}": miss for row, miss in overshoots.items()},
    }


def main() -> None:
    hydrogens, methanes = pure_constants()
    rows = []
    for case in product(hydrogens, methanes, ["γ = 3", "eq. 16"], [False, True]):
        row = dict(zip(["hydrogen", "methane", "exponent", "critical"], case, strict=True))
        constants = hydrogens[case[0]], methanes[case[1]]
        names = ["epsilon1", "sigma1", "epsilon2", "sigma2"]
        row |= dict(zip(names, np.concatenate(constants), strict=True))
        rows.append(row | score(*constants, *case[2:]))
    header = """Redlich-Kwong for hydrogen + methane, with 20 sets of pure constants (K and Å).
        source: fitted to pure_fluids.csv and to the stand-in hydrogen_methane.csv
        recipe: python -m scripts.cubic_ensemble
        `critical` says whether the fit counted the critical points."""
    write("deiters_cubic.csv", header, pd.DataFrame(rows).round(5))


if __name__ == "__main__":
    main()
