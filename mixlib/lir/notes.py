"""Sentences that say what is doubtful in a fit of the regularity, and what the data cannot give."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mixlib.constants import R

LOST = "unlike parameters, excess enthalpy or comparison of mixing rules"


def _count(problem: str, faulty: pd.Series, table: pd.DataFrame) -> Iterator[str]:
    """One sentence for all the faulty rows of a table, naming the first."""
    if faulty.any():
        row = table[np.asarray(faulty)].iloc[0]
        composition = f"x1 = {row['x1']:g}" if pd.notna(row.get("x1")) else "the unlike pair"
        pressure = f" and {row['p'] / 1e6:g} MPa" if "p" in row else ""
        first = f"{composition} at {row['T']:.2f} K{pressure}"
        yield problem.format(f"{faulty.sum()} of {len(table)}") + f" First case: {first}."


def on_lines(points: pd.DataFrame, lines: pd.DataFrame, dropped: bool) -> Iterator[str]:
    gas, temperatures = points["gas_like"], lines.groupby("series")["T"].transform("size")
    fate = "They were left out." if dropped else "They bias their lines; drop_gas_like drops them."
    yield from _count(
        "{} points are gas-like, outside the regularity's range. " + fate, gas, points
    )
    yield from _count(
        "{} points were not fitted: their isotherm has too few pressures (under 3) or one density.",
        (points["isotherm"] < 0) & ~(gas & dropped),
        points,
    )
    yield from _count(
        "{} points have a Z above 200: check the units of pressure and density.",
        points["p"] > 200 * points["rho"] * R * points["T"],
        points,
    )
    for problem, faulty in {
        "have too few pressures (under 5) to test their linearity": lines["pressures"] < 5,
        "are not linear: r² is below 0.99": lines["r_squared"] < 0.99,
        "have a negative B, which no dense fluid has": lines["B"] < 0,
        "give no pair potential: too few temperatures (1) at their x1": temperatures == 1,
        "get straight slopes against 1/T: only 2 temperatures at their x1": temperatures == 2,
    }.items():
        yield from _count(f"{{}} isotherms {problem}.", faulty, lines)


def on_curves(lines: pd.DataFrame, degree: int) -> Iterator[str]:
    compositions = lines.groupby("series")[["x1", "widening"]].first()
    missed = compositions[compositions["widening"] > 1]
    if len(missed):
        worst = missed.loc[missed["widening"].idxmax()]
        curve = "parabola" if degree == 2 else "straight line"
        yield (
            f"At {len(missed)} of {len(compositions)} compositions A or B does not follow its "
            f"{curve} in 1/T within its errors, so the errors were widened to match. Look for a "
            "faulty isotherm, or one over another range of pressure. "
            f"Worst case: x1 = {worst['x1']:g}, missed by {worst['widening']:.0f} standard errors."
        )


def on_potentials(potentials: pd.DataFrame, unlike_mean: pd.DataFrame) -> Iterator[str]:
    yield from _count(
        "{} potentials have no ε or σ, as A' or B' is not positive.",
        potentials["sigma"].isna(),
        potentials,
    )
    yield from _count(
        "At {} temperatures B12 or (A/B)12 varies with composition by over 10 %, "
        "so eq. 10 fails: the unlike potential, the enthalpy from pairs and the ranking of the "
        "mixing rules mean little.",
        unlike_mean[["B12_spread", "ratio12_spread"]].max(axis=1) > 0.1,
        unlike_mean,
    )


def on_rules(rules: pd.DataFrame, cross: pd.DataFrame) -> Iterator[str]:
    if rules.empty and len(cross):
        yield "No comparison of mixing rules: it needs ε and σ of a mixture and all three pairs."


def on_mixing(
    points: pd.DataFrame,
    lines: pd.DataFrame,
    unlike: pd.DataFrame,
    excess: pd.DataFrame,
    components: tuple[str, ...],
) -> Iterator[str]:
    mixtures = lines[~lines["x1"].isin([0, 1])]
    ends = zip(components, (1, 0), strict=False)
    absent = [f"pure {name} (x1 = {x})" for name, x in ends if not (lines["x1"] == x).any()]
    if absent or mixtures.empty:
        yield f"No {LOST}: they need isotherms of {' and '.join(absent or ['a mixture'])}."
        return
    yield from _count(
        f"{{}} mixture isotherms give no {LOST}: a pure fluid is missing at their temperature.",
        ~mixtures.index.to_series().isin(unlike.index),
        mixtures,
    )
    shared = lines["level"][unlike.index].nunique()
    if shared in (1, 2):
        result = "no unlike potential or excess enthalpy" if shared == 1 else "straight slopes"
        yield f"Too few temperatures ({shared}) have both pure fluids and a mixture: {result}."
    beyond = points["isotherm"].isin(unlike.index).sum() - len(excess)
    if shared > 1 and beyond:
        yield (
            f"The excess enthalpy leaves out {beyond} of the mixtures' points: "
            "they are gas-like, or beyond the pressures at which both pure fluids are dense."
        )
