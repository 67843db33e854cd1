"""The report of the committed ledger, in a real browser."""

import base64

import pytest
from playwright.sync_api import expect

from mixlib.audit import document
from mixlib.audit.report import report
from mixlib.resources import data_path
from tests.helpers import ROOT

AUDIT = document.read(data_path("audit.json"))


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    pictures = {
        f"figures/{path.name}": base64.b64encode(path.read_bytes()).decode()
        for path in (ROOT / "figures").iterdir()
    }
    path = tmp_path_factory.mktemp("report") / "report.html"
    path.write_text(report(AUDIT, pictures), encoding="utf-8")
    return path.as_uri()


@pytest.mark.parametrize(("width", "height"), [(1280, 800), (390, 844)])
def test_it_opens_short_and_never_scrolls_sideways(page, address, width, height):
    page.set_viewport_size({"width": width, "height": height})
    page.goto(address)
    assert page.evaluate("document.documentElement.scrollHeight") <= 8 * height
    page.evaluate("document.querySelectorAll('details').forEach(folded => folded.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_five_rows_of_findings_fit_the_first_screen(page, address):
    page.set_viewport_size({"width": 1280, "height": 800})
    page.goto(address)
    rows = page.locator(".findings tbody tr")
    expect(rows).to_contain_text([paper["found"] for paper in AUDIT["papers"]])
    expect(rows.last).to_be_in_viewport(ratio=1)


def test_each_paper_has_a_card_and_each_cause_an_erratum(page, address):
    page.goto(address)
    for card, paper in zip(page.locator(".card").all(), AUDIT["papers"], strict=True):
        expect(card).to_contain_text(paper["about"])
        expect(card.locator("img")).to_be_visible()
        outcomes = [claim["outcome"] for claim in paper["central"]]
        expect(card.locator(".central .chip")).to_contain_text(outcomes)
    causes = sum(len(paper["causes"]) for paper in AUDIT["papers"])
    expect(page.locator(".erratum")).to_have_count(causes)


def test_it_works_offline_and_a_fault_leads_to_its_cause(page, address):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(address)
    for summary in page.locator(".paper > summary").all():
        summary.click()
    expect(page.locator(":is(.value, .test):visible")).to_have_count(len(AUDIT["entries"]))

    page.get_by_label("only the faults").check()
    expect(page.locator(".test.holds:visible")).to_have_count(0)
    direct = [entry for entry in AUDIT["entries"] if entry["standing"] == "direct"]
    faults = [entry for entry in direct if entry["verdict"] in ("differs", "fails")]
    causes = page.locator(":is(.differs, .fails) .cause:visible")
    expect(causes).to_have_count(len(faults))
    causes.first.click()
    expect(page.locator(".erratum:target p")).to_be_in_viewport()
    assert all(url.startswith(("data:", address)) for url in requests)
