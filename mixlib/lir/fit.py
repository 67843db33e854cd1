"""The linear isotherm regularity of Parsafar and Kermanpour (2001), fitted to p-v-T data."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mixlib.errors import InputError, MixlibWarning
from mixlib.inputs import choose, positive
from mixlib.lir import notes
from mixlib.lir.lines import fit_isotherms
from mixlib.lir.pairs import MEAN, potentials, unlike_parameters, widen_errors
from mixlib.lir.points import checked_points, cluster, pure_points
from mixlib.lir.predictions import compare_rules, excess_properties
from mixlib.text import printable


@dataclass(frozen=True, eq=False, repr=False)
class LirFit:
    """What `fit_lir` found, as tables in SI units, with ε/k in K and σ in Å.

    A table that the data cannot fill is empty, and `notes` says why. docs/lir.md lists the columns.
    """

    points: pd.DataFrame  # every row given, with its isotherm and its distance from the line
    isotherms: pd.DataFrame  # A and B of eq. 2, for each temperature and composition
    parameters: pd.DataFrame  # A', B', σ and ε/k of each composition (eqs. 3, 4 and 7)
    unlike: pd.DataFrame  # B12 and (A/B)12 from each mixture (eq. 10)
    unlike_mean: pd.DataFrame  # their average over composition, and their spread about it
    pairs: pd.DataFrame  # the 11, 22 and 12 potentials (eqs. 4 and 9)
    excess: pd.DataFrame  # excess volume and enthalpy
    rules: pd.DataFrame  # each mixture's potential by the LIR and by three rules (eqs. 13-15)
    components: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def system(self) -> str:
        return printable(" + ".join(f"{name} ({i})" for i, name in enumerate(self.components, 1)))

    def __repr__(self) -> str:
        return f"<LirFit of {' + '.join(self.components)}: {len(self.isotherms)} isotherms>"


def fit_lir(
    table: pd.DataFrame,
    *,
    pure1: pd.DataFrame | None = None,
    pure2: pd.DataFrame | None = None,
    temperature_tolerance: float = 0.5,
    composition_tolerance: float = 2e-4,
    spread_tolerance: float = 0.1,
    degree: int = 2,
    drop_gas_like: bool = True,
) -> LirFit:
    """Fit (Z - 1)v² = A + Bρ² to each isotherm of a binary, and derive its pair potentials.

    `table` has the columns T (K), p (Pa), x1 and rho (mol/m³). `pure1` and `pure2` add densities
    of the pure components. Temperatures and mole fractions closer than their tolerance belong to
    one isotherm. A and B are fitted against 1/T by a polynomial of `degree` 1 or 2. An unlike pair
    that changes with composition by over `spread_tolerance` gets no potential.
    Whatever is doubtful or missing is raised as a MixlibWarning, and kept in the result's notes.
    """
    degree = choose("degree", degree, {1: 1, 2: 2})
    T_gap = float(positive("the temperature tolerance", temperature_tolerance))
    x_gap = float(positive("the composition tolerance", composition_tolerance))
    points, components = checked_points(table)
    further = zip((pure1, pure2), components, (1.0, 0.0), strict=False)
    if pure := [pure_points(*each, points, T_gap) for each in further if each[0] is not None]:
        points = pd.concat([points, *pure], ignore_index=True)
    points["level"] = cluster("temperature", points["T"], T_gap)
    points["series"] = cluster("composition", points["x1"], x_gap)
    lines, points = fit_isotherms(points, drop_gas_like)
    if lines.empty:
        low, high = (f"{p / 1e6:g}" for p in points["p"].agg(["min", "max"]))
        span = f"all at one pressure, {low}" if low == high else f"from {low} to {high}"
        raise InputError(
            "no isotherm to fit: a line needs densities that rise over 3 or more pressures at one "
            f"temperature and composition{', and are not gas-like' if drop_gas_like else ''}; "
            f"the {len(points)} points, {span} MPa, hold no such set"
        )
    lines = widen_errors(lines, degree)
    parameters = potentials(lines, degree)
    unlike, unlike_mean = unlike_parameters(lines)
    cross = potentials(unlike_mean, degree)
    spreads = unlike_mean.filter(like="spread").max(axis=1)
    drifts = spreads > positive("the spread tolerance", spread_tolerance)
    if drifts.any():  # The paper, too, averages only unlike parameters that are nearly constant.
        cross.loc[:, "A_prime":] = np.nan
    like = [parameters[parameters["x1"] == x1].drop(columns="x1") for x1 in (1, 0)]
    pairs = [pair.set_index("level") for pair in (*like, cross)]
    excess = excess_properties(points, parameters, pairs)
    left_out = points["isotherm"].isin(unlike.index).sum() - len(excess)
    sentences = (
        *notes.on_lines(points, lines, drop_gas_like),
        *notes.on_potentials(pd.concat([parameters, cross]), unlike_mean, drifts),
        *notes.on_mixing(lines, unlike, left_out, components),
    )
    for sentence in sentences:
        warnings.warn(sentence, MixlibWarning, stacklevel=2)
    all_pairs = pd.concat(pairs, keys=["11", "22", "12"], names=["pair"]).reset_index("pair")
    return LirFit(
        points=points.drop(columns=["series", "level"]),
        isotherms=lines.drop(columns=["series", "level"]),
        parameters=parameters.drop(columns="level"),
        unlike=unlike,
        unlike_mean=unlike_mean[MEAN].astype({"compositions": int}).reset_index(drop=True),
        pairs=all_pairs.reset_index(drop=True),
        excess=excess,
        rules=compare_rules(parameters, pairs),
        components=components,
        notes=sentences,
    )
