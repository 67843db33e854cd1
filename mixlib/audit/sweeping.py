"""The folder of a sweep: which runs it still needs, what each stored, and the table of them all."""

import hashlib
import itertools
import json
import os
from pathlib import Path
from typing import Any

import nbformat

from mixlib.audit import document, verdicts
from mixlib.audit.notebooks import Notebook
from mixlib.audit.parameters import declared
from mixlib.audit.runner import Outcome
from mixlib.csv_files import with_excel_twin
from mixlib.files import claim, write_atomically
from mixlib.resources import EVIDENCE

HEADER = r"\A.*,status,(.*,)?error,run\r?\n"
Point = dict[str, Any]  # a value for each swept parameter


class Sweep:
    """A notebook, with its evidence if it has any, at each point of a grid."""

    def __init__(self, notebooks: list[Notebook], grid: list[Point], out: Path) -> None:
        self.notebooks = notebooks
        self.out = out
        self.points = {out / "runs" / f"{self._digest(point)}.json": point for point in grid}
        claim(out, dict.fromkeys(["results.csv", "results_for_excel.csv"], HEADER))
        self.stored = {path: document.read(path) for path in self.points if path.exists()}
        done = {path for path, run in self.stored.items() if not run["error"]}
        self.waiting = [path for path in self.points if path not in done]
        self._outcomes: dict[str, Outcome] = {}

    def jobs(self) -> dict[str, tuple[Notebook, Point]]:
        """What is left to run. Evidence that no swept parameter reaches runs only once."""
        jobs: dict[str, tuple[Notebook, Point]] = {}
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
        for name, content in with_excel_twin("results", rows, columns + last).items():
            write_atomically(self.out / name, content)
        return rows

    def _jobs_at(self, point: Point) -> dict[str, tuple[Notebook, Point]]:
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
        """A run is done again if its code, parameters, a file they name or mixlib has changed."""
        cells = [cell for notebook in self.notebooks for cell in notebook.content.cells]
        code = [cell.source for cell in cells if cell.cell_type == "code"]
        facts = [code, point, document.versions()["mixlib"]]
        digest = hashlib.sha256(json.dumps(facts, sort_keys=True).encode())
        for notebook in self.notebooks:
            for value in (declared(notebook.content) | point).values():
                if isinstance(value, str) and os.path.isfile(notebook.folder / value):  # noqa: PTH113
                    digest.update((notebook.folder / value).read_bytes())
        return digest.hexdigest()[:16]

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
