"""Run independent jobs on local processes or on a Dask cluster.

Either way each job gets a fresh process, so a crash takes down neither another job nor a worker.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
import warnings
from collections.abc import Callable, Hashable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from typing import Any, TypeVar

import psutil

from mixlib.errors import InputError, MissingExtraError, MixlibError, MixlibWarning

Key = TypeVar("Key", bound=Hashable)
Result = TypeVar("Result")

CONNECTION_TIMEOUT = 10  # seconds


class JobError(MixlibError):
    """A job's process died, or its outcome could not be brought back."""


def run_jobs(
    function: Callable[[Any], Result],
    jobs: Mapping[Key, Any],
    *,
    scheduler: str | None = None,
    workers: int | None = None,
) -> Iterator[tuple[Key, Result | Exception]]:
    """Yield (key, function(argument)) as each job ends, or (key, exception) if it failed.

    `function` must be importable, and arguments and results must pickle: no files are shared.
    `workers` limits how many jobs run at once. The default is every core, or the whole cluster.
    Closing the iterator, an interrupt or the death of this process stops the jobs that remain.
    """
    if workers is not None and workers < 1:
        raise InputError(f"workers must be at least 1, not {workers}")
    payloads = {key: pickle.dumps((function, argument)) for key, argument in jobs.items()}
    if not payloads:
        return
    if scheduler is None:
        yield from _locally(payloads, workers or _cores())
    else:
        yield from _on_cluster(payloads, scheduler, workers or len(payloads))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _locally(payloads: dict[Key, bytes], workers: int) -> Iterator[tuple[Key, Any]]:
    stop = threading.Event()
    pool = ThreadPoolExecutor(workers)
    try:
        keys = {pool.submit(_isolated, job, stop.is_set): key for key, job in payloads.items()}
        for future in as_completed(keys):
            yield keys[future], _outcome(future)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _on_cluster(payloads: dict[Key, bytes], address: str, limit: int) -> Iterator[tuple[Key, Any]]:
    try:
        import distributed
    except ImportError:
        raise MissingExtraError(
            "a scheduler needs Dask: run pip install '.[cluster]' in your clone of mixlib"
        ) from None
    try:
        client = distributed.Client(address, timeout=CONNECTION_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        if not client.nthreads():
            warnings.warn(f"waiting for a worker to join {address}", MixlibWarning, stacklevel=2)
        waiting = list(payloads)
        running: dict[Any, Key] = {}
        finished = distributed.as_completed(loop=client.loop)
        while waiting or running:
            while waiting and len(running) < limit:
                key = waiting.pop(0)
                future = client.submit(_on_worker, payloads[key], pure=False)
                running[future] = key
                finished.add(future)
            future = next(finished)
            if client.status != "running":
                raise JobError(f"lost the Dask scheduler at {address}")
            yield running.pop(future), _outcome(future)


def _on_worker(payload: bytes) -> bytes:
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    # Dask cannot interrupt a running task. It only marks one that no client wants any more.
    return _isolated(payload, lambda: task.state == "cancelled")


def _outcome(future: Any) -> Any:
    try:
        return pickle.loads(future.result())
    except Exception as error:
        return error


def _isolated(payload: bytes, cancelled: Callable[[], bool]) -> bytes:
    """Run one pickled job in a process of its own, and return its pickled outcome."""
    with tempfile.TemporaryFile() as answer:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", "from mixlib.jobs import _serve; _serve()"],
            stdin=subprocess.PIPE,
            stdout=answer,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            process_group=0,  # Ctrl-C is for the parent, which then stops its jobs
        )
        assert process.stdin is not None
        with suppress(BrokenPipeError), process.stdin:
            pickle.dump(payload, process.stdin)
            process.stdin.flush()
            while process.poll() is None:
                if cancelled() or not threading.main_thread().is_alive():
                    _kill_family(process.pid)
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.2)
        code = process.wait()
        answer.seek(0)
        outcome = answer.read()
    if code or not outcome:
        cause = f"was killed by signal {-code}" if code < 0 else f"ended with exit code {code}"
        raise JobError(f"the job's process {cause}")
    return outcome


def _kill_family(pid: int) -> None:
    with suppress(psutil.NoSuchProcess):
        head = psutil.Process(pid)
        for process in [*head.children(recursive=True), head]:
            with suppress(psutil.NoSuchProcess):
                process.kill()


def _serve() -> None:
    """The job's side: read it from standard input, and answer on standard output."""
    payload = pickle.load(sys.stdin.buffer)
    lifeline, answer = os.dup(0), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # whatever the job prints must not mix with its answer

    def follow_parent() -> None:
        os.read(lifeline, 1)  # returns only when the parent has gone, however it went
        _kill_family(os.getpid())

    threading.Thread(target=follow_parent, daemon=True).start()
    try:
        function, argument = pickle.loads(payload)
        outcome = pickle.dumps(function(argument))
    except Exception as error:
        try:
            outcome = pickle.dumps(error)
            pickle.loads(outcome)
        except Exception:
            outcome = pickle.dumps(JobError(f"{type(error).__name__}: {error}"))
    with os.fdopen(answer, "wb") as stream:
        stream.write(outcome)
