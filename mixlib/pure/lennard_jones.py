"""Equations of state fitted to simulations of the Lennard-Jones fluid."""

import warnings
from functools import cached_property, reduce
from math import factorial

import numpy as np
from scipy.ndimage import minimum_filter1d

from mixlib.errors import RangeWarning
from mixlib.inputs import Array
from mixlib.pure.fluid import PureFluid
from mixlib.resources import reference_rows

MARGIN = 1.1  # a state is far outside the trusted range once it is 10 % beyond it


def _series(weights: Array, T: Array) -> Array:
    """Σ_n weights[:, n]·T^((1 - n)/2), with the rows of the weights on a first axis."""
    powers = [np.sqrt(T).ravel()]
    factor = 1 / powers[0]
    while len(powers) < weights.shape[1]:
        powers.append(powers[-1] * factor)  # faster than pow
    return (weights @ np.array(powers)).reshape(len(weights), *np.shape(T))


def _polynomial(variable: Array, coefficients: Array) -> Array:
    """Horner's scheme, with the constant term first. Solvers would feel polyval's overhead."""
    return reduce(lambda total, coefficient: total * variable + coefficient, coefficients[::-1])


class FittedFluid(PureFluid):
    """A fit, which warns outside its range and stops before its false high-density branch."""

    name: str
    # Our own limits, not the authors'. Much colder, the isotherms grow a second loop.
    temperatures = (0.65, 6.0)
    densest = 1.2

    def max_density(self, T: Array) -> Array:
        return np.interp(np.real(T), *self._ceiling)

    @cached_property
    def _ceiling(self) -> tuple[Array, Array]:
        """Against T, the density beyond the liquid's at which the pressure starts to fall."""
        # The fall dies out in a cold liquid, and there the ceiling leaps, so the steps are small.
        T = np.union1d(np.geomspace(0.05, 500, 241), np.linspace(0.55, 0.7, 31))
        rho = np.linspace(0.85, np.minimum(0.999 * super().max_density(T), 2.5), 161)
        a = self.helmholtz(np.broadcast_to(T, rho.shape), rho)
        rising = np.diff(rho * (1 + rho * np.gradient(a, axis=0) / (rho[1] - rho[0])), axis=0) > 0
        turns = np.vstack([rising[:-2] & ~rising[1:-1], np.ones_like(T, dtype=bool)])
        ceiling = rho[turns.argmax(axis=0), np.arange(len(T))]
        return T, minimum_filter1d(ceiling, 3)  # so that interpolation errs on the low side

    def check_range(self, T: Array, rho: Array) -> None:
        coldest, hottest = self.temperatures
        outside = (coldest > T * MARGIN) | (hottest * MARGIN < T) | (rho > self.densest * MARGIN)
        if np.any(outside):
            warnings.warn(
                f"kT/ε = {T[outside].flat[0]:.3g}, Nσ³/V = {rho[outside].flat[0]:.3g} is far "
                f"outside the range of the {self.name} equation: kT/ε from {coldest:g} to "
                f"{hottest:g} and Nσ³/V up to {self.densest:g}",
                RangeWarning,
                stacklevel=4,
            )


class BenedictWebbRubin(FittedFluid):
    """The 32-term equation that Nicolas et al. and Johnson et al. fitted (Deiters, eq. 40)."""

    filename: str

    @cached_property
    def _weights(self) -> Array:
        """Columns weigh √T, 1 ... T^-5. Rows are ρ ... ρ⁸, then (1, ρ² ... ρ¹⁰)·e^(-3ρ²)."""
        weights = np.zeros((14, 12))
        for term in reference_rows(self.filename):
            value, power = float(term["x"]), int(term["rho_power"])
            column = round(3 - 2 * float(term["T_power"]))
            if term["gaussian"] == "0":
                weights[power - 2, column] += value / (power - 1)
                continue
            n = (power - 3) // 2
            for j in range(n + 1):
                weights[8 + n - j, column] += value * factorial(n) / factorial(n - j) / 6 / 3**j
        return weights

    def helmholtz(self, T: Array, rho: Array) -> Array:
        terms = _series(self._weights, T)
        plain, gaussian = terms[:8], terms[8:]
        damped = gaussian[0] - np.exp(-3 * rho**2) * _polynomial(rho**2, gaussian)
        return rho * _polynomial(rho, plain) + damped


class Nicolas(BenedictWebbRubin):
    """Nicolas, Gubbins, Streett and Tildesley, Mol. Phys. 37 (1979) 1429."""

    name, filename = "Nicolas", "nicolas_1979.csv"


class Johnson(BenedictWebbRubin):
    """Johnson, Zollweg and Gubbins, Mol. Phys. 78 (1993) 591."""

    name, filename = "Johnson", "johnson_1993.csv"


class KolafaNezbeda(FittedFluid):
    """Kolafa and Nezbeda, Fluid Phase Equilib. 100 (1994) 1."""

    name = "Kolafa-Nezbeda"
    temperatures = (0.65, 20.0)  # its hard-sphere backbone keeps it sensible when hot

    @cached_property
    def _constants(self) -> tuple[Array, float, float]:
        """Columns weigh √T, 1 ... T^-3.5. Rows are d, ΔB2, then ρ² ... ρ⁶."""
        weights, scalars = np.zeros((7, 9)), {}
        for term in reference_rows("kolafa_nezbeda_1994.csv"):
            group, value = term["group"], float(term["value"])
            if group == "C":
                weights[int(term["j"]), 3 - int(term["i"])] = value
            elif group in ("d", "dB2"):
                weights[int(group == "dB2"), 1 - int(term["i"])] = value
            else:
                scalars[group] = value
        return weights, scalars["d_ln"], scalars["gamma"]

    def _temperature_terms(self, T: Array) -> tuple[Array, Array, Array]:
        weights, logarithmic, _ = self._constants
        terms = _series(weights, T)
        return terms[0] + logarithmic * np.log(T), terms[1], terms[2:]

    def diameter(self, T: Array) -> Array:
        return self._temperature_terms(T)[0]

    def attractive_virial(self, T: Array) -> Array:
        """ΔB2/σ³: the second virial coefficient, less that of the hard cores."""
        return self._temperature_terms(T)[1]

    def helmholtz(self, T: Array, rho: Array) -> Array:
        diameter, virial, series = self._temperature_terms(T)
        eta = np.pi / 6 * diameter * diameter * diameter * rho
        void, square = 1 - eta, rho * rho
        repulsion = 5 / 3 * np.log1p(-eta) + eta * (34 + eta * (4 * eta - 33)) / (6 * void * void)
        damping = np.exp(-self._constants[2] * square)
        return repulsion + damping * rho * virial + square * _polynomial(rho, series)
