"""Run notebooks with papermill, and gather what they hand over."""

import json
import logging
import os
import re
import tempfile
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from mixlib import outbox
from mixlib.audit.parameters import convert, declared, suggest
from mixlib.errors import FileFormatError, InputError
from mixlib.jobs import run_jobs
from mixlib.resources import NOTEBOOKS

KEPT = ("tags", "jupyter")  # of a cell's metadata; the second says whether its code is folded
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


@dataclass
class Notebook:
    """A notebook and the folder that it runs in. It travels whole to a worker on any machine."""

    name: str
    content: nbformat.NotebookNode
    folder: Path

    @classmethod
    def find(cls, wanted: str) -> "Notebook":
        """A shipped notebook by its name, or any notebook by its path."""
        shipped = {path.stem: path for path in NOTEBOOKS.glob("*.ipynb")}
        path, name = Path(wanted), wanted.removesuffix(".ipynb")
        if not path.is_file() and name not in shipped:
            raise InputError(f"there is no notebook {wanted!r}: {suggest(path.stem, shipped)}")
        path = path if path.is_file() else shipped[name]
        try:
            content = nbformat.read(path, as_version=4)
        except (ValueError, AttributeError, nbformat.ValidationError):
            raise FileFormatError(f"{path} is not a Jupyter notebook") from None
        # As in Jupyter, a user's notebook finds the files beside it.
        folder = path.resolve().parent
        return cls(path.stem, content, Path.cwd() if folder == NOTEBOOKS else folder)

    def read_parameter(self, name: str, text: str) -> Any:
        """A value from the command line. A file is looked for where the command was typed."""
        value = convert(name, text, declared(self.content)[name])
        moved = isinstance(value, str) and self.folder != Path.cwd() and os.path.isfile(value)  # noqa: PTH113
        return str(Path(value).resolve()) if moved else value


@dataclass
class Outcome:
    """What one run gave. `error` is empty if it ran to its end."""

    notebook: nbformat.NotebookNode | None = None
    error: str = ""
    seconds: float = 0.0
    ledgers: list[dict[str, Any]] = field(default_factory=list)
    figures: list[dict[str, str]] = field(default_factory=list)
    results: dict[str, float | str] = field(default_factory=dict)


class OwnKernel(AsyncKernelManager):
    """The kernel of this very Python, whatever else is registered on the machine."""

    def __init__(self, **options: Any) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)


def run_notebooks(
    jobs: Mapping[str, tuple[Notebook, dict[str, Any]]],
    scheduler: str | None = None,
    workers: int | None = None,
) -> Iterator[tuple[str, Outcome]]:
    """Run notebooks side by side, and yield each as it ends. A failure stops no other."""
    for name, outcome in run_jobs(execute, jobs, scheduler=scheduler, workers=workers):
        if isinstance(outcome, Exception):
            outcome = Outcome(error=f"its process: {outcome}")
        yield name, outcome


def execute(job: tuple[Notebook, dict[str, Any]]) -> Outcome:
    """Run a notebook with parameters. It sets the environment, so give it a process of its own."""
    import papermill

    notebook, parameters = job
    outcome, start = Outcome(), time.perf_counter()
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    notebook.content.metadata["kernelspec"] = dict(KERNEL)
    with tempfile.TemporaryDirectory() as folder:
        executed, messages = Path(folder, "executed.ipynb"), Path(folder, "outbox")
        messages.touch()
        # Notebooks run side by side, so more threads in each would only fight over the cores.
        os.environ.update({outbox.VARIABLE: str(messages), "OMP_NUM_THREADS": "1"})
        try:
            papermill.execute_notebook(
                notebook.content,
                executed,
                parameters,
                cwd=notebook.folder if notebook.folder.is_dir() else folder,
                progress_bar=False,
                request_save_on_cell_execute=False,
                kernel_manager_class=OwnKernel,
                extra_arguments=["--log-level=CRITICAL", "--HistoryManager.enabled=False"],
            )
        except papermill.PapermillExecutionError as error:
            cause = re.sub(r"\s+", " ", f"{error.ename}: {error.evalue}")
            first_line = error.source.strip().partition("\n")[0]
            outcome.error = f"cell {error.exec_count} (`{first_line}`): {cause}"
        except RuntimeError as error:  # the kernel died
            outcome.error = f"{_unfinished(executed)}: {error}"
        finally:
            del os.environ[outbox.VARIABLE]
        if executed.exists():
            outcome.notebook = _without_timings(nbformat.read(executed, as_version=4))
        if not outcome.error:
            _gather(outcome, messages)
    outcome.seconds = time.perf_counter() - start
    return outcome


def _unfinished(executed: Path) -> str:
    cells = nbformat.read(executed, as_version=4).cells if executed.exists() else []
    done = [
        c for c in cells if c.cell_type == "code" and c.metadata.papermill.status == "completed"
    ]
    return f"cell {max(len(done), 1)}"


def _without_timings(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """Drop what changes from run to run, so that equal runs give equal files."""
    notebook.metadata = {"kernelspec": dict(KERNEL), "language_info": {"name": "python"}}
    for number, cell in enumerate(notebook.cells):
        cell.metadata = {key: cell.metadata[key] for key in KEPT if cell.metadata.get(key)}
        if "id" in cell:
            cell.id = f"cell-{number}"
        outputs = cell.get("outputs", [])
        for index in range(len(outputs) - 1, 0, -1):  # a stream arrives in chance pieces
            if outputs[index].get("name", 1) == outputs[index - 1].get("name", 0):
                outputs[index - 1].text += outputs.pop(index).text
    return notebook


def _gather(outcome: Outcome, messages: Path) -> None:
    for line in messages.read_text(encoding="utf-8").splitlines():
        kind, content = json.loads(line)
        if kind == "results":
            outcome.results |= content
        else:
            (outcome.ledgers if kind == "ledger" else outcome.figures).append(content)
