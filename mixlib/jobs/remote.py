"""What runs on a cluster's machines.

This file travels as text, because the machine that receives it may have no mixlib, another one,
or another Python. So it takes nothing from mixlib until it has seen which one is there.
"""

import hashlib
import importlib.metadata
from pathlib import Path


def installed_mixlib() -> str:
    """This machine's mixlib, in words. Two machines agree only if they run the same code."""
    try:
        import mixlib

        package = Path(mixlib.__file__).parent
        version = getattr(mixlib, "__version__", None) or importlib.metadata.version("mixlib")
    except Exception:
        return "no mixlib that it can import"
    return f"mixlib {version} (code {_checksum(package)})"


def _checksum(package: Path) -> str:
    """A clone keeps its version number through every edit, so the source is compared too."""
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        hidden = "/." in f"/{name}"
        if not hidden and not name.startswith("bundled/"):
            source = (package / name).read_bytes().replace(b"\r\n", b"\n")
            digest.update(name.encode() + source)
    return digest.hexdigest()[:8]


def run_if_same(expected: str, payload: bytes) -> tuple[str, str, bytes]:
    """The worker's address, its mixlib, and the job's pickled outcome if that is the one expected.

    Every job checks for itself, since a worker can join or be changed at any moment.
    """
    from distributed import get_worker

    worker = get_worker()
    found = installed_mixlib()
    if found != expected:
        return worker.address, found, b""

    from mixlib.jobs.process import run_isolated

    # Dask cannot interrupt a running task. It only marks one that no client wants any more.
    task = worker.state.tasks[worker.get_current_task()]
    return worker.address, found, run_isolated(payload, lambda: task.state == "cancelled")
