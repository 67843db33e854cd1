"""Give jobs to a Dask cluster, and stop with the cause if it is unfit or falls silent."""

import asyncio
import logging
import os
import time
import warnings
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from mixlib.errors import InputError, MissingExtraError, MixlibWarning
from mixlib.jobs.process import JobError
from mixlib.jobs.remote import installed_mixlib, run_on_worker

try:
    import distributed
except ImportError:
    raise MissingExtraError('a cluster needs Dask: pip install ".[cluster]"') from None

# In seconds. docs/simulation.md states them.
CONNECTION_TIMEOUT = 10.0
ANSWER_TIMEOUT = 30.0
WORKER_TIMEOUT = "60"


def run_on_cluster(payloads: dict[Any, bytes], address: str, limit: int) -> Generator:
    """Yield each job's key and pickled outcome, with `limit` jobs under way at a time."""
    patience = os.environ.get("MIXLIB_WORKER_TIMEOUT") or WORKER_TIMEOUT
    if not patience.replace(".", "", 1).isdecimal() or not float(patience):
        raise InputError(f"MIXLIB_WORKER_TIMEOUT must be a number of seconds, not {patience!r}")
    waiting = list(payloads)
    running: dict[Any, Any] = {}
    with _connected(address) as client:
        for _ in _watch(client, float(patience)):
            for future in [future for future in running if future.status in ("finished", "error")]:
                yield running.pop(future), future.exception() or future.result(ANSWER_TIMEOUT)
            while waiting and len(running) < limit:
                key = waiting.pop(0)
                running[client.submit(run_on_worker, payloads[key], pure=False)] = key
            if not running:
                return
            with suppress(TimeoutError), client.as_current():
                distributed.wait(list(running), timeout=1, return_when="FIRST_COMPLETED")


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    with distributed.utils.silence_logging_cmgr(logging.CRITICAL):
        try:
            # A client would wait for ever at a port that is open but silent, like the dashboard's.
            asyncio.run(asyncio.wait_for(_greet(address), CONNECTION_TIMEOUT))
            client = distributed.Client(address, timeout=CONNECTION_TIMEOUT, set_as_default=False)
        except Exception:
            advice = "give the address that `dask scheduler` prints after 'Scheduler at'"
            raise InputError(f"no Dask scheduler answers at {address}: {advice}") from None
        try:
            yield client
        except (OSError, distributed.client.CancelledError):
            raise JobError(f"lost the Dask cluster at {address}") from None
        finally:
            with suppress(OSError):
                client.close(timeout=3)


async def _greet(address: str) -> None:
    connection = await distributed.comm.connect(address)
    await connection.close()


def _watch(client: Any, patience: float) -> Iterator[None]:
    """Yield whenever there are workers, once every new one has proved to have this mixlib."""
    name = f"the Dask scheduler at {client.scheduler.address}"
    _require_same(name, client.run_on_scheduler)
    identity = client.scheduler.identity
    heard: dict[str, float] | None = None
    deadline = time.monotonic() + patience
    while time.monotonic() < deadline:
        workers = client.sync(identity, callback_timeout=ANSWER_TIMEOUT)["workers"]
        beats = {at: its["last_seen"] for at, its in workers.items() if its["status"] != "paused"}
        for at in beats.keys() - (heard or {}).keys():
            _require_same(f"the Dask worker at {at}", client.run, workers=[at])
        if beats:
            yield
        elif heard != {}:
            warnings.warn(f"{name} has no worker: waiting {patience:g} s", MixlibWarning, 2)
        else:
            time.sleep(0.2)
        if beats and beats != heard:  # a worker that hangs stays listed, but its beat stands still
            deadline = time.monotonic() + patience
        heard = beats
    raise JobError(
        f"{name} has had no live worker for {patience:g} s. "
        "Start one, or set MIXLIB_WORKER_TIMEOUT to the seconds that you would wait"
    )


def _require_same(machine: str, run: Any, **where: Any) -> None:
    try:
        found = run(installed_mixlib, callback_timeout=ANSWER_TIMEOUT, **where)
    except OSError:
        raise
    except Exception as error:  # Dask passes on only the text of a failed import
        found = f"no mixlib that it can use ({error})"
    if isinstance(found, dict):
        (found,) = found.values()
    if found != installed_mixlib():
        raise JobError(
            f"{machine} has {found}, but this is {installed_mixlib()}. "
            "Install the same for the scheduler and every worker, and restart them"
        )
