"""Finding the notebooks that a user names, and the evidence notebook that goes with a lesson."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import nbformat

from mixlib.audit.parameters import declared, suggest
from mixlib.errors import FileFormatError, InputError
from mixlib.resources import EVIDENCE, shipped_notebooks


@dataclass
class Notebook:
    """A notebook and the folder that it runs in. It travels whole to a worker on any machine."""

    name: str
    content: nbformat.NotebookNode
    folder: Path
    typed_in: Path = field(default_factory=Path.cwd)  # where the command was given

    @property
    def code(self) -> list[str]:
        return [cell.source for cell in self.content.cells if cell.cell_type == "code"]

    @cached_property
    def defaults(self) -> dict[str, Any]:
        return declared(self.content)

    def resolve(self, text: str) -> str:
        """A parameter's text or, if it names a file from where it was typed, the whole path."""
        path = self.typed_in / text
        is_at_hand = path.name == text and self.folder == self.typed_in
        return str(path.resolve()) if os.path.isfile(path) and not is_at_hand else text  # noqa: PTH113


def with_evidence(wanted: Iterable[str | Path]) -> list[Notebook]:
    """The notebooks named. A lesson and its evidence make one ledger, so each brings the other."""
    paths = [path for each in wanted for path in _pair(_locate(str(each)))]
    notebooks = [  # As in Jupyter, a user's notebook finds the files beside it.
        Notebook(path.stem, _read(path), Path.cwd() if path in shipped_notebooks() else path.parent)
        for path in dict.fromkeys(paths)
    ]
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
    """The link decides, not the file: a notebook may hold its own evidence."""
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
