"""HTML that needs no network: the templates, and an executed notebook as a page."""

import re
from collections.abc import Collection, Mapping
from functools import cache, lru_cache
from typing import Any

import jinja2
from latex2mathml.converter import convert
from markupsafe import Markup, escape
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

from mixlib import outbox
from mixlib.audit import printed
from mixlib.audit.links import Outline, with_anchors, with_live_links

TAG = re.compile(r"\\tag\{([^{}]*)\}")  # the number of an equation


class Renderer(IPythonRenderer):
    """Jupyter's Markdown, with formulas as MathML, since MathJax would come from the network."""

    def inline_math(self, body: str, display: str = "inline") -> str:
        try:
            formula = str(convert(body, display=display))
        except Exception:  # the converter's errors share no base class
            return f"<code>{escape(body)}</code>"
        return formula.replace("<math", f'<math alttext="{escape(body)}"', 1)

    def block_math(self, body: str) -> str:
        tags = TAG.findall(body)
        formula = self.inline_math(TAG.sub("", body), "block")
        number = f"<span>({escape(', '.join(tags))})</span>" if tags else ""
        return f'<span class="equation">{formula}{number}</span>'

    def latex_environment(self, name: str, body: str) -> str:
        if name.rstrip("*") == "equation":
            return self.block_math(body)
        return self.block_math(rf"\begin{{{name}}}{body}\end{{{name}}}")


@lru_cache(maxsize=2000)  # each page reads the headings of all the others
def markdown(text: str, trusted: bool = False) -> Markup:
    """Markdown as HTML. Unless an author wrote it, tags in it stay text."""
    renderer = Renderer(escape=not trusted, exclude_anchor_links=True)
    return Markup(MarkdownWithMath(renderer=renderer).render(text))


def listing(code: str) -> Markup:
    """Python as coloured HTML."""
    return markdown(f"````python\n{code}\n````")


def prepare(notebook: NotebookNode) -> None:
    """Do the slow part of a notebook's page in advance, while other notebooks still run."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            markdown(cell.source, True)
        elif cell.cell_type == "code":
            listing(cell.source)


def fill(template: str, **values: Any) -> str:
    """One of the templates, filled in. All text is escaped."""
    return _environment().get_template(template).render(**values)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mixlib.audit"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"markdown": markdown, "brief": outbox.brief, "like": printed.like}
    environment.filters["plain"] = lambda text: re.sub(r"\x1b\[[0-9;]*m", "", text)
    environment.globals["listing"] = listing
    return environment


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
    """The notebook as one page, among the pages of its run.

    `neighbours` names the run's notebooks in reading order. If it maps them to their outcomes,
    the page can also give their titles, and check the links to their headings.
    """
    outlines = {neighbour: Outline(neighbour) for neighbour in neighbours}
    if isinstance(neighbours, Mapping):
        ran = {other: each.notebook for other, each in neighbours.items() if each.notebook}
        outlines = {other: outline(other, content) for other, content in ran.items()}
    outlines[name] = outline(name, notebook)
    taken: set[str] = set()

    def prose(text: str, trusted: bool = True) -> Markup:
        html = with_anchors(markdown(text, trusted), taken)
        html = html.replace("<table", '<div class="wide"><table').replace(
            "</table>", "</table></div>"
        )
        return Markup(with_live_links(html, name, outlines))

    order = [None, *outlines.values(), None]
    place = order.index(outlines[name])
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return fill(
        "notebook.html",
        page=outlines[name],
        pages=outlines.values(),
        before=order[place - 1],
        after=order[place + 1],
        cells=notebook.cells,
        prose=prose,
        scripts=list(filter(None, (o.get("metadata", {}).get("mixlib_states") for o in outputs))),
        colours=Markup(HtmlFormatter().get_style_defs(".highlight")),
    )


def outline(name: str, notebook: NotebookNode) -> Outline:
    """The headings and anchors of a notebook's page."""
    texts = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    return Outline.of(name, "".join(markdown(text, True) for text in texts), len(notebook.cells))
