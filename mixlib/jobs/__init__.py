"""Run independent jobs on local processes or on a Dask cluster.

Either way each job gets a fresh process, so a crash takes down neither another job nor a worker.
"""

import os
import pickle
import sys
import threading
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import Any

from mixlib.errors import InputError
from mixlib.jobs.process import run_isolated


def run_jobs(
    function: Callable, jobs: Mapping, scheduler: str | None = None, workers: int | None = None
) -> Generator[tuple[Any, Any], None, None]:
    """Yield (key, function(argument)) as each job ends, or (key, JobError) if it failed.

    `function` must be importable, and arguments and results must pickle: no files are shared.
    `workers` limits how many jobs run at once. The default is every core, or the whole cluster.
    Closing the iterator, an interrupt or the death of this process stops the jobs that remain.
    """
    if workers is not None and workers < 1:
        raise InputError(f"workers must be at least 1, not {workers}")
    payloads = {key: pickle.dumps((function, argument)) for key, argument in jobs.items()}
    if scheduler is None:
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
        yield from _run_locally(payloads, workers or cores)
    elif payloads:
        from mixlib.jobs.cluster import run_on_cluster

        yield from run_on_cluster(payloads, scheduler, workers or len(payloads))


def _run_locally(payloads: dict[Any, bytes], workers: int | None) -> Generator:
    def is_wanted() -> bool:
        return not ended and threading.main_thread().is_alive()

    ended = False
    pool = ThreadPoolExecutor(workers)
    try:
        keys = {pool.submit(run_isolated, job, is_wanted): key for key, job in payloads.items()}
        while keys:
            # On Windows, Ctrl-C cannot end a wait that has no time limit.
            for future in wait(keys, 0.2, FIRST_COMPLETED).done:
                yield keys.pop(future), pickle.loads(future.result())
    finally:
        ended = True
        pool.shutdown(cancel_futures=True)
