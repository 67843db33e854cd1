"""Check a Dask cluster, give it jobs, and watch that it stays alive.

Several of Dask's own calls can wait for ever. Its asynchronous client lets us limit each of them.
"""

import asyncio
import inspect
import math
import os
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from typing import Any

from mixlib.errors import InputError, MissingExtraError, MixlibWarning
from mixlib.jobs import remote
from mixlib.jobs.process import JobError

try:
    import distributed
except ImportError:
    raise MissingExtraError(
        "a scheduler needs Dask: run pip install '.[cluster]' in your clone of mixlib"
    ) from None

# All in seconds. docs/simulation.md states them.
CONNECTION_TIMEOUT = 10.0
ANSWER_TIMEOUT = 30.0
WORKER_TIMEOUT = 60.0  # unless MIXLIB_WORKER_TIMEOUT says otherwise
CLOSING_TIMEOUT = 3.0
REMINDER_INTERVAL = 600.0
POLL_INTERVAL = 1.0


class Cluster:
    """One use of a cluster. `report` gets each (key, pickled outcome), and each warning."""

    def __init__(self, address: str, report: Callable[[Any], None]) -> None:
        self.address = address
        self.report = report
        self.scheduler_name = f"the Dask scheduler at {address}"
        self.own_mixlib = remote.installed_mixlib()
        self.worker_timeout = _worker_timeout()
        self.last_news = time.monotonic()
        self.client: Any = None

    async def run(self, payloads: dict[Any, bytes], limit: int) -> None:
        """Run the jobs, `limit` at a time. The first fault of the cluster stops them all."""
        try:
            await self._connect()
            await self._check()
            places = asyncio.Semaphore(limit)
            async with asyncio.TaskGroup() as group:
                watch = group.create_task(self._watch())
                jobs = [group.create_task(self._run_job(*job, places)) for job in payloads.items()]
                await asyncio.wait(jobs)
                watch.cancel()
        except ExceptionGroup as faults:
            raise faults.exceptions[0] from None
        finally:
            with suppress(Exception):  # a lost scheduler cannot be told
                await asyncio.wait_for(self.client.close(), CLOSING_TIMEOUT)

    async def _connect(self) -> None:
        try:
            self.client = distributed.Client(
                self.address, asynchronous=True, set_as_default=False, timeout=CONNECTION_TIMEOUT
            )
            await asyncio.wait_for(self.client, CONNECTION_TIMEOUT)
        except OSError:
            raise InputError(
                f"no Dask scheduler answers at {self.address} within {CONNECTION_TIMEOUT:g} s.\n"
                "Give the address that `dask scheduler` prints after 'Scheduler at'."
            ) from None
        except Exception as error:
            raise InputError(f"cannot use {self.scheduler_name}: {_brief(error)}") from None

    async def _check(self) -> None:
        """Refuse the cluster, before any job runs, if one of its machines has another mixlib."""
        question = _portable(remote.installed_mixlib)
        found = await _answer(self.scheduler_name, self.client.run_on_scheduler(question))
        self._require_same(self.scheduler_name, found)

        async def check_worker(address: str) -> None:
            name = f"the Dask worker at {address}"
            answers = await _answer(name, self.client.run(question, workers=[address]))
            self._require_same(name, answers[address])

        async with asyncio.TaskGroup() as group:
            for address in await self._heartbeats():
                group.create_task(check_worker(address))

    def _require_same(self, machine: str, found: str) -> None:
        if found != self.own_mixlib:
            raise JobError(
                f"{machine} has {found}, but this is {self.own_mixlib}.\n"
                "Install the same mixlib for the scheduler and every worker, and restart them."
            )

    async def _run_job(self, key: Any, payload: bytes, places: asyncio.Semaphore) -> None:
        task = _portable(remote.run_if_same, self.own_mixlib, payload)
        async with places:
            try:
                address, found, outcome = await self.client.submit(task, pure=False)
            except distributed.KilledWorker:
                outcome = JobError("every Dask worker that took this job died")
            except Exception as error:
                self._require_connection()
                if isinstance(error, CancelledError):
                    raise JobError(f"{self.scheduler_name} cancelled the jobs") from None
                outcome = error
            else:
                self._require_same(f"the Dask worker at {address}", found)
        self.last_news = time.monotonic()
        self.report((key, outcome))

    def _require_connection(self) -> None:
        if self.client.status != "running":
            raise JobError(f"lost {self.scheduler_name}: it closed the connection") from None

    async def _heartbeats(self) -> dict[str, float]:
        """When the scheduler last heard from each worker that takes jobs, by its own clock."""
        self._require_connection()
        cluster = await _answer(self.scheduler_name, self.client.scheduler.identity())
        return {
            address: worker["last_seen"]
            for address, worker in cluster["workers"].items()
            if worker.get("status") != "paused"
        }

    async def _watch(self) -> None:
        """Raise once the scheduler, or every worker, has been silent for too long."""
        previous = None
        last_alive = time.monotonic()
        while True:
            heartbeats = await self._heartbeats()
            now = time.monotonic()
            # A worker whose machine hangs stays on the list, but its heartbeat stands still.
            if heartbeats and heartbeats != previous:
                last_alive = now
            elif now - last_alive > self.worker_timeout:
                raise JobError(
                    f"{self.scheduler_name} has had no live worker for {self.worker_timeout:g} s.\n"
                    "Start one, or set MIXLIB_WORKER_TIMEOUT to the seconds that you would wait."
                )
            if not heartbeats and previous != {}:
                self._warn(f"has no worker: waiting up to {self.worker_timeout:g} s for one")
            elif now - self.last_news > REMINDER_INTERVAL:
                minutes = REMINDER_INTERVAL / 60
                self._warn(f"answers, but no job has ended in the last {minutes:g} min")
            previous = heartbeats
            await asyncio.sleep(POLL_INTERVAL)

    def _warn(self, news: str) -> None:
        self.last_news = time.monotonic()
        self.report(MixlibWarning(f"{self.scheduler_name} {news}"))


async def _answer(machine: str, request: Awaitable[Any]) -> Any:
    try:
        return await asyncio.wait_for(request, ANSWER_TIMEOUT)
    except TimeoutError:
        raise JobError(f"lost {machine}: no answer within {ANSWER_TIMEOUT:g} s") from None
    except OSError:
        raise JobError(f"lost {machine}: it closed the connection") from None
    except Exception as error:
        raise JobError(f"cannot use {machine}: {_brief(error)}") from None


def _portable(function: Callable[..., Any], *arguments: Any) -> Callable[[], Any]:
    """A call of a function of remote.py that any Python can unpickle, with or without mixlib."""
    names = {"source": inspect.getsource(remote), "arguments": arguments}
    return partial(eval, f"exec(source, globals()) or {function.__name__}(*arguments)", names)


def _worker_timeout() -> float:
    text = os.environ.get("MIXLIB_WORKER_TIMEOUT") or str(WORKER_TIMEOUT)
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise InputError(f"MIXLIB_WORKER_TIMEOUT must be a positive number of seconds, not {text!r}")


def _brief(error: Exception) -> str:
    return " ".join(str(error).split()) or type(error).__name__
