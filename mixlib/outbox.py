"""How a running notebook hands its results to the runner. In a live session nothing is written."""

import hashlib
import json
import math
import os
import sys
import sysconfig
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

from mixlib.errors import InputError

VARIABLE = "MIXLIB_OUTBOX"


def is_open() -> bool:
    """Whether `mixlib reproduce` or `mixlib sweep` is running this notebook."""
    return VARIABLE in os.environ


def send(kind: str, content: Any) -> None:
    """Add one message to the runner's file."""
    if is_open():
        with Path(os.environ[VARIABLE]).open("a", encoding="utf-8") as stream:
            print(json.dumps([kind, content], allow_nan=False), file=stream)


def checksum(path: Path) -> str:
    """A text that changes with a file's content. It is empty if there is no such file to read."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()[:16] if path.is_file() else ""
    except OSError:
        return ""


def load_ipython_extension(shell: Any) -> None:
    """Report each file that the runner's kernel reads, but for the system's and other packages'."""
    libraries = map(sysconfig.get_path, ["stdlib", "purelib", "platlib"])
    foreign = tuple(f"{Path(folder)}{os.sep}" for folder in [*libraries, "/proc", "/sys"])
    own = str(Path(__file__).parent)
    seen = {os.environ[VARIABLE]}

    def report(event: str, arguments: tuple[Any, ...]) -> None:
        if event != "open" or not isinstance(arguments[0], str | Path):
            return
        name = str(Path(arguments[0]).absolute())
        if name in seen or (name.startswith(foreign) and not name.startswith(own)):
            return
        seen.add(name)
        if not arguments[2] & (os.O_WRONLY | os.O_CREAT):  # what it writes first is no input
            is_compiled = Path(name).match("__pycache__/*.*.pyc")
            source = source_from_cache(name) if is_compiled else name
            send("input", [source, checksum(Path(source))])

    sys.addaudithook(report)


def current_cell() -> int | None:
    """A number that tells the running cell from the others, or None outside a notebook."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return shell.displayhook.prompt_count if shell else None


def number(name: str, value: Any) -> float:
    """A result as a finite float."""
    try:
        result = float(value)
    except (TypeError, ValueError):
        result = math.nan
    if not math.isfinite(result):
        raise InputError(f"{name} must be one finite number, but is {value!r}")
    return result + 0.0  # turns -0.0 into 0.0


def brief(value: float | str) -> str:
    """Four significant digits, without an exponent in the everyday range."""
    if isinstance(value, str):
        return value
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e7 else f"{value:z.4g}"
