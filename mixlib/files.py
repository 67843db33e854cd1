"""Writing results so that no file is lost: neither a user's own, nor the results."""

import re
import uuid
import warnings
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from mixlib.errors import InputError, MixlibWarning

SPARE_NAMES = 3  # for a file that is open in another program, as its spare may be too


def claim(folder: Path, marks: Mapping[str, str | None]) -> None:
    """Before any work, make the folder, or refuse it if a file of the user's would be replaced.

    `marks` maps the name or glob of each file to be written to a regular expression that is found
    in what any release wrote under that name. A file that can bear no mark, such as a picture,
    has None, and counts as mixlib's if a marked file is there too.
    """
    found = {path: mark for pattern, mark in marks.items() for path in folder.glob(pattern)}
    for path, mark in found.items():
        ours = re.search(mark.encode(), path.read_bytes()) if mark else any(found.values())
        if not ours:
            raise InputError(
                f"{path} was not written by this command, and would be replaced: "
                "choose another --out"
            )
    folder.mkdir(parents=True, exist_ok=True)


def save(folder: Path, files: Mapping[str, str | bytes]) -> None:
    """Write each file, by its name in the folder."""
    for name, content in files.items():
        write_atomically(folder / name, content)


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace a file in one step: an interruption leaves the old one or the new one, whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
        written = _move(draft, path)
    finally:
        draft.unlink(missing_ok=True)
    if written != path:
        advice = f"close {path}, which another program holds open. The new one is {written.name}"
        warnings.warn(advice, MixlibWarning, stacklevel=2)


def _move(draft: Path, path: Path) -> Path:
    """Windows cannot replace a file that Excel has open, so the draft may get a spare name."""
    spares = [path.with_stem(f"{path.stem}.mixlib-new-{n + 1}") for n in range(SPARE_NAMES)]
    for spare in spares:
        with suppress(PermissionError):
            spare.unlink(missing_ok=True)
    for target in path, *spares:
        with suppress(PermissionError):
            return draft.replace(target)
    raise InputError(f"cannot replace {path}: close it and its copies in any other program")
