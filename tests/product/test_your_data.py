"""The half of your_data.ipynb that its stored run, on densities, does not reach."""

import json

import numpy as np
import pandas as pd
import pytest

import mixlib
from tests.helpers import mixlib_command
from tests.phase_checks import both

CONSTANTS = "-p", "epsilon", "60,120", "-p", "sigma", "3.0,3.6"


def write_equilibria(path, columns):
    model = mixlib.OneFluid(mixlib.Mixture([60, 120], [3.0, 3.6], k12=0.05, l12=0.01))
    T, x1 = np.repeat([110, 125], 5), np.tile(np.linspace(0.02, 0.2, 5), 2)
    found = mixlib.bubble_point(model, T, both(x1))
    table = pd.DataFrame({"T/K": T, "p/bar": found.p / 1e5, "x1": x1, "y1": found.y[:, 0]})
    table.iloc[:, :columns].to_csv(path, index=False)


@pytest.mark.parametrize(("kind", "columns"), [("tie lines", 4), ("bubble points", 3)])
def test_the_fit_finds_the_parameters_behind_a_file_and_names_stay_text(kind, columns, tmp_path):
    write_equilibria(tmp_path / "mine.csv", columns)
    given = "-p", "data_file", "mine.csv", "-p", "system", "<script>x</script> + $\\oops$"
    run = mixlib_command("reproduce", "your_data", *given, *CONSTANTS, cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    audit = json.loads((tmp_path / "results" / "audit.json").read_text(encoding="utf-8"))
    results = audit["run"]["notebooks"][0]["results"]
    assert results["data"] == kind
    fitted = [results[f"constant γ = 3: {name}"] for name in ("k12", "l12", "failed rows")]
    assert fitted == pytest.approx([0.05, 0.01, 0], abs=1e-5)
    for page in "report.html", "your_data.html":
        assert "<script>x" not in (tmp_path / "results" / page).read_text(encoding="utf-8")


def test_unknown_fluids_stop_the_run_with_the_parameters_to_give(tmp_path):
    write_equilibria(tmp_path / "mine.csv", 4)
    run = mixlib_command("reproduce", "your_data", "-p", "data_file", "mine.csv", cwd=tmp_path)
    assert run.returncode == 1 and "critical_temperatures" in run.stderr
