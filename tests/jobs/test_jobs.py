"""Jobs survive each other's failures, and leave no process behind, locally and on Dask."""

import operator
import os
import signal
import subprocess
import sys
import time
from contextlib import closing

import psutil
import pytest

from mixlib.errors import InputError, MissingExtraError
from mixlib.jobs import run_jobs
from mixlib.jobs.process import JobError

# Jobs are source text for the built-in eval or exec, so that any process can import them.
MIXED = {
    "raises": "1 / 0",
    "dies": "__import__('os').kill(__import__('os').getpid(), 9)",
    "exits": "__import__('sys').exit(0)",
    "prints": "print('noise') or 42",
    "large": "b'x' * 5_000_000",
    "unpicklable": "lambda: 0",
}
FAMILY = """
import os, pathlib, subprocess, sys, time
sleeper = [sys.executable, "-c", "import time; time.sleep(300)"]
child = subprocess.Popen(sleeper, start_new_session=True)
pathlib.Path({0!r} + ".part").write_text(f"{{os.getpid()}} {{child.pid}}")
os.rename({0!r} + ".part", {0!r})
time.sleep(300)
"""


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def gone(pid):
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": False}
    options |= {"protocol": "tcp", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster:
        yield cluster.scheduler_address


@pytest.fixture(params=["local", "cluster"])
def scheduler(request):
    return request.getfixturevalue("cluster") if request.param == "cluster" else None


def test_one_failure_does_not_stop_the_others(scheduler):
    outcomes = dict(run_jobs(eval, MIXED, scheduler=scheduler, workers=2))
    assert str(outcomes["raises"]) == "division by zero"
    assert isinstance(outcomes["dies"], JobError)
    assert str(outcomes["dies"]).endswith(("signal 9", "exit code 9"))
    assert isinstance(outcomes["exits"], JobError)
    assert isinstance(outcomes["unpicklable"], Exception)
    assert outcomes["prints"] == 42
    assert len(outcomes["large"]) == 5_000_000


def test_results_come_as_they_finish_and_closing_stops_the_rest(scheduler, tmp_path):
    pids = tmp_path / "pids"
    jobs = {"slow": FAMILY.format(str(pids)), "quick": "pass"}
    with closing(run_jobs(exec, jobs, scheduler=scheduler, workers=2)) as outcomes:
        assert next(outcomes) == ("quick", None)
        wait_until(pids.exists)
    wait_until(lambda: all(map(gone, pids.read_text().split())))


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_no_orphans(ending, tmp_path):
    pids = tmp_path / "pids"
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from mixlib.jobs import run_jobs\n"
        f"outcomes = run_jobs(exec, {{1: {FAMILY.format(str(pids))!r}}})\n"
        "list(outcomes)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.DEVNULL) as parent:
        wait_until(pids.exists)
        os.kill(parent.pid, ending)
    wait_until(lambda: all(map(gone, pids.read_text().split())))


def test_an_exception_that_cannot_be_rebuilt_keeps_its_message():
    job = "class Odd(Exception): pass\nraise Odd('at T = 3')"
    [(_, outcome)] = run_jobs(exec, {1: job})
    assert str(outcome) == "at T = 3"


def test_no_jobs_and_no_workers():
    assert list(run_jobs(operator.neg, {})) == []
    with pytest.raises(InputError, match="not 0"):
        list(run_jobs(operator.neg, {1: 1}, workers=0))


def test_a_scheduler_without_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "mixlib.jobs.cluster", raising=False)
    with pytest.raises(MissingExtraError, match=r"\.\[cluster\]"):
        list(run_jobs(operator.neg, {1: 1}, scheduler="unused"))
