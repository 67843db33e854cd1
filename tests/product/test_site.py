"""`mixlib site`, run once from a wheel with few states, and opened from its files in a browser."""

import html
import re
from urllib.parse import unquote

import pytest
from playwright.sync_api import expect

from benchmarks.browsing import PATIENCE
from mixlib.audit import document
from mixlib.audit.check import changes
from mixlib.audit.pages import page_of
from mixlib.resources import data_path, manual_pages, shipped_notebooks
from tests.helpers import ROOT, mixlib_command
from tests.product import sample
from tests.product.installing import installed, pip

pytestmark = pytest.mark.slow

NAMES = [path.stem for path in shipped_notebooks()]
OVERFLOWING = """kinds => [...document.querySelectorAll(kinds)]
    .filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.textContent)"""
SECTION = """() => {
    let text = "", part = document.querySelector(":target");
    while ((part = part.nextElementSibling) && !part.matches("h1, h2, h3")) text += part.innerText;
    return text;
}"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    pip("wheel", ROOT, "--wheel-dir", folder)
    place = installed(next(folder.glob("*.whl")), folder)
    home = place["cwd"]
    own = sample.write(home / "sample.ipynb")
    run = mixlib_command("site", *NAMES, own, "--quick", **place)
    assert run.returncode == 0 and not run.stderr, run.stderr
    return home / "site"


@pytest.fixture
def page(page):
    """A page that may neither raise an error nor load anything but files."""
    trouble = []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("requestfailed", lambda request: trouble.append(request.url))
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or trouble.append(r.url))
    yield page
    assert trouble == []


def test_a_wheel_reproduces_the_committed_ledger_and_figures(site):
    assert changes(document.read(data_path("audit.json")), document.read(site / "audit.json")) == []
    committed = {path.name for path in (ROOT / "figures").iterdir()}
    assert {path.name for path in (site / "figures").iterdir()} == committed


def test_no_link_is_dead_and_the_pages_follow_in_reading_order(site):
    pages = {path.name: path.read_text(encoding="utf-8") for path in site.glob("*.html")}
    manual = set(map(page_of, manual_pages()))
    assert set(pages) == {f"{name}.html" for name in ("index", *NAMES, "sample")} | manual
    anchors = {
        name: set(map(html.unescape, re.findall(r' id="([^"]+)"', text)))
        for name, text in pages.items()
    }
    for name, text in pages.items():
        for address in re.findall(r' (?:href|src)="(?!https?:|data:)([^"]+)"', text):
            file, _, anchor = map(unquote, html.unescape(address).partition("#"))
            assert (site / (file or name)).is_file(), (name, address)
            assert not anchor or anchor in anchors[file or name], (name, address)
    assert f'href="{NAMES[0]}.html' in pages["index.html"]
    for name, following in zip(NAMES, [*NAMES[1:], "sample"], strict=True):
        assert f'rel="next" href="{following}.html"' in pages[f"{name}.html"]


@pytest.mark.parametrize("name", NAMES)
def test_a_page_offers_its_notebook_and_asks_for_no_kernel(name, site):
    text = (site / f"{name}.html").read_text(encoding="utf-8")
    assert f'href="{name}.ipynb" download' in text and 'href="manual-installing.html"' in text
    assert not re.search(r"Run All|[Ee]dit (the|this|a) cell", text)


def test_each_number_on_a_card_is_in_the_section_that_it_links_to(site, page):
    for paper in document.read(site / "audit.json")["papers"]:
        for claim in paper["central"]:
            page.goto(f"{site.as_uri()}/{claim['link']}")
            expect(page.locator(":target")).to_have_text(claim["section"])
            section = " ".join(page.evaluate(SECTION).split())
            assert " ".join(claim["why"].split()) in section, claim["claim"]


def test_a_cell_leads_to_its_table_and_back_to_the_readers_place(site, page):
    page.goto((site / "index.html").as_uri())
    page.locator("#deiters_1987 > summary").click()
    cell = page.locator("#deiters_1987-Table-2 .value").last
    printed = cell.inner_text().split()[0][:5]
    cell.click()
    expect(page.locator(":target table")).to_contain_text(printed)
    expect(page.locator(":target table")).to_be_in_viewport()
    page.go_back()
    expect(cell).to_be_in_viewport()


@pytest.mark.parametrize("name", NAMES)
def test_a_page_fits_a_telephone_and_its_panels_answer(name, site, page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto((site / f"{name}.html").as_uri())
    for panel in page.locator(".mixlib-panel").all():
        expect(panel.locator(".mixlib-legend span").first).to_be_visible(timeout=PATIENCE)
        opening = everything_shown(panel)
        for control in panel.locator("input, select").all():
            control.press("End")
        assert everything_shown(panel) != opening
    page.evaluate("document.querySelectorAll('details').forEach(folded => folded.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.evaluate("document.fonts.ready")
    assert page.evaluate(OVERFLOWING, ".equation") == []
    expect(page.locator(".scrolls")).to_have_count(len(page.evaluate(OVERFLOWING, ".wide, pre")))
    page.set_viewport_size({"width": 1280, "height": 800})
    assert page.evaluate(OVERFLOWING, ".wide, pre") == []
    # The converter passes on a command that it does not know as a name.
    expect(page.locator("math mi", has_text=re.compile(r"^\\[a-zA-Z]"))).to_have_count(0)


def everything_shown(panel):
    sentence = panel.locator(".mixlib-sentence").inner_text()
    return repr([sentence, sample.plotted(panel, 0), sample.plotted(panel, 0, "points")])


def test_the_keyboard_moves_curves_to_the_librarys_numbers(site, page):
    page.goto((site / "sample.html").as_uri())
    panel = page.locator(".mixlib-panel").first
    excess = sample.expect_mixing(panel, 1.05, "vdw")
    panel.scroll_into_view_if_needed()
    sample.expect_values_on_hover(panel, excess)
    opening = sample.pixels(panel)
    slider = panel.get_by_role("slider")
    slider.press("ArrowLeft")
    sample.expect_mixing(panel, 0.9, "vdw")
    expect(slider).to_have_attribute("aria-valuetext", "0.90")
    panel.get_by_role("combobox").press("ArrowDown")
    sample.expect_mixing(panel, 0.9, "rma")
    sample.expect_repainted(panel, opening)
    slider.press("End")
    sample.expect_refusal(panel)
    panel.get_by_role("button", name="Reset").click()
    sample.expect_mixing(panel, 1.05, "vdw")
