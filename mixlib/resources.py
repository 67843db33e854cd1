"""Where the shipped notebooks and data are, in a clone or in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
INSTALLED = (_PACKAGE / "bundled").is_dir()
_ROOT = _PACKAGE / "bundled" if INSTALLED else _PACKAGE.parent

NOTEBOOKS = _ROOT / "notebooks"


def data_path(*parts: str) -> Path:
    """The path of a file or folder under data/."""
    return _ROOT.joinpath("data", *parts)
