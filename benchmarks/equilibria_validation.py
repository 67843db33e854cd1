"""Hold the route to simulated bubble points against Potoff and Panagiotopoulos's tie lines.

python -m benchmarks.equilibria_validation PUBLISHED --out DIR

The table in PUBLISHED is not ours to redistribute, so DIR, which repeats its states, belongs
outside the repository. Only T and x1 are taken from it before the runs. A stopped run resumes.
"""

import argparse
from pathlib import Path

import pandas as pd

from mixlib.commands.main import main as mixlib
from mixlib.simulate.comparison import POINT
from scripts import simulated_equilibria as route

POTOFF = "potoff_1998_tie_lines.csv"
LIQUID = ["--steps", "30000", "--insertions", "8000", "--staged-steps", "20000"]
VAPOUR = ["--steps", "10000", "--insertions", "1000"]


def simulate(states: pd.DataFrame, folder: Path, options: list[str]) -> pd.DataFrame:
    route.write(states, folder / "states.csv")
    if mixlib(["simulate", str(folder / "states.csv"), "--out", str(folder), *options]):
        raise SystemExit(1)
    return route.results(folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("published", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    arguments = parser.parse_args()
    published = pd.read_csv(arguments.published / POTOFF, comment="#")
    names = {"sigma22": "size_ratio", "eps22": "energy_ratio", "rho_liq": "rho_liquid"}
    published = published.rename(columns=names)

    points = published[POINT].assign(series="Potoff")
    liquids = simulate(route.liquid_states(points), arguments.out / "liquids", LIQUID)
    vapours = simulate(route.vapour_states(points, liquids), arguments.out / "vapours", VAPOUR)
    ours = route.bubble_points(liquids, vapours)

    for name in ("p", "y1", "rho_liquid"):
        table = points[["T", "x1"]].assign(published=published[name], ours=ours[name])
        difference = ours[name] - published[name]
        table["per cent"] = 100 * difference / published[name]
        table["in our errors"] = difference / ours[f"{name}_err"]
        print(f"\n{name}\n{table.to_string(float_format='{:.4g}'.format, index=False)}")
        print(f"mean difference {table['per cent'].mean():+.1f} %,", end=" ")
        print(f"mean absolute {table['per cent'].abs().mean():.1f} %,", end=" ")
        print(f"{(table['in our errors'].abs() <= 2).sum()} of {len(table)} within two errors")


if __name__ == "__main__":
    main()
