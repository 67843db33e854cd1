"""A run's results may be published, so they name each file without its folder."""

import json
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterable
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

SLASH = "/" if os.sep == "/" else r"(?:/|\\+)"  # repr() doubles Windows' own
# Further folders. On Windows, the \xeb that stands for ë in a file's name does not end one.
BELOW = rf"(?:{SLASH}[\w.@+-]+)*{SLASH}(?!(?<=\\)(?:x[89a-f][\da-f]|u[\da-f]{{4}}))"
# A path starts after file:// or a colour code, or else not within a word, an address or base64.
START = r"(?:file:/+?|(?<![\w/.+])|(?<=[\[;]\dm)|(?<=[\[;]\d\dm)|(?<=;\d{3}m))"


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
    roots = "|".join("".join(map(_any_spelling, root)) for root in longest_first)
    path = re.compile(rf"{START}(?:{roots})(?![\w-])({BELOW})?")
    return each_text(value, lambda text: path.sub(lambda found: "" if found[1] else ".", text))


def _any_spelling(letter: str) -> str:
    """A pattern for a letter of a path, as it stands in text, Python, JSON, HTML or an address."""
    forms = {letter, ascii(letter)[1:-1], json.dumps(letter)[1:-1], escape(letter), quote(letter)}
    return SLASH if letter == os.sep else rf"\\*(?:{'|'.join(map(re.escape, forms))})"
