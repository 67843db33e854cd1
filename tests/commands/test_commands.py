"""`mixlib reproduce`, `sweep` and `lab`, as a user runs them, on small notebooks."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

from mixlib.commands.lab import copy_notebooks
from mixlib.commands.main import main
from tests.helpers import ROOT, mixlib_command, write_notebook

pytestmark = pytest.mark.slow

SQUARE = "from mixlib.audit import record\nrecord({'square': size**2, 'inverse': 1 / size})"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["reproduce", "-p", "erata", "false"], "did you mean 'errata'?"),
        (["reproduce", "-p", "errata", "perhaps"], "true or false"),
        (["reproduce", "deiters"], "did you mean 'deiters_1987'?"),
        (["reproduce", "--ledger", "absent.json"], "absent.json"),
        (["sweep", "hu_1983", "-p", "k21", "0,1"], "no chosen notebook has"),
    ],
)
def test_a_mistake_is_one_line_before_any_work(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(arguments) == 1
    error = capsys.readouterr().err
    assert message in error and error.count("\n") == 1
    assert not list(tmp_path.iterdir())


def test_a_source_notebook_is_never_overwritten(tmp_path, capsys):
    source = write_notebook(tmp_path / "mine.ipynb", "size = 1.0")
    before = source.read_bytes()
    assert main(["reproduce", str(source), "--out", str(tmp_path)]) == 1
    assert "another --out" in capsys.readouterr().err and source.read_bytes() == before


def test_a_sixth_paper_is_audited_and_checked_beside_a_failing_notebook(tmp_path):
    folder = shutil.copytree(ROOT / "examples" / "sixth_paper", tmp_path / "paper")
    paper, out = folder / "kolafa_nezbeda_1994.ipynb", tmp_path / "results"
    broken = write_notebook(tmp_path / "broken.ipynb", "size = 1.0", "1 / size")
    (out / "figures").mkdir(parents=True)
    (out / "figures" / "mine.png").write_text("mine")
    # Another Python's kernel, registered under the usual name, must not be picked up.
    (tmp_path / "kernels" / "python3").mkdir(parents=True)
    stranger = {"argv": ["false"], "display_name": "Another", "language": "python"}
    (tmp_path / "kernels" / "python3" / "kernel.json").write_text(json.dumps(stranger))
    env = os.environ | {"JUPYTER_PATH": str(tmp_path)}

    run = mixlib_command("reproduce", paper, broken, "-p", "size", "0", cwd=tmp_path, env=env)
    assert run.returncode == 1 and "Traceback" not in run.stderr
    assert "broken failed in cell 3 (`1 / size`): ZeroDivisionError" in run.stderr
    audit = json.loads((out / "audit.json").read_text(encoding="utf-8"))
    assert [entry["verdict"] for entry in audit["entries"]] == ["reproduced"] * 2
    assert audit["run"]["parameters"] == {"size": 0.0}
    page, anchor = audit["entries"][0]["link"].split("#")
    assert f'id="{anchor}"' in (out / page).read_text(encoding="utf-8")
    assert audit["entries"][0]["section"] == "The critical point"
    report = (out / "report.html").read_text(encoding="utf-8")
    assert "A full replication" in report and "size = 0.0" in report and "did not finish" in report
    assert len(pd.read_csv(out / "audit.csv")) == 2
    assert (out / "figures" / "mine.png").read_text() == "mine"

    printed = paper.with_suffix(".csv")
    printed.write_text(printed.read_text("utf-8").replace("0.3108", "0.3419"), "utf-8")
    run = mixlib_command("reproduce", paper, "--ledger", out / "audit.json", cwd=tmp_path)
    assert run.returncode == 1
    assert "Critical point, Nσ³/V, value: printed value was 0.3108, now 0.3419" in run.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_an_interrupted_run_leaves_the_earlier_results_whole(tmp_path):
    waiting = "import pathlib, time\npathlib.Path('started').touch()\ntime.sleep(300)"
    write_notebook(tmp_path / "slow.ipynb", "", waiting)
    (tmp_path / "results").mkdir()
    (tmp_path / "results" / "audit.json").write_text("earlier")
    command = [sys.executable, "-m", "mixlib", "reproduce", "slow.ipynb"]
    process = subprocess.Popen(
        command,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    while not (tmp_path / "started").exists() and process.poll() is None:
        time.sleep(0.1)
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=60)[1].strip() == "mixlib: interrupted"
    assert [path.read_text() for path in (tmp_path / "results").iterdir()] == ["earlier"]


def test_a_sweep_survives_a_failure_and_resumes_on_a_cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    write_notebook(tmp_path / "square.ipynb", "size = 1.0", SQUARE)
    run = mixlib_command(
        "sweep", "square.ipynb", "-p", "size", "-2,0", "--out", "out", cwd=tmp_path
    )
    table = pd.read_csv(tmp_path / "out" / "results.csv")
    assert run.returncode == 1 and table["status"].tolist() == ["done", "failed"]
    assert "ZeroDivisionError" in table["error"][1]

    options = {"processes": False, "protocol": "tcp://", "host": "127.0.0.1"}
    with distributed.LocalCluster(n_workers=1, dashboard_address=None, **options) as cluster:
        flags = "--out", "out", "--scheduler", cluster.scheduler_address
        run = mixlib_command("sweep", "square.ipynb", "-p", "size", "-2,3", *flags, cwd=tmp_path)
    assert run.returncode == 0 and "1 already done" in run.stdout
    assert pd.read_csv(tmp_path / "out" / "results.csv")["square"].tolist() == [4, 9]


def test_lab_never_overwrites_a_students_edits(tmp_path):
    (tmp_path / "start.ipynb").write_text("my work")
    copy_notebooks(tmp_path)
    assert (tmp_path / "start.ipynb").read_text() == "my work"
    assert (tmp_path / "hu_1983.ipynb").read_bytes() == (
        ROOT / "notebooks/hu_1983.ipynb"
    ).read_bytes()
