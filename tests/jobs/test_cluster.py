"""An unfit cluster is refused, and a failing one gives its cause in one line and in time."""

import operator
import os
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import mixlib
from mixlib.errors import InputError, MixlibWarning
from mixlib.jobs import run_jobs
from mixlib.jobs.process import JobError

pytest.importorskip("distributed")
cluster = pytest.importorskip("mixlib.jobs.cluster")
pytestmark = pytest.mark.slow

# Dask opens an HTTP port even with no dashboard, so that gets an address too.
MACHINE = """
import asyncio, sys
import distributed
{setup}
async def main():
    options = dict(host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0")
    async with distributed.{role}(*sys.argv[1:], **options) as machine:
        print(machine.address, flush=True)
        await machine.finished()
asyncio.run(main())
"""
NO_MIXLIB = "sys.modules['mixlib'] = None"
OTHER_MIXLIB = "import mixlib; mixlib.__version__ = '0.9'"
ENDINGS = [getattr(signal, name) for name in ("SIGKILL", "SIGSTOP") if hasattr(signal, name)]
QUICK_THEN_SLOW = {"quick": "pass", "slow": "import time; time.sleep(300)"}


class Machines:
    """Schedulers and workers on 127.0.0.1, each in a process that a test can kill or freeze."""

    def __init__(self, folder):
        self.folder = folder
        self.processes = {}

    def start(self, role, *arguments, setup=""):
        process = subprocess.Popen(
            [sys.executable, "-c", MACHINE.format(role=role, setup=setup), *arguments],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
            env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self.folder)},
        )
        address = process.stdout.readline().strip()
        self.processes[address] = process
        assert address.startswith("tcp://127.0.0.1:")
        return address

    def send(self, address, ending):
        self.processes[address].send_signal(ending)

    def close(self):
        for process in self.processes.values():
            process.kill()
            process.communicate()


@pytest.fixture
def machines(tmp_path):
    machines = Machines(tmp_path)
    yield machines
    machines.close()


def refusal(outcomes, kind=JobError):
    """The message of the error that must come in place of the next outcome."""
    with pytest.raises(kind) as caught:
        next(outcomes)
    assert len(str(caught.value).splitlines()) == 1
    return str(caught.value)


def one_job(scheduler):
    return run_jobs(operator.neg, {1: 1}, scheduler=scheduler)


@pytest.mark.parametrize(
    ("setup", "found"), [(OTHER_MIXLIB, "has mixlib 0.9"), (NO_MIXLIB, "has no mixlib")]
)
def test_an_unfit_worker_is_refused_before_any_job(machines, tmp_path, setup, found):
    scheduler = machines.start("Scheduler")
    worker = machines.start("Worker", scheduler, setup=setup)
    job = f"open({str(tmp_path / 'ran')!r}, 'w')"
    message = refusal(run_jobs(exec, {1: job}, scheduler=scheduler))
    assert f"worker at {worker} {found}" in message
    assert f"this is mixlib {mixlib.__version__}" in message
    assert not (tmp_path / "ran").exists()


def test_an_unfit_worker_that_joins_later_is_refused(machines):
    scheduler = machines.start("Scheduler")
    machines.start("Worker", scheduler)
    outcomes = run_jobs(operator.neg, {1: 1, 2: 2}, scheduler=scheduler, workers=1)
    assert next(outcomes) == (1, -1)
    worker = machines.start("Worker", scheduler, setup=OTHER_MIXLIB)
    assert f"worker at {worker} has mixlib 0.9" in refusal(outcomes)


def test_a_scheduler_with_no_mixlib(machines):
    scheduler = machines.start("Scheduler", setup=NO_MIXLIB)
    assert f"scheduler at {scheduler} has no mixlib" in refusal(one_job(scheduler))


def test_an_edited_copy_is_another_mixlib_but_a_plain_copy_is_not(tmp_path, monkeypatch):
    original = cluster.installed_mixlib()
    copy = shutil.copytree(Path(mixlib.__file__).parent, tmp_path / "mixlib")
    monkeypatch.setattr(mixlib, "__file__", str(copy / "__init__.py"))
    source = (copy / "errors.py").read_bytes()
    (copy / "errors.py").write_bytes(source.replace(b"\n", b"\r\n"))
    (copy / ".backup.py").write_text("left by an editor")
    assert cluster.installed_mixlib() == original
    (copy / "errors.py").write_bytes(source + b"EDITED = True\n")
    assert cluster.installed_mixlib() != original


@pytest.mark.filterwarnings("ignore::mixlib.errors.MixlibWarning")
def test_the_last_worker_dies(machines, monkeypatch):
    monkeypatch.setenv("MIXLIB_WORKER_TIMEOUT", "3")
    scheduler = machines.start("Scheduler")
    worker = machines.start("Worker", scheduler)
    outcomes = run_jobs(exec, QUICK_THEN_SLOW, scheduler=scheduler, workers=1)
    assert next(outcomes) == ("quick", None)
    machines.processes[worker].kill()
    assert "no worker for 3 s" in refusal(outcomes)


@pytest.mark.filterwarnings("ignore::mixlib.errors.MixlibWarning")
@pytest.mark.parametrize("ending", ENDINGS)
def test_the_scheduler_dies_or_hangs(machines, monkeypatch, capfd, ending):
    scheduler = machines.start("Scheduler")
    machines.start("Worker", scheduler)
    outcomes = run_jobs(exec, QUICK_THEN_SLOW, scheduler=scheduler, workers=1)
    assert next(outcomes) == ("quick", None)
    monkeypatch.setattr("mixlib.jobs.cluster.ANSWER_TIMEOUT", 0.5)
    machines.send(scheduler, ending)
    assert refusal(outcomes) == f"lost the Dask cluster at {scheduler}"
    assert "Traceback" not in capfd.readouterr().err


@pytest.mark.filterwarnings("ignore::mixlib.errors.MixlibWarning")
def test_a_new_worker_takes_over_from_a_dead_one(machines):
    scheduler = machines.start("Scheduler")
    first = machines.start("Worker", scheduler)
    slow_on_first = f"__import__('os').getppid() == {machines.processes[first].pid}"
    jobs = {"quick": "1", "moved": f"{slow_on_first} and __import__('time').sleep(300) or 2"}
    outcomes = run_jobs(eval, jobs, scheduler=scheduler, workers=1)
    assert next(outcomes) == ("quick", 1)
    machines.processes[first].kill()
    machines.start("Worker", scheduler)
    assert list(outcomes) == [("moved", 2)]


def test_a_wait_for_workers_is_announced_and_ends(machines, monkeypatch):
    monkeypatch.setenv("MIXLIB_WORKER_TIMEOUT", "1")
    scheduler = machines.start("Scheduler")
    with pytest.warns(MixlibWarning, match="no worker: waiting 1 s"):
        assert "no worker for 1 s" in refusal(one_job(scheduler))


@pytest.mark.parametrize("accepts", [False, True])
def test_a_scheduler_that_does_not_answer(monkeypatch, accepts):
    monkeypatch.setattr("mixlib.jobs.cluster.CONNECTION_TIMEOUT", 0.3)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if accepts:
            port.listen()
        address = f"tcp://127.0.0.1:{port.getsockname()[1]}"
        assert f"no Dask scheduler answers at {address}" in refusal(one_job(address), InputError)


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:port", "smoke://127.0.0.1"])
def test_a_malformed_address(address):
    assert address in refusal(one_job(address), InputError)


@pytest.mark.parametrize("text", ["soon", "0", "nan"])
def test_a_bad_worker_timeout(monkeypatch, text):
    monkeypatch.setenv("MIXLIB_WORKER_TIMEOUT", text)
    assert repr(text) in refusal(one_job("smoke://127.0.0.1"), InputError)
