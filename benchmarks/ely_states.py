"""Score this project's two rules and their rivals on Ely's simulations of size ratio 2.

python -m benchmarks.ely_states PUBLISHED

PUBLISHED is the folder that holds the table named below, which is not ours to redistribute.
Neither rule was chosen on these cold liquids, and no constant was fitted to them.
uv-theory needs the `reference` extra.
"""

import argparse
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.simulation_validation import ELY, density_rounding
from mixlib import HardSphereExpansion, LocalComposition, OneFluid
from mixlib.inputs import Array
from mixlib.mixture import Mixture, pair_sum
from mixlib.models.size_corrected import SizeCorrected
from mixlib.models.true_packing import TruePacking
from mixlib.rules.one_fluid import van_der_waals
from mixlib.simulate.comparison import predict
from scripts.fit_size_correction import derived_term, uncorrected


def fourth_power(mixture: Mixture, T: Array, rho: Array, x: Array) -> tuple[Array, Array]:
    """The notebook's example of a reader's rule: van der Waals' ε, and the mean of σ⁴."""
    return van_der_waals(mixture, T, rho, x)[0], pair_sum(x, mixture.sigma_ij**4) ** (1 / 4)


MODELS: dict[str, Any] = {
    "size corrected": SizeCorrected,
    "true packing": TruePacking,
    "van der Waals": OneFluid,
    "Deiters, eq. 21": partial(OneFluid, rule="deiters"),
    "hard-sphere expansion": partial(HardSphereExpansion, eos="kolafa-nezbeda"),
    "Hu, α = 0": LocalComposition,
    "mean of σ⁴": partial(OneFluid, rule=fourth_power),
}


def read_states(folder: Path) -> pd.DataFrame:
    table = pd.read_csv(folder / ELY, comment="#")
    table = table.rename(columns={"sigma22": "size_ratio", "eps22": "energy_ratio"})
    return table.assign(Z=table["p"] / (table["rho"] * table["T"]), U=table["u"] / table["T"])


def scores(states: pd.DataFrame) -> pd.DataFrame:
    """Each model's errors in Z and U/NkT, over the states at which it answers."""
    predictions = {name: predict(build, states) for name, build in MODELS.items()}
    predictions["size corrected, derived term"] = uncorrected(states) + derived_term(states, None)
    if find_spec("feos"):
        from scripts.uv_theory import uv_theory

        predictions["uv-theory"] = uv_theory(states)
    rows = {}
    for name, values in predictions.items():
        Z, U = ((values[each] - states[each]).abs() for each in "ZU")
        rows[name] = Z.count(), Z.mean(), Z.max(), U.mean(), U.max()
    columns = ["states", "Z, mean", "Z, largest", "U, mean", "U, largest"]
    return pd.DataFrame.from_dict(rows, "index", columns=columns).sort_values("Z, mean")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("published", type=Path)
    folder = parser.parse_args().published
    if not (folder / ELY).exists():
        print(f"Skipped: {ELY} is not in {folder}")
        return
    every = read_states(folder)
    sound = every[every["note"] != "suspect"]
    for title, states in ("without the suspect row", sound), ("with it", every):
        print(f"Absolute errors in Z and U/NkT, {title}")
        print(scores(states).to_string(float_format="{:.3f}".format), end="\n\n")
    blur = density_rounding(sound.assign(source="Ely"))["p"] / (sound["rho"] * sound["T"])
    print(f"The rounding of the printed densities alone blurs Z by {blur.mean():.3f}.")
    if not find_spec("feos"):
        print('uv-theory is left out. It needs feos: pip install ".[reference]"')


if __name__ == "__main__":
    main()
