"""Talk to a cluster from a thread, so that the caller sees a plain iterator, in Jupyter too."""

import asyncio
import logging
import queue
import threading
import warnings
from collections.abc import Generator
from contextlib import suppress
from typing import Any

from mixlib.jobs.cluster import CLOSING_TIMEOUT, Cluster

THREAD_NAME = "mixlib-cluster"


def run_on_cluster(
    payloads: dict[Any, bytes], address: str, limit: int
) -> Generator[tuple[Any, bytes | BaseException], None, None]:
    """Yield each job's key and pickled outcome. Warnings and errors arise in the caller."""
    messages: queue.Queue[Any] = queue.Queue()
    cluster = Cluster(address, messages.put)
    loop = asyncio.new_event_loop()
    # Dask leaves tasks behind when a connection breaks. The error that we raise gives the cause.
    loop.set_exception_handler(lambda loop, context: None)
    task = loop.create_task(cluster.run(payloads, limit))

    async def converse() -> None:
        try:
            await task
        except BaseException as error:
            messages.put(error)

    def work() -> None:
        with asyncio.Runner(loop_factory=lambda: loop) as runner:
            runner.run(converse())

    _silence_dask()
    thread = threading.Thread(target=work, name=THREAD_NAME, daemon=True)
    thread.start()
    remaining = len(payloads)
    try:
        while remaining:
            message = messages.get()
            if isinstance(message, Warning):
                warnings.warn(message, stacklevel=3)
            elif isinstance(message, BaseException):
                raise message
            else:
                remaining -= 1
                yield message
    finally:
        if remaining:
            with suppress(RuntimeError):  # the loop has ended already
                loop.call_soon_threadsafe(task.cancel)
        thread.join(CLOSING_TIMEOUT + 1)


def _silence_dask() -> None:
    """Keep out of the log the tracebacks that our own client writes on losing its scheduler."""
    for name in list(logging.root.manager.loggerDict):
        if name.startswith(("distributed", "tornado")):
            logging.getLogger(name).addFilter(_from_another_thread)


def _from_another_thread(record: logging.LogRecord) -> bool:
    return record.threadName != THREAD_NAME
