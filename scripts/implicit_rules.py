"""Write what Mansoori and Ely's implicit rules predict: python -m scripts.implicit_rules

They are stored because solving them along every isotherm takes longer than a notebook may.
"""

import warnings
from functools import partial

import numpy as np
import pandas as pd

from mixlib import MixlibError, MixlibWarning, Mixture
from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.models.compressibility_rule import CompressibilityRule
from mixlib.simulate import shipped
from mixlib.simulate.comparison import QUANTITIES, STATE, predict
from scripts import reference_files


def shortcut(states: pd.DataFrame, fluids: str) -> pd.DataFrame:
    """Z and U of the imaginary fluids. With no free energy, there is no chemical potential."""
    values = pd.DataFrame(np.nan, states.index, QUANTITIES)
    for index, size, energy, x1, T, rho in states[STATE].itertuples():
        model = CompressibilityRule(Mixture([1, energy], [1, size]), fluids=fluids)
        state = np.array(T), np.array(rho / PER_CUBIC_ANGSTROM), np.array([x1, 1 - x1])
        try:
            with warnings.catch_warnings(action="error", category=MixlibWarning):
                epsilon, sigma = model.equivalent(*state)
                model.eos.check_range(T / epsilon, rho * sigma**3)
        except (MixlibError, MixlibWarning):
            continue
        values.loc[index, ["Z", "U"]] = np.array(model.shortcut(*state))
    return values


def implicit_rules(states: pd.DataFrame) -> pd.DataFrame:
    parts = {}
    for name, fluids in ("CSA(1F)", "one"), ("CSA(cF)", "many"):
        parts[f"{name} integral"] = predict(partial(CompressibilityRule, fluids=fluids), states)
        parts[f"{name} shortcut"] = shortcut(states, fluids)
    return pd.concat(states[STATE].assign(rule=rule).join(part) for rule, part in parts.items())


def main() -> None:
    reference_files.write(
        "implicit_rules.csv",
        """Mansoori and Ely's compressibility rules on the Kolafa-Nezbeda equation.
        Computed by mixlib, not simulated, at the states of data/simulated/grid.
        integral: from the ideal gas along the isotherm. shortcut: the imaginary fluids' own values.
        Z = p/(rho kT). U is the residual energy over NkT; mu1 and mu2 are residual, over kT.
        Empty: no stable root, no smooth path of roots, or a fluid far outside the equation's range.
        Recipe: python -m scripts.implicit_rules""",
        implicit_rules(shipped.results("grid")),
    )


if __name__ == "__main__":
    main()
