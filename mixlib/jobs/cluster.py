"""Give jobs to a Dask cluster, and stop with the cause if it is unfit or falls silent."""

import asyncio
import hashlib
import logging
import os
import pickle
import time
import warnings
from collections.abc import Callable, Generator
from contextlib import suppress
from pathlib import Path
from typing import Any

import mixlib
from mixlib.errors import InputError, MissingExtraError, MixlibWarning
from mixlib.jobs.process import JobError, run_isolated

try:
    import distributed
except ImportError:
    raise MissingExtraError('a cluster needs Dask: pip install ".[cluster]"') from None

# In seconds. docs/simulation.md states them.
CONNECTION_TIMEOUT = 10.0
ANSWER_TIMEOUT = 30.0
WORKER_TIMEOUT = "60"


def run_on_cluster(payloads: dict[Any, bytes], address: str, limit: int) -> Generator:
    """Yield each job's key and outcome, with `limit` jobs under way at a time."""
    patience = os.environ.get("MIXLIB_WORKER_TIMEOUT") or WORKER_TIMEOUT
    if not patience.replace(".", "", 1).isdecimal() or not float(patience):
        raise InputError(f"MIXLIB_WORKER_TIMEOUT must be a number of seconds, not {patience!r}")
    with distributed.utils.silence_logging_cmgr(logging.CRITICAL):
        try:
            # A client would wait for ever at a port that is open but silent, like the dashboard's.
            greeting = distributed.comm.connect(address)
            asyncio.run(asyncio.wait_for(greeting, CONNECTION_TIMEOUT))
            client = distributed.Client(address, timeout=CONNECTION_TIMEOUT, set_as_default=False)
        except Exception:
            advice = "give the address that `dask scheduler` prints after 'Scheduler at'"
            raise InputError(f"no Dask scheduler answers at {address}: {advice}") from None
        try:
            yield from _outcomes(client, payloads, limit, float(patience))
        except (OSError, distributed.client.CancelledError):
            raise JobError(f"lost the Dask cluster at {address}") from None
        finally:
            with suppress(OSError):
                client.close(timeout=3)


def _outcomes(client: Any, payloads: dict[Any, bytes], limit: int, patience: float) -> Generator:
    scheduler = client.scheduler
    _require_same(f"scheduler at {scheduler.address}", client.run_on_scheduler)
    waiting = list(payloads)
    running: dict[Any, Any] = {}
    checked: set[str] = set()
    while waiting or running:
        finished = [future for future in running if future.done()]
        workers = client.sync(scheduler.ncores_running, callback_timeout=ANSWER_TIMEOUT)
        if not workers:
            _wait_for_a_worker(client, patience)
            continue
        for worker in workers.keys() - checked:  # before any result of theirs is taken
            _require_same(f"worker at {worker}", client.run, workers=[worker])
            checked.add(worker)
        for future in finished:
            outcome = future.exception() or pickle.loads(future.result(ANSWER_TIMEOUT))
            yield running.pop(future), outcome
        while waiting and len(running) < limit:
            key = waiting.pop(0)
            running[client.submit(_run_on_worker, payloads[key], pure=False)] = key
        time.sleep(0.1)


def _wait_for_a_worker(client: Any, patience: float) -> None:
    warnings.warn(f"the Dask cluster has no worker: waiting {patience:g} s", MixlibWarning, 2)
    try:
        client.sync(client.wait_for_workers, 1, callback_timeout=patience)
    except TimeoutError:
        advice = "Start one, or set MIXLIB_WORKER_TIMEOUT to the seconds that you would wait"
        raise JobError(f"the Dask cluster had no worker for {patience:g} s. {advice}") from None


def _require_same(machine: str, run: Callable, **where: Any) -> None:
    try:
        found = run(installed_mixlib, callback_timeout=ANSWER_TIMEOUT, **where)
    except OSError:
        raise
    except Exception as error:  # Dask passes on only the text of a failed import
        found = f"no mixlib that it can use ({error})"
    if isinstance(found, dict):
        (found,) = found.values()
    if found != installed_mixlib():
        advice = "Install the same for the scheduler and every worker, and restart them"
        raise JobError(
            f"the Dask {machine} has {found}, but this is {installed_mixlib()}. {advice}"
        )


def installed_mixlib() -> str:
    """This machine's mixlib, in words. A clone keeps its version through edits, so code counts."""
    package = Path(mixlib.__file__).parent
    sources = set(package.rglob("[!.]*.py")) - set(package.glob("bundled/**/*.py"))
    texts = sorted(path.read_text(encoding="utf-8") for path in sources)
    checksum = hashlib.sha256("".join(texts).encode()).hexdigest()[:8]
    return f"mixlib {mixlib.__version__} (code {checksum})"


def _run_on_worker(payload: bytes) -> bytes:
    """Dask cannot interrupt a running task. It only marks one that no client wants any more."""
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return run_isolated(payload, lambda: task.state != "cancelled")
