"""The cost of importing mixlib, and of many pressures beside a loop over teqp."""

import subprocess
import sys

import numpy as np
import teqp

import mixlib
from benchmarks.isotherm import median_times
from mixlib.constants import PER_CUBIC_ANGSTROM, R
from mixlib.inputs import Array
from mixlib.rules.one_fluid import van_der_waals

MIXTURE = mixlib.Mixture([119.8, 167.0], [3.405, 3.633])


def import_time(statement: str) -> float:
    """Seconds that a statement takes in a fresh Python that has imported numpy and scipy."""
    program = (
        f"import numpy, scipy, time; start = time.perf_counter(); {statement}; "
        "print(time.perf_counter() - start)"
    )
    return min(float(subprocess.check_output([sys.executable, "-c", program])) for _ in range(5))


def states(count: int) -> tuple[Array, Array, Array]:
    random = np.random.default_rng(0)
    x1 = random.uniform(size=count)
    return random.uniform(150, 400, count), random.uniform(0, 3e4, count), np.c_[x1, 1 - x1]


def with_teqp(T: Array, rho: Array, x: Array) -> Array:
    """teqp has the pure fluid only. The mixing rule is applied in numpy, outside the loop."""
    fluid, pure = teqp.make_model({"kind": "LJ126_KolafaNezbeda1994", "model": {}}), np.ones(1)
    epsilon, sigma = van_der_waals(MIXTURE, T, rho, x)
    reduced = zip(
        (T / epsilon).tolist(), (rho * PER_CUBIC_ANGSTROM * sigma**3).tolist(), strict=True
    )
    return rho * R * T * (1 + np.array([fluid.get_Ar01(*state, pure) for state in reduced]))


def main() -> None:
    print(f"import mixlib: {1e3 * import_time('import mixlib'):.1f} ms")
    first_use = import_time("from mixlib import Mixture, OneFluid, pressure")
    print(f"  with Mixture, OneFluid and pressure loaded: {1e3 * first_use:.0f} ms")
    model, few, many = mixlib.OneFluid(MIXTURE), states(100_000), states(1_000_000)
    np.testing.assert_allclose(mixlib.pressure(model, *few), with_teqp(*few), rtol=1e-6, atol=1)
    ours, theirs, tenfold = median_times(
        lambda: mixlib.pressure(model, *few),
        lambda: with_teqp(*few),
        lambda: mixlib.pressure(model, *many),
        repeats=5,
    )
    print(
        f"100,000 Kolafa-Nezbeda pressures: {ours:.0f} ms, against {theirs:.0f} ms "
        f"for a loop over teqp ({theirs / ours:.1f} times as fast; target: 6)\n"
        f"  ten times the states take {tenfold / ours:.1f} times as long"
    )


if __name__ == "__main__":
    main()
