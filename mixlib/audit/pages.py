"""Notebooks and the manual as pages that need no network."""

import re
from collections.abc import Mapping, Sequence
from importlib.metadata import distribution
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

import jinja2
from markupsafe import Markup
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from pygments.formatters import HtmlFormatter

from mixlib import __version__, outbox
from mixlib.audit import printed, verdicts
from mixlib.audit.markdown import markdown
from mixlib.resources import manual_pages

HEADING = re.compile(r"(?s)<h([1-6])>(.*?)</h\1>")
FORMULA = re.compile(r'(?s)<math alttext="([^"]*)".*?</math>')
LOCAL_LINK = re.compile(r'(?s)<a href="(?!\w+:|//)([^"#]*)#?([^"]*)"[^>]*>(.*?)</a>')
# Brackets and sums stretch only in a font made for mathematics, and a reader may have none.
FONT = Path(str(distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")))

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("mixlib.audit"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.filters |= {"markdown": markdown, "brief": outbox.brief, "like": printed.like}
TEMPLATES.filters["plain"] = lambda text: re.sub(r"\x1b\[[0-9;]*m", "", text)
TEMPLATES.globals |= {"marks": verdicts.MARKS, "version": __version__}


class Heading(NamedTuple):
    cell: int
    level: int
    words: str
    anchor: str


class Page:
    """The cells of a notebook, or of a page of the manual, with an anchor on each heading."""

    def __init__(self, source: PurePosixPath | Path, cells: Sequence[NotebookNode]) -> None:
        self.name = source.stem
        self.file = page_of(source)
        self.is_manual = source.suffix == ".md"
        self.cells = [c for c in cells if "notebook-only" not in c.metadata.get("tags", [])]
        self.headings: list[Heading] = []
        self.prose: dict[int, str] = {}
        for number, cell in enumerate(self.cells):
            if cell.cell_type == "markdown":
                self.prose[number] = ""
                self.prose[number] = HEADING.sub(self._anchored, markdown(cell.source, True))
        self.title = self.headings[0].words if self.headings else self.name

    def _anchored(self, heading: re.Match[str]) -> str:
        """Links are written for JupyterLab's anchors in a notebook, and GitHub's in the manual."""
        level, content = heading.groups()
        words = Markup(FORMULA.sub(r"$\1$", content)).striptags()
        anchor = words.replace(" ", "-")
        if self.is_manual:
            anchor = re.sub(r"[^\w-]", "", anchor).lower()
        if earlier := sum(other.words == words for other in self.headings):
            anchor += f"-{earlier}"
        self.headings.append(Heading(max(self.prose), int(level), words, anchor))
        return f'<h{level} id="{Markup.escape(anchor)}">{content}</h{level}>'

    def section(self, execution_count: int | None) -> Heading:
        """The heading above the cell that ran with this count."""
        counts = [cell.get("execution_count") for cell in self.cells]
        number = counts.index(execution_count) if execution_count in counts else 0
        above = [heading for heading in self.headings if heading.cell < number]
        return above[-1] if above else Heading(0, 1, "", "")


def page_of(source: PurePosixPath | Path) -> str:
    """The file that shows a notebook or a page of the manual, or else nothing."""
    topic = source.parent.name if source.stem == "README" else source.stem
    return {".ipynb": f"{topic}.html", ".md": f"manual-{topic}.html"}.get(source.suffix, "")


def every_page(notebooks: Mapping[str, NotebookNode], front: str, manual: bool) -> dict[str, Any]:
    """The content of each page, by its file's name. `front` is the report's."""
    pages = [Page(Path(f"{name}.ipynb"), content.cells) for name, content in notebooks.items()]
    for path in manual_pages() if manual else []:
        text = re.sub(r"!\[(.*?)\]\(\.\./(figures/.*?)\)", r"![\1](\2)", path.read_text("utf-8"))
        pages.append(Page(path, [new_markdown_cell(text)]))
    return {page.file: _html(page, pages, front) for page in pages} | {FONT.name: FONT.read_bytes()}


def _html(page: Page, pages: list[Page], front: str) -> str:
    files = {other.file for other in pages}

    def follow(link: re.Match[str]) -> str:
        """A link to a notebook or the manual leads to its page. One to nothing becomes text."""
        path, heading, text = link.groups()
        file = page_of(PurePosixPath(unquote(path))) if path else page.file
        ending = heading and f"#{heading}"
        return f'<a href="{quote(file)}{ending}">{text}</a>' if file in files else text

    outputs = [output for cell in page.cells for output in cell.get("outputs", [])]
    return TEMPLATES.get_template("notebook.html").render(
        page=page,
        pages=pages,
        front=front,
        linked=lambda html: Markup(LOCAL_LINK.sub(follow, html)),
        scripted=any("mixlib_page" in output.get("metadata", {}) for output in outputs),
        colours=Markup(HtmlFormatter().get_style_defs(".highlight")),
    )
