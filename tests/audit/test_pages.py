"""Notebooks and the manual as pages: their anchors, links, formulas and exercises."""

from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from mixlib.audit.markdown import markdown
from mixlib.audit.pages import Page, every_page

EVIDENCE = new_notebook(cells=[new_markdown_cell("# Proof\n## Hu's `k12`, ε & $x_1$")])


def pages_of(*cells, manual=False):
    run = {"lesson": new_notebook(cells=list(cells)), "lesson_evidence": EVIDENCE}
    return every_page(run, "report.html", manual)


@pytest.mark.parametrize(
    "written, shown",
    [
        ("evidence/lesson_evidence.ipynb#Proof", "lesson_evidence.html#Proof"),
        ("../lesson.ipynb", "lesson.html"),
        ("#A-title", "lesson.html#A-title"),
        ("https://example.org/a.ipynb", "https://example.org/a.ipynb"),
    ],
)
def test_a_link_leads_to_the_page_of_its_notebook(written, shown):
    page = pages_of(new_markdown_cell(f"# A title\nSee [this]({written})."))["lesson.html"]
    assert f'See <a href="{shown}">this</a>.' in page


def test_headings_have_jupyterlabs_anchors_and_the_manuals_have_githubs():
    pages = pages_of(new_markdown_cell("[this](../docs/auditing.md#verdicts)"), manual=True)
    assert 'id="Hu&#39;s-k12,-ε-&amp;-$x_1$"' in pages["lesson_evidence.html"]
    assert 'href="manual-auditing.html#verdicts"' in pages["lesson.html"]
    assert 'id="verdicts"' in pages["manual-auditing.html"]


@pytest.mark.parametrize("written", ["../docs/x.md", "other.ipynb", "data.csv"])
def test_a_link_with_no_target_becomes_text(written):
    page = pages_of(new_markdown_cell(f"See [*this*]({written})."))["lesson.html"]
    assert "See <em>this</em>." in page


def test_a_cell_belongs_to_the_heading_above_it_even_in_the_middle_of_a_cell():
    cells = [
        new_markdown_cell("## Test"),
        new_code_cell("a = 1", execution_count=1),
        new_markdown_cell("The end of the first test.\n\n## Test\n```\n# no heading\n```"),
        new_code_cell("b = 1", execution_count=2),
    ]
    page = Page(Path("lesson.ipynb"), cells)
    assert [page.section(count).anchor for count in (1, 2)] == ["Test", "Test-1"]


def test_an_equation_is_typeset_with_its_number():
    html = markdown(r"$$\begin{aligned} a &< \frac{b}{c} \\ &= d \end{aligned} \tag{12}$$")
    assert "<mfrac>" in html and html.count("<mtr>") == 2 and "<span>(12)</span>" in html
    assert "<mi>&" not in html and "tag" not in html


def test_a_page_leaves_out_what_needs_a_kernel():
    prompt = new_output("stream", text="Put your value in place of the dots.")
    answer = "<details><summary>Answer</summary>\n\n$x^2$\n\n```python\nx = 2\n```\n\n</details>"
    page = pages_of(
        new_markdown_cell("Choose Run All.", metadata={"tags": ["notebook-only"]}),
        new_code_cell("# Your work", metadata={"tags": ["work"]}),
        new_code_cell("exercise.check(...)", metadata={"tags": ["check"]}, outputs=[prompt]),
        new_markdown_cell(answer),
    )["lesson.html"]
    assert not any(words in page for words in ("Run All", "Your work", "the dots"))
    folded = page.partition("<summary>Answer")[2].partition("</details>")[0]
    assert "<msup>" in folded and 'class="highlight"' in folded
