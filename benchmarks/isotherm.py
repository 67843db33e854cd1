"""One isotherm of hydrogen + methane beside teqp's."""

import time
from collections.abc import Callable

import numpy as np
import teqp

import mixlib
from mixlib import PengRobinson

CONSTANTS = [33.145, 190.564], [1.2964e6, 4.5992e6], [-0.219, 0.011]  # Tc, pc and ω
T, P_MAX = 150.0, 1e8


def median_times(*jobs: Callable[[], object], repeats: int) -> list[float]:
    """Elapsed ms. The jobs take turns, so that a busy machine slows them all alike.

    CPU time would count numpy's idle BLAS threads, which spin while they wait.
    """
    times = np.empty((repeats + 1, len(jobs)))
    for row in times:
        for column, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            row[column] = time.perf_counter() - start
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
    print(f"  ratio  {ours / theirs:6.1f} (target: at most 8)")


if __name__ == "__main__":
    main()
