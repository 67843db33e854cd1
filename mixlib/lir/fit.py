"""The linear isotherm regularity of Parsafar and Kermanpour (2001), fitted to p-v-T data."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mixlib.errors import InputError, MixlibWarning
from mixlib.inputs import choose, positive
from mixlib.lir.curves import widen_errors
from mixlib.lir.lines import checked_points, fit_isotherms, group
from mixlib.lir.notes import on_curves, on_lines, on_mixing, on_potentials, on_rules
from mixlib.lir.pairs import STRAY_FACTOR, excess_enthalpy, one_fluid_parameters, unlike_parameters
from mixlib.mixture import Mixture
from mixlib.rules.one_fluid import hard_sphere_expansion, random_mixing, van_der_waals

RULES = {"RMA": random_mixing, "vdW": van_der_waals, "HSE": hard_sphere_expansion}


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

    def __repr__(self) -> str:
        return f"<LirFit of {' + '.join(self.components)}: {len(self.isotherms)} isotherms>"


def fit_lir(
    table: pd.DataFrame,
    *,
    temperature_tolerance: float = 0.5,
    composition_tolerance: float = 2e-4,
    degree: int = 2,
    drop_gas_like: bool = False,
) -> LirFit:
    """Fit (Z - 1)v² = A + Bρ² to each isotherm of a binary, and derive its pair potentials.

    `table` has the columns T (K), p (Pa), x1 and rho (mol/m³). Temperatures and mole fractions
    closer than their tolerance belong to one isotherm. A and B are fitted against 1/T by a
    polynomial of `degree` 1 or 2. Gas-like points are fitted too, unless `drop_gas_like`.
    Whatever is doubtful or missing is raised as a MixlibWarning, and kept in the result's notes.
    """
    degree = choose("degree", degree, {1: 1, 2: 2})
    points = checked_points(table)
    for label, column, name, tolerance in [
        ("level", "T", "temperature", temperature_tolerance),
        ("series", "x1", "composition", composition_tolerance),
    ]:
        gap = float(positive(f"the {name} tolerance", tolerance))
        points[label] = group(name, points[column].to_numpy(), gap)
    lines, points = fit_isotherms(points, drop_gas_like)
    if lines.empty:
        low, high = (f"{p / 1e6:g}" for p in points["p"].agg(["min", "max"]))
        span = f"all at one pressure, {low}" if low == high else f"from {low} to {high}"
        raise InputError(
            "no isotherm to fit: a line needs densities that vary over 3 or more pressures at one "
            f"temperature and composition{', and are not gas-like' if drop_gas_like else ''}; "
            f"the {len(points)} points, {span} MPa, hold no such set"
        )
    lines = widen_errors(lines, degree)
    parameters = one_fluid_parameters(lines, degree)
    unlike, unlike_mean, cross = unlike_parameters(lines, degree)
    excess = excess_enthalpy(points, lines, parameters, cross)
    by_level = parameters.set_index(lines["level"][parameters.index])
    like = [by_level[by_level["x1"] == x].drop(columns="x1") for x in (1, 0)]
    pairs = pd.concat([*like, cross], keys=["11", "22", "12"], names=["pair", "level"])
    components = tuple(map(str, table.attrs.get("components") or ("component 1", "component 2")))
    rules = _compare_rules(by_level, pairs)
    notes = (
        *on_lines(points, lines, drop_gas_like),
        *on_curves(lines, degree),
        *on_potentials(pd.concat([parameters, cross]), unlike_mean),
        *on_mixing(points, lines, unlike, excess, components),
        *on_rules(rules, cross),
    )
    for note in notes:
        warnings.warn(note, MixlibWarning, stacklevel=2)
    return LirFit(
        points=points.drop(columns=["series", "level"]),
        isotherms=lines.drop(columns=["series", "level"]),
        parameters=parameters,
        unlike=unlike,
        unlike_mean=unlike_mean.reset_index(drop=True),
        pairs=pairs.reset_index("pair").reset_index(drop=True),
        excess=excess,
        rules=rules,
        components=components,
        notes=notes,
    )


def apply_rules(epsilon: list[float], sigma: list[float], x1: float) -> dict[str, list[float]]:
    """[ε/k, σ] of a mixture by each of eqs. 13-15, from the values of its 11, 22 and 12 pairs."""
    k12 = 1 - epsilon[2] / np.sqrt(epsilon[0] * epsilon[1])
    mixture = Mixture(epsilon[:2], sigma[:2], k12, l12=1 - 2 * sigma[2] / (sigma[0] + sigma[1]))
    x, unused = np.array([x1, 1 - x1]), np.ones(())
    return {
        name: list(map(float, rule(mixture, unused, unused, x))) for name, rule in RULES.items()
    }


def _compare_rules(by_level: pd.DataFrame, pairs: pd.DataFrame) -> pd.DataFrame:
    columns, rows = ["epsilon_consistent", "sigma"], []
    wells = {level: three.to_numpy().T for level, three in pairs[columns].dropna().groupby("level")}
    for level, T, x1, *own in by_level[["T", "x1", *columns]].dropna().itertuples():
        if 0 < x1 < 1 and level in wells and wells[level].shape == (2, 3):
            epsilon, sigma = wells[level]
            for name, found in ({"LIR": own} | apply_rules(epsilon, sigma, x1)).items():
                in_paper = found[0] / STRAY_FACTOR
                rows.append([T, x1, name, *found, in_paper, *(np.divide(found, own) - 1)])
    derived = ["epsilon_paper", "epsilon_deviation", "sigma_deviation"]
    return pd.DataFrame(rows, columns=["T", "x1", "rule", *columns, *derived])
