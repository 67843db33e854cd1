"""Fit the constant of `SizeCorrected`, and try to derive it: python -m scripts.fit_size_correction

The fit minimises the sum of the mean absolute errors in Z and U/NkT on the simulated grid. That
is the criterion by which `TruePacking` was chosen.

The derivation uses no simulation. To first order in 1/T, the attraction is an integral of each
pair's potential over the Percus–Yevick g_ij(r) of the hard cores. The one-fluid step puts a pure
fluid's g(r) in its place, at the same packing fraction. The derived term is the difference.

Every error printed here is on the states of the fit, which favours the fitted term.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from mixlib.inputs import Array
from mixlib.mixture import Mixture, pair_sum
from mixlib.models.size_corrected import SizeCorrected
from mixlib.models.true_packing import FLUID
from mixlib.rules.one_fluid import van_der_waals
from mixlib.simulate import shipped
from mixlib.simulate.comparison import STATE, predict
from mixlib.structure.percus_yevick import radial_distribution

FITTED = ["Z", "U"]
MINIMUM = 2 ** (1 / 6)  # of the potential, in σ
REACH = 5.0  # in σ; beyond it g(r) is taken as 1, in the mixture and the pure fluid alike
STEP = 1e-3  # of the central differences in ln ρ and ln T

# Where the attraction starts, in σ. None is at the cores' contact, with −ε out to the minimum.
SPLITS = {"Barker–Henderson": 1.0, "Weeks–Chandler–Andersen": None}


def with_strength(strength: float, mixture: Mixture) -> SizeCorrected:
    model = SizeCorrected(mixture)
    model.strength = strength
    return model


def uncorrected(states: pd.DataFrame) -> pd.DataFrame:
    """Z and U/NkT of the rule without its last term."""
    return predict(partial(with_strength, 0.0), states)[FITTED]


def unit_term(states: pd.DataFrame) -> pd.DataFrame:
    """What the last term adds to Z and U/NkT if c = 1."""
    return predict(partial(with_strength, 1.0), states)[FITTED] - uncorrected(states)


def best_multiple(term: pd.DataFrame, target: pd.DataFrame) -> float:
    """The c with the least Σ|c·term − target|, which is a weighted median of target/term."""
    terms, targets = term.to_numpy().ravel(), target.to_numpy().ravel()
    if np.isnan(terms + targets).any():
        raise ValueError("the fit needs Z and U at every state, but some are missing")
    acts = terms != 0
    ratios = targets[acts] / terms[acts]
    return float(np.quantile(ratios, 0.5, weights=abs(terms[acts]), method="inverted_cdf"))


def fit(states: pd.DataFrame) -> float:
    return best_multiple(unit_term(states), states[FITTED] - uncorrected(states))


def simulated_grid() -> pd.DataFrame:
    grid = shipped.results("grid")
    return grid.assign(U=grid["u"] / grid["T"])


def attraction_integrals(
    sigma: Array, diameters: Array, x: Array, eta: float, start: float | None
) -> Array:
    """∫ g_ij·(u_ij/ε_ij)·s² ds for each pair, where s = r/σ_ij."""
    nodes, weights = np.polynomial.legendre.leggauss(100)
    pair_sigma = np.add.outer(sigma, sigma) / 2
    contact = np.add.outer(diameters, diameters) / 2 / pair_sigma
    first = contact if start is None else np.maximum(contact, start)
    edges = np.stack(np.broadcast_arrays(first, MINIMUM, REACH))  # [edge, i, j]
    half_widths = np.diff(edges, axis=0) / 2
    s = edges[:-1] + np.multiply.outer(nodes + 1, half_widths)  # [node, interval, i, j]
    potential = 4 * (s**-12 - s**-6)
    if start is None:
        potential = np.where(s < MINIMUM, -1, potential)
    g = np.einsum("nkijij->nkij", radial_distribution(s * pair_sigma, diameters, x, eta))
    return np.einsum("n,nkij->ij", weights, half_widths * g * potential * s**2)


def lost_attraction(mixture: Mixture, x: Array, start: float | None, T: float, rho: float) -> float:
    """The mixture's first-order A/NkT, less the one fluid's. All is reduced by species 1."""
    diameters = mixture.sigma * FLUID.diameter(T / mixture.epsilon)
    eta = np.pi / 6 * rho * x @ diameters**3
    mixed = attraction_integrals(mixture.sigma, diameters, x, eta, start)
    epsilon, _ = van_der_waals(mixture, np.array(T), np.array(rho), x)
    one = np.ones(1)
    pure = attraction_integrals(one, FLUID.diameter(one * T / epsilon), one, eta, start)
    strengths = mixture.epsilon_ij * mixture.sigma_ij**3
    return float(2 * np.pi * rho / T * pair_sum(x, strengths * (mixed - pure)))


def logarithmic_slope(function: Callable[[float], float], value: float) -> float:
    return (function(value * (1 + STEP)) - function(value * (1 - STEP))) / (2 * STEP)


def derived_term(states: pd.DataFrame, start: float | None) -> pd.DataFrame:
    """What the lost attraction adds to Z and U/NkT."""
    rows = []
    for size, energy, x1, T, rho in states[STATE].to_numpy(float):
        mixture = Mixture([1, energy], [1, size])
        lost = partial(lost_attraction, mixture, np.array([x1, 1 - x1]), start)
        Z = logarithmic_slope(partial(lost, T), rho)
        U = -logarithmic_slope(partial(lost, rho=rho), T)
        rows.append([Z, U])
    return pd.DataFrame(rows, states.index, FITTED)


def main() -> None:
    grid = simulated_grid()
    strength = fit(grid)
    print(f"c = {strength:.3f} from {len(grid)} states; the library has {SizeCorrected.strength}")
    unit = unit_term(grid)
    missing = grid[FITTED] - uncorrected(grid)
    print(f"  by least squares: {np.vdot(unit, missing) / np.vdot(unit, unit):.2f}")
    for size in sorted(set(grid["size_ratio"]) - {1}):
        print(f"  without size ratio {size:g}: {fit(grid[grid['size_ratio'] != size]):.2f}")

    terms = {"none": 0 * unit, "fitted": strength * unit}
    for name, start in SPLITS.items():
        terms[f"derived, {name}"] = derived_term(grid, start)
    table = pd.DataFrame({name: (term - missing).abs().mean() for name, term in terms.items()}).T
    table["nearest c"] = [best_multiple(unit, term) for term in terms.values()]
    print("\nMean absolute errors in Z and U/NkT on the grid, with each last term")
    print(table.to_string(float_format="{:.3f}".format))


if __name__ == "__main__":
    main()
