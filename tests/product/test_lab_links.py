"""In JupyterLab, a lesson's links to the manual open it."""

import re

import pytest
from playwright.sync_api import expect

from benchmarks import browsing
from mixlib.commands.lab import copy_notebooks


def test_links_between_the_copied_lessons_and_manual_stay_in_their_folder(tmp_path):
    copy_notebooks(tmp_path)
    for path in [*tmp_path.rglob("*.ipynb"), *tmp_path.rglob("*.md")]:
        links = re.findall(r"\]\(([\w./-]+\.(?:md|ipynb))", path.read_text(encoding="utf-8"))
        for link in links:
            target = (path.parent / link).resolve()
            assert target.is_file() and target.is_relative_to(tmp_path), (path.name, link)


@pytest.mark.slow
def test_a_link_to_the_manual_opens_as_a_page(tmp_path, page):
    with browsing.lab(tmp_path) as address:
        browsing.open_notebook(page, address, "your_data")
        page.locator('.jp-RenderedMarkdown a[href*="docs/"]').first.click()
        expect(page.locator(".jp-MarkdownViewer h1")).to_be_visible(timeout=browsing.PATIENCE)
