"""HTML that needs no network: the templates, and an executed notebook as a page."""

import re
from collections.abc import Collection
from typing import Any

import jinja2
from latex2mathml.converter import convert
from markupsafe import Markup, escape
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

from mixlib import outbox
from mixlib.audit import verdicts


class Renderer(IPythonRenderer):
    """Jupyter's Markdown, with formulas as MathML, since MathJax would come from the network."""

    def inline_math(self, body: str, display: str = "inline") -> str:
        try:
            return str(convert(body, display=display))
        except Exception:  # the converter's errors share no base class
            return f"<code>{escape(body)}</code>"

    def block_math(self, body: str) -> str:
        return self.inline_math(body, "block")


def markdown(text: str, trusted: bool = False) -> Markup:
    """Markdown as HTML. Unless an author wrote it, tags in it stay text."""
    renderer = Renderer(escape=not trusted, exclude_anchor_links=True)
    return Markup(MarkdownWithMath(renderer=renderer).render(text))


def fill(template: str, **values: Any) -> str:
    """One of the templates, filled in. All text is escaped."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mixlib.audit"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"markdown": markdown, "brief": outbox.brief, "like": verdicts.like}
    environment.filters["plain"] = lambda text: re.sub(r"\x1b\[[0-9;]*m", "", text)
    return environment.get_template(template).render(**values)


def sections(notebook: NotebookNode) -> dict[int, tuple[str, str]]:
    """For each executed cell, the heading above it and that heading's anchor on the page."""
    found, section = {}, ("", "cell-0")
    for index, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown":
            prose = re.sub(r"```.*?```", "", cell.source, flags=re.DOTALL)
            if headings := re.findall(r"^#+ +(.+)", prose, flags=re.MULTILINE):
                section = headings[-1], f"cell-{index}"
        elif cell.get("execution_count"):
            found[cell.execution_count] = section
    return found


def notebook_page(name: str, notebook: NotebookNode, neighbours: Collection[str]) -> str:
    """The notebook as one page. Links to notebooks of the same run lead to their pages."""
    colours = HtmlFormatter().get_style_defs(".highlight")
    page = fill("notebook.html", name=name, cells=notebook.cells, colours=Markup(colours))
    for neighbour in neighbours:
        page = page.replace(f'href="{neighbour}.ipynb', f'href="{neighbour}.html')
    return page
