"""One job in a process of its own, which ends when its parent does."""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress

import psutil

from mixlib.errors import MixlibError
from mixlib.startup import skip_unused_imports


class JobError(MixlibError):
    """A job's process died, its outcome could not be brought back, or its cluster is unfit."""


def run_isolated(payload: bytes, cancelled: Callable[[], bool]) -> bytes:
    """Run one pickled job in a process of its own, and return its pickled outcome."""
    with tempfile.TemporaryFile() as answer:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", "from mixlib.jobs.process import _serve; _serve()"],
            stdin=subprocess.PIPE,
            stdout=answer,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            # Ctrl-C is for the parent, which then stops its jobs: on POSIX, and on Windows.
            process_group=0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert process.stdin is not None
        with suppress(OSError), process.stdin:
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
    skip_unused_imports()
    payload = pickle.load(sys.stdin.buffer)
    lifeline = os.dup(0)
    answer = os.dup(1)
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
