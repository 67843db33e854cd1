"""A run's results may be published, so they name each file without its folder."""

import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

SLASH = r"(?:/|\\+)"  # repr() doubles Windows' own
# A path starts after a colour code, or else not within a word, an address or base64.
START = r"(?:(?<![\w/.+])|(?<=[\[;]\dm)|(?<=[\[;]\d\dm)|(?<=;\d{3}m))"


def each_text(value: Any, change: Callable[[str], Any]) -> Any:
    """A copy of nested collections, as dicts and lists, with each text in them changed."""
    if isinstance(value, dict):
        pairs = [each_text([key, member], change) for key, member in value.items()]
        return type(value)(pairs)
    if isinstance(value, list | tuple | set):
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
