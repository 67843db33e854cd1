"""Where the shipped notebooks and data are, in a clone or in an installed wheel."""

import csv
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
INSTALLED = (_PACKAGE / "bundled").is_dir()
_ROOT = _PACKAGE / "bundled" if INSTALLED else _PACKAGE.parent

NOTEBOOKS = _ROOT / "notebooks"
SIXTH_PAPER = _ROOT / "examples" / "sixth_paper"

EVIDENCE = "_evidence"  # ends the name of a lesson's evidence notebook
READING_ORDER = (
    "start",
    "mansoori_ali_1974",
    "deiters_1987",
    "hu_1983",
    "mansoori_ely_1985",
    "parsafar_2001",
    "compare_rules",
    "your_data",
)


def shipped_notebooks() -> list[Path]:
    """Every notebook in reading order, each lesson followed by its evidence."""
    paths = []
    for name in READING_ORDER:
        paths.append(NOTEBOOKS / f"{name}.ipynb")
        paths.extend(NOTEBOOKS.glob(f"evidence/{name}{EVIDENCE}.ipynb"))
    return paths


def manual_pages() -> list[Path]:
    """The pages of the manual, and those that say where the data come from."""
    return sorted(_ROOT.glob("docs/*.md")) + sorted(_ROOT.glob("data/*/README.md"))


def data_path(*parts: str) -> Path:
    """The path of a file or folder under data/."""
    return _ROOT.joinpath("data", *parts)


def reference_rows(name: str) -> list[dict[str, str]]:
    """The rows of a table in data/reference, without its comments."""
    lines = data_path("reference", name).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))
