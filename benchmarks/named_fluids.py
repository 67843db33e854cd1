"""How far is a fluid by name from its reference equation? Prints the table of docs/library.md.

Run: python -m benchmarks.named_fluids
"""

import warnings
from collections.abc import Callable

import numpy as np

import mixlib
from mixlib import Mixture, OneFluid
from mixlib.fluid_table import reference_states, require_fluid
from mixlib.inputs import Array
from scripts.reference_files import read

GASES = read("fluid_supercritical.csv").groupby("fluid")
OTHERS: list[Callable[[Mixture], mixlib.Model]] = [
    lambda mixture: OneFluid(mixture, "johnson"),
    lambda mixture: OneFluid(mixture, "nicolas"),
    lambda mixture: OneFluid(mixture, "redlich-kwong"),
    mixlib.HardSphereExpansion,
    mixlib.LocalComposition,
    mixlib.PracticalEquation,
    mixlib.SquareWell,
]
ROWS: dict[str, Callable[[str], list[mixlib.Model]]] = {
    "Default": lambda name: [OneFluid(Mixture.of(name))],
    '`match="critical"`': lambda name: [OneFluid(Mixture.of(name, match="critical"))],
    "Other equations": lambda name: [build(Mixture.of(name)) for build in OTHERS],
    "Peng–Robinson": lambda name: [mixlib.PengRobinson.of(name)],
}


def errors(model: mixlib.Model, name: str) -> Array:
    """The mean errors in vapour pressure, the two densities, Tc and pc, in per cent."""
    fluid, gas = require_fluid(name), GASES.get_group(name)
    T, p, rho = reference_states()[name]
    liquid, critical = mixlib.saturation(model, T), mixlib.critical_point(model)
    ratios = [
        liquid.p / p,
        liquid.liquid_density / rho,
        mixlib.density(model, gas["T"], gas["p"], [1]) / gas["rho"],
        critical.T / fluid.Tc,
        critical.p / (1e6 * fluid.pc),
    ]
    return np.array([100 * np.mean(np.abs(ratio - 1)) for ratio in ratios])


def main() -> None:
    warnings.simplefilter("ignore", mixlib.MixlibWarning)
    print("| Model | Vapour pressure | Liquid density | Gas density | Tc | pc |")
    print("|---|" + "--:|" * 5)
    for row, models in ROWS.items():
        found = [errors(model, name) for name in map(str, GASES.groups) for model in models(name)]
        print(f"| {row} |", " | ".join(f"{error:.1f}" for error in np.max(found, axis=0)), "|")


if __name__ == "__main__":
    main()
