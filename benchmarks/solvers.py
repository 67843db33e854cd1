"""Every public solver on Peng-Robinson, beside a Python loop over feos, as one Markdown table.

The times are milliseconds, with the ratio to feos in brackets. The mixtures are methane +
propane, and nitrogen + methane to butane, at random compositions, 180 to 260 K or 0.2 to 3 MPa.
Liquids' properties are taken colder and at higher pressures. Rows without an answer are timed too.
feos tests no stability, except in its flash, and is given a starting temperature. `flash` is called
in a loop. `fit` finds k12 from 100 tie lines.

Run it alone as `python -m benchmarks.solvers [SEED [SOLVER ...]]`. It needs the `reference` extra.
"""

import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

import mixlib
from benchmarks.isotherm import median_times
from mixlib.fluid_table import named_fluids
from mixlib.inputs import Array

MIXTURES = ["methane", "propane"], ["nitrogen", "methane", "ethane", "propane", "butane"]
SEED = 1414
MANY = 1000
SINGLES = 15  # the time of one state is the median over so many
# A solver's name, its call on any rows of the states, and feos's call on one row.
Job = tuple[str, Callable[[Any], object], Callable[[int], object] | None]


def feos_model(names: list[str]) -> Any:
    import feos

    records = []
    for fluid in named_fluids(names):
        constants = {"tc": fluid.Tc, "pc": 1e6 * fluid.pc, "acentric_factor": fluid.omega}
        records.append(feos.PureRecord(feos.Identifier(name=fluid.name), 1.0, **constants))
    return feos.EquationOfState.peng_robinson(feos.Parameters.from_records(records))


def jobs(names: list[str], seed: int) -> tuple[list[Job], list[Job]]:
    """The solvers that take rows of states, and those that give one whole result."""
    from feos import PhaseDiagram, PhaseEquilibrium, State
    from si_units import KELVIN, METER, MOL, PASCAL

    model, eos, heavy = mixlib.PengRobinson.of(*names), feos_model(names), feos_model(names[-1:])
    random, last = np.random.default_rng(seed), len(names) - 1
    T: Any = random.uniform(180, 260, MANY)
    p: Any = random.uniform(2e5, 3e6, MANY)
    x = random.dirichlet(np.full(len(names), 2), MANY)
    cold, high = T / 3 + 20, p + 3e6  # where every species is a liquid
    rho = mixlib.density(model, cold, high, x)
    pure = np.eye(len(names))[last]
    start = [0.7 * each * KELVIN for each in x @ model.Tc]  # feos needs a guess of T
    K, Pa = [each * KELVIN for each in T], [each * PASCAL for each in p]

    def ours(name: str, *states: Array, **options: Any) -> tuple[str, Callable[[Any], object]]:
        solver = getattr(mixlib, name)
        return name, lambda rows: solver(model, *(each[rows] for each in states), **options)

    def state(i: int) -> Any:
        return State(eos, K[i], pressure=Pa[i], composition=x[i])

    def liquid(i: int) -> Any:
        given = {"pressure": high[i] * PASCAL, "density_initialization": "liquid"}
        return State(eos, cold[i] * KELVIN, composition=x[i], **given)

    def dense(i: int) -> Any:
        return State(eos, cold[i] * KELVIN, density=rho[i] * MOL / METER**3, composition=x[i])

    def flashes(rows: Any) -> list:
        return [mixlib.flash(model, T[i], p[i], x[i]) for i in np.atleast_1d(np.arange(MANY)[rows])]

    bubble, dew, nan = PhaseEquilibrium.bubble_point, PhaseEquilibrium.dew_point, {"errors": "nan"}
    by_rows: list[Job] = [
        (*ours("pressure", cold, rho, x), lambda i: dense(i).pressure()),
        (*ours("chemical_potentials", cold, rho, x), lambda i: dense(i).ln_phi()),
        (*ours("residual_energy", cold, rho, x), None),
        (*ours("kirkwood_buff", cold, rho, x, **nan), None),
        (*ours("density", T, p, x), state),
        (*ours("fugacity_coefficients", T, p, x), lambda i: state(i).ln_phi()),
        (
            *ours("activity_coefficients", cold, high, x),
            lambda i: liquid(i).ln_symmetric_activity_coefficient(),
        ),
        (*ours("excess", cold, high, x), None),
        (*ours("saturation", T, x=pure), lambda i: PhaseEquilibrium.pure(heavy, K[i])),
        (
            *ours("henry_constant", T, solute=0, solvent=last),
            lambda i: State.henrys_law_constant(eos, K[i], pure),
        ),
        (*ours("bubble_point", T, x, **nan), lambda i: bubble(eos, K[i], x[i])),
        (*ours("dew_point", T, x, **nan), lambda i: dew(eos, K[i], x[i])),
        (*ours("bubble_temperature", p, x, **nan), lambda i: bubble(eos, Pa[i], x[i], start[i])),
        (*ours("dew_temperature", p, x, **nan), lambda i: dew(eos, Pa[i], x[i], start[i])),
        ("flash", flashes, lambda i: state(i).tp_flash()),
    ]
    whole: list[Job] = [
        (
            "critical_point",
            lambda _: mixlib.critical_point(mixlib.PengRobinson.of(*names), pure),
            lambda _: State.critical_point_pure(heavy),
        )
    ]
    if len(names) == 2:
        diagram = partial(PhaseDiagram.binary_vle, eos, npoints=100)  # about as many as ours
        lines = mixlib.bubble_point(model, T[:100], 0.5 * x[:100] + [0, 0.5])
        data = {"T": lines.T, "p": lines.p, "x1": lines.x[:, 0], "y1": lines.y[:, 0]}
        build = partial(mixlib.PengRobinson.of, *names)
        whole += [
            ("isotherm", lambda i: mixlib.isotherm(model, T[i], 2e7), lambda i: diagram(K[i])),
            ("isobar", lambda i: mixlib.isobar(model, p[i]), lambda i: diagram(Pa[i])),
            ("critical_lines", lambda _: mixlib.critical_lines(model, 2e7), None),
            ("fit", lambda _: mixlib.fit(build, {"k12": 0.05}, data), None),
        ]
    return by_rows, whole


def loop(call: Callable[[int], object] | None, rows: range) -> None:
    """feos on each row. The time of a row on which it gives up counts too."""
    for row in rows:
        with suppress(RuntimeError):
            call and call(row)


def cell(job: Job, many: bool) -> str:
    """Our time in ms, and its ratio to feos's."""
    _, ours, theirs = job
    if many:
        calls = [(partial(ours, slice(None)), partial(loop, theirs, range(MANY)))]
    else:
        calls = [(partial(ours, i), partial(loop, theirs, range(i, i + 1))) for i in range(SINGLES)]
    repeats = 3 if many and job[0] != "flash" else 1
    mine, other = np.median([median_times(*pair, repeats=repeats) for pair in calls], axis=0)
    ratio = f" ({mine / other:.{1 + int(mine < other)}f})" if theirs else ""
    return f"{mine:,.{int(mine < 10)}f}{ratio}"


def main(seed: int = SEED, *only: str) -> None:
    if not find_spec("feos"):
        print('The table of solvers is left out. It needs feos: pip install ".[reference]"')
        return
    table: dict[str, list[str]] = {}
    with warnings.catch_warnings(action="ignore", category=mixlib.MixlibWarning):
        for column, names in zip((0, 2), MIXTURES, strict=True):
            by_rows, whole = jobs(names, seed)
            for job in by_rows + whole:
                if only and job[0] not in only:
                    continue
                cells = table.setdefault(job[0], [""] * 4)
                cells[column] = cell(job, many=False)
                cells[column + 1] = cell(job, many=True) if job in by_rows else ""
    print(__doc__.split("\n\n")[1], f"The seed is {seed}.\n")
    print("| Solver | 2 species, 1 state | 1,000 states | 5 species, 1 state | 1,000 states |")
    print("|---|--:|--:|--:|--:|")
    for name, cells in table.items():
        print(f"| `{name}` | {' | '.join(cells)} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else SEED, *sys.argv[2:])
