"""The manual's examples run, its links lead somewhere, and it names all that is public."""

import pkgutil
import re

import pytest

import mixlib
from tests.helpers import ROOT

PAGES = [
    ROOT / "README.md",
    ROOT / "CHANGELOG.md",
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("data/*/README.md")),
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_examples_run_and_links_resolve(page, tmp_path, monkeypatch):
    text, variables = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    monkeypatch.chdir(tmp_path)
    for example in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(example, variables)
    for target in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", text):
        assert (page.parent / target).exists(), target


def test_every_public_name_is_documented():
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert [name for name in mixlib.__all__ if not re.search(rf"`(mixlib\.)?{name}", manual)] == []


def test_each_equation_leads_to_a_function():
    page = (ROOT / "docs" / "equations.md").read_text(encoding="utf-8")
    names = re.findall(r"\| `(.+)` \|", page)
    assert len(names) == page.count("\n| ") - page.count("| Function |") > 20
    for name in names:
        assert callable(pkgutil.resolve_name(f"mixlib.{name}")), name
