"""`mixlib simulate`: run every state of a table, saving each as it finishes."""

import argparse
import sys
import time
from pathlib import Path

from mixlib.errors import InputError
from mixlib.simulate.state import FORMAT, STAGED_STEPS, STAGED_UNIT, Settings, run_name
from mixlib.simulate.tables import (
    STAGED_COLUMNS,
    Row,
    load_run,
    read_states,
    save_run,
    write_results,
)

INSERTIONS = 4000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "states",
        type=Path,
        metavar="STATES.csv",
        help="columns size_ratio,energy_ratio,x1,T,rho and optionally k12, reduced by species 1",
    )
    add("--out", type=Path, required=True, metavar="DIR", help="output folder; reuse it to resume")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--workers", type=int, metavar="N", help="states run at once (default: one a core)")
    add("--chemical-potentials", action="store_true", help="add residual μ/kT of both species")
    add(
        "--insertions",
        type=int,
        metavar="N",
        help=f"trial insertions a frame; implies --chemical-potentials (default: {INSERTIONS})",
    )
    add(
        "--staged",
        action="store_true",
        help="reach a large species' μ by changing the other into it in stages, which works "
        "where insertion fails; implies --chemical-potentials",
    )
    add(
        "--staged-steps",
        type=int,
        metavar="N",
        help=f"time steps of that change, a multiple of {STAGED_UNIT}; implies --staged "
        f"(default: {STAGED_STEPS})",
    )
    for name, kind, meaning in [
        ("particles", int, "particles in the box"),
        ("steps", int, "sampled time steps, a multiple of 2000; a gas gets more"),
        ("cutoff", float, "range of the potential, over σ_ij"),
        ("seed", int, "another seed gives an independent run"),
    ]:
        default = getattr(Settings, name)
        add(f"--{name}", type=kind, default=default, help=f"{meaning} (default: {default})")


def run(arguments: argparse.Namespace) -> int:
    """Return 0 if every state has a result, and 1 if any failed."""
    from mixlib.jobs import run_jobs
    from mixlib.simulate.analysis import simulate
    from mixlib.simulate.engine import require, require_lammps

    settings = _settings(arguments)
    table = read_states(arguments.states)
    header = list(table[0][0])
    if settings.staged_steps and (taken := list(filter(STAGED_COLUMNS.fullmatch, header))):
        raise InputError(f"{arguments.states}: rename the column {taken[0]!r}, which --staged uses")
    names = [run_name(state, settings) for _, state in table]
    jobs = {name: (state, settings) for name, (_, state) in zip(names, table, strict=True)}
    folder = arguments.out
    done = {name: values for name in jobs if (values := load_run(folder, name))}
    waiting = {name: job for name, job in jobs.items() if name not in done}
    if waiting and arguments.scheduler is None:  # on a cluster only the workers need it
        require_lammps()
        if settings.staged_steps:
            require("pymbar")
    _prepare(folder, arguments.states)

    def publish() -> None:
        rows = [
            row | done[name] | {"run": name, "format": FORMAT}
            for name, (row, _) in zip(names, table, strict=True)
            if name in done
        ]
        if rows:
            write_results(folder, rows, header)

    # Each result is saved before it is printed, since a print can fail.
    publish()
    print(f"{len(jobs)} states: {len(done)} already done, {len(waiting)} to run", flush=True)
    started = time.monotonic()
    failures = 0
    outcomes = run_jobs(simulate, waiting, scheduler=arguments.scheduler, workers=arguments.workers)
    for count, (name, outcome) in enumerate(outcomes, 1):
        if isinstance(outcome, Exception):
            reason = str(outcome).strip().partition("\n")[0] or type(outcome).__name__
            done[name] = {"flag": f"failed: {reason}"}
            failures += 1
        else:
            values, structure = outcome
            save_run(folder, name, jobs[name], values, structure)
            done[name] = values
        publish()
        minutes = (time.monotonic() - started) / count * (len(waiting) - count) / 60
        print(
            f"[{len(done)}/{len(jobs)}] row {names.index(name) + 1}: {_summary(done[name])}"
            + (f" (about {minutes:.0f} min left)" if minutes >= 1 else ""),
            flush=True,
        )
    flagged = sum(bool(values["flag"]) for values in done.values()) - failures
    print(f"Wrote {folder / 'results.csv'}" + (f"; {flagged} flagged" if flagged else ""))
    if failures:
        print(f"{failures} of {len(jobs)} states failed: see the flag column", file=sys.stderr)
    return int(failures > 0)


def _settings(arguments: argparse.Namespace) -> Settings:
    staged_steps = arguments.staged_steps or STAGED_STEPS * arguments.staged
    potentials = arguments.chemical_potentials or bool(staged_steps)
    return Settings(
        particles=arguments.particles,
        steps=arguments.steps,
        cutoff=arguments.cutoff,
        insertions=arguments.insertions or INSERTIONS * potentials,
        seed=arguments.seed,
        staged_steps=staged_steps,
    )


def _prepare(folder: Path, states: Path) -> None:
    if states.resolve() == (folder / "results.csv").resolve():
        raise InputError(f"the results would overwrite {states}: choose another --out")
    try:
        for part in ("runs", "structure"):
            (folder / part).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}") from None


def _summary(values: Row) -> str:
    numbers = [
        f"{name} = {values[name]:.5g} ± {values[f'{name}_err']:.2g}"
        for name in ("p", "u")
        if name in values
    ]
    return ", ".join([*numbers, values["flag"]] if values["flag"] else numbers)
