"""`mixlib simulate`: run every state of a table, saving each as it finishes."""

import argparse
import sys
import time
from pathlib import Path

from mixlib.commands import say
from mixlib.files import claim
from mixlib.jobs import run_jobs
from mixlib.simulate import engine, tables
from mixlib.simulate.analysis import simulate
from mixlib.simulate.state import STAGED_STEPS, STAGED_UNIT, Settings, run_name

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
    settings = _settings(arguments)
    table = tables.read_states(arguments.states, staged=bool(settings.staged_steps))
    typed = [(run_name(state, settings), row) for row, state in table]
    jobs = {run_name(state, settings): (state, settings) for _, state in table}
    folder = arguments.out
    done = {name: values for name in jobs if (values := tables.load_run(folder, name))}
    waiting = {name: job for name, job in jobs.items() if name not in done}
    if waiting and arguments.scheduler is None:  # on a cluster only the workers need it
        engine.require(settings)
    claim(folder, tables.MARKS)

    tables.write_results(folder, typed, done)
    say(f"{len(jobs)} states: {len(done)} already done, {len(waiting)} to run")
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
            tables.save_run(folder, name, jobs[name], values, structure)
            done[name] = values
        tables.write_results(folder, typed, done)
        row = 1 + [run for run, _ in typed].index(name)
        minutes = (time.monotonic() - started) / count * (len(waiting) - count) / 60
        left = f" (about {minutes:.0f} min left)" if minutes >= 1 else ""
        say(f"[{len(done)}/{len(jobs)}] row {row}: {_summary(done[name])}{left}")
    flagged = sum(bool(values["flag"]) for values in done.values()) - failures
    say(f"Wrote {folder / 'results.csv'}" + (f"; {flagged} flagged" if flagged else ""))
    if failures:
        say(f"{failures} of {len(jobs)} states failed: see the flag column", sys.stderr)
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


def _summary(values: tables.Row) -> str:
    numbers = [
        f"{name} = {values[name]:.5g} ± {values[f'{name}_err']:.2g}"
        for name in ("p", "u")
        if name in values
    ]
    return ", ".join([*numbers, values["flag"]] if values["flag"] else numbers)
