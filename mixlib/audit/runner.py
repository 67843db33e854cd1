"""Run notebooks with papermill, and gather what they hand over."""

import json
import logging
import os
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from mixlib import outbox
from mixlib.audit.failure import failure
from mixlib.audit.local_paths import each_text, without_folders
from mixlib.audit.notebooks import Notebook
from mixlib.jobs import run_jobs

KEPT = ("tags", "jupyter")  # of a cell's metadata; the second says whether its code is folded
LONGEST_SOCKET_PATH = 100  # bytes, with room for a suffix
COMPLAINTS = "complaints"  # the file that takes a kernel's standard error
OPTIONS = ["--log-level=CRITICAL", "--HistoryManager.enabled=False", "--ext=mixlib.outbox"]
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}

Job = tuple[Notebook, dict[str, Any]]  # with its parameters


@dataclass
class Outcome:
    """What one run gave. `error` is empty if it ran to its end."""

    notebook: nbformat.NotebookNode | None = None
    error: str = ""
    seconds: float = 0.0
    ledgers: list[dict[str, Any]] = field(default_factory=list)
    figures: list[dict[str, str]] = field(default_factory=list)
    results: dict[str, float | str] = field(default_factory=dict)
    parameters: dict[str, Any] = field(default_factory=dict)
    inputs: dict[str, str] = field(default_factory=dict)  # each file that it read, and its checksum


class OwnKernel(AsyncKernelManager):
    """The kernel of this very Python, whatever else is registered on the machine."""

    def __init__(self, **options: Any) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)
        # Kernels that start together can pick the same free port. Sockets in files cannot clash.
        self.folder = Path(os.environ[outbox.VARIABLE]).parent
        sockets = str(self.folder / "socket")
        if sys.platform != "win32" and len(sockets.encode()) < LONGEST_SOCKET_PATH:
            self.transport = "ipc"
            self.ip = sockets

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        # Even a sound kernel may complain as it starts or stops. We show that only if it dies.
        with (self.folder / COMPLAINTS).open("wb") as complaints:
            await super().start_kernel(**options, stderr=complaints)


def run_notebooks(
    jobs: Mapping[str, Job], scheduler: str | None = None, workers: int | None = None
) -> Iterator[tuple[str, Outcome]]:
    """Run notebooks side by side, and yield each as it ends. A failure stops no other."""
    # The length of its code stands in for running time. The longest go first, to keep cores busy.
    ordered = dict(sorted(jobs.items(), key=lambda item: -len("".join(item[1][0].code))))
    for name, outcome in run_jobs(execute, ordered, scheduler=scheduler, workers=workers):
        if isinstance(outcome, Exception):
            outcome = Outcome(error=f"its process: {outcome}")
        yield name, outcome


def execute(job: Job) -> Outcome:
    """Run a notebook with parameters. It sets the environment, so give it a process of its own."""
    import papermill
    from nbclient.exceptions import DeadKernelError

    notebook, typed = job
    outcome = Outcome(parameters=each_text(typed, notebook.resolve))
    start = time.perf_counter()
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    notebook.content.metadata["kernelspec"] = dict(KERNEL)
    running: dict[str, nbformat.NotebookNode] = {}  # papermill saves nothing if the kernel dies
    kernel_died = False
    with tempfile.TemporaryDirectory() as folder:
        messages = Path(folder, "outbox")
        messages.touch()
        # Notebooks run side by side, so more threads in each would only fight over the cores.
        os.environ.update({outbox.VARIABLE: str(messages), "OMP_NUM_THREADS": "1"})
        os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # or ipykernel 6 warns about debugging
        try:
            papermill.execute_notebook(
                notebook.content,
                None,
                outcome.parameters,
                cwd=notebook.folder if notebook.folder.is_dir() else folder,
                progress_bar=False,
                request_save_on_cell_execute=False,
                kernel_manager_class=OwnKernel,
                on_notebook_start=running.update,
                extra_arguments=OPTIONS,
            )
        except (papermill.PapermillExecutionError, RuntimeError) as error:
            outcome.error = f"its kernel: {error}"  # unless a cell is found at fault below
            kernel_died = isinstance(error, DeadKernelError)
            if isinstance(error, RuntimeError):
                sys.stderr.write(Path(folder, COMPLAINTS).read_text("utf-8", errors="replace"))
        finally:
            del os.environ[outbox.VARIABLE]
        if running:
            outcome.error = failure(running["notebook"], kernel_died) or outcome.error
            outcome.notebook = _without_timings(running["notebook"])
        _gather(outcome, messages)
    _hide_folders(outcome, notebook)
    outcome.seconds = time.perf_counter() - start
    return outcome


def _hide_folders(outcome: Outcome, notebook: Notebook) -> None:
    values = [
        value if isinstance(value, list) else [value] for value in outcome.parameters.values()
    ]
    files = map(str, chain(outcome.inputs, *values))
    folders = [notebook.folder, notebook.typed_in, *(Path(file).parent for file in files)]
    shown = {name: value for name, value in vars(outcome).items() if name != "inputs"}
    vars(outcome).update(without_folders(shown, folders))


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
    ledgers = {}
    unclosed = {}
    for line in messages.read_text(encoding="utf-8").splitlines():
        kind, content = json.loads(line)
        if kind == "input":
            outcome.inputs |= content
        elif outcome.error:
            continue
        elif kind == "results":
            outcome.results |= content
        elif kind == "figure":
            outcome.figures.append(content)
        elif kind == "unclosed":
            unclosed[content["serial"]] = content["paper"]
        elif kind == "ledger":
            ledgers[content["serial"]] = content
            unclosed.pop(content["serial"], None)
    if unclosed:
        names = " and ".join(unclosed.values())
        outcome.error = f"its ledger: call close() after the last entry for {names}"
    else:
        outcome.ledgers = list(ledgers.values())
