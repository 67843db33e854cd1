"""What the stored run of your_data.ipynb does not reach: equilibria, and small or untidy files.

A whole run takes seconds, so each one here tests several things.
"""

import json

import numpy as np
import pandas as pd
import pytest

import mixlib
from benchmarks import panels
from mixlib.errors import InputError
from tests.helpers import mixlib_command
from tests.phase_checks import both
from tests.product import lessons

CONSTANTS = "-p", "epsilon", "60,120", "-p", "sigma", "3.0,3.6"
MODEL = mixlib.OneFluid(mixlib.Mixture([60, 120], [3.0, 3.6], k12=0.05, l12=0.01))

# Made-up densities: one short isotherm, with a column of no use and a row that is struck out.
UNTIDY = """T/K,p/bar,x1,rho/(mol/L),operator
300,1,0.5,7.15,A
300,200,0.5,7.34,B
# 300,300,0.5,7.1,B
300,400,0.5,7.49,A
"""


def write_tie_lines(path):
    T, x1 = np.repeat([110, 125], 5), np.tile(np.linspace(0.02, 0.2, 5), 2)
    found = mixlib.bubble_point(MODEL, T, both(x1))
    table = pd.DataFrame({"T/K": T, "p/bar": found.p / 1e5, "x1": x1, "y1": found.y[:, 0]})
    table.to_csv(path, index=False)


def test_the_fit_finds_the_parameters_behind_tie_lines_and_names_stay_text(tmp_path):
    write_tie_lines(tmp_path / "mine.csv")
    given = "-p", "data_file", "mine.csv", "-p", "system", "<script>x</script> + $\\oops$"
    run = mixlib_command("reproduce", "your_data", *given, *CONSTANTS, cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    audit = json.loads((tmp_path / "results" / "audit.json").read_text(encoding="utf-8"))
    results = audit["run"]["notebooks"][0]["results"]
    assert results["data"] == "tie lines"
    fitted = [results[f"constant γ = 3: {name}"] for name in ("k12", "l12", "failed rows")]
    assert fitted == pytest.approx([0.05, 0.01, 0], abs=1e-5)
    for page in "report.html", "your_data.html":
        assert "<script>x" not in (tmp_path / "results" / page).read_text(encoding="utf-8")


def test_unknown_fluids_stop_the_run_with_the_parameters_to_give(tmp_path):
    write_tie_lines(tmp_path / "mine.csv")
    with pytest.raises(InputError, match="critical_temperatures"):
        run_on(tmp_path / "mine.csv")


def run_on(path, **parameters):
    """Run the notebook on a file, and try its sliders. Gives its variables, text and panels."""
    variables = {"__name__": "__main__"}
    earlier = len(panels.SHOWN)
    printed = ""
    for cell in lessons.cells_of("your_data"):
        if cell.cell_type == "code":
            printed += lessons.run(cell.source, variables)
        if lessons.tagged(cell, "parameters"):
            variables |= {"data_file": str(path), **parameters}
    shown = panels.SHOWN[earlier:]
    for panel in shown:
        # A file of one or two series leaves a slider no room.
        assert [fault for fault in panels.faults(panel) if "opens at an end" not in fault] == []
    return variables, printed, shown


@pytest.mark.slow
def test_the_reader_accounts_for_each_column_and_for_what_it_left_out(tmp_path):
    (tmp_path / "mine.csv").write_text(UNTIDY)
    _, printed, (rows, _) = run_on(tmp_path / "mine.csv")
    used, _, left_out = printed.partition("Read as:")[2].partition("Left out:")
    assert len(used.strip().splitlines()) == 4
    assert "p/bar → pressure, multiplied by 100,000" in used
    assert "operator" in left_out and "row" in left_out
    assert "T = 300 K, p = 40 MPa, x₁ = 0.5, ρ = 7.49 mol/L" in rows.state(number=3).sentence


def run_on_isobar(path, count, columns):
    """Gives the fit of van der Waals' rule, and the last panel's sentence."""
    x1 = np.linspace(0.05, 0.1, count)
    found = mixlib.bubble_temperature(MODEL, 2e6, both(x1))
    table = pd.DataFrame({"T/K": found.T, "p/MPa": 2, "x1": x1, "y1": found.y[:, 0]})
    table[columns].to_csv(path, index=False)
    variables, _, (_, cut) = run_on(path, epsilon=[60, 120], sigma=[3.0, 3.6])
    return variables["fits"]["constant γ = 3"], cut.state(share=100).sentence


@pytest.mark.slow
def test_the_sliders_work_on_a_single_tie_line(tmp_path):
    _, sentence = run_on_isobar(tmp_path / "mine.csv", 1, ["T/K", "p/MPa", "x1", "y1"])
    assert "1 of 1 rows are kept" in sentence and " K, their rms" in sentence


@pytest.mark.slow
def test_the_fit_and_the_sliders_work_on_an_isobar_of_bubble_points(tmp_path):
    fit, sentence = run_on_isobar(tmp_path / "mine.csv", 6, ["T/K", "p/MPa", "x1"])
    assert dict(fit.parameters) == pytest.approx({"k12": 0.05, "l12": 0.01}, abs=1e-5)
    assert not fit.failed
    assert "6 of 6 rows are kept" in sentence and " MPa, their rms" in sentence


@pytest.mark.slow
@pytest.mark.parametrize(
    "constants", [{}, {"critical_temperatures": [126, 191], "critical_pressures_mpa": [3.4, 4.6]}]
)
def test_mixed_rows_are_fitted_and_the_printed_lines_rebuild_the_model(tmp_path, constants):
    model = mixlib.OneFluid(mixlib.Mixture.of("nitrogen", "methane", k12=0.03, match="critical"))
    found = mixlib.bubble_point(model, 140, both(np.linspace(0.1, 0.6, 6)))
    table = pd.DataFrame({"Druck": found.p / 1e5, "x1": found.x[:, 0], "y1": found.y[:, 0]})
    table.loc[:1, "x1"] = table.loc[4:, "y1"] = np.nan
    table.to_csv(tmp_path / "mine.csv", index=False)
    said = {"system": "N2 + CH4", "columns": {"Druck": "p/bar"}, "given": "T = 140 K"}
    variables, printed, _ = run_on(tmp_path / "mine.csv", **said, **constants)
    for name, fit in variables["fits"].items():
        rebuilt = {"mixlib": mixlib}
        exec("\n".join(printed.partition(f"with {name}:\n")[2].splitlines()[:2]), rebuilt)
        state = 140, 2e4, [0.4, 0.6]
        expected = mixlib.pressure(fit.model, *state)
        assert mixlib.pressure(rebuilt["model"], *state) == pytest.approx(expected, rel=1e-6)
    if not constants:
        assert variables["fits"]["constant γ = 3"].parameters["k12"] == pytest.approx(
            0.03, abs=1e-5
        )


@pytest.mark.slow
def test_the_example_in_the_prose_is_what_a_run_gives():
    variables, _, _ = run_on("hydrogen_methane.csv")
    prose = "\n".join(cell.source for cell in lessons.cells_of("your_data")).replace("−", "-")
    for rule, fit in variables["fits"].items():
        k12, l12 = (
            f"{fit.parameters[name]:.4f} ± {fit.standard_errors[name]:.4f}"
            for name in ("k12", "l12")
        )
        correlation = fit.correlations[0, 1]
        miss = 100 * fit.rms["x1"]
        assert f"| {rule} | {k12} | {l12} | {correlation:.2f} | {miss:.1f} mol % |" in prose
        assert not fit.failed
