"""Sentences that say what is doubtful in a fit of the regularity, and what the data cannot give."""

from collections.abc import Iterator

import pandas as pd

LOST = "unlike parameters, excess enthalpy or comparison of mixing rules"


def _count(table: pd.DataFrame, noun: str, problems: dict[str, pd.Series]) -> Iterator[str]:
    """For each problem, one sentence on all the rows that have it, naming the first."""
    for problem, faulty in problems.items():
        if faulty.any():
            row = table.iloc[faulty.argmax()]
            composition = f"x1 = {row['x1']:g}" if pd.notna(row.get("x1")) else "the unlike pair"
            pressure = f" and {row['p'] / 1e6:g} MPa" if "p" in row else ""
            first = f"{composition} at {row['T']:.2f} K{pressure}"
            yield f"{faulty.sum()} of {len(table)} {noun} {problem}. First case: {first}."


def _too_few_temperatures(lines: pd.DataFrame, where: str) -> dict[str, pd.Series]:
    temperatures = lines.groupby("series")["T"].transform("size")
    return {
        f"give no pair potential: too few temperatures (1) {where}": temperatures == 1,
        f"get straight slopes against 1/T: only 2 temperatures {where}": temperatures == 2,
    }


def on_lines(points: pd.DataFrame, lines: pd.DataFrame, dropped: bool) -> Iterator[str]:
    fate = "were left out" if dropped else "bias their lines"
    unfitted = (points["isotherm"] < 0) & ~(points["gas_like"] & dropped)
    problems = {
        f"are gas-like, outside the regularity's range, and {fate}": points["gas_like"],
        "were not fitted: their isotherm has under 3 pressures, or no positive B": unfitted,
    }
    yield from _count(points, "points", problems)
    problems = {
        "have too few pressures (under 5) to test their linearity": lines["pressures"] < 5,
        "are not linear: r² is below 0.99": lines["r_squared"] < 0.99,
        "have a negative B, which no dense fluid has": lines["B"] < 0,
        "have widened errors, as A or B misses its curve in 1/T. Look for a faulty isotherm at "
        "their x1, or one over another range of pressure": lines["widening"] > 1,
    }
    yield from _count(lines, "isotherms", problems | _too_few_temperatures(lines, "at their x1"))


def on_potentials(wells: pd.DataFrame, averages: pd.DataFrame, drifts: pd.Series) -> Iterator[str]:
    no_well = wells[["A_prime", "B_prime"]].min(axis=1) <= 0
    yield from _count(wells, "potentials", {"have no ε or σ, as A' or B' is not positive": no_well})
    drift = (
        "have a B12 or (A/B)12 that varies with composition by over the spread tolerance. So "
        "eq. 10 fails, and there is no unlike potential, enthalpy from pairs or comparison of "
        "rules. A larger tolerance averages it all the same"
    )
    problems = _too_few_temperatures(averages, "have both pure fluids and a mixture")
    yield from _count(averages, "unlike averages", problems | {drift: drifts})


def on_mixing(
    lines: pd.DataFrame, unlike: pd.DataFrame, left_out: int, components: tuple[str, ...]
) -> Iterator[str]:
    mixtures = lines[~lines["x1"].isin([0, 1])]
    ends = zip(components, (1, 0), strict=False)
    if absent := [f"pure {name} (x1 = {x})" for name, x in ends if x not in set(lines["x1"])]:
        cure = "A further table or file may give them, as pure1 or pure2 (--pure1, --pure2)."
        yield f"No {LOST}: they need isotherms of {' and '.join(absent)}. {cure}"
    elif mixtures.empty:
        yield f"No {LOST}: they need isotherms of a mixture."
    else:
        alone = ~mixtures.index.to_series().isin(unlike.index)
        problem = f"give no {LOST}: a pure fluid is missing at their temperature"
        yield from _count(mixtures, "mixture isotherms", {problem: alone})
    if left_out:
        yield (
            f"The excess enthalpy leaves out {left_out} of the mixtures' points. It needs dense "
            "points, at pressures where both pure fluids are dense, at 2 temperatures or more."
        )
