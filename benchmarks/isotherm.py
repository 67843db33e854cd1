"""One isotherm of hydrogen + methane beside teqp's, and the other equilibrium solvers."""

import time
from collections.abc import Callable

import numpy as np
import teqp

import mixlib
from mixlib import PengRobinson

CONSTANTS = [33.145, 190.564], [1.2964e6, 4.5992e6], [-0.219, 0.011]  # Tc, pc and ω
T, P_MAX = 150.0, 1e8


def median_times(*jobs: Callable[[], object], repeats: int) -> list[float]:
    """CPU time in ms. The jobs take turns, so that a busy machine slows them all alike."""
    times = np.empty((repeats + 1, len(jobs)))
    for row in times:
        for column, job in enumerate(jobs):
            start = time.process_time()
            job()
            row[column] = time.process_time() - start
    return (1e3 * np.median(times[1:], axis=0)).tolist()


def main() -> None:
    model, other = PengRobinson(*CONSTANTS), teqp.canonical_PR(*CONSTANTS)
    methane = teqp.canonical_PR(*(values[1:] for values in CONSTANTS))
    options = teqp.TVLEOptions()
    options.calc_criticality = options.terminate_unstable = True  # stop at the critical point

    def trace() -> list[dict[str, float]]:
        liquid, vapour = (np.array([0, rho]) for rho in methane.superanc_rhoLV(T))
        return other.trace_VLE_isotherm_binary(T, liquid, vapour, options)

    (branch,), points = mixlib.isotherm(model, T, P_MAX), trace()
    ours, theirs = median_times(lambda: mixlib.isotherm(model, T, P_MAX), trace, repeats=30)
    print(f"Peng-Robinson isotherm of H2 + CH4 at {T:g} K")
    print(f"  mixlib {ours:6.1f} ms, {len(branch.p)} points, to {branch.p[-1] / 1e6:.5f} MPa")
    print(
        f"  teqp   {theirs:6.1f} ms, {len(points)} points, to {points[-1]['pL / Pa'] / 1e6:.5f} MPa"
    )
    print(f"  ratio  {ours / theirs:6.1f} (target: at most 6)")

    simple = mixlib.OneFluid(mixlib.Mixture([120, 60], [3.4, 3.4]))
    immiscible = mixlib.OneFluid(mixlib.Mixture([120, 120], [3.4, 3.4], k12=0.25))
    x = np.column_stack([branch.x, 1 - branch.x])[1:101]
    data = {"T": T, "p": branch.p[1:101], "x1": branch.x[1:101], "y1": branch.y[1:101]}
    jobs: dict[str, Callable[[], object]] = {
        "Kolafa-Nezbeda isotherm, one branch": lambda: mixlib.isotherm(simple, 120, P_MAX),
        "Kolafa-Nezbeda isotherm, three branches": lambda: mixlib.isotherm(immiscible, 120, P_MAX),
        "Peng-Robinson flash": lambda: mixlib.flash(model, T, 1e7, [0.5, 0.5]),
        "Peng-Robinson, 100 bubble points": lambda: mixlib.bubble_point(model, T, x),
        "Peng-Robinson critical lines": lambda: mixlib.critical_lines(model, P_MAX),
        "Peng-Robinson, k12 fitted to 100 tie lines": lambda: mixlib.fit(
            lambda k12: PengRobinson(*CONSTANTS, k12), {"k12": 0.1}, data
        ),
    }
    for name, cost in zip(jobs, median_times(*jobs.values(), repeats=5), strict=True):
        print(f"{name:44}{cost:6.0f} ms")


if __name__ == "__main__":
    main()
