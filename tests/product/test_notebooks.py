"""What nbval cannot see: a lesson's form, its sliders, its exercises and its links."""

import functools
import re
import subprocess
import sys
from urllib.parse import unquote

import nbformat
import pytest

from mixlib.audit.pages import Page
from mixlib.resources import READING_ORDER, shipped_notebooks
from tests.product import lessons


@pytest.mark.parametrize("name", READING_ORDER)
def test_a_lesson_is_short_marks_its_core_path_and_defines_each_name_once(name):
    assert list(lessons.faults_of_text(name)) == []


@pytest.mark.parametrize("name", READING_ORDER)
def test_sliders_exercises_and_reruns_work_whatever_names_a_student_takes(name, monkeypatch):
    # nbval and the site draw every picture. Here that would only take time.
    monkeypatch.setattr("mixlib.display.figures.render", lambda *drawing: b"")
    monkeypatch.setattr("mixlib.display.panels.still", lambda *panel: b"")
    assert list(lessons.faults_of_running(name)) == []


@pytest.mark.parametrize("path", shipped_notebooks(), ids=lambda path: path.stem)
def test_links_lead_to_files_and_headings(path):
    cells = nbformat.read(path, as_version=4).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    for file, heading in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = path.parent / file if file else path
        assert target.exists(), file
        if heading and target.suffix == ".ipynb":
            assert unquote(heading) in anchors_of(target.resolve()), file


@functools.cache
def anchors_of(path):
    page = Page(path, nbformat.read(path, as_version=4).cells)
    return [heading.anchor for heading in page.headings]


def test_nbval_fails_on_a_changed_result_but_not_on_a_figures_size(tmp_path):
    def stored(code, output):
        return nbformat.v4.new_code_cell(code, execution_count=1, outputs=[output])

    new_output = nbformat.v4.new_output
    figure = "from mixlib import display\ndisplay.show(display.figure(height=5)[0], 'a', 'b')"
    picture = stored(
        figure, new_output("display_data", {"image/png": "", "text/plain": "Figure a"})
    )
    picture.outputs.append(new_output("display_data", {"text/markdown": "b", "text/plain": "b"}))
    result = stored("print(0.124)", new_output("stream", text="0.123\n"))
    nbformat.write(nbformat.v4.new_notebook(cells=[picture, result]), tmp_path / "mine.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-q", "--tb=no"]
    summary = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "FAILED mine.ipynb::Cell 1" in summary and "1 failed, 1 passed" in summary
