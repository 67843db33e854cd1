"""The files that a run of notebooks leaves behind."""

import base64
from collections.abc import Mapping

import nbformat

from mixlib.audit import document
from mixlib.audit.pages import every_page
from mixlib.audit.report import report
from mixlib.audit.runner import Outcome

MARK = "mixlib_output"  # in a notebook's metadata: a run wrote this file, and may write it again


def pictures(audit: document.Audit, outcomes: Mapping[str, Outcome]) -> dict[str, str]:
    """Each figure in base64, by the name of its file."""
    return {
        listed["file"]: figure["png"]
        for notebook in audit["run"]["notebooks"]
        for listed, figure in zip(
            notebook["figures"], outcomes[notebook["name"]].figures, strict=True
        )
    }


def files(
    audit: document.Audit, outcomes: Mapping[str, Outcome], site: bool = False
) -> dict[str, str | bytes]:
    """The content of every file, by its name. The ledger comes last. A site has the manual too."""
    figures = pictures(audit, outcomes)
    contents: dict[str, str | bytes] = {
        name: base64.b64decode(picture) for name, picture in figures.items()
    }
    ran = {name: outcome.notebook for name, outcome in outcomes.items() if outcome.notebook}
    for name, notebook in ran.items():
        notebook.metadata[MARK] = True
        contents[f"{name}.ipynb"] = nbformat.writes(notebook) + "\n"
    front = "index.html" if site else "report.html"
    contents |= every_page(ran, front, manual=site)
    contents[front] = report(audit, figures, with_manual=site)
    contents |= document.as_tables("audit", audit["entries"], document.COLUMNS)
    contents["audit.json"] = document.as_json(audit)
    return contents
