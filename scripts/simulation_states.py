"""Write the states.csv of each folder in data/simulated: python -m scripts.simulation_states"""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

FOLDER = Path(__file__).parents[1] / "data" / "simulated"
Row = dict[str, Any]


def state(size: float, energy: float, x1: float, T: float, rho: float, **labels: Any) -> Row:
    return {"size_ratio": size, "energy_ratio": energy, "x1": x1, "T": T, "rho": rho} | labels


def one_fluid(size: float, energy: float, x1: float) -> tuple[float, float]:
    """The van der Waals ε and σ³. They only place the states; no result depends on them."""
    weights = np.array([x1**2, 2 * x1 * (1 - x1), (1 - x1) ** 2])
    volumes = weights * np.array([1, (1 + size) / 2, size]) ** 3
    return volumes @ [1, energy**0.5, energy] / volumes.sum(), volumes.sum()


def mansoori_ely() -> Iterator[Row]:
    for series, size, energy, x1, T, densities in [
        ("density", 1.5, 1.5, 0.5, 3.0, (0.8, 0.6, 0.4, 0.2)),
        ("energy", 1, 2, 0.5, 2.0, (0.75,)),
        ("size", 2, 1, 0.5, 2.0, (0.75,)),
        ("mild", 1.1, 1.4, 0.5, 1.2, (0.75,)),
        ("pure", 1, 1, 1, 2.0, (0.8, 0.6, 0.4, 0.2)),
    ]:
        for density in densities:
            rho = density / one_fluid(size, energy, x1)[1]
            yield state(size, energy, x1, T, rho, series=series, density=density)


def hu_state(figure: str, at: float, x1: float, epsilon1: float = 1, cube: float = 1) -> Row:
    """From their units (species 2; kT = 1.2 ε22; ρ Σ x σ³ = 0.7; cube = σ12³) into ours."""
    sigma1 = 2 * cube ** (1 / 3) - 1
    rho = 0.7 / (x1 + (1 - x1) / sigma1**3)
    return state(1 / sigma1, 1 / epsilon1, x1, 1.2 / epsilon1, rho, k12=0, figure=figure, at=at)


def hu_small_box() -> Iterator[Row]:
    for x1 in (0, 0.125, 0.25, 0.375, 0.5, 0.75, 1):
        yield hu_state("3", x1, x1, epsilon1=2)


def hu_staged() -> Iterator[Row]:
    for x1 in (0, 0.25, 0.5, 0.75, 1):
        yield hu_state("6 and 7", x1, x1, cube=1.5)
    for cube in (1.25, 1.5, 1.75, 2):
        yield hu_state("8", cube, 0, cube=cube)


def hu() -> Iterator[Row]:
    for cross in (1.0, 1.2, 2**0.5, 1.6, 1.8, 2.0):
        T = 120 / 119.8 * 2**0.5
        yield state(1, 2, 0.5, T, 0.75, k12=1 - cross / 2**0.5, figure="2", at=cross)
    yield from hu_small_box()
    for cross in (0.1, 0.25, 0.5, 1, 1.5, 2):
        yield hu_state("4", cross, 0, epsilon1=cross**2)
    for cube in (0.3, 0.5, 0.75, 1, 1.5, 2, 2.5):
        yield hu_state("5", cube, 0.5, cube=cube)
    for x1 in (0, 0.25, 0.5, 0.75, 1):
        yield hu_state("6 and 7", x1, x1, cube=1.5)
    for cube in (0.2, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2):
        yield hu_state("8", cube, 0, cube=cube)


def mansoori_ali() -> Iterator[Row]:
    for T, densities in [
        (0.75, (0.82, 0.85)),
        (1.15, (0.05, 0.65, 0.75, 0.85, 0.92)),
        (1.35, (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)),
        (2.74, (0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 1.0)),
    ]:
        for rho in densities:
            yield state(1, 1, 1, T, rho)


def deiters() -> Iterator[Row]:
    """A hot isotherm, and isochores down from it in even steps of 1/T."""
    for size, energy, hot, table in [(1.25, 2.5, 600, 400), (1.5, 3.5, 800, 500)]:
        middle = 2 / (1 / hot + 1 / table)
        path: list[tuple[float, ...]] = [(hot, step / 10) for step in range(1, 10)]
        path += list(itertools.product((middle, table), (0.3, 0.6, 0.9)))
        path += [(2 / (1 / 400 + 1 / 300), 0.9), (300, 0.9)] if table == 400 else []
        for kelvin, density in path:
            rho = density / one_fluid(size, energy, 0.5)[1]
            yield state(size, energy, 0.5, kelvin / 119.8, rho, kelvin=kelvin, density=density)


def grid() -> Iterator[Row]:
    """Every size ratio with every energy ratio at six densities; composition and T take turns."""
    fractions = (0.25, 0.5, 0.75, 0.9)
    levels = {0.1: (1.7, 3), 0.3: (2, 3), 0.45: (1.8, 3), 0.6: (1.6, 2.5), 0.72: (1.3, 2)}
    levels |= {0.82: (1.1, 2)}
    for k, (density, temperatures) in enumerate(levels.items()):
        for i, size in enumerate((1, 1.25, 1.5, 1.75, 2)):
            for j, energy in enumerate((0.5, 1, 2, 3)):
                energy = 1.5 if size == energy == 1 else energy  # not a pure fluid
                x1 = fractions[(i + j + k) % 4]
                epsilon, volume = one_fluid(size, energy, x1)
                reduced = temperatures[(i + j // 2 + k // 2) % 2]
                T, rho = round(reduced * epsilon, 2), float(f"{density / volume:.4g}")
                yield state(size, energy, x1, T, rho, density=density, temperature=reduced)


SETS = {
    "deiters_1987": deiters,
    "grid": grid,
    "hu_1983": hu,
    "hu_1983_small_box": hu_small_box,
    "hu_1983_staged": hu_staged,
    "mansoori_ali_1974": mansoori_ali,
    "mansoori_ely_1985": mansoori_ely,
}

if __name__ == "__main__":
    for name, rows in SETS.items():
        (FOLDER / name).mkdir(parents=True, exist_ok=True)
        pd.DataFrame(rows()).to_csv(FOLDER / name / "states.csv", index=False, float_format="%.7g")
