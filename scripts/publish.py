"""Store a fresh run as the committed notebook outputs, figures, ledger and errata page.

Run it after changing a notebook or a result, and read the diff before you commit it.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import nbformat

from mixlib.audit import document
from mixlib.commands.main import main
from mixlib.commands.reproduce import MARK
from scripts.errata import errata_page

ROOT = Path(__file__).resolve().parent.parent


def publish(results: Path) -> None:
    for path in results.glob("*.ipynb"):
        notebook = nbformat.read(path, as_version=4)
        del notebook.metadata[MARK]
        nbformat.write(notebook, ROOT / "notebooks" / path.name)
    shutil.copytree(results / "figures", ROOT / "figures", dirs_exist_ok=True)
    shutil.copy(results / "audit.json", ROOT / "data")
    page = errata_page(document.read(results / "audit.json"))
    (ROOT / "docs" / "errata.md").write_text(page, encoding="utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        if main(["reproduce", "--out", folder]):
            sys.exit("A notebook failed, so nothing was stored.")
        publish(Path(folder))
