"""A run's results may be published, so they name each file without its folder."""

import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

SLASH = r"(?:/|\\+)"  # repr() doubles Windows' own
START = r"(?:(?<![\w/.])|(?<=\dm))"  # not inside a word or an address; a colour code ends in m
PICTURES = ("png", "image/png", "image/jpeg")  # base64 has slashes too


def each_text(value: Any, change: Callable[[str], str]) -> Any:
    """A copy of nested lists and dicts, with each text in them changed."""
    if isinstance(value, dict):
        return type(value)(
            (each_text(key, change), member if key in PICTURES else each_text(member, change))
            for key, member in value.items()
        )
    if isinstance(value, list):
        return [each_text(member, change) for member in value]
    return change(value) if isinstance(value, str) else value


def without_folders(value: Any, folders: Iterable[Path]) -> Any:
    """Leave only the last name of any path in these folders, the user's home or Python's."""
    home = Path.home()
    known = {home, *folders, *map(Path, [tempfile.gettempdir(), sys.prefix, *sys.path])}
    known = {folder for folder in known if folder.is_absolute() and folder != folder.parent}
    known |= {"~" / folder.relative_to(home) for folder in known if home in folder.parents}
    longest_first = sorted(map(str, known), key=len, reverse=True)
    roots = "|".join(SLASH.join(map(re.escape, root.split(os.sep))) for root in longest_first)  # noqa: PTH206
    path = re.compile(rf"{START}(?:{roots})(?![\w-])(?P<below>(?:{SLASH}[\w.@+-]+)*{SLASH})?")
    return each_text(
        value, lambda text: path.sub(lambda found: "" if found["below"] else ".", text)
    )
