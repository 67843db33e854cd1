"""A real browser. The last screen of each test goes to pytest's temporary folder."""

import os

import pytest

from benchmarks.browsing import PATIENCE, chromium, chromium_path


@pytest.fixture(scope="module")
def browser():
    if not chromium_path():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on the PATH")
    with chromium() as started:
        yield started


@pytest.fixture
def page(browser, tmp_path):
    page = browser.new_page(viewport={"width": 1400, "height": 900})
    page.set_default_timeout(PATIENCE)
    yield page
    page.screenshot(path=tmp_path / "last.png")
    page.close()
