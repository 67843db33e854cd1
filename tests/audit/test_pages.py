"""A notebook as a page: its anchors, links, formulas and exercises."""

from types import SimpleNamespace

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from mixlib.audit.pages import markdown, notebook_page

EVIDENCE = new_notebook(cells=[new_markdown_cell("# Proof\n## Hu's `k12`, ε & $x_1$")])


def page_of(*cells):
    lesson = new_notebook(cells=list(cells))
    run = {"lesson": lesson, "lesson_evidence": EVIDENCE, "crashed": None}
    outcomes = {name: SimpleNamespace(notebook=notebook) for name, notebook in run.items()}
    return notebook_page("lesson", lesson, outcomes)


@pytest.mark.parametrize(
    "written, shown",
    [
        ("evidence/lesson_evidence.ipynb#Proof", "lesson_evidence.html#Proof"),
        ("lesson_evidence.ipynb#cell-0", "lesson_evidence.html#cell-0"),
        (
            "lesson_evidence.ipynb#Hu's-k12,-ε-&-$x_1$",
            "lesson_evidence.html#Hu%27s-k12%2C-%CE%B5-%26-%24x_1%24",
        ),
        ("../lesson.ipynb", "lesson.html"),
        ("#A-title", "lesson.html#A-title"),
        ("https://example.org/a.ipynb", "https://example.org/a.ipynb"),
    ],
)
def test_a_link_leads_to_the_page_of_its_notebook(written, shown):
    page = page_of(new_markdown_cell(f"# A title\nSee [this]({written})."))
    assert f'See <a href="{shown}">this</a>.' in page
    assert '<h1 id="A-title">' in page and '<div id="cell-0">' in page


@pytest.mark.parametrize(
    "written", ["../docs/x.md", "other.ipynb", "crashed.ipynb", "lesson_evidence.ipynb#Gone", "#No"]
)
def test_a_link_with_no_target_becomes_text(written):
    assert "See <em>this</em>." in page_of(new_markdown_cell(f"See [*this*]({written})."))


def test_the_names_of_the_neighbours_are_enough_for_links():
    lesson = new_notebook(cells=[new_markdown_cell("[this](other.ipynb#Part)")])
    assert 'href="other.html#Part"' in notebook_page("lesson", lesson, ["lesson", "other"])


def test_an_equation_is_typeset_with_its_number():
    html = markdown(r"$$a < \frac{b}{c} \tag{12}$$")
    assert "<mfrac>" in html and "<span>(12)</span>" in html and "tag" not in html


def test_an_exercise_shows_its_answer_but_not_the_cells_that_need_a_kernel():
    prompt = new_output("stream", text="Put your value in place of the dots.")
    answer = "<details><summary>Answer</summary>\n\n$x^2$\n\n```python\nx = 2\n```\n\n</details>"
    page = page_of(
        new_code_cell("# Your work", metadata={"tags": ["work"]}),
        new_code_cell("exercise.check(...)", metadata={"tags": ["check"]}, outputs=[prompt]),
        new_markdown_cell(answer),
    )
    assert "Your work" not in page and "the dots" not in page and "checks your value" in page
    folded = page.partition("<summary>Answer")[2].partition("</details>")[0]
    assert "<msup>" in folded and 'class="highlight"' in folded
