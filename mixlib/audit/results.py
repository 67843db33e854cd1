"""The files that a run of notebooks leaves behind."""

import base64
import glob
from collections.abc import Iterable, Mapping
from typing import Any

import nbformat

from mixlib.audit import document
from mixlib.audit.pages import FONT, every_page, page_of
from mixlib.audit.report import report
from mixlib.audit.runner import Outcome
from mixlib.errors import InputError
from mixlib.resources import manual_pages

MARK = "mixlib_output"  # in a notebook's metadata: a run wrote this file, and may write it again
PAGE = r'<meta name="generator" content="mixlib|--ink: #1c2430; --faint'  # its stamp, or its style
TABLE = ",".join(document.COLUMNS[:12])
LEDGER = r'"run": \{"versions": \{"python"'


def marks(notebooks: Iterable[str], site: bool = False) -> dict[str, str | None]:
    """How to tell that a run wrote each file that these notebooks will replace."""
    pages = ["index.html", *map(page_of, manual_pages())] if site else ["report.html"]
    found: dict[str, str | None] = dict.fromkeys(pages, PAGE)
    for name in notebooks:
        if f"{name.lower()}.html" in pages:
            raise InputError(f"a notebook named {name!r} would replace {name}.html: rename it")
        stem = glob.escape(name)
        found[f"{stem}.html"] = PAGE
        found[f"{stem}.ipynb"] = f'"{MARK}": true'
        found[f"figures/{stem}_*.png"] = None
    found |= dict.fromkeys(["audit.csv", "audit_for_excel.csv"], TABLE)
    found |= dict.fromkeys(["audit.json", "audit.new.json"], LEDGER)
    return found | {FONT.name: None}


def files(
    audit: document.Audit, outcomes: Mapping[str, Outcome], site: bool = False
) -> dict[str, str | bytes]:
    """The content of every file, by its name. The ledger comes last. A site has the manual too."""
    figures = {
        listed["file"]: figure["png"]
        for each in audit["run"]["notebooks"]
        for listed, figure in zip(each["figures"], outcomes[each["name"]].figures, strict=True)
    }
    contents: dict[str, Any] = {name: base64.b64decode(png) for name, png in figures.items()}
    ran = {name: outcome.notebook for name, outcome in outcomes.items() if outcome.notebook}
    front = "index.html" if site else "report.html"
    contents |= every_page(ran, front, manual=site)
    for name, notebook in ran.items():
        notebook.metadata[MARK] = True
        for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
            output.get("metadata", {}).pop("mixlib_page", None)  # only the page needs these states
        contents[f"{name}.ipynb"] = nbformat.writes(notebook) + "\n"
    contents[front] = report(audit, figures, with_manual=site)
    contents |= document.as_tables(audit)
    contents["audit.json"] = document.as_json(audit)
    return contents
