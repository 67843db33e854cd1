"""The anchors of headings, as JupyterLab makes them, and the links between notebooks' pages."""

import html
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from urllib.parse import quote, unquote

from markupsafe import Markup

HEADING = re.compile(r"<h([1-6])>(.*?)</h\1>", re.DOTALL)
FORMULA = re.compile(r'<math alttext="([^"]*)".*?</math>', re.DOTALL)
LINK = re.compile(r'<a href="([^"]*)"[^>]*>(.*?)</a>', re.DOTALL)
ELSEWHERE = re.compile(r"[a-zA-Z][\w+.-]*:|//")  # an address with a scheme or a host


@dataclass
class Outline:
    """What other pages may know of a page. `anchors` is None if only its name is known."""

    name: str
    title: str = ""
    sections: dict[str, Markup] = field(default_factory=dict)  # the main headings, by their anchors
    anchors: set[str] | None = None

    @classmethod
    def of(cls, name: str, prose: str, cells: int) -> "Outline":
        """From the HTML of a notebook's Markdown cells, and the number of all its cells."""
        headings = HEADING.findall(prose)
        titles = [_words(text) for level, text in headings if level == "1"]
        sections = {
            anchor(text): Markup(LINK.sub(r"\2", text)) for level, text in headings if level == "2"
        }
        anchors = {anchor(text) for _, text in headings}
        anchors |= set(re.findall(r'<[^<>]+ id="([^"]+)"', prose))
        anchors |= {f"cell-{number}" for number in range(cells)}
        return cls(name, titles[0] if titles else "", sections, anchors)


def anchor(heading: str) -> str:
    """JupyterLab's id for a heading in HTML: its text, with a hyphen for each space."""
    return _words(FORMULA.sub(r"$\1$", heading)).replace(" ", "-")


def with_anchors(prose: str, taken: set[str]) -> str:
    """HTML with an id on each heading. Of two equal headings on a page, the first takes it."""

    def identify(heading: re.Match[str]) -> str:
        level, text = heading.groups()
        name = anchor(text)
        if name in taken:
            return heading[0]
        taken.add(name)
        return f'<h{level} id="{html.escape(name)}">{text}</h{level}>'

    return HEADING.sub(identify, str(prose))


def with_live_links(prose: str, here: str, pages: Mapping[str, Outline]) -> str:
    """HTML whose links to notebooks lead to their pages. A link that leads nowhere becomes text."""

    def follow(link: re.Match[str]) -> str:
        address, text = link.groups()
        if ELSEWHERE.match(address):
            return link[0]
        path, _, fragment = html.unescape(address).partition("#")
        file = PurePosixPath(unquote(path) or f"{here}.ipynb")
        if file.suffix != ".ipynb" or file.stem not in pages:
            return text
        known = pages[file.stem].anchors
        heading = unquote(fragment)
        if heading and known is not None and heading not in known:
            return text
        ending = f"#{quote(heading)}" if heading else ""
        return f'<a href="{quote(file.stem)}.html{ending}">{text}</a>'

    return LINK.sub(follow, prose)


def _words(markup: str) -> str:
    return html.unescape(re.sub(r"<[^>]*>", "", markup))
