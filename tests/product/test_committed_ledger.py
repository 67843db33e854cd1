"""The committed ledger is complete and fair, and the pages made from it are up to date."""

import pytest

from mixlib.audit import document, papers, verdicts
from mixlib.audit.entry import UNCOMPUTED, UNEXPLAINED
from mixlib.resources import data_path
from scripts import summaries
from tests.helpers import ROOT
from tests.product.lessons import PAPERS

AUDIT = document.read(data_path("audit.json"))
each_paper = pytest.mark.parametrize("paper", AUDIT["papers"], ids=lambda paper: paper["paper"])


def entries_of(paper):
    return [entry for entry in AUDIT["entries"] if entry["paper"] == paper["paper"]]


def test_every_entry_is_computed_or_explained():
    assert sorted(paper["paper"] for paper in AUDIT["papers"]) == PAPERS
    for entry in AUDIT["entries"]:
        assert UNCOMPUTED not in entry["note"] and UNEXPLAINED not in entry["note"], entry
        assert entry["note"] or entry["verdict"] != "unchecked", entry
        assert entry["section"], entry
        if entry["verdict"] in ("holds", "fails"):
            assert entry["note"].startswith("Holds if"), entry


@each_paper
def test_every_direct_fault_has_a_described_cause(paper):
    described = {cause["id"] for cause in paper["causes"]}
    assert not any(name.startswith(papers.UNDESCRIBED) for name in described)
    for entry in entries_of(paper):
        if entry["standing"] == "direct" and entry["verdict"] in verdicts.FAULTY:
            assert entry["cause"] in described, entry


@each_paper
def test_each_paper_has_its_sentences_and_a_few_central_claims(paper):
    assert paper["about"] and paper["found"] and 3 <= len(paper["central"]) <= 5


def test_the_figures_folder_holds_what_the_notebooks_draw():
    drawn = {figure["file"] for each in AUDIT["run"]["notebooks"] for figure in each["figures"]}
    assert drawn == {f"figures/{path.name}" for path in (ROOT / "figures").iterdir()}


def test_the_errata_page_and_the_readmes_table_are_the_ledgers():
    assert (ROOT / "docs" / "errata.md").read_text(encoding="utf-8") == summaries.errata_page(AUDIT)
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert readme == summaries.readme(readme, AUDIT)
