"""Compare `mixlib simulate`, at its default settings, with published simulations.

python -m benchmarks.simulation_validation PUBLISHED --out DIR

PUBLISHED holds the three tables named below. They are not ours to redistribute, so DIR, which
repeats their states, belongs outside the repository. A value agrees if it is within 1 % or two
combined standard errors.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from mixlib.commands import simulate as command
from mixlib.pure.lennard_jones import KolafaNezbeda
from mixlib.simulate.tables import STATE_COLUMNS

ELY = "ely_1986_size_ratio_2.csv"
NIST = "nist_pure_lj.csv"
HUBER = "huber_ely_1989_local_composition.csv"
HUBER_STATE = {"size_ratio": 2, "energy_ratio": 0.5, "x1": 0.25, "T": 2, "rho": 0.107}


def published_states(folder: Path) -> pd.DataFrame:
    ely = pd.read_csv(folder / ELY, comment="#")
    ely = ely.rename(columns={"sigma22": "size_ratio", "eps22": "energy_ratio"})
    nist = pd.read_csv(folder / NIST, comment="#").query("method == 'MC'")
    nist = nist.assign(size_ratio=1, energy_ratio=1, x1=1)
    parts = [
        pd.DataFrame([HUBER_STATE]).assign(source="Huber and Ely"),
        ely.assign(source="Ely"),
        nist.assign(source=np.where(nist["rho"] < 0.1, "NIST gas", "NIST liquid")),
    ]
    return pd.concat(parts, ignore_index=True).assign(k12=0)


def one_fluid_pressure(states: pd.DataFrame) -> pd.Series:
    """Kolafa–Nezbeda with the van der Waals rule: enough for the slope dp/dρ."""
    x1, size, energy = states["x1"], states["size_ratio"], states["energy_ratio"]
    terms = x1**2, 2 * x1 * (1 - x1) * ((1 + size) / 2) ** 3, (1 - x1) ** 2 * size**3
    volume = sum(terms)
    T = states["T"] * volume / (terms[0] + terms[1] * energy**0.5 + terms[2] * energy)
    density = (states["rho"] * volume).to_numpy() * (1 + 1e-20j)
    Z = 1 + KolafaNezbeda().helmholtz(T.to_numpy(), density).imag / 1e-20
    return Z * states["rho"] * states["T"]


def density_rounding(states: pd.DataFrame) -> pd.DataFrame:
    """Ely ran at about p = 0.5 and prints ρ to three or four decimals: the error this leaves."""
    step = np.where(np.isclose(states["rho"], states["rho"].round(3), atol=1e-9), 1e-3, 1e-4)
    error = step / np.sqrt(12) * (states["source"] == "Ely")
    moved = states.assign(rho=states["rho"] + error)
    p = one_fluid_pressure(moved) - one_fluid_pressure(states)
    return pd.DataFrame({"p": p, "u": states["u"] * error / states["rho"]})


def compare_properties(published: pd.DataFrame, ours: pd.DataFrame) -> pd.DataFrame:
    rounding, parts = density_rounding(published), []
    for name in ("p", "u"):
        theirs, difference = published[name], ours[name] - published[name]
        errors = ours[f"{name}_err"], published[f"{name}_err"].fillna(0), rounding[name]
        combined = np.sqrt(sum(error**2 for error in errors))
        allowed = np.maximum(0.01 * theirs.abs(), 2 * combined)
        part = published[["source", "energy_ratio", "x1", "T", "rho", "note"]].assign(
            quantity=name,
            published=theirs,
            ours=ours[name],
            combined=combined,
            difference=difference,
            agrees=difference.abs() <= allowed,
            flag=ours["flag"],
        )
        parts.append(part[theirs.notna()])
    return pd.concat(parts)


def compare_structure(published: pd.DataFrame, ours: pd.DataFrame) -> pd.DataFrame:
    """Their R is r/σ_ij, and their xl_ij is the fraction of i around j."""
    ours = ours.assign(x12=1 - ours["x22"])
    rows = {}  # a local fraction has no value until the sphere holds a neighbour
    for pair, sigma in (("11", 1), ("12", 1.5), ("22", 2)):
        for name, theirs, radius in (("g", "g", "r"), ("x", "xl", "R")):
            values = np.interp(published["R"] * sigma, ours[radius], ours[name + pair])
            difference = (values - published[theirs + pair]).to_numpy()
            rows[name + pair] = np.sqrt(np.nanmean(difference**2)), np.nanmax(np.abs(difference))
    return pd.DataFrame(rows, index=["rms difference", "largest"]).T


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("published", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--rows", type=int, nargs="+", help="only these, besides the first state")
    arguments, further = parser.parse_known_args()  # such as --workers, for mixlib simulate
    if not (arguments.published / ELY).exists():
        print(f"Skipped: the published simulations are not in {arguments.published}")
        return
    published = published_states(arguments.published)
    if arguments.rows:
        published = published.loc[[0, *arguments.rows]].reset_index(drop=True)
    out = arguments.out
    out.mkdir(parents=True, exist_ok=True)
    published[STATE_COLUMNS].to_csv(out / "states.csv", index=False)
    simulate = argparse.ArgumentParser()
    command.add_arguments(simulate)
    if command.run(simulate.parse_args([str(out / "states.csv"), "--out", str(out), *further])):
        raise SystemExit(1)

    ours = pd.read_csv(out / "results.csv")
    table = compare_properties(published, ours)
    summary = (
        table.assign(percent=100 * (table["difference"] / table["published"]).abs())
        .groupby(["source", "quantity"])
        .agg(
            states=("agrees", "size"),
            agree=("agrees", "sum"),
            mean_difference=("difference", "mean"),
            rms_difference=("difference", lambda values: np.sqrt((values**2).mean())),
            median_error=("combined", "median"),
            median_percent=("percent", "median"),
        )
    )
    structure = pd.read_csv(out / "structure" / f"{ours['run'][0]}.csv")
    huber = pd.read_csv(arguments.published / HUBER, comment="#")
    for title, frame in [
        ("Pressure and energy", summary),
        ("Values that do not agree", table[~table["agrees"]].drop(columns="agrees")),
        ("Structure, against Huber and Ely", compare_structure(huber, structure)),
        ("CPU seconds a state", ours["cpu_seconds"].agg(["median", "max"]).to_frame()),
    ]:
        print(f"\n{title}\n{frame.to_string(float_format='{:.4g}'.format, na_rep='')}")


if __name__ == "__main__":
    main()
