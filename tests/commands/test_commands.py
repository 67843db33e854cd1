"""`mixlib reproduce`, `sweep` and `lab`, as a user runs them, on small notebooks."""

import codecs
import json
import os
import shutil
import subprocess
import sys

import nbformat
import pandas as pd
import pytest

from mixlib.commands.lab import copy_notebooks
from mixlib.commands.main import main
from tests.helpers import ROOT, mixlib_command, write_notebook

pytestmark = pytest.mark.slow

STORED = ROOT / "tests" / "released" / "stored"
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


@pytest.mark.parametrize(
    ("command", "name"),
    [
        *(("reproduce", name) for name in ["report.html", "audit.csv", "audit.json", "mine.ipynb"]),
        *(("reproduce", name) for name in ["mine.html", "figures/mine_plot.png"]),
        *(("site", name) for name in ["index.html", "audit_for_excel.csv", "panels/panels.js"]),
        *(("sweep", name) for name in ["results.csv", "results_for_excel.csv"]),
    ],
)
def test_a_users_file_is_never_replaced(command, name, tmp_path, capsys):
    source = write_notebook(tmp_path / "mine.ipynb", "size = 1.0")
    own = tmp_path / "out" / name
    own.parent.mkdir(parents=True)
    own.write_text("my,work")
    assert main([command, str(source), "-p", "size", "2", "--out", str(tmp_path / "out")]) == 1
    assert "another --out" in capsys.readouterr().err and own.read_text() == "my,work"
    assert [path for path in (tmp_path / "out").rglob("*") if path.is_file()] == [own]


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks an open file")
@pytest.mark.parametrize(("command", "name"), [("sweep", "results"), ("reproduce", "audit")])
def test_the_work_is_saved_while_its_table_is_open(command, name, tmp_path):
    write_notebook(tmp_path / "square.ipynb", "size = 1.0", SQUARE)
    out = shutil.copytree(STORED / "sweep" if command == "sweep" else STORED, tmp_path / "out")
    with (out / f"{name}.csv").open():
        run = mixlib_command(command, "square.ipynb", "-p", "size", 3, "--out", out, cwd=tmp_path)
    assert run.returncode == 0 and run.stderr.count("\n") == 1
    assert f"close {out / name}.csv" in run.stderr
    assert (out / f"{name}.mixlib-new-1.csv").exists()
    assert any('"square": 9.0' in path.read_text("utf-8") for path in out.rglob("*.json"))


def test_nothing_that_is_published_names_a_local_folder(tmp_path):
    data = tmp_path / "Zoë O'Lee 水" / "secret" / "mine.csv"
    data.parent.mkdir(parents=True)
    data.write_text("1")
    show = "import os, warnings\nprint(repr(file), os.getcwd())\nwarnings.warn(open(file).name)"
    spelt = "import json, pathlib\nprint(json.dumps(file), pathlib.Path(file).as_uri())"
    write_notebook(tmp_path / "a.ipynb", "file = ''", show, spelt)
    fail = "import mixlib.csv_files as c, pathlib\nc.read_csv(pathlib.Path(file), ['x'], [])"
    write_notebook(tmp_path / "b.ipynb", "file = ''", fail)
    run = mixlib_command("site", "a.ipynb", "b.ipynb", "-p", "file", data, cwd=tmp_path)
    assert "FileFormatError: mine.csv lacks x" in run.stderr
    for name in "a.html", "a.ipynb", "b.html", "b.ipynb", "index.html", "audit.json":
        text = (tmp_path / "site" / name).read_text(encoding="utf-8")
        assert "mine.csv" in text
        for folder in "Lee", "secret", tmp_path.name, str(ROOT), "site-packages", "ipykernel_":
            assert folder not in text, name


def test_a_sweep_is_run_again_when_a_file_that_it_read_has_changed(tmp_path):
    def sweep():
        run = mixlib_command("sweep", "mine.ipynb", "-p", "n", "1", "--out", "out", cwd=tmp_path)
        (row,) = pd.read_csv(tmp_path / "out" / "results.csv").to_dict("records")
        return row["sum"], "1 already done" in run.stdout

    code = "import helper, mixlib.audit as a\na.record({'sum': helper.a + int(open('b').read())})"
    write_notebook(tmp_path / "mine.ipynb", "n = 0", code)
    (tmp_path / "helper.py").write_text("a = 1")
    (tmp_path / "b").write_text("2")
    assert [sweep(), sweep()] == [(3, False), (3, True)]
    (tmp_path / "b").write_text("3")
    assert sweep() == (4, False)
    (tmp_path / "helper.py").write_text("a = 10")
    assert sweep() == (13, False)


def test_a_sixth_paper_is_audited_and_checked_beside_a_failing_notebook(tmp_path):
    assert main(["example", str(tmp_path / "paper")]) == 0
    assert main(["example", str(tmp_path / "paper")]) == 1  # it would replace the user's work
    paper = tmp_path / "paper" / "kolafa_nezbeda_1994.ipynb"
    out = tmp_path / "results"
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
    assert [entry["verdict"] for entry in audit["entries"]] == [
        "reproduced",
        "reproduced",
        "holds",
        "differs",
    ]
    assert audit["run"]["parameters"] == {"size": 0.0}
    page, anchor = audit["entries"][0]["link"].split("#")
    assert f'id="{anchor}"' in (out / page).read_text(encoding="utf-8")
    assert audit["entries"][0]["section"] == "The critical point"
    report = (out / "report.html").read_text(encoding="utf-8")
    assert "✓ confirmed" in report and "size = 0.0" in report and "did not finish" in report
    rows = pd.read_csv(out / "audit.csv", dtype=str)
    assert rows["printed"][:2].tolist() == ["1.3396", "0.3108"] and rows["status"][3] == "differs"
    table = (out / "audit.csv").read_bytes()
    assert (out / "audit_for_excel.csv").read_bytes() == codecs.BOM_UTF8 + table
    assert (out / "figures" / "mine.png").read_text() == "mine"

    printed = paper.with_suffix(".csv")
    printed.write_text(printed.read_text("utf-8").replace("0.3108", "0.3419"), "utf-8")
    baseline = (out / "audit.json").read_bytes()
    run = mixlib_command("reproduce", paper, "--ledger", out / "audit.json", cwd=tmp_path)
    assert run.returncode == 1
    assert (out / "audit.json").read_bytes() == baseline
    assert "0.3419" in (out / "audit.new.json").read_text(encoding="utf-8")
    assert "Critical point, Nσ³/V, value: printed value was 0.3108, now 0.3419" in run.stderr


def test_a_notebook_that_stops_short_is_a_failure_with_its_cause(tmp_path):
    (tmp_path / "mine.csv").write_text("item,row,column,printed\nTable 1,a,x,2\n")
    opened = "from mixlib.audit import Ledger\nledger = Ledger('mine')\nledger.finding('Fine.')"
    cases = {
        "dies": ("import os\nos._exit(3)", "cell 3 (`import os`): the kernel died"),
        "exits": ("import sys\nsys.exit()", "cell 3 (`import sys`): it calls sys.exit()"),
        "magic": ("%absent 3", "cell 3 (`%absent 3`): UsageError: Line magic function"),
        "unclosed": (opened, "its ledger: call close()"),
    }
    for name, (code, _) in cases.items():
        write_notebook(tmp_path / f"{name}.ipynb", "size = 1", "print('so far')", code, "size")
    run = mixlib_command("reproduce", *(f"{name}.ipynb" for name in cases), cwd=tmp_path)
    assert run.returncode == 1
    for name, (_, cause) in cases.items():
        assert f"{name} failed in {cause}" in run.stderr
        saved = nbformat.read(tmp_path / "results" / f"{name}.ipynb", as_version=4)
        outputs = [output for cell in saved.cells for output in cell.get("outputs", [])]
        assert outputs[0].text == "so far\n"


def test_a_parameter_without_its_tag_gets_advice(tmp_path, capsys):
    untagged = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("size = 1")])
    nbformat.write(untagged, tmp_path / "mine.ipynb")
    assert main(["reproduce", str(tmp_path / "mine.ipynb"), "-p", "size", "2"]) == 1
    assert "tag" in capsys.readouterr().err


def test_results_are_saved_when_nobody_reads_the_output(tmp_path):
    write_notebook(tmp_path / "mine.ipynb", "sizes = None", "assert sizes == [1, 2]")
    command = [sys.executable, "-m", "mixlib", "reproduce", "mine.ipynb", "-p", "sizes", "1,2"]
    process = subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE)
    process.stdout.close()
    assert process.wait(300) == 0 and (tmp_path / "results" / "audit.json").exists()


INTERRUPTED = """
import ctypes, os, runpy, signal, sys, threading, time
def press_control_c():
    while not os.path.exists("started"):
        time.sleep(0.1)
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
        ctypes.windll.kernel32.GenerateConsoleCtrlEvent(signal.CTRL_C_EVENT, 0)
    else:
        os.killpg(0, signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=press_control_c, daemon=True).start()
runpy.run_module("mixlib")
"""


def test_an_interrupted_run_leaves_the_earlier_results_whole(tmp_path):
    # Ctrl-C reaches a whole console or process group, so the command gets one of its own.
    apart = {"start_new_session": True, "creationflags": getattr(subprocess, "CREATE_NO_WINDOW", 0)}
    waiting = "import pathlib, time\npathlib.Path('started').touch()\ntime.sleep(600)"
    write_notebook(tmp_path / "slow.ipynb", "", waiting)
    (tmp_path / "results").mkdir()
    earlier = (STORED / "audit.json").read_bytes()
    (tmp_path / "results" / "audit.json").write_bytes(earlier)
    command = [sys.executable, "-c", INTERRUPTED, "reproduce", "slow.ipynb"]
    run = subprocess.run(command, cwd=tmp_path, stderr=subprocess.PIPE, timeout=120, **apart)
    assert run.stderr.decode().strip() == "mixlib: interrupted"
    assert [path.read_bytes() for path in (tmp_path / "results").iterdir()] == [earlier]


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
    for name in "hu_1983.ipynb", "evidence/hu_1983_evidence.ipynb":
        assert nbformat.read(tmp_path / name, as_version=4).cells
