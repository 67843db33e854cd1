"""What nbval cannot see: folded answers, sliders at their limits, and the stored ledger."""

import re
import subprocess
import sys

import nbformat
import pytest

from benchmarks.panels import extremes, run_cells
from mixlib.audit import document
from mixlib.audit.entry import UNCOMPUTED, UNEXPLAINED
from mixlib.resources import NOTEBOOKS, data_path
from scripts.errata import errata_page
from tests.helpers import ROOT

PAPERS = sorted(path.stem for path in data_path("printed").glob("*.csv"))
NAMES = sorted(path.stem for path in NOTEBOOKS.glob("*.ipynb"))


@pytest.fixture(scope="module")
def audit():
    return document.read(data_path("audit.json"))


@pytest.mark.parametrize("name", NAMES)
def test_sliders_reach_their_limits_and_answers_are_right(name):
    path = NOTEBOOKS / f"{name}.ipynb"
    variables, panels = run_cells(path)
    for panel in panels:
        for values in extremes(panel):
            _, axes = panel.blank()
            assert not re.search(r"\bnan\b", panel.compute(axes)), values
    prose = "\n".join(c.source for c in nbformat.read(path, 4).cells if c.cell_type == "markdown")
    answers = re.findall(r"<details>.*?</details>", prose, re.DOTALL)
    for answer in answers:
        code = "\n".join(re.findall(r"```python\n(.*?)```", answer, re.DOTALL))
        assert "assert" in code, answer
        exec(code, variables)
    assert name not in PAPERS or (len(panels) >= 2 and len(answers) >= 3)


def test_nbval_fails_on_a_changed_result_but_not_on_a_figures_size(tmp_path):
    text = (NOTEBOOKS / "start.ipynb").read_text(encoding="utf-8")
    for name, old, new in [("size", "height=3.3", "height=5"), ("result", "[3.405,", "[3.5,")]:
        assert old in text
        (tmp_path / f"{name}.ipynb").write_text(text.replace(old, new), encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-q", "--tb=no"]
    summary = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "FAILED result.ipynb" in summary and "size.ipynb" not in summary


def test_every_entry_is_computed_or_explained(audit):
    assert sorted(paper["paper"] for paper in audit["papers"]) == PAPERS
    assert all(paper["findings"] for paper in audit["papers"])
    for entry in audit["entries"]:
        assert UNCOMPUTED not in entry["note"] and UNEXPLAINED not in entry["note"], entry
        assert entry["note"] or entry["verdict"] not in ("differs", "unchecked"), entry
        assert entry["section"], entry


def test_the_figures_folder_holds_what_the_notebooks_draw(audit):
    drawn = {figure["file"] for each in audit["run"]["notebooks"] for figure in each["figures"]}
    assert drawn == {f"figures/{path.name}" for path in (ROOT / "figures").iterdir()}


def test_the_errata_page_is_the_ledgers(audit):
    assert (ROOT / "docs" / "errata.md").read_text(encoding="utf-8") == errata_page(audit)
