"""Programs written for release 1.0 still run, and what it stored still opens."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from mixlib.audit import document
from mixlib.commands.main import main
from mixlib.resources import data_path
from tests.released import program

HERE = Path(__file__).parent
STORED = HERE / "stored"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("part", program.PARTS, ids=lambda part: part.__name__)
def test_every_documented_call_gives_what_it_gave(part):
    expected = json.loads((HERE / "expected.json").read_text(encoding="utf-8"))[part.__name__]
    found = program.flattened(part())
    # A result may gain a column or a key, but never lose one.
    for name, value in expected.items():
        if isinstance(value, float):
            assert found[name] == pytest.approx(value, rel=1e-5, abs=0, nan_ok=True), name
        else:
            assert found[name] == value, name


@pytest.mark.slow
def test_a_stored_audit_passes_the_check_of_its_notebook(tmp_path, capsys):
    ledger = ["--ledger", str(STORED / "audit.json")]
    assert main(["reproduce", str(HERE / "paper.ipynb"), *ledger, "--out", str(tmp_path)]) == 0
    assert "Check passed: all 5 entries" in capsys.readouterr().out
    before = pd.read_csv(STORED / "audit.csv")
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "audit.csv")[before.columns], before)


@pytest.mark.slow
def test_a_stored_sweep_opens_and_keeps_its_runs_when_it_goes_on(tmp_path):
    out = shutil.copytree(STORED / "sweep", tmp_path / "sweep")
    runs = [document.read(path) for path in out.glob("runs/*.json")]
    assert sorted(run["results"]["y"] for run in runs) == [6, 7.5]
    grid = ["-p", "slope", "2,2.5"]
    assert main(["sweep", str(HERE / "paper.ipynb"), *grid, "--out", str(out)]) == 0
    before = pd.read_csv(STORED / "sweep" / "results.csv").drop(columns="run")
    pd.testing.assert_frame_equal(pd.read_csv(out / "results.csv")[before.columns], before)
    assert contents(STORED / "sweep" / "runs").items() <= contents(out / "runs").items()


def test_a_stored_simulation_resumes_with_nothing_to_run(tmp_path, capsys):
    out = shutil.copytree(STORED / "simulation", tmp_path / "simulation")
    (out / "results.csv").unlink()
    settings = ["--particles", "200", "--steps", "2000", "--insertions", "200", "--cutoff", "2.5"]
    assert main(["simulate", str(HERE / "states.csv"), *settings, "--out", str(out)]) == 0
    assert "1 already done, 0 to run" in capsys.readouterr().out
    before = pd.read_csv(STORED / "simulation" / "results.csv")
    pd.testing.assert_frame_equal(pd.read_csv(out / "results.csv")[before.columns], before)


def test_the_tables_of_a_fit_keep_their_columns_and_values(tmp_path):
    densities = data_path("reference", "density_argon_krypton.csv")
    assert main(["lir", str(densities), "--out", str(tmp_path)]) == 0
    for path in (STORED / "lir").iterdir():
        before = pd.read_csv(path)
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / path.name)[before.columns], before)
