"""Binaries of real fluids, put together as in Deiters (1987), from the shipped pure parameters."""

from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from mixlib.inputs import choose
from mixlib.model import Model
from mixlib.models.one_fluid import OneFluid
from mixlib.models.square_well import SquareWell
from mixlib.resources import reference_rows
from mixlib.rules.deiters import DeitersRule, combine, predicted_psi

# The paper always averages ε by eq. 29, and varies only the exponent.
EXPONENTS = {
    "γ = 3": DeitersRule(3, quasichemical=True),
    "γ = 2": DeitersRule(2, quasichemical=True),
    "eq. 17": DeitersRule("square-well", density_only=True, quasichemical=True),
    "eq. 16": DeitersRule("square-well", quasichemical=True),
    "eq. 21": DeitersRule("lj-minimum", quasichemical=True),
}


@cache
def pure_parameters() -> dict[str, dict[str, list[float]]]:
    """ε/k, σ and c, by equation and fluid."""
    table: dict[str, dict[str, list[float]]] = {}
    for row in reference_rows("pure_parameters.csv"):
        values = [float(row[name]) for name in ("epsilon", "sigma", "c")]
        table.setdefault(row["equation"], {})[row["fluid"]] = values
    return table


def binary(
    epsilon: ArrayLike,
    sigma: ArrayLike,
    equation: str,
    exponent: str,
    theta: float = 1.0,
    zeta: float = 1.0,
    psi: float | None = None,
    anisotropy: ArrayLike = 1.0,
) -> Model:
    """Two fluids joined by eqs. 36-38. Without `psi`, eq. 39 predicts it."""
    mixture = combine(epsilon, sigma, theta, zeta)
    psi = predicted_psi(sigma, zeta) if psi is None else psi
    rule = replace(choose("exponent", exponent, EXPONENTS), psi=psi)
    if equation == "square-well":
        return SquareWell(mixture, anisotropy, rule=rule)
    return OneFluid(mixture, equation, rule)


def fitted_binary(
    system: str, equation: str, exponent: str, theta: float = 1.0, **parameters: float
) -> Model:
    """The same for a system such as "hydrogen + methane", with our constants for its fluids."""
    fluids = choose("equation", equation, pure_parameters())
    epsilon, sigma, c = np.transpose([choose("fluid", f, fluids) for f in system.split(" + ")])
    return binary(epsilon, sigma, equation, exponent, theta, **parameters, anisotropy=c)
