"""Programs written for earlier releases still run, and what those stored still opens."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from mixlib.audit import document
from mixlib.commands.main import main
from mixlib.resources import data_path
from tests.released import program, program_1_1

HERE = Path(__file__).parent
EXPECTED = {
    name: values
    for path in HERE.glob("expected*.json")
    for name, values in json.loads(path.read_text(encoding="utf-8")).items()
}
# Results that a later release changed on purpose. CHANGELOG.md lists each.
EXPECTED["models"]["/pressures/31"] = 22098544.0  # SquareWell's refit now holds critical points
# A fit stops when its cost moves by under 1e-9, which leaves its parameters less exact than that.
TOLERANCES = {program.fitting: 1e-3}


@pytest.fixture(params=["stored", "stored_1_1"])
def stored(request):
    return HERE / request.param


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.filterwarnings("ignore::mixlib.errors.MixlibWarning")
@pytest.mark.parametrize("part", program.PARTS + program_1_1.PARTS, ids=lambda part: part.__name__)
def test_every_documented_call_gives_what_it_gave(part):
    found = program.flattened(part())
    tolerance = TOLERANCES.get(part, 1e-5)
    # A result may gain a column or a key, but never lose one.
    for name, value in EXPECTED[part.__name__].items():
        if isinstance(value, float):
            assert found[name] == pytest.approx(value, rel=tolerance, abs=0, nan_ok=True), name
        else:
            assert found[name] == value, name


@pytest.mark.slow
def test_a_stored_audit_passes_the_check_of_its_notebook(stored, tmp_path, capsys):
    shutil.copytree(stored, tmp_path, dirs_exist_ok=True)
    ledger = ["--ledger", str(stored / "audit.json")]
    assert main(["reproduce", str(HERE / "paper.ipynb"), *ledger, "--out", str(tmp_path)]) == 0
    assert "Check passed: all 5 entries" in capsys.readouterr().out
    before = pd.read_csv(stored / "audit.csv").drop(columns="link")  # it leads into its own page
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "audit.csv")[before.columns], before)


@pytest.mark.slow
def test_a_stored_sweep_opens_and_keeps_its_runs_when_it_goes_on(stored, tmp_path):
    out = shutil.copytree(stored / "sweep", tmp_path / "sweep")
    runs = [document.read(path) for path in out.glob("runs/*.json")]
    assert sorted(run["results"]["y"] for run in runs) == [6, 7.5]
    grid = ["-p", "slope", "2,2.5"]
    assert main(["sweep", str(HERE / "paper.ipynb"), *grid, "--out", str(out)]) == 0
    before = pd.read_csv(stored / "sweep" / "results.csv").drop(columns="run")
    pd.testing.assert_frame_equal(pd.read_csv(out / "results.csv")[before.columns], before)
    assert contents(stored / "sweep" / "runs").items() <= contents(out / "runs").items()


def test_a_stored_simulation_resumes_with_nothing_to_run(stored, tmp_path, capsys):
    out = shutil.copytree(stored / "simulation", tmp_path / "simulation")
    settings = ["--particles", "200", "--steps", "2000", "--insertions", "200", "--cutoff", "2.5"]
    settings += ["--staged-steps", "10000"] * (stored.name == "stored_1_1")
    assert main(["simulate", str(HERE / "states.csv"), *settings, "--out", str(out)]) == 0
    assert "1 already done, 0 to run" in capsys.readouterr().out
    before = pd.read_csv(stored / "simulation" / "results.csv")
    pd.testing.assert_frame_equal(pd.read_csv(out / "results.csv")[before.columns], before)


def test_the_tables_of_a_fit_keep_their_columns_and_values(stored, tmp_path):
    shutil.copytree(stored / "lir", tmp_path, dirs_exist_ok=True)
    densities = data_path("reference", "density_argon_krypton.csv")
    assert main(["lir", str(densities), "--out", str(tmp_path)]) == 0
    for path in (stored / "lir").iterdir():
        before = pd.read_csv(path)
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / path.name)[before.columns], before)
