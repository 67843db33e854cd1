"""The fits behind Figs. 3-8 of Deiters (1987), on the shipped stand-in data."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd

from mixlib.fitting.least_squares import fit
from mixlib.model import Model
from mixlib.models.fitted_binary import fitted_binary
from mixlib.resources import data_path


@dataclass(frozen=True)
class Case:
    """What one set of θ, ζ and ψ is fitted to. Every rule gets the same rows and weights."""

    exponents: tuple[str, ...] = ("γ = 3", "eq. 16")
    system: str = "hydrogen + methane"
    equation: str = "square-well"
    temperatures: tuple[float, ...] = (100, 130, 170)
    starts: tuple[tuple, ...] = ((1, 1, 1),)  # θ, ζ and ψ, or fewer. Eq. 39 predicts a missing ψ.
    critical: float = 1  # the weight of a critical point, against 1 for a tie line

    def points(self) -> pd.DataFrame:
        """Tie lines and critical points, as `fit` takes them."""
        name = f"hydrogen_{self.system.split()[-1]}.csv"
        rows = pd.read_csv(data_path("reference", name), comment="#")
        rows = rows.assign(T=rows.T_K, p=1e6 * rows.p_MPa, critical=rows.x1 == rows.y1)
        return rows[rows["T"].isin(self.temperatures)]

    def builder(self, exponent: str) -> Callable[..., Model]:
        return partial(fitted_binary, self.system, self.equation, exponent)

    def refit(self, build: Callable[..., Model]) -> dict[str, float]:
        """The parameters of `build`, from the start that ends best."""
        rows = self.points() if self.critical else self.points().query("not critical")
        weights = np.where(rows.critical, self.critical, 1)
        starts = [dict(zip(["theta", "zeta", "psi"], each, strict=False)) for each in self.starts]
        fits = [fit(build, start, rows, weights=weights) for start in starts]
        return min(fits, key=lambda found: found.cost).parameters


class Anchored(Case):
    """A case without data, whose one point is our choice. Its x1 only says where to look."""

    def points(self) -> pd.DataFrame:
        return pd.DataFrame({"T": self.temperatures, "p": 100e6, "x1": 0.63, "critical": True})


FOUR = ("γ = 3", "γ = 2", "eq. 17", "eq. 16")
CASES = {
    "Fig. 3": Case(FOUR),
    "soft hydrogen": Case(system="soft hydrogen + methane"),
    "tie lines alone": Case(critical=0),
    "soft hydrogen, tie lines alone": Case(system="soft hydrogen + methane", critical=0),
    "doubled weight": Case(critical=2),
    "100 K alone": Case(("γ = 3",), temperatures=(100,)),
    "Fig. 4": Case(FOUR, starts=((1, 1),)),
    "Fig. 5": Case(
        ("γ = 3", "γ = 2", "eq. 16"),
        "hydrogen + nitrogen",
        temperatures=(63.2, 77, 90, 110),
        starts=((1, 1, 1), (1.2, 1, 0.9)),  # a second split at 63.2 K makes several minima
    ),
    "Fig. 6": Anchored(system="CF4 + isobutane", temperatures=(223,), starts=((1,),)),
    "Fig. 7": Case(("γ = 3", "eq. 21"), equation="nicolas"),
    "Fig. 7, second methane": Case(
        ("γ = 3", "eq. 21"), "hydrogen + unconstrained methane", "nicolas"
    ),
    "Fig. 8": Case(equation="redlich-kwong"),
}


@cache
def parameters(case: str, exponent: str, refit: bool = False) -> dict[str, float]:
    """θ, ζ and ψ as stored, or fitted afresh."""
    if refit:
        return CASES[case].refit(CASES[case].builder(exponent))
    stored = pd.read_csv(data_path("reference", "deiters_fits.csv"), comment="#", index_col=[0, 1])
    return stored.loc[case, exponent].dropna().to_dict()


@cache
def fitted_model(case: str, exponent: str, refit: bool = False) -> Model:
    return CASES[case].builder(exponent)(**parameters(case, exponent, refit))


def misses(model: Model, case: str) -> pd.DataFrame:
    """Residuals on a case's points: x1 and y1 of a tie line, ln p and x1 of a critical point."""
    points = CASES[case].points()
    return pd.DataFrame(fit(lambda: model, {}, points).residuals, points.index)
