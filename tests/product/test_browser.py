"""Panels in JupyterLab, in a real browser."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks import browsing
from benchmarks.browsing import PATIENCE
from benchmarks.drags import count_panels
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


def test_the_server_opens_at_the_first_lesson_and_its_sliders_answer(lab, page):
    browsing.open_notebook(page, lab, None)
    panels = count_panels(NOTEBOOKS / "start.ipynb")
    browsing.run_all(page, panels)
    assert panels > 0
    for number in range(panels):
        panel = in_view(page, number)
        expect(panel.locator(".mixlib-legend span, img").first).to_be_visible(timeout=PATIENCE)
        # The sentence and the legend are in the HTML, and so is the address of a redrawn picture.
        answer = panel.locator(".mixlib-sentence, img")
        before = answer.evaluate("element => element.outerHTML")
        for _ in range(3):
            panel.locator(".noUi-handle").first.press("ArrowLeft")
        changed = "([element, before]) => element.outerHTML != before"
        page.wait_for_function(changed, arg=[answer.element_handle(), before])
    expect(page.locator(ERRORS)).to_have_count(0)
