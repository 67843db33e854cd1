"""What a cluster's machines are asked to run."""

import hashlib
from pathlib import Path

import mixlib
from mixlib.jobs.process import run_isolated


def installed_mixlib() -> str:
    """This machine's mixlib, in words. A clone keeps its version through edits, so code counts."""
    package = Path(mixlib.__file__).parent
    sources = set(package.rglob("[!.]*.py")) - set(package.glob("bundled/**/*.py"))
    texts = sorted(path.read_text(encoding="utf-8") for path in sources)
    checksum = hashlib.sha256("".join(texts).encode()).hexdigest()[:8]
    return f"mixlib {mixlib.__version__} (code {checksum})"


def run_on_worker(payload: bytes) -> bytes:
    """Dask cannot interrupt a running task. It only marks one that no client wants any more."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return run_isolated(payload, lambda: task.state == "cancelled")
