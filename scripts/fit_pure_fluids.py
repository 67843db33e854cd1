"""Refit the p_jkl of Deiters' eq. 33, and fit each fluid's parameters for each equation.

Reads data/reference/pure_fluids.csv, writes square_well_refit.csv and pure_parameters.csv beside
it, and prints the errors.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from mixlib.constants import R
from mixlib.equilibria.saturation import saturation
from mixlib.errors import RangeWarning
from mixlib.inputs import Array
from mixlib.mixture import Mixture
from mixlib.model import Model
from mixlib.models.one_fluid import OneFluid
from mixlib.models.square_well import ANISOTROPIES, TEMPERATURES, SquareWell
from mixlib.properties.critical_point import critical_point, isotherm_terms
from mixlib.properties.density import density
from mixlib.properties.derivatives import helmholtz_and_compressibility
from scripts.reference_files import read, write

# j = 1 ... 4, k = 0 ... 2 and l = 0, 1. With no j = 0, the dilute gas is the paper's own.
# Longer series fit slightly better, but their isotherms turn over at high density.
SHAPE = (5, 3, 2)
RIDGE = 1e-3  # keeps the coefficients small where the data do not fix them
SQUEEZE = 1e-3
CONSTRAINT = 30  # the weight of a critical point, against 1 for a relative error elsewhere
SIMPLE_FLUIDS = ["argon", "methane", "nitrogen", "ethane", "propane", "CF4", "isobutane", "CO2"]
OTHER_FLUIDS = {
    "square-well": ["hydrogen", "soft hydrogen", "helium"],
    "nicolas": ["hydrogen", "unconstrained methane"],
    "redlich-kwong": ["hydrogen", "methane"],
    "kolafa-nezbeda": ["hydrogen", "methane", "helium", "argon"],
}


def residuals_on(data: pd.DataFrame) -> Callable[[Model], Array]:
    """Relative errors in density and vapour pressure, by one Newton step from the true state."""
    kind, T, rho = data.kind.to_numpy(), data.T_K.to_numpy(), data.rho_mol_m3.to_numpy()
    p, modulus = 1e6 * data.p_MPa.to_numpy(), 1e6 * data.bulk_modulus_MPa.to_numpy()
    saturated, critical = kind == "saturation", kind == "critical"
    vapour = data.rho_vapour_mol_m3.to_numpy()[saturated]
    temperatures = np.r_[T, T[saturated], T[critical], T[critical]]
    densities = np.r_[rho, vapour, 0.9 * rho[critical], 1.1 * rho[critical]]
    pressures = np.r_[p, p[saturated], p[critical], p[critical]]
    Z = pressures / (densities * R * temperatures)
    rows, vapours = slice(len(T)), slice(len(T), len(T) + len(vapour))
    true_stiffness = modulus / (rho * R * T)  # ∂(ρZ)/∂ρ
    squeezed = np.outer([1, 1 + SQUEEZE], densities)
    states = np.broadcast_to(temperatures, squeezed.shape), squeezed, np.ones((*squeezed.shape, 1))

    def residuals(model: Model) -> Array:
        (a, _), (calculated, denser) = helmholtz_and_compressibility(model, *states)
        own_stiffness = (denser + (denser - calculated) / SQUEEZE)[rows]
        # Near the critical point both vanish, and the error in pressure counts instead.
        stiffness = np.maximum((true_stiffness + np.maximum(own_stiffness, 0)) / 2, Z[rows])
        gibbs = a + np.log(densities) + Z
        boiling = (gibbs[rows][saturated] - gibbs[vapours]) / (Z[vapours] - Z[rows][saturated])
        slope = np.diff((calculated / Z)[vapours.stop :])  # the critical isotherm is flat
        return np.r_[(Z - calculated)[rows] / stiffness, boiling, slope]

    return residuals


def critical_conditions(model: Model, critical: Any, share: float) -> Array:
    """Zero if the model is critical at the fluid's T and p, and at a `share` of its density.

    Holding the density too makes vapour pressures up to 16 % wrong, so the share is fitted.
    """
    T, rho = critical.T_K, share * critical.rho_mol_m3
    Z, slope, half_curvature = isotherm_terms(model, T, rho, np.ones(1))
    return np.array([Z * rho * R * T / (1e6 * critical.p_MPa) - 1, slope, 2 * half_curvature])


def second_loop(coefficients: Array) -> Array:
    """Zero if the coldest isotherm in range keeps falling between its gas and its liquid."""
    c = ANISOTROPIES[0]
    model = pure_model("square-well", np.array([1, 1, c]), coefficients)
    T, x = np.full(8, TEMPERATURES[0] / c), np.ones((8, 1))
    rho = np.linspace(0.1, 0.45, 8) * model.max_density(T, x)
    slopes = np.array([isotherm_terms(model, *state)[1] for state in zip(T, rho, x, strict=True)])
    return np.maximum(slopes + 0.2, 0)  # ∂(p/RT)/∂ρ must stay below -0.2


def pure_model(equation: str, parameters: Array, coefficients: Array | None = None) -> Model:
    """From ε/k, σ and, if it is not 1, c."""
    mixture = Mixture(parameters[:1], parameters[1:2])
    if equation == "square-well":
        return SquareWell(mixture, np.r_[parameters, 1.0][2], coefficients=coefficients)
    return OneFluid(mixture, equation)


def rows_for(data: pd.DataFrame, equation: str, fluid: str) -> pd.DataFrame:
    """Hydrogen is fitted from 100 K, as in the appendix, unless it must meet nitrogen too."""
    coldest = 100 if fluid == "hydrogen" and equation != "square-well" else 0
    return data[(data.fluid == fluid.split()[-1]) & data.T_K.ge(coldest)]


def first_guess(data: pd.DataFrame, equation: str, fluid: str) -> Array:
    """Corresponding states, or for the two quantum gases something small and weak."""
    critical = rows_for(data, equation, fluid).query("kind == 'critical'")
    if critical.empty:
        # They are spheres, with c = 1. "Soft hydrogen" lets c fall below 1, to mimic a soft core.
        return np.array([10.0, 1.9, 1.0] if fluid == "soft hydrogen" else [10.0, 1.9])
    unit = critical_point(pure_model(equation, np.ones(2), np.zeros(SHAPE)))
    sigma = np.cbrt(unit.density / critical.rho_mol_m3.item())
    guess = [critical.T_K.item() / unit.T, sigma, 1.0]
    return np.array(guess if equation == "square-well" else guess[:2])


def refit(data: pd.DataFrame, parameters: Array, coefficients: Array) -> tuple[Array, Array]:
    """Fit p_jkl together with ε, σ and c of the first simple fluids, from the given start."""
    tables = [data[data.fluid == fluid] for fluid in SIMPLE_FLUIDS[: len(parameters)]]
    errors = [residuals_on(table) for table in tables]
    points = [next(table[table.kind == "critical"].itertuples()) for table in tables]
    starts = [np.delete(parameters, 2), np.ones(len(tables)), coefficients[1:].ravel()]

    def unpack(values: Array) -> tuple[Array, Array, Array]:
        fluids, shares, series = np.split(values, np.cumsum([len(part) for part in starts[:2]]))
        fluids = np.insert(fluids, 2, 1.0).reshape(-1, 3)  # argon has c = 1
        return fluids, shares, np.r_[np.zeros(SHAPE[1] * SHAPE[2]), series].reshape(SHAPE)

    def residuals(values: Array) -> Array:
        fluids, shares, p = unpack(values)
        models = [pure_model("square-well", fluid, p) for fluid in fluids]
        each = [error(model) for error, model in zip(errors, models, strict=True)]
        critical = np.concatenate(list(map(critical_conditions, models, points, shares)))
        return np.concatenate([*each, CONSTRAINT * critical, second_loop(p), RIDGE * p.ravel()])

    fluids, _, p = unpack(least_squares(residuals, np.concatenate(starts), x_scale="jac").x)
    return fluids, p


def fit_fluid(
    data: pd.DataFrame,
    equation: str,
    fluid: str,
    coefficients: Array | None = None,
    rows: str = "p_MPa > 0",
) -> Array:
    """ε/k, σ and c, from those of the fluid's rows that the query `rows` picks."""
    errors = residuals_on(rows_for(data, equation, fluid).query(rows))
    start = first_guess(data, equation, fluid)
    found = least_squares(
        lambda values: errors(pure_model(equation, values, coefficients)),
        start,
        x_scale=start / 100,
        bounds=(start / 10, np.inf),
        ftol=1e-12,
    )
    return np.r_[found.x, 1.0][:3]


def from_critical_point(data: pd.DataFrame, equation: str, fluid: str) -> Array:
    """ε/k, σ and c = 1 that give a two-constant equation the fluid's critical T and p."""
    true = rows_for(data, equation, fluid).query("kind == 'critical'").iloc[0]
    unit = critical_point(pure_model(equation, np.ones(2)))
    depth = true.T_K / unit.T
    return np.array([depth, np.cbrt(depth * unit.p / (1e6 * true.p_MPa)), 1.0])


def fit_all(data: pd.DataFrame) -> tuple[Array, pd.DataFrame]:
    """Argon alone first; then all simple fluids at once; then the rest, with p_jkl fixed."""
    guesses = np.array([first_guess(data, "square-well", fluid) for fluid in SIMPLE_FLUIDS])
    argon, coefficients = refit(data, guesses[:1], np.zeros(SHAPE))
    simple, coefficients = refit(data, guesses * argon / guesses[0], coefficients)
    rows = [("square-well", name, *row) for name, row in zip(SIMPLE_FLUIDS, simple, strict=True)]
    for equation, fluids in OTHER_FLUIDS.items():
        rows += [(equation, f, *fit_fluid(data, equation, f, coefficients)) for f in fluids]
    rows.append(("nicolas", "methane", *from_critical_point(data, "nicolas", "methane")))
    return coefficients, pd.DataFrame(rows, columns=["equation", "fluid", "epsilon", "sigma", "c"])


def deviations(model: Model, data: pd.DataFrame) -> dict[str, float]:
    """The true errors in per cent, from solved densities and vapour pressures."""
    single, boiling = data[data.kind == "density"], data[data.kind == "saturation"]
    rho = density(model, single.T_K, 1e6 * single.p_MPa, [1.0])
    errors = {"density": 100 * np.abs(rho / single.rho_mol_m3 - 1)}
    if len(boiling):
        p = saturation(model, boiling.T_K.to_numpy(), [1.0]).p
        errors["vapour_pressure"] = 100 * np.abs(p / (1e6 * boiling.p_MPa) - 1)
    result = {f"{k}_{how}": e.agg(how) for k, e in errors.items() for how in ("mean", "max")}
    for true in data[data.kind == "critical"].itertuples():
        own = critical_point(model)
        result["critical_temperature"] = 100 * (own.T / true.T_K - 1)
        result["critical_pressure"] = 100 * (own.p / (1e6 * true.p_MPa) - 1)
        result["critical_density"] = 100 * (own.density / true.rho_mol_m3 - 1)
    return result


def main() -> None:
    warnings.simplefilter("ignore", RangeWarning)  # the errors printed below say more
    data = read("pure_fluids.csv")
    coefficients, parameters = fit_all(data)
    errors = [
        deviations(
            pure_model(equation, np.array(values), coefficients), rows_for(data, equation, f)
        )
        for equation, f, *values in parameters.itertuples(index=False)
    ]
    parameters = parameters.join(pd.DataFrame(errors).round(2))
    source = "source: fitted to pure_fluids.csv\nrecipe: python -m scripts.fit_pure_fluids"
    terms = [(*index, value) for index, value in np.ndenumerate(coefficients) if index[0]]
    write(
        "square_well_refit.csv",
        f"Refitted p_jkl for eq. 33 of Deiters (1987). They are not his.\n{source}",
        pd.DataFrame(terms, columns=["j", "k", "l", "p"]),
    )
    write(
        "pure_parameters.csv",
        f"Fitted ε/k in K, σ in Å and anisotropy c, then the fit's errors in per cent.\n{source}",
        parameters,
    )
    print(parameters.round(3).to_string(index=False))


if __name__ == "__main__":
    main()
