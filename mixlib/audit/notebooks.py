"""Finding the notebooks that a user names, and the evidence notebook that goes with a lesson."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat

from mixlib.audit.parameters import convert, declared, suggest
from mixlib.errors import FileFormatError, InputError
from mixlib.resources import EVIDENCE, shipped_notebooks


@dataclass
class Notebook:
    """A notebook and the folder that it runs in. It travels whole to a worker on any machine."""

    name: str
    content: nbformat.NotebookNode
    folder: Path

    @classmethod
    def find(cls, wanted: str | Path) -> "Notebook":
        """A shipped notebook by its name, or any notebook by its path."""
        path = _locate(str(wanted))
        # As in Jupyter, a user's notebook finds the files beside it.
        folder = Path.cwd() if path in shipped_notebooks() else path.parent
        return cls(path.stem, _read(path), folder)

    def read_parameter(self, name: str, text: str) -> Any:
        """A value from the command line. A file is looked for where the command was typed."""
        value = convert(name, text, declared(self.content)[name])
        is_file = isinstance(value, str) and os.path.isfile(value)  # noqa: PTH113
        return str(Path(value).resolve()) if is_file and self.folder != Path.cwd() else value


def with_evidence(wanted: Iterable[str | Path]) -> list[Notebook]:
    """The notebooks named. A lesson and its evidence make one ledger, so each brings the other."""
    paths = [path for each in wanted for path in _pair(_locate(str(each)))]
    notebooks = [Notebook.find(path) for path in dict.fromkeys(paths)]
    names = [notebook.name for notebook in notebooks]
    if len(set(names)) < len(names):
        raise InputError(f"two of the notebooks are named {max(names, key=names.count)!r}")
    return notebooks


def _locate(wanted: str) -> Path:
    path = Path(wanted)
    if path.is_file():
        return path.parent.resolve() / path.name
    shipped = {path.stem: path for path in shipped_notebooks()}
    if (name := wanted.removesuffix(".ipynb")) not in shipped:
        raise InputError(f"there is no notebook {wanted!r}: {suggest(path.stem, shipped)}")
    return shipped[name]


def _read(path: Path) -> nbformat.NotebookNode:
    try:
        return nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise FileFormatError(f"{path} is not a Jupyter notebook") from None


def _pair(path: Path) -> list[Path]:
    """A lesson and its evidence, given either of them, or else the notebook alone."""
    if not path.stem.endswith(EVIDENCE):
        return [path, *_evidence_of(path)]
    for folder in path.parent.parent, path.parent:
        lesson = folder / f"{path.stem.removesuffix(EVIDENCE)}.ipynb"
        if lesson.is_file() and _evidence_of(lesson) == [path]:
            return [lesson, path]
    return [path]


def _evidence_of(lesson: Path) -> list[Path]:
    """The link decides, not the file: a notebook from release 1.0 holds its own evidence."""
    link = f"evidence/{lesson.stem}{EVIDENCE}.ipynb"
    if not any(link in cell.source for cell in _read(lesson).cells):
        return []
    beside = lesson.with_name(Path(link).name)  # as in the folder that a run writes
    for path in lesson.parent / link, beside:
        if path.is_file():
            return [path]
    raise InputError(
        f"{lesson.name} shares its ledger with {link}, which is not in {lesson.parent}"
    )
