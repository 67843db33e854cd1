"""Write data/reference/hydrogen_methane.csv and hydrogen_nitrogen.csv. Needs CoolProp.

Deiters (1987) plots measured phase boundaries but prints none. These stand in for them.
CoolProp's own flash often fails at such pressures, so each isotherm is followed from the pure
liquid on CoolProp's fugacities.
"""

import CoolProp
import numpy as np
import pandas as pd
from scipy.optimize import root

from mixlib.inputs import Array
from scripts.reference_files import write

SYSTEMS = {"Methane": [91.5, 100.0, 130.0, 170.0], "Nitrogen": [63.2, 77.0, 90.0, 110.0]}
# Tie lines lie at these fractions of the way from the vapour pressure to the critical pressure.
FRACTIONS = [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]


class Isotherm:
    """A tie line is the logarithms of the four partial densities, liquid first."""

    def __init__(self, solvent: str, T: float) -> None:
        self.T = T
        self.state = CoolProp.AbstractState("HEOS", f"Hydrogen&{solvent}")
        self.state.specify_phase(CoolProp.iphase_gas)  # any phase: it only turns the flash off
        pure = CoolProp.AbstractState("HEOS", solvent)
        pure.update(CoolProp.QT_INPUTS, 0, T)
        self.vapour_pressure = pure.p()
        vapour = pure.saturated_vapor_keyed_output(CoolProp.iDmolar)
        self.guess = np.log([10.0, pure.rhomolar(), 100.0, vapour])

    def phase(self, logs: Array) -> tuple[float, float, Array]:
        """Pressure, hydrogen fraction and the logarithms of the fugacities."""
        densities = np.exp(logs)
        self.state.set_mole_fractions(densities / densities.sum())
        self.state.update(CoolProp.DmolarT_INPUTS, densities.sum(), self.T)
        # μ_i/RT stays finite where a trial liquid has a negative pressure, and ln f_i does not.
        potentials = np.array([self.state.chemical_potential(i) for i in range(2)])
        thermal = self.state.gas_constant() * self.T
        return self.state.p(), densities[0] / densities.sum(), potentials / thermal

    def solve(self, guess: Array, *, p: float | None = None, gap: float = 0.0) -> Array:
        """The tie line at the pressure `p`, or else the one with y1 - x1 = `gap`."""

        def residuals(logs: Array) -> list[float]:
            (p1, x1, mu1), (p2, y1, mu2) = self.phase(logs[:2]), self.phase(logs[2:])
            return [*(mu1 - mu2), (p1 - p2) / 1e7, y1 - x1 - gap if p is None else p2 / p - 1]

        found = root(residuals, guess, tol=1e-12)
        if not np.abs(found.fun).max() < 1e-9 or self.describe(found.x)[2] < 1e-3:
            raise RuntimeError(f"no tie line at T = {self.T} K, p = {p} Pa, gap = {gap}")
        return found.x

    def describe(self, logs: Array) -> tuple[float, float, float]:
        """p, x1 and y1 - x1."""
        (_, x1, _), (p, y1, _) = self.phase(logs[:2]), self.phase(logs[2:])
        return p, x1, y1 - x1

    def rows(self) -> list[tuple[float, float, float, float]]:
        """Tie lines in rising pressure, and last the critical point."""
        path = [self.solve(self.guess, p=self.vapour_pressure + 1e5)]
        # Step in pressure until the envelope has narrowed by a third, then in its width.
        while (now := self.describe(path[-1]))[2] > max(self.describe(s)[2] for s in path) / 1.5:
            path.append(self.solve(path[-1], p=1.02 * now[0]))
        for gap in np.linspace(now[2], 0.01, 60)[1:]:
            path.append(self.solve(2 * path[-1] - path[-2], gap=gap))
        p, x1, gaps = np.array([self.describe(logs) for logs in path]).T
        # Near a critical point, p and the mid-point are smooth in the square of the width.
        top, middle = np.polyfit(gaps[-6:] ** 2, np.c_[p, x1 + gaps / 2][-6:], 2)[-1]
        rows = []
        for fraction in FRACTIONS:
            target = float(f"{self.vapour_pressure + fraction * (top - self.vapour_pressure):.3g}")
            _, x, gap = self.describe(self.solve(path[np.abs(p - target).argmin()], p=target))
            rows.append((self.T, target / 1e6, x, x + gap))
        return [*rows, (self.T, round(top / 1e6, 2), middle, middle)]


def boundaries(solvent: str) -> pd.DataFrame:
    rows = [row for T in SYSTEMS[solvent] for row in Isotherm(solvent, T).rows()]
    return pd.DataFrame(rows, columns=["T_K", "p_MPa", "x1", "y1"]).round(5)


def main() -> None:
    for solvent in SYSTEMS:
        header = f"""system: hydrogen (1) + {solvent.lower()} (2)
            A stand-in for measurements: phase boundaries calculated, not measured.
            source: the equation of Beckmüller et al. (2021), in CoolProp {CoolProp.__version__}
            recipe: python -m scripts.stand_in_boundaries
            Each isotherm ends on its critical point, where x1 = y1. Solids are ignored."""
        write(f"hydrogen_{solvent.lower()}.csv", header, boundaries(solvent))


if __name__ == "__main__":
    main()
