"""Store a fresh run as the committed notebook outputs, figures, ledger and summaries.

Run it after changing a notebook or a result, and read the diff before you commit it. With the
names of notebooks, it stores only their outputs and figures.
"""

import shutil
import sys
from pathlib import Path

import nbformat

from mixlib.audit import document
from mixlib.audit.results import MARK
from mixlib.commands.main import main
from mixlib.resources import shipped_notebooks
from scripts import summaries

ROOT = Path(__file__).resolve().parent.parent


def store_notebooks(results: Path) -> None:
    ran = [path for path in shipped_notebooks() if (results / path.name).exists()]
    for path in ran:
        notebook = nbformat.read(results / path.name, as_version=4)
        del notebook.metadata[MARK]
        nbformat.write(notebook, path)
        for figure in (ROOT / "figures").glob(f"{path.stem}_*.png"):
            figure.unlink()  # it may be drawn no longer
    shutil.copytree(results / "figures", ROOT / "figures", dirs_exist_ok=True)


def store_ledger(results: Path) -> None:
    shutil.copy(results / "audit.json", ROOT / "data")
    audit = document.read(results / "audit.json")
    (ROOT / "docs" / "errata.md").write_text(summaries.errata_page(audit), encoding="utf-8")
    readme = ROOT / "README.md"
    readme.write_text(summaries.readme(readme.read_text("utf-8"), audit), encoding="utf-8")


if __name__ == "__main__":
    names = sys.argv[1:]
    results = ROOT / "build" / "publish"
    shutil.rmtree(results, ignore_errors=True)
    if main(["reproduce", *names, "--out", str(results)]):
        sys.exit("A notebook failed, so nothing was stored.")
    store_notebooks(results)
    if not names:
        store_ledger(results)
