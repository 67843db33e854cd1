"""Run independent jobs on local processes or on a Dask cluster.

Either way each job gets a fresh process, so a crash takes down neither another job nor a worker.
"""

import os
import pickle
import sys
import threading
from collections.abc import Callable, Generator, Hashable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from typing import Any, TypeVar

from mixlib.errors import InputError
from mixlib.jobs.process import JobError, run_isolated

__all__ = ["JobError", "run_jobs"]

Key = TypeVar("Key", bound=Hashable)
Result = TypeVar("Result")


def run_jobs(
    function: Callable[[Any], Result],
    jobs: Mapping[Key, Any],
    *,
    scheduler: str | None = None,
    workers: int | None = None,
) -> Generator[tuple[Key, Result | Exception], None, None]:
    """Yield (key, function(argument)) as each job ends, or (key, exception) if it failed.

    `function` must be importable, and arguments and results must pickle: no files are shared.
    `workers` limits how many jobs run at once. The default is every core, or the whole cluster.
    Closing the iterator, an interrupt or the death of this process stops the jobs that remain.
    A cluster that has another mixlib, or stops answering, raises JobError: see docs/simulation.md.
    """
    if workers is not None and workers < 1:
        raise InputError(f"workers must be at least 1, not {workers}")
    payloads = {key: pickle.dumps((function, argument)) for key, argument in jobs.items()}
    if not payloads:
        return
    if scheduler is None:
        answers = _run_locally(payloads, workers or _cores())
    else:
        from mixlib.jobs.cluster import run_on_cluster

        answers = run_on_cluster(payloads, scheduler, workers or len(payloads))
    with closing(answers):
        for key, answer in answers:
            yield key, pickle.loads(answer) if isinstance(answer, bytes) else answer


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _run_locally(payloads: dict[Any, bytes], workers: int) -> Generator:
    stop = threading.Event()
    pool = ThreadPoolExecutor(workers)
    try:
        keys = {pool.submit(run_isolated, job, stop.is_set): key for key, job in payloads.items()}
        for future in as_completed(keys):
            yield keys[future], future.exception() or future.result()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
