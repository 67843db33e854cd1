"""Read STATES.csv, and write the files of an output folder."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from mixlib.errors import FileFormatError, InputError
from mixlib.files import write_atomically
from mixlib.inputs import Array
from mixlib.simulate.faults import stored_flags
from mixlib.simulate.state import FORMAT, METHOD, Settings, State

STATE_COLUMNS = [field.name for field in fields(State)]
RESULT_COLUMNS = re.compile(
    r"(p|u|mu[12]|z[12]|x11|x22)(_err|_samples)?|flag|fluctuation|diffusion|particles1?|steps"
    r"|equilibration|timestep|cutoff|insertions|seed|lammps|cpu_seconds|run|format"
)
STAGED_COLUMNS = re.compile(r"(mu[12]_inserted|exchange)(_err)?|exchanged|overlap|staged_steps")

Row = dict[str, Any]


def read_states(path: Path) -> list[tuple[Row, State]]:
    """Each row as it was typed, and its state. Further columns are labels, and are kept."""
    try:
        text = path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", "it is not UTF-8 text")
        raise FileFormatError(f"cannot read {path}: {reason}") from None
    lines = [
        (number, [cell.strip() for cell in next(csv.reader([line]))])
        for number, line in enumerate(text.splitlines(), 1)
        if line.strip(", \t") and not line.lstrip().startswith("#")
    ]
    if len(lines) < 2:
        raise FileFormatError(f"{path} holds no states: it needs a header and at least one row")
    header = lines[0][1]
    _check_header(path, header)
    rows = []
    for number, cells in lines[1:]:
        try:
            if len(cells) != len(header):
                raise InputError(f"{len(cells)} values for {len(header)} columns")
            row = dict(zip(header, cells, strict=True))
            rows.append((row, State(*(_number(row, name) for name in STATE_COLUMNS))))
        except InputError as error:
            raise FileFormatError(f"{path}, line {number}: {error}") from None
    return rows


def _check_header(path: Path, header: list[str]) -> None:
    if missing := [name for name in STATE_COLUMNS if name not in [*header, "k12"]]:
        raise FileFormatError(f"{path} lacks {', '.join(missing)}: its columns are {header}")
    for name in header:
        if header.count(name) > 1:
            raise FileFormatError(f"{path} has two columns called {name!r}")
        if RESULT_COLUMNS.fullmatch(name):
            raise FileFormatError(f"{path}: rename the column {name!r}, which results.csv uses")
        if name != "k12" and re.fullmatch(r"[kl][\W_]*(12|21|ij)", name.lower()):
            raise FileFormatError(f"{path}: {name!r} would be ignored; the only such column is k12")


def _number(row: Row, name: str) -> float:
    try:
        return float(row.get(name) or 0) if name == "k12" else float(row[name])
    except ValueError:
        raise InputError(f"{name} must be a number, not {row[name]!r}") from None


def save_run(
    folder: Path, name: str, job: tuple[State, Settings], values: Row, structure: dict[str, Array]
) -> None:
    """The record is written last, so a run that has one is complete."""
    columns = [column.round(4).tolist() for column in structure.values()]
    table = _csv(list(structure), zip(*columns, strict=True))
    write_atomically(folder / "structure" / f"{name}.csv", table)
    state, settings = job
    record = {
        "format": FORMAT,
        "method": METHOD,
        "state": asdict(state),
        "settings": asdict(settings),
        "values": values,
    }
    write_atomically(folder / "runs" / f"{name}.json", json.dumps(record, indent=1))


def load_run(folder: Path, name: str) -> Row | None:
    """The values of a finished run, or None if it is missing or damaged and must be run again."""
    try:
        record = json.loads((folder / "runs" / f"{name}.json").read_text())
        values = record["values"]
        flags = [values["flag"], *stored_flags(record)]
        values["flag"] = "; ".join(flag for flag in flags if flag)
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return values if (folder / "structure" / f"{name}.csv").exists() else None


def write_results(folder: Path, rows: list[Row], inputs: Iterable[str]) -> None:
    fullest = max(rows, key=len, default={})
    header = list(dict.fromkeys([*inputs, "p", "p_err", "u", "u_err", "flag", *fullest]))
    cells = ([row.get(name) for name in header] for row in rows)
    write_atomically(folder / "results.csv", _csv(header, cells))


def _csv(header: list[str], rows: Iterable[Sequence[Any]]) -> str:
    def text(cell: Any) -> Any:
        if isinstance(cell, float):
            return "" if math.isnan(cell) else f"{cell:.6g}"
        return cell

    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([header, *(map(text, row) for row in rows)])
    return stream.getvalue()
