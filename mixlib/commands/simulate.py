"""`mixlib simulate`: run every state of a table, saving each as it finishes."""

import argparse
import sys
import time
from pathlib import Path

from mixlib.commands import add_cluster_arguments, say
from mixlib.files import claim
from mixlib.jobs import run_jobs
from mixlib.simulate import engine, tables
from mixlib.simulate.analysis import simulate
from mixlib.simulate.state import STAGED_STEPS, Settings

INSERTIONS = 4000
SETTINGS = {
    "particles": "particles in the box (default: %(default)s)",
    "steps": "sampled time steps, a multiple of 2000; a gas gets more (default: %(default)s)",
    "cutoff": "range of the potential, over σ_ij (default: %(default)s)",
    "seed": "another seed gives an independent run (default: %(default)s)",
    "insertions": f"trials a frame; implies --chemical-potentials (default: {INSERTIONS})",
    "staged_steps": f"steps in all stages; implies --staged (default: {STAGED_STEPS})",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    columns = "a CSV file of size_ratio,energy_ratio,x1,T,rho and perhaps k12, reduced by species 1"
    add("states", type=Path, metavar="STATES", help=columns)
    add("--out", type=Path, required=True, metavar="DIR", help="output folder; reuse it to resume")
    add_cluster_arguments(parser)
    add("--chemical-potentials", action="store_true", help="add residual μ/kT of both species")
    staged = "add them, and reach a large species' μ by changing the other into it in stages"
    add("--staged", action="store_true", help=staged)
    for name, meaning in SETTINGS.items():
        default = getattr(Settings, name)
        add(f"--{name.replace('_', '-')}", type=type(default), default=default, help=meaning)


def run(arguments: argparse.Namespace) -> int:
    """Return 0 if every state has a result, and 1 if any failed."""
    if arguments.staged and not arguments.staged_steps:
        arguments.staged_steps = STAGED_STEPS
    if arguments.chemical_potentials or arguments.staged_steps:
        arguments.insertions = arguments.insertions or INSERTIONS
    settings = Settings(**{name: getattr(arguments, name) for name in SETTINGS})
    table = tables.read_states(arguments.states, settings)
    names = [name for name, _, _ in table]
    folder = arguments.out
    done = {name: values for name in names if (values := tables.load_run(folder, name))}
    jobs = {name: (state, settings) for name, _, state in table if name not in done}
    if jobs and not arguments.scheduler:  # on a cluster only the workers need it
        engine.require(settings)
    claim(folder, tables.MARKS)

    tables.write_results(folder, table, done)
    say(f"{len(done) + len(jobs)} states: {len(done)} already done, {len(jobs)} to run")
    started = time.monotonic()
    outcomes = run_jobs(simulate, jobs, arguments.scheduler, arguments.workers)
    for count, (name, outcome) in enumerate(outcomes, 1):
        if isinstance(outcome, Exception):
            done[name] = {"flag": f"failed: {outcome}".splitlines()[0]}
            summary, stream = "", sys.stderr
        else:
            done[name], structure = outcome
            tables.save_run(folder, name, jobs[name], done[name], structure)
            summary = "p = {p:.5g} ± {p_err:.2g}, u = {u:.5g} ± {u_err:.2g} ".format(**done[name])
            stream = sys.stdout
        tables.write_results(folder, table, done)
        minutes = (time.monotonic() - started) * (len(jobs) / count - 1) / 60
        progress = f"[{count}/{len(jobs)}, {minutes:.0f} min left]"
        say(f"{progress} row {names.index(name) + 1}: {summary}{done[name]['flag']}", stream)
    flagged = sum(bool(values["flag"]) for values in done.values())
    say(f"Wrote {folder / 'results.csv'}. States with a flag: {flagged}")
    return int(any("p" not in values for values in done.values()))
