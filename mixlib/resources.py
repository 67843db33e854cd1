"""Where the shipped notebooks and data are, in a clone or in an installed wheel."""

import csv
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
INSTALLED = (_PACKAGE / "bundled").is_dir()
_ROOT = _PACKAGE / "bundled" if INSTALLED else _PACKAGE.parent

NOTEBOOKS = _ROOT / "notebooks"


def data_path(*parts: str) -> Path:
    """The path of a file or folder under data/."""
    return _ROOT.joinpath("data", *parts)


def reference_rows(name: str) -> list[dict[str, str]]:
    """The rows of a table in data/reference, without its comments."""
    lines = data_path("reference", name).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))
