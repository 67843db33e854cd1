"""The folder of a sweep: which runs it still needs, what each stored, and the table of them all."""

import hashlib
import itertools
import json
import os
from pathlib import Path
from typing import Any

import nbformat

from mixlib import __version__
from mixlib.audit import document, verdicts
from mixlib.audit.notebooks import Notebook
from mixlib.audit.runner import Job, Outcome
from mixlib.csv_files import with_excel_twin
from mixlib.files import claim, save
from mixlib.outbox import checksum
from mixlib.resources import EVIDENCE

HEADER = r"\A.*,status,(.*,)?error,run\r?\n"
Point = dict[str, Any]  # a value for each swept parameter


class Sweep:
    """A notebook, with its evidence if it has any, at each point of a grid."""

    def __init__(self, notebooks: list[Notebook], grid: list[Point], out: Path) -> None:
        claim(out, dict.fromkeys(["results.csv", "results_for_excel.csv"], HEADER))
        self.notebooks = notebooks
        self.folder = notebooks[0].folder
        self.out = out
        self.points = {f"runs/{self._digest(point)}": point for point in grid}
        self.stored = {run: stored for run in self.points if (stored := self._current(run))}
        self.waiting = {run: self._jobs(run) for run in self.points if run not in self.stored}
        self._outcomes: dict[str, Outcome] = {}

    def jobs(self) -> dict[str, Job]:
        """What is left to run. Evidence that no swept parameter reaches runs only once."""
        return {name: job for jobs in self.waiting.values() for name, job in jobs.items()}

    def take(self, job: str, outcome: Outcome) -> None:
        """Store every run that this job completes."""
        self._outcomes[job] = outcome
        for run, jobs in list(self.waiting.items()):
            if jobs.keys() <= self._outcomes.keys():
                self._store(run, self.waiting.pop(run))
        for name in self._outcomes.keys() - self.jobs():
            del self._outcomes[name]
        self.tabulate()

    def tabulate(self) -> list[dict[str, Any]]:
        """Write the table, and give its rows."""
        rows = list(map(self._row, self.points))
        last = ["error", "run"]
        columns = [name for name in dict.fromkeys(itertools.chain(*rows)) if name not in last]
        save(self.out, with_excel_twin("results", rows, columns + last))
        return rows

    def _jobs(self, run: str) -> dict[str, Job]:
        """One job a notebook, under a name fit for a progress line."""
        jobs = {}
        for notebook in self.notebooks:
            own = {
                key: value for key, value in self.points[run].items() if key in notebook.defaults
            }
            words = [notebook.name, *(f"{name}={value}" for name, value in own.items())]
            jobs[" ".join(words)] = notebook, own
        return jobs

    def _digest(self, point: Point) -> str:
        """A run's name, from its code, its parameters, any file that they name, and mixlib."""
        facts: list[Any] = [point, __version__]
        for notebook in self.notebooks:
            texts = map(str, (notebook.defaults | point).values())
            facts += notebook.code
            facts += [checksum(notebook.folder / notebook.resolve(text)) for text in texts]
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:16]

    def _current(self, run: str) -> dict[str, Any] | None:
        """A stored run, if it ended well and each file that it read is as it was."""
        path = self.out / f"{run}.json"
        if not path.exists():
            return None
        stored = document.read(path)
        same = all(checksum(self.folder / name) == was for name, was in stored["inputs"].items())
        return stored if same and not stored["error"] else None

    def _relative(self, name: str) -> str:
        """A file from the notebook's folder, so that a copy of that folder checks its own files."""
        return os.path.relpath(name, self.folder) if Path(name).drive == self.folder.drive else name

    def _store(self, run: str, jobs: dict[str, Job]) -> None:
        outcomes = {notebook.name: self._outcomes[job] for job, (notebook, _) in jobs.items()}
        audit = document.assemble(outcomes, {each.name: own for each, own in jobs.values()})
        ran = audit["run"]["notebooks"]
        read = {name: was for each in outcomes.values() for name, was in each.inputs.items()}
        self.stored[run] = {
            "format": document.FORMAT,
            "notebook": self.notebooks[0].name,
            "versions": audit["run"]["versions"],
            "parameters": self.points[run],
            "error": next((each["error"] for each in ran if each["error"]), ""),
            "results": {name: value for each in ran for name, value in each["results"].items()},
            "verdicts": verdicts.tally(entry["verdict"] for entry in audit["entries"]),
            # A file that only a worker has cannot be checked from here.
            "inputs": {self._relative(name): read[name] for name in read if Path(name).is_file()},
        }
        for suffix, outcome in zip(("", EVIDENCE), outcomes.values(), strict=False):
            if outcome.notebook:
                save(self.out, {f"{run}{suffix}.ipynb": nbformat.writes(outcome.notebook)})
        save(self.out, {f"{run}.json": document.as_json(self.stored[run])})  # it marks the run done

    def _row(self, run: str) -> dict[str, Any]:
        if run not in self.stored:
            return self.points[run] | {"status": "waiting"}
        stored = self.stored[run]
        row = self.points[run] | {"status": "failed" if stored["error"] else "done"}
        row |= {"error": stored["error"], "run": f"{run}.ipynb"}
        for name, value in (*stored["results"].items(), *stored["verdicts"].items()):
            row[f"{name} (result)" if name in row else name] = value
        return row
