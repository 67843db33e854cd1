"""Run notebooks with papermill, and gather what they hand over."""

import json
import os
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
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
OPTIONS = ["--HistoryManager.enabled=False", "--ext=mixlib.outbox"]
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
        sockets = f"{os.environ[outbox.VARIABLE]}-socket"
        if sys.platform != "win32" and len(sockets.encode()) < LONGEST_SOCKET_PATH:
            self.transport = "ipc"
            self.ip = sockets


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
    notebook, typed = job
    outcome = Outcome(parameters=each_text(typed, notebook.resolve))
    start = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        messages = Path(folder, "outbox")
        messages.touch()
        # Notebooks run side by side, so more threads in each would only fight over the cores.
        os.environ.update({outbox.VARIABLE: str(messages), "OMP_NUM_THREADS": "1"})
        _run(notebook.content, notebook.folder if notebook.folder.is_dir() else folder, outcome)
        _gather(outcome, messages)
    outcome.seconds = time.perf_counter() - start

    files = [*outcome.inputs]
    each_text(outcome.parameters, files.append)
    folders = [notebook.folder, notebook.typed_in, *(Path(file).parent for file in files)]
    return Outcome(**without_folders(vars(outcome), folders) | {"inputs": outcome.inputs})


def _run(content: nbformat.NotebookNode, folder: Path | str, outcome: Outcome) -> None:
    import papermill

    content.metadata["kernelspec"] = dict(KERNEL)
    running: dict[str, nbformat.NotebookNode] = {}  # papermill saves nothing if the kernel dies
    # Even a sound kernel may complain as it starts or stops. We show that only if it fails.
    with tempfile.TemporaryFile("w+", errors="replace") as complaints:
        os.dup2(complaints.fileno(), 2)
        try:
            papermill.execute_notebook(
                content,
                None,
                outcome.parameters,
                cwd=folder,
                progress_bar=False,
                request_save_on_cell_execute=False,
                kernel_manager_class=OwnKernel,
                on_notebook_start=running.update,
                extra_arguments=OPTIONS,
            )
        except papermill.PapermillExecutionError:
            pass  # failure() finds the cell
        except RuntimeError as error:
            outcome.error = f"its kernel: {error}"
            complaints.seek(0)
            print(complaints.read(), end="")
    if running:
        outcome.error = failure(running["notebook"], bool(outcome.error)) or outcome.error
        outcome.notebook = _without_timings(running["notebook"])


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
    """Take what the notebook sent. Of one that failed, only the files that it read count."""
    sent = defaultdict(list)
    for kind, content in map(json.loads, messages.read_bytes().splitlines()):
        sent["ledger" if kind == "unclosed" else kind].append(content)
    ledgers = {ledger["serial"]: ledger for ledger in sent["ledger"]}.values()  # each one's last
    if unclosed := " and ".join(each["paper"] for each in ledgers if "entries" not in each):
        advice = f"its ledger: call close() after the last entry for {unclosed}"
        outcome.error = outcome.error or advice
    outcome.inputs = dict(sent["input"])
    if not outcome.error:
        outcome.ledgers = list(ledgers)
        outcome.figures = sent["figure"]
        outcome.results = {name: value for each in sent["results"] for name, value in each.items()}
