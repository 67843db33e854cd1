"""Read STATES.csv, and write the files of an output folder."""

import json
import re
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np

from mixlib.csv_files import as_csv, read_csv
from mixlib.errors import FileFormatError, InputError
from mixlib.files import write_atomically
from mixlib.inputs import Array
from mixlib.simulate.engine import Simulation
from mixlib.simulate.state import FORMAT, METHOD, Settings, State, run_name

STATE_COLUMNS = [field.name for field in fields(State)]
FIRST_RESULTS = ["p", "p_err", "u", "u_err", "flag"]
MARKS = {"results.csv": ",".join(FIRST_RESULTS) + ".*,run,format"}
RESULT_COLUMNS = (
    r"(p|u|mu[12]|z[12]|x11|x22)(_err|_samples)?|flag|fluctuation|diffusion|particles1?|steps"
    r"|equilibration|timestep|cutoff|insertions|seed|lammps|cpu_seconds|run|format"
)
STAGED_COLUMNS = r"|(mu[12]_inserted|exchange)(_err)?|exchanged|overlap|staged_steps"
TOLERATED_HEATING = 0.002  # about the statistical error of a gas's pressure

Row = dict[str, Any]


def read_states(path: Path, settings: Settings) -> list[tuple[str, Row, State]]:
    """The name of each row's run, the row as it was typed, and its state. Labels are kept."""
    rows = read_csv(path, STATE_COLUMNS[:-1], numbers=STATE_COLUMNS)
    if not rows:
        raise FileFormatError(f"{path} holds no states: it needs a header and at least one row")
    for name in rows[min(rows)]:
        if re.fullmatch(RESULT_COLUMNS + STAGED_COLUMNS * bool(settings.staged_steps), name):
            raise FileFormatError(f"{path}: rename the column {name!r}, which results.csv uses")
        if name != "k12" and re.fullmatch(r"[kl][\W_]*(12|21|ij)", name.lower()):
            raise FileFormatError(f"{path}: {name!r} would be ignored; the only such column is k12")
    table = []
    for line, row in rows.items():
        try:
            state = State(*(_number(row, name) for name in STATE_COLUMNS))
        except InputError as error:
            raise FileFormatError(f"{path}, line {line}: {error}") from None
        table.append((run_name(state, settings), row, state))
    return table


def _number(row: Row, name: str) -> float:
    try:
        return float(row.get(name) or 0) if name == "k12" else float(row[name])
    except ValueError:
        raise InputError(f"{name} must be a number, not {row[name]!r}") from None


def save_run(
    folder: Path, name: str, job: tuple[State, Settings], values: Row, structure: dict[str, Array]
) -> None:
    """The record is written last, so a run that has one is complete."""
    shells = np.column_stack(list(structure.values())).round(4)
    rows = [dict(zip(structure, shell, strict=True)) for shell in shells]
    _write(folder / "structure" / f"{name}.csv", rows, list(structure))
    state, settings = asdict(job[0]), asdict(job[1])
    record = {"format": FORMAT, "method": METHOD, "state": state, "settings": settings}
    text = json.dumps(record | {"values": values}, indent=1)
    write_atomically(folder / "runs" / f"{name}.json", text)


def load_run(folder: Path, name: str) -> Row | None:
    """The values of a finished run, or None if it is missing or damaged and must be run again."""
    try:
        record = json.loads((folder / "runs" / f"{name}.json").read_text())
        values = record["values"]
        flags = [values["flag"], "uneven temperature" * _was_heated(record)]
        values["flag"] = "; ".join(filter(None, flags))
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return values if (folder / "structure" / f"{name}.csv").exists() else None


def _was_heated(record: Row) -> bool:
    """Whether the bath of method 1, which had `zero yes` in a gas too, heated the lighter species.

    That takes the mean random force from every particle. Its variance goes as the mean mass over N,
    where the variance of a particle's own force goes as its own mass.
    """
    if record.get("method", 1) > 1:
        return False
    run = Simulation(State(**record["state"]), Settings(**record["settings"]), seed=1)
    mass_ratio = np.average(run.masses, weights=run.counts) / run.masses[run.present].min()
    return bool(run.dilute and (mass_ratio - 1) / run.counts.sum() > TOLERATED_HEATING)


def write_results(folder: Path, table: list[tuple[str, Row, State]], done: dict[str, Row]) -> None:
    """A row for each state that is done."""
    rows = [
        row | done[run] | {"run": run, "format": FORMAT} for run, row, _ in table if run in done
    ]
    if rows:
        header = dict.fromkeys([*table[0][1], *FIRST_RESULTS, *max(rows, key=len)])
        _write(folder / "results.csv", rows, list(header))


def _write(path: Path, rows: list[Row], header: list[str]) -> None:
    def rounded(cell: Any) -> Any:
        return f"{cell:.6g}" if isinstance(cell, float) and np.isfinite(cell) else cell

    cells = [{name: rounded(cell) for name, cell in row.items()} for row in rows]
    write_atomically(path, as_csv(cells, header))
