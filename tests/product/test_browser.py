"""Panels and exercises in JupyterLab, in a real browser."""

import re

import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks import browsing
from benchmarks.browsing import PATIENCE
from benchmarks.drags import count_panels
from mixlib.display import Exercise, exercises
from mixlib.display.browser import SITE
from mixlib.display.browser.static import shared_files
from mixlib.resources import NOTEBOOKS
from tests.product import sample

pytestmark = pytest.mark.slow

ERRORS = "[data-mime-type='application/vnd.jupyter.stderr'], .jupyter-widgets-error-widget"


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    sample.write(home / "copies" / "sample.ipynb")
    with browsing.lab(home) as address:
        yield address


@pytest.fixture(scope="module")
def notebook(lab, browser):
    """A page on which the sample has run. It may ask nothing of any other server."""
    page = browser.new_page(viewport={"width": 1400, "height": 900})
    page.set_default_timeout(PATIENCE)
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    browsing.open_notebook(page, lab, "sample")
    browsing.run_all(page, panels=3)
    yield page
    expect(page.locator(ERRORS)).to_have_count(0)
    page.close()
    assert [url for url in requests if not url.startswith((lab, "blob:", "data:"))] == []


def in_view(page, number):
    panel = page.locator(".mixlib-panel").nth(number)
    panel.evaluate("panel => panel.scrollIntoView({block: 'center'})")
    return panel


def test_the_keyboard_moves_curves_to_the_librarys_numbers(notebook, tmp_path):
    panel = in_view(notebook, 0)
    sample.expect_values_on_hover(panel, sample.expect_mixing(panel, 1.05, "vdw"))
    notebook.screenshot(path=tmp_path / "panel.png")
    opening = sample.pixels(panel)
    handle = panel.locator(".noUi-handle")
    handle.press("ArrowLeft")
    sample.expect_mixing(panel, 1.04, "vdw")
    panel.locator("select").select_option("rma")
    sample.expect_mixing(panel, 1.04, "rma")
    sample.expect_repainted(panel, opening)
    for _ in range(8):
        handle.press("ArrowRight")
    sample.expect_refusal(panel)
    panel.get_by_role("button", name="Reset").click()
    sample.expect_mixing(panel, 1.05, "vdw")


def test_a_quick_drag_skips_to_its_last_state(notebook, tmp_path):
    panel = in_view(notebook, 1)
    sentence = panel.locator(".mixlib-sentence")
    expect(sentence).to_have_text("Radius 2, call 1.", timeout=PATIENCE)
    drag = """async track => {
        const start = performance.now();
        for (let radius = 3; radius <= 80; radius++) {
            track.noUiSlider.set(radius);
            await new Promise(resolve => setTimeout(resolve, 10));
        }
        return (performance.now() - start) / 1000;
    }"""
    seconds = panel.locator(".noUi-target").evaluate(drag)
    expect(sentence).to_contain_text("Radius 80,", timeout=PATIENCE)
    # A call sleeps for 0.2 s. A slow machine makes fewer of them, and only a queue makes more.
    calls = int(re.search(r"call (\d+)", sentence.inner_text())[1])
    assert calls <= seconds / 0.2 + 4
    np.testing.assert_allclose(sample.plotted(panel, 1)["y"], [[1, 0.1, np.nan, 1 / 80, 1e-3]])
    expect(panel.locator("img")).to_have_count(0)
    notebook.screenshot(path=tmp_path / "panel.png")


def test_a_matplotlib_panel_redraws_its_picture(notebook):
    panel = in_view(notebook, 2)
    before = panel.locator("img").get_attribute("src")
    panel.locator(".noUi-handle").press("ArrowRight")
    expect(panel.locator("img")).not_to_have_attribute("src", before, timeout=PATIENCE)


def test_a_live_panel_hides_its_still_picture(notebook):
    cell = in_view(notebook, 0).locator("xpath=ancestor::*[contains(@class, 'jp-Cell ')]")
    expect(cell.locator("img")).to_be_hidden()
    expect(cell.get_by_text("wake the sliders")).to_be_hidden()


def menu(page, title, item):
    page.get_by_role("menuitem", name=title, exact=True).click()
    page.locator(".lm-Menu").get_by_text(item, exact=True).click()


def enter(page, cell, source):
    """Type into a cell, and run it. Gives its output."""
    cell.evaluate("cell => cell.scrollIntoView({block: 'center'})")
    cell.locator(".cm-content").fill(source)
    page.keyboard.press("Control+Enter")
    return cell.locator(".jp-OutputArea")


def sentence_after_a_move(page, number):
    panel = in_view(page, number)
    sentence = panel.locator(".mixlib-sentence")
    expect(sentence).not_to_be_empty(timeout=PATIENCE)
    before = sentence.inner_text()
    panel.locator(".noUi-handle").first.press("ArrowLeft")
    expect(sentence).not_to_have_text(before, timeout=PATIENCE)
    return sentence.inner_text()


def test_the_first_lesson_survives_a_student_and_a_night(lab, page, tmp_path):
    path = NOTEBOOKS / "start.ipynb"
    tags = [cell.metadata.get("tags") for cell in nbformat.read(path, as_version=4).cells]
    panels = count_panels(path)
    browsing.open_notebook(page, lab, None)
    browsing.run_all(page, panels)
    cells = page.locator(".jp-Notebook .jp-Cell")
    work, check = cells.nth(tags.index(["work"])), cells.nth(tags.index(["check"]))

    in_view(page, 0)
    names = "x1 = x = HALF = measured = gamma = 0.5"
    warned = enter(page, work, f"{names}; import warnings; warnings.warn('it is hot')")
    expect(warned).to_have_text("Caution: it is hot.", timeout=PATIENCE)
    browsing.run_all(page, panels)
    in_view(page, 0)
    expect(enter(page, check, "exercise_1.check(gamma + 1)")).to_contain_text(
        "Right: 1.479", timeout=PATIENCE
    )
    for number in reversed(range(panels)):
        assert "failed" not in sentence_after_a_move(page, number)
    liquid = sample.plotted(in_view(page, 0), 0)["x"][1]
    np.testing.assert_allclose(liquid, np.linspace(0, 1, 31), atol=1e-3)
    expect(page.locator(ERRORS)).to_have_count(0)

    with page.expect_response(
        lambda answer: answer.request.method == "PUT" and "start.ipynb" in answer.url
    ):
        menu(page, "File", "Save Notebook")
    with page.expect_response(lambda answer: answer.request.method == "DELETE"):
        menu(page, "Kernel", "Shut Down Kernel")
    browsing.open_notebook(page, lab, "start")
    for number, cell in enumerate(nbformat.read(path, as_version=4).cells):
        if "display.explore(" in cell.source:
            reopened = cells.nth(number)
            reopened.evaluate("cell => cell.scrollIntoView({block: 'center'})")
            expect(reopened.locator("img")).to_be_visible(timeout=PATIENCE)
            output = reopened.locator(".jp-OutputArea")
            expect(output.get_by_text("wake the sliders")).to_be_visible()
            expect(output).not_to_contain_text("widget", use_inner_text=True)
    expect(page.get_by_text(re.compile(r"^Equal amounts boil at \d+ kPa"))).to_have_count(1)
    page.screenshot(path=tmp_path / "reopened.png")
    browsing.run_all(page, panels)
    assert "Equal amounts boil" in sentence_after_a_move(page, 0)


def test_a_page_judges_an_answer_as_the_notebook_does(page, monkeypatch, capsys):
    exercise = Exercise(lambda: -1.436, hint='Is "a" < b?', unit="MPa", needs_python=True)
    forms = []
    monkeypatch.setenv(SITE, "quick")
    monkeypatch.setattr(exercises, "display", lambda text, metadata, raw: forms.append(metadata))
    exercise.check(...)
    page.set_content(forms[0]["mixlib_page"])
    page.add_script_tag(content=shared_files()["panels.js"])
    expect(page.locator("form")).to_contain_text("needs Python")
    for typed in "-1.436", "−1.4", "-1.5", "1.436", "-1.436e6", "7", "-1,4", "":
        page.get_by_label("Your answer").fill(typed)
        page.keyboard.press("Enter")
        reply = page.get_by_role("status").inner_text()
        exercise.check(typed.replace("−", "-"))
        assert reply and " ".join(capsys.readouterr().out.split()).endswith(reply)
