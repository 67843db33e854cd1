"""The folder of a sweep: which runs it still needs, what each stored, and the table of them all."""

import hashlib
import itertools
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import nbformat

from mixlib.audit import document, verdicts
from mixlib.audit.notebooks import Notebook
from mixlib.audit.parameters import declared
from mixlib.audit.runner import Job, Outcome
from mixlib.csv_files import with_excel_twin
from mixlib.files import claim, save, write_atomically
from mixlib.outbox import checksum
from mixlib.resources import EVIDENCE

HEADER = r"\A.*,status,(.*,)?error,run\r?\n"
Point = dict[str, Any]  # a value for each swept parameter


class Sweep:
    """A notebook, with its evidence if it has any, at each point of a grid."""

    def __init__(self, notebooks: list[Notebook], grid: list[Point], out: Path) -> None:
        self.notebooks = notebooks
        self.folder = notebooks[0].folder
        self.out = out
        self.points = {out / "runs" / f"{self._digest(point)}.json": point for point in grid}
        claim(out, dict.fromkeys(["results.csv", "results_for_excel.csv"], HEADER))
        stored = {path: document.read(path) for path in self.points if path.exists()}
        self.stored = {path: run for path, run in stored.items() if self._is_current(run)}
        self.waiting = [path for path in self.points if path not in self.stored]
        self._outcomes: dict[str, Outcome] = {}

    def jobs(self) -> dict[str, Job]:
        """What is left to run. Evidence that no swept parameter reaches runs only once."""
        jobs: dict[str, Job] = {}
        for path in self.waiting:
            jobs |= self._jobs_at(self.points[path])
        return jobs

    def take(self, job: str, outcome: Outcome) -> None:
        """Store every run that this job completes."""
        self._outcomes[job] = outcome
        for path in list(self.waiting):
            if self._jobs_at(self.points[path]).keys() <= self._outcomes.keys():
                self._store(path)
                self.waiting.remove(path)
        needed = self.jobs()
        self._outcomes = {name: kept for name, kept in self._outcomes.items() if name in needed}
        self.tabulate()

    def tabulate(self) -> list[dict[str, Any]]:
        """Write the table, and give its rows."""
        rows = [self._row(path) for path in self.points]
        last = ["error", "run"]
        columns = [name for name in dict.fromkeys(itertools.chain(*rows)) if name not in last]
        save(self.out, with_excel_twin("results", rows, columns + last))
        return rows

    def _jobs_at(self, point: Point) -> dict[str, Job]:
        """One job a notebook, under a name fit for a progress line."""
        jobs = {}
        for notebook in self.notebooks:
            known = declared(notebook.content)
            own = {name: value for name, value in point.items() if name in known}
            words = [f"{name}={value}" for name, value in own.items()]
            if notebook is not self.notebooks[0] or not words:
                words.insert(0, notebook.name)
            jobs[", ".join(words)] = notebook, own
        return jobs

    def _digest(self, point: Point) -> str:
        """A run's name, from its code, its parameters, any file that they name, and mixlib."""
        code = [notebook.code for notebook in self.notebooks]
        facts: list[Any] = [code, point, document.versions()["mixlib"]]
        for notebook in self.notebooks:
            values = (declared(notebook.content) | point).values()
            names = [notebook.resolve(value) for value in values if isinstance(value, str)]
            facts += [checksum(notebook.folder / name) for name in names]
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:16]

    def _is_current(self, run: dict[str, Any]) -> bool:
        """Whether a stored run ended well, and each file that it read is as it was."""
        inputs = run["inputs"].items()
        return not run["error"] and all(checksum(self.folder / name) == was for name, was in inputs)

    def _inputs(self, outcomes: Iterable[Outcome]) -> dict[str, str]:
        """The files read, from the notebook's folder, but for those that only a worker has."""
        read = {name: was for outcome in outcomes for name, was in outcome.inputs.items()}
        return {
            os.path.relpath(name, self.folder)
            if Path(name).drive == self.folder.drive
            else name: was
            for name, was in read.items()
            if Path(name).is_file()
        }

    def _store(self, path: Path) -> None:
        jobs = self._jobs_at(self.points[path])
        outcomes = {notebook.name: self._outcomes[job] for job, (notebook, _) in jobs.items()}
        overrides = {notebook.name: own for notebook, own in jobs.values()}
        audit = document.assemble(outcomes, overrides)
        ran = audit["run"]["notebooks"]
        self.stored[path] = {
            "format": document.FORMAT,
            "notebook": self.notebooks[0].name,
            "versions": audit["run"]["versions"],
            "parameters": self.points[path],
            "error": next((each["error"] for each in ran if each["error"]), ""),
            "results": {name: value for each in ran for name, value in each["results"].items()},
            "verdicts": verdicts.tally(entry["verdict"] for entry in audit["entries"]),
            "inputs": self._inputs(outcomes.values()),
        }
        for suffix, outcome in zip(("", EVIDENCE), outcomes.values(), strict=False):
            if outcome.notebook:
                target = path.with_name(f"{path.stem}{suffix}.ipynb")
                write_atomically(target, nbformat.writes(outcome.notebook))
        write_atomically(path, document.as_json(self.stored[path]))  # last: it marks the run done

    def _row(self, path: Path) -> dict[str, Any]:
        if path not in self.stored:
            return self.points[path] | {"status": "waiting"}
        stored = self.stored[path]
        row = self.points[path] | {"status": "failed" if stored["error"] else "done"}
        row |= {"error": stored["error"], "run": f"runs/{path.stem}.ipynb"}
        for name, value in (*stored["results"].items(), *stored["verdicts"].items()):
            row[f"{name} (result)" if name in row else name] = value
        return row
