"""The three steps around the runs in data/simulated/equilibria.

python -m scripts.simulated_equilibria liquids    # writes liquids/states.csv
python -m scripts.simulated_equilibria vapours    # after the liquids have run
python -m scripts.simulated_equilibria points     # after the vapours have run
"""

import argparse
from pathlib import Path
from typing import Any

import pandas as pd

import mixlib
from mixlib.constants import PER_CUBIC_ANGSTROM
from mixlib.errors import ConvergenceError
from mixlib.simulate import coexistence
from mixlib.simulate.comparison import POINT, by_mixture, predict

FOLDER = Path(__file__).parents[1] / "data" / "simulated" / "equilibria"

# The name, σ2/σ1, ε2/ε1, kT/ε2 and x1 of each isotherm. Species 1 is the smaller, and boils off.
ISOTHERMS = [
    ("Deiters A", 1.25, 2.5, 0.9, [0, 0.1, 0.25, 0.4, 0.55]),
    ("Deiters B", 1.5, 3.5, 0.9, [0, 0.1, 0.25, 0.4, 0.55]),
    ("H2 + CH4, cold", 1.29, 4.7, 0.75, [0, 0.05, 0.12, 0.2, 0.3, 0.4]),
    ("H2 + CH4, warm", 1.29, 4.7, 1.0, [0, 0.1, 0.2, 0.3, 0.4]),
    ("size 1.75", 1.75, 2, 0.9, [0, 0.15, 0.3, 0.5, 0.65]),
    ("size 2", 2, 3, 0.9, [0, 0.15, 0.3, 0.5, 0.65]),
    ("size 2, equal depths", 2, 1, 1.0, [0, 0.2, 0.4, 0.6, 0.75, 0.9]),
]


def points() -> pd.DataFrame:
    rows = [
        (size, energy, x1, round(warmth * energy, 6), name)
        for name, size, energy, warmth, fractions in ISOTHERMS
        for x1 in fractions
    ]
    return pd.DataFrame(rows, columns=[*POINT, "series"])


def first_guess(point: pd.Series) -> pd.Series:
    """A model's bubble point. It only places the runs."""
    mixture, _ = next(by_mixture(point))
    model = mixlib.SizeCorrected(mixture)
    found = mixlib.bubble_point(model, point["T"], [point["x1"], 1 - point["x1"]])
    return pd.Series(
        {
            "y1": found.y[0],
            "rho_liquid": found.x_density * PER_CUBIC_ANGSTROM,
            "rho_vapour": found.y_density * PER_CUBIC_ANGSTROM,
        }
    )


def liquid_states(points: pd.DataFrame) -> pd.DataFrame:
    return points.assign(rho=points.apply(first_guess, axis=1)["rho_liquid"])


def vapour_states(points: pd.DataFrame, liquids: pd.DataFrame) -> pd.DataFrame:
    """Where each simulated liquid would boil if the model were right about the vapour."""
    guess = points.apply(first_guess, axis=1)
    states = points.assign(x1=guess["y1"], rho=guess["rho_vapour"])
    modelled = states.join(predict(mixlib.SizeCorrected, states))
    modelled["p"] = modelled["Z"] * states["rho"] * states["T"]
    modelled = modelled.assign(particles=1, particles1=states["x1"], p_err=0, mu1_err=0, mu2_err=0)
    better = bubble_points(liquids, modelled)
    return points.assign(x1=better["y1"].round(4), rho=better["rho_vapour"])


def bubble_points(liquids: pd.DataFrame, vapours: pd.DataFrame) -> pd.DataFrame:
    """A pair of runs that leads to no bubble point keeps its row, with a flag."""
    rows: list[dict[str, Any]] = []
    for row in liquids.index:
        try:
            found = coexistence.bubble_point(liquids.loc[row], vapours.loc[row])
        except ConvergenceError as failure:
            print(failure)
            rows.append({"flag": "no coexistence found"})
        else:
            rows.append({"flag": ""} | found)
    return liquids[[*POINT, "series"]].join(pd.DataFrame(rows))


def write(table: pd.DataFrame, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    table.to_csv(path, index=False, float_format="%.5g")


def results(folder: Path) -> pd.DataFrame:
    table = pd.read_csv(folder / "results.csv")
    if missing := len(pd.read_csv(folder / "states.csv")) - len(table):
        raise SystemExit(f"{missing} states of {folder} have not run yet")
    return table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step", choices=["liquids", "vapours", "points"])
    step = parser.parse_args().step
    if step == "liquids":
        write(liquid_states(points()), FOLDER / "liquids" / "states.csv")
        return
    liquids = results(FOLDER / "liquids")
    if step == "vapours":
        write(vapour_states(points(), liquids), FOLDER / "vapours" / "states.csv")
    else:
        write(bubble_points(liquids, results(FOLDER / "vapours")), FOLDER / "bubble_points.csv")


if __name__ == "__main__":
    main()
