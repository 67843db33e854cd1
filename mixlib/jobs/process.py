"""One job in a process of its own, which ends when its parent closes its input, or dies."""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import psutil

from mixlib.errors import MixlibError
from mixlib.startup import skip_unused_imports


class JobError(MixlibError):
    """A job failed, or its cluster is unfit."""


def run_isolated(payload: bytes, is_wanted: Callable[[], bool]) -> bytes:
    """Run one pickled job, and return its pickled outcome."""
    with tempfile.TemporaryFile() as answer:
        process: subprocess.Popen = subprocess.Popen(
            [sys.executable, "-P", "-c", "from mixlib.jobs.process import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=answer,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            # Ctrl-C is for the parent, which then stops its jobs: on POSIX, and on Windows.
            process_group=0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert process.stdin
        with suppress(OSError), process.stdin:
            pickle.dump(payload, process.stdin)
            process.stdin.flush()
            while process.poll() is None and is_wanted():
                time.sleep(0.02)
        code = process.wait()
        answer.seek(0)
        outcome = answer.read()
    if code or not outcome:
        cause = f"was killed by signal {-code}" if code < 0 else f"ended with exit code {code}"
        return pickle.dumps(JobError(f"the job's process {cause}"))
    return outcome


def serve() -> None:
    """The job's side: read it from standard input, and answer on standard output."""
    skip_unused_imports()
    payload = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_input, args=[os.dup(0)], daemon=True).start()
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)  # whatever the job prints must not mix with its answer
        try:
            function, argument = pickle.loads(payload)
            answer.write(pickle.dumps(function(argument)))
        except Exception as error:
            pickle.dump(JobError(str(error) or repr(error)), answer)


def _end_with_input(descriptor: int) -> None:
    os.read(descriptor, 1)
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            child.kill()
    os._exit(1)
