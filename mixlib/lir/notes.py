"""Sentences that say what is doubtful in a fit of the regularity, and what the data cannot give."""

from collections.abc import Iterator

import pandas as pd

LOST = "unlike parameters, excess enthalpy or comparison of mixing rules"


def _count(table: pd.DataFrame, noun: str, problems: dict[str, pd.Series]) -> Iterator[str]:
    """For each problem, one sentence on all the rows that have it, naming the first."""
    for problem, faulty in problems.items():
        if faulty.any():
            row = table[faulty.to_numpy()].iloc[0]
            composition = f"x1 = {row['x1']:g}" if pd.notna(row.get("x1")) else "the unlike pair"
            pressure = f" and {row['p'] / 1e6:g} MPa" if "p" in row else ""
            first = f"{composition} at {row['T']:.2f} K{pressure}"
            yield f"{faulty.sum()} of {len(table)} {noun} {problem}. First case: {first}."


def on_lines(points: pd.DataFrame, lines: pd.DataFrame, dropped: bool) -> Iterator[str]:
    fate = "were left out" if dropped else "bias their lines"
    unfitted = (points["isotherm"] < 0) & ~(points["gas_like"] & dropped)
    problems = {
        f"are gas-like, outside the regularity's range, and {fate}": points["gas_like"],
        "were not fitted: their isotherm has under 3 pressures, or no positive B": unfitted,
    }
    yield from _count(points, "points", problems)
    temperatures = lines.groupby("series")["T"].transform("size")
    problems = {
        "have too few pressures (under 5) to test their linearity": lines["pressures"] < 5,
        "are not linear: r² is below 0.99": lines["r_squared"] < 0.99,
        "have a negative B, which no dense fluid has": lines["B"] < 0,
        "give no pair potential: too few temperatures (1) at their x1": temperatures == 1,
        "get straight slopes against 1/T: only 2 temperatures at their x1": temperatures == 2,
        "have widened errors, as A or B misses its curve in 1/T. Look for a faulty isotherm at "
        "their x1, or one over another range of pressure": lines["widening"] > 1,
    }
    yield from _count(lines, "isotherms", problems)


def on_potentials(
    wells: pd.DataFrame, unlike_mean: pd.DataFrame, drifts: pd.Series
) -> Iterator[str]:
    no_well = (wells["A_prime"] <= 0) | (wells["B_prime"] <= 0)
    yield from _count(wells, "potentials", {"have no ε or σ, as A' or B' is not positive": no_well})
    drift = (
        "have a B12 or (A/B)12 that varies with composition by over the spread tolerance. So "
        "eq. 10 fails, and there is no unlike potential, enthalpy from pairs or comparison of "
        "rules. A larger tolerance averages it all the same"
    )
    yield from _count(unlike_mean, "temperatures", {drift: drifts})


def on_mixing(
    lines: pd.DataFrame, unlike: pd.DataFrame, left_out: int, components: tuple[str, ...]
) -> Iterator[str]:
    mixtures = lines[~lines["x1"].isin([0, 1])]
    ends = zip(components, (1, 0), strict=False)
    absent = [f"pure {name} (x1 = {x})" for name, x in ends if not (lines["x1"] == x).any()]
    if absent or mixtures.empty:
        cure = ", which a further table may give, as pure1 or pure2" if absent else ""
        yield f"No {LOST}: they need isotherms of {' and '.join(absent or ['a mixture'])}{cure}."
        return
    alone = ~mixtures.index.to_series().isin(unlike.index)
    problem = f"give no {LOST}: a pure fluid is missing at their temperature"
    yield from _count(mixtures, "mixture isotherms", {problem: alone})
    shared = lines["level"][unlike.index].nunique()
    if shared in (1, 2):
        result = "no unlike potential or excess enthalpy" if shared == 1 else "straight slopes"
        yield f"Too few temperatures ({shared}) have both pure fluids and a mixture: {result}."
    if shared > 1 and left_out:
        yield (
            f"The excess enthalpy leaves out {left_out} of the mixtures' points: "
            "they are gas-like, or beyond the pressures at which both pure fluids are dense."
        )
